"""A job goes on as a copy: at another bench, or on another branch of a restored log.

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
from rig.log.model.events import Cancelled, Entry, Event, Moved, Resumed, Started
from rig.log.model.gauges import GaugeUsed
from rig.log.model.job import only
from rig.log.model.records import Subject
from rig.log.reader import MOVED, Reader
from rig_text import phrase

EVENT_NUMBERS = ("event", "events", "drops", "explains")  # the fields that name other events


def is_parked_elsewhere(reader: Reader, start: Entry[Started]) -> bool:
    rows = reader.job_rows(start.subject.job)
    one_branch = len({row.seq for row in rows}) == len(rows)  # a restored log can leave two
    return one_branch and bool(rows) and rows[-1].kind == "parked"


def move_here(log: BenchLog, start: Entry[Started], bench: str) -> Entry[Started]:
    """The job is then parked in this log."""
    former, subject = start.subject.job, start.subject._replace(job=uuid.uuid4().hex)
    there = start.event.bench or start.log[:8]

    def copies() -> Iterator[tuple[Subject, Event]]:
        rows = log.job_rows(former)
        still_open = any(one.subject.job == former for one in open_elsewhere(log))
        if not (still_open and rows[-1].kind == "parked"):
            raise InputError(
                phrase(
                    "Another bench has just resumed {serial}. Scan it again.", serial=subject.serial
                )
            )
        said = (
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
        for event in _copy_of(log, former, there, (phrase("Bench"), said)):
            here = replace(event, bench=bench) if isinstance(event, Started | Resumed) else event
            yield subject, here
        yield subject._replace(job=MOVED + former), Moved(former, rows[-1].hash)

    log.append_all(copies())
    return _start_of(log, subject)


def branch_off(log: BenchLog, start: Entry[Started]) -> Entry[Started]:
    """For an open job that has a verdict on a lost branch. Only a new job is open at the plant."""
    subject = start.subject._replace(job=uuid.uuid4().hex)

    def copies() -> Iterator[tuple[Subject, Event]]:
        yield from ((subject, event) for event in _copy_of(log, start.subject.job, None))
        yield start.subject, Cancelled()

    log.append_all(copies())
    return _start_of(log, subject)


def _start_of(log: BenchLog, subject: Subject) -> Entry[Started]:
    return next(one for one in log.open_jobs(subject.serial) if one.subject.job == subject.job)


def _copy_of(
    log: BenchLog, job: str, there: str | None, *remarks: tuple[str, str]
) -> Iterator[Event]:
    """Store each event before taking the next, which may name it by its new number."""
    for row in log.job_rows(job):
        log.entry(row)  # it refuses one that was changed
    first, *entries = log.entries(job)
    [start] = only(Started, [first])
    yield replace(
        start.event,
        follows=last.serial if (last := log.last_row()) else None,
        remarks=(*start.event.remarks, *remarks),
        moved_times=tuple(entry.time for entry in (first, *entries)),
    )
    numbers: dict[int, int] = {}
    for entry in entries:
        yield _copied(entry.event, numbers, there)
        numbers[entry.seq] = log.last_seq()


def _copied(value: Any, numbers: Mapping[int, int], bench: str | None, name: str = "") -> Any:
    """With this log's numbers for the events that it names, and the bench of each gauge."""
    if name in EVENT_NUMBERS:
        return (
            numbers[value]
            if isinstance(value, int)
            else tuple(numbers[n] for n in value if n in numbers)
        )
    if isinstance(value, GaugeUsed):
        return replace(value, at_bench=value.at_bench or bench)
    if isinstance(value, Struct):
        own = {key: _copied(item, numbers, bench, key) for key, item in asdict(value).items()}
        return replace(value, **own)
    if isinstance(value, Mapping) and name != "trace":
        return {key: _copied(item, numbers, bench) for key, item in value.items()}
    return tuple(_copied(item, numbers, bench) for item in value) if type(value) is tuple else value


def end_moved_jobs(log: BenchLog) -> None:
    def moved() -> list[Entry[Started]]:
        return [start for start in log.unended_jobs() if log.has_moved(start)]

    def endings() -> Iterator[tuple[Subject, Event]]:
        yield from ((start.subject, Cancelled()) for start in moved())

    if log.fetched and moved():
        log.append_all(endings())
