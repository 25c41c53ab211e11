"""The follower is the technician's hands: it makes the simulated bearing follow the procedure.

It reads the screen and the confirmed steps, as a person would, and plays the motion that they ask
for. The instruments feel that motion, and the procedure hears of it only through their bytes.

`Follower.follow` is called at every poll, so it must know when a motion is due:

1. A *cue* is a prompt together with the job's last step. Most motions are played once, when the cue
   is new.
2. A pull, a screw and a slip of paper are repeated whenever the world has come to rest, because the
   bench may have refused or missed the last one.
3. At each new cue the bearing is rebuilt from the seed and the job. So it is the same bearing after
   Back, after parking and after a restart.
"""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import fmean

from rig.demo.activity import Activity, activity_of, own_step_of, stage_of, stop_of
from rig.demo.bench import LEVER
from rig.demo.mishaps import Mishap, draw_mishap
from rig.demo.own_bearing import SimulatedBearing, TrueValues
from rig.demo.screwing import WrenchHand, draw_wrench_slip
from rig.log.model.job import Job
from rig.log.model.results import SHOP_PREFIX
from rig.log.model.steps import Cleaned, Fitted, Opened
from rig.procedure.resistance.conditions import speeds_of
from rig.procedure.view import Dial, Dials, Meter, Prompt, Reference
from rig.setup.parts.linear_guide import LinearGuide
from rig.setup.parts.slewing_ring import SlewingRing
from rig.setup.parts.wire_race import Grinding, WireRace
from rig.setup.recipe import Recipe
from rig_drivers.units import find_unit
from rig_simulators import technician
from rig_simulators.bearing import Bearing, Design
from rig_simulators.world import World

_SECONDS_A_SCREW = 0.7
_TURNS = {Activity.TURN_FOR_RUNOUT: 2, Activity.TURN_UNDER_DIALS: 2, Activity.SLIDE_UNDER_DIALS: 1}
_BETWEEN_STOPS = 70  # degrees on the modelled surface, which also stands in for a straight one


def design_of(recipe: Recipe) -> Design:
    """Give the modelled design that suits a part file."""
    if isinstance(recipe, LinearGuide):
        return Design(target=sum(recipe.slide_limits) / 2, arm=1.0)
    if not isinstance(recipe, SlewingRing | WireRace):
        return Design(target=1.0)  # nothing is pulled
    target = recipe.resistance.target
    arm = (recipe.resistance.lever or LEVER) / 1000
    if isinstance(recipe, SlewingRing):
        return Design(target=target, arm=arm)
    adjustment = recipe.adjustment
    screws = adjustment.screws or Design.screws
    if isinstance(adjustment, Grinding):
        return Design(
            target=target,
            setting=adjustment.oversize,
            tighter=1,
            lot_offset=0.015,
            screws=screws,
            arm=arm,
        )
    tighter = -1 if adjustment.method == "shims" else 1
    return Design(target=target, setting=adjustment.start, tighter=tighter, screws=screws, arm=arm)


def bearing_of(
    job: Job, seed: int, arm: float | None = None, true_values: TrueValues | None = None
) -> Bearing:
    """Build the job's bearing as it was last assembled. Without true values, it suits the part."""
    design = design_of(job.recipe)
    lot = f"{seed} {job.subject.part}{job.start.event.lot or ''}"
    design = replace(design, arm=arm or design.arm)
    serial = job.subject.serial
    bearing = (
        true_values.bearing(design, f"{lot} {serial}")
        if true_values
        else Bearing(design, lot, serial)
    )
    if fits := job.steps(Fitted, "adjust"):
        bearing.assemble(fits[-1].setting, len(fits))
    if job.steps(Cleaned):
        bearing.clean()
    return bearing


def _play_or_gap(bearing: Bearing, job: Job, position: int) -> float:
    """Give what the part file has measured in the loose assembly. A gap is a negative play."""
    fitted = job.steps(Fitted, "gauge")[-1].setting
    play = bearing.play_at(fitted, position)
    gauging = job.recipe.gauging if isinstance(job.recipe, WireRace) else None
    is_gap = gauging is not None and gauging.by == "gap"
    return max(0.0, -play if is_gap else play)


def _own_value(job: Job, name: str, true_values: TrueValues | None) -> float:
    """Give the true value for one of the shop's own steps. If none is given, it is a good one."""
    true_values = true_values or TrueValues(SimulatedBearing(), job.recipe)
    return true_values.values[SHOP_PREFIX + name]


def _surface(bearing: Bearing, dial: Dial) -> Callable[[float], float]:
    return bearing.surface(dial.name, dial.label, dial.limit or 0)


def _heights(surface: Callable[[float], float]) -> list[float]:
    return [surface(degrees) for degrees in range(360)]


def _role_read(job: Job | None, prompt: Prompt) -> str:
    """Give the role of the gauge whose reading the prompt asks for."""
    if prompt.reference:
        return prompt.reference.role
    if isinstance(prompt.picture, Meter):
        return "resistance"
    if prompt.entry and prompt.entry.gauge:
        return prompt.entry.gauge
    if isinstance(prompt.picture, Dials):
        return prompt.picture.dials[0].role
    steps = job.recipe.steps if job and activity_of(prompt).is_own_step else ()
    return next((step.gauge or "" for step in steps if step.name == own_step_of(prompt)), "")


def _no_mishap(_: str) -> Mishap:
    return Mishap()


class Follower:
    """A follower moves the bearing in hand, and knows its true values."""

    bearing: Bearing

    def __init__(self, world: World, seed: int, arm: float, *, mishaps: bool = False) -> None:
        """`arm` is the ratio of the bearing's resistance to what the gauge feels of it."""
        self.world = world
        self._seed = seed
        self._arm = arm
        self.mishap = Mishap()
        self.next_mishap: Callable[[str], Mishap] = self._draw_mishap if mishaps else _no_mishap
        self.wrench_hand: WrenchHand | None = None  # where the wrench reports
        self.true_values: TrueValues | None = None  # given for the bearing in hand
        self.data_keys: Mapping[str, Callable[[], None]] = {}  # by role
        self.misreadings: Mapping[str, float] = {}  # by role, a factor on what is read by eye
        self.truth: dict[str, float | None] = {}  # of the bearing in hand, as it now is
        self.idle_pulls = 0  # that came to nothing, in a row
        self._serial = ""
        self._cue = ("", 0)
        self._reference: Reference | None = None
        self.slower = 1.0  # times the usual time for a turn
        self._pulls = 0
        self._angle = 0.0

    @property
    def wrench_is_unheard(self) -> bool:
        return bool(self.wrench_hand and self.wrench_hand.is_unheard)

    def finish_by_hand(self) -> None:
        if self.wrench_hand:
            self.wrench_hand.finish_by_hand()

    def _draw_mishap(self, serial: str) -> Mishap:
        seed = f"{self._seed} {serial}"
        return (self.wrench_hand and draw_wrench_slip(seed)) or draw_mishap(seed)

    def take_up(self, serial: str) -> None:
        """Draw the mishap for a bearing, unless that bearing is in hand already."""
        if serial != self._serial:
            self._serial = serial
            self._pulls = 0
            self.mishap = self.next_mishap(serial)
            self.truth = dict.fromkeys(("true_resistance_nm", "true_radial_mm", "true_axial_mm"))

    def follow(self, job: Job | None, prompt: Prompt, *, at_rest: bool = False) -> None:
        """Start the motion that the prompt asks for, if it is due.

        `at_rest` says that the last motion had ended before the runner took its latest readings.
        """
        if job is None:
            self._apply_reference(prompt.reference)
            return
        cue = (prompt.key, job.done[-1].seq if job.done else 0)
        is_new = cue != self._cue
        self._cue = cue
        if is_new:
            self._rebuild_bearing(job)
        activity = activity_of(prompt)
        if self.wrench_hand:
            self._at_the_screws(job, prompt, self.wrench_hand, is_new=is_new, at_rest=at_rest)
        if is_new and activity.is_own_step:
            self._apply_own_gauge(job, own_step_of(prompt))
        picture = prompt.picture
        if isinstance(picture, Meter) and picture.live:
            if activity is Activity.ZERO_GAUGE and is_new:
                self.world.play(technician.rest(self.mishap.load_at_zero(self.bearing)))
            elif activity is Activity.PULL and at_rest and not picture.seconds:
                self._pull(job, stage_of(prompt), picture)
        elif isinstance(picture, Dials):
            self._at_the_dials(job, prompt, picture, is_new=is_new, at_rest=at_rest)
        if is_new and activity is Activity.LOG_VERDICT:
            self._note_truth(job)

    def _rebuild_bearing(self, job: Job) -> None:
        self.take_up(job.subject.serial)
        arm = None if isinstance(job.recipe, LinearGuide) else self._arm
        self.bearing = bearing_of(job, self._seed, arm=arm, true_values=self.true_values)
        self.idle_pulls = 0
        self.mishap.spoil(self.bearing, job)

    def _at_the_screws(
        self, job: Job, prompt: Prompt, hand: WrenchHand, *, is_new: bool, at_rest: bool
    ) -> None:
        activity = activity_of(prompt)
        if activity is Activity.OPEN_BEARING and is_new:
            hand.loosen_all()
        elif activity.is_tightening and at_rest:
            screws = getattr(job.recipe, "adjustment", None) or job.recipe.mounting  # type: ignore[attr-defined]
            mishap = self.mishap
            if activity is Activity.TIGHTEN_SCREW_FOR_PLAY:
                screws = screws.model_copy(update={"stages": ()})
                mishap = Mishap()  # a slip is kept for a tightening that counts
            hand.next_screw(job, stage_of(prompt), screws, mishap)
            self.world.play(technician.Motion(_SECONDS_A_SCREW / 2, {"tightening": [0.0] * 2}))

    def _at_the_dials(
        self, job: Job, prompt: Prompt, picture: Dials, *, is_new: bool, at_rest: bool
    ) -> None:
        activity = activity_of(prompt)
        if activity is Activity.LIFT_RING:
            if is_new:
                self._lift(job, stop_of(prompt))
            return
        # At a stop, even a dial that is read by eye must have something to show.
        if not (picture.dials[0].live or activity is Activity.MOVE_TO_STOP):
            return
        if activity in (Activity.PROVE_CONTACT, Activity.SHOW_RADIAL_DIAL):
            if is_new or at_rest:  # again and again, until the bench has noticed
                self._slip_paper(activity, picture)
        elif is_new:
            self._turn(prompt, picture)

    def _apply_own_gauge(self, job: Job, name: str) -> None:
        for step in job.recipe.steps:
            unit = find_unit(step.unit or "")
            if step.gauge and unit and step.name == name:
                value = _own_value(job, step.name, self.true_values) * unit.factor
                track = [0.0] * 8 + [value] * 24  # it is closed between two parts
                self.world.play(technician.Motion(technician.PULL_STEP, {step.gauge: track}))

    def _apply_reference(self, reference: Reference | None) -> None:
        """Put the weight or the gauge block on a gauge that is being checked."""
        if reference and reference != self._reference:
            felt = reference.value / (self._arm if reference.unit == "Nm" else 1)
            self.world.play(technician.Motion(technician.PULL_STEP, {reference.role: [felt] * 16}))
        self._reference = reference

    def press_data_key(self, role: str) -> None:
        self.data_keys[role]()
        self.world.play(
            technician.Motion(technician.PULL_STEP, {role: [self.world.value(role)] * 16})
        )

    def read_by_eye(self, job: Job | None, prompt: Prompt) -> float:
        """Give what a spring scale, a mechanical dial or the shop's own gauge shows now."""
        return self._true_reading(job, prompt) * self.misreadings.get(_role_read(job, prompt), 1.0)

    def _true_reading(self, job: Job | None, prompt: Prompt) -> float:
        if prompt.reference:
            return self.world.value(prompt.reference.role)
        assert job is not None
        assert prompt.entry is not None
        picture = prompt.picture
        if isinstance(picture, Meter):
            return self._read_spring_scale(job, stage_of(prompt), picture)
        if activity_of(prompt) is Activity.TYPE_PLAY:
            return round(_play_or_gap(self.bearing, job, position=0), 2)
        if not isinstance(picture, Dials):
            return _own_value(job, own_step_of(prompt), self.true_values)
        if prompt.asks == "reading":
            return round(self.world.value(prompt.entry.gauge), 3)
        heights = _heights(_surface(self.bearing, picture.dials[0]))
        if prompt.asks == "range":
            return round(max(heights) - min(heights), 3)
        extreme = min(heights) if prompt.asks == "lowest" else max(heights)
        return round(self.mishap.by_eye(extreme), 3)

    def _read_spring_scale(self, job: Job, stage: str, meter: Meter) -> float:
        self._settle(job, stage, meter)
        start = (meter.ring.wanted or 0.0) if meter.ring else 0.0
        along_the_arc = [
            self.bearing.resistance_at(start + degrees) for degrees in range(0, technician.ARC, 2)
        ]
        force = fmean(along_the_arc) / self.bearing.design.arm
        misreading = random.Random(f"{self.bearing.seed} {self._cue} {start}").gauss(1, 0.01)
        return self.mishap.on_the_scale(force * misreading)

    def _settle(self, job: Job, stage: str, meter: Meter) -> None:
        """Give the bearing a resistance near the limits, unless its setting decides that."""
        window = meter.window
        if stage != "adjust":
            by_hand = len(job.steps(Opened, stage)) if window.unit == "N" else 1
            self.bearing.settle_near(stage, window.lower, window.upper, by_hand)
            self.mishap.spoil(self.bearing, job)
        if stage == "resistance":
            self.truth["true_resistance_nm"] = self.bearing.resistance

    def _pull(self, job: Job, stage: str, meter: Meter) -> None:
        self._settle(job, stage, meter)
        self._pulls += 1
        self.idle_pulls += 1
        start = self._angle
        ring = meter.ring
        if ring and ring.wanted is not None:
            if ring.straight:
                start = ring.wanted
            elif ring.now is not None:
                start += (ring.wanted - ring.now - technician.ARC / 2) % 360
            elif ring.pulled or self.true_values:
                # With no encoder, the technician goes by a mark on the ring.
                start += (ring.wanted - start) % 360
        motion = self.mishap.pull(self.bearing, attempt=self._pulls, now=self._angle, start=start)
        if speeds := speeds_of(job.recipe):
            motion = technician.at_speed(motion, fmean(speeds))
        self.world.play(motion)
        self._angle = motion.tracks["angle"][-1]

    def _lift(self, job: Job, stop: int) -> None:
        """Let the ring rest at an even stop, and lift it at an odd one."""
        height = _play_or_gap(self.bearing, job, position=stop) * (stop % 2)
        surfaces = {"radial": lambda _: 0.0, "axial": lambda _: height}
        self.world.play(technician.turn(surfaces, self._angle, 0))

    def _slip_paper(self, activity: Activity, picture: Dials) -> None:
        surfaces = {dial.role: _surface(self.bearing, dial) for dial in picture.dials}
        if activity is Activity.SHOW_RADIAL_DIAL:
            motion = technician.slip_paper(surfaces, self._angle, ["radial"])
            self.world.play(self.mishap.at_the_dials(motion))
        else:
            self.world.play(technician.slip_paper(surfaces, self._angle))

    def _turn(self, prompt: Prompt, picture: Dials) -> None:
        """Move the part under the dials: by whole turns, to a mark, or not at all."""
        activity = activity_of(prompt)
        surfaces = {dial.role: _surface(self.bearing, dial) for dial in picture.dials}
        if picture.angle is not None:
            self._angle = picture.angle
        elif activity is Activity.MOVE_TO_STOP:
            self._angle += _BETWEEN_STOPS
            dial = picture.dials[0]
            rise = self.bearing.between_stops(dial.name, dial.lower, dial.limit or 0)
            if rise is not None:
                height = rise if stop_of(prompt) else 0.0
                surfaces = {dial.role: lambda _: height}
        turns = _TURNS.get(activity, 0)
        motion = technician.turn(surfaces, self._angle, turns, overshoot=turns == 2)
        if turns:
            motion = replace(motion, step=motion.step * self.slower)
        self._angle = motion.tracks["angle"][-1]
        if activity is Activity.TURN_FOR_RUNOUT:
            motion = self.mishap.sweep(motion)
        self.world.play(self.mishap.at_the_dials(motion))

    def _note_truth(self, job: Job) -> None:
        """Note the bearing's true values, so that its record can be compared with them."""
        if self.wrench_hand:
            self.truth["true_screws_right"] = self.wrench_hand.are_right
        if job.steps(Fitted, "adjust"):
            self.truth["true_resistance_nm"] = self.bearing.resistance
        limits = getattr(job.recipe, "runout", None)
        for role, limit in limits.by_role().items() if limits else ():
            heights = _heights(self.bearing.surface(role, f"{role.capitalize()} run-out", limit))
            self.truth[f"true_{role}_mm"] = max(heights) - min(heights)
