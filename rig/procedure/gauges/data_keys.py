"""Lets a dial's data key give the reading that a step would else have typed."""

from dataclasses import replace
from typing import NamedTuple

from rig.errors import InputError
from rig.log.model.job import Job
from rig.procedure.gauges.station import Station
from rig.procedure.step import Step
from rig.procedure.view import Prompt
from rig.setup.roles import gauge_name
from rig_drivers.readings import Reading
from rig_text import phrase, sentences

_BOUNCE = 0.5  # seconds; nobody reaches the next mark sooner


def _press_the_key(role: str) -> str:
    return {
        "radial": phrase("Press the data key of the radial dial gauge."),
        "axial": phrase("Press the data key of the axial dial gauge."),
    }.get(role) or phrase("{gauge}: press its data key.", gauge=gauge_name(role))


class Press(NamedTuple):
    """Where a data key's reading was taken."""

    step: Step
    key: str  # of the prompt
    job: Job | None
    steps_done: int


class DataKeys:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._pressed_at: dict[str, float] = {}
        self.last_taken: dict[str, Press] = {}  # by role

    def _asked(self, prompt: Prompt) -> str:
        role = prompt.entry.gauge if prompt.entry else ""
        return role if role and self._station.gauges[role].keyed else ""

    def shown(self, prompt: Prompt) -> Prompt:
        """Nothing can be typed in its place, as the record says that the gauge sent it."""
        if not (role := self._asked(prompt)):
            return prompt
        lines = (_press_the_key(role), *prompt.lines)
        return replace(prompt, lines=lines, enter=None, entry=None, data_key=role)

    def as_typed(self, prompt: Prompt, role: str, reading: Reading) -> str:
        if (asked := self._asked(prompt)) != role:
            pressed = phrase("{gauge}: its data key was pressed.", gauge=gauge_name(role))
            cure = _press_the_key(asked) if asked else phrase("This step needs no data key.")
            raise InputError(sentences(pressed, cure))
        before = self._pressed_at.get(role)
        self._pressed_at[role] = reading.time
        if before is not None and reading.time - before < _BOUNCE:
            raise InputError(phrase("The data key was pressed twice. It counts once."))
        return f"{reading.value:.9f} {reading.unit}"
