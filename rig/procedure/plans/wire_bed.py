"""The run-out of each ring's wire bed is measured before assembly. The worse ring counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from rig import figures
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import DialsRead
from rig.procedure.dials.readings import DialTask
from rig.procedure.dials.runout import Runout, Turned
from rig.procedure.gauges.station import Station
from rig.procedure.step import Context, Step
from rig.setup.roles import role_word
from rig_text import joined, phrase, phrase_in, sentences

_LABELS = {"radial": phrase("Wire bed, radial"), "axial": phrase("Wire bed, axial")}
_UNNAMED = "first"  # the one ring that release 1 measured, without asking which
_BEDS = {
    "inner": Turned(
        phrase_in("sketch", "inner wire bed"),
        phrase("Set the dial gauges on the inner wire bed"),
        phrase("Put the radial dial gauge on the side of the inner wire bed."),
        phrase("Put the axial dial gauge on the face of the inner wire bed."),
    ),
    "outer": Turned(
        phrase_in("sketch", "outer wire bed"),
        phrase("Set the dial gauges on the outer wire bed"),
        phrase("Put the radial dial gauge on the side of the outer wire bed."),
        phrase("Put the axial dial gauge on the face of the outer wire bed."),
    ),
    _UNNAMED: Turned(
        phrase_in("sketch", "first wire bed"),
        phrase("Set the dial gauges on the first wire bed"),
        phrase("Put the radial dial gauge on the side of the first wire bed."),
        phrase("Put the axial dial gauge on the face of the first wire bed."),
    ),
    "other": Turned(
        phrase_in("sketch", "other wire bed"),
        phrase("Set the dial gauges on the other wire bed"),
        phrase("Put the radial dial gauge on the side of the other wire bed."),
        phrase("Put the axial dial gauge on the face of the other wire bed."),
    ),
}


@dataclass(frozen=True)
class _BedTask(DialTask):
    ring: str = _UNNAMED

    @property
    def piece(self) -> str:
        return self.name if self.ring == _UNNAMED else f"{self.name} {self.ring}"


def _tasks(limit: float, *rings: str) -> list[_BedTask]:
    return [
        _BedTask(f"bed_{role}", role, label, limit, ring=ring)
        for ring in rings
        for role, label in _LABELS.items()
    ]


def _found_on(ring: str, values: str) -> str:
    return {
        "inner": phrase("Inner ring: {values}.", values=values),
        "outer": phrase("Outer ring: {values}.", values=values),
        _UNNAMED: phrase("First ring: {values}.", values=values),
        "other": phrase("Other ring: {values}.", values=values),
    }[ring]


class WireBeds(Runout):
    tasks: Sequence[_BedTask]
    when_assembled = False

    def __init__(self, limit: float, rings: Sequence[str] = ("inner", "outer")) -> None:
        super().__init__(
            phrase_in("stage", "Wire bed"), "bed", _tasks(limit, *rings), _BEDS[rings[0]]
        )
        self._limit = limit

    def next_step(self, context: Context) -> Step | None:
        stage = self
        job = context.job
        if self._values(job).keys() & {task.piece for task in _tasks(self._limit, _UNNAMED)}:
            covered = job.has("assemble.races")
            stage = WireBeds(self._limit, [_UNNAMED] if covered else [_UNNAMED, "other"])
        return Runout.next_step(stage, context)

    def measuring_step(self, station: Station, tasks: Sequence[DialTask]) -> Step:
        ring = next(task.ring for task in self.tasks if task in tasks)
        left = [task for task in self.tasks if task in tasks and task.ring == ring]
        return Runout(self.name, self.key, left, _BEDS[ring]).measuring_step(station, left)

    def worst_piece(self, task: DialTask) -> str:
        ring = next(own.ring for own in self.tasks if own == task)
        return phrase(
            "{label}: the worse ring counts ({bed}).", label=task.label, bed=_BEDS[ring].name
        )

    def add_to(self, findings: Findings, job: Job) -> Findings:
        values = self._values(job)
        rings = []
        for ring in _BEDS:
            found = [
                joined((role_word(task.role), figures.amount(values[task.piece], "mm")), " ")
                for task in _tasks(self._limit, ring)
                if task.piece in values
            ]
            if found:
                rings.append(_found_on(ring, joined(found)))
        if len(rings) == 1:
            rings.append(phrase("Only one ring was measured."))
        return findings.remarking((phrase("Wire beds"), sentences(*rings))) if rings else findings

    def _values(self, job: Job) -> dict[str, float]:
        """Give the latest value of each piece."""
        return {
            piece: result.value
            for read in job.steps(DialsRead, self.key)
            for piece, result in read.measured.items()
        }
