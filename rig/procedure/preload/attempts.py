"""A job's assemblies so far, and what the adviser makes of them."""

from rig import adjust
from rig.adjust.tries import Advice, Tries, Try
from rig.log.model import steps
from rig.log.model.events import Entry
from rig.log.model.job import Job, only
from rig.log.model.records import Findings
from rig.log.model.tries import as_a_gauging, for_the_adviser, tries_of
from rig.procedure.preload import gauging
from rig.procedure.preload.history import dimensions_of
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.step import (
    Context,
)
from rig.setup.parts.wire_race import WireRace

_NO_SUBSTITUTE = 0.06  # mm from the stack that is wanted; then it is better to wait for the shim
_SAME_PLAY = 0.01  # mm


class Attempts:
    def __init__(self, recipe: WireRace, spec: ResistanceSpec) -> None:
        self._recipe = recipe
        self._spec = spec

    def assemblies(self, job: Job) -> list[Pulls]:
        groups: list[tuple[steps.Fitted, list[Entry[steps.Pulled]]]] = []
        for entry in job.under("adjust"):
            if isinstance(entry.event, steps.Fitted):
                groups.append((entry.event, []))
            elif pull := only(steps.Pulled, [entry]):
                groups[-1][1].extend(pull)
        return [
            Pulls(pulls, self._spec, fit.setting, number, fit.measured)
            for number, (fit, pulls) in enumerate(groups, 1)
        ]

    def measured(self, job: Job) -> list[Pulls]:
        return [pulls for pulls in self.assemblies(job) if pulls.entries]

    def _tries(self, job: Job) -> list[Try]:
        return [one for pulls in self.measured(job) for one in pulls.tries]

    def advice(self, context: Context, *, whole_stock: bool = False) -> Advice:
        job = context.job
        earlier, of_lot = for_the_adviser(
            context.earlier(adjust.REMEMBERED), self._recipe, job.start.event.lot
        )
        gauged = gauging.gauging_of(job) or as_a_gauging(dimensions_of(job))
        tries: Tries = [gauged, *self._tries(job)] if gauged else self._tries(job)
        if (former := self.former(job)) and former.tries and not self._tries(job):
            tries = tries_of(
                former, self._recipe
            )  # only for the first setting: rework may have changed it
        return adjust.advise(
            self._recipe.without_shims(() if whole_stock else context.missing_shims),
            tries,
            earlier,
            of_lot,
        )

    def only_with_a_missing_shim(self, context: Context, advice: Advice) -> Advice | None:
        """Give the advice for the whole stock, if what is left of the stock has no substitute."""
        if not context.missing_shims or advice.action not in ("adjust", "unreachable"):
            return None
        ideal = self.advice(context, whole_stock=True)
        is_near = (
            advice.action == "adjust" and abs(ideal.setting - advice.setting) <= _NO_SUBSTITUTE
        )
        return ideal if ideal.action == "adjust" and not is_near else None

    def former(self, job: Job) -> Findings | None:
        """Give the record before, unless the play says that the bearing has changed."""
        former = job.start.event.former
        now = gauging.gauging_of(job)
        if former is None or former.method != self._recipe.adjustment.method:
            return None
        moved = now and former.gauging and abs(now.touch - former.gauging[0]) > _SAME_PLAY
        return None if moved else former
