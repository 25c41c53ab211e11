"""A parked job goes on at another bench.

The job's events are copied into this log, as a job of its own. So every log holds whole jobs, and
nothing waits for the network. After a move, the first bench ends its job once it hears of it.
"""

import uuid
from collections.abc import Iterator, Mapping
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from rig.errors import InputError
from rig.log.bearings import open_elsewhere
from rig.log.bench.store import BenchLog
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import Row
from rig.log.model.events import Cancelled, Entry, Event, Moved, Resumed, Started, short_hash
from rig.log.model.gauges import GaugeUsed
from rig.log.model.job import only
from rig.log.model.records import Subject
from rig.log.reader import Reader
from rig.log.storage.jobs import has_moved, job_rows, unended_starts
from rig.log.storage.query import MOVED, Query
from rig_text import phrase

EVENT_NUMBERS = ("event", "events", "drops", "explains")  # the fields that name other events


def is_parked_elsewhere(reader: Reader, start: Entry[Started]) -> bool:
    return bool(_parked_rows(reader, start.subject.job))


def _parked_rows(reader: Reader, job: str) -> list[Row]:
    """Give the job's rows if it is parked, and has no second branch from a restored log."""
    rows = job_rows(reader.stored, job)
    every = list(reader.stored.heads(Query(jobs=[job])))
    one_branch = len({row.seq for row in rows}) == len(every)
    return rows if one_branch and rows and rows[-1].kind == Kind.PARKED else []


def move_here(log: BenchLog, start: Entry[Started], bench: str) -> Entry[Started]:
    """Copy a job that is parked at another bench. It is then parked in this log."""
    former = start.subject.job
    subject = start.subject._replace(job=uuid.uuid4().hex)
    there = start.event.bench or start.log[:8]

    def copies() -> Iterator[tuple[Subject, Event]]:
        rows = _parked_rows(log, former)
        still_open = any(one.subject.job == former for one in open_elsewhere(log))
        if not (still_open and rows):
            raise InputError(
                phrase(
                    "Another bench has just resumed {serial}. Scan it again.", serial=subject.serial
                )
            )
        remark = (
            phrase(
                "The bearing was parked at {first}, and the work continued at {second}.",
                first=there,
                second=bench,
            )
            if bench
            else phrase(
                "The bearing was parked at {first}, and the work continued at another bench.",
                first=there,
            )
        )
        for event in _copy_of(log, former, there, (phrase("Bench"), remark)):
            here = replace(event, bench=bench) if isinstance(event, Started | Resumed) else event
            yield subject, here
        covers = tuple(short_hash(row.hash) for row in rows)
        yield subject._replace(job=MOVED + former), Moved(former, rows[-1].hash, covers=covers)

    log.append_all(copies())
    return _start_of(log, subject)


def _start_of(log: BenchLog, subject: Subject) -> Entry[Started]:
    return next(one for one in log.open_jobs(subject.serial) if one.subject.job == subject.job)


def _copy_of(log: BenchLog, job: str, there: str, *remarks: tuple[str, str]) -> Iterator[Event]:
    """Yield the job's events as copies. Store each before taking the next, which may name it."""
    log.job(job)  # it refuses events that were changed, or that cannot follow each other
    first, *entries = log.entries(job)
    [start] = only(Started, [first])
    yield replace(
        start.event,
        follows=log.last_serial(),
        remarks=(*start.event.remarks, *remarks),
        moved_times=tuple(entry.time for entry in (first, *entries)),
    )
    numbers: dict[int, int] = {}
    for entry in entries:
        yield _relocated(entry.event, numbers, there)
        numbers[entry.seq] = log.table.last_seq()


def _relocated(value: Any, numbers: Mapping[int, int], bench: str | None, name: str = "") -> Any:
    """Copy a value, with this log's numbers for the events it names, and each gauge's bench."""
    if name in EVENT_NUMBERS:
        if isinstance(value, int):
            return numbers[value]
        return tuple(numbers[number] for number in value if number in numbers)
    if isinstance(value, GaugeUsed):
        return replace(value, at_bench=value.at_bench or bench)
    if isinstance(value, Struct):
        own = {key: _relocated(item, numbers, bench, key) for key, item in asdict(value).items()}
        return replace(value, **own)
    if isinstance(value, Mapping) and name != "trace":
        return {key: _relocated(item, numbers, bench) for key, item in value.items()}
    return (
        tuple(_relocated(item, numbers, bench) for item in value) if type(value) is tuple else value
    )


def end_moved_jobs(log: BenchLog) -> None:
    def moved() -> list[Entry[Started]]:
        starts = unended_starts(log.stored, log.table)
        return [start for start in starts if has_moved(log.stored, start.subject.job)]

    def endings() -> Iterator[tuple[Subject, Event]]:
        yield from ((start.subject, Cancelled()) for start in moved())

    if log.stored.fetched and moved():
        log.append_all(endings())
