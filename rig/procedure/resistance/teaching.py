"""A good bearing is measured by the bench's own steps, with no target and no log."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from rig import measure
from rig.errors import InputError
from rig.log.model.events import Event, Refused
from rig.log.model.steps import Pulled, Window
from rig.measure.capture import PullCapture
from rig.procedure.gauges.station import NoReadingError, Station
from rig.procedure.gauges.typed import TypedNumbers
from rig.procedure.loop import StepLoop
from rig.procedure.resistance.pull import resistance_gauge
from rig.procedure.resistance.pull_round import PullRound
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Prompt
from rig_drivers.readings import Reading, Report
from rig_text import phrase

_WIDE = 0.5  # of the rough level: a window that no gauge is refused for
# A load counts as a pull if it is this far above rest.
_LEAST_DIGITS = 10
_LEAST_NOISE = 8


@dataclass(frozen=True)
class Taught:
    mean: float
    uncertainty: float  # standard
    lowest: float
    highest: float
    places: int
    remarks: tuple[str, ...]


class _RoughPull(Step):
    """This first pull only finds the range, which the zero's and the capture's limits need."""

    reads = ("resistance",)

    def __init__(self, station: Station) -> None:
        self._gauge = station.gauges["resistance"]
        self._capture: PullCapture | None = None
        self._zero = 0.0
        self.level = 0.0
        self.unit = ""

    def prompt(self) -> Prompt:
        if self._capture:
            title = phrase("Pull once, so that the program can find the range")
            return Prompt("rough.pull", title, enter=None)
        title = phrase("Hook the gauge on, with no load on it")
        return Prompt("rough.zero", title, enter=phrase("Ready"))

    def enter(self, text: str) -> Outcome:
        recent = self._gauge.recent
        reading = self._gauge.reading
        if reading is None:
            raise NoReadingError("resistance")
        values = [one.value for one in recent]
        noise = statistics.pstdev(values)
        self._zero = statistics.fmean(values)
        self.unit = reading.unit
        self._capture = PullCapture(max(_LEAST_DIGITS * reading.resolution, _LEAST_NOISE * noise))
        return None

    def hear(self, role: str, report: Report) -> Outcome:
        if self._capture and role == "resistance" and isinstance(report, Reading):
            self._capture.add(report.time, report.value - self._zero)
            if self._capture.state == "done":
                capture = self._capture
                self._capture = None
                pull = measure.analyse_pull(capture.seconds, capture.values)
                if not pull.running:
                    raise InputError(pull.problems[0])
                self.level = pull.running
        return None


class Teaching(StepLoop):
    """This loop measures one bearing after another."""

    def __init__(self, station: Station, places: int, lever: float | None) -> None:
        super().__init__(station)
        self._places = places
        self._lever = lever
        self._spec: ResistanceSpec | None = None
        self.taught: list[Taught] = []
        self._scale = resistance_gauge(station, self._spec_near(1e9))
        self._scale.check()
        self._rough = _RoughPull(station)
        typed = self._scale.gauge.typed
        self.step = self._first_pull(self._spec_near(1.0)) if typed else self._rough

    def has(self, count: int) -> bool:
        return len(self.taught) >= count

    def enter(self, text: str = "") -> None:
        self.respond(lambda: self._answer(text))

    def _answer(self, text: str) -> Outcome:
        gauge = self._scale.gauge
        if gauge.typed and self._spec is None:
            numbers = TypedNumbers(gauge.setup.typed_unit, "N", "Nm")
            if level := abs(numbers.parse(text)) * self._scale.factor(numbers.base):
                self._found_range(level)
        return self.step.enter(text)

    def hear(self, role: str, report: Report) -> None:
        super().hear(role, report)
        if self._spec is None and self._rough.level:
            self._found_range(self._rough.level * self._scale.factor(self._rough.unit))

    def _spec_near(self, level: float) -> ResistanceSpec:
        window = Window((1 - _WIDE) * level, (1 + _WIDE) * level, "Nm")
        return ResistanceSpec(window, self._places, self._lever)

    def _found_range(self, level: float) -> None:
        self._spec = self._spec_near(level)
        self.step = self._first_pull(self._spec)

    def _first_pull(self, spec: ResistanceSpec) -> Step:
        self._round = PullRound("teach", self.station, spec)
        return self._round.first_step()

    def take(self, event: Event) -> None:
        if isinstance(event, Refused):
            self.refusal = InputError(event.problems[0])
        if not isinstance(event, Pulled) or self._spec is None:
            return
        if step := self._round.step_after(event):
            self.step = step
            return
        pulls = self._round.pulls
        whole = pulls.combined
        remarks = (*filter(None, [pulls.fault]), *pulls.remarks)
        count = len(whole.ring.places) if whole.ring else 1
        self.taught.append(
            Taught(whole.resistance, whole.uncertainty, *pulls.range, count, remarks)
        )
        self.step = self._first_pull(self._spec)


def target_of(taught: Sequence[Taught]) -> tuple[float, float | None]:
    """Give the bearings' mean, and their standard deviation if there are several."""
    means = [one.mean for one in taught]
    return statistics.fmean(means), statistics.stdev(means) if len(means) > 1 else None
