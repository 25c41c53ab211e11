"""The page of a lot: one part's verdicts, yield, charts and capability."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from rig import figures
from rig.adjust.stacks import stackable
from rig.log.bearings import with_status
from rig.log.filters import Filter
from rig.log.model.events import Check, checked_gauge
from rig.log.model.records import Record
from rig.log.model.results import VERDICTS, within
from rig.log.model.traceability import PAPERS
from rig.log.model.wording import condition_word
from rig.log.reader import Reader
from rig.log.recall import doubts_about_records
from rig.quality import advice_text
from rig.quality.advice import FEWEST as FEWEST_REVIEWED
from rig.quality.advice import Review, review_in
from rig.quality.capability import capability_of
from rig.quality.charts import individuals_chart, runout_chart
from rig.quality.comparison import Comparison, compare, levels_of, pulled
from rig.quality.errors import NothingToReportError
from rig.quality.selection import Series, characteristics, counts, for_charts, select, series_of
from rig.quality.two_groups import FEWEST
from rig.quality.yields import Yields, yields_of
from rig.reports.dossier import recipe_in
from rig.reports.lot_plots import condition_plot, control_plot, histogram, tries_plot
from rig.reports.page import render
from rig.setup.languages import ENGLISH, Language
from rig.setup.parts.wire_race import Shims
from rig.setup.roles import role_word
from rig_text import joined, phrase, plural

_MOST_LISTED = 500  # serial numbers
_MOST_TRIED = 40  # bearings in the plot of tries


@dataclass(frozen=True)
class Lot:
    part: str
    simulated: bool
    records: list[Record]  # those that count for statistics
    verdicts: dict[str, int]
    yields: Yields
    stacks: Sequence[float] = ()  # that the latest part file's stock can make
    taken: str = ""  # which records give the values
    every: Sequence[Record] = ()
    cut: bool = False  # there are older records
    failed_checks: Sequence[Check] = ()  # that put some of these bearings in doubt
    traced: Mapping[str, Sequence[str]] = field(default_factory=dict)
    wanted: Filter = field(default_factory=Filter)
    review: Review | None = None  # of the adviser


def find_lot(reader: Reader, wanted: Filter, last: int | None = None) -> Lot:
    found = select(reader, replace(wanted, with_voided=True), last)
    every = list(with_status(reader, (record for record in found if not record.voided)))
    records, taken = for_charts(every)
    if not records:
        which = f"of part {wanted.part!r}" if wanted.part else "that matches"
        when = " on those days" if wanted.since or wanted.before else ""
        raise NothingToReportError(
            f"{reader.name}: holds no finished bearing {which}{when}. See `rig log list`.",
            phrase("The log holds no finished bearing that matches."),
        )
    subject = records[0].subject
    verdicts = Counter(record.findings.verdict for record in every)
    tally: dict[str, int] = {verdict: verdicts[verdict] for verdict in VERDICTS}
    recipe = recipe_in(reader.entries(records[-1].subject.job, records[-1].hash))
    shims = getattr(recipe, "adjustment", None)
    stacks = stackable(shims.sizes)[0].tolist() if isinstance(shims, Shims) else []
    failed = doubts_about_records(reader, every)
    return Lot(
        subject.part,
        subject.simulated,
        records,
        tally,
        yields_of(found),
        stacks,
        taken,
        every,
        sum(map(counts, every)) == last,
        failed,
        {
            field.key: sorted({text for record in every for text in field.values(record)})
            for field in PAPERS
        },
        wanted,
        # Records that were chosen by their verdict would make the adviser look better or worse.
        None if wanted.verdict or len(every) < FEWEST_REVIEWED else review_in(reader, every),
    )


def lot_page(
    lot: Lot,
    *,
    sound: bool = True,
    navigation: str = "",
    link: Callable[[str], str] | None = None,
    language: Language = ENGLISH,
) -> str:
    """In a browser, it has a `navigation`, and a `link` for each serial number."""
    times = [record.time for record in lot.records]
    tried = [r for r in lot.records if r.findings.tries and r.findings.result("resistance")][
        -_MOST_TRIED:
    ]
    return render(
        "lot.html",
        language=language,
        lot=lot,
        papers=PAPERS,
        sound=sound,
        navigation=navigation,
        link=link,
        filters=replace(lot.wanted, part=None).in_words,
        comparison=_comparison(lot, in_a_browser=bool(navigation)),
        advice_text=advice_text,
        conditions=_condition_plots(lot.records, language),
        gauges=_gauge_troubles(lot),
        listed=lot.every
        if len(lot.every) <= _MOST_LISTED
        else [r for r in lot.every if not r.findings.verdict == r.status == "pass"][-_MOST_LISTED:],
        simulated=lot.simulated,
        first=min(times),
        last=max(times),
        imported=sum(record.findings.imported_from is not None for record in lot.records),
        corrected=sum(record.corrected for record in lot.records),
        tried=len(tried),
        tries_plot=len(tried) > 1 and tries_plot(tried, series_of(tried), lot.stacks, language),
        sections=[
            _section(series_of(lot.records, name), link, language)
            for name in characteristics(lot.records)
        ],
    )


def _comparison(lot: Lot, *, in_a_browser: bool) -> Comparison | None:
    """On a sheet, there is room only for one that has something to say."""
    if lot.wanted.verdict:
        return None
    found = compare(lot.records)
    return found if in_a_browser or found.findings or found.dimensions else None


def _condition_plots(records: Sequence[Record], language: Language) -> list[Markup]:
    """The resistance at one setting, against each condition that varies."""
    found: dict[tuple[str, str], list[tuple[float, float]]] = {}
    records = pulled(records)
    for record, level in zip(records, levels_of(records)[0], strict=True):
        for name, value, unit in record.findings.conditions:
            if value is not None:
                found.setdefault((name, unit), []).append((value, 100 * math.exp(level)))
    return [
        condition_plot(joined(map(condition_word, (name, unit))), points[-_MOST_LISTED:], language)
        for (name, unit), points in found.items()
        if len(points) >= FEWEST and len({value for value, _ in points}) > 1
    ]


def _section(
    series: Series, link: Callable[[str], str] | None, language: Language
) -> dict[str, object]:
    chart = (runout_chart if series.skewed else individuals_chart)(series.values)
    return {
        "series": series,
        "outside": [
            at
            for at, (value, limits) in enumerate(zip(series.values, series.limits, strict=True), 1)
            if not within(value, *limits)
        ],
        "chart": chart,
        "capability": capability_of(series),
        "control_plot": control_plot(series, chart, link, language),
        "histogram": histogram(series, language),
    }


def _gauge_troubles(lot: Lot) -> list[str]:
    found = Counter(
        (gauge.id or role_word(gauge.role), trouble)
        for record in lot.every
        for gauge in record.findings.instruments
        for trouble in (
            *([phrase("Calibration overdue.")] if gauge.calibration_overdue else []),
            *gauge.warnings,
        )
    )
    counted = [
        plural(
            "{gauge} (on {count} record): {trouble}",
            "{gauge} (on {count} records): {trouble}",
            count,
            gauge=gauge,
            trouble=trouble,
        )
        for (gauge, trouble), count in found.items()
    ]
    failed = [
        phrase(
            "{gauge}: Failed its check of {time}.",
            gauge=checked_gauge(check),
            time=figures.local_time(check.time),
        )
        for check in lot.failed_checks
    ]
    return [*counted, *failed]
