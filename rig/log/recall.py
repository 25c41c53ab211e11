"""This module finds the bearings that a failed gauge check puts in doubt.

A check bears on every reading that its gauge took since it last passed a check, and until it passes
one again. A discarded reading counts too, and so does one that a rework took over. Within one log,
the order of the events decides what came first. Between logs, only the clocks can.

A doubt does not change a bearing's status. A person decides whether to measure it again.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from rig import figures
from rig.log.bearings import jobs_in_work
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import HEAD_COLUMNS, Head, as_head
from rig.log.filters import Filter
from rig.log.model.clock import went_back
from rig.log.model.events import Check, Checked, Entry, Event, Moved, Started, checked_gauge
from rig.log.model.job import Job, only
from rig.log.model.provenance import gauge_uses
from rig.log.model.records import Record
from rig.log.model.status import Bearing
from rig.log.model.traceability import GAUGE
from rig.log.reader import Reader
from rig.log.storage.query import MOVED, Query
from rig.log.storage.records import records_in, records_of_jobs
from rig.log.storage.sources import batches
from rig_text import phrase, plural


class _LogPosition(NamedTuple):
    """A position says where an event stands. An event copied from another bench has no log."""

    log: str | None
    seq: int
    time: datetime

    @classmethod
    def of(cls, event: Entry[Event] | Record | Head) -> "_LogPosition":
        time = datetime.fromisoformat(event.time) if isinstance(event, Head) else event.time
        return cls(event.log, event.seq, time)

    def is_before(self, other: "_LogPosition") -> bool:
        if self.log is not None and self.log == other.log:
            return self.seq < other.seq
        return self.time < other.time


class _GaugeUse(NamedTuple):
    """A gauge took a reading somewhere between two positions."""

    gauge: str  # its name, in lower case
    first: _LogPosition
    last: _LogPosition


class _FailedCheck(Struct, frozen=True):
    """A failed check lies between the nearest checks that its gauge has passed."""

    gauge: str
    check: Check
    good_before: Check | None
    good_after: Check | None

    def bears_on(self, use: _GaugeUse, until: Check | None) -> bool:
        is_later = not self.good_before or _LogPosition.of(self.good_before).is_before(use.last)
        is_sooner = not until or use.first.is_before(_LogPosition.of(until))
        return use.gauge == self.gauge and is_later and is_sooner


class Recall(Struct, frozen=True, kw_only=True):
    """A recall lists the bearings that a gauge had measured when it failed a check."""

    failed: Check
    good: Check | None  # the last check that the gauge had passed
    records: list[Record]
    in_work: list[Job]
    moved: list[Job]  # measured here, and taken on to another bench

    @property
    def serials(self) -> list[str]:
        serials = [record.subject.serial for record in self.records]
        serials += [job.subject.serial for job in (*self.in_work, *self.moved)]
        return list(dict.fromkeys(serials))

    @property
    def clock_jumped(self) -> bool:
        events: list[Check | Record] = [*filter(None, [self.good]), *self.records]
        times = [event.time for event in events if event.log == self.failed.log]
        return any(went_back(*pair) for pair in pairwise(times))

    def in_words(self, most: int | None = None) -> list[str]:
        serials = list(dict.fromkeys(record.subject.serial for record in self.records))
        named = serials[-most:] if most else serials
        listed = ", ".join(named) or phrase("no bearing")
        if earlier := len(serials) - len(named):
            listed = plural(
                "{serials}, and {count} earlier bearing",
                "{serials}, and {count} earlier bearings",
                earlier,
                serials=listed,
            )
        if self.good:
            measured = phrase(
                "Measured since the gauge last passed a check ({time}): {serials}.",
                time=figures.local_time(self.good.time),
                serials=listed,
            )
        elif serials:
            measured = phrase(
                "Measured before the gauge passed any check: {serials}.", serials=listed
            )
        else:
            measured = phrase("No finished bearing is in doubt.")
        lines = [measured]
        if in_work := ", ".join(job.subject.serial for job in self.in_work):
            lines.append(phrase("Still in work: {serials}.", serials=in_work))
        if moved := ", ".join(job.subject.serial for job in self.moved):
            lines.append(phrase("Moved to another bench since: {serials}.", serials=moved))
        if self.clock_jumped:
            lines.append(
                phrase("The clock has jumped since then, so some of their dates are wrong.")
            )
        return lines


def recall_after(reader: Reader, failed: Check, *, with_later: bool = False) -> Recall:
    """`with_later` adds what the gauge measured after that check, until it passed one again."""
    name = _gauge_of(reader, failed)
    [failure] = _failures(reader, [failed])
    until = failure.good_after if with_later else failed
    wanted = Filter(simulated=failed.subject.simulated, imported=False).where(GAUGE, name)

    def is_recalled(uses: Iterable[_GaugeUse]) -> bool:
        return any(failure.bears_on(use, until) for use in uses)

    def job_is_recalled(job: Job) -> bool:
        return is_recalled(_uses_in(reader, job.start, job.done + job.dropped))

    candidates = filter(wanted.admits, _records_around(reader, failure, wanted, until))
    return Recall(
        failed=failed,
        good=failure.good_before,
        records=[record for record in candidates if is_recalled(_uses_of(reader, record))],
        in_work=list(filter(job_is_recalled, jobs_in_work(reader, wanted))),
        moved=list(filter(job_is_recalled, _jobs_moved_away(reader))),
    )


def doubts_about(reader: Reader, bearing: Bearing) -> list[Check]:
    """Give the failed checks that bear on the records which stand, or on work that goes on."""
    failures = _all_failures(reader, bearing.subject.simulated)
    uses = [
        use for record in bearing.standing for use in _uses_if_doubtful(reader, record, failures)
    ]
    for line in bearing.in_work if failures else ():
        if line.start:
            uses += _uses_in(reader, line.start, reader.entries(line.subject.job, line.last_touch))
    return _checks_bearing_on(uses, failures)


def doubts_about_records(reader: Reader, records: Sequence[Record]) -> list[Check]:
    """Give the failed checks that bear on the records, which are all real or all simulated."""
    failures = _all_failures(reader, records[0].subject.simulated) if records else []
    uses = [use for record in records for use in _uses_if_doubtful(reader, record, failures)]
    return _checks_bearing_on(uses, failures)


def doubt_in_words(check: Check) -> str:
    return phrase(
        "The gauge {gauge} failed its check of {time}, "
        "so its readings of this bearing are in doubt.",
        gauge=checked_gauge(check),
        time=figures.local_time(check.time),
    )


def _checks_bearing_on(uses: Sequence[_GaugeUse], failures: Sequence[_FailedCheck]) -> list[Check]:
    found = [one for one in failures if any(one.bears_on(use, one.good_after) for use in uses)]
    return sorted((one.check for one in found), key=lambda check: (check.time, check.hash))


def _checks_mentioning(reader: Reader, texts: Sequence[str]) -> list[Check]:
    stored = reader.stored
    return stored.entries(Checked, stored.rows(Query(kinds=[Kind.CHECKED], mentions=texts)))


def _all_failures(reader: Reader, simulated: bool) -> list[_FailedCheck]:
    checks = _checks_mentioning(reader, ["fail"])
    failed = [c for c in checks if c.event.verdict == "fail" and c.subject.simulated == simulated]
    return _failures(reader, failed) if failed else []


def _failures(reader: Reader, failed: Sequence[Check]) -> list[_FailedCheck]:
    checks = _checks_mentioning(reader, list({check.event.name for check in failed}))
    passed = [(_gauge_of(reader, one), one) for one in checks if one.event.verdict == "pass"]
    failures = []
    for check in failed:
        gauge = _gauge_of(reader, check)
        before: Check | None = None
        after: Check | None = None
        for name, good in passed:
            if (name, good.subject.simulated) != (gauge, check.subject.simulated):
                continue
            position = _LogPosition.of(good)
            if position.is_before(_LogPosition.of(check)):
                if not before or _LogPosition.of(before).is_before(position):
                    before = good
            elif not after or position.is_before(_LogPosition.of(after)):
                after = good
        failures.append(
            _FailedCheck(gauge=gauge, check=check, good_before=before, good_after=after)
        )
    return failures


def _gauge_of(reader: Reader, check: Check) -> str:
    return check.event.instrument.known_as(_bench_name(reader, check.event.bench, check)).casefold()


def _bench_name(reader: Reader, name: str, event: Entry[Event] | Record) -> str:
    """A bench with no name is told from the others by its log."""
    return name or event.origin or ("" if reader.holds(event) else event.log[:8])


def _uses_if_doubtful(
    reader: Reader, record: Record, failures: Collection[_FailedCheck]
) -> list[_GaugeUse]:
    """Read the job's steps only if one of its gauges has ever failed."""
    if not failures:
        return []
    bench = _bench_name(reader, record.findings.bench, record)
    gauges = (*record.findings.instruments, *record.findings.also_used)
    names = {gauge.known_as(bench).casefold() for gauge in gauges}
    return _uses_of(reader, record) if any(one.gauge in names for one in failures) else []


def _uses_of(reader: Reader, record: Record) -> list[_GaugeUse]:
    findings = record.findings
    entries = reader.entries(record.subject.job, record.hash)
    uses = []
    for start in only(Started, entries):
        uses += _uses_in(reader, start, entries)
        if not uses:  # the steps are in another bench's log, so any time during the job counts
            bench = _bench_name(reader, findings.bench, record)
            first = _position_in(start, start)
            last = _LogPosition.of(record)
            gauges = (*findings.instruments, *findings.also_used)
            uses += [_GaugeUse(gauge.known_as(bench).casefold(), first, last) for gauge in gauges]
    if findings.rework_of and any(result.taken_over for result in findings.results):
        for source in records_of_jobs(reader.stored, [findings.rework_of]):
            uses += _uses_of(reader, source)
    return uses


def _uses_in(
    reader: Reader, start: Entry[Started], steps: Iterable[Entry[Event]]
) -> list[_GaugeUse]:
    bench = _bench_name(reader, start.event.bench, start)
    return [
        _GaugeUse(
            gauge.known_as(bench).casefold(), _position_in(start, step), _position_in(start, step)
        )
        for gauge, step in gauge_uses(steps)
    ]


def _position_in(start: Entry[Started], event: Entry[Event]) -> _LogPosition:
    was_copied = event.seq < start.seq + len(start.event.moved_times or ())
    return _LogPosition(None if was_copied else event.log, event.seq, event.time)


def _records_around(
    reader: Reader, failure: _FailedCheck, wanted: Filter, until: Check | None
) -> Iterator[Record]:
    """Give at least this log's records that rest on a reading from between the two checks."""
    stored = reader.stored
    table = reader.table
    where, parameters = stored.closing_condition(table, wanted)
    # A job that was moved here, or that took values over, has readings from before its start.
    has_older = "(data LIKE ? OR data LIKE ?)"
    patterns = ['%"at_bench":"%', '%"taken_over":true%']
    sql = f"SELECT {has_older}, {HEAD_COLUMNS} FROM events WHERE {where}"
    good = failure.good_before and _LogPosition.of(failure.good_before)
    later: list[str] = []
    jobs = set()
    for has_older_readings, *columns in table.query(sql, [*patterns, *parameters]):
        head = as_head(columns)
        if has_older_readings:
            jobs.add(head.job)
        elif not good or good.is_before(_LogPosition.of(head)):
            later.append(head.job)
    for some in batches(later):
        starts = table.heads(Query(kinds=[Kind.STARTED], jobs=some))
        jobs |= {
            one.job
            for one in starts
            if not until or _LogPosition.of(one).is_before(_LogPosition.of(until))
        }
    return records_in(stored, table.rows(Query(kinds=[Kind.CLOSED], jobs=jobs)))


def _jobs_moved_away(reader: Reader) -> list[Job]:
    """Give this bench's jobs that have gone on elsewhere. The plant's log has their copies."""
    stored = reader.stored
    rows = stored.fetched.rows(Query(job_start=MOVED)) if stored.fetched else ()
    jobs = dict.fromkeys(move.event.job for move in stored.entries(Moved, rows))
    return [reader.job(job) for job in jobs if any(stored.own.heads(Query(jobs=[job], limit=1)))]
