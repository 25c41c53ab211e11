"""This stage finds the setting at which the play just vanishes, before the first assembly."""

import statistics
from collections.abc import Collection, Sequence

from msgspec.structs import replace

from rig.adjust.tries import Gauging
from rig.log.model import steps
from rig.log.model.events import Entry
from rig.log.model.gauges import PLAY, Readings
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.measure.budget import pooled_mean
from rig.procedure.dials.contact import Contacts
from rig.procedure.dials.readings import DialTask, Stops
from rig.procedure.gauges.fitness import check_dial
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.screws import tightening_step
from rig.procedure.preload.methods import PreloadSetting, method_of
from rig.procedure.preload.stock import Stock
from rig.procedure.preload.typed_lengths import TypedLengths
from rig.procedure.step import Basis, Choices, Context, Stage, Step, confirm
from rig.procedure.view import Action, Prompt, Sketch
from rig.setup.parts.wire_race import GaugingPlan, WireRace
from rig_text import figure, phrase, phrase_in, sentences

_FIT = "gauge.fit"
_SECURE = "gauge.secure"

# Assumptions, in mm.
_BY_EYE = {"play": 0.003, "gap": 0.005}  # standard uncertainty of one reading
_TILTED = {"play": 0.02, "gap": 0.03}  # from the lowest reading to the highest
_NO_PLAY = 0.005


def gauging_of(job: Job) -> Gauging | None:
    for entry in job.under("gauge")[-1:]:
        if isinstance(last := entry.event, steps.PlayRead | steps.PlayDecided) and last.gauging:
            return Gauging(*last.gauging)
    return None


class GaugingStage(Stage):
    name = phrase_in("stage", "Gauge")
    key = "gauge"

    def __init__(self, recipe: WireRace, plan: GaugingPlan) -> None:
        self._recipe = recipe
        self._plan = plan
        self._method = method_of(recipe)
        self._task = DialTask(
            "play", "axial", phrase("Axial play"), 2 * _TILTED["play"], judged=False
        )

    def check(self, station: Station) -> None:
        if self._plan.by == "play":
            check_dial(station, "axial", self._task.span)

    def tools(self, station: Station) -> Sequence[str]:
        return [phrase("axial dial gauge") if self._plan.by == "play" else phrase("feeler gauge")]

    def next_step(self, context: Context) -> Step | None:
        job = context.job
        self._method = method_of(self._recipe, context.missing_shims)
        last = next((entry.event for entry in reversed(job.under(self.key))), None)
        if self.is_finished(job):
            return None
        skip: Choices = {
            Action.SKIP: (phrase("Skip measuring"), lambda: steps.PlayDecided(self.key, None))
        }
        if last is None:
            return self._fit(context, self._plan.loose, skip)
        if isinstance(last, steps.Repeated) and last.loose is not None:
            return self._fit(context, last.loose, skip)
        if isinstance(last, steps.Fitted | steps.Screwing):
            screws = self._recipe.adjustment
            done = steps.Tightened(self.key)
            if self._plan.by == "gap" or screws.method == "ring":
                return confirm(self._secure(), done, skip)
            in_one_round = screws.model_copy(update={"stages": ()})  # there is no preload yet
            return tightening_step(context, in_one_round, self._secure(), done, skip)
        fitted = job.steps(steps.Fitted)[-1].setting
        if isinstance(last, steps.PlayRead):
            return self._doubt(last, fitted, skip)
        return self._read(context.station, fitted, skip)

    def is_finished(self, job: Job) -> bool:
        """Measuring the play is only an aid, so going on without it is no gap in the inspection."""
        over = job.steps(steps.PlayDecided) or gauging_of(job)
        return bool(over or job.under("adjust") or job.start.event.former_unsure)

    def rests_on(self, entry: Entry[steps.StepEvent], job: Job) -> Collection[Basis]:
        """The play is measured before the bearing is closed, so the screws do not matter."""
        step = entry.event
        decides = isinstance(step, steps.PlayRead) and step.gauging is not None
        if decides or isinstance(step, steps.PlayDecided):
            return [Basis.PARTS, Basis.METHOD, Basis.CRITERIA]
        return [Basis.PARTS, Basis.METHOD]

    def holds_in(self, former: Findings) -> bool:
        return True

    def add_to(self, findings: Findings, job: Job) -> Findings:
        decisions = job.steps(steps.PlayDecided)
        heading = phrase("Play or gap")
        if (gauging := gauging_of(job)) is None:
            return findings.remarking((heading, phrase("Skipped."))) if decisions else findings
        remarks = [(heading, decided.remark) for decided in decisions if decided.remark]
        return replace(findings.remarking(*remarks), gauging=(gauging.touch, gauging.uncertainty))

    def _fit(self, context: Context, loose: float | None, skip: Choices) -> Step:
        present = self._method.present(context.job)
        if self._plan.by == "gap":
            wanted = PreloadSetting(0.0, ())
        else:
            wanted = self._method.plan(
                self._method.loose(present) if loose is None else loose, present
            )
        prompt = self._method.fit(_FIT, wanted, present)
        if self._plan.by == "play":
            title = phrase("To measure the play: {instruction}", instruction=prompt.title)
            lines = (phrase("This setting is loose on purpose."), *prompt.lines)
        else:
            title = phrase("To measure the gap: {instruction}", instruction=prompt.title)
            lines = (phrase("You will then measure the gap that is left."),)
        of_stock = Stock.of(context).choices(self._method.from_stock(wanted, present))
        shown = Prompt(
            _FIT,
            title,
            lines,
            prompt.enter,
            picture=prompt.picture,
            warnings=prompt.warnings,
            setting=wanted.mm,
        )
        return confirm(shown, steps.Fitted(self.key, wanted.mm, wanted.stack), skip | of_stock)

    def _secure(self) -> Prompt:
        if self._plan.by == "play":
            return self._method.secure(_SECURE)
        lines = (
            phrase("Tighten crosswise, a little at a time. Turn the ring as you do so."),
            phrase("Stop when the ring no longer rocks. The full torque would dent the races."),
        )
        return Prompt(_SECURE, phrase("Tighten evenly until the play is just gone"), lines)

    def _read(self, station: Station, fitted: float, skip: Choices) -> Step:
        count = self._plan.places
        gauge = station.gauges.get("axial")

        def finish(readings: Sequence[float]) -> steps.PlayRead:
            return self._taken(station, readings, fitted)

        if self._plan.by == "gap" or gauge is None:
            inches = getattr(self._recipe.adjustment, "in_inches", False)
            titles = [
                phrase("Measure the gap at screw {number} of {total}", number=n, total=count)
                for n in range(1, count + 1)
            ]
            line = phrase("Choose screws spread round the ring. Type the thickest blade that fits.")
            return TypedLengths("gauge", titles, line, "in" if inches else "mm", finish, skip)
        where = phrase(
            "Put the axial dial on the turning ring's face. Spread the positions evenly."
        )
        if gauge.typed:
            titles = [
                phrase(
                    "Lift and press the ring: play at position {number} of {total}",
                    number=n,
                    total=count,
                )
                for n in range(1, count + 1)
            ]
            return TypedLengths("gauge", titles, where, gauge.setup.typed_unit, finish, skip)
        moves = [
            move
            for place in range(1, count + 1)
            for move in (
                phrase("Put the dial at position {number}, and press the ring down", number=place),
                phrase("Leave the dial there, and lift the ring"),
            )
        ]
        return Stops(
            "gauge",
            station,
            [self._task],
            moves,
            Contacts(station, {"axial": self._task.span}, first=False),
            lambda taken: finish(_plays(taken["axial"])),
            sketch=Sketch("dials", phrase_in("sketch", "ring"), ("axial",)),
            lines=(where,),
            value_of=lambda values: _plays(values)[-1],
            choices=skip,
        )

    def _taken(self, station: Station, readings: Sequence[float], fitted: float) -> steps.PlayRead:
        by_play = self._plan.by == "play"
        mean, uncertainty = pooled_mean(readings, _BY_EYE[self._plan.by])
        touch = round(fitted + self._method.tighter * mean if by_play else mean, 6)
        used = (station.gauges["axial"].identify(),) if by_play else ()
        found = (touch, uncertainty)
        trace = {PLAY: Readings(readings)}
        return steps.PlayRead(
            self.key, used, found, None if self._trouble(readings) else found, trace
        )

    def _trouble(self, readings: Sequence[float]) -> str | None:
        if statistics.fmean(readings) < _NO_PLAY:
            return "none"
        return (
            "tilted" if round(max(readings) - min(readings), 9) > _TILTED[self._plan.by] else None
        )

    def _doubt(self, read: steps.PlayRead, fitted: float, skip: Choices) -> Step:
        readings = read.trace[PLAY].values
        by = self._plan.by
        again: Choices = {
            **skip,
            Action.REPEAT: (phrase("Measure again"), lambda: steps.Repeated(self.key)),
        }
        lines: tuple[str, ...]
        if self._trouble(readings) == "tilted":
            lowest, highest = figure(f"{min(readings):.3f}"), figure(f"{max(readings):.3f} mm")
            if by == "play":
                said = phrase(
                    "The play goes from {lowest} to {highest}.", lowest=lowest, highest=highest
                )
            else:
                said = phrase(
                    "The gap goes from {lowest} to {highest}.", lowest=lowest, highest=highest
                )
            lines = (
                said,
                phrase("Look for dirt under the cover, or unequal shims. Tighten evenly."),
            )
            prompt = Prompt(
                "gauge.tilted",
                phrase("The cover is tilted"),
                lines,
                phrase("Measure again"),
                tone="doubt",
            )
            remark = sentences(said, phrase("The mean was used anyway."))
            anyway = steps.PlayDecided(self.key, read.found, remark)
            return confirm(
                prompt,
                steps.Repeated(self.key),
                {**skip, Action.MEAN: (phrase("Use the mean"), lambda: anyway)},
            )
        looser = (
            self._method.loose(PreloadSetting(fitted), further=True) if by == "play" else fitted
        )
        if by == "play":
            title = phrase("There is no play")
            lines = (
                phrase("Either the bearing is tight already, or the dial does not touch the ring."),
            )
        else:
            title = phrase("There is no gap")
            lines = (phrase("The bearing may be too loose even with no shims."),)
        then: steps.StepEvent
        enter = phrase("Go on without it")
        then = steps.PlayDecided(self.key, None)
        if looser != fitted:
            enter = phrase("Set it looser")
            then = steps.Repeated(self.key, looser)
        return confirm(Prompt("gauge.none", title, lines, enter, tone="doubt"), then, again)


def _plays(readings: Sequence[float]) -> list[float]:
    """Work the plays out from the dial's readings, which are pressed and lifted in turn."""
    return [
        round(abs(up - down), 9) for down, up in zip(readings[::2], readings[1::2], strict=False)
    ]
