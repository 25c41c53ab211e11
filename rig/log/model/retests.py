"""This module finds the results out of limits that a job's record does not rest on.

A retest is a result that was discarded, to be measured again. Readjusting discards nothing, and
neither do further pulls that the bench has asked for.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from statistics import fmean

from msgspec.structs import replace

from rig.log.model import steps
from rig.log.model.events import Entry
from rig.log.model.results import Characteristic, OutOfLimits
from rig_text import phrase

_REOPENINGS = (steps.ScrewsLoosened, steps.Opened)


def dropped(
    tried: Sequence[Entry[steps.StepEvent]], gone: Collection[int]
) -> Iterator[OutOfLimits]:
    """Yield the discarded results out of limits. `gone` are the numbers of withdrawn steps."""
    repeated = {
        entry.event.stage: entry.seq
        for entry in tried
        if isinstance(entry.event, steps.Repeated) and entry.seq not in gone
    }
    undone = {n for e in tried if isinstance(e.event, _REOPENINGS) for n in e.event.drops}
    for entry, following in zip_longest(tried, tried[1:]):
        step = entry.event
        overtaken = isinstance(step, steps.DialsRead) and (
            entry.seq < repeated.get(step.stage, 0) or entry.seq in undone
        )
        overtaken |= isinstance(step, steps.ValueEntered) and entry.seq in undone
        if isinstance(step, steps.Pulled) and step.off_scale and following:
            overtaken = isinstance(following.event, steps.Repeated) and following.seq not in gone
        if overtaken or entry.seq in gone or isinstance(step, steps.Restarted | steps.Repeated):
            yield from _out_of_limits(entry.seq, step)


def undecided(tried: Sequence[Entry[steps.StepEvent]]) -> tuple[OutOfLimits, ...]:
    """Give the results that stood out of limits, with no decision on them, when the job ended."""
    dials: list[tuple[int, steps.StepEvent]] = []
    pulls: list[tuple[int, steps.Pulled]] = []
    altered = False
    for entry in tried:
        match step := entry.event:
            case steps.Decided() | steps.ValueEntered() | steps.ScrewsLoosened():
                dials = []
                pulls = []
            case steps.Repeated():  # a dial's results go, and pulls stay
                dials = []
            case steps.DialsRead():
                dials.append((entry.seq, step))
            case steps.Pulled():
                pulls = [*([] if altered else pulls), (entry.seq, step)]
                altered = False
            case _:
                altered |= step.alters
    if pulls:
        seq, last = pulls[-1]
        mean = fmean([pull.resistance for _, pull in pulls if not pull.off_scale] or [0.0])
        dials = [(seq, replace(last, resistance=mean, departures=()))]
    return tuple(found for seq, step in dials for found in _out_of_limits(seq, step))


def _out_of_limits(seq: int, step: steps.StepEvent) -> list[OutOfLimits]:
    match step:
        case steps.Restarted():
            return [
                Characteristic("", label, "deviation", "mm", upper=limit).missed(value, seq)
                for label, (value, limit) in step.over.items()
            ]
        case steps.DialsRead():
            return [r.missed(r.value, seq) for r in step.measured.values() if r.verdict == "fail"]
        case steps.Repeated():
            return [result.missed(result.value, seq) for result in step.discards]
        case steps.ValueEntered():
            return [r.missed(r.value, seq) for r in step.results if r.verdict == "fail"]
        case steps.Pulled(window=steps.Window(lower, upper, unit), free=False):
            wanted = Characteristic("", phrase("Resistance"), "resistance", unit, lower, upper)
            if step.off_scale:
                return [replace(wanted.missed(upper, seq), off_scale=True)]
            values = (step.resistance, *(departure.highest for departure in step.departures))
            return [wanted.missed(value, seq) for value in values if not wanted.admits(value)][:1]
    return []
