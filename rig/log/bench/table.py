"""This table reads the events in a bench's own SQLite file, which form a single chain."""

import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

from rig.log.bench import database, tags
from rig.log.bench.sync_marks import synced_at
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import COLUMNS, Head, Row, as_row
from rig.log.filters import Filter
from rig.log.storage.query import Query
from rig.log.storage.table import Condition, WholeLog
from rig.log.verify import verify

_LAST_SEQ = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'events'"
_WHOLE_BELOW = 10_000  # events


class BenchTable(WholeLog):
    order = ("seq",)
    arrival = "seq"

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        super().__init__()
        self.name = str(path)
        self.connection = connection
        self._path = path

    def close(self) -> None:
        self.connection.close()

    def query(
        self, sql: str, parameters: Sequence[object] = (), *, is_small: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        try:
            # Not `yield from`: that would close the cursor, perhaps after its connection.
            for row in self.connection.execute(sql, parameters):  # noqa: UP028
                yield row
        except sqlite3.Error as error:
            raise database.explain(self._path, error) from None

    @property
    def id(self) -> str:
        ids = [log for (log,) in self.query("SELECT log FROM identity")]
        if len(ids) != 1:
            raise database.damaged(self._path, "its identity is missing")
        return str(ids[0])

    def last_seq(self) -> int:
        """Give the highest number ever given, even if that event has since been removed."""
        [(seq,)] = self.query(_LAST_SEQ)
        return int(seq)

    def last_row(self) -> Row | None:
        return next(self.rows(Query(newest_first=True, limit=1)), None)

    def origin(self, row: Row) -> str:
        return ""

    def _added_since(self, mark: int) -> tuple[str, int]:
        last = self.last_seq()
        added = f"seq > {mark}" if last > mark else ""
        # A transaction can still be undone, and its numbers are then given again.
        return added, mark if self.connection.in_transaction else last

    def unended_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        jobs = {job for (job,) in self.query("SELECT job FROM open_jobs")}
        if serials is None or not jobs:
            return jobs
        naming = Query(kinds=[Kind.STARTED, Kind.RENUMBERED], jobs=jobs, serials=serials)
        return {head.job for head in self.heads(naming)}

    def unfinished_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        """Give the jobs that are open or cancelled.

        In a single chain, a job's record accounts for all of its steps.
        """
        cancelled = {head.job for head in self.unusual(serials) if head.kind == Kind.CANCELLED}
        return self.unended_jobs(serials) | cancelled

    def covered_by(self, last: Head, heads: Sequence[Head]) -> frozenset[str]:
        return super().covered_by(last, [one for one in heads if self.holds(one.seq, one.hash)])

    def _narrowed(self, wanted: Filter, amended: Collection[str]) -> Condition | None:
        tagged = tags.tagged(wanted)
        if not (tagged and any(self.query("SELECT 1 FROM sqlite_master WHERE name = 'tags'"))):
            return super()._narrowed(wanted, amended)
        sql, parameters = tagged
        among, jobs = self.among("job", amended)
        numbers = f"{sql} UNION ALL SELECT seq FROM events WHERE {among}"
        return f"kind || '' = '{Kind.CLOSED}' AND seq IN ({numbers})", [*parameters, *jobs]

    def chain(self) -> Iterator[Row]:
        """Give every row in the order of its number.

        Text that is no longer UTF-8 must fail its hash, not end the search for other changes.
        """
        reached = None
        try:
            rows = self.connection.execute(f"SELECT {COLUMNS} FROM events ORDER BY seq")
            for row in map(as_row, rows):
                reached = row.seq
                yield row
        except sqlite3.Error:  # the forgiving way is much slower, so it begins only here
            self.connection.text_factory = lambda stored: stored.decode(errors="replace")
            yield from self.rows(Query(after=reached))

    def logs(self) -> dict[str, datetime | None]:
        last = self.heads(Query(kinds=[Kind.STARTED], newest_first=True, limit=1))
        return {next((head.log for head in last), self.id): synced_at(self._path)}

    def is_sound(self) -> bool:
        """Check the chain as closely as the log's size allows.

        A small log is verified whole, and so is one whose guards against editing are gone. In a
        large one, no event may be missing, and every amendment must match its hash.
        """
        # This is one query, since a bench may save between two.
        [(count, last)] = self.query(f"SELECT (SELECT count(*) FROM events), ({_LAST_SEQ})")
        [(guards,)] = self.query("SELECT count(*) FROM sqlite_master WHERE type = 'trigger'")
        if count != last:
            return False
        if count < _WHOLE_BELOW or guards < 2:
            return not verify(self.chain(), last).problems
        return all(map(Row.is_intact, self.rows(Query(kinds=[Kind.AMENDED]))))

    def guards(self) -> object:
        return list(self.query("PRAGMA schema_version"))

    def damage(self) -> list[str]:
        """Give what SQLite finds wrong with the file, such as an index that hides a record."""
        own = database.open_for_reading(self._path, check=False)  # this may be another thread
        with closing(BenchTable(self._path, own)) as table:
            findings = table.query("PRAGMA integrity_check(20)")
            return [found for (found,) in findings if found != "ok"]
