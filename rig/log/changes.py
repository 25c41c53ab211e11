"""Every verdict and amendment once, in the order in which it reached this log.

A bench also tells what others have amended in its records. Those amendments stand in its copy of
the plant's log, which has numbers of its own. So a cursor has a part for each of the two.
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import merge
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.bearings import bearing_at, with_status
from rig.log.codec.rows import COLUMNS, Row
from rig.log.model.events import Amended, Entry, Event
from rig.log.model.records import Record
from rig.log.reader import LARGEST_BATCH, Reader, slots

_START = ("", "0")
_AND = "_"  # between the parts of a cursor; it needs no escape in an address


class Change(NamedTuple):
    cursor: str
    entry: Entry[Event]
    record: Record  # as this change left it; but its status is the bearing's of today
    before: Record | None  # for an amendment


class _Arrived(NamedTuple):
    own: int  # its place in this log; for a fetched row, that of the row that it must follow
    fetched: int  # its place in the copy, or 0
    row: Row


class _Told(NamedTuple):
    """How far the feed has got with this row."""

    cursor: str
    own: int
    fetched: int
    row: Row


def changes_after(reader: Reader, cursor: str, name: str = "--after") -> Iterator[Change]:
    """Messages call the cursor `name`."""
    own, _, fetched = cursor.strip().partition(_AND)
    places = [_place_of(reader, own), _place_of(reader.fetched, fetched)]
    if places[0] is None or places[1] is None:
        raise InputError(
            f"{name}: {cursor.strip()[:40]!r} is not a cursor of {reader.name}. It may be from "
            "another log, or this one was restored. Give 0 to read every change again."
        )
    arrived = merge(_own(reader, places[0]), _amended_elsewhere(reader, places[1]))
    rows = _with_cursors(arrived, [own or "0", fetched], [places[0], places[1]])
    while batch := list(islice(rows, LARGEST_BATCH)):
        yield from _changes_in(reader, batch)


def _after(source: Reader, kinds: str, place: int) -> Iterator[tuple[int, Row]]:
    column = source.arrival
    query = f"SELECT {column}, {COLUMNS} FROM events WHERE kind IN ({kinds}) AND {column} > ?"
    found = source.query(f"{query} ORDER BY {column}", [place])
    return ((int(at), Row._make(row)) for at, *row in found)


def _own(reader: Reader, place: int) -> Iterator[_Arrived]:
    return (_Arrived(at, 0, row) for at, row in _after(reader, "'closed', 'amended'", place))


def _amended_elsewhere(reader: Reader, place: int) -> Iterator[_Arrived]:
    """Each comes after its record, and after this log's amendments that it knew of."""
    follows = 0
    for at, row in _after(reader.fetched, "'amended'", place) if reader.fetched else ():
        own = list(reader.rows("job = ? AND kind || '' IN ('closed', 'amended')", [row.job]))
        if row not in own and any(one.kind == "closed" for one in own):
            known = [one.seq for one in own if _number(one) < max(_number(row), 1)]
            yield _Arrived(follows := max(follows, *known), at, row)


def _number(row: Row) -> int:
    return int(row.content().get("number", 0)) if row.is_intact() else 0


def _with_cursors(rows: Iterable[_Arrived], marks: list[str], places: list[int]) -> Iterator[_Told]:
    """Both lists are for this log and then the copy, as far as the feed had got."""
    for own, fetched, row in rows:
        part = int(fetched > 0)
        places[part], marks[part] = fetched or own, _mark(fetched or own, row.hash)
        yield _Told(_AND.join(filter(None, marks)), places[0], places[1], row)


def _mark(place: int, hash_: str) -> str:
    return f"{place}-{hash_[:12]}"


def _place_of(source: Reader | None, mark: str) -> int | None:
    if mark in _START:
        return 0
    number = mark.partition("-")[0]
    if source and number.isascii() and number.isdecimal() and len(number) < 18:
        query = f"SELECT hash FROM events WHERE {source.arrival} = ?"
        if any(mark == _mark(int(number), h) for (h,) in source.query(query, [int(number)])):
            return int(number)
    return None


def _changes_in(reader: Reader, batch: Sequence[_Told]) -> Iterator[Change]:
    closed = [told.row for told in batch if told.row.kind == "closed"]
    as_closed = reader.records_in(iter(closed), with_amendment=lambda _: False)
    verdicts = {record.hash: record for record in with_status(reader, as_closed)}
    jobs = [told.row.job for told in batch]
    query = f"SELECT job FROM events WHERE kind = 'amended' AND job IN ({slots(jobs)})"
    amended = {
        job
        for source in filter(None, (reader, reader.fetched))
        for (job,) in source.query(query, jobs)
    }
    for told in batch:
        entry, row = reader.entry(told.row), told.row
        if isinstance(entry.event, Amended):
            later = _not_yet_told(reader, told)
            before, record = (_without(reader, row, h) for h in (later | {row.hash}, later))
        else:
            before, record = None, verdicts[row.hash]
        yield Change(
            told.cursor, entry, _today(reader, record) if row.job in amended else record, before
        )


def _not_yet_told(reader: Reader, told: _Told) -> set[str]:
    """The hashes of the job's later rows."""

    def after(source: Reader, place: int) -> set[str]:
        query = f"SELECT hash FROM events WHERE job = ? AND {source.arrival} > ?"
        return {hash_ for (hash_,) in source.query(query, [told.row.job, place])}

    later = after(reader, told.own)
    if not (
        reader.fetched and any(reader.rows("job = ? AND kind || '' = 'closed'", [told.row.job]))
    ):
        return later
    return later | (after(reader.fetched, told.fetched) - after(reader, 0))


def _without(reader: Reader, amendment: Row, left_out: set[str]) -> Record:
    """The record that the amendment is for, without the amendments that have these hashes."""
    for source in filter(None, (reader, reader.fetched)):
        for closed in list(source.rows("job = ? AND kind || '' = 'closed'", [amendment.job])):
            if any(reader.naming(closed, [amendment])):
                return next(
                    reader.records_in(
                        iter([closed]), with_amendment=lambda row: row.hash not in left_out
                    )
                )
    raise InputError(
        f"{reader.name}: event {amendment.seq} amends a record of {amendment.serial!r} that this "
        "log does not hold. Run `rig log sync`, or ask the plant's log."
    )


def _today(reader: Reader, record: Record) -> Record:
    """Its serial number may have been corrected since. Then there is no such bearing."""
    bearing = bearing_at(reader, record.subject)
    stands = bool(bearing and any(one.hash == record.hash for one in bearing.standing))
    return replace(record, status=bearing.status if bearing else None, stands=stands)
