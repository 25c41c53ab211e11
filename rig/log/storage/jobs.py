"""This module finds a job's events, the open jobs, and the work that no record accounts for.

After a log was restored or copied, one job can have several branches. Each branch may have an
*ending*: a record, a move or a cancellation. An ending *covers* the job's events on its branch. If
no verdict covers some step, the job goes to `model/status.py` as work beside the records.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from rig.log.codec.events import ending_in
from rig.log.codec.kinds import TOUCHING, Kind
from rig.log.codec.rows import Head, Row
from rig.log.model.events import (
    Cancelled,
    Entry,
    Event,
    Moved,
    Renumbered,
    Started,
    as_renumbered,
    short_hash,
    with_own_times,
)
from rig.log.model.serials import serial_key
from rig.log.model.status import Ending, JobWork, Touch
from rig.log.storage.query import MOVED, Query
from rig.log.storage.sources import Sources
from rig.log.storage.table import EventTable, Placed


def job_rows(stored: Sources, job: str, last: str = "") -> list[Row]:
    """Give the branch that leads to the event with the hash `last`, or else the longest.

    Its amendments come last. Of another bench's job, a bench has no steps once it has a record.
    """
    for table in stored.tables:
        rows = sorted(table.rows(Query(jobs=[job])), key=lambda row: row.seq)
        work = [row for row in rows if row.kind != Kind.AMENDED]
        if ends := [row for row in work if last in ("", row.hash)]:
            amendments = [row for row in rows if row.kind == Kind.AMENDED]
            return [*table.leading_to(ends[-1], work), *naming(stored, ends[-1], amendments)]
    return []


def job_entries(stored: Sources, job: str, last: str = "") -> list[Entry[Event]]:
    """Give the events that are intact. `rig log verify` names the others."""
    rows = filter(Row.is_intact, job_rows(stored, job, last))
    return with_own_times(list(map(stored.entry, rows)))


def naming(stored: Sources, closed: Row, amendments: Iterable[Row]) -> Iterator[Row]:
    """Yield the amendments that are for this record. After a restore, a job can have two."""
    for row in amendments:
        named = row.content().get("record") if row.is_intact() else closed.hash
        if named:
            is_for_it = named == closed.hash
        else:  # an older amendment names no record, so its branch decides
            is_for_it = bool(stored.holder_of(row).leading_to(row, [closed]))
        if is_for_it:
            yield row


def unended_starts(
    stored: Sources, table: EventTable, serials: Collection[str] | None = None
) -> list[Entry[Started]]:
    """Give the start of each job that has not ended in that table, the oldest first."""
    if not (jobs := table.unended_jobs(serials)):
        return []
    rows = table.rows(Query(kinds=[Kind.STARTED, Kind.RENUMBERED], jobs=jobs))
    starts = _starts(stored, rows).values()
    keys = None if serials is None else set(map(serial_key, serials))
    return [start for start in starts if keys is None or start.subject.bearing.serial in keys]


def has_moved(stored: Sources, job: str) -> bool:
    """Say whether another bench has taken the job over, with all that was done in it."""
    moves = stored.entries(Moved, stored.rows(Query(jobs=[MOVED + job])))
    copied = {move.event.after for move in moves}
    return bool(copied) and any(row.hash in copied for row in job_rows(stored, job)[-1:])


def _starts(stored: Sources, rows: Iterable[Row]) -> dict[str, Entry[Started]]:
    """Give each job's start, as its last change of the serial number has left it."""
    starts = {}
    for job, own in _by_job(rows).items():
        own.sort(key=lambda row: (row.seq, row.hash))
        for start in stored.entries(Started, own[:1]):
            starts[job] = reduce(as_renumbered, stored.entries(Renumbered, own[1:]), start)
    return starts


class JobOutline(NamedTuple):
    """An outline shows a job on all of its branches, without the data of its steps."""

    heads: Sequence[Head]
    endings: dict[str, Ending]  # by the hash of the job's last event on that branch
    is_in_its_records: bool  # each step leads to a verdict, so the records say it all


def outline_jobs(stored: Sources, jobs: Collection[str]) -> dict[str, JobOutline]:
    if not jobs:
        return {}
    heads = _by_job(stored.heads(Query(jobs=jobs)))
    kinds = [Kind.CLOSED, Kind.CANCELLED, Kind.MOVED]
    ends = _by_job(stored.rows(Query(kinds=kinds, jobs=[*jobs, *(MOVED + job for job in jobs)])))
    return {
        job: _outline(stored, own, [*ends[job], *ends[MOVED + job]]) for job, own in heads.items()
    }


def _outline(stored: Sources, heads: Sequence[Head], ends: Sequence[Row]) -> JobOutline:
    endings: dict[str, Ending] = {}
    judged: set[str] = set()
    has_verdict = False
    for row in ends:
        last, covers, accounts_for_them, is_a_verdict = _read_ending(stored, row)
        ending = Ending(
            covers=_older_covers(stored, last, heads) if covers is None else frozenset(covers),
            accounts_for_them=accounts_for_them,
            is_older=covers is None,
        )
        endings[last] = ending
        if is_a_verdict:
            has_verdict = True
            judged |= ending.covers
    touches = {short_hash(head.hash) for head in heads if head.kind in TOUCHING}
    return JobOutline(heads, endings, has_verdict and touches <= judged)


class _EndingFacts(NamedTuple):
    last: str  # the hash of the job's last event on that branch
    covers: Sequence[str] | None  # None before format 4
    accounts_for_them: bool
    is_a_verdict: bool = False


def _read_ending(stored: Sources, row: Row) -> _EndingFacts:
    if row.kind == Kind.CLOSED and row.is_intact():
        closed = ending_in(row)  # far quicker than reading the whole record
        return _EndingFacts(
            row.hash,
            closed.covers,
            accounts_for_them=True,
            is_a_verdict=closed.verdict != "abandoned",
        )
    match event := stored.entry(row).event:
        case Moved():
            return _EndingFacts(event.after, event.covers, accounts_for_them=True)
        case Cancelled():
            return _EndingFacts(row.hash, event.covers, accounts_for_them=event.unopened)
    raise AssertionError(f"{row.kind} ends no job")


def _older_covers(stored: Sources, last: str, heads: Sequence[Head]) -> frozenset[str]:
    for head in heads:
        if head.hash == last:
            return stored.holder_of(head).covered_by(head, heads)
    return frozenset()


def unrecorded_work(stored: Sources, jobs: Collection[str]) -> list[JobWork]:
    """Of these jobs, give those whose records do not say all that was done to the bearing."""
    outlines = outline_jobs(stored, jobs)
    outlines = {job: one for job, one in outlines.items() if not one.is_in_its_records}
    if not outlines:
        return []
    rows = stored.rows(Query(kinds=[Kind.STARTED, Kind.RENUMBERED], jobs=outlines.keys()))
    return [
        JobWork(
            start=start,
            touches=[_touch(head) for head in outlines[job].heads if head.kind in TOUCHING],
            endings=[ending for _, ending in sorted(outlines[job].endings.items())],
        )
        for job, start in sorted(_starts(stored, rows).items())
    ]


def _touch(head: Head) -> Touch:
    renumbers = head.kind == Kind.RENUMBERED
    return Touch(
        subject=head.subject, log=head.log, seq=head.seq, hash=head.hash, renumbers=renumbers
    )


def _by_job(rows: Iterable[Placed]) -> defaultdict[str, list[Placed]]:
    found = defaultdict(list)
    for row in rows:
        found[row.job].append(row)
    return found
