"""What the front page tells: the latest bearings, yields, the benches, and what needs attention."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from itertools import islice

from rig.log.bearings import jobs_in_work, with_status
from rig.log.benches import BenchState, benches_in
from rig.log.filters import Filter
from rig.log.held import Held
from rig.log.model.clock import is_due
from rig.log.model.events import Check, checked_gauge
from rig.log.model.gauges import CHECK_DUE, GaugeUsed
from rig.log.model.job import Job
from rig.log.model.records import Record, Status
from rig.log.reader import Reader
from rig.quality.drift import drift_notice
from rig.quality.selection import real_or_simulated
from rig.quality.yields import Yields, yields_by
from rig.reports.wording import day
from rig.web.held import Explained, by_urgency, explained, needs_attention
from rig_text import phrase, sentences

RECENT = 300  # records
_LATEST = 15
_RECENT_CHECKS = 300
_MOST_URGENT = 10


@dataclass(frozen=True)
class Overview:
    latest: list[Record]  # newest first
    counted: int
    simulated: bool
    yields: dict[str, Yields]
    benches: list[BenchState]
    urgent: list[Explained]  # the first of the held bearings that need attention, however old
    more_urgent: int
    held: int  # how many there are in all
    conceded: list[Record]  # among the latest records
    in_work: list[Job]
    imported: bool  # whether there is history from old sheets that the figures leave out
    drifts: dict[str, str]  # by part
    gauges: dict[str, str]  # what is wrong, by name


def measured_if_any(reader: Reader, wanted: Filter) -> Filter:
    """Old sheets are history. They stay out of the figures of a log that is being worked with."""
    measured = replace(wanted, imported=False)
    return measured if wanted.imported is None and reader.latest(measured, 1) else wanted


def overview(reader: Reader, held: Sequence[Held]) -> Overview:
    wanted = measured_if_any(reader, Filter())
    found = real_or_simulated(reader, replace(wanted, with_voided=True), RECENT)
    records = list(with_status(reader, (record for record in found if not record.voided)))
    by_part: dict[str, list[Record]] = {}
    for record in records:
        by_part.setdefault(record.subject.part, []).append(record)
    simulated = any(record.subject.simulated for record in records)
    urgent = [
        one
        for one in by_urgency(filter(needs_attention, held))
        if (simulated or not one.subject.simulated)
        and not (one.is_imported and wanted.imported is False)
    ]
    conceded = {r.bearing: r for r in records if r.stands and r.status is Status.CONCESSION}
    return Overview(
        list(with_status(reader, reader.latest(wanted, _LATEST)[::-1])),
        len(records),
        simulated,
        yields_by(found),
        benches_in(reader),
        [explained(reader, one) for one in urgent[:_MOST_URGENT]],
        len(urgent[_MOST_URGENT:]),
        len(held),
        list(conceded.values())[::-1],
        jobs_in_work(reader, Filter()),
        wanted.imported is False and reader.has_imports(),
        {part: drift for part, lot in by_part.items() if (drift := drift_notice(lot))},
        gauge_troubles(list(islice(reader.checks(newest_first=True), _RECENT_CHECKS)), records),
    )


def gauge_troubles(checks: Sequence[Check], records: Sequence[Record]) -> dict[str, str]:
    """What is wrong, by the gauge's name. `checks` are newest first, and `records` oldest first."""
    last_checks = {checked_gauge(check): check for check in reversed(checks)}
    uses = [(check.time, name, check.event.instrument) for name, check in last_checks.items()] + [
        (record.time, gauge.known_as(record.findings.bench or record.origin), gauge)
        for record in records
        for gauge in record.findings.instruments
    ]
    latest = {name: gauge for _, name, gauge in sorted(uses, key=lambda use: use[0])}
    troubles = {
        name: sentences(*_troubles(gauge, last_checks.get(name))) for name, gauge in latest.items()
    }
    return {name: text for name, text in troubles.items() if text}


def _troubles(gauge: GaugeUsed, check: Check | None) -> Iterator[str]:
    if (due := gauge.calibration_due) and due < date.today().isoformat():
        yield phrase("Calibration was due on {day}.", day=day(due))
    if check is None:
        yield from [CHECK_DUE] if gauge.check_due else []
    elif check.event.verdict == "fail":
        yield phrase("The last gauge check failed.")
    elif (hours := check.event.hours) and is_due(
        check.time, timedelta(hours=hours), datetime.now(UTC)
    ):
        yield CHECK_DUE
