"""Rework starts from the bearing's own record.

If the bearing stays assembled, the stages that need it open are taken over from that record. That
holds only while its screws are as they were. Once they have moved, everything from the tightening
on is done again.
"""

from collections.abc import Sequence
from itertools import takewhile

from msgspec.structs import replace

from rig import figures
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.procedure.plans import plan_for
from rig.procedure.step import Context, Stage
from rig.setup.recipe import Recipe
from rig_text import figure, joined, phrase

_LONGEST_REASON = 138  # characters, for two lines of the screen


def stages_of(job: Job) -> list[Stage]:
    stages = plan_for(job.recipe)
    former = job.start.event.former
    if former is None or not job.start.event.stays_assembled:
        return stages
    taken = stages[: len(spared(job.recipe, former))]
    to_do = stages[len(taken) :]
    for at, stage in enumerate(taken if job.was_loosened else ()):
        if rest := stage.from_the_closing():
            taken = stages[:at]
            to_do = [rest, *stages[at + 1 :]]
            break
    return [*(_TakenOver(stage, former, taken) for stage in taken), *to_do]


def spared(recipe: Recipe, former: Findings) -> list[Stage]:
    """Give the stages that need not be done again if the part stays assembled: all, or none.

    Resistance and run-out are never spared, since any work on the part can change them.
    """
    plan = plan_for(recipe)
    before = list(takewhile(lambda stage: not stage.when_assembled, plan))
    if not set(former.skipped) <= {stage.name for stage in plan}:
        return []  # The record has another name for a skipped stage, which may be one of these.
    same = former.revision == recipe.revision and not former.imported_from
    as_left = not (former.setting_unsure or (former.method and former.setting is None))
    return before if same and as_left and all(stage.holds_in(former) for stage in before) else []


def rest_on_an_abandoned_job(stages: Sequence[Stage], former: Findings) -> bool:
    """Say whether only an abandoned job vouches for a value or a text of these stages.

    A job that was begun under a wrong number is often abandoned. What it recorded is then of
    another bearing, and nobody has a reason to correct it. This is no part of `spared`, because a
    job that is already open must resume with the stages that it began with.
    """
    if former.verdict != "abandoned":
        return False
    names = {wanted.name for stage in stages for wanted in stage.characteristics}
    has_measured = any(r.name in names and not r.taken_over for r in former.results)
    return has_measured or any(stage.texts for stage in stages)


def what_was_found(judged: Findings, former: Findings) -> list[str]:
    """`judged` has the verdict that stands. It is not `former` if a rework was abandoned."""
    failed = [result for result in judged.results if result.verdict in ("fail", "concession")]
    lines = [result.against_its_limits for result in failed[:2]]
    if others := [result.label for result in failed[2:]]:
        lines.append(phrase("Also out of limits: {labels}.", labels=joined(others)))
    lines = lines or [
        phrase("Last result: {result}.", result=str(miss)) for miss in judged.left_failing[:2]
    ]
    if judged.reason and not lines:
        lines.append(phrase("The reason: {reason}", reason=_shortened(judged.reason)))
    if former.method == "grinding" and former.setting:
        ground = figure(f"{former.setting:g} mm")
        lines.append(phrase("{amount} have been ground off the cover.", amount=ground))
    if former.stack and not former.setting_unsure:
        stack = figure(" + ".join(f"{shim:g}" for shim in former.stack) + " mm")
        good = (result := former.result("resistance")) and result.verdict == "pass"
        lines.append(
            phrase("The shims are {stack}, and gave a good resistance.", stack=stack)
            if good
            else phrase("The shims are {stack}.", stack=stack)
        )
    return [*lines, phrase("Take the seals out first.")] if former.result("sealed") else lines


def _shortened(reason: str) -> str:
    """A reason that fits stays as it is, since a slice cannot be translated."""
    return reason if len(reason) <= _LONGEST_REASON else reason[:_LONGEST_REASON]


class _TakenOver(Stage):
    def __init__(self, stage: Stage, former: Findings, all_of_them: Sequence[Stage]) -> None:
        self.name = stage.name
        self.closing_stage = stage.closing_stage
        self._stage = stage
        self._former = former
        self._all = all_of_them

    def next_step(self, context: Context) -> None:
        return None

    def is_finished(self, job: Job) -> bool:
        return True

    def owns(self, step: object) -> bool:
        return False

    def add_to(self, findings: Findings, job: Job) -> Findings:
        findings = self._stage.add_to(findings, job)
        if self._stage is not self._all[-1]:
            return findings
        former = self._former
        names = [wanted.name for stage in self._all for wanted in stage.characteristics]
        results = [
            replace(r, events=(), taken_over=True) for r in former.results if r.name in names
        ]
        # So that the recall of a gauge that measured them finds this record too.
        gauges = [
            g
            for g in former.instruments
            if results and g.role != "resistance" and g not in findings.instruments
        ]
        labels = [label for stage in self._all for label in stage.texts]
        stages = joined(dict.fromkeys(stage.name for stage in self._all))
        remark = (
            phrase(
                "{stages}: taken over from the job before, begun on {time}.",
                stages=stages,
                time=figures.local_time(former.started),
            )
            if former.started
            else phrase("{stages}: taken over from the job before.", stages=stages)
        )
        return replace(
            findings.remarking((phrase("Not done again"), remark)),
            results=(*results, *findings.results),
            instruments=(*gauges, *findings.instruments),
            entered=(*(one for one in former.entered if one[0] in labels), *findings.entered),
        )
