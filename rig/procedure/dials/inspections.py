"""A dial gauge can also be read along a way, or at a few stops."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from rig import measure
from rig.log.model.events import Refused
from rig.log.model.gauges import Readings
from rig.log.model.results import Result
from rig.measure.contact import NEVER_MOVES, hardly_moves
from rig.procedure.dials.contact import Contacts
from rig.procedure.dials.readings import DialTask, Stops, spread
from rig.procedure.dials.stage import DialStage
from rig.procedure.dials.sweep import Motion, Sweep, too_quick
from rig.procedure.gauges.station import Station
from rig.procedure.step import Outcome, Step
from rig_text import figure, phrase

_STEPS = 10  # along a way, for a dial that sends on a key press


def stretches(length: float, each: float) -> list[tuple[float, float]]:
    """Cover the length with equal stretches. The last one overlaps, so that it is whole."""
    starts = (min(n * each, max(length - each, 0)) for n in range(math.ceil(length / each)))
    return [(start, min(start + each, length)) for start in starts]


def _of_stops(
    stage: DialStage,
    station: Station,
    task: DialTask,
    contacts: Contacts,
    readings: list[float],
    value_of: Callable[[Sequence[float]], float],
) -> Outcome:
    gauge = station.gauges[task.role]
    trace = {task.name: Readings(readings)}
    # By eye, the needle was seen to move between the stops.
    still = not gauge.typed and hardly_moves(spread(readings), gauge.resolution("mm"))
    if still and not contacts.touches(task.role):
        contacts.learn_from(task.role, [NEVER_MOVES])
        return Refused(stage.key, (NEVER_MOVES,), trace)
    result = stage.result(station, task, value_of(readings))
    return stage.measured(station, {task: result}, trace)


class Travel(DialStage):
    """This stage takes the range of a dial that is moved along. The worst stretch counts."""

    def __init__(
        self, name: str, task: DialTask, along: Sequence[tuple[float, float]], how: str
    ) -> None:
        super().__init__(name, task.name, [task.on(stretch) for stretch in along])
        self._how = how

    def measuring_step(self, station: Station, tasks: Sequence[DialTask]) -> Step:
        task = tasks[0]
        start, end = task.stretch
        ends = {"start": figure(f"{start:g}"), "end": figure(f"{end:g}")}
        lines = (self._how,)
        if station.gauges[task.role].typed:
            watch = phrase("Move from {start} to {end} mm, and watch the needle.", **ends)
            return self.typed_extremes(station, task, *lines, watch)
        contacts = self.contacts(station, [task])

        def analyse(
            task: DialTask, one: Readings, had_room: bool
        ) -> tuple[Result, tuple[str, ...]]:
            found = measure.analyse_runout(
                one.values,
                resolution=station.gauges[task.role].resolution("mm"),
                touching=contacts.touches(task.role),
                in_travel=had_room,
            )
            problems = too_quick(one, _STEPS + 1) or found.problems
            return self.result(station, task, spread(one.values)), problems

        if station.gauges[task.role].keyed:
            places = [
                phrase("Move to {position} mm", position=round(start + (end - start) * n / _STEPS))
                for n in range(_STEPS + 1)
            ]

            def at_stops(taken: Mapping[str, list[float]]) -> Outcome:
                return _of_stops(self, station, task, contacts, taken[task.role], spread)

            return Stops(self.key, station, [task], places, contacts, at_stops, lines=lines)
        motion = Motion(
            phrase(
                "{label}: move to the start, at {start} mm", label=task.label, start=ends["start"]
            ),
            lines,
            (phrase("Move from {start} to {end} mm", **ends),),
            phrase("At the end"),
        )
        judge = partial(self.judge_sweep, station, contacts, analyse=analyse)
        return Sweep(self.key, station, [task], motion, contacts, judge)


class AtStops(DialStage):
    """This stage works a value out from single readings. Of several tasks, the worst counts."""

    def __init__(
        self,
        name: str,
        tasks: Sequence[DialTask],
        places: Callable[[DialTask], Sequence[str]],
        lines: tuple[str, ...],
        value_of: Callable[[Sequence[float]], float] = spread,
    ) -> None:
        super().__init__(name, tasks[0].name, tasks)
        self._places = places
        self._lines = lines
        self._value_of = value_of

    def measuring_step(self, station: Station, tasks: Sequence[DialTask]) -> Step:
        task = tasks[0]
        contacts = self.contacts(station, [task], first=False)

        def finish(taken: Mapping[str, list[float]]) -> Outcome:
            return _of_stops(self, station, task, contacts, taken[task.role], self._value_of)

        return Stops(
            self.key,
            station,
            [task],
            self._places(task),
            contacts,
            finish,
            lines=self._lines,
            value_of=self._value_of,
        )
