"""Which steps no longer count after a change. Everything that drops steps asks `invalidated`.

Each stage says what its steps rest on (`Stage.rests_on`). The rules are:

1. A step goes if something that it rests on has changed. For the screws, that holds only from the
   step that last closed the bearing.
2. A measurement goes if its gauge is set up differently now. Its stage then decides anew.
3. A stage decides anew if its criteria have changed. If its unit has, all of its steps go.
4. If a stage that may open the bearing decides anew, all that follows it and rests on the screws
   goes too.
5. A step that no stage knows rests on the parts and on the screws. The technician's own finding
   that the bearing is bad rests on nothing.

The answer is stored in the event that tells of the change, and `Job` then drops those steps.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rig.log.model.events import Entry
from rig.log.model.job import Job
from rig.log.model.steps import Failed, ScrewsLoosened, StepEvent
from rig.procedure.step import Basis, Context, Stage

_OF_AN_UNKNOWN_STEP = (Basis.PARTS, Basis.METHOD, Basis.SCREWS)


@dataclass(frozen=True, kw_only=True)
class Change:
    bases: Collection[Basis] = ()  # those that have changed for every stage
    misread: Collection[int] = ()  # the steps whose gauges are set up differently now
    new_stages: Sequence[Stage] | None = None  # of a new part file


def invalidated(job: Job, stages: Sequence[Stage], change: Change) -> tuple[int, ...]:
    """Give the numbers of the steps that no longer count."""
    closed_at = max((entry.seq for entry in job.done if entry.event.closes), default=0)

    def goes(
        entry: Entry[StepEvent], rests_on: Collection[Basis], changed: Collection[Basis]
    ) -> bool:
        shaken = set(rests_on).intersection(changed)
        if entry.seq < closed_at:
            shaken.discard(Basis.SCREWS)
        return bool(shaken)

    gone = set(change.misread)
    for_all = set(change.bases)
    unknown = [entry for entry in job.done if not isinstance(entry.event, Failed)]
    for stage in stages:
        own = [entry for entry in unknown if stage.owns(entry.event)]
        unknown = [entry for entry in unknown if not stage.owns(entry.event)]
        successor = _successor(stage, change)
        decides_anew = any(entry.seq in change.misread for entry in own) or (
            successor is None or successor.criteria != stage.criteria
        )
        changed = for_all | {Basis.CRITERIA} if decides_anew else set(for_all)
        gone.update(entry.seq for entry in own if goes(entry, stage.rests_on(entry, job), changed))
        if successor and _has_another_unit(stage, successor):
            gone.update(entry.seq for entry in own)
        if decides_anew and stage.reassembles:
            for_all.add(Basis.SCREWS)
    gone.update(entry.seq for entry in unknown if goes(entry, _OF_AN_UNKNOWN_STEP, change.bases))
    return tuple(sorted(gone))


def screws_loosened(
    context: Context, explains: tuple[int, ...] = (), why: str | None = None
) -> ScrewsLoosened:
    """Make the event that says that the screws of the closed bearing have been moved."""
    drops = invalidated(context.job, context.stages, Change(bases=[Basis.SCREWS]))
    return ScrewsLoosened(closing_stage(context.stages), drops, explains, why)


def closing_stage(stages: Sequence[Stage]) -> str:
    """Name the stage that closes the bearing. The name is empty if this kind of part has none."""
    return next((stage.closing_stage for stage in stages if stage.closing_stage), "")


def _successor(stage: Stage, change: Change) -> Stage | None:
    if change.new_stages is None or not stage.key:
        return stage
    return next((new for new in change.new_stages if new.key == stage.key), None)


def _has_another_unit(stage: Stage, successor: Stage) -> bool:
    units = {wanted.name: wanted.unit for wanted in stage.characteristics}
    return any(units.get(new.name, new.unit) != new.unit for new in successor.characteristics)
