"""An `EventTable` answers queries from the table `events` in one database.

SQLite and PostgreSQL take nearly the same SQL, so it is written here, and a subclass overrides what
differs. A method whose docstring says "at least" may give too much for the sake of speed, and its
caller decides. It must never give too little, since a status rests on it.
"""

import json
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from rig.log.codec.kinds import Kind, in_sql
from rig.log.codec.rows import COLUMNS, HEAD_COLUMNS, Head, Row, as_head, as_row
from rig.log.filters import Filter
from rig.log.model.events import short_hash
from rig.log.model.records import IMPORTED
from rig.log.model.serials import serial_key
from rig.log.model.traceability import OPERATOR
from rig.log.storage.query import Query, mention_of, unusual_rows

Condition = tuple[str, list[object]]  # SQL with `?` placeholders, and their values
Placed = TypeVar("Placed", Row, Head)
SQLITE_BEYOND_ASCII = "serial GLOB '*[^ -~]*'"


def has_row(*kinds: Kind) -> str:
    """Give the condition that the job has an event of one of these kinds."""
    same_job = "SELECT 1 FROM events other WHERE other.job = events.job"
    return f"EXISTS ({same_job} AND other.kind IN ({in_sql(kinds)}))"


class EventTable(ABC):
    name: str  # for messages; it never holds a password
    order: tuple[str, ...]  # the columns that put events in the order of writing
    arrival: str  # the column that numbers the verdicts and amendments as they come in
    beyond_ascii = SQLITE_BEYOND_ASCII
    has_steps = True  # also of the jobs that have a record

    def __init__(self) -> None:
        self._unusual: dict[str, set[Head]] = defaultdict(set)
        self._looked_at = 0

    @abstractmethod
    def query(
        self, sql: str, parameters: Sequence[object] = (), *, is_small: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Run SQL with `?` placeholders. A large answer is not held in memory."""

    @abstractmethod
    def close(self) -> None: ...

    def rows(self, wanted: Query) -> Iterator[Row]:
        return map(as_row, self.select(COLUMNS, wanted))

    def heads(self, wanted: Query) -> Iterator[Head]:
        return map(as_head, self.select(HEAD_COLUMNS, wanted))

    def select(self, columns: str, wanted: Query) -> Iterator[tuple[Any, ...]]:
        where, parameters = self.condition(wanted)
        order = self.order if wanted.after is None else (self.arrival,)
        sql = f"SELECT {columns} FROM events WHERE {where} {_order_by(order, wanted.newest_first)}"
        if wanted.limit is not None:
            sql += f" LIMIT {wanted.limit:d}"
        return self.query(sql, parameters, is_small=wanted.is_small)

    def count(self, condition: Condition = ("TRUE", [])) -> int:
        where, parameters = condition
        sql = f"SELECT count(*) FROM events WHERE {where}"
        [(count,)] = self.query(sql, parameters, is_small=True)
        return int(count)

    def holds(self, seq: int, hash_: str) -> bool:
        sql = "SELECT 1 FROM events WHERE seq = ? AND hash = ?"
        return any(self.query(sql, [seq, hash_], is_small=True))

    def hash_at(self, place: int) -> str | None:
        """Give the hash of the row with this number in the order of arrival."""
        sql = f"SELECT hash FROM events WHERE {self.arrival} = ?"
        return next((hash_ for (hash_,) in self.query(sql, [place], is_small=True)), None)

    def condition(self, wanted: Query) -> Condition:
        parts: list[Condition] = []
        if wanted.kinds:
            parts.append((_among_kinds(wanted), []))
        for column, values in (("job", wanted.jobs), ("hash", wanted.hashes)):
            if values is not None:
                parts.append(self.among(column, values))
        if wanted.serials is not None:
            parts.append(_among_serials(wanted.serials, self.unusual(wanted.serials)))
        if wanted.job_start is not None:
            # The bounds end in letters, since a server may sort without regard to a hyphen.
            stem = wanted.job_start.rstrip("-")
            bounds = "job > ? AND job < ? AND substr(job, 1, ?) = ?"
            parts.append((bounds, [stem, f"{stem}z", len(wanted.job_start), wanted.job_start]))
        simulated = None if wanted.simulated is None else int(wanted.simulated)
        equal = {"log": wanted.log, "seq": wanted.seq, "part": wanted.part, "simulated": simulated}
        parts += [
            (f"{column} = ?", [value]) for column, value in equal.items() if value is not None
        ]
        if wanted.mentions:
            alternatives = " OR ".join(["lower(data) LIKE ?"] * len(wanted.mentions))
            parts.append((f"({alternatives})", [*map(mention_of, wanted.mentions)]))
        if wanted.after is not None:
            parts.append((f"{self.arrival} > ?", [wanted.after]))
        return _all_of(parts)

    def among(self, column: str, values: Collection[str]) -> Condition:
        """Give the condition that a column has one of these values, however many they are."""
        if len(values) == 1:
            return f"{column} = ?", [*values]
        return f"{column} IN (SELECT value FROM json_each(?))", [json.dumps([*values])]

    def unusual(self, serials: Collection[str] | None = None) -> list[Head]:
        """Give the rows of `unusual_rows` with these serial numbers. Each is read only once."""
        added, reached = self._added_since(self._looked_at)
        if added:
            where = f"{unusual_rows(self.beyond_ascii)} AND {added}"
            found = self.query(f"SELECT {HEAD_COLUMNS} FROM events WHERE {where}")
            for head in map(as_head, found):
                self._unusual[serial_key(str(head.serial))].add(head)
        self._looked_at = reached
        if not self._unusual:
            return []
        keys = self._unusual if serials is None else set(map(serial_key, serials))
        return [head for key in keys for head in self._unusual.get(key, ())]

    @abstractmethod
    def _added_since(self, mark: int) -> tuple[str, int]:
        """Give a condition for the rows that are new since a mark, if any, and the next mark."""

    def closings(self, wanted: Filter, amended: Collection[str]) -> Condition:
        """Narrow the records down as far as is quick. `Filter.admits` decides.

        `amended` are the jobs whose records an amendment may have brought into the filter.
        """
        closed = f"kind = '{Kind.CLOSED}'"
        parts = [self._narrowed(wanted, amended) or (closed, [])]
        if wanted.imported is not None:
            sign = "=" if wanted.imported else "<>"
            parts.append((f"substr(job, 1, {len(IMPORTED)}) {sign} '{IMPORTED}'", []))
        if (start := wanted.serial_start) and start.isascii():
            starts = f"lower(substr(serial, 1, {len(start)})) = lower(?) OR {self.beyond_ascii}"
            among, jobs = self.among("job", amended)
            parts.append((f"({starts} OR {among})", [start, *jobs]))
        parts.append(self.condition(Query(part=wanted.part, simulated=wanted.simulated)))
        return _all_of(parts)

    def _narrowed(self, wanted: Filter, amended: Collection[str]) -> Condition | None:
        """Find closing events by what they are traced by. With no index, that is their text."""
        # Before format 3, a record names only its last operator.
        texts = [text for field, text in wanted.indexed if field != OPERATOR]
        if not texts:
            return None
        mentions = [self.condition(Query(mentions=[text])) for text in texts]
        where, parameters = _all_of([*mentions, *self._by_an_index(wanted)])
        if amended:
            among, jobs = self.among("job", amended)
            where = f"({where} OR {among})"
            parameters = [*parameters, *jobs]
        return f"kind = '{Kind.CLOSED}' AND {where}", parameters

    def _by_an_index(self, wanted: Filter) -> list[Condition]:
        return []

    def rows_where(self, condition: Condition, *, newest_first: bool = False) -> Iterator[Row]:
        where, parameters = condition
        order = _order_by(self.order, newest_first)
        sql = f"SELECT {COLUMNS} FROM events WHERE {where} {order}"
        return map(as_row, self.query(sql, parameters))

    def unended_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        """Give the jobs that have neither a record nor a cancellation in this table."""
        return self._jobs_where(f"NOT {has_row(Kind.CLOSED, Kind.CANCELLED)}", serials)

    @abstractmethod
    def unfinished_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        """Give at least the jobs that have work which no record accounts for."""

    def branched_jobs(self) -> set[str]:
        """Give at least the jobs that have gone on in two copies of a log."""
        return set()

    def _jobs_where(self, condition: str, serials: Collection[str] | None) -> set[str]:
        kinds = [Kind.STARTED] if serials is None else [Kind.STARTED, Kind.RENUMBERED]
        named = [self.condition(Query(kinds=[kind], serials=serials)) for kind in kinds]
        sql = " UNION ALL ".join(
            f"SELECT job FROM events WHERE {where} AND {condition}" for where, _ in named
        )
        parameters = [value for _, values in named for value in values]
        return {job for (job,) in self.query(sql, parameters, is_small=True)}

    def leading_to(self, last: Row | Head, rows: Sequence[Placed]) -> list[Placed]:
        """Choose those of this table's rows that lie on the branch which leads to `last`."""
        return [row for row in rows if row.seq <= last.seq]

    def covered_by(self, last: Head, heads: Sequence[Head]) -> frozenset[str]:
        """Find what an event from before format 4 would name as `covers`."""
        return frozenset(short_hash(head.hash) for head in self.leading_to(last, heads))

    def parts(self) -> list[str]:
        """Give the parts that have a record. It takes one look into the index for each."""
        after = f"SELECT min(part) FROM events WHERE kind = '{Kind.CLOSED}' AND part > {{}}"
        sql = (
            f"WITH RECURSIVE parts (part) AS ({after.format('?')} UNION ALL SELECT "
            f"({after.format('parts.part')}) FROM parts WHERE part IS NOT NULL) "
            "SELECT part FROM parts WHERE part IS NOT NULL"
        )
        return [part for (part,) in self.query(sql, [""], is_small=True)]

    def origin(self, row: Row) -> str:
        """Give a name for the row's log, which stands in for that of a bench with no name."""
        return row.log[:8]


class WholeLog(EventTable):
    """This kind of table holds whole chains of events, which can be verified."""

    def chain(self) -> Iterator[Row]:
        """Give every row, by log and number."""
        return map(as_row, self.query(f"SELECT {COLUMNS} FROM events ORDER BY log, seq"))

    def latest_of_log(self, wanted: Query) -> list[Row]:
        """Give the last rows of the query's one log, by their numbers, the newest first."""
        where, parameters = self.condition(wanted)
        sql = f"SELECT {COLUMNS} FROM events WHERE {where} ORDER BY seq DESC LIMIT {wanted.limit:d}"
        return list(map(as_row, self.query(sql, parameters, is_small=True)))

    def repeated_serials(self) -> list[str]:
        """Give the serial numbers that have more than one record."""
        closed = f"SELECT lower(serial) FROM events WHERE kind = '{Kind.CLOSED}'"
        return [serial for (serial,) in self.query(f"{closed} GROUP BY 1 HAVING count(*) > 1")]

    @abstractmethod
    def logs(self) -> dict[str, datetime | None]:
        """Give the id of each bench's log in this table, and when that last reached a server."""

    @abstractmethod
    def is_sound(self) -> bool:
        """Take a look at the chain that is quick enough for every status."""

    def guards(self) -> object:
        """Give a value that changes when the guards against editing are touched."""
        return None

    def last_seq(self) -> int | None:
        """Give the highest number ever given, if the table holds a single log."""
        return None

    def damage(self) -> list[str]:
        """Say what the database itself finds wrong with its files. Any thread may ask."""
        return []

    def returned(self) -> frozenset[str]:
        """Give the hashes of the events that were lost, and given back without those before."""
        return frozenset()


def latest_closings(table: EventTable, part: str, count: int) -> Iterator[Row]:
    """Give a part's latest closing events by the clocks, which is good enough to learn from."""
    where, parameters = table.condition(Query(kinds=[Kind.CLOSED], part=part))
    sql = f"SELECT {COLUMNS} FROM events WHERE {where} ORDER BY time DESC LIMIT {count:d}"
    return map(as_row, table.query(sql, parameters, is_small=True))


def _among_serials(serials: Collection[str], unusual: Sequence[Head]) -> Condition:
    """The databases know the letter case of ASCII only, so `unusual` gives the other spellings."""
    spellings = {serial if serial.isascii() else serial_key(serial) for serial in serials}
    spellings.update(head.serial for head in unusual)
    placeholders = ", ".join(["lower(?)"] * len(spellings)) or "NULL"
    return f"lower(serial) IN ({placeholders})", [*spellings]


def _among_kinds(wanted: Query) -> str:
    # Adding nothing to the column keeps SQLite from an index of the kind where another is better.
    names_jobs = wanted.jobs is not None and list(wanted.kinds) != [Kind.AMENDED]
    is_by_job = names_jobs or wanted.job_start is not None
    column = "kind || ''" if is_by_job else "kind"
    if len(wanted.kinds) == 1:
        return f"{column} = {in_sql(wanted.kinds)}"
    return f"{column} IN ({in_sql(wanted.kinds)})"


def _all_of(conditions: Sequence[Condition]) -> Condition:
    where = " AND ".join(sql for sql, _ in conditions) or "TRUE"
    return where, [value for _, values in conditions for value in values]


def _order_by(columns: Sequence[str], descending: bool) -> str:
    return "ORDER BY " + ", ".join(f"{one} DESC" if descending else one for one in columns)
