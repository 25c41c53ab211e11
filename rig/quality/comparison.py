"""One part's setting and resistance by lot, operator and bench, and which of them stands out."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from rig import figures
from rig.log.model.records import Record
from rig.log.model.traceability import BENCH, LOT, OPERATOR, Traced
from rig.quality.foretelling import Corrected, how_well_foretold, without_dimensions
from rig.quality.two_groups import FEWEST, Contrast, contrast
from rig_text import figure, joined, phrase, phrase_in, plural, sentences

_FALSE_ALARM = 0.01  # for all the comparisons of one report together
_WORTH_SAYING = 0.02  # of the resistance
_MOST_SAID = 5
_NEAR = 0.5, 2.0  # times the target; further out, the curve has another slope
_CAUSES = {
    LOT: phrase("Check the parts of that lot."),
    OPERATOR: phrase("Compare how the operators tighten, pull and read the gauge."),
    BENCH: phrase("Check the gauge, the lever and the torque wrench of that bench."),
}
_LABELS = {field.key: field.label for field in _CAUSES}


class GroupMeans(NamedTuple):
    by: str
    name: str
    bearings: int
    setting_mm: float | None
    resistance: float
    difference: float | None  # from the others at the same setting, as a share
    interval: tuple[float, float] | None  # of that difference, at 95 %


@dataclass(frozen=True)
class Comparison:
    unit: str
    groups: Sequence[GroupMeans]
    findings: Sequence[str]
    dimensions: str | None = None  # how well they predict
    subtracted: str | None = None  # says so, if the differences are without the dimensions

    @property
    def table(self) -> Sequence[tuple[str, ...]]:
        """With its header."""
        header = (
            "",
            phrase_in("count", "Bearings"),
            phrase("Setting"),
            phrase("Resistance"),
            phrase("At the same setting"),
            phrase("95 % interval"),
        )
        return [header] + [
            (
                _title(group.by, group.name),
                str(group.bearings),
                "-" if group.setting_mm is None else figure(f"{group.setting_mm:.3f} mm"),
                figures.amount(group.resistance, self.unit),
                "-" if group.difference is None else f"{100 * group.difference:+z.0f} %",
                "-" if group.interval is None else _in_percent(*group.interval),
            )
            for group in self.groups
        ]

    @property
    def conclusion(self) -> Sequence[str]:
        said = self.findings or [
            sentences(
                phrase("No lot, operator or bench differs by more than chance."),
                phrase("A real difference may still lie anywhere in its interval."),
            )
        ]
        if not any(group.difference is not None for group in self.groups):
            said = [
                phrase(
                    "Nothing can be compared yet. That takes two groups of {number} bearings.",
                    number=FEWEST,
                )
            ]
        return [*said, *filter(None, [self.dimensions, self.subtracted])]


_Groups = dict[tuple[Traced, str], set[int]]  # the indices of each one's bearings


def compare(records: Sequence[Record]) -> Comparison:
    """`records` are of one part, one for each bearing.

    Each bearing is adjusted until its reading is on target. So a gauge or a person that reads high
    shows in the setting, and the two are compared as one: the resistance at the same setting.
    """
    found = [(r, one) for r in records if (one := r.findings.result("resistance"))]
    found = [(r, one) for r, one in found if one.value > 0 and not one.last_measured]
    found = [(record, result) for record, result in found if result.unit == found[-1][1].unit]
    settings = [record.findings.setting for record, _ in found]
    records = [record for record, _ in found]
    levels, slope = levels_of(records)
    kinds = [tuple(tuple(_names(field, record)) for field in _CAUSES) for record in records]
    corrected = without_dimensions(levels, records, kinds)
    # With no slope to join them by, settings are compared by themselves.
    apart = None
    if not slope and None not in settings:
        apart = without_dimensions([setting or 0.0 for setting in settings], records, kinds)
    groups, means, slope_doubt = _groups(records), [], _slope(records)[1]
    for (field, name), members in groups.items():
        made = [setting for at in members if (setting := settings[at]) is not None]
        against = _contrast(corrected, members)
        means.append(
            GroupMeans(
                field.key,
                name,
                len(members),
                fmean(made) if made else None,
                fmean(found[at][1].value for at in members),
                against and math.expm1(against.difference),
                against and _interval(against, slope_doubt),
            )
        )
    return Comparison(
        found[-1][1].unit if found else "",
        means,
        _findings(corrected, groups, apart, bool(slope)),
        how_well_foretold(records, levels, slope),
        _on_subtracting(apart or corrected),
    )


def _interval(against: Contrast, slope_doubt: float) -> tuple[float, float]:
    """A difference shows mostly in the setting, so it is no surer than the slope."""
    margin = math.hypot(against.margin, 2 * slope_doubt * against.difference)
    return math.expm1(against.difference - margin), math.expm1(against.difference + margin)


def _in_percent(low: float, high: float) -> str:
    return phrase("{lower} to {upper}", lower=f"{100 * low:+z.0f}", upper=f"{100 * high:+z.0f} %")


def _on_subtracting(corrected: Corrected) -> str | None:
    if not corrected.sums:
        return None
    unmeasured = plural(
        "{count} bearing has no usable sum, and counts as it is.",
        "{count} bearings have no usable sum, and count as they are.",
        corrected.unmeasured,
    )
    return sentences(
        phrase("What the dimensions explain is subtracted from the differences."),
        unmeasured if corrected.unmeasured else None,
    )


def levels_of(records: Sequence[Record]) -> tuple[list[float], float]:
    """The logarithm of each resistance over its target, at the records' mean setting; the slope."""
    slope, levels = _slope(records)[0], []
    usual = fmean([record.findings.setting or 0.0 for record in records] or [0.0])
    for findings in (record.findings for record in records):
        result = findings.result("resistance")
        assert result is not None
        level = math.log(result.value / (result.target or 1.0))
        levels.append(level - slope * ((findings.setting or 0.0) - usual))
    return levels, slope


def pulled(records: Sequence[Record]) -> list[Record]:
    """Those that have a resistance."""
    return [r for r in records if (one := r.findings.result("resistance")) and one.value > 0]


def _groups(records: Sequence[Record]) -> _Groups:
    groups: _Groups = {}
    for field in _CAUSES:
        members, spelling = defaultdict(set), dict[str, str]()
        for at, record in enumerate(records):
            for name in _names(field, record):
                members[spelling.setdefault(name.casefold(), name)].add(at)
        groups |= {(field, name): members[name] for name in sorted(members, key=str.casefold)}
    return groups


def _names(field: Traced, record: Record) -> list[str]:
    """Of several operators, those who adjusted it."""
    adjusters = [name for name, stages in record.findings.work if "Adjust" in stages]
    return (adjusters if field is OPERATOR else []) or field.values(record)


def _slope(records: Sequence[Record]) -> tuple[float, float]:
    """Of the resistance's logarithm over the setting, and its standard error as a share of it.

    It comes from the bearings that took several tries: from those near the target, if any are.
    """
    for bounds in (_NEAR, (0.0, math.inf)):
        runs = [run for record in records if (run := _run(record, *bounds))]
        points = [point for run in runs for point in run]
        squares, products = sum(x * x for x, _ in points), sum(x * y for x, y in points)
        if squares > 1e-12 and products:
            slope, spare = products / squares, max(1, len(points) - len(runs) - 1)
            left = sum((y - slope * x) ** 2 for x, y in points)
            return slope, math.sqrt(left / spare / squares) / abs(slope)
    return 0.0, 0.0


def _run(record: Record, least: float, most: float) -> list[tuple[float, float]]:
    """Give each assembly's setting and logarithm of resistance, from their means."""
    result = record.findings.result("resistance")
    assert result is not None
    points = [
        (mm, math.log(fmean(pulls)))
        for mm, pulls in record.findings.assembled
        if least < fmean(pulls) / (result.target or result.value) < most
    ]
    if not points:
        return []
    setting, level = map(fmean, zip(*points, strict=True))
    return [(x - setting, y - level) for x, y in points]


def _contrast(corrected: Corrected, members: set[int]) -> Contrast | None:
    def split(values: Sequence[float]) -> tuple[list[float], list[float]]:
        others = [value for at, value in enumerate(values) if at not in members]
        return [values[at] for at in members], others

    doubt = 0.0
    if len(members) < len(corrected.sums):
        own, others = split(corrected.sums)
        doubt = corrected.doubt * (fmean(own) - fmean(others))
    return contrast(*split(corrected.values), doubt=doubt)


def _findings(
    levels: Corrected, groups: _Groups, settings: Corrected | None, has_slope: bool
) -> list[str]:
    said = [
        sentences(_resistance_differs(_title(group[0].key, group[1]), share, has_slope), cause)
        for group, difference, cause in _standing_out(levels, groups)
        if abs(share := math.expm1(difference)) >= _WORTH_SAYING
    ]
    if settings:
        said += [
            sentences(_setting_differs(_title(group[0].key, group[1]), mm), cause)
            for group, mm, cause in _standing_out(settings, groups)
        ]
    return said


def _resistance_differs(group: str, share: float, at_one_setting: bool) -> str:
    percent = round(100 * abs(share))
    if at_one_setting and share > 0:
        return phrase(
            "{group}: the resistance at the same setting is {percent} % higher than "
            "for the others.",
            group=group,
            percent=percent,
        )
    if at_one_setting:
        return phrase(
            "{group}: the resistance at the same setting is {percent} % lower than for the others.",
            group=group,
            percent=percent,
        )
    if share > 0:
        return phrase(
            "{group}: the resistance is {percent} % higher than for the others.",
            group=group,
            percent=percent,
        )
    return phrase(
        "{group}: the resistance is {percent} % lower than for the others.",
        group=group,
        percent=percent,
    )


def _setting_differs(group: str, mm: float) -> str:
    amount = figures.amount(round(abs(mm), 3), "mm")
    if mm > 0:
        return phrase(
            "{group}: the setting is {amount} more than for the others.", group=group, amount=amount
        )
    return phrase(
        "{group}: the setting is {amount} less than for the others.", group=group, amount=amount
    )


def _standing_out(
    corrected: Corrected, groups: _Groups
) -> list[tuple[tuple[Traced, str], float, str]]:
    """The clearest first. It is then taken out, so that it does not make the rest stand out."""
    values, found = list(corrected.values), list[tuple[tuple[Traced, str], float, str]]()

    def clear() -> dict[tuple[Traced, str], Contrast]:
        left = corrected._replace(values=values)
        tested = {g: c for g, members in groups.items() if (c := _contrast(left, members))}
        # For both resistance and setting, by Bonferroni's rule.
        return {g: c for g, c in tested.items() if c.chance < _FALSE_ALARM / (2 * len(tested))}

    now = clear()
    while now and len(found) < _MOST_SAID:
        group = min(now, key=lambda one: (float(f"{now[one].chance:.6g}"), len(groups[one])))
        for at in groups[group]:
            values[at] -= now[group].difference
        before, now = now, clear()
        alike = [
            _title(other[0].key, other[1])
            for other in before
            if other[0] is not group[0]
            and len(groups[other] & groups[group]) > 0.8 * len(groups[other] | groups[group])
        ]
        cause = (
            phrase("These are nearly the same bearings as for: {groups}.", groups=joined(alike))
            if alike
            else _CAUSES[group[0]]
        )
        rivals = [other for other in groups if other[0] is group[0] and other != group]
        if len(rivals) == 1:
            doubt = phrase(
                "The only other is {name}, and either of the two may be at fault.",
                name=rivals[0][1],
            )
            cause = sentences(doubt, cause)
        found.append((group, before[group].difference, cause))
    return found


def _title(key: str, name: str) -> str:
    return name if name.casefold().startswith(key) else joined((_LABELS[key], name), " ")
