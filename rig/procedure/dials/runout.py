"""This stage judges the radial and the axial run-out against the part's limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from rig import measure
from rig.log.model.gauges import Readings
from rig.log.model.results import Result, Shape
from rig.procedure.dials.contact import Contacts
from rig.procedure.dials.readings import DialTask, Stops
from rig.procedure.dials.stage import DialStage
from rig.procedure.dials.sweep import Motion, Sweep, too_quick
from rig.procedure.gauges.fitness import usable_gauge
from rig.procedure.gauges.station import Station
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Sketch
from rig.setup.parts.common import RunoutLimits
from rig_text import phrase, phrase_in

_STOPS = 12  # for a dial that sends on a key press, unless the bench file gives `stops`
_LEAST_A_TURN = 36  # readings: two on a high spot that is 20° wide
_LABELS = {"radial": phrase("Radial run-out"), "axial": phrase("Axial run-out")}


@dataclass(frozen=True)
class Turned:
    """These sentences name what turns under the dials. Its name changes their grammar."""

    name: str  # in the sketch
    set_up: str
    radial: str
    axial: str
    mark: str = phrase("Mark the present position of the ring.")
    once: str = phrase("Turn the ring once, slowly, and watch the needle.")
    twice: str = phrase("Turn the ring twice, slowly")


RING = Turned(
    phrase_in("sketch", "ring"),
    phrase("Set the dial gauges on the ring"),
    phrase("Put the radial dial gauge on the side of the turning ring."),
    phrase("Put the axial dial gauge on the face of the turning ring."),
)
SHAFT = Turned(
    phrase_in("sketch", "shaft"),
    phrase("Set the dial gauges on the shaft"),
    phrase("Put the radial dial gauge on the side of the shaft."),
    phrase("Put the axial dial gauge on the face of the shaft."),
    phrase("Mark the present position of the shaft."),
    phrase("Turn the shaft once, slowly, and watch the needle."),
    phrase("Turn the shaft twice, slowly"),
)


class Runout(DialStage):
    advice = (
        *DialStage.advice,
        phrase("Then look for dirt under the part, and for unevenly tightened screws."),
    )

    def __init__(
        self,
        name: str,
        key: str,
        tasks: Sequence[DialTask],
        turned: Turned,
        screws: int | None = None,
    ) -> None:
        super().__init__(name, key, tasks)
        self._turned = turned
        self._screws = screws

    @classmethod
    def of(
        cls,
        limits: RunoutLimits,
        screws: int | None = None,
        turned: Turned = RING,
        asks_about_screws: bool = False,
    ) -> Self:
        tasks = [
            DialTask(role, role, _LABELS[role], limit) for role, limit in limits.by_role().items()
        ]
        stage = cls(phrase_in("stage", "Run-out"), "runout", tasks, turned, screws)
        stage.asks_about_screws = asks_about_screws
        return stage

    def check(self, station: Station) -> None:
        super().check(station)
        if "angle" in station.gauges:
            usable_gauge(station, "angle")

    def measuring_step(self, station: Station, tasks: Sequence[DialTask]) -> Step:
        angle = station.gauges.get("angle")
        if angle and (stops := angle.setup.metrology.stops):
            return self._at_stops(station, tasks, stops)
        if keyed := [task for task in tasks if station.gauges[task.role].keyed]:
            marks = phrase("Make {marks} evenly spaced marks around the part.", marks=_STOPS)
            return self._at_stops(station, keyed, _STOPS, marks)
        if live := [task for task in tasks if not station.gauges[task.role].typed]:
            motion = Motion(
                self._turned.set_up,
                (*self._places(live), *(() if angle else (self._turned.mark,))),
                # The second turn shows whether a stand has crept.
                (
                    phrase("Make one full turn, to the mark"),
                    phrase("Make a second full turn, to the mark"),
                ),
                phrase("At the mark"),
                self._turned.twice if angle else None,
                self._sketch(live),
                _LEAST_A_TURN,
            )
            contacts = self.contacts(station, live)
            judge = partial(self._judge, station, contacts)
            return Sweep(self.key, station, live, motion, contacts, judge)
        lines = (*self._places(tasks[:1]), self._turned.once)
        return self.typed_extremes(station, tasks[0], *lines, sketch=self._sketch(tasks[:1]))

    def _sketch(self, tasks: Sequence[DialTask]) -> Sketch:
        return Sketch("dials", self._turned.name, tuple(task.role for task in tasks))

    def _places(self, tasks: Sequence[DialTask]) -> tuple[str, ...]:
        return tuple(
            self._turned.radial if t.role == "radial" else self._turned.axial for t in tasks
        )

    def _at_stops(self, station: Station, tasks: Sequence[DialTask], stops: int, *how: str) -> Step:
        # The first mark is read again at the end, to show whether a stand has crept.
        angles = [360 * stop / stops for stop in range(stops + 1)]
        places = [
            phrase("Turn to mark {number}", number=stop % stops + 1) for stop in range(stops + 1)
        ]
        contacts = self.contacts(station, tasks)

        def finish(values: Mapping[str, list[float]]) -> Outcome:
            taken = {task: Readings(values[task.role], angles=angles) for task in tasks}
            return self._judge(station, contacts, taken)

        return Stops(
            self.key,
            station,
            tasks,
            places,
            contacts,
            finish,
            lines=(*self._places(tasks), *how),
            angles=angles,
            sketch=self._sketch(tasks),
        )

    def of_dial(self, task: DialTask, problem: str) -> str:
        if task.role == "radial":
            return phrase("Radial: {problem}", problem=problem)
        return phrase("Axial: {problem}", problem=problem)

    def _judge(
        self, station: Station, contacts: Contacts, taken: Mapping[DialTask, Readings]
    ) -> Outcome:
        def analyse(
            task: DialTask, one: Readings, had_room: bool
        ) -> tuple[Result, tuple[str, ...]]:
            runout = measure.analyse_runout(
                one.values,
                one.angles or None,
                turn_marks=list(map(int, one.marks)) or None,
                resolution=station.gauges[task.role].resolution("mm"),
                screws=self._screws,
                axial=task.role == "axial",
                touching=contacts.touches(task.role),
                in_travel=had_room,
            )
            turns = (max(one.angles) - min(one.angles)) / 360 if one.angles else len(one.marks)
            problems = too_quick(one, _LEAST_A_TURN, turns) or runout.problems
            shape = Shape(*(getattr(runout, name) for name in Shape.__struct_fields__))
            return self.result(station, task, runout.tir, shape), problems

        encoder = {"angle"} & station.gauges.keys()
        return self.judge_sweep(station, contacts, taken, analyse, *encoder)
