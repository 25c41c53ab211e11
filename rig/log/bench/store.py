"""`BenchLog` is the bench's own log. Each event is on the disk before `append` returns.

An event gets its number and its hash inside the transaction that stores it, so several programs can
append to one chain. An event that parks or ends a job is given the list of the job's earlier events
here. Nothing is appended while the file is not at its path: see `rescue.py`.
"""

import shutil
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.bench import database, tags
from rig.log.bench.backup import copy_before_upgrade
from rig.log.bench.plant_cache import PlantCache, beside
from rig.log.bench.rescue import FileWatch, LogMovedError
from rig.log.bench.table import BenchTable
from rig.log.codec.events import check_step, decode, encode
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import COLUMNS, Draft, Row, seal
from rig.log.model.clock import went_back
from rig.log.model.events import Cancelled, Closed, Entry, Event, Forked, Parked, short_hash
from rig.log.model.records import Subject
from rig.log.reader import Reader
from rig.log.soundness import SoundnessWatch
from rig.log.storage.query import Query
from rig.log.storage.table import EventTable
from rig_text import phrase

INSERT = f"INSERT INTO events ({COLUMNS}) VALUES ({', '.join('?' * len(Row._fields))})"


class BenchLog(Reader):
    table: BenchTable

    def __init__(
        self,
        path: Path,
        *,
        writable: bool = False,
        check: bool = True,
        watch: SoundnessWatch | None = None,
    ) -> None:
        """A reader that opens the same log again and again need not `check` it for damage."""
        self.path = path
        self.kept_copy = copy_before_upgrade(path) if writable else None
        if writable:
            connection = database.open_for_writing(path)
        else:
            connection = database.open_for_reading(path, check)
        super().__init__(BenchTable(path, connection), watch)
        self._file_watch = FileWatch(path, connection) if writable else None
        self._cache: PlantCache | None = None
        self._lock_timeout = 5.0
        try:
            _ = self.id
        except InputError:
            self.close()
            raise

    @property
    def connection(self) -> sqlite3.Connection:
        return self.table.connection

    @property
    def id(self) -> str:
        return self.table.id

    def _fetched(self) -> EventTable | None:
        if self._cache is None and beside(self.path).exists():
            cache = PlantCache(self.path)
            if cache.is_set_up:
                self._cache = cache
            else:
                cache.close()
        return self._cache

    def close(self) -> None:
        self.rescue()
        self._file_watch = None
        super().close()
        if self._cache:
            self._cache.close()

    def rescue(self) -> Path | None:
        """Give a whole copy of the log if that is no longer at its path, and else None."""
        return self._file_watch.rescue() if self._file_watch and self._file_watch.moved else None

    def put_back(self) -> None:
        """Go on under the log's own name, from the rescued copy. Another file there is kept."""
        copy = self._file_watch.rescue() if self._file_watch else None
        if copy is None:
            raise InputError(
                phrase(
                    "{path}: its folder cannot be written. Allow writing, or free some space.",
                    path=str(self.path),
                )
            )
        try:
            returning = shutil.copyfile(copy, copy.with_suffix(".new"))
            for ending in ("", "-wal", "-shm"):
                if (other := Path(f"{self.path}{ending}")).exists():
                    other.rename(
                        f"{self.path.with_name(copy.stem)}-other{self.path.suffix}{ending}"
                    )
            self._file_watch = None
            self.connection.close()
            shutil.move(returning, self.path)
        except OSError as error:
            raise InputError(
                phrase(
                    "{path}: the log cannot be put back ({cause}).",
                    path=str(self.path),
                    cause=str(error.strerror),
                )
            ) from None
        self._reopen()

    def _reopen(self) -> None:
        self.table = BenchTable(self.path, database.open_for_writing(self.path))
        self._file_watch = FileWatch(self.path, self.connection)
        self.wait_for_locks(self._lock_timeout)

    def _refuse_if_moved(self) -> None:
        if self._file_watch and self._file_watch.moved:
            raise LogMovedError(self.path, self._file_watch.rescue())

    def wait_for_locks(self, seconds: float) -> None:
        """Set how long a write waits for another program before it raises `LogUnavailableError`."""
        self._lock_timeout = seconds
        self.connection.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")

    def append(self, subject: Subject, event: Event) -> Entry[Event]:
        """Store an event. Its entry is read back, so that it is the same now as after a restart."""
        return decode(self.append_drafts(self._drafts([(subject, event)]))[0])

    def append_all(self, events: Iterable[tuple[Subject, Event]]) -> None:
        """Store all the events or none. `events` is read while no other writer can get in."""
        self.append_drafts(self._drafts(events))

    def _drafts(self, events: Iterable[tuple[Subject, Event]]) -> Iterator[tuple[Subject, Draft]]:
        for subject, event in events:
            if isinstance(event, Parked | Closed | Cancelled):
                earlier = self.table.heads(Query(jobs=[subject.job]))
                event = replace(event, covers=tuple(short_hash(head.hash) for head in earlier))
            yield subject, encode(event)

    def append_drafts(self, drafts: Iterable[tuple[Subject, Draft]]) -> list[Row]:
        self._refuse_if_moved()
        try:
            with self.connection:
                self.connection.execute("BEGIN IMMEDIATE")
                rows = [self._insert(subject, draft) for subject, draft in drafts]
        except sqlite3.Error as error:
            raise database.explain(self.path, error) from None
        if any(row.kind == Kind.CLOSED for row in rows):
            # So that the file alone holds every record, if someone copies or moves only that.
            database.checkpoint(self.connection, self.path)
        return rows

    def fork(self, former_log: str) -> None:
        """Go on under a new id, since another copy of this log has gone on under the old one."""

        def renaming() -> Iterator[tuple[Subject, Forked]]:
            if self.id == former_log:  # else another program was quicker
                self.connection.execute("UPDATE identity SET log = ?", [uuid.uuid4().hex])
                yield (
                    Subject(job=uuid.uuid4().hex, part="", serial="", simulated=False),
                    Forked(former_log),
                )

        self.append_all(renaming())

    def has_just_forked(self) -> bool:
        """Say whether the log has forked, and no bearing has been finished since."""
        newest = Query(kinds=[Kind.CLOSED, Kind.FORKED], newest_first=True, limit=1)
        return any(head.kind == Kind.FORKED for head in self.table.heads(newest))

    def last_entry(self) -> Entry[Event] | None:
        last = self.table.last_row()
        return self.stored.entry(last) if last else None

    def last_serial(self) -> str | None:
        """Give the serial number of the last event, which a new job names as `follows`."""
        last = self.table.last_row()
        return last.serial if last else None

    def time_ahead(self) -> datetime | None:
        """Give the time of the last event, if the clock has gone back since."""
        last = self.table.last_row()
        if last is None:
            return None
        time = datetime.fromisoformat(last.time)
        return time if went_back(time, datetime.now(UTC)) else None

    def _insert(self, subject: Subject, draft: Draft) -> Row:
        execute = self.connection.execute
        head = execute("SELECT hash FROM events ORDER BY seq DESC LIMIT 1").fetchone()
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        seq = self.table.last_seq() + 1
        previous = head[0] if head else ""
        row = seal(draft, subject, log=self.id, seq=seq, time=now, previous=previous)
        if row.kind == Kind.STEP:
            check_step(row)
        execute(INSERT, row)
        index(self.connection, row)
        return row


def index(connection: sqlite3.Connection, row: Row) -> None:
    """Bring the tables that are derived from the events up to date with a new row."""
    if row.kind == Kind.STARTED:
        connection.execute("INSERT INTO open_jobs VALUES (?, ?)", [row.seq, row.job])
    elif row.kind in (Kind.CLOSED, Kind.CANCELLED):
        connection.execute("DELETE FROM open_jobs WHERE job = ?", [row.job])
    if row.kind == Kind.CLOSED:
        tags.tag(connection, row)
