"""This step asks for the readings of a plain scale at one place."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.model.gauges import Readings
from rig.measure.budget import typed_pulls
from rig.procedure.gauges.station import Station
from rig.procedure.gauges.typed import TypedNumbers, far_off
from rig.procedure.resistance.pull import PullRequest, PullStep
from rig.procedure.step import Choices, Outcome
from rig.procedure.view import Action, Meter, Prompt
from rig_text import joined, phrase, sentences

_ALIKE = 1.35  # times; typed pulls further apart than this hold a slip, or a tight spot
_LOOK = phrase("Look at the scale. If the value is right, type it again.")


class TypedPull(PullStep):
    def __init__(
        self, stage: str, station: Station, request: PullRequest, choices: Choices
    ) -> None:
        super().__init__(stage, station, request, choices)
        setup = self._scale.gauge.setup
        self._numbers = TypedNumbers(setup.typed_unit, "N", "Nm")
        self._factor = self._scale.factor(self._numbers.base)
        self._wanted = math.ceil(setup.metrology.pulls / self._spec.places)
        self._readings: list[float] = []

    def prompt(self) -> Prompt:
        count = len(self._readings)
        lines = [
            *self._where,
            sentences(phrase("Zero the scale."), self._how(self._numbers.base)),
            phrase("Type the reading during the steady pull, not the peak at the start."),
            *self._how_fast,
        ]
        if self._readings:
            lines.append(phrase("So far: {readings}", readings=self._listed))
        mean = sum(self._readings) / count * self._factor if count else None
        title = self._title
        if self._wanted > 1:
            title = phrase(
                "{instruction}, reading {number} of {total}",
                instruction=title,
                number=count + 1,
                total=self._wanted,
            )
        return Prompt(
            f"{self._key}.typed",
            title,
            tuple(lines),
            enter=phrase("OK"),
            entry=self._numbers.field(phrase("Reading"), "resistance"),
            picture=Meter(
                self._spec.window, mean, ring=self._ring(), unit=self._unit(self._numbers.base)
            ),
            warnings=self._warnings,
            actions=self._labels | ({Action.BACK: phrase("Back")} if self._readings else {}),
            sketch=self._sketch(self._numbers.base),
        )

    def _resolution(self, base: str) -> float:
        """If the bench file gives no division, the digits that were typed stand for it."""
        size = self._numbers.factor
        decimals = [
            len(f"{reading / size:.6f}".rstrip("0").partition(".")[2]) for reading in self._readings
        ]
        return super()._resolution(base) or (size / 10 ** max(decimals) if decimals else 0.0)

    @property
    def _listed(self) -> str:
        return joined(map(self._numbers.shown, self._readings))

    @property
    def _so_far(self) -> Sequence[float]:
        return [*self._request.before, *(reading * self._factor for reading in self._readings)]

    def act(self, action: Action) -> Outcome:
        if action is Action.BACK:
            self._readings.pop()
            return None
        return self._choices[action][1]()

    def enter(self, text: str) -> Outcome:
        self._scale.check()
        reading = abs(self._numbers.parse(text))
        if reading == 0:
            raise InputError(
                phrase(
                    'The reading cannot be zero. If the needle does not move, choose "{key}" '
                    "in the menu.",
                    key=self._labels[Action.FREE],
                )
            )
        is_no_slipped_point = self._so_far and not far_off(reading * self._factor, self._so_far[-1])
        self._numbers.question(reading, self._doubt(reading), _LOOK if is_no_slipped_point else "")
        self._readings.append(reading)
        if len(self._readings) < self._wanted:
            return None
        values = [reading * self._factor for reading in self._readings]
        mean, uncertainty = typed_pulls(values)
        disagree = phrase("The readings disagree: {readings}.", readings=self._listed)
        mean = round(mean, 12)
        return replace(
            self._measured(self._numbers.base, mean, uncertainty, Readings(values)),
            arcs=((self._request.place, mean, uncertainty),),
            warnings=(disagree,) if far_off(max(values), min(values), _ALIKE) else (),
        )

    def _doubt(self, reading: float) -> str | None:
        shown = self._numbers.shown
        if before := self._readings or [value / self._factor for value in self._request.before]:
            if not far_off(reading, before[-1], _ALIKE):
                return None
            return phrase(
                "{value} is far from the last reading, {last}.",
                value=shown(reading),
                last=shown(before[-1]),
            )
        expected = self._spec.window.target / self._factor
        if not far_off(reading, expected):
            return None
        return phrase(
            "{value} is far from the target, {target}.",
            value=shown(reading),
            target=shown(expected),
        )
