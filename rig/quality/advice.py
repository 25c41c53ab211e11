"""How the adviser has done on one part's own records, and what those records show of the part."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isclose
from statistics import fmean, median
from typing import NamedTuple

from rig.adjust import evenness
from rig.adjust.estimates import Estimates, estimates_of
from rig.adjust.history import REMEMBERED, bearing_of
from rig.adjust.replay import Prediction, chances_were_off, replay, surprises
from rig.adjust.savings import Saving, savings_of
from rig.errors import InputError
from rig.log.filters import Filter
from rig.log.model.events import Attended
from rig.log.model.job import Job
from rig.log.model.records import Findings, Record
from rig.log.model.tries import for_the_adviser, tries_of
from rig.log.outlines import outlines
from rig.log.reader import Reader
from rig.setup.parts.wire_race import WireRace
from rig_text import phrase_in

LATEST = 50  # bearings; the adviser is asked again for each assembly, and that takes time
FEWEST = 10  # bearings, to say that the model fits
_REPEATS_BADLY = (
    0.005  # mm; the adviser assumes 0.002 or less, and can learn at most five times that
)


class Tally(NamedTuple):
    """Some assemblies, as they were predicted and as they turned out."""

    assemblies: int
    predicted: float  # the share that is within the tolerance
    observed: float
    expected_nm: float  # the median
    measured_nm: float
    miss_nm: float  # the median difference between those two, without its sign


@dataclass(frozen=True)
class Review:
    recipe: WireRace
    serials: Sequence[str]
    predictions: Sequence[Sequence[Prediction]]  # for each of those bearings
    estimates: Estimates | None
    savings: Sequence[Saving]  # the largest for these bearings first
    left_out: Mapping[str, int]  # records, by the reason
    older: int  # bearings that were left out only to save time

    def tally(self, first: int = 1, last: int | None = None) -> Tally | None:
        """Add up each bearing's assemblies from number `first` to number `last`."""
        some = [one for bearing in self.predictions for one in bearing[first - 1 : last]]
        if not some:
            return None
        return Tally(
            len(some),
            fmean(one.chance for one in some),
            fmean(one.good for one in some),
            median(one.expected for one in some),
            median(one.measured for one in some),
            median(abs(one.measured - one.expected) for one in some),
        )

    @property
    def repeats_badly(self) -> bool:
        """The adviser then predicts so vaguely that little would surprise it."""
        return self.estimates is not None and self.estimates.repeatability.low > _REPEATS_BADLY

    @property
    def fits(self) -> bool | None:
        """This is None while there are too few bearings to show that it does."""
        too_hopeful = chances_were_off(self.predictions) < 0
        if too_hopeful or surprises(self.predictions)[2] or self.repeats_badly:
            return False
        return True if len(self.predictions) >= FEWEST else None

    @property
    def start(self) -> float | None:
        """Without a slope, the settings that proved good still show where to start."""
        if self.estimates:
            return self.estimates.centre.value
        good = [bearing[-1].setting for bearing in self.predictions if bearing[-1].good]
        return fmean(good) if good else None


def review_in(
    reader: Reader, records: Sequence[Record], latest: int | None = LATEST
) -> Review | None:
    """Review these records of one part, oldest first. Give None if none had its preload set."""
    adjusted = [r for r in records if r.findings.tries and r.findings.method and not r.voided]
    recipe = _recipe_of(reader, adjusted[-1]) if adjusted else None
    if recipe is None:
        return None
    # The adviser also knew the bearings that a filter hides here.
    subject = adjusted[-1].subject
    chosen = [record for record in adjusted if not _unfit(recipe, record)]
    missing, known, spare = {r.hash for r in chosen[-(latest or 0) :]}, [], REMEMBERED
    for record in reader.newest(Filter(subject.part, simulated=subject.simulated)):
        if not missing and (spare := spare - 1) < 0:
            break
        known.append(record)
        missing.discard(record.hash)
    return review_of(recipe, [r for r in records if not r.voided], known[::-1], latest)


def review_of(
    recipe: WireRace, records: Sequence[Record], known: Sequence[Record], latest: int | None
) -> Review | None:
    """`known` are the part's records that the adviser learnt from, with `records` among them."""
    reasons = [_unfit(recipe, record) for record in records]
    usable = [record for record, reason in zip(records, reasons, strict=True) if not reason]
    chosen = usable[-(latest or 0) :]
    if not chosen:
        return None
    left_out = {reason: reasons.count(reason) for reason in reasons if reason}
    places = {record.hash: at for at, record in enumerate(known)}
    tries = [tries_of(record.findings, recipe) for record in chosen]
    predictions = []
    for record, own in zip(chosen, tries, strict=True):
        earlier = [one.findings for one in known[: places.get(record.hash, 0)][-REMEMBERED:]]
        history = for_the_adviser(earlier, recipe, record.findings.lot)
        predictions.append(replay(recipe, own, *history))
    unevenness = evenness.usual(bearing_of(recipe, own).built for own in tries)
    bearings = [bearing_of(recipe, own, unevenness) for own in tries]
    estimates = estimates_of(recipe, bearings, [record.findings.lot for record in chosen])
    loose = fmean(_loose_assemblies(record.findings) for record in chosen)
    savings = savings_of(recipe, estimates, loose) if estimates else []
    savings.sort(key=lambda one: -one.tightenings * (1 if one.change == "start" else len(chosen)))
    serials = [record.subject.serial for record in chosen]
    return Review(
        recipe, serials, predictions, estimates, savings, left_out, len(usable) - len(chosen)
    )


def _recipe_of(reader: Reader, record: Record) -> WireRace | None:
    [outline] = outlines(reader, [record])
    attended = [entry for entry in outline.entries if isinstance(entry.event, Attended)]
    try:
        recipe = Job(attended).recipe if attended else None
    except InputError:  # from a later version
        return None
    return recipe if isinstance(recipe, WireRace) else None


def _loose_assemblies(findings: Findings) -> int:
    """Count those for measuring the play or the gap. Older records do not have the count."""
    if findings.tightenings is None:
        return int(findings.gauging is not None)
    return int(findings.gauging is not None and findings.tightenings > (findings.assemblies or 0))


def _unfit(recipe: WireRace, record: Record) -> str | None:
    """Say why a record cannot show how the adviser does with this part file."""
    findings = record.findings
    if findings.rework_of:
        return phrase_in("left out", "rework")
    if not (findings.tries and findings.method):
        return phrase_in("left out", "no tries")
    result = findings.result("resistance")
    target = result.target if result and result.target else recipe.resistance.target
    is_alike = (record.subject.part, findings.method) == (recipe.id, recipe.adjustment.method)
    if not (is_alike and isclose(target, recipe.resistance.target)):
        return phrase_in("left out", "another part, target or method")
    try:
        bearing_of(recipe, tries_of(findings, recipe))
    except InputError:
        return phrase_in("left out", "impossible values")
    return None
