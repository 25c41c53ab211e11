"""Two live dials must prove which is which, if swapping them would change the verdict."""

from collections.abc import Mapping, Sequence

from rig.log.model.results import Result
from rig.log.model.steps import DialsProven, Repeated
from rig.measure.contact import ContactProof
from rig.procedure.dials.readings import DialTask, live_dial, spread
from rig.procedure.gauges.station import DIALS, Station, interrupts
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Action, Dials, Prompt
from rig_drivers.readings import Reading, Report
from rig_text import phrase

_CLEARLY = 3  # times as far as the other dial, which the hand may shake


def decides_the_verdict(tasks: Sequence[DialTask], measured: Mapping[str, Result]) -> bool:
    pair = [task for task in tasks if task.piece in measured]
    values = [measured[task.piece].value for task in pair]

    def passes(values: Sequence[float]) -> bool:
        return all(task.characteristic.admits(v) for task, v in zip(pair, values, strict=True))

    return passes(values) != passes(values[::-1])


class WhichDial(Step):
    def __init__(
        self, stage: str, station: Station, tasks: Sequence[DialTask], *, as_measured: bool
    ) -> None:
        """Unless the dials have stood `as_measured`, the proof says nothing of their readings."""
        self._stage = stage
        self._station = station
        self._tasks = tasks
        self._as_measured = as_measured
        self._why_again = (
            "" if station.has_two_live_dials else phrase("A dial gauge has been changed")
        )
        self._listen()

    def _listen(self) -> None:
        self._proofs = {role: ContactProof(either_way=True) for role in DIALS}
        self._heard: dict[str, list[float]] = {role: [] for role in DIALS}

    @property
    def reads(self) -> Sequence[str]:
        return DIALS

    def prompt(self) -> Prompt:
        if self._why_again:
            lines: tuple[str, ...] = (
                phrase(
                    "Put the radial dial gauge on the side, and the axial dial gauge on the face."
                ),
            )
            key = f"{self._stage}.swapped"
            return Prompt(key, self._why_again, lines, phrase("Measure again"), tone="doubt")
        lines = (
            phrase("Lift only that tip, then lower it. Do not touch the dial gauge on the face."),
            phrase("This proves that the dial gauges are not swapped. It is needed once a shift."),
        )
        dials = tuple(live_dial(self._station, task, ()) for task in self._tasks)
        picture = Dials(dials, division=self._station.dial_division)
        return Prompt(
            f"{self._stage}.which",
            phrase("Lift the tip of the dial gauge on the side"),
            lines,
            None,
            picture=picture,
            actions={Action.REPEAT: phrase("Measure again")},
        )

    def enter(self, text: str) -> Outcome:
        return Repeated(self._stage)

    def act(self, action: Action) -> Outcome:
        return Repeated(self._stage)

    def hear(self, role: str, report: Report) -> Outcome:
        if role not in DIALS or self._why_again:
            return None
        if not isinstance(report, Reading):
            self._as_measured &= not interrupts(report)
            return None
        heard = self._heard[role]
        proof = self._proofs[role]
        heard[:] = min([*heard, report.value]), max([*heard, report.value])
        proof.add(report.time, report.value, self._station.gauges[role].resolution("mm"))
        return self._lifted(role) if proof.proven else None

    def _lifted(self, role: str) -> Outcome:
        [other] = (values for name, values in self._heard.items() if name != role)
        if not other or spread(self._heard[role]) < _CLEARLY * spread(other):
            self._listen()
            return None
        self._station.found_dials(swapped=role != "radial")
        if role != "radial":
            self._why_again = phrase("The dial gauges are swapped. Exchange them")
        elif not self._as_measured:
            self._why_again = phrase("The dial gauges may have been swapped earlier")
        return None if self._why_again else DialsProven(self._stage)
