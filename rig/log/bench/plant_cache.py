"""The cache copies all that the plant's statuses and rules rest on, so nobody waits for the server.

It is kept beside the log. It has no steps of the jobs that their records account for. It holds this
bench's own rows too, which count if the log is ever restored from a backup.
"""

import json
import sqlite3
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from msgspec import Struct

from rig.errors import InputError
from rig.log.bench.database import EVENT_COLUMNS
from rig.log.codec.events import ending_in
from rig.log.codec.kinds import DETAILS, Kind, in_sql
from rig.log.codec.rows import COLUMNS, Head, Row
from rig.log.model.events import short_hash
from rig.log.storage.query import unusual_rows
from rig.log.storage.table import SQLITE_BEYOND_ASCII, EventTable, Placed, has_row
from rig_text import phrase

# A copy from before format 4 keeps its rows. It forgets its progress, and so fetches what it lacks.
_SCHEMA = f"""
BEGIN IMMEDIATE;
DROP TABLE IF EXISTS seen;
DROP TABLE IF EXISTS reached;
DROP TABLE IF EXISTS progress;
CREATE TABLE IF NOT EXISTS events ({EVENT_COLUMNS.format(seq="NOT NULL")}, UNIQUE (hash));
CREATE INDEX IF NOT EXISTS by_job ON events (job, kind);
CREATE INDEX IF NOT EXISTS by_serial ON events (kind, lower(serial));
CREATE INDEX IF NOT EXISTS by_part ON events (kind, part, time);
CREATE INDEX IF NOT EXISTS unusual ON events (seq) WHERE {unusual_rows(SQLITE_BEYOND_ASCII)};
CREATE TABLE progress (server TEXT, log TEXT, seq INTEGER, PRIMARY KEY (server, log));
CREATE TABLE IF NOT EXISTS tips (server TEXT, hash TEXT, PRIMARY KEY (server, hash));
CREATE TABLE IF NOT EXISTS covers (hash TEXT PRIMARY KEY, events TEXT);
COMMIT;
"""
_INSERT = f"INSERT OR IGNORE INTO events ({COLUMNS}) VALUES ({', '.join('?' * len(Row._fields))})"


def beside(log: Path) -> Path:
    return Path(f"{log}-plant")


class Delivery(Struct, frozen=True, kw_only=True):
    """A delivery is what a sync has fetched for one stretch of one log."""

    log: str
    reached: int  # the last number of the stretch
    rows: Sequence[Row]
    finished_jobs: Collection[str]  # their steps are no longer needed
    covers: Mapping[str, Collection[str]]  # of the endings from before format 4, by hash
    tips: Collection[str]  # the events in the stretch that nothing in it follows
    roots: Collection[str]  # the events before the stretch that it follows


class PlantCache(EventTable):
    order = ("rowid",)
    arrival = "rowid"
    has_steps = False

    def __init__(self, log: Path) -> None:
        super().__init__()
        self.name = str(beside(log))
        try:
            self._connection = sqlite3.connect(self.name)
        except sqlite3.Error as error:
            raise self._unreadable(error) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def query(
        self, sql: str, parameters: Sequence[object] = (), *, is_small: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        try:  # all at once, so that the sync never waits for a reader
            return iter(self._connection.execute(sql, parameters).fetchall())
        except sqlite3.Error as error:
            raise self._unreadable(error) from None

    def _added_since(self, mark: int) -> tuple[str, int]:
        """Give a condition for the rows that are new since a mark, and the next mark.

        Only steps are ever deleted, so a number is given again only above the other rows.
        """
        kept = f"SELECT rowid FROM events WHERE kind NOT IN ({in_sql(DETAILS)}) ORDER BY rowid DESC"
        last = max((rowid for (rowid,) in self.query(f"{kept} LIMIT 1")), default=0)
        # The sign keeps SQLite from reading every row where the index has the few that count.
        return f"+rowid > {mark}" if last > mark else "", last

    def unfinished_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        has_work = has_row(Kind.STEP, Kind.WRENCH)
        return self._jobs_where(f"(NOT {has_row(Kind.CLOSED)} OR {has_work})", serials)

    def leading_to(self, last: Row | Head, rows: Sequence[Placed]) -> list[Placed]:
        rows = super().leading_to(last, rows)
        covers = ending_in(last).covers if isinstance(last, Row) else None
        if covers is None:
            return rows
        return [row for row in rows if row.hash == last.hash or short_hash(row.hash) in covers]

    def covered_by(self, last: Head, heads: Sequence[Head]) -> frozenset[str]:
        """Give what an older ending covers. The server has worked that out for resumed jobs."""
        if self._has_table("covers"):
            for (events,) in self.query("SELECT events FROM covers WHERE hash = ?", [last.hash]):
                return frozenset(json.loads(events))
        resumed = [head.seq for head in heads if head.kind == Kind.RESUMED]
        end = min([last.seq, *resumed])
        return frozenset(short_hash(head.hash) for head in heads if head.seq < end)

    @property
    def is_set_up(self) -> bool:
        return self._has_table("progress")

    def _has_table(self, name: str) -> bool:
        return any(self.query("SELECT 1 FROM sqlite_master WHERE name = ?", [name]))

    def set_up(self) -> None:
        try:
            if not self._has_table("covers"):
                self._connection.executescript(_SCHEMA)
        except sqlite3.Error as error:
            raise self._unreadable(error) from None

    def progress(self, server: str) -> dict[str, int]:
        """Give the number up to which each log has been fetched."""
        return dict(self.query("SELECT log, seq FROM progress WHERE server = ?", [server]))

    def tips(self, server: str) -> list[str]:
        """Give the last event of each branch. A server that has all of them has lost nothing."""
        return [tip for (tip,) in self.query("SELECT hash FROM tips WHERE server = ?", [server])]

    def start_again(self, server: str) -> None:
        """Have everything fetched anew. The rows stay."""
        with self._connection:
            self.query("DELETE FROM progress WHERE server = ?", [server])
            self.query("DELETE FROM tips WHERE server = ?", [server])

    def keep(self, server: str, delivery: Delivery) -> None:
        execute_many = self._connection.executemany
        try:
            with self._connection:
                # The progress comes first, since the rows may put this log's own in doubt.
                progress = [server, delivery.log, delivery.reached]
                self.query("REPLACE INTO progress VALUES (?, ?, ?)", progress)
                self._insert(delivery.rows)
                among, jobs = self.among("job", delivery.finished_jobs)
                steps = f"kind IN ({in_sql(DETAILS)})"
                self.query(f"DELETE FROM events WHERE {steps} AND {among}", jobs)
                covers = [(last, json.dumps([*own])) for last, own in delivery.covers.items()]
                execute_many("REPLACE INTO covers VALUES (?, ?)", covers)
                roots = [(server, root) for root in delivery.roots]
                execute_many("DELETE FROM tips WHERE server = ? AND hash = ?", roots)
                tips = [(server, tip) for tip in delivery.tips]
                execute_many("REPLACE INTO tips VALUES (?, ?)", tips)
        except sqlite3.Error as error:
            raise self._unreadable(error) from None

    def _insert(self, rows: Sequence[Row]) -> None:
        """Insert the rows, and forget any progress that they put in doubt.

        After a fork or a return, a log may have gained rows with numbers that we have passed.
        """
        execute = self._connection.execute
        for row in rows:
            is_new = execute(_INSERT, row).rowcount
            if is_new and row.kind == Kind.FORKED:
                execute("DELETE FROM progress WHERE log = ?", [row.content()["former_log"]])
            elif is_new and row.kind == Kind.RETURNED:
                execute("DELETE FROM progress")

    def _unreadable(self, error: sqlite3.Error) -> InputError:
        return InputError(
            phrase(
                "{path}: this copy of the plant's records cannot be used ({cause}). "
                "Delete the file, then run `rig log sync` to fetch the records again.",
                path=self.name,
                cause=str(error),
            )
        )
