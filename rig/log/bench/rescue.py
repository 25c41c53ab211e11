"""This module notices when an open log is renamed, deleted or replaced, and saves its events.

SQLite goes on writing to such a file without a word, and its -wal file stays under the old name.
"""

import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

from rig.log.bench.database import LogUnavailableError
from rig_text import phrase, phrase_in, sentences

_Identity = tuple[int, int] | None


class FileWatch:
    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self._path = path.resolve()
        self._connection = connection
        self._file = _identity(self._path)
        self._wal = _identity(_wal_of(self._path))
        self._copy: Path | None = None
        self._changes_at_copy = -1  # the connection's count of changes

    @property
    def moved(self) -> bool:
        self._wal = self._wal or _identity(_wal_of(self._path))
        return (self._file, self._wal) != (_identity(self._path), _identity(_wal_of(self._path)))

    def rescue(self) -> Path | None:
        """Put every event into the file wherever it now is, and into a copy beside its path."""
        if (
            self._copy
            and self._copy.exists()
            and self._changes_at_copy == self._connection.total_changes
        ):
            return self._copy
        with suppress(sqlite3.Error):
            self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        name = f"{self._path.stem}-rescued-{datetime.now():%Y%m%d-%H%M%S}{self._path.suffix}"
        for folder in (self._path.parent, Path.home()):
            with suppress(sqlite3.Error, OSError):
                folder.mkdir(parents=True, exist_ok=True)
                self._copy_to(folder / name)
                self._copy = folder / name
                self._changes_at_copy = self._connection.total_changes
                return self._copy
        return None

    def _copy_to(self, path: Path) -> None:
        with closing(sqlite3.connect(path)) as copy:
            self._connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")


class LogMovedError(LogUnavailableError):
    def __init__(self, path: Path, copy: Path | None) -> None:
        cure = sentences(
            phrase("{file} was moved, deleted or replaced.", file=path.name),
            phrase("Its records are safe in {copy}.", copy=str(copy)) if copy else "",
            phrase_in("cure", "Put the log back"),
        )
        super().__init__(path, cure)


def _wal_of(path: Path) -> Path:
    return Path(f"{path}-wal")


def _identity(path: Path) -> _Identity:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
