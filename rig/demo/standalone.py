"""This module serves a simulated bench for another program to connect to.

The bench cannot see that program's screen, so its technician pulls and turns over and over. It does
watch the log: the bearing has the setting that was last confirmed there.
"""

import threading
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from rig.demo.bench import serve_bench
from rig.demo.follower import bearing_of, design_of
from rig.demo.simulation import FAULTS
from rig.demo.twin import Twin, serve_twin, twin_of
from rig.errors import InputError, suggest
from rig.log.bench.store import BenchLog
from rig.log.model.events import Refused
from rig.log.model.job import Job
from rig.log.model.steps import DialsRead, StepEvent
from rig.procedure.dials.sweep import TOO_QUICK
from rig.setup.bench import parse_bench
from rig.setup.recipe import Recipe
from rig.setup.roles import WRENCH
from rig.setup.toml_file import TomlFile
from rig_simulators import technician
from rig_simulators.bearing import Bearing
from rig_simulators.ports import ServedPort
from rig_simulators.world import World

_LOOK_EVERY = 0.2  # seconds
_SLOWER = 8  # times, for a dial that gives two readings a second
_USUAL_LIMIT = 0.04  # mm; sizes the run-out where the part has no limit


def is_a_real_bench(path: Path) -> bool:
    return (
        path.exists() and bool(path.stat().st_size) and b"simulated = true" not in path.read_bytes()
    )


def _unattended(twin: Twin) -> list[str]:
    """Give a notice for each instrument that sends only when somebody works it."""
    return [
        "Nobody uses the wrench here, so it is a manual one. Use `rig demo --bench`."
        if role == WRENCH
        else f"Nobody presses the {role} dial's data key here. Use `rig demo --bench`."
        for role, sensor in twin.sensors.items()
        if sensor.instrument.on_key
    ]


class SimulatedBench:
    """The bench's instruments have the roles `resistance`, `radial`, `axial` and `angle`."""

    def __init__(
        self,
        bench_file: Path,
        log: Path,
        recipe: Recipe,
        *,
        seed: int = 1,
        sockets: bool = False,
        faults: Iterable[tuple[str, str]] = (),
        like: Path | None = None,
    ) -> None:
        """With `like`, the bench has the instruments of that bench file."""
        self.bench_file = bench_file
        self.log = log
        self._recipe = recipe
        self._seed = seed
        self._world = World()
        self._stop = threading.Event()
        self._job: Job | None = None
        self._last_hash = ""
        design = design_of(recipe)
        transport = "socket" if sockets else None
        with ExitStack() as stack:
            self.notices: list[str] = []
            self._arm = design.arm
            if like:
                file = TomlFile.read(like)
                twin = twin_of(parse_bench(file), recipe, self._world)
                self.notices = [*twin.notices, *_unattended(twin)]
                self._arm = twin.arm
                served = serve_twin(twin, file, transport)
            else:
                served = serve_bench(self._world, design.target / design.arm, transport)
            self._served = stack.enter_context(served)
            for role, fault in faults:
                self.switch_on(role, fault)
            self._write_bench_file()
            worker = threading.Thread(target=self._work, name="simulated technician", daemon=True)
            worker.start()
            stack.callback(worker.join)
            stack.callback(self._stop.set)
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def ports(self) -> dict[str, str]:
        return {role: served.port for role, served in self._served.ports.items()}

    def port(self, role: str) -> str:
        return self._port(role).port

    def hold(self, role: str, reading: float | None) -> None:
        """Make the instrument show this, in N, mm or deg; None lets it follow the bearing again."""
        self._port(role)
        if reading is None:
            self._served.held.pop(role, None)
        else:
            self._served.held[role] = reading

    def switch_on(self, role: str, fault: str) -> None:
        port = self._port(role, fault)
        if fault == "unplugged":
            port.unplug()
        else:
            port.switch_on(fault)

    def switch_off(self, role: str, fault: str) -> None:
        port = self._port(role, fault)
        if fault == "unplugged":
            port.plug()
        else:
            port.switch_off(fault)

    def _port(self, role: str, fault: str | None = None) -> ServedPort:
        if role not in self._served.ports:
            raise InputError(f"{role!r} is not a known role. {suggest(role, self._served.ports)}")
        if fault is not None and fault not in FAULTS:
            raise InputError(f"{fault!r} is not a known fault. {suggest(fault, FAULTS)}")
        return self._served.ports[role]

    def _write_bench_file(self) -> None:
        path = self.bench_file
        draft = path.with_name(f".{path.name}.new")  # so that no reader sees half a file
        try:
            if is_a_real_bench(path):
                raise InputError(
                    f"{path}: exists, and is not a simulated bench. Choose another name."
                )
            draft.write_text(self._served.bench_file, "utf-8")
            draft.replace(path)
        except OSError as error:
            raise InputError(
                f"{path}: cannot be written ({error.strerror}). Choose another path."
            ) from None

    def _work(self) -> None:
        attempt = 0
        while not self._stop.is_set():
            if self._job_moved_on() or self._world.still:
                attempt += 1
                self._world.play(self._motion(attempt))
            self._stop.wait(_LOOK_EVERY)

    def _job_moved_on(self) -> bool:
        # There may be no log yet.
        with suppress(InputError), BenchLog(self.log, check=False) as log:
            last = log.last_entry()
            if (
                last
                and isinstance(last.event, StepEvent | Refused)
                and last.hash != self._last_hash
            ):
                self._job = log.job(last.subject.job)
                self._last_hash = last.hash
                return True
        return False

    def _motion(self, attempt: int) -> technician.Motion:
        recipe = self._job.recipe if self._job else self._recipe
        if self._job:
            bearing = bearing_of(self._job, self._seed, self._arm)
        else:
            bearing = Bearing(
                replace(design_of(recipe), arm=self._arm), f"{self._seed} {recipe.id}", ""
            )
        limits = getattr(recipe, "runout", None)
        surfaces = {
            role: bearing.surface(role, role, getattr(limits, role, None) or _USUAL_LIMIT)
            for role in ("radial", "axial")
        }
        if self._job and self._job.done and isinstance(self._job.done[-1].event, DialsRead):
            return technician.slip_paper(surfaces, 0.0, ["radial"])  # in case it is asked for
        motion = technician.pull_while_turning(bearing, attempt, surfaces)
        if self._job and self._job.results and any(TOO_QUICK in why for why in self._job.refusals):
            return replace(motion, step=_SLOWER * motion.step)
        return motion
