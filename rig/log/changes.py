"""The change feed gives every verdict and amendment once, in the order of arrival at this log.

A bench also tells what others have amended in its records. Those amendments stand in its copy of
the plant's log, which has numbers of its own. So a cursor has a part for each of the two. A part
holds a number and the start of that row's hash, so that a cursor from another log is refused.
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import merge
from itertools import islice
from typing import NamedTuple

from rig.errors import InputError
from rig.log.bearings import with_status
from rig.log.codec.kinds import CHANGES, Kind
from rig.log.codec.rows import COLUMNS, Row
from rig.log.model.events import Amended, Entry, Event
from rig.log.model.records import Record
from rig.log.reader import Reader
from rig.log.storage.jobs import naming
from rig.log.storage.query import Query
from rig.log.storage.records import records_in
from rig.log.storage.sources import LARGEST_BATCH, Sources
from rig.log.storage.table import EventTable

_START = ("", "0")
_SEPARATOR = "_"  # between the parts of a cursor; it needs no escape in an address


class Change(NamedTuple):
    cursor: str
    entry: Entry[Event]
    record: Record  # as this change left it; but its status is the bearing's of today
    before: Record | None  # for an amendment


class _Arrival(NamedTuple):
    own: int  # its place in this log; for a fetched row, that of the row that it must follow
    fetched: int  # its place in the copy, or 0
    row: Row


class _FeedItem(NamedTuple):
    """An item is a row, and how far the feed has got with it."""

    cursor: str
    own: int
    fetched: int
    row: Row


def changes_after(reader: Reader, cursor: str, name: str = "--after") -> Iterator[Change]:
    """Yield the changes that follow the cursor. An error message calls the cursor `name`."""
    stored = reader.stored
    own, _, fetched = cursor.strip().partition(_SEPARATOR)
    own_place = _place_of(stored.own, own)
    fetched_place = _place_of(stored.fetched, fetched)
    if own_place is None or fetched_place is None:
        raise InputError(
            f"{name}: {cursor.strip()[:40]!r} is not a cursor of {reader.name}. It may be from "
            "another log, or this one was restored. Give 0 to read every change again."
        )
    arrived = merge(_own_changes(stored, own_place), _amended_elsewhere(stored, fetched_place))
    rows = _with_cursors(arrived, marks=[own or "0", fetched], places=[own_place, fetched_place])
    while batch := list(islice(rows, LARGEST_BATCH)):
        yield from _changes_in(reader, batch)


def _rows_after(table: EventTable, kinds: Sequence[Kind], place: int) -> Iterator[tuple[int, Row]]:
    found = table.select(f"{table.arrival}, {COLUMNS}", Query(kinds=kinds, after=place))
    return ((int(at), Row._make(row)) for at, *row in found)


def _own_changes(stored: Sources, place: int) -> Iterator[_Arrival]:
    return (_Arrival(at, 0, row) for at, row in _rows_after(stored.own, CHANGES, place))


def _amended_elsewhere(stored: Sources, place: int) -> Iterator[_Arrival]:
    """Yield fetched amendments, each after its record and the own amendments that it knew of."""
    follows = 0
    for at, row in _rows_after(stored.fetched, [Kind.AMENDED], place) if stored.fetched else ():
        own = list(stored.own.rows(Query(kinds=CHANGES, jobs=[row.job])))
        if row not in own and any(one.kind == Kind.CLOSED for one in own):
            known = [
                one.seq for one in own if _amendment_number(one) < max(_amendment_number(row), 1)
            ]
            follows = max(follows, *known)
            yield _Arrival(own=follows, fetched=at, row=row)


def _amendment_number(row: Row) -> int:
    return int(row.content().get("number", 0)) if row.is_intact() else 0


def _with_cursors(
    rows: Iterable[_Arrival], marks: list[str], places: list[int]
) -> Iterator[_FeedItem]:
    """Give each row its cursor. Both lists hold the start for this log, and then for the copy."""
    for own, fetched, row in rows:
        part = int(fetched > 0)
        places[part] = fetched or own
        marks[part] = _mark(fetched or own, row.hash)
        cursor = _SEPARATOR.join(filter(None, marks))
        yield _FeedItem(cursor=cursor, own=places[0], fetched=places[1], row=row)


def _mark(place: int, hash_: str) -> str:
    return f"{place}-{hash_[:12]}"


def _place_of(table: EventTable | None, mark: str) -> int | None:
    if mark in _START:
        return 0
    number = mark.partition("-")[0]
    if table and number.isascii() and number.isdecimal() and len(number) < 18:
        place = int(number)
        if mark == _mark(place, table.hash_at(place) or ""):
            return place
    return None


def _changes_in(reader: Reader, batch: Sequence[_FeedItem]) -> Iterator[Change]:
    stored = reader.stored
    closed = [item.row for item in batch if item.row.kind == Kind.CLOSED]
    as_closed = records_in(stored, closed, with_amendment=lambda _: False)
    verdicts = {record.hash: record for record in with_status(reader, as_closed)}
    for item in batch:
        entry = stored.entry(item.row)
        if isinstance(entry.event, Amended):
            later = _later_hashes(stored, item)
            before = _record_without(stored, item.row, later | {item.row.hash})
            [record] = with_status(reader, [_record_without(stored, item.row, later)])
            yield Change(item.cursor, entry, record, before)
        else:
            yield Change(item.cursor, entry, verdicts[item.row.hash], None)


def _later_hashes(stored: Sources, item: _FeedItem) -> set[str]:
    """Give the hashes of the job's later rows."""

    def after(table: EventTable, place: int) -> set[str]:
        return {head.hash for head in table.heads(Query(jobs=[item.row.job], after=place))}

    later = after(stored.own, item.own)
    is_own = any(stored.own.heads(Query(kinds=[Kind.CLOSED], jobs=[item.row.job])))
    if not (stored.fetched and is_own):
        return later
    return later | (after(stored.fetched, item.fetched) - after(stored.own, 0))


def _record_without(stored: Sources, amendment: Row, left_out: set[str]) -> Record:
    """Give the record that the amendment is for, without the amendments that have these hashes."""
    for closed in list(stored.rows(Query(kinds=[Kind.CLOSED], jobs=[amendment.job]))):
        if any(naming(stored, closed, [amendment])):
            return next(records_in(stored, [closed], lambda row: row.hash not in left_out))
    raise InputError(
        f"{stored.name}: event {amendment.seq} amends a record of {amendment.serial!r} that this "
        "log does not hold. Run `rig log sync`, or ask the plant's log."
    )
