"""In a sweep, live dials are read without a break while the technician moves the part."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rig import measure
from rig.errors import InputError
from rig.log.model.gauges import Readings
from rig.log.model.steps import Restarted
from rig.procedure.dials.contact import Contacts
from rig.procedure.dials.readings import DialTask, live_dial, require_live, spread
from rig.procedure.gauges.station import STALE_AFTER, NoReadingError, Station, interrupts
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Action, Dials, Prompt, Sketch
from rig.setup.roles import gauge_name
from rig_drivers.readings import Reading, Report
from rig_text import phrase, plural, sentences

MOST_READINGS = 50_000  # of one gauge in one sweep
LEAST_SECONDS = 2.0  # for a turn or a pass by hand
TOO_QUICK = phrase("The readings lie too far apart.")
_MARGIN = 1.2  # times the least time, in what the technician is told
_USUAL_SECONDS = 9  # for a turn; a dial that has only just left its resting rate needs that many
_CLOSE_ENOUGH = 3.0  # degrees short of the last turn


@dataclass
class _Series:
    seconds: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    marks: list[int] = field(default_factory=list)  # the reading at the end of each pass

    @property
    def lasted(self) -> float:
        """Count the seconds since the last mark."""
        return (
            self.seconds[-1] - self.seconds[self.marks[-1] if self.marks else 0]
            if self.seconds
            else 0.0
        )


@dataclass(frozen=True)
class Motion:
    """These texts tell the technician how to move the part."""

    set_up: str
    lines: tuple[str, ...]
    passes: tuple[str, ...]  # a title for each; Enter ends a pass
    mark: str  # what that Enter says
    by_encoder: str | None = None  # the title where an encoder counts the turns instead
    sketch: Sketch | None = None
    least: int = 0  # readings in each pass


def too_quick(one: Readings, least: int, turns: float | None = None) -> tuple[str, ...]:
    """A narrow high spot can lie between two readings of a slow dial. Stops are not timed."""
    if len(one.seconds) < 2 or len(one.values) >= least * (1 if turns is None else turns):
        return ()
    slowly = math.ceil(_MARGIN * least * one.seconds[-1] / (len(one.values) - 1))
    if turns is None:
        cure = plural(
            "Take at least {count} second for the whole way.",
            "Take at least {count} seconds for the whole way.",
            slowly,
        )
    else:
        cure = plural(
            "Take at least {count} second for each turn.",
            "Take at least {count} seconds for each turn.",
            slowly,
        )
    return (sentences(TOO_QUICK, cure),)


class Sweep(Step):
    _series: dict[str, _Series]  # by role; empty until the start
    _counter: "measure.TurnCounter"
    _pass: int
    _started_at: float
    _under_way: set[str]  # the roles whose first reading has yet to come

    def __init__(
        self,
        key: str,
        station: Station,
        tasks: Sequence[DialTask],
        motion: Motion,
        contacts: Contacts,
        finish: Callable[[Mapping[DialTask, Readings]], Outcome],
    ) -> None:
        self._key = key
        self._station = station
        self._tasks = tasks
        self._motion = motion
        self._contacts = contacts
        self._finish = finish
        self._roles = [task.role for task in tasks] + (["angle"] if motion.by_encoder else [])
        self._start_again()

    @property
    def reads(self) -> list[str]:
        return self._roles if self.in_motion else [task.role for task in self._tasks]

    @property
    def in_motion(self) -> bool:
        return bool(self._series)

    def prompt(self) -> Prompt:
        motion = self._motion
        dials = []
        for task in self._tasks:
            series = self._series.get(task.role, _Series())
            dials.append(live_dial(self._station, task, series.values, self._angles_of(series)))
        picture = Dials(tuple(dials), division=self._station.dial_division)
        if not self._series:
            key = f"{self._key}.ready"
            warnings = self._warnings
            prompt = self._contacts.prompt(self._key, motion.lines, picture) or Prompt(
                key,
                motion.set_up,
                (*motion.lines, *self._how_slowly),
                phrase("Start"),
                None,
                "neutral",
                picture,
                warnings,
            )
            return replace(prompt, sketch=motion.sketch)
        if motion.by_encoder:
            key = f"{self._key}.turn"
            title = motion.by_encoder
            enter = None
            line = phrase(
                "{turned}° of {total}°",
                turned=round(abs(self._turned)),
                total=360 * len(motion.passes),
            )
        else:
            key = f"{self._key}.pass.{self._pass}"
            title = motion.passes[self._pass]
            enter = motion.mark
            line = phrase("Move slowly and evenly. Do not touch the dial gauges.")
        return Prompt(
            key, title, (line,), enter, picture=picture, actions={Action.REPEAT: phrase("Restart")}
        )

    @property
    def _how_slowly(self) -> list[str]:
        """Say how slowly to turn, but only if a dial is too slow for the usual pace."""
        rate = min(self._station.gauges[task.role].rate or math.inf for task in self._tasks)
        seconds = math.ceil(_MARGIN * self._motion.least / rate)
        if seconds <= _USUAL_SECONDS:
            return []
        return [
            plural(
                "The dial gauge is slow. Take {count} second for each turn.",
                "The dial gauge is slow. Take {count} seconds for each turn.",
                seconds,
            )
        ]

    def enter(self, text: str) -> Outcome:
        if not self._series:
            require_live(self._station, self._tasks)
            if self._motion.by_encoder and self._station.gauges["angle"].reading is None:
                raise NoReadingError("angle")
            self._series = {role: _Series() for role in self._roles}
            self._started_at = self._station.now()
            self._under_way = set(self._roles)
            return None
        if min(series.lasted for series in self._series.values()) < LEAST_SECONDS:
            raise InputError(
                phrase("That was too quick for the whole way. Keep moving slowly, to the end.")
            )
        for series in self._series.values():
            series.marks.append(len(series.values) - 1)
        self._pass += 1
        return self._end() if self._pass == len(self._motion.passes) else None

    def act(self, action: Action) -> Outcome:
        """A restart does not hide that the part had shown too much already."""
        taken = {task: self._readings(task) for task in self._tasks}
        over = {
            task.label: (spread(readings.values), task.limit)
            for task, readings in taken.items()
            if readings.values and spread(readings.values) > task.limit
        }
        self._start_again()
        trace = {task.name: readings for task, readings in taken.items()}
        return Restarted(self._key, over, trace) if over else None

    def tick(self) -> Outcome:
        for role in self._series:
            if self._station.gauges[role].reading is None:
                return self._dropped_out(role)
        return None

    def hear(self, role: str, report: Report) -> Outcome:
        if role not in self._series:
            self._contacts.hear(role, report)
            return None
        if not isinstance(report, Reading):
            return self._dropped_out(role) if interrupts(report) else None
        arrived = self._station.gauges[role].heard_at
        if arrived is not None and arrived <= self._started_at:  # it has waited in the queue
            return None
        if role in self._under_way:  # asked for before the start
            self._under_way.remove(role)
            return None
        series = self._series[role]
        # The high point may lie in the gap.
        if series.seconds and report.time - series.seconds[-1] > STALE_AFTER:
            return self._dropped_out(role)
        if len(series.values) >= MOST_READINGS:
            return self._start_again(phrase("That took too long. Start again when you are ready."))
        self._add(role, report)
        all_round = abs(self._turned) >= 360 * len(self._motion.passes) - _CLOSE_ENOUGH
        return self._end() if all_round else None

    def _add(self, role: str, reading: Reading) -> None:
        value = reading.value
        if role == "angle":
            self._turned = self._counter.add(value)
            value = self._turned
        self._series[role].seconds.append(reading.time)
        self._series[role].values.append(value)

    def _angles_of(self, series: _Series) -> Sequence[float]:
        if (encoder := self._series.get("angle")) is None or not encoder.values:
            return ()
        return measure.angles_at(series.seconds, encoder.seconds, encoder.values)

    def _readings(self, task: DialTask) -> Readings:
        series = self._series[task.role]
        seconds = [time - series.seconds[0] for time in series.seconds]
        return Readings(series.values, seconds, self._angles_of(series), series.marks)

    def _end(self) -> Outcome:
        taken = {task: self._readings(task) for task in self._tasks}
        self._start_again()
        return self._finish(taken)

    def _dropped_out(self, role: str) -> Outcome:
        return self._start_again(
            phrase("{gauge}: the readings were interrupted. Start again.", gauge=gauge_name(role))
        )

    def _start_again(self, *warnings: str) -> Outcome:
        self._series = {}
        self._counter = measure.TurnCounter()
        self._turned = 0.0
        self._pass = 0
        self._warnings = warnings
        return None
