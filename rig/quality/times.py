"""Where the minutes go: the time and the tightenings that each bearing took."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from rig.log.model.events import Resumed
from rig.log.model.records import Record
from rig.log.model.steps import Confirmed, StepEvent
from rig.log.model.traceability import LOT, OPERATOR
from rig.log.outlines import Outline
from rig.quality.two_groups import FEWEST, contrast
from rig_text import figure, joined, phrase, phrase_in, plural, sentences

USUAL_BREAK = 20.0  # minutes
_PLAY, _ADJUST, _VERDICT = phrase("Measuring the play"), phrase("Adjust"), phrase("Verdict")
# Their English is a key in JSON.
_STAGES = {
    "gauge": _PLAY,
    "adjust": _ADJUST,
    "runout": phrase_in("stage", "Run-out"),
    "own": phrase("Own steps"),
    "": _VERDICT,
    "assemble": phrase_in("stage", "Assemble"),
    "mount": phrase_in("stage", "Mount"),
    "prepare": phrase_in("stage", "Prepare"),
    "seal": phrase_in("stage", "Seal"),
    "slide": phrase_in("stage", "Slide"),
    "finish": phrase_in("stage", "Finish"),
    "resistance": phrase_in("stage", "Resistance"),
    "flatness": phrase_in("stage", "Flatness"),
    "parallelism": phrase_in("stage", "Parallelism"),
    "height": phrase_in("stage", "Height"),
    "clearance": phrase_in("stage", "Clearance"),
    "running": phrase_in("stage", "Running"),
    "positioning": phrase_in("stage", "Positioning"),
    "repeatability": phrase_in("stage", "Repeatability"),
    "bed": phrase_in("stage", "Bed"),
    "sealed": phrase_in("stage", "Sealed"),
    "slide_resistance": phrase_in("stage", "Slide resistance"),
    "running_side": phrase_in("stage", "Running side"),
}
_BY_CHANCE = 0.05


@dataclass
class BearingTime:
    """Of all its jobs among the records."""

    first: Record
    stages: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))  # minutes
    tightenings: int | None = None
    assemblies: int = 0

    @property
    def minutes(self) -> float:
        return sum(self.stages.values())

    @property
    def as_a_group(self) -> "Group":
        return _group(self.first.subject.serial, [self])


class Group(NamedTuple):
    name: str
    bearings: int
    minutes: float  # for each bearing, as are the tightenings
    tightenings: float | None


@dataclass(frozen=True)
class Times:
    bearings: Sequence[BearingTime]
    breaks: int
    break_after: float  # minutes

    @property
    def whole(self) -> Group:
        return _group("All", self.bearings)

    @property
    def stages(self) -> dict[str, float]:
        """Minutes for each bearing."""
        total: Counter[str] = Counter()
        for bearing in self.bearings:
            total.update(bearing.stages)
        names = sorted(total, key=lambda name: name == _VERDICT)
        return {name: total[name] / len(self.bearings) for name in names}

    @property
    def groups(self) -> dict[str, list[Group]]:
        """A bearing counts for each of its first job's operators."""
        return {
            key: [_group(name, some) for name, some in _split(self.bearings, names).items()]
            for key, names in (
                ("part", lambda record: [record.subject.part]),
                (LOT.key, LOT.values),
                (OPERATOR.key, OPERATOR.values),
            )
        }

    @property
    def play(self) -> list[str]:
        """For each part: whether measuring the play has saved time."""
        new = [bearing for bearing in self.bearings if not bearing.first.findings.rework_of]
        parts = _split(new, lambda record: [record.subject.part]).items()
        return [joined((part, said), ": ") for part, some in parts if (said := _does_it_pay(some))]

    @property
    def method(self) -> str:
        return phrase(
            "A bearing's time runs from its scan to its verdict. It includes rework, but not the "
            "time that the bearing was parked. A pause of over {minutes} minutes is a break, and "
            "that step is counted with its usual time. Breaks: {breaks}. "
            "A loose assembly for measuring the play counts as a tightening.",
            minutes=figure(f"{self.break_after:g}"),
            breaks=self.breaks,
        )


class _Span(NamedTuple):
    part: str
    stage: str
    step: str
    minutes: float | None  # None if it holds a break


def times_of(outlines: Iterable[Outline], break_after: float = USUAL_BREAK) -> Times:
    jobs = [
        (o.record, list(_spans(o, break_after))) for o in outlines if not o.record.findings.blank
    ]
    usual: dict[tuple[str, str], list[float]] = defaultdict(list)
    for span in (span for _, spans in jobs for span in spans):
        usual[span.part, span.step] += [] if span.minutes is None else [span.minutes]
    medians = {step: median(minutes or [0.0]) for step, minutes in usual.items()}
    bearings: dict[object, BearingTime] = {}
    for record, spans in jobs:
        bearing = bearings.setdefault(record.bearing, BearingTime(record))
        for part, stage, step, minutes in spans:
            bearing.stages[stage] += medians[part, step] if minutes is None else minutes
        if record.findings.tightenings is not None:
            bearing.tightenings = (bearing.tightenings or 0) + record.findings.tightenings
        bearing.assemblies += record.findings.assemblies or 0
    breaks = sum(span.minutes is None for _, spans in jobs for span in spans)
    return Times(list(bearings.values()), breaks, break_after)


def _spans(outline: Outline, break_after: float) -> Iterator[_Span]:
    """The time before an event that is no step, such as a refused pull, goes to the next step."""
    moments = [*((e.event, e.time) for e in outline.entries), (None, outline.record.time)]
    minutes, broken, part = 0.0, False, outline.record.subject.part
    for (_, before), (event, time) in pairwise(moments):
        if isinstance(event, Resumed):
            continue
        gap = max((time - before).total_seconds(), 0.0) / 60
        timer = (event.seconds or 0) / 60 if isinstance(event, Confirmed) else 0.0
        minutes, broken = minutes + gap, broken or gap > break_after + timer
        if isinstance(event, StepEvent | None):
            word = event.stage.partition(".")[0] if event else ""
            stage = _STAGES.get(word) or word.replace("_", " ").capitalize()
            # One Enter for a whole list is another step than its last instruction alone.
            step = f"{event.key} {len(getattr(event, 'also', ()))}" if event else ""
            yield _Span(part, stage, step, None if broken else minutes)
            minutes, broken = 0.0, False


def _split(
    bearings: Iterable[BearingTime], names: Callable[[Record], Sequence[str]]
) -> dict[str, list[BearingTime]]:
    groups: dict[str, tuple[str, list[BearingTime]]] = {}
    for bearing in bearings:
        for name in names(bearing.first) or [""]:
            groups.setdefault(name.casefold(), (name, []))[1].append(bearing)
    return dict(groups[key] for key in sorted(groups))


def _group(name: str, bearings: Sequence[BearingTime]) -> Group:
    counts = [one.tightenings for one in bearings if one.tightenings is not None]
    minutes = fmean([one.minutes for one in bearings] or [0.0])
    return Group(name, len(bearings), minutes, fmean(counts) if counts else None)


def _does_it_pay(bearings: Sequence[BearingTime]) -> str | None:
    adjusted = [one for one in bearings if one.assemblies]
    with_it = [one for one in adjusted if _PLAY in one.stages]
    without = [one for one in adjusted if _PLAY not in one.stages]
    if not with_it:
        return None
    if not (found := contrast(*([one.minutes for one in some] for some in (with_it, without)))):
        costs = fmean(one.stages[_PLAY] for one in with_it)
        each = sum(b.stages.get(_ADJUST, 0.0) for b in adjusted) / sum(
            b.assemblies for b in adjusted
        )
        return phrase(
            "Measuring the play takes {play} minutes, and one more adjustment {adjustment}. To see "
            "whether it saves time, build {number} bearings with it and {number} without.",
            play=figure(f"{costs:.1f}"),
            adjustment=figure(f"{each:.1f}"),
            number=FEWEST,
        )
    if found.chance > _BY_CHANCE:
        verdict = phrase("Measuring the play has made no clear difference.")
    elif found.difference > 0:
        verdict = phrase("Measuring the play costs time.")
    else:
        verdict = phrase("Measuring the play saves time.")
    groups = _group(phrase("With it"), with_it), _group(phrase("Without it"), without)
    return sentences(verdict, *map(_effort, groups))


def _effort(group: Group) -> str:
    return plural(
        "{group}: {minutes} minutes and {tightenings} tightenings, on {count} bearing.",
        "{group}: {minutes} minutes and {tightenings} tightenings, on {count} bearings.",
        group.bearings,
        group=group.name,
        minutes=figure(f"{group.minutes:.1f}"),
        tightenings=figure(f"{group.tightenings or 0:.2f}"),
    )
