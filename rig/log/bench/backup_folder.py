"""This module puts verified copies of a log into a folder, and deletes those that are not needed.

A list beside the log names each copy that was written. A file is deleted only if it is on that
list, has not changed since, and holds no event that the newest intact copy lacks.

The folder may be a slow share, so SQLite never opens a file there. The copy is made and verified
beside the log, and is then sent to the folder and read back.
"""

import hashlib
import os
import shutil
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

import msgspec

from rig.errors import InputError
from rig.log.bench import database
from rig.log.bench.backup import copy_log
from rig.log.bench.table import BenchTable
from rig.log.storage.query import Query
from rig.log.verify import Track, verify_table
from rig_text import phrase

_DAYS_KEPT = 14
_MONTHS_KEPT = 12
_CHUNK = 1 << 18  # bytes
_WORKING_FILES = ("", "-journal", "-wal", "-shm")


class Copy(msgspec.Struct, frozen=True):
    file: str
    time: datetime
    seq: int  # of its last event
    hash: str  # of its last event
    size: int
    sha256: str  # of the file
    is_intact: bool


class _Written(msgspec.Struct):
    copies: list[Copy] = []  # oldest first
    draft: str = ""  # a stop in the middle of a copy leaves this file behind


def _worth_keeping(copies: Sequence[Copy]) -> set[Copy]:
    """Only days and months with a copy count, so a holiday or a wrong clock deletes nothing."""
    kept = set()
    for period, most in (("%Y-%m-%d", _DAYS_KEPT), ("%Y-%m", _MONTHS_KEPT)):
        last_of: dict[str, Copy] = {}
        for copy in reversed(copies):
            last_of.setdefault(copy.time.astimezone().strftime(period), copy)
        kept.update(list(last_of.values())[:most])
    return kept


class BackupFolder:
    """Only one program at a time may use this for a log. Any method may raise `OSError`."""

    def __init__(self, log: Path, folder: Path, on_progress: Callable[[], None]) -> None:
        self._log = log
        self._folder = folder
        self._on_progress = on_progress
        self._list = Path(f"{log}-backups")
        try:
            self._written = msgspec.json.decode(self._list.read_bytes(), type=_Written)
        except (FileNotFoundError, msgspec.DecodeError):  # then no earlier copy is ever deleted
            self._written = _Written()

    @property
    def _copies(self) -> list[Copy]:
        return [copy for copy in self._written.copies if Path(copy.file).parent == self._folder]

    @property
    def latest(self) -> Copy | None:
        return next(reversed(self._copies), None)

    def uncopied_since(self) -> datetime | None:
        """Give the time of the first event that no copy holds. This does not touch the folder."""
        with closing(_opened(self._log)) as table:
            held = (c.seq for c in reversed(self._copies) if table.holds(c.seq, c.hash))
            first = next(table.heads(Query(after=next(held, 0), limit=1)), None)
        return datetime.fromisoformat(first.time) if first else None

    def latest_is_gone(self) -> bool:
        if (latest := self.latest) is None:
            return False
        file = Path(latest.file)
        return not (file.is_file() and file.stat().st_size == latest.size)

    def require(self) -> None:
        """Make the folder only at first. If it is missing later, its disk is not connected."""
        if not self._copies:
            with suppress(FileNotFoundError):
                self._folder.mkdir(exist_ok=True)
        if not self._folder.is_dir():
            raise InputError(
                phrase(
                    "The folder {folder} is missing. Connect its disk, or create the folder.",
                    folder=str(self._folder),
                )
            )

    def add_copy(self, track: Track | None = None) -> None:
        local = self._log.with_name(f".{self._log.name}-copy")
        try:
            self._copy_beside_the_log(local)
            with closing(_opened(local)) as table:
                is_intact = not verify_table(table, track=track).problems
                last = table.last_row()
                now = datetime.now(UTC)
                name = f"{self._log.stem}-{table.id[:8]}-{now.astimezone():%Y-%m-%d-%H%M%S}"
                file, sha256 = self._send(local, name if is_intact else f"{name}-not-intact")
                seq, head = (last.seq, last.hash) if last else (0, "")
                size = local.stat().st_size
                self._written.copies.append(
                    Copy(str(file), now, seq, head, size, sha256, is_intact)
                )
                self._save()
                if is_intact:
                    self._prune(table)
        finally:
            _remove_database(local)

    def _copy_beside_the_log(self, local: Path) -> None:
        _remove_database(local)
        # The bench must still be able to save its steps.
        if shutil.disk_usage(local.parent).free < 2 * self._log.stat().st_size:
            raise InputError(phrase("The log's own disk is too full. Free some space."))
        with closing(_opened(self._log)) as table:
            copy_log(table, local)

    def _send(self, local: Path, name: str) -> tuple[Path, str]:
        """Give the new file and its hash. It gets its name only once it has been read back."""
        if (left := Path(self._written.draft)).parent == self._folder:
            left.unlink(missing_ok=True)
        draft = self._folder / f".{uuid.uuid4().hex}.part"
        self._written.draft = str(draft)
        self._save()
        try:
            with draft.open("xb", buffering=_CHUNK) as target:
                for number, chunk in enumerate(self._chunks(local), 1):
                    target.write(chunk)
                    if number % 16 == 0:  # one long flush at the end would look like a dead share
                        os.fsync(target.fileno())
                target.flush()
                os.fsync(target.fileno())
            if (sha256 := self._sha256(draft)) != self._sha256(local):
                raise InputError(phrase("The copy differs from the log. Check the disk."))
            endings = (f"-{number}" if number > 1 else "" for number in count(1))
            names = (self._folder / f"{name}{ending}.db" for ending in endings)
            return draft.rename(next(one for one in names if not one.exists())), sha256
        finally:
            with suppress(OSError):
                draft.unlink()

    def _prune(self, newest: BenchTable) -> None:
        # After a restore, an older copy may be the only place that still has some events.
        covered = [c for c in self._copies if c.is_intact and newest.holds(c.seq, c.hash)]
        for copy in set(covered) - _worth_keeping(covered):
            file = Path(copy.file)
            with suppress(OSError):  # it is tried again after the next copy
                is_open = any(Path(f"{file}{ending}").exists() for ending in _WORKING_FILES[1:])
                is_newest = copy.file == self._written.copies[-1].file  # a name that was free again
                if file.exists() and not (is_open or is_newest):
                    self._delete_if_unchanged(copy)
                self._written.copies.remove(copy)
        self._save()

    def _delete_if_unchanged(self, copy: Copy) -> None:
        if self._sha256(file := Path(copy.file)) == copy.sha256:
            file.unlink()

    def _chunks(self, file: Path) -> Iterator[bytes]:
        with file.open("rb") as source:
            while chunk := source.read(_CHUNK):
                self._on_progress()
                yield chunk

    def _sha256(self, file: Path) -> str:
        digest = hashlib.sha256()
        for chunk in self._chunks(file):
            digest.update(chunk)
        return digest.hexdigest()

    def _save(self) -> None:
        draft = Path(f"{self._list}.new")
        draft.write_bytes(msgspec.json.encode(self._written))
        draft.replace(self._list)


def _opened(log: Path) -> BenchTable:
    return BenchTable(log, database.open_for_reading(log, check=False))


def _remove_database(path: Path) -> None:
    for ending in _WORKING_FILES:
        with suppress(OSError):
            Path(f"{path}{ending}").unlink()
