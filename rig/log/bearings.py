"""This module gathers all that a log knows of a bearing, and has its status decided.

The rule of release is in `model/status.py`, and is only as good as its input. That input is every
record that has or had the serial number, and all work that no record accounts for. Both come from
this log and from its copy of the plant's.

`with_status` takes a short cut for a bearing that has one record and nothing else. That must give
the same status as `bearing_at`.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from msgspec import structs

from rig.errors import InputError
from rig.log.codec.kinds import CHANGES, KNOWN, Kind
from rig.log.filters import Filter
from rig.log.model.events import Entry, Started, short_hash
from rig.log.model.job import Job
from rig.log.model.records import BearingKey, Record, Status, Subject
from rig.log.model.serials import serial_key
from rig.log.model.status import Bearing, JobWork, Line, bearing_of, lines_of, status_of_only
from rig.log.reader import Reader
from rig.log.storage.jobs import has_moved, unended_starts, unrecorded_work
from rig.log.storage.query import Query
from rig.log.storage.records import records_in, records_of_jobs
from rig.log.storage.sources import LARGEST_BATCH, Sources
from rig.log.storage.table import latest_closings
from rig_text import phrase


def logged_as(reader: Reader, serial: str) -> list[Record]:
    """Give every record that has or had this serial number, voided ones too."""
    return _records_named(reader.stored, [serial])


def moved_away(reader: Reader, serial: str) -> list[Record]:
    """Give the records that were logged under this serial number, and corrected to another."""
    return [one for one in logged_as(reader, serial) if one.bearing.serial != serial_key(serial)]


def bearing_at(reader: Reader, subject: Subject) -> Bearing | None:
    """Give the subject's bearing. If it has only cancelled work, its `exists` is false."""
    return _bearings(reader, subject.serial, thoroughly=False).get(subject.bearing)


def bearings_called(reader: Reader, serial: str) -> dict[BearingKey, Bearing]:
    """Give each bearing with this serial number: one for each part, real or simulated."""
    found = _bearings(reader, serial, thoroughly=True)
    return {key: bearing for key, bearing in found.items() if bearing.exists}


def _bearings(reader: Reader, serial: str, *, thoroughly: bool) -> dict[BearingKey, Bearing]:
    """Find the bearings. With `thoroughly`, their jobs' events are checked against the hashes."""
    stored = reader.stored
    key = serial_key(serial)
    records = _records_named(stored, [serial])
    former = {one for r in records if r.bearing.serial == key for one in r.former_serials}
    if former:
        records = _records_named(stored, [serial, *former])
    unfinished = _unfinished_jobs(stored, [serial, *former])
    unfinished |= {record.subject.job for record in records if record.findings.blank}
    jobs = unrecorded_work(stored, unfinished)
    subjects = [line.subject for line in lines_of(records, jobs)]
    if not subjects:
        return {}
    job_ids = {subject.job for subject in subjects}
    is_intact = reader.is_intact(*job_ids) if thoroughly else reader.is_intact()
    is_understood = all(head.kind in KNOWN for head in stored.unusual([serial, *former]))
    found = {}
    for each in dict.fromkeys(subject.bearing for subject in subjects):
        if each.serial == key or not serial:  # an imported row may have no number
            found[each] = _apply_the_rule(
                each, records, jobs, is_intact=is_intact, is_understood=is_understood
            )
    return found


def _apply_the_rule(
    key: BearingKey,
    records: Sequence[Record],
    jobs: Sequence[JobWork],
    *,
    is_intact: bool,
    is_understood: bool,
) -> Bearing:
    def is_of_the_part(subject: Subject) -> bool:
        return (subject.part, subject.simulated) == (key.part, key.simulated)

    bearing = bearing_of(
        key,
        [record for record in records if is_of_the_part(record.subject)],
        [job for job in jobs if is_of_the_part(job.start.subject)],
        is_intact=is_intact,
        is_understood=is_understood,
    )
    assert bearing is not None
    return structs.replace(
        bearing,
        records=[_with_status_of(record, bearing) for record in bearing.records],
        standing=[_with_status_of(record, bearing) for record in bearing.standing],
    )


def _records_named(stored: Sources, serials: Collection[str]) -> list[Record]:
    return records_of_jobs(stored, {head.job for head in stored.named(serials)})


def _unfinished_jobs(stored: Sources, serials: Collection[str] | None) -> set[str]:
    return {job for table in stored.tables for job in table.unfinished_jobs(serials)}


def find_bearing(reader: Reader, serial: str, part: str | None = None) -> Bearing | None:
    called = bearings_called(reader, serial)
    found = {key: one for key, one in called.items() if part in (None, key.part)}
    # A simulation under the same serial number must never stand in for the real bearing.
    found = {key: one for key, one in found.items() if not key.simulated} or found
    found = {key: one for key, one in found.items() if one.record or one.in_work} or found
    if len(found) > 1:
        raise InputError(
            phrase(
                "{log}: holds a bearing {serial} of each of these parts: {parts}. "
                "Choose one with --part.",
                log=reader.name,
                serial=repr(serial),
                parts=", ".join(sorted(repr(key.part) for key in found)),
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
    """Give each record with the status that its bearing has now."""
    records = iter(records)
    while batch := list(islice(records, LARGEST_BATCH)):
        mentions = _hashes_by_bearing(reader.stored, [record.subject.serial for record in batch])
        is_intact = reader.is_intact()
        for record in batch:
            is_alone = mentions[record.bearing] <= {record.hash}
            # A rework can follow amendments that name another record, and another number.
            if not is_alone or record.findings.rework_of:
                yield _with_status_of(record, bearing_at(reader, record.subject))
            else:
                status = status_of_only(record) if is_intact else Status.UNKNOWN
                yield structs.replace(record, status=status, stands=True, suspect=not is_intact)


def _with_status_of(record: Record, bearing: Bearing | None) -> Record:
    """Mark a record with its bearing's status. It has none if its number has been corrected."""
    if bearing is None or not bearing.exists:
        return structs.replace(record, status=Status.UNKNOWN, stands=False)
    stands = any(record.hash == one.hash for one in bearing.standing)
    return structs.replace(
        record, status=bearing.status, stands=stands, suspect=not bearing.is_intact
    )


def _hashes_by_bearing(stored: Sources, serials: Sequence[str]) -> dict[BearingKey, set[str]]:
    """Give the hashes of all that can bear on the status of these serial numbers."""
    found = defaultdict(set)
    unknown = [head for head in stored.unusual(serials) if head.kind not in KNOWN]
    named = stored.named(serials)
    # An amendment that has taken a record away from one of these numbers is under another.
    amended = stored.heads(Query(kinds=[Kind.AMENDED], jobs={head.job for head in named}))
    amendments = {head.job: head.hash for head in amended}
    for head in (*named, *unknown):
        found[head.subject.bearing].add(amendments.get(head.job, head.hash))
    for job in unrecorded_work(stored, _unfinished_jobs(stored, serials)):
        for touch in job.touches:
            found[touch.subject.bearing].add(touch.hash)
    return found


def unrecorded_lines(reader: Reader) -> list[Line]:
    """Give all work that no record accounts for."""
    stored = reader.stored
    return lines_of((), unrecorded_work(stored, _unfinished_jobs(stored, None)))


def held_bearings(reader: Reader, wanted: Filter) -> Iterator[Bearing]:
    """Give every bearing that is not released, and that has a record or a job in the filter."""
    records = reader.records(replace(wanted, with_voided=True), plant_wide=True)
    subjects = {
        record.bearing: record.subject
        for record in with_status(reader, records)
        if not record.status.released
    }
    for line in unrecorded_lines(reader):
        if line.is_open and line.start:
            start = line.start._replace(subject=line.subject)
            if wanted.admits_job(Job([start])):
                subjects.setdefault(line.subject.bearing, line.subject)
    for subject in subjects.values():
        bearing = bearing_at(reader, subject)
        if bearing and bearing.exists and not bearing.status.released:
            yield bearing


def open_jobs(reader: Reader, *serials: str) -> list[Entry[Started]]:
    return [*reader.open_jobs(*serials), *open_elsewhere(reader, *serials)]


def open_elsewhere(reader: Reader, *serials: str) -> list[Entry[Started]]:
    stored = reader.stored
    if stored.fetched is None:
        return []

    def is_elsewhere(job: str) -> bool:
        # The plant's copy of this bench's own job may be behind.
        is_own = any(stored.own.heads(Query(jobs=[job], limit=1)))
        return not (is_own or has_moved(stored, job))

    starts = unended_starts(stored, stored.fetched, serials or None)
    return [start for start in starts if is_elsewhere(start.subject.job)]


def jobs_in_work(reader: Reader, wanted: Filter) -> list[Job]:
    """Give this log's jobs that have no verdict, or that have one on another branch only."""
    starts = reader.open_jobs(*filter(None, [wanted.serial]))
    jobs = [reader.job(start.subject.job) for start in starts]
    branched = unrecorded_work(reader.stored, reader.table.branched_jobs())
    for line in lines_of((), branched):
        bearing = bearing_at(reader, line.subject) if line.is_stranded else None
        if bearing and any(one.work == line.work for one in bearing.in_work):
            jobs.append(reader.job(line.subject.job, line.last_touch))
    return list(filter(wanted.admits_job, jobs))


def latest_to_learn_from(reader: Reader, wanted: Filter, count: int) -> list[Record]:
    """Give the latest records, the oldest first. Other benches' fill up what this log lacks."""
    own = reader.latest(wanted, count)
    stored = reader.stored
    if len(own) >= count or not stored.fetched:
        return own
    room = 3 * count  # some are this log's own, or voided
    rows = latest_closings(stored.fetched, wanted.part or "", room)
    known = {record.hash for record in own}
    others = records_in(stored, (row for row in rows if row.hash not in known))
    newest_first = list(islice(filter(wanted.admits, others), count - len(own)))
    return [*reversed(newest_first), *own]


def only_records(reader: Reader) -> Callable[[Record], bool]:
    """Make a test for whether a record is surely the only one of its bearing in this log."""
    stored = reader.stored
    others = [*stored.heads(Query(kinds=[Kind.AMENDED])), *stored.unusual()]
    shared = {serial_key(head.serial) for head in others}
    shared |= set(map(serial_key, reader.table.repeated_serials()))
    return lambda record: record.bearing.serial not in shared


def state_of(reader: Reader, part: str | None) -> Hashable:
    """Give a value that changes with all that a part's statuses and doubts rest on."""
    stored = reader.stored
    questions = (
        Query(kinds=[Kind.CLOSED], part=part),
        Query(kinds=[Kind.AMENDED]),
        Query(kinds=[Kind.CHECKED]),
    )
    counts = [table.count(table.condition(one)) for table in stored.tables for one in questions]
    lines = unrecorded_lines(reader)
    work = [(line.subject, line.touched) for line in lines if part in (None, line.subject.part)]
    return *counts, frozenset(work)


def heard_so_far(reader: Reader) -> str | None:
    """Give a mark for how far the copy of the plant's log has got, as `Started.heard`."""
    fetched = reader.stored.fetched
    last = Query(kinds=[Kind.STARTED, *CHANGES], after=0, newest_first=True, limit=1)
    for place, hash_ in fetched.select(f"{fetched.arrival}, hash", last) if fetched else ():
        return f"{place}-{short_hash(hash_)}"
    return None


def known_at_the_start(reader: Reader, start: Entry[Started], bearing: Bearing) -> tuple[str, ...]:
    """Give that part of a bearing's work which this bench had heard of when a job began.

    This is needed when a job turns out to be about this bearing. The job's readings may be older
    than the rest of that work, so the job must not replace the rest.
    """
    if start.event.moved_times:  # it began at another bench
        return ()
    stored = reader.stored
    of_its_jobs = Query(jobs={line.subject.job for line in bearing.lines})
    known = {head.hash for head in stored.own.heads(of_its_jobs) if head.seq < start.seq}
    place, _, mark = (start.event.heard or "0-").partition("-")
    if (fetched := stored.fetched) and short_hash(fetched.hash_at(int(place)) or "-") == mark:
        arrivals = fetched.select(f"{fetched.arrival}, hash", of_its_jobs)
        known |= {hash_ for arrived, hash_ in arrivals if arrived <= int(place)}
    return tuple(hash_ for hash_ in bearing.known_work if hash_ in known)
