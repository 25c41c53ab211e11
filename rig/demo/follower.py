"""Makes the simulated bearing follow the procedure.

It reads the screen and the confirmed steps, as a person would. The procedure hears of the bearing
only through the instruments' bytes.
"""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import fmean

from rig.demo.bench import LEVER
from rig.demo.mishaps import Mishap, draw_mishap
from rig.demo.own_bearing import SimulatedBearing, Truths
from rig.demo.screwing import Screwer, draw_wrench_slip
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

_A_SCREW = 0.7  # seconds
_BETWEEN_STOPS = 70  # degrees on the modelled surface, which also stands in for a straight one


def design_of(recipe: Recipe) -> Design:
    if isinstance(recipe, LinearGuide):
        return Design(sum(recipe.slide_limits) / 2, arm=1.0)
    if isinstance(recipe, SlewingRing):
        return Design(recipe.resistance.target, arm=(recipe.resistance.lever or LEVER) / 1000)
    if not isinstance(recipe, WireRace):
        return Design(1.0)  # nothing is pulled
    target = recipe.resistance.target
    adjustment = recipe.adjustment
    screws = adjustment.screws or Design.screws
    arm = (recipe.resistance.lever or LEVER) / 1000
    if isinstance(adjustment, Grinding):
        return Design(target, adjustment.oversize, 1, 0.015, screws, arm)
    tighter = -1 if adjustment.method == "shims" else 1
    return Design(target, adjustment.start, tighter, screws=screws, arm=arm)


def bearing_of(
    job: Job, seed: int, arm: float | None = None, truths: Truths | None = None
) -> Bearing:
    """The job's bearing, as it was last put together. With no `truths`, it suits the part file."""
    design = design_of(job.recipe)
    lot = f"{seed} {job.subject.part}{job.start.event.lot or ''}"
    design = replace(design, arm=arm or design.arm)
    serial = job.subject.serial
    bearing = truths.bearing(design, f"{lot} {serial}") if truths else Bearing(design, lot, serial)
    if fits := job.steps(Fitted, "adjust"):
        bearing.assemble(fits[-1].setting, len(fits))
    if job.steps(Cleaned):
        bearing.clean()
    return bearing


def _no_mishap(_: str) -> Mishap:
    return Mishap()


class Follower:
    bearing: Bearing

    def __init__(self, world: World, seed: int, arm: float, *, mishaps: bool = False) -> None:
        """`arm` is a torque over what the gauge feels of it."""
        self.world = world
        self._seed = seed
        self._arm = arm
        self.mishap = Mishap()
        self.next_mishap: Callable[[str], Mishap] = self._draw if mishaps else _no_mishap
        self.screwer: Screwer | None = None  # where the wrench reports
        self.truths: Truths | None = None  # given for the bearing in hand
        self.data_keys: Mapping[str, Callable[[], None]] = {}  # by role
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
        return bool(self.screwer and self.screwer.is_unheard)

    def finish_by_hand(self) -> None:
        if self.screwer:
            self.screwer.finish_by_hand()

    def _draw(self, serial: str) -> Mishap:
        seed = f"{self._seed} {serial}"
        return (self.screwer and draw_wrench_slip(seed)) or draw_mishap(seed)

    def take_up(self, serial: str) -> None:
        if serial != self._serial:
            self._serial = serial
            self._pulls = 0
            self.mishap = self.next_mishap(serial)
            self.truth = dict.fromkeys(("true_resistance_nm", "true_radial_mm", "true_axial_mm"))

    def follow(self, job: Job | None, prompt: Prompt, *, at_rest: bool = False) -> None:
        if job is None:
            self._apply_reference(prompt.reference)
            return
        picture = prompt.picture
        cue = (prompt.key, job.done[-1].seq if job.done else 0)
        fresh = cue != self._cue
        self._cue = cue
        if fresh:
            self.take_up(job.subject.serial)
            arm = None if isinstance(job.recipe, LinearGuide) else self._arm
            self.bearing = bearing_of(job, self._seed, arm, self.truths)
            self.idle_pulls = 0
            self.mishap.spoil(self.bearing, job)
        if self.screwer:
            self._at_the_screws(job, prompt, self.screwer, fresh=fresh, at_rest=at_rest)
        if fresh and prompt.key.startswith("own."):
            self._apply_own_gauge(job, prompt)
        if isinstance(picture, Meter) and picture.live:
            if prompt.key.endswith(".zero") and fresh:
                self.world.play(technician.rest(self.mishap.load_at_zero(self.bearing)))
            elif prompt.key.endswith(".pull") and at_rest and not picture.seconds:
                self._pull(job, prompt.key, picture)
        elif isinstance(picture, Dials) and (picture.dials[0].live or ".stop." in prompt.key):
            again = at_rest and prompt.key.endswith((".contact", ".which"))
            if fresh and prompt.key.startswith("gauge.stop."):
                self._lift(job, int(prompt.key.rpartition(".")[2]))
            elif fresh or again:
                self._move(prompt.key, picture)
        if prompt.key == "verdict" and fresh:
            self._note_truth(job)

    def _at_the_screws(
        self, job: Job, prompt: Prompt, screwer: Screwer, *, fresh: bool, at_rest: bool
    ) -> None:
        if prompt.key == "adjust.apart" and fresh:
            screwer.open_it()
        elif prompt.key.endswith(".screw") and at_rest:
            stage = prompt.key.partition(".")[0]
            screws = getattr(job.recipe, "adjustment", None) or job.recipe.mounting  # type: ignore[attr-defined]
            screws = screws.model_copy(update={"stages": ()}) if stage == "gauge" else screws
            screwer.next_screw(job, stage, screws, self.mishap)
            self.world.play(technician.Motion(_A_SCREW / 2, {"tightening": [0.0] * 2}))

    def _apply_own_gauge(self, job: Job, prompt: Prompt) -> None:
        for step in job.recipe.steps:
            unit = find_unit(step.unit or "")
            if step.gauge and unit and prompt.key.split(".")[1] == step.name:
                value = self._own_value(job, step.name) * unit.factor
                track = [0.0] * 8 + [value] * 24  # it is closed between two parts
                self.world.play(technician.Motion(technician.PULL_STEP, {step.gauge: track}))

    def _own_value(self, job: Job, name: str) -> float:
        return (self.truths or Truths(SimulatedBearing(), job.recipe)).values[SHOP_PREFIX + name]

    def _apply_reference(self, reference: Reference | None) -> None:
        if reference and reference != self._reference:
            felt = reference.value / (self._arm if reference.unit == "Nm" else 1)
            self.world.play(technician.Motion(technician.PULL_STEP, {reference.role: [felt] * 16}))
        self._reference = reference

    def press_data_key(self, role: str) -> None:
        self.data_keys[role]()
        self.world.play(
            technician.Motion(technician.PULL_STEP, {role: [self.world.value(role)] * 16})
        )

    def seen(self, job: Job | None, prompt: Prompt) -> float:
        """What a plain scale, a mechanical dial or the shop's own gauge shows at this prompt."""
        picture = prompt.picture
        if prompt.reference:
            return self.world.value(prompt.reference.role)
        assert job is not None
        assert prompt.entry is not None
        if isinstance(picture, Meter):
            self._settle(job, prompt.key, picture)
            place = (picture.ring.wanted or 0.0) if picture.ring else 0.0
            arc = [self.bearing.resistance_at(place + d) for d in range(0, technician.ARC, 2)]
            by_eye = random.Random(f"{self.bearing.seed} {self._cue} {place}").gauss(1, 0.01)
            return self.mishap.on_the_scale(fmean(arc) / self.bearing.design.arm * by_eye)
        if prompt.key == "gauge.typed":
            return round(self.play_or_gap(job, 0), 2)
        if not isinstance(picture, Dials):
            return self._own_value(job, prompt.key.removeprefix("own."))
        if prompt.asks == "reading":
            return round(self.world.value(prompt.entry.gauge), 3)
        heights = list(map(self._surface(picture.dials[0]), range(360)))
        if prompt.asks == "range":
            return round(max(heights) - min(heights), 3)
        return round(
            self.mishap.by_eye(min(heights) if prompt.asks == "lowest" else max(heights)), 3
        )

    def _surface(self, dial: Dial) -> Callable[[float], float]:
        return self.bearing.surface(dial.name, dial.label, dial.limit or 0)

    def _settle(self, job: Job, cue: str, meter: Meter) -> None:
        window = meter.window
        stage = cue.partition(".")[0]
        if stage != "adjust":
            by_hand = len(job.steps(Opened, stage)) if window.unit == "N" else 1
            self.bearing.settle_near(stage, window.lower, window.upper, by_hand)
            self.mishap.spoil(self.bearing, job)
        if stage == "resistance":
            self.truth["true_resistance_nm"] = self.bearing.resistance

    def _pull(self, job: Job, cue: str, meter: Meter) -> None:
        self._settle(job, cue, meter)
        self._pulls, self.idle_pulls = self._pulls + 1, self.idle_pulls + 1
        now = start = self._angle
        if (ring := meter.ring) and ring.wanted is not None:
            if ring.straight:
                start = ring.wanted
            elif ring.now is not None:
                start += (ring.wanted - ring.now - technician.ARC / 2) % 360
            elif ring.pulled or self.truths:  # with no encoder to go by, from a mark on the ring
                start += (ring.wanted - start) % 360
        motion = self.mishap.pull(self.bearing, self._pulls, now, start)
        if speeds := speeds_of(job.recipe):
            motion = technician.at_speed(motion, fmean(speeds))
        self.world.play(motion)
        self._angle = motion.tracks["angle"][-1]

    def play_or_gap(self, job: Job, place: int) -> float:
        fitted = job.steps(Fitted, "gauge")[-1].setting
        by_gap = (
            isinstance(job.recipe, WireRace)
            and job.recipe.gauging
            and job.recipe.gauging.by == "gap"
        )
        return max(0.0, self.bearing.play_at(fitted, place) * (-1 if by_gap else 1))

    def _lift(self, job: Job, stop: int) -> None:
        height = self.play_or_gap(job, stop) * (stop % 2)
        self.world.play(
            technician.turn({"radial": lambda _: 0.0, "axial": lambda _: height}, self._angle, 0)
        )

    def _move(self, cue: str, picture: Dials) -> None:
        surfaces = {dial.role: self._surface(dial) for dial in picture.dials}
        turns = 2 if cue.endswith(".turn") else 1 if ".pass." in cue else 0
        if cue.endswith(".which"):
            self.world.play(
                self.mishap.at_the_dials(technician.slip_paper(surfaces, self._angle, ["radial"]))
            )
            return
        if cue.endswith(".contact"):
            self.world.play(technician.slip_paper(surfaces, self._angle))
            return
        if picture.angle is not None:
            self._angle = picture.angle
        elif ".stop." in cue:
            self._angle = self._angle + _BETWEEN_STOPS
            dial = picture.dials[0]
            if (
                step := self.bearing.between_stops(dial.name, dial.lower, dial.limit or 0)
            ) is not None:
                surfaces = {dial.role: lambda _: 0.0 if cue.endswith(".0") else step}
        motion = technician.turn(surfaces, self._angle, turns, overshoot=turns == 2)
        motion = replace(motion, step=motion.step * self.slower) if turns else motion
        self.world.play(
            self.mishap.at_the_dials(self.mishap.sweep(motion) if cue == "runout.turn" else motion)
        )
        self._angle = motion.tracks["angle"][-1]

    def _note_truth(self, job: Job) -> None:
        if self.screwer:
            self.truth["true_screws_right"] = self.screwer.are_right
        if job.steps(Fitted, "adjust"):
            self.truth["true_resistance_nm"] = self.bearing.resistance
        limits = getattr(job.recipe, "runout", None)
        for role, limit in limits.by_role().items() if limits else ():
            heights = list(
                map(self.bearing.surface(role, f"{role.capitalize()} run-out", limit), range(360))
            )
            self.truth[f"true_{role}_mm"] = max(heights) - min(heights)
