"""Gathers all that a log knows of a bearing, from its own records and from those it has fetched."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, permutations

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.codec.rows import COLUMNS, Row, as_row
from rig.log.filters import Filter
from rig.log.model.events import Entry, Started
from rig.log.model.records import Record, Subject
from rig.log.model.status import Bearing, bearing_of
from rig.log.reader import LARGEST_BATCH, Reader, any_case
from rig_text import phrase


def logged_as(reader: Reader, serial: str) -> list[Record]:
    """Every record that has or had this serial number, voided ones too."""
    return list(reader.records_in(iter(_closings(reader, serial).values())))


def moved_away(reader: Reader, serial: str) -> list[Record]:
    """The records that were logged under this serial number, and corrected to another."""
    return [r for r in logged_as(reader, serial) if r.bearing[1] != serial.casefold()]


def open_jobs(reader: Reader, *serials: str) -> list[Entry[Started]]:
    return [*reader.open_jobs(*serials), *open_elsewhere(reader, *serials)]


def open_elsewhere(reader: Reader, *serials: str) -> list[Entry[Started]]:
    starts = reader.fetched.unended_jobs(*serials) if reader.fetched else []
    # The plant's copy of this bench's own job may be behind.
    others = [job for job in starts if not any(reader.rows("job = ?", [job.subject.job]))]
    return [job for job in others if not reader.has_moved(job)]


def plant_wide(reader: Reader, wanted: Filter) -> Iterator[Record]:
    """This log's records, and those that it has fetched from other benches."""
    sources = filter(None, (reader, reader.fetched))
    rows = {
        row.hash: row for source in sources for row in source.rows(*source.closing_rows(wanted))
    }
    return reader.records_in(iter(rows.values()), wanted.admits)


def latest_to_learn_from(reader: Reader, wanted: Filter, count: int) -> list[Record]:
    """Oldest first. Other benches' records fill up what this log lacks, and count as older."""
    own = reader.latest(wanted, count)
    if len(own) >= count or not reader.fetched:
        return own
    # With room for those that are this log's own, or voided.
    newest = f"SELECT {COLUMNS} FROM events WHERE kind = 'closed' AND part = ? ORDER BY time DESC"
    rows = map(as_row, reader.fetched.query(f"{newest} LIMIT {3 * count}", [wanted.part]))
    known = {record.hash for record in own}
    others = reader.records_in((row for row in rows if row.hash not in known), wanted.admits)
    return [*list(islice(others, count - len(own)))[::-1], *own]


def bearings_called(reader: Reader, serial: str) -> dict[tuple[str, str, bool], Bearing]:
    """One for each part that has this serial number, and for each rehearsal under it."""
    closings = _closings(reader, serial)
    records, jobs = defaultdict(list), defaultdict(list)
    for record in reader.records_in(iter(closings.values())):
        records[record.bearing].append(record)
    for job in open_jobs(reader, serial):
        # A serial number that was only opened is not being reworked.
        key = job.subject.bearing
        if key not in records or any(
            row.kind == "step" for row in reader.job_rows(job.subject.job)
        ):
            jobs[key].append(job)
    return {
        key: _with_status(
            bearing_of(records[key], jobs[key], _apart(reader, records[key], closings))
        )
        for key in {**records, **jobs}
        if key[1] == serial.casefold()
    }


def bearing_at(reader: Reader, subject: Subject) -> Bearing | None:
    return bearings_called(reader, subject.serial).get(subject.bearing)


def find_bearing(reader: Reader, serial: str, part: str | None = None) -> Bearing | None:
    found = {
        key: one for key, one in bearings_called(reader, serial).items() if part in (None, key[0])
    }
    # A rehearsal under the same serial number must never stand in for the real bearing.
    found = {key: one for key, one in found.items() if not key[2]} or found
    found = {key: one for key, one in found.items() if one.record or one.in_work} or found
    if len(found) > 1:
        parts = ", ".join(sorted(repr(part) for part, _, _ in found))
        raise InputError(
            phrase(
                "{log}: holds a bearing {serial} of each of these parts: {parts}. "
                "Choose one with --part.",
                log=reader.name,
                serial=repr(serial),
                parts=parts,
            )
        )
    return next(iter(found.values()), None)


def why_unknown(reader: Reader, serial: str, part: str | None) -> str:
    if moved := moved_away(reader, serial):
        return phrase(
            "{log}: {serial} was corrected to {new}. Use that number.",
            log=reader.name,
            serial=repr(serial),
            new=repr(moved[0].subject.serial),
        )
    if part is None:
        return phrase(
            "{log}: holds no bearing {serial}. See `rig log list`.",
            log=reader.name,
            serial=repr(serial),
        )
    return phrase(
        "{log}: holds no bearing {serial} of part {part}. See `rig log list`.",
        log=reader.name,
        serial=repr(serial),
        part=repr(part),
    )


def with_status(reader: Reader, records: Iterable[Record]) -> Iterator[Record]:
    """Each with the status that its bearing has now. Most bearings have one record, and no more."""
    records = iter(records)
    while batch := list(islice(records, LARGEST_BATCH)):
        mentions = _mentions(reader, [record.subject.serial for record in batch])
        for record in batch:
            alone = mentions[record.bearing] <= {record.hash}
            bearing = None if alone else bearing_at(reader, record.subject)
            yield _marked(record, bearing or bearing_of([record]))


def _marked(record: Record, bearing: Bearing) -> Record:
    stands = any(record.hash == one.hash for one in bearing.standing)
    return replace(record, status=bearing.status, stands=stands)


def _with_status(bearing: Bearing) -> Bearing:
    records, standing = (
        [_marked(record, bearing) for record in each]
        for each in (bearing.records, bearing.standing)
    )
    return replace(bearing, records=records, standing=standing)


def _mentions(reader: Reader, serials: Sequence[str]) -> dict[tuple[str, str, bool], set[str]]:
    """The hashes of the records, amendments and open jobs under these serial numbers."""
    among, spelt = any_case(serials)
    found = defaultdict(set)
    for source in filter(None, (reader, reader.fetched)):
        for kind in ("closed", "amended"):
            query = f"SELECT hash, job, part, serial, simulated FROM events WHERE kind = '{kind}'"
            for hash_, *subject in source.query(f"{query} AND {among}", spelt):
                found[Subject(*subject).bearing].add(hash_)
    for job in open_jobs(reader, *serials):
        found[job.subject.bearing].add(job.hash)
    return found


def _closings(reader: Reader, serial: str) -> dict[str, Row]:
    among, spelt = any_case([serial])
    sources = list(filter(None, (reader, reader.fetched)))
    # A correction at one bench may have given this number to another bench's record.
    query = f"SELECT job FROM events WHERE kind = 'amended' AND {among}"
    amended = {job for source in sources for (job,) in source.query(query, spelt)}
    found: dict[str, Row] = {}
    for source in sources:
        rows = [*source.rows(*source.closing_rows(Filter(serial=serial)))]
        for job in sorted(amended - {row.job for row in rows}):
            rows += source.rows("job = ? AND kind || '' = 'closed'", [job])
        found |= {row.hash: row for row in rows}
    return found


def _apart(reader: Reader, records: Sequence[Record], rows: dict[str, Row]) -> set[tuple[str, str]]:
    return {
        (earlier.hash, later.hash)
        for earlier, later in permutations(records, 2)
        if later.findings.knew is None
        and earlier.log == later.log
        and not reader.surely_before(rows[earlier.hash], rows[later.hash])
    }


def only_records(reader: Reader) -> Callable[[Record], bool]:
    """Tells whether a record is surely the only one of its bearing in this log."""
    closed = "SELECT lower(serial) FROM events WHERE kind = 'closed' GROUP BY 1 HAVING count(*) > 1"
    amended = "SELECT lower(serial) FROM events WHERE kind = 'amended'"
    others = reader.fetched.query(amended) if reader.fetched else ()
    shared = {serial for (serial,) in (*reader.query(closed), *reader.query(amended), *others)}
    # The databases' lower() is sure only for ASCII.
    return lambda record: (
        (serial := record.subject.serial).isascii() and serial.lower() not in shared
    )
