"""`Sources` joins a log's own events and those that it has fetched from the plant into one set."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TypeVar

from rig.errors import DamagedLogError, UnreadableLogError
from rig.log.codec.events import decode
from rig.log.codec.kinds import Kind
from rig.log.codec.layout import UnknownError
from rig.log.codec.rows import Head, Row
from rig.log.filters import Filter
from rig.log.model.events import Entry, Event
from rig.log.model.job import only
from rig.log.model.records import IMPORTED, Record
from rig.log.model.serials import serial_key
from rig.log.storage.query import Query
from rig.log.storage.table import Condition, EventTable, Placed
from rig_text import phrase

_E = TypeVar("_E", bound=Event)


class Sources:
    def __init__(self, name: str, own: EventTable, fetched: EventTable | None = None) -> None:
        self.name = name
        self.own = own
        self.fetched = fetched
        self.tables = (own, fetched) if fetched else (own,)

    def rows(self, wanted: Query) -> Iterator[Row]:
        """Give this log's rows, and then the fetched rows that it lacks."""
        return _each_once([table.rows(wanted) for table in self.tables])

    def heads(self, wanted: Query) -> Iterator[Head]:
        return _each_once([table.heads(wanted) for table in self.tables])

    def unusual(self, serials: Collection[str] | None = None) -> set[Head]:
        return {head for table in self.tables for head in table.unusual(serials)}

    def named(self, serials: Collection[str]) -> list[Head]:
        """Give the records and amendments that were logged under these serial numbers."""
        kinds = (Kind.CLOSED, Kind.AMENDED)  # each has an index of its own
        return [head for kind in kinds for head in self.heads(Query(kinds=[kind], serials=serials))]

    def closings(
        self, wanted: Filter, *, newest_first: bool = False, plant_wide: bool = False
    ) -> Iterator[Row]:
        """Give at least the closing events whose records the filter admits."""
        tables = self.tables if plant_wide else (self.own,)
        return _each_once(
            [
                table.rows_where(self.closing_condition(table, wanted), newest_first=newest_first)
                for table in tables
            ]
        )

    def closing_condition(self, table: EventTable, wanted: Filter) -> Condition:
        if wanted.serial is not None:
            jobs = {head.job for head in self.named([wanted.serial])}
            return table.condition(Query(kinds=[Kind.CLOSED], jobs=jobs))
        if wanted.imported and not has_imports(table):
            return "FALSE", []
        return table.closings(wanted, self._amended_into(wanted))

    def _amended_into(self, wanted: Filter) -> set[str]:
        """Find the jobs that the filter may admit only because of an amendment."""
        if wanted.verdict not in (None, "pass"):
            heads = list(self.heads(Query(kinds=[Kind.AMENDED])))
            # A rework follows the correction of a value that it took over.
            serials = sorted({head.serial for head in heads})
            heads += [head for some in batches(serials) for head in self.named(some)]
        elif wanted.indexed:
            texts = [text for _, text in wanted.indexed]
            mentions = () if wanted.serial_start else texts
            heads = list(self.heads(Query(kinds=[Kind.AMENDED], mentions=mentions)))
        elif start := wanted.serial_start:
            every = self.heads(Query(kinds=[Kind.AMENDED]))
            heads = [one for one in every if serial_key(one.serial).startswith(serial_key(start))]
        else:
            heads = []
        return {head.job for head in heads}

    def holder_of(self, row: Row | Head | Record) -> EventTable:
        """Give the table that knows best on which branch a row lies."""
        if self.fetched and not self.own.holds(row.seq, row.hash):
            return self.fetched
        return self.own

    def entries(self, kind: type[_E], rows: Iterable[Row]) -> list[Entry[_E]]:
        return only(kind, map(self.entry, rows))

    def entry(self, row: Row) -> Entry[Event]:
        """Refuse a row that was changed after it was written, or that is beyond this version."""
        try:
            if row.is_intact():
                return decode(row, self.own.origin(row))
        except UnknownError as error:
            raise UnreadableLogError(
                phrase(
                    "{log}: the record of {serial} (event {number}) holds {word}, which this "
                    "version does not know. A newer version is needed to read it. "
                    "Update bearing-rig.",
                    log=self.name,
                    serial=repr(row.serial),
                    number=row.seq,
                    word=repr(str(error)[:40]),
                )
            ) from None
        except (ValueError, TypeError, KeyError, AttributeError):
            pass
        raise DamagedLogError(
            phrase(
                "{log}: the record of {serial} (event {number}) was changed after it was written. "
                "Run `rig log verify`, and go back to a backup.",
                log=self.name,
                serial=repr(row.serial),
                number=row.seq,
            )
        )


LARGEST_BATCH = 256  # records


def batches(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    return (texts[at : at + LARGEST_BATCH] for at in range(0, len(texts), LARGEST_BATCH))


def has_imports(table: EventTable) -> bool:
    where, parameters = table.condition(Query(job_start=IMPORTED))
    return any(
        table.query(f"SELECT 1 FROM events WHERE {where} LIMIT 1", parameters, is_small=True)
    )


def _each_once(answers: Sequence[Iterator[Placed]]) -> Iterator[Placed]:
    return answers[0] if len(answers) == 1 else _without_repeats(answers)


def _without_repeats(answers: Sequence[Iterator[Placed]]) -> Iterator[Placed]:
    seen = set()
    for answer in answers:
        for row in answer:
            if row.hash not in seen:
                seen.add(row.hash)
                yield row
