"""What the screen shows around the step: the stages, the tries so far, the order and the lot."""

from collections.abc import Sequence
from dataclasses import dataclass

from rig.log.model.job import Job
from rig.log.model.steps import Fitted
from rig.procedure.flow.verdict import skipped_stages
from rig.procedure.jobs.orders import Batch
from rig.procedure.step import Stage
from rig.procedure.view import TryView
from rig_text import joined, phrase


@dataclass(frozen=True, kw_only=True)
class Overview:
    stage: int  # 0 between bearings, then counting the plan's stages from 1
    stage_name: str
    stages: tuple[str, ...]  # each name once
    skipped: tuple[str, ...]
    tries: tuple[TryView, ...]
    setting: float | None  # the last one that was made
    order: str | None
    lot: str | None
    progress: str  # of the order

    @property
    def batch_in_words(self) -> str:
        words = [
            self.order and phrase("order {order}", order=self.order),
            self.lot and phrase("lot {lot}", lot=self.lot),
        ]
        return joined(filter(None, words), "  ·  ")


def overview_of(
    job: Job | None, stages: Sequence[Stage], stage: int, batch: Batch, progress: str
) -> Overview:
    names = [phrase("Identify"), *(one.name for one in stages), phrase("Verdict")]
    fits = job.steps(Fitted) if job else []
    return Overview(
        stage=stage,
        stage_name=names[stage],
        stages=tuple(dict.fromkeys(names)),
        skipped=skipped_stages(job, stages) if job and stage > len(stages) else (),
        tries=tuple(shown for one in stages for shown in one.tries(job)) if job else (),
        setting=fits[-1].setting if fits else None,
        order=job.start.event.order if job else batch.texts.get("order"),
        lot=job.start.event.lot if job else batch.texts.get("lot"),
        progress=progress,
    )
