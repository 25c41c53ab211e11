"""Slips of an honest, hurried technician. Each is made once, and most would hide a bad bearing."""

import random
from dataclasses import replace
from typing import ClassVar

from rig.log.model.job import Job
from rig.log.model.steps import Fitted
from rig.procedure.runner import Runner
from rig.procedure.view import Action, Meter, Prompt
from rig_simulators import technician
from rig_simulators.bearing import Bearing
from rig_simulators.technician import PULL_STEP, REST, Motion

_FIRST_KINDS = 15
_HOW_OFTEN, _LATER = 0.7, 0.2  # share of bearings, for those kinds and for the others
_WARPED = 4.0  # times the usual run-out: about twice the limit


class Mishap:
    """None at all. Each kind overrides the moment at which it happens."""

    name: ClassVar[str] = ""
    kinds: ClassVar[list[type["Mishap"]]] = []
    _count = 0

    def __init_subclass__(cls) -> None:
        Mishap.kinds += [cls] if cls.name else []

    @property
    def happened(self) -> str | None:
        return self.name if self._count else None

    def _now(self, times: int = 1) -> bool:
        self._count += 1
        return self._count <= times

    def spoil(self, bearing: Bearing, job: Job) -> None:
        return

    def load_at_zero(self, bearing: Bearing) -> float:
        return 0.0

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        return technician.pull(bearing, attempt, now, start)

    def sweep(self, motion: Motion) -> Motion:
        return motion

    def at_the_dials(self, motion: Motion) -> Motion:
        return motion

    def on_the_scale(self, reading: float) -> float:
        return reading

    def by_eye(self, reading: float) -> float:
        """Of a mechanical dial."""
        return reading

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        """Whether it has answered the prompt."""
        return False


def draw_mishap(seed: str) -> Mishap:
    rng = random.Random(f"{seed} mishap")
    chance = rng.random()
    if chance < _HOW_OFTEN:  # so that a seed keeps the slips that release 0.1 made with it
        return rng.choice(Mishap.kinds[:_FIRST_KINDS])()
    return rng.choice(Mishap.kinds[_FIRST_KINDS:])() if chance < _HOW_OFTEN + _LATER else Mishap()


def _with(motion: Motion, **tracks: list[float]) -> Motion:
    return replace(motion, tracks={**motion.tracks, **tracks})


def _force_at_target(bearing: Bearing) -> float:
    return bearing.design.target / bearing.design.arm


class _ZeroedUnderLoad(Mishap):
    name = "zeroed-under-load"
    _load = 0.0

    def load_at_zero(self, bearing: Bearing) -> float:
        self._load = 0.12 * _force_at_target(bearing) * self._now()
        return self._load

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        forces = motion.tracks["resistance"]
        lead = round((REST + 0.4) / PULL_STEP)
        held = [max(force, self._load) for force in forces[:lead]]
        tail = round(3.5 / PULL_STEP) * bool(self._load)  # the capture waits for the zero
        angles = motion.tracks["angle"]
        return _with(
            motion,
            resistance=held + forces[lead:] + [0.0] * tail,
            angle=angles + angles[-1:] * tail,
        )


class _FrozenGauge(Mishap):
    name = "frozen-gauge"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        if not self._now():
            return motion
        forces = motion.tracks["resistance"]
        angles = motion.tracks["angle"]
        count = round(62 / PULL_STEP)
        frozen = forces[: round((REST + 1) / PULL_STEP)] + [_force_at_target(bearing)] * count
        return _with(motion, resistance=frozen, angle=(angles + angles[-1:] * count)[: len(frozen)])


class _SeizedRing(Mishap):
    """The technician pulls as hard as usual, and nothing moves."""

    name = "seized-ring"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        bearing.resistance = 3 * bearing.design.target

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, now)
        if bearing.design.arm == 1:  # a guide has no encoder, so its seizing is seen by eye
            return motion
        self._now()
        forces = [force / 3 for force in motion.tracks["resistance"]]
        return _with(motion, resistance=forces, angle=[now] * len(forces))


class _ShortPull(Mishap):
    name = "short-pull"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        if not self._now():
            return super().pull(bearing, attempt, now, start)
        motion = technician.pull(bearing, attempt, now, start, lasts=0.8)
        wait = round(2 / PULL_STEP)  # for another stroke
        return _with(motion, **{role: on + on[-1:] * wait for role, on in motion.tracks.items()})


class _SameArc(Mishap):
    """Back to where the lever is handy, instead of on to the next place."""

    name = "same-arc"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        again = start != now and self._now(times=3)
        return super().pull(bearing, attempt, now, now - technician.ARC if again else start)


class _SlantedPull(Mishap):
    """25° off square, which nothing can detect. It is one place of several."""

    name = "slanted-pull"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        more = 1.1 if self._now() else 1.0
        return _with(motion, resistance=[more * force for force in motion.tracks["resistance"]])


class _HandOnTheRing(Mishap):
    name = "hand-on-the-ring"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        forces = motion.tracks["resistance"]
        since = round((REST + 4) / PULL_STEP)
        more = 1.5 if self._now() else 1.0
        return _with(motion, resistance=forces[:since] + [more * force for force in forces[since:]])


class _WrongStack(Mishap):
    """The first setting is made far too loose, and confirmed as advised."""

    name = "wrong-setting"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        if len(job.steps(Fitted, "adjust")) == 1:
            self._now()
            bearing.resistance = 0.015 * bearing.design.target


class _BadSweep(Mishap):
    def spoil(self, bearing: Bearing, job: Job) -> None:
        bearing.warp = _WARPED

    def sweep(self, motion: Motion) -> Motion:
        if not self._now():
            return motion
        dials = motion.tracks.keys() - {"angle"}
        return _with(motion, **{role: self.misread(motion.tracks[role]) for role in dials})

    def misread(self, heights: list[float]) -> list[float]:
        raise NotImplementedError


class _OutOfTravel(_BadSweep):
    name = "dial-out-of-travel"

    def misread(self, heights: list[float]) -> list[float]:
        stop = sorted(heights)[round(0.63 * len(heights))]
        return [max(height, stop) for height in heights]


class _NotTouching(_BadSweep):
    name = "dial-not-touching"

    def misread(self, heights: list[float]) -> list[float]:
        return [0.001 * (step // 7 % 3) for step in range(len(heights))]


class _StandCreeps(_BadSweep):
    name = "stand-creeps"

    def misread(self, heights: list[float]) -> list[float]:
        return [height + 0.05 * step / len(heights) for step, height in enumerate(heights)]


class _Knock(_BadSweep):
    name = "knock-on-the-dial"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        return

    def misread(self, heights: list[float]) -> list[float]:
        return [height + 0.06 * (step == 40) for step, height in enumerate(heights)]


class _ScrewsLoosened(Mishap):
    """The run-out fails. Loosening and tightening cures it, and leaves the bearing too tight."""

    name = "screws-loosened"
    _fits = 0

    def spoil(self, bearing: Bearing, job: Job) -> None:
        fits = len(job.steps(Fitted, "adjust"))
        if not self._count:
            self._fits = fits
            bearing.warp = _WARPED if fits else 1.0
        elif fits <= self._fits + 1:
            bearing.resistance *= 1.3

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if (
            prompt.key == "runout.review"
            and prompt.tone == "bad"
            and self._fits
            and not self._count
        ):
            self._now()
            runner.act(Action.REPEAT)
        elif prompt.key == "retest.why":
            runner.act(Action.FIRST)
        else:
            return False
        return True


class _ExtraEnter(Mishap):
    """One Enter too many opens the next serial number."""

    name = "extra-enter"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if prompt.key != "identify.serial" or not self._now():
            return False
        runner.enter()
        runner.act(Action.BACK)
        return True


class _LastLabelScanned(Mishap):
    """The bearing before is scanned again, and then the right one, at the rework question."""

    name = "last-label-scanned"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        last = runner.last_record
        if not (prompt.key == "identify.serial" and prompt.entry and last and self._now()):
            return False
        runner.enter(last.subject.serial)
        runner.enter(prompt.entry.suggestion)
        return True


class _QuickTurn(_BadSweep):
    """So quick that the dial is read only every 20°."""

    name = "quick-turn"

    def sweep(self, motion: Motion) -> Motion:
        if not self._now():
            return motion
        return _with(
            motion, **{role: on[:2] + on[2::4] + on[-1:] * 3 for role, on in motion.tracks.items()}
        )


class _DialsSwapped(Mishap):
    """The radial run-out is too large, and is read by the dial that has the wider limit."""

    name = "dials-swapped"
    _exchanged = False

    def at_the_dials(self, motion: Motion) -> Motion:
        if self._exchanged or not self._count or not motion.tracks.keys() >= {"radial", "axial"}:
            return motion
        return _with(motion, radial=motion.tracks["axial"], axial=motion.tracks["radial"])

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        limits = getattr(runner.job and runner.job.recipe, "runout", None)
        differ = limits and len(set(limits.by_role().values())) == 2
        if (
            prompt.key == "runout.ready"
            and differ
            and not self._count
            and runner.station.dials_may_be_swapped
        ):
            self._now()
        self._exchanged |= prompt.key == "runout.swapped"
        return False


class _MinusForgotten(Mishap):
    """Nothing can detect it. A dial with `reading = "range"` has no minus to forget."""

    name = "minus-forgotten"

    def by_eye(self, reading: float) -> float:
        return abs(reading) if reading < 0 and self._now() else reading


class _WrongWord(Mishap):
    """It is said to turn freely after a reading, and that is taken back at the question."""

    name = "wrong-word"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        ring = prompt.picture.ring if isinstance(prompt.picture, Meter) else None
        if not (Action.FREE in prompt.actions and ring and ring.pulled[1:] and self._now()):
            return False
        runner.act(Action.FREE)
        runner.act(Action.FIRST)
        return True


class _MistypedPull(Mishap):
    """The first typed reading is a third too low."""

    name = "mistyped-pull"

    def on_the_scale(self, reading: float) -> float:
        return reading * (0.67 if self._now() else 1.0)


class _BadScan(Mishap):
    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if not (prompt.key == "identify.serial" and prompt.entry and self._now()):
            return False
        runner.enter(
            self.scanned(runner, getattr(runner, "next_serial", "") or prompt.entry.suggestion)
        )
        if runner.prompt().asks == "choice":
            runner.act(Action.FIRST)
        return True

    def scanned(self, runner: Runner, serial: str) -> str:
        raise NotImplementedError


class _CodeIdentifier(_BadScan):
    name = "code-identifier"

    def scanned(self, runner: Runner, serial: str) -> str:
        return f"]Q1{serial}"


class _OtherLayout(_BadScan):
    name = "other-keyboard-layout"

    def scanned(self, runner: Runner, serial: str) -> str:
        return serial.replace("-", "ß")


class _BadgeAsSerial(_BadScan):
    name = "badge-as-serial"

    def scanned(self, runner: Runner, serial: str) -> str:
        return runner.view().operator


class _Parked(Mishap):
    """No slip, but a detour: it is parked after its first pulls, and scanned again."""

    name = "parked"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if not (runner.job and ".review" in prompt.key and self._now()):
            return False
        serial = runner.job.subject.serial
        runner.act(Action.PARK)
        runner.enter(serial)
        return True
