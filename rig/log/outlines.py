"""This module reads the events of many jobs at once, for reports on the work itself."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rig.errors import DamagedLogError
from rig.log.codec.events import decode
from rig.log.codec.kinds import CHANGES
from rig.log.codec.rows import COLUMNS, Row, as_row
from rig.log.model.events import Entry, Event, with_own_times
from rig.log.model.records import Record
from rig.log.reader import Reader
from rig.log.storage.query import Query
from rig.log.storage.sources import LARGEST_BATCH
from rig_text import phrase


class Outline(NamedTuple):
    record: Record
    entries: Sequence[Entry[Event]]  # up to the verdict, which is not among them


def outlines(reader: Reader, records: Sequence[Record]) -> Iterator[Outline]:
    """Yield each record with its job's events, but without their traces.

    Hashes cannot be checked without the traces, so the caller asks `Reader.is_intact`.
    """
    columns = COLUMNS.replace("trace", "NULL")
    for at in range(0, len(records), LARGEST_BATCH):
        batch = records[at : at + LARGEST_BATCH]
        jobs = [record.subject.job for record in batch]
        found: dict[str, list[Row]] = defaultdict(list)
        for row in map(as_row, reader.table.select(columns, Query(jobs=jobs))):
            if row.kind not in CHANGES:
                found[row.job].append(row)
        for record in batch:
            rows = sorted(found[record.subject.job], key=lambda row: row.seq)
            if len({row.seq for row in rows}) < len(rows):  # a restored log has left two branches
                entries = [
                    e for e in reader.entries(record.subject.job, record.hash) if e.seq < record.seq
                ]
            else:
                entries = with_own_times(
                    [_decoded(reader, row) for row in rows if row.seq < record.seq]
                )
            yield Outline(record, entries)


def _decoded(reader: Reader, row: Row) -> Entry[Event]:
    try:
        return decode(row)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise DamagedLogError(
            phrase(
                "{log}: event {number} of {serial} cannot be read. Run `rig log verify`.",
                log=reader.name,
                number=row.seq,
                serial=repr(row.serial),
            )
        ) from None
