"""This module says who worked on a job, with which gauges, and how often it was tightened."""

from collections.abc import Callable, Iterable
from itertools import groupby

from rig.log.model import steps
from rig.log.model.events import Entry, Event
from rig.log.model.gauges import GaugeUsed
from rig.log.model.job import Job, only
from rig.log.model.steps import StepEvent
from rig_text import phrase

GaugeUse = tuple[GaugeUsed, Entry[Event]]  # a gauge, and the step that read it


def work(job: Job, stage_of: Callable[[StepEvent], str]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Give each operator in turn, with their stages. The last gives the verdict."""
    shares = [(job.done_by[e.seq], stage_of(e.event)) for e in job.done if e.event.stage]
    turns = groupby([*shares, (job.operator, phrase("Verdict"))], lambda share: share[0])
    return tuple((name, tuple(dict.fromkeys(s for _, s in turn))) for name, turn in turns)


def operators(job: Job) -> list[str]:
    return list(dict.fromkeys(name for name, _ in work(job, lambda step: step.stage)))


def tightenings(job: Job) -> int:
    """Count how often the screws that set the preload were tightened."""
    tightened = only(steps.Tightened, [*job.done, *job.dropped])
    return sum(entry.seq not in job.withdrawn for entry in tightened)


def gauge_uses(entries: Iterable[Entry[Event]]) -> list[GaugeUse]:
    return [
        (gauge, entry)
        for entry in entries
        if isinstance(step := entry.event, steps.Measurement | steps.TextEntered | steps.Decided)
        for gauge in step.instruments
    ]


def all_gauge_uses(job: Job) -> list[GaugeUse]:
    """Give each reading of a gauge with its step, whether it counts or was discarded."""
    return gauge_uses([*job.done, *job.dropped])


def gauge_names(job: Job) -> list[str]:
    bench = job.start.event.bench or job.start.origin
    return list(dict.fromkeys(gauge.known_as(bench) for gauge, _ in all_gauge_uses(job)))


def instruments(job: Job) -> tuple[GaugeUsed, ...]:
    """Give each instrument that a measurement came from, as it was then."""
    return _distinct(gauge for gauge, _ in gauge_uses(job.done))


def also_used(job: Job) -> tuple[GaugeUsed, ...]:
    """Give the gauges that none of the steps that stand has used."""
    names = {gauge.known_as("") for gauge in instruments(job)}
    return _distinct(one for one, _ in all_gauge_uses(job) if one.known_as("") not in names)


def _distinct(gauges: Iterable[GaugeUsed]) -> tuple[GaugeUsed, ...]:
    found: list[GaugeUsed] = []
    for gauge in gauges:
        if gauge not in found:
            found.append(gauge)
    return tuple(found)
