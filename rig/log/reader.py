"""Questions to a log. The bench's SQLite file and the plant's server answer them alike."""

import json
import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import reduce
from itertools import islice
from typing import Any, Self

from msgspec import structs

from rig.errors import DamagedLogError, InputError, UnreadableLogError
from rig.log.codec import older
from rig.log.codec.events import decode
from rig.log.codec.layout import UnknownError
from rig.log.codec.rows import COLUMNS, Row, as_row
from rig.log.filters import Filter
from rig.log.model.amending import record_of
from rig.log.model.events import (
    Amended,
    Check,
    Checked,
    Closed,
    Entry,
    Event,
    Moved,
    Renumbered,
    Started,
    as_renumbered,
    with_own_times,
)
from rig.log.model.job import Job, only
from rig.log.model.records import Record
from rig.log.model.traceability import OPERATOR
from rig_text import phrase

LARGEST_BATCH = 256  # records
IMPORTED = "import-"  # how the job of an imported row starts
MOVED = "moved-"  # before a job's id, for the event that moves it


def any_case(serials: Sequence[str]) -> tuple[str, list[str]]:
    """A condition for these serial numbers, whatever Caps Lock made of them."""
    spelt = [
        spelling
        for serial in serials
        # SQLite's lower() knows ASCII only.
        for spelling in (
            {serial}
            if serial.isascii()
            else {serial, serial.upper(), serial.lower(), serial.swapcase()}
        )
    ]
    return f"lower(serial) IN ({slots(spelt, 'lower(?)')})", spelt


def slots(values: Sequence[object], each: str = "?") -> str:
    return ", ".join([each] * len(values))


class Reader(ABC):
    name: str  # for messages; never holds a password
    order: tuple[str, ...]  # the columns that put events in the order of writing
    _IS_OPEN = (
        "kind = 'started' AND NOT EXISTS (SELECT 1 FROM events later "
        "WHERE later.job = events.job AND later.kind IN ('closed', 'cancelled'))"
    )
    _IS_RENUMBERED = "kind = 'renumbered'"
    _AMONG_JOBS = "job IN (SELECT value FROM json_each(?))"  # for a list of any length

    @abstractmethod
    def query(self, sql: str, parameters: Sequence[object] = ()) -> Iterator[tuple[Any, ...]]:
        """With `?` placeholders, and without holding the whole answer in memory."""

    @abstractmethod
    def close(self) -> None: ...

    def open_jobs(self, *serials: str) -> list[Entry[Started]]:
        """The start of each job that has no verdict yet, oldest first. With no serials, all."""
        return [start for start in self.unended_jobs(*serials) if not self.has_moved(start)]

    def has_moved(self, start: Entry[Started]) -> bool:
        """Whether another bench has taken the job over, with all that was done in it."""
        job, sources = start.subject.job, filter(None, (self, self.fetched))
        rows = [row for source in sources for row in source.rows("job = ?", [MOVED + job])]
        copied = {move.event.after for move in only(Moved, map(self.entry, rows))}
        return bool(copied) and any(row.hash in copied for row in self.job_rows(job)[-1:])

    def unended_jobs(self, *serials: str) -> list[Entry[Started]]:
        where, spelt = any_case(serials) if serials else ("TRUE", [])
        rows = list(self.rows(f"{self._IS_OPEN} AND {where}", spelt))
        if serials:
            query = f"SELECT DISTINCT job FROM events WHERE {self._IS_RENUMBERED} AND {where}"
            for job in sorted({job for (job,) in self.query(query, spelt)} - {r.job for r in rows}):
                rows += self.rows(f"job = ? AND {self._IS_OPEN}", [job])
        starts = map(self._as_it_is_called_now, only(Started, map(self.entry, rows)))
        wanted = set(map(str.casefold, serials))
        return [
            start for start in starts if not serials or start.subject.serial.casefold() in wanted
        ]

    def _as_it_is_called_now(self, start: Entry[Started]) -> Entry[Started]:
        rows = self.rows("job = ? AND kind || '' = 'renumbered'", [start.subject.job])
        return reduce(as_renumbered, only(Renumbered, map(self.entry, rows)), start)

    def chain(self) -> Iterator[Row]:
        """Every row, by log and number."""
        return map(as_row, self.query(f"SELECT {COLUMNS} FROM events ORDER BY log, seq"))

    def logs(self) -> dict[str, datetime | None]:
        """The id of each bench's log that this one holds, and when that last reached a server."""
        return {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def rows(
        self, where: str, parameters: Sequence[object] = (), *, newest_first: bool = False
    ) -> Iterator[Row]:
        order = ", ".join(f"{column} DESC" if newest_first else column for column in self.order)
        sql = f"SELECT {COLUMNS} FROM events WHERE {where} ORDER BY {order}"
        return map(as_row, self.query(sql, parameters))

    @property
    def arrival(self) -> str:
        """The column that numbers the verdicts and amendments as they reach this log."""
        return "seq"

    @property
    def fetched(self) -> "Reader | None":
        """What this log knows of the plant's other benches."""
        return None

    def origin(self, row: Row) -> str:
        return ""

    def leading_to(self, last: Row, rows: Sequence[Row]) -> list[Row]:
        """Those of the rows that lie on the way to `last`, in a log that may have forked."""
        return [row for row in rows if row.seq <= last.seq]

    def surely_before(self, earlier: Row, later: Row) -> bool:
        return bool(self.leading_to(later, [earlier]))

    def since(self, entry: Entry[Event], table: str = "events") -> tuple[str, list[object]]:
        """A condition for the rows that were written after this entry."""
        own, columns = (
            ", ".join(f"{table}.{column}" for column in self.order),
            ", ".join(self.order),
        )
        that = f"SELECT {columns} FROM events that WHERE that.seq = ? AND that.hash = ?"
        return f"({own}) > ({that})", [entry.seq, entry.hash]

    def entry(self, row: Row) -> Entry[Event]:
        """Refuses a row that was changed after it was written, or that is beyond this version."""
        try:
            if row.is_intact():
                return decode(row, self.origin(row))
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

    def job_rows(self, job: str, closing: str = "") -> list[Row]:
        """On the branch that leads to the record with that hash, or else on the longest.

        Its amendments come last. Of another bench's job, a bench has only the start and the end,
        unless it is parked.
        """
        rows = sorted(self.rows("job = ?", [job]), key=lambda row: row.seq)
        work = [row for row in rows if row.kind != "amended"]
        if not (ends := [row for row in work if closing in ("", row.hash)]):
            return self.fetched.job_rows(job, closing) if self.fetched else []
        amendments = [row for row in rows if row.kind == "amended"]
        return [*self.leading_to(ends[-1], work), *self.naming(ends[-1], amendments)]

    def entries(self, job: str, closing: str = "") -> list[Entry[Event]]:
        """Those that are intact: `rig log verify` names the others."""
        return with_own_times(
            list(map(self.entry, filter(Row.is_intact, self.job_rows(job, closing))))
        )

    def job(self, job: str) -> Job:
        try:
            return Job(with_own_times(list(map(self.entry, self.job_rows(job)))))
        except InputError:
            raise
        except ValueError as error:
            raise DamagedLogError(
                phrase(
                    "{log}: a job's events are out of order ({cause}). Run `rig log verify`.",
                    log=self.name,
                    cause=str(error),
                )
            ) from None

    def jobs_in_work(self, wanted: Filter) -> list[Job]:
        starts = self.open_jobs(*filter(None, [wanted.serial]))
        return list(filter(wanted.admits_job, (self.job(start.subject.job) for start in starts)))

    def checks(self, *, newest_first: bool = False) -> Iterator[Check]:
        for row in self.rows("kind = 'checked'", newest_first=newest_first):
            yield from only(Checked, [self.entry(row)])

    def records(self, wanted: Filter, *, newest_first: bool = False) -> Iterator[Record]:
        """Those of this log, in the order of writing."""
        return self.records_in(
            self.rows(*self.closing_rows(wanted), newest_first=newest_first), wanted.admits
        )

    def records_in(
        self,
        closings: Iterator[Row],
        admits: Callable[[Record], bool] = lambda _: True,
        with_amendment: Callable[[Row], bool] = lambda _: True,
    ) -> Iterator[Record]:
        size = 1
        while batch := list(islice(closings, size)):
            size = min(2 * size, LARGEST_BATCH)
            amendments = self._amendments([closed.job for closed in batch])
            found = [
                (c, self._record_of(c, filter(with_amendment, amendments.get(c.job, ()))))
                for c in batch
            ]
            yield from filter(admits, self._completed(found))

    def _amendments(self, jobs: Sequence[str]) -> dict[str, list[Row]]:
        sources = filter(None, (self, self.fetched))
        where = f"kind = 'amended' AND job IN ({slots(jobs)})"
        found = defaultdict(list)
        for row in {
            row.hash: row for source in sources for row in source.rows(where, jobs)
        }.values():
            found[row.job].append(row)
        return found

    def _record_of(self, closed: Row, amendments: Iterable[Row]) -> Record:
        [entry] = only(Closed, [self.entry(closed)])
        return record_of(entry, only(Amended, map(self.entry, self.naming(closed, amendments))))

    def naming(self, closed: Row, amendments: Iterable[Row]) -> Iterator[Row]:
        """After a restore, one job can have two records. An amendment is for one of them."""
        for row in amendments:
            named = row.content().get("record") if row.is_intact() else closed.hash
            if named == closed.hash if named else self.leading_to(row, [closed]):
                yield row

    def _completed(self, found: Sequence[tuple[Row, Record]]) -> Iterator[Record]:
        summaries = {}
        if jobs := [record.subject.job for _, record in found if older.is_older(record.findings)]:
            counted = self.query(*older.summary_of(jobs, [row for row, _ in found]))
            summaries = {job: counts for job, *counts in counted}
        for row, record in found:
            if row.job in summaries and older.is_older(record.findings):
                tightenings, detours = summaries[row.job]
                findings = older.with_tightenings(record.findings, tightenings)
                if detours or findings.verdict != "pass":
                    with suppress(ValueError):
                        findings = older.completed(findings, row, self.entries(row.job, row.hash))
                record = structs.replace(record, findings=findings)
            yield record

    def newest(self, wanted: Filter) -> Iterator[Record]:
        """Newest first. Imported rows are history, so they come after all measured ones."""
        for imported in (False, True) if wanted.imported is None else (wanted.imported,):
            yield from self.records(replace(wanted, imported=imported), newest_first=True)

    def latest(self, wanted: Filter, count: int) -> list[Record]:
        """The last `count` records, oldest first."""
        return list(islice(self.newest(wanted), count))[::-1]

    def count_at_most(self, wanted: Filter) -> int:
        """A quick upper bound on the number of records, for a progress bar."""
        where, parameters = self.closing_rows(wanted)
        [(count,)] = self.query(f"SELECT count(*) FROM events WHERE {where}", parameters)
        return int(count)

    def parts(self) -> list[str]:
        """Those that have a record. It takes one look into the index for each."""
        after = "SELECT min(part) FROM events WHERE kind = 'closed' AND part > {}"
        query = (
            f"WITH RECURSIVE parts (part) AS ({after.format('?')} UNION ALL SELECT "
            f"({after.format('parts.part')}) FROM parts WHERE part IS NOT NULL) "
            "SELECT part FROM parts WHERE part IS NOT NULL"
        )
        return [part for (part,) in self.query(query, [""])]

    def has_imports(self) -> bool:
        """The bounds are letters alone, since a server may sort without regard to a hyphen."""
        query = "SELECT 1 FROM events WHERE job > 'import' AND job < 'imporu' LIMIT 1"
        return any(self.query(query))

    def count_amendments(self) -> int:
        [(count,)] = self.query("SELECT count(*) FROM events WHERE kind = 'amended'")
        return int(count) + (self.fetched.count_amendments() if self.fetched else 0)

    def closing_rows(self, wanted: Filter) -> tuple[str, list[object]]:
        """Narrows as far as is quick; `Filter.admits` decides."""
        if wanted.serial is not None:
            # A correction may have given a job this number.
            among, serials = any_case([wanted.serial])
            jobs = " UNION ".join(
                f"SELECT job FROM events WHERE kind = '{kind}' AND {among}"
                for kind in ("closed", "amended")
            )
            return f"kind || '' = 'closed' AND job IN ({jobs})", [*serials, *serials]
        where, parameters = self._traced(wanted)
        if wanted.imported and not self.has_imports():
            return "FALSE", []
        if wanted.imported is not None:
            sign = "=" if wanted.imported else "<>"
            where += f" AND substr(job, 1, {len(IMPORTED)}) {sign} '{IMPORTED}'"
        if (start := wanted.serial_start) and start.isascii():  # lower() is sure only for that
            starts = f" AND lower(substr(serial, 1, {len(start)})) = lower(?)"
            sources = filter(None, (self, self.fetched))
            renamed = [job for source in sources for job in source.amended_jobs(starts, [start])]
            where += f" AND (TRUE{starts} OR {self._AMONG_JOBS})"
            parameters += [start, json.dumps(renamed)]
        if wanted.part is not None:
            where += " AND part = ?"
            parameters.append(wanted.part)
        if wanted.simulated is not None:
            where += " AND simulated = ?"
            parameters.append(int(wanted.simulated))
        return where, parameters

    def amended_jobs(self, where: str = "", parameters: Sequence[object] = ()) -> list[str]:
        query = f"SELECT DISTINCT job FROM events WHERE kind = 'amended'{where}"
        return [job for (job,) in self.query(query, parameters)]

    def _traced(self, wanted: Filter) -> tuple[str, list[object]]:
        """With no index for it, by the stored text. Any other character stands for any text."""
        # Before format 3, a record names only its last operator.
        texts = [text for field, text in wanted.indexed if field != OPERATOR]
        patterns = ['%"' + re.sub("[^-0-9a-z ]+", "%", text.lower()) + '"%' for text in texts]
        like = " AND lower(data) LIKE ?" * len(patterns)
        narrowing, tags = self._by_an_index(wanted)
        where, parameters = f"kind = 'closed'{like}{narrowing}", [*patterns, *tags]
        sources = filter(None, (self, self.fetched)) if patterns else ()
        # An amendment may have changed the order or the lot.
        if jobs := [job for source in sources for job in source.amended_jobs(like, patterns)]:
            where = f"kind = 'closed' AND ({where} OR {self._AMONG_JOBS})"
            parameters.append(json.dumps(jobs))
        return where, parameters

    def _by_an_index(self, wanted: Filter) -> tuple[str, list[object]]:
        return "", []
