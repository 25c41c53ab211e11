"""The plant's PostgreSQL database holds the events of every bench, as each bench wrote them.

Unlike a bench's file, it holds many logs, and a log that was restored or copied has two branches.
Their events share numbers, and are called *twins* here. Only the hashes tell on which branch an
event lies.
"""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from rig.errors import InputError
from rig.log.codec.events import decode
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import Head, Row
from rig.log.filters import Filter
from rig.log.model.events import Forked, Returned
from rig.log.model.job import only
from rig.log.model.traceability import GAUGE, OPERATOR
from rig.log.plant.client import psycopg
from rig.log.plant.connection import Server
from rig.log.plant.schema import BEYOND_ASCII, HAS_ARRIVALS, prepare
from rig.log.reader import Reader
from rig.log.soundness import SoundnessWatch
from rig.log.storage.query import RETURNED, Query
from rig.log.storage.table import Condition, Placed, WholeLog, has_row
from rig.setup.server_url import ServerUrl

# One look into the index for each log, instead of a walk through all events.
LOGS = """
WITH RECURSIVE logs (log) AS (
    SELECT min(log) FROM events
    UNION ALL SELECT (SELECT min(log) FROM events WHERE log > logs.log) FROM logs
    WHERE log IS NOT NULL
) SELECT log FROM logs WHERE log IS NOT NULL
"""
_WAY_BACK = """
WITH RECURSIVE way AS (
    SELECT hash, previous, seq FROM events WHERE hash = ?
    UNION ALL SELECT e.hash, e.previous, e.seq FROM way JOIN events e ON e.hash = way.previous
    WHERE way.seq > ?
) SELECT hash, seq FROM way
"""
_EXTENTS = """
SELECT log, count(*), min(seq), max(seq) FROM (SELECT DISTINCT log, seq FROM events) numbers
GROUP BY log
"""
_AFTER_A_GAP = """
SELECT hash, kind FROM events WHERE log = ? AND seq > 1 AND NOT EXISTS (
    SELECT 1 FROM events before WHERE before.log = events.log AND before.seq = events.seq - 1
)
"""
_RESUMED_AND_RETURNED = f"""
SELECT job FROM events WHERE kind = '{Kind.RESUMED}'
AND job IN (SELECT job FROM events WHERE hash = ANY(?))
"""
_RESUMED_ACROSS = f"""
SELECT resumed.job FROM events resumed JOIN events started ON started.job = resumed.job
WHERE resumed.kind = '{Kind.RESUMED}' AND started.kind = '{Kind.STARTED}' AND EXISTS (
    SELECT 1 FROM unnest(?::bigint[]) place WHERE started.seq < place AND place <= resumed.seq
)
"""


def connect(url: ServerUrl, *, create: bool = False) -> Server:
    server = Server(url)
    try:
        with server.transaction():
            prepare(server, create=create)
    except BaseException:
        server.close()
        raise
    return server


class PlantTable(WholeLog):
    """This table remembers some answers, so it must live no longer than one transaction."""

    order = ("ordered", "log", "seq")
    beyond_ascii = BEYOND_ASCII

    def __init__(self, server: Server) -> None:
        super().__init__()
        self.name = server.url.name
        self._server = server
        self._cursors = count()
        self._twins: dict[str, set[int]] = {}

    def close(self) -> None:
        self._server.close()

    def query(
        self, sql: str, parameters: Sequence[object] = (), *, is_small: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        server = self._server
        with server.explained():
            # A cursor with a name stays on the server, which costs two more round trips.
            cursor = server.connection.cursor("" if is_small else f"rows_{next(self._cursors)}")
            try:
                if isinstance(cursor, psycopg.ServerCursor):
                    cursor.itersize = 500
                cursor.execute(sql.replace("?", "%s"), server.stored(parameters))
                yield from server.restored(cursor)
            finally:
                with suppress(psycopg.Error):
                    cursor.close()

    @cached_property
    def arrival(self) -> str:  # type: ignore[override]
        if not any(self.query(HAS_ARRIVALS, is_small=True)):
            raise InputError(
                f"{self.name}: does not number its changes yet. Run `rig log sync` once with this "
                "version, as the owner of the schema."
            )
        return "arrived"

    def holds(self, seq: int, hash_: str) -> bool:
        return any(self.heads(Query(hashes=[hash_])))

    def among(self, column: str, values: Collection[str]) -> Condition:
        if len(values) == 1:
            return super().among(column, values)
        listed = "ARRAY(SELECT json_array_elements_text(?::json))"
        stored = self._server.stored([*values])
        return f"{column} = ANY({listed})", [json.dumps(stored, ensure_ascii=False)]

    def _added_since(self, mark: int) -> tuple[str, int]:
        return "" if mark else "TRUE", 1

    def _by_an_index(self, wanted: Filter) -> list[Condition]:
        """Give a condition that the index `traced` can answer, if there is one.

        The index knows plain ASCII only, and a server that was never updated lacks it.
        """
        tags = [
            f"{'id' if field is GAUGE else field.key}:{text.lower()}"
            for field, text in wanted.indexed
            if field is not OPERATOR and text.isascii() and not set(text) & set('"\\')
        ]
        has_index = "SELECT 1 WHERE to_regclass('traced') IS NOT NULL"
        if tags and any(self.query(has_index, is_small=True)):
            return [("traced_by(data) @> ?", [tags])]
        return []

    def unfinished_jobs(self, serials: Collection[str] | None = None) -> set[str]:
        """Give at least the jobs that are open, cancelled or branched.

        A second branch of a job always begins where the job was resumed.
        """
        cancelled = {head.job for head in self.unusual(serials) if head.kind == Kind.CANCELLED}
        if serials is None:
            return cancelled | self.unended_jobs() | self.branched_jobs()
        unended = f"NOT {has_row(Kind.CLOSED, Kind.CANCELLED)}"
        resumed = self._jobs_where(has_row(Kind.RESUMED), serials)
        return cancelled | resumed | self._jobs_where(unended, serials)

    def branched_jobs(self) -> set[str]:
        return self._resumed_across_a_fork() | self._resumed_and_returned()

    def _resumed_and_returned(self) -> set[str]:
        """Give the resumed jobs with a returned event, which can be of a branch with no fork."""
        returned = list(self.returned())
        rows = self.query(_RESUMED_AND_RETURNED, [returned]) if returned else ()
        return {job for (job,) in rows}

    def _resumed_across_a_fork(self) -> set[str]:
        """Give the jobs that were begun before a log's fork, and resumed after it."""
        rows = self.rows(Query(kinds=[Kind.FORKED]))
        forks = only(Forked, map(decode, filter(Row.is_intact, rows)))
        places = {fork.seq for fork in forks}
        for log in {fork.event.former_log for fork in forks}:
            twins = self._twins_in(log)
            places |= {seq for seq in twins if seq - 1 not in twins}
        return {job for (job,) in self.query(_RESUMED_ACROSS, [[*places]])} if places else set()

    def _twins_in(self, log: str) -> set[int]:
        """Give the numbers that more than one branch of a log has used."""
        if log not in self._twins:
            sql = "SELECT seq FROM events WHERE log = ? GROUP BY seq HAVING count(*) > 1"
            self._twins[log] = {seq for (seq,) in self.query(sql, [log], is_small=True)}
        return self._twins[log]

    def leading_to(self, last: Row | Head, rows: Sequence[Placed]) -> list[Placed]:
        rows = super().leading_to(last, rows)
        numbers = [row.seq for row in rows]
        if all(row.log == last.log for row in rows) and not self._has_twins(last.log, numbers):
            return rows
        way = dict(self.query(_WAY_BACK, [last.hash, min(numbers)], is_small=True))
        # Where the server has lost events, the way breaks off. All before that may lie on it.
        reached = min(way.values(), default=0)
        return [row for row in rows if row.hash in way or row.seq < reached]

    def _has_twins(self, log: str, numbers: Sequence[int]) -> bool:
        if log in self._twins:
            return not self._twins[log].isdisjoint(numbers)
        sql = "SELECT 1 FROM events WHERE log = ? AND seq = ANY(?) GROUP BY seq HAVING count(*) > 1"
        return any(self.query(sql, [log, numbers], is_small=True))

    def covered_by(self, last: Head, heads: Sequence[Head]) -> frozenset[str]:
        self._twins_in(last.log)  # this is asked for many jobs in turn, so one look serves all
        return super().covered_by(last, heads)

    def logs(self) -> dict[str, datetime | None]:
        # A server that was set up by an older version, for a user with few rights, lacks the table.
        [(noted,)] = self.query("SELECT has_table_privilege(to_regclass('syncs'), 'SELECT')")
        synced = "(SELECT max(time) FROM syncs WHERE log = each.log)" if noted else "NULL"
        return dict(self.query(f"SELECT log, {synced} FROM ({LOGS}) each"))

    def is_sound(self) -> bool:
        """No event may be missing from any log, and every amendment must match its hash."""
        for log, numbers, first, last in list(self.query(_EXTENTS, is_small=True)):
            has_no_gap = numbers == last - first + 1
            if not (has_no_gap and (first == 1 or self._begins_with_a_fork(log, first))):
                loose = self.query(_AFTER_A_GAP, [log], is_small=True)
                if not {hash_ for hash_, kind in loose if kind != Kind.FORKED} <= self.returned():
                    return False
        return all(map(Row.is_intact, self.rows(Query(kinds=[Kind.AMENDED]))))

    def _begins_with_a_fork(self, log: str, first: int) -> bool:
        return any(self.heads(Query(kinds=[Kind.FORKED], log=log, seq=first, limit=1)))

    def returned(self) -> frozenset[str]:
        rows = filter(Row.is_intact, self.rows(Query(jobs=[RETURNED])))
        returns = only(Returned, map(decode, rows))
        return frozenset(hash_ for entry in returns for hash_ in entry.event.events)


def open_table(url: ServerUrl) -> PlantTable:
    """Open the plant's table for reading.

    One snapshot serves all that a command reads, whatever the benches send meanwhile.
    """
    server = connect(url)
    server.connection.autocommit = False
    server.connection.read_only = True
    server.connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
    with server.explained():
        server.set_up_transaction()
    return PlantTable(server)


class PlantLog(Reader):
    def __init__(self, url: ServerUrl, watch: SoundnessWatch | None = None) -> None:
        super().__init__(open_table(url), watch)
