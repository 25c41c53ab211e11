"""A sync copies a bench's events to the plant, and the plant's to the bench.

Events are keyed by their hash and sent in order, a batch per transaction. So the server holds a
start of each chain, and a sync can be repeated or cut off anywhere. If another copy of the log has
gone on under the same id, this one forks: it takes a new id.

A server that was restored from a backup has lost events. Each bench sends its own again, and gives
back those of other logs that its copy holds. These can leave gaps in a chain until their own bench
syncs, so a `Returned` event names them.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Self

from rig.errors import InputError
from rig.log.bench.plant_cache import PlantCache
from rig.log.bench.store import BenchLog
from rig.log.bench.sync_marks import note_synced
from rig.log.codec.kinds import CHANGES
from rig.log.codec.rows import COLUMNS, Row
from rig.log.model.events import Returned
from rig.log.model.records import Subject
from rig.log.plant.client import psycopg
from rig.log.plant.fetching import fill
from rig.log.plant.schema import HAS_ARRIVALS, WRITING_LOCK
from rig.log.plant.server import PlantTable, connect
from rig.log.storage.query import RETURNED, Query
from rig.setup.server_url import ServerUrl
from rig_text import phrase

_BATCH_EVENTS = 2000
_BATCH_BYTES = 4_000_000
_NOTE_SYNC = """
INSERT INTO syncs SELECT %s, now() WHERE NOT EXISTS
(SELECT 1 FROM syncs WHERE log = %s AND time > now() - interval '5 minutes')
"""
_LACKING = (
    'SELECT unnest(%s::text[]) COLLATE "C" EXCEPT SELECT hash FROM events WHERE hash = ANY(%s)'
)
_WITH_NOTHING_BEFORE = """
SELECT seq, hash FROM events WHERE hash = ANY(%s) AND seq > 1
AND NOT EXISTS (SELECT 1 FROM events before WHERE before.hash = events.previous)
"""
# The last event counts too, since the other copy's may have been given back beyond a gap.
_UNDER_THIS_ID = """
SELECT seq, hash FROM events WHERE log = %(log)s AND seq > %(after)s
AND (seq <= %(upto)s OR seq = (SELECT max(seq) FROM events WHERE log = %(log)s))
"""


class Sync:
    def __init__(self, log: BenchLog, url: ServerUrl) -> None:
        self._log = log
        self._url = url
        self.forked = False  # whether the log has had to take a new id
        self.given_back = 0  # events of other logs
        self._server = connect(url, create=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._server.close()

    def check_rights(self) -> None:
        with self._server.transaction():
            self._server.execute("INSERT INTO events SELECT * FROM events WHERE FALSE")

    def common_start(self) -> int:
        """Give the number up to which the server has this log as it now is."""
        numbers = range(self._before_any_gap(), 0, -1)
        # Mostly only the last few are missing, so look there first.
        reach = 1
        while reach < len(numbers) and self._server_order(numbers[reach - 1]) is None:
            reach *= 16
        missing = bisect_left(
            numbers,
            True,
            hi=min(reach, len(numbers)),
            key=lambda seq: self._server_order(seq) is not None,
        )
        return len(numbers) - missing

    def _before_any_gap(self) -> int:
        """Give the highest number up to which the server can have this log without a gap.

        Another bench may have given back some of this log's events, without those before.
        """
        with self._server.transaction():
            returned = list(PlantTable(self._server).returned())
            loose = self._server.execute(_WITH_NOTHING_BEFORE, [returned]) if returned else ()
            own = [seq for seq, hash_ in loose if self._log.table.holds(seq, hash_)]
        return min(own) - 1 if own else self._log.table.last_seq()

    def send_new(self) -> None:
        for _ in self.send(self.common_start()):
            pass

    def send(self, after: int) -> Iterator[int]:
        """Send the events after that number. Give each one's number once it is committed."""
        ordered = self._server_order(after) or ""
        note_synced(self._log.path, self._url, after)
        while True:
            batch = self._next_batch(after)
            own = self._log.id
            with self._server.transaction():
                # One bench at a time: so that changes are numbered in the order of their commits,
                # and two copies of one log cannot both find that they are the only one.
                if batch:
                    self._server.execute(WRITING_LOCK)
                taken = self._has_rival_copy(own, after, batch)
                if batch and not taken:
                    batch, ordered = self._copy_own(batch, ordered)
            if taken:
                with self._writable() as log:
                    log.fork(own)
                self.forked = True
            elif not batch:
                return
            else:
                after = batch[-1].seq
                note_synced(self._log.path, self._url, after)
                yield from (row.seq for row in batch)

    def _writable(self) -> BenchLog:
        return BenchLog(self._log.path, writable=True, check=False)

    def _has_rival_copy(self, own: str, after: int, batch: Sequence[Row]) -> bool:
        """Say whether another copy of this log has gone on from there, under the same id."""
        stretch = {"log": own, "after": after, "upto": after + max(len(batch), 1)}
        theirs = self._server.connection.execute(_UNDER_THIS_ID, stretch)
        return not all(self._log.table.holds(*row) for row in theirs)

    def _copy_own(self, batch: Sequence[Row], ordered: str) -> tuple[list[Row], str]:
        """Copy the batch as far as its events are intact, but for those that the server has."""
        query = "SELECT hash FROM events WHERE log = %s AND seq BETWEEN %s AND %s"
        known = {
            hash_
            for log in {row.log for row in batch}
            for (hash_,) in self._server.execute(query, [log, batch[0].seq, batch[-1].seq])
        }
        sent: list[Row] = []

        def lacking() -> Iterator[tuple[Row, str]]:
            nonlocal ordered
            # They are checked only now, while the server is busy with those before.
            for row in takewhile(Row.is_intact, batch):
                sent.append(row)
                ordered = max(ordered, row.time)
                if row.hash not in known:
                    yield row, ordered

        self._copy(lacking())
        if not sent:
            raise InputError(
                phrase(
                    "{log}: event {number} was changed after it was written, and "
                    "is not sent. Run `rig log verify`, and go back to a backup.",
                    log=self._log.name,
                    number=batch[0].seq,
                )
            )
        return sent, ordered

    def _copy(self, rows: Iterator[tuple[Row, str]]) -> None:
        """Write rows to the server.

        Each row comes with its place in the server's order. The caller holds the lock.
        """
        execute = self._server.execute
        is_numbered = execute(HAS_ARRIVALS).fetchone() is not None
        columns = f"{COLUMNS}, ordered"
        arrived = 0
        if is_numbered:
            columns += ", arrived"
            [(arrived,)] = execute("SELECT coalesce(max(arrived), 0) FROM events")
        with self._server.connection.cursor().copy(f"COPY events ({columns}) FROM STDIN") as copy:
            for row, ordered in rows:
                is_a_change = row.kind in CHANGES
                arrived += is_a_change
                number = [arrived if is_a_change else None] if is_numbered else []
                copy.write_row(self._server.stored((*row, ordered, *number)))

    def fetch(self) -> None:
        """Fill the copy, and leave word every few minutes that this bench is up to date."""
        with PlantCache(self._log.path) as cache:
            cache.set_up()
            tips = cache.tips(self._url.name)
            with self._server.transaction():
                has_lost_nothing = bool(tips) and not self._lacking(tips)
            if not has_lost_nothing:
                self._give_back(cache)
                cache.start_again(self._url.name)
            with self._server.transaction():
                fill(cache, PlantTable(self._server))
                self._note_the_sync()

    def _note_the_sync(self) -> None:
        with (
            suppress(psycopg.errors.UndefinedTable, psycopg.errors.InsufficientPrivilege),
            self._server.connection.transaction(),
        ):
            self._server.execute(_NOTE_SYNC, [self._log.id, self._log.id])

    def _lacking(self, hashes: Sequence[str]) -> set[str]:
        return {hash_ for (hash_,) in self._server.execute(_LACKING, [hashes, hashes])}

    def _give_back(self, cache: PlantCache) -> None:
        """Send the cached events that the server has lost.

        The event that names them is stored first, so that a sync can be cut off anywhere.
        """
        hashes = [hash_ for (hash_,) in cache.select("hash", Query())]
        with self._server.transaction():
            lacking = self._lacking(hashes) if hashes else set()
        rows = list(filter(Row.is_intact, cache.rows(Query(hashes=lacking))))
        if not rows:
            return
        subject = Subject(job=RETURNED, part="", serial="", simulated=False)
        with self._writable() as log:
            log.append(subject, Returned(tuple(row.hash for row in rows)))
        with self._server.transaction():
            self._server.execute(WRITING_LOCK)
            lacking = self._lacking([row.hash for row in rows])  # another bench may be quicker
            self._copy((row, row.time) for row in rows if row.hash in lacking)
        self.given_back += len(lacking)
        self.send_new()

    def _next_batch(self, after: int) -> list[Row]:
        batch: list[Row] = []
        size = 0
        for event in self._log.table.rows(Query(after=after)):
            batch.append(event)
            size += len(str(event.data)) + len(event.trace or b"")
            if len(batch) >= _BATCH_EVENTS or size >= _BATCH_BYTES:
                break
        return batch

    def _server_order(self, seq: int) -> str | None:
        """Give an event's place in the server's order, or None if the server lacks the event."""
        for event in self._log.table.heads(Query(seq=seq)):
            with self._server.transaction():
                for (ordered,) in self._server.execute(
                    "SELECT ordered FROM events WHERE hash = %s", [event.hash]
                ):
                    return str(ordered)
        return None
