"""A session joins the real runner, drivers and log to simulated instruments.

There are two kinds, which share the follower, the technician and the instruments' `Stimulus`:

- `open_demo` serves the demo's own bench on real ports, which the links read in their threads. In a
  fast run, the world moves one step whenever every instrument has read.
- `open_twin` runs the twin of any bench file in memory. Its instruments are read at their own
  rates, on a simulated clock.

The two sample a motion at different moments, so one seed gives the same bearings in both, but not
the same readings. The first also tries the real ports and threads, which the second cannot.
"""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from rig.demo.actual import Actual
from rig.demo.bench import ServedBench, serve_bench
from rig.demo.follower import Follower, design_of
from rig.demo.in_memory import TIMERS_FASTER, MemoryStation, SimulatedClock
from rig.demo.screwing import WrenchHand
from rig.demo.twin import Twin, twin_of
from rig.log.bearings import jobs_in_work
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
from rig.procedure.gauges.station import DIALS, Station
from rig.procedure.runner import Runner
from rig.setup.bench import Bench, parse_bench
from rig.setup.recipe import Recipe
from rig.setup.roles import WRENCH
from rig.setup.toml_file import TomlFile
from rig_drivers.readings import Reading, Report
from rig_simulators.instruments.wrenches import Wrench
from rig_simulators.world import SteppedWorld, World
from rig_text import phrase

_READINGS_A_SECOND = 9  # that the usual turn needs
_TICK = 0.25  # simulated seconds
_WARM_UP = 5.0  # simulated seconds
_FIRST_SERIAL = "DEMO-0001"


def _operator(*, fast: bool) -> str:
    return phrase("Simulated technician") if fast else "Demo"


class _ServedStation(Station):
    """This station reads simulators on real ports, and lets timers run faster."""

    timers_faster = TIMERS_FASTER

    def clock(self) -> float:
        return super().clock() * self.timers_faster


class _SteppedStation(_ServedStation):
    """This station stamps the readings with simulated time, and takes each step of it once."""

    timers_faster = 10_000

    def __init__(self, bench: Bench, world: SteppedWorld) -> None:
        super().__init__(bench)
        self._world = world

    def receive(self, role: str, reports: Sequence[Report]) -> None:
        # A link hands on each reply before it asks again, so this is the time of that reply.
        when = self._world.read_at.get(role)
        stamped = [
            report._replace(time=when or 0.0) if isinstance(report, Reading) else report
            for report in reports
            if when is not None or not isinstance(report, Reading)
        ]
        super().receive(role, stamped)


class DemoRunner(Runner):
    """This runner lets a follower move the bearing at every poll."""

    follower: Follower
    served: ServedBench
    patience = 60.0  # seconds at one step, for a simulated technician
    next_serial = ""  # else the one that is suggested
    gauges_checked = False

    def pause(self) -> None:
        """Let a moment pass, so that the instruments can work."""
        time.sleep(0.002)

    def parked_serial(self) -> str | None:
        """Give the serial number of a parked bearing of this part, if there is one."""
        wanted = Filter(self.part, simulated=self.station.bench.simulated)
        parked = (job for job in jobs_in_work(self.log, wanted) if job.is_parked)
        return next((job.subject.serial for job in parked), None)

    def poll(self) -> None:
        self.follower.follow(self.job, self.prompt())  # what a key has led to
        was_still = self.follower.world.still
        super().poll()
        self.follower.follow(self.job, self.prompt(), at_rest=was_still)  # and the readings


@contextmanager
def open_demo(
    log: Path,
    recipe: Recipe,
    *,
    seed: int,
    fast: bool,
    mishaps: bool = False,
    order: str = "",
    lot: str = "",
) -> Iterator[DemoRunner]:
    """Open a runner on the demo's own bench. With `fast`, nothing waits for the real clock."""
    world = SteppedWorld() if fast else World()
    design = design_of(recipe)

    def station_on(served: ServedBench) -> Station:
        bench = parse_bench(TomlFile("The demo's bench", served.bench_file))
        bench = replace(bench, name=phrase("Simulated bench"), is_the_demos=True)
        if isinstance(world, SteppedWorld):
            return _SteppedStation(bench, world)
        return _ServedStation(bench)

    with (
        BenchLog(log, writable=True) as store,
        serve_bench(world, design.target / design.arm) as served,
        station_on(served) as station,
        DemoRunner(
            store,
            station,
            {recipe.id: recipe},
            operator=_operator(fast=fast),
            first_serial=_FIRST_SERIAL,
            order=order,
            lot=lot,
        ) as runner,
    ):
        runner.follower = Follower(world, seed, design.arm, mishaps=mishaps)
        runner.served = served
        yield runner


class TwinRunner(DemoRunner):
    """This runner works on a twin. Its time passes at each pause, or with the real clock."""

    station: MemoryStation
    twin: Twin
    began: float | None = None  # on the real clock
    patience = 240.0

    def pause(self) -> None:
        self.station.run_until(self.station.now() + _TICK)

    def _slow_down(self) -> None:
        """Turn the ring as slowly as the slowest dial needs, as a person would learn to."""
        dials = [gauge for role, gauge in self.station.gauges.items() if role in DIALS]
        rates = [dial.rate for dial in dials if dial.live and dial.rate]
        self.follower.slower = max(1.0, _READINGS_A_SECOND / min(rates, default=math.inf))

    def poll(self) -> None:
        if self.began is not None:
            self.station.run_until(time.perf_counter() - self.began)
            if (role := self.prompt().data_key) and self.follower.world.still:
                self.follower.press_data_key(role)
        self._slow_down()
        super().poll()


_Runner = TypeVar("_Runner", bound=TwinRunner)


@contextmanager
def open_twin(
    kind: type[_Runner],
    log: Path,
    recipe: Recipe,
    bench: Bench,
    *,
    seed: int,
    fast: bool = True,
    mishaps: bool = False,
    resistance: float | None = None,
    actual: Mapping[str, Actual] | None = None,
    **given: str,
) -> Iterator[_Runner]:
    """Open a runner of the class `kind` on the twin of a bench. `given` goes to that runner."""
    clock = SimulatedClock()
    world = World(clock.now)
    twin = twin_of(bench, recipe, world, resistance, actual)
    given = {"operator": _operator(fast=fast), "first_serial": _FIRST_SERIAL} | given
    with (
        BenchLog(log, writable=True) as store,
        MemoryStation(twin, clock) as station,
        kind(store, station, {recipe.id: recipe}, part_files=None, **given) as runner,
    ):
        runner.twin = twin
        runner.began = None if fast else time.perf_counter()
        runner.follower = Follower(world, seed, twin.arm, mishaps=mishaps)
        runner.follower.data_keys = {role: sensor.press for role, sensor in twin.sensors.items()}
        runner.follower.misreadings = twin.misreadings
        wrench = twin.devices.get((WRENCH,))
        if isinstance(wrench, Wrench):
            runner.follower.wrench_hand = WrenchHand(wrench, twin.sensors[WRENCH].factor, seed)
        station.run_until(_WARM_UP if fast else 0.0)
        yield runner
