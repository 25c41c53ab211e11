"""This module keeps the list of held bearings for a reader that asks for it again and again.

`held_bearings` reads every record, which is too slow for a page. A `HeldWatch` gives the same
bearings. It asks for a bearing's status again only if something has arrived that can change it.
"""

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from rig.errors import InputError
from rig.log.bearings import bearing_at, unrecorded_lines, with_status
from rig.log.codec.kinds import KNOWN, Kind
from rig.log.codec.rows import HEAD_COLUMNS, Head, as_head
from rig.log.model.records import IMPORTED, BearingKey, Record, Status, Subject
from rig.log.model.serials import serial_key
from rig.log.model.status import Line
from rig.log.reader import Reader
from rig.log.storage.query import Query
from rig.log.storage.records import records_of_jobs
from rig.log.storage.sources import Sources, batches
from rig.log.storage.table import EventTable

_NO_PLAIN_PASS = ("fail", "concession", "abandoned", "unjudged")
_Mark = tuple[int, str]  # the last verdict or amendment of a table: its place, and its hash


class Held(NamedTuple):
    subject: Subject
    status: Status
    time: datetime  # of its latest record, or else of the start of its job
    is_imported: bool = False  # its status rests on old sheets alone
    is_suspect: bool = False  # something was out of limits, or a rework has opened it


class HeldWatch:
    """Several threads may ask one watch, each with a reader of its own on the same log."""

    def __init__(self) -> None:
        self._looking = threading.Lock()
        self._held: dict[BearingKey, Held] = {}
        self._marks: list[_Mark | None] = []
        self._loose: set[tuple[str, Hashable]] = set()

    def held(self, reader: Reader) -> list[Held]:
        """Give the held bearings of a log that is intact. Any other log releases no bearing."""
        with self._looking:
            stored = reader.stored
            # The marks come first, so that what arrives during this look is seen at the next.
            marks = list(map(_mark_of, stored.tables))
            lines = unrecorded_lines(reader)
            loose = _loose_ends(stored, lines)
            if self._can_go_on(stored):
                kept = self._held
                serials = {serial for serial, _ in loose ^ self._loose}
                serials |= {head.serial for head in self._arrived(stored)}
            else:
                kept = {}
                serials = {serial for serial, _ in loose}
                serials |= {head.serial for head in _no_plain_passes(stored)}
            if serials:
                keys = _with_other_numbers(stored, set(map(serial_key, serials)))
                kept = {k: v for k, v in kept.items() if serial_key(v.subject.serial) not in keys}
                kept |= _held_among(reader, keys, lines)
            self._held, self._marks, self._loose = kept, marks, loose
            return list(kept.values())

    def _can_go_on(self, stored: Sources) -> bool:
        """A log that has gone back to a backup no longer has the marks."""
        return len(self._marks) == len(stored.tables) and all(
            mark and (not mark[1] or table.hash_at(mark[0]) == mark[1])
            for table, mark in zip(stored.tables, self._marks, strict=True)
        )

    def _arrived(self, stored: Sources) -> Iterator[Head]:
        for table, mark in zip(stored.tables, self._marks, strict=True):
            for kind in (Kind.CLOSED, Kind.AMENDED):
                yield from table.heads(Query(kinds=[kind], after=mark[0] if mark else 0))


def _mark_of(table: EventTable) -> _Mark | None:
    try:
        columns = f"{table.arrival}, hash"
    except InputError:  # a server that no newer version has synced with does not number its rows
        return None
    last = Query(kinds=[Kind.CLOSED, Kind.AMENDED], after=0, newest_first=True, limit=1)
    return max(((place, hash_) for place, hash_ in table.select(columns, last)), default=(0, ""))


def _loose_ends(stored: Sources, lines: Sequence[Line]) -> set[tuple[str, Hashable]]:
    """Give all that bears on a status besides records and amendments, each with its number."""
    odd = (h for h in stored.unusual() if h.kind == Kind.CANCELLED or h.kind not in KNOWN)
    return {
        *((head.serial, head.hash) for head in odd),
        *((one.subject.serial, (one.subject, one.outcome, one.work)) for one in lines),
    }


def _no_plain_passes(stored: Sources) -> Iterator[Head]:
    """Give at least the amendments, and the records that can hold a bearing."""
    yield from stored.heads(Query(kinds=[Kind.AMENDED]))
    for table in stored.tables:
        mentions, patterns = table.condition(Query(mentions=_NO_PLAIN_PASS))
        # Only its job's events tell whether a pass of format 1 or 2 has skipped a stage.
        is_older = "data NOT LIKE ? AND job NOT LIKE ?"
        where = f"kind = '{Kind.CLOSED}' AND ({mentions} OR data LIKE ? OR ({is_older}))"
        parameters = [*patterns, '%"skipped":["%', '%"program":"%', f"{IMPORTED}%"]
        sql = f"SELECT {HEAD_COLUMNS} FROM events WHERE {where}"
        yield from map(as_head, table.query(sql, parameters))


def _with_other_numbers(stored: Sources, keys: set[str]) -> set[str]:
    """A corrected serial number ties bearings together, so that each can hold the other."""
    amended = list(stored.heads(Query(kinds=[Kind.AMENDED])))
    numbers = defaultdict(set)
    closings = stored.heads(Query(kinds=[Kind.CLOSED], jobs={head.job for head in amended}))
    for head in (*amended, *closings):
        numbers[head.job].add(serial_key(head.serial))
    tied = {key for of_a_job in numbers.values() if len(of_a_job) > 1 for key in of_a_job}
    return keys | tied if keys & tied else keys


def _held_among(reader: Reader, keys: set[str], lines: Iterable[Line]) -> dict[BearingKey, Held]:
    stored = reader.stored
    jobs = {head.job for some in batches(sorted(keys)) for head in stored.named(some)}
    records = (one for some in batches(sorted(jobs)) for one in records_of_jobs(stored, some))
    by_bearing = defaultdict(list)
    for record in with_status(reader, records):
        if not record.status.released:
            by_bearing[record.bearing].append(record)
    held = {key: _as_held(own) for key, own in by_bearing.items()}
    for line in lines:
        key = line.subject.bearing
        if line.is_open and key.serial in keys and key not in held:
            bearing = bearing_at(reader, line.subject)
            if bearing and bearing.exists and not bearing.status.released:
                held[key] = Held(line.subject, bearing.status, line.time)
    return held


def _as_held(records: Sequence[Record]) -> Held:
    last = max(records, key=lambda record: record.time)
    standing = [record.findings for record in records if record.stands]
    return Held(
        last.subject,
        last.status,
        last.time,
        is_imported=all(record.findings.imported_from for record in records),
        is_suspect=any(one.went_wrong or one.rework_of for one in standing),
    )
