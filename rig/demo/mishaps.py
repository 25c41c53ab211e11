"""These are the slips of an honest, hurried technician. Most would hide a bad bearing.

A bearing gets at most one mishap, and that is made once. A mishap is a subclass with a `name`,
which overrides the hooks of `Mishap` that it needs. The order of the classes decides which one a
seed draws, so a new one goes at the end.
"""

import random
from dataclasses import replace
from typing import ClassVar

from rig.demo.activity import Activity, activity_of
from rig.log.model.job import Job
from rig.log.model.steps import Fitted
from rig.procedure.runner import Runner
from rig.procedure.view import Action, Dials, Meter, Prompt
from rig_simulators import technician
from rig_simulators.bearing import Bearing
from rig_simulators.technician import PULL_STEP, REST, Motion

_FIRST_KINDS = 15
_FIRST_SHARE = 0.7  # of the bearings, which get one of those kinds
_LATER_SHARE = 0.2  # of the bearings, which get one of the other kinds
_WARPED = 4.0  # times the usual run-out: about twice the limit


class Mishap:
    """The base class makes no slip. Each kind overrides the moment at which it happens."""

    name: ClassVar[str] = ""
    kinds: ClassVar[list[type["Mishap"]]] = []
    _chances = 0

    def __init_subclass__(cls) -> None:
        if cls.name:
            Mishap.kinds.append(cls)

    @property
    def happened(self) -> str | None:
        return self.name if self._chances else None

    def _strikes(self, times: int = 1) -> bool:
        """Count a chance for the slip, and say whether it is one of the first `times`."""
        self._chances += 1
        return self._chances <= times

    def spoil(self, bearing: Bearing, job: Job) -> None:
        """Change the bearing itself. This is called whenever the bearing is rebuilt."""
        return

    def load_at_zero(self, bearing: Bearing) -> float:
        return 0.0

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        return technician.pull(bearing, attempt, now, start)

    def sweep(self, motion: Motion) -> Motion:
        """Change the turn in which the run-out is measured."""
        return motion

    def at_the_dials(self, motion: Motion) -> Motion:
        """Change what the dials feel of a motion."""
        return motion

    def on_the_scale(self, reading: float) -> float:
        """Change what is read from a spring scale."""
        return reading

    def by_eye(self, reading: float) -> float:
        """Change what is read from a mechanical dial."""
        return reading

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        """Answer the prompt in the technician's place, and say whether that was done."""
        return False


def draw_mishap(seed: str) -> Mishap:
    rng = random.Random(f"{seed} mishap")
    chance = rng.random()
    if chance < _FIRST_SHARE:  # so that a seed keeps the slips that release 0.1 made with it
        return rng.choice(Mishap.kinds[:_FIRST_KINDS])()
    if chance < _FIRST_SHARE + _LATER_SHARE:
        return rng.choice(Mishap.kinds[_FIRST_KINDS:])()
    return Mishap()


def _with_tracks(motion: Motion, **tracks: list[float]) -> Motion:
    return replace(motion, tracks={**motion.tracks, **tracks})


def _force_at_target(bearing: Bearing) -> float:
    return bearing.design.target / bearing.design.arm


class _ZeroedUnderLoad(Mishap):
    name = "zeroed-under-load"
    _load = 0.0

    def load_at_zero(self, bearing: Bearing) -> float:
        self._load = 0.12 * _force_at_target(bearing) * self._strikes()
        return self._load

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        forces = motion.tracks["resistance"]
        lead = round((REST + 0.4) / PULL_STEP)
        held = [max(force, self._load) for force in forces[:lead]]
        tail = round(3.5 / PULL_STEP) * bool(self._load)  # the capture waits for the zero
        angles = motion.tracks["angle"]
        return _with_tracks(
            motion,
            resistance=held + forces[lead:] + [0.0] * tail,
            angle=angles + angles[-1:] * tail,
        )


class _FrozenGauge(Mishap):
    name = "frozen-gauge"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        if not self._strikes():
            return motion
        forces = motion.tracks["resistance"]
        angles = motion.tracks["angle"]
        count = round(62 / PULL_STEP)
        frozen = forces[: round((REST + 1) / PULL_STEP)] + [_force_at_target(bearing)] * count
        return _with_tracks(
            motion, resistance=frozen, angle=(angles + angles[-1:] * count)[: len(frozen)]
        )


class _SeizedRing(Mishap):
    """The technician pulls as hard as usual, and nothing moves."""

    name = "seized-ring"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        bearing.resistance = 3 * bearing.design.target

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, now)
        if bearing.design.arm == 1:  # a guide has no encoder, so its seizing is seen by eye
            return motion
        self._strikes()
        forces = [force / 3 for force in motion.tracks["resistance"]]
        return _with_tracks(motion, resistance=forces, angle=[now] * len(forces))


class _ShortPull(Mishap):
    name = "short-pull"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        if not self._strikes():
            return super().pull(bearing, attempt, now, start)
        motion = technician.pull(bearing, attempt, now, start, lasts=0.8)
        wait = round(2 / PULL_STEP)  # for another stroke
        return _with_tracks(
            motion, **{role: track + track[-1:] * wait for role, track in motion.tracks.items()}
        )


class _SameArc(Mishap):
    """The ring is turned back to where the lever is handy, and not on to the next position."""

    name = "same-arc"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        again = start != now and self._strikes(times=3)
        return super().pull(bearing, attempt, now, now - technician.ARC if again else start)


class _SlantedPull(Mishap):
    """One pull of several is made 25° off square, which nothing can detect."""

    name = "slanted-pull"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        more = 1.1 if self._strikes() else 1.0
        return _with_tracks(
            motion, resistance=[more * force for force in motion.tracks["resistance"]]
        )


class _HandOnTheRing(Mishap):
    name = "hand-on-the-ring"

    def pull(self, bearing: Bearing, attempt: int, now: float, start: float) -> Motion:
        motion = super().pull(bearing, attempt, now, start)
        forces = motion.tracks["resistance"]
        since = round((REST + 4) / PULL_STEP)
        more = 1.5 if self._strikes() else 1.0
        return _with_tracks(
            motion, resistance=forces[:since] + [more * force for force in forces[since:]]
        )


class _WrongStack(Mishap):
    """The first setting is made far too loose, and confirmed as advised."""

    name = "wrong-setting"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        if len(job.steps(Fitted, "adjust")) == 1:
            self._strikes()
            bearing.resistance = 0.015 * bearing.design.target


class _BadSweep(Mishap):
    """The bearing has too much run-out, and the dials misread its first turn."""

    def spoil(self, bearing: Bearing, job: Job) -> None:
        bearing.warp = _WARPED

    def sweep(self, motion: Motion) -> Motion:
        if not self._strikes():
            return motion
        dials = motion.tracks.keys() - {"angle"}
        return _with_tracks(motion, **{role: self.misread(motion.tracks[role]) for role in dials})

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


class _LoosenedForRunout(Mishap):
    """The run-out fails. Loosening and tightening cures it, and leaves the bearing too tight."""

    name = "screws-loosened"
    _fits = 0

    def spoil(self, bearing: Bearing, job: Job) -> None:
        fits = len(job.steps(Fitted, "adjust"))
        if not self._chances:
            self._fits = fits
            bearing.warp = _WARPED if fits else 1.0
        elif fits <= self._fits + 1:
            bearing.resistance *= 1.3

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        activity = activity_of(prompt)
        has_failed = activity is Activity.REVIEW_RUNOUT and prompt.tone == "bad"
        if has_failed and self._fits and not self._chances:
            self._strikes()
            runner.act(Action.REPEAT)
            return True
        if activity is Activity.EXPLAIN_RETEST:
            runner.act(Action.FIRST)
            return True
        return False


class _ExtraEnter(Mishap):
    """One Enter too many opens the next serial number."""

    name = "extra-enter"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if activity_of(prompt) is not Activity.SCAN_SERIAL or not self._strikes():
            return False
        runner.enter()
        runner.act(Action.BACK)
        return True


class _LastLabelScanned(Mishap):
    """The bearing before is scanned again, and then the right one, at the rework question."""

    name = "last-label-scanned"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        last = runner.last_record
        wants_serial = activity_of(prompt) is Activity.SCAN_SERIAL
        if not (wants_serial and prompt.entry and last and self._strikes()):
            return False
        runner.enter(last.subject.serial)
        runner.enter(prompt.entry.suggestion)
        return True


class _QuickTurn(_BadSweep):
    """The ring is turned so quickly that the dial is read only every 20°."""

    name = "quick-turn"

    def sweep(self, motion: Motion) -> Motion:
        if not self._strikes():
            return motion
        thinned = {
            role: track[:2] + track[2::4] + track[-1:] * 3 for role, track in motion.tracks.items()
        }
        return _with_tracks(motion, **thinned)


class _DialsSwapped(Mishap):
    """The radial run-out is too large, and is read by the dial that has the wider limit."""

    name = "dials-swapped"
    _exchanged = False

    def at_the_dials(self, motion: Motion) -> Motion:
        if self._exchanged or not self._chances or not motion.tracks.keys() >= {"radial", "axial"}:
            return motion
        return _with_tracks(motion, radial=motion.tracks["axial"], axial=motion.tracks["radial"])

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        limits = getattr(runner.job and runner.job.recipe, "runout", None)
        differ = limits and len(set(limits.by_role().values())) == 2
        if (
            activity_of(prompt) is Activity.SET_UP_RUNOUT
            and differ
            and not self._chances
            and runner.station.dials_may_be_swapped
        ):
            self._strikes()
        self._exchanged |= activity_of(prompt) is Activity.EXCHANGE_DIALS
        return False


class _MinusForgotten(Mishap):
    """A minus is left out, which nothing can detect. With `reading = "range"` there is none."""

    name = "minus-forgotten"

    def by_eye(self, reading: float) -> float:
        return abs(reading) if reading < 0 and self._strikes() else reading


class _WrongWord(Mishap):
    """The ring is said to turn freely after a reading, and that is taken back at the question."""

    name = "wrong-word"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        ring = prompt.picture.ring if isinstance(prompt.picture, Meter) else None
        if not (Action.FREE in prompt.actions and ring and ring.pulled[1:] and self._strikes()):
            return False
        runner.act(Action.FREE)
        runner.act(Action.FIRST)
        return True


class _MistypedPull(Mishap):
    """The first typed reading is a third too low."""

    name = "mistyped-pull"

    def on_the_scale(self, reading: float) -> float:
        return reading * (0.67 if self._strikes() else 1.0)


class _BadScan(Mishap):
    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        wants_serial = activity_of(prompt) is Activity.SCAN_SERIAL
        if not (wants_serial and prompt.entry and self._strikes()):
            return False
        serial = getattr(runner, "next_serial", "") or prompt.entry.suggestion
        runner.enter(self.scanned(runner, serial))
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


class _ParkedAtReview(Mishap):
    """The bearing is parked at its first review, and scanned again. This is only a detour."""

    name = "parked"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if not (runner.job and activity_of(prompt).is_review and self._strikes()):
            return False
        serial = runner.job.subject.serial
        runner.act(Action.PARK)
        runner.enter(serial)
        return True


class _ZeroTooMany(Mishap):
    """A run-out that is too large is typed with one zero too many, such as 0.006 for 0.06."""

    name = "zero-too-many"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        if not (prompt.asks == "range" and isinstance(prompt.picture, Dials)):
            return False
        division = runner.station.gauges[prompt.picture.dials[0].role].resolution("mm")
        if not (division and self._strikes()):  # without a division, nothing can notice it
            return False
        runner.enter(f"{0.6 * division:g} mm")
        return True


class _BackAtTheQuestion(Mishap):
    """Back is pressed again and again at the question why a run-out is discarded."""

    name = "back-at-the-question"

    def spoil(self, bearing: Bearing, job: Job) -> None:
        bearing.warp = _WARPED

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        has_failed = activity_of(prompt) is Activity.REVIEW_RUNOUT and prompt.tone == "bad"
        if not (has_failed and self._strikes()):
            return False
        for _ in range(4):
            runner.act(Action.BACK)
        return True


class _ShimsChangedLate(Mishap):
    """The bearing is opened and built again at the run-out, and the bench is told so."""

    name = "shims-changed-late"

    def at_the_keys(self, runner: Runner, prompt: Prompt) -> bool:
        fits = runner.job.steps(Fitted) if runner.job else []
        is_late = activity_of(prompt) is Activity.REVIEW_RUNOUT and Action.OTHER in prompt.actions
        if not (is_late and prompt.tone == "good" and fits and fits[-1].stack and self._strikes()):
            return False
        runner.act(Action.OTHER)
        runner.enter(" + ".join(f"{shim:g} mm" for shim in (*fits[-1].stack, 0.025)))
        return True
