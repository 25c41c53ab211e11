"""The one step that a job shows next.

It is the first of these that applies:

1. If the wrench was used while the bearing was closed, the bench asks where it was used.
2. If a result out of limits was discarded, the bench asks why.
3. The first stage that is not complete gives its step.
4. The verdict is shown.

A job that has been failed goes straight to its verdict.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rig.log.model.events import UsedElsewhere, WrenchUsed
from rig.log.model.job import Job, ScrewState
from rig.procedure.flow.verdict import verdict_step
from rig.procedure.invalidation import closing_stage, screws_loosened
from rig.procedure.review import reason_step
from rig.procedure.step import Context, Stage, Step, choose
from rig_drivers.readings import Tightening
from rig_text import phrase


class Position(NamedTuple):
    stage: int  # from 1; the verdict follows the last stage
    step: Step


def next_step(context: Context) -> Position:
    job = context.job
    work = _next_work(context)
    if job.failed:
        return work
    prompt = work.step.prompt()
    if job.wrench_uses and job.screws is ScrewState.TIGHT and not prompt.opens_next:
        return Position(work.stage, _wrench_question(context))
    if job.unexplained and not prompt.explains_retests:
        return Position(work.stage, reason_step(job.unexplained))
    return work


def _next_work(context: Context) -> Position:
    job = context.job
    has_a_bad_result = any(result.verdict == "fail" for result in job.results)
    for number, stage in enumerate(() if job.failed else context.stages, 1):
        if step := stage.next_step(context):
            if stage.skip_if_failed and has_a_bad_result:
                break
            return Position(number, step)
    return Position(len(context.stages) + 1, verdict_step(context))


def unasked_use(job: Job, stages: Sequence[Stage], result: Tightening) -> WrenchUsed | None:
    """Make an event of a screw that the wrench reports while no step waits for one.

    An order to open the bearing can be taken back, so the first screw after it is logged too.
    """
    is_expected = job.screws is ScrewState.LOOSE or (
        job.screws is ScrewState.TO_BE_LOOSENED and bool(job.wrench_uses)
    )
    if is_expected or not closing_stage(stages) or result.id in job.wrench_results:
        return None
    return WrenchUsed(round(result.torque, 6), result.loosens, result.id)


def _wrench_question(context: Context) -> Step:
    job = context.job
    title = (
        phrase("The wrench has loosened a screw")
        if any(use.loosens for use in job.wrench_uses)
        else phrase("The wrench has tightened a screw")
    )
    return choose(
        "wrench.used",
        title,
        [phrase("If the screw is on this bearing, you must tighten and measure again.")],
        (
            phrase("It was on {serial}", serial=job.subject.serial),
            partial(screws_loosened, context),
        ),
        (phrase("It was on something else"), UsedElsewhere),
    )
