"""This module builds records from their closing events, with every amendment that the log knows."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from msgspec.structs import replace

from rig.log.codec import older
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import Row
from rig.log.model.amending import record_of
from rig.log.model.events import Amended, Closed, Entry
from rig.log.model.records import Findings, Record
from rig.log.storage.jobs import job_entries, naming
from rig.log.storage.query import Query
from rig.log.storage.sources import LARGEST_BATCH, Sources

IsWanted = Callable[[Row], bool]


def records_in(
    stored: Sources, closings: Iterable[Row], with_amendment: IsWanted | None = None
) -> Iterator[Record]:
    """Yield the records in growing batches, so that a caller who needs one does not wait."""
    closings = iter(closings)
    size = 1
    while batch := list(islice(closings, size)):
        size = min(2 * size, LARGEST_BATCH)
        amendments = _amendments(stored, {closed.job for closed in batch}, with_amendment)
        records = [
            _record(stored, closed, amendments.get(closed.job, ()), with_amendment)
            for closed in batch
        ]
        yield from _completed(stored, batch, records)


def records_of_jobs(
    stored: Sources, jobs: Collection[str], with_amendment: IsWanted | None = None
) -> list[Record]:
    if not jobs:
        return []
    closings = list(stored.rows(Query(kinds=[Kind.CLOSED], jobs=jobs)))
    return list(records_in(stored, closings, with_amendment))


def _amendments(
    stored: Sources, jobs: Collection[str], is_wanted: IsWanted | None
) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in filter(is_wanted, stored.rows(Query(kinds=[Kind.AMENDED], jobs=jobs))):
        found[row.job].append(row)
    return found


def _record(
    stored: Sources, row: Row, amendments: Sequence[Row], with_amendment: IsWanted | None
) -> Record:
    [closed] = stored.entries(Closed, [row])
    amended: Sequence[Entry[Amended]] = ()
    if amendments:
        amended = stored.entries(Amended, naming(stored, row, amendments))
    findings = closed.event.findings
    sources: Sequence[Record] = ()
    if findings.rework_of and any(result.taken_over for result in findings.results):
        sources = records_of_jobs(stored, [findings.rework_of], with_amendment)
    return record_of(closed, amended, sources)


def _completed(stored: Sources, rows: Sequence[Row], records: list[Record]) -> list[Record]:
    """Add to the records of formats 1 and 2 what only their job's other events show."""
    jobs = [record.subject.job for record in records if older.is_older(record.findings)]
    if not jobs:
        return records
    summaries: dict[str, tuple[int, int]] = {}
    for table in reversed(stored.tables):
        counted = table.query(*older.summary_of(jobs, rows), is_small=True)
        summaries |= {job: (tightenings, detours) for job, tightenings, detours in counted}

    def completed(row: Row, findings: Findings) -> Findings:
        tightenings, detours = summaries[row.job]
        if stored.holder_of(row).has_steps:
            findings = older.with_tightenings(findings, tightenings)
        if detours or findings.verdict != "pass":
            with suppress(ValueError):
                entries = job_entries(stored, row.job, row.hash)
                return older.completed(findings, row, entries, stored.holder_of(row).has_steps)
        return findings

    return [
        replace(record, findings=completed(row, record.findings))
        if older.is_older(record.findings)
        else record
        for row, record in zip(rows, records, strict=True)
    ]
