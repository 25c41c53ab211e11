"""This module opens the bench's SQLite file, and refuses untouched what it cannot vouch for.

A file is first opened read-only. It is opened for writing only if it is a quality log, in a format
that this version knows, and shows no damage. Raising the format adds tables and indexes, and
changes no event. `explain` turns each of SQLite's errors into a message with its cure.
"""

import glob
import sqlite3
import uuid
from contextlib import closing, suppress
from pathlib import Path, PurePath

from rig.errors import DamagedLogError, InputError
from rig.log.bench import tags
from rig.log.codec.rows import COLUMNS, Row
from rig.log.storage.query import unusual_rows
from rig.log.storage.table import SQLITE_BEYOND_ASCII
from rig_text import phrase

FORMAT_VERSION = 4
SQLITE_VERSION = sqlite3.sqlite_version
_APPLICATION_ID = 0x42524947  # "BRIG"
_CHECKED_WHOLE_BELOW = 20_000_000  # bytes; a larger log is checked by `rig log verify`
_LOCK_TIMEOUT = 5.0  # seconds to wait for another program's lock while opening

EVENT_COLUMNS = """
    log TEXT NOT NULL, seq INTEGER {seq}, time TEXT NOT NULL, job TEXT NOT NULL, kind TEXT NOT NULL,
    part TEXT NOT NULL, serial TEXT NOT NULL, simulated INTEGER NOT NULL, data TEXT NOT NULL,
    trace BLOB, previous TEXT NOT NULL, hash TEXT NOT NULL
"""
_ADDED_IN_3 = (
    "CREATE INDEX amended_by_job ON events (job) WHERE kind = 'amended'",
    "CREATE INDEX amended_by_any_case ON events (lower(serial)) WHERE kind = 'amended'",
    "CREATE INDEX resumed ON events (job) WHERE kind = 'resumed'",
    "CREATE INDEX stocked ON events (seq) WHERE kind = 'stocked'",
)
_ADDED_IN_4 = (f"CREATE INDEX unusual ON events (seq) WHERE {unusual_rows(SQLITE_BEYOND_ASCII)}",)
_SCHEMA = (
    "CREATE TABLE identity (log TEXT NOT NULL)",
    f"CREATE TABLE events ({EVENT_COLUMNS.format(seq='PRIMARY KEY AUTOINCREMENT')})",
    # Derived from the events, so that start-up need not search them.
    "CREATE TABLE open_jobs (started INTEGER PRIMARY KEY, job TEXT NOT NULL UNIQUE)",
    "CREATE INDEX by_job ON events (job)",
    "CREATE INDEX closed ON events (seq) WHERE kind = 'closed'",
    "CREATE INDEX closed_by_part ON events (part, seq) WHERE kind = 'closed'",
    "CREATE INDEX closed_by_serial ON events (serial) WHERE kind = 'closed'",
    "CREATE INDEX amended ON events (seq) WHERE kind = 'amended'",
    *(
        f"CREATE TRIGGER no_{verb} BEFORE {verb} ON events BEGIN "
        "SELECT RAISE(ABORT, 'events are never changed: use rig log correct or void'); END"
        for verb in ("update", "delete")
    ),
    f"PRAGMA application_id = {_APPLICATION_ID}",
    *tags.SCHEMA,
    *_ADDED_IN_3,
    *_ADDED_IN_4,
    f"PRAGMA user_version = {FORMAT_VERSION}",
)

_CURES = {
    sqlite3.SQLITE_FULL: phrase("The disk is full. Free some space"),
    sqlite3.SQLITE_BUSY: phrase("Another program has locked the log. Close that program"),
    sqlite3.SQLITE_LOCKED: phrase("Another program has locked the log. Close that program"),
    sqlite3.SQLITE_READONLY: phrase("The log is read-only. Allow writing to it and its folder"),
    sqlite3.SQLITE_CANTOPEN: phrase("The log cannot be opened. Allow writing to it and its folder"),
    sqlite3.SQLITE_IOERR: phrase(
        "The disk cannot be written. Check that it is connected and has space"
    ),
}


class LogUnavailableError(InputError):
    """The log is sound, but cannot be used just now."""

    def __init__(self, path: Path, cure: str) -> None:
        super().__init__(phrase("{place}: {cure}.", place=str(path), cure=cure))
        self.cure = cure


def cure_for(error: sqlite3.Error) -> str | None:
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return _CURES.get(primary_code)


def explain(path: Path, error: sqlite3.Error) -> InputError:
    if cure := cure_for(error):
        return LogUnavailableError(path, cure)
    if isinstance(error, sqlite3.ProgrammingError):  # the caller's doing: the file is sound
        return InputError(
            f"{path}: is closed, or was opened in another thread. Use the bench inside its "
            "`with` block, and from one thread."
        )
    return damaged(path, str(error)[:200])


def damaged(path: Path, sign: str) -> InputError:
    return DamagedLogError(
        phrase(
            "{path}: is damaged, or is not a quality log ({sign}). The file was not changed. If it "
            "is the wrong file, name the right one. Otherwise move it away with its -wal and -shm "
            "files, then copy the latest backup to {name}.",
            path=str(path),
            sign=sign,
            name=path.name,
        )
    )


def open_for_reading(path: Path, check: bool = True) -> sqlite3.Connection:
    if not path.is_file():
        raise InputError(f"{path}: there is no log here. Choose one with --log or RIG_LOG.")
    try:
        connection = _connect_read_only(path)
        try:
            if not _holds_a_log(connection, path, check):
                connection.close()
                connection = sqlite3.connect(":memory:", isolation_level=None)
                _create(connection)
        except BaseException:
            connection.close()
            raise
    except sqlite3.Error as error:
        raise explain(path, error) from None
    return connection


def open_for_writing(path: Path) -> sqlite3.Connection:
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name a file, such as {path / 'log.db'}.")
    if path.exists():
        open_for_reading(path).close()
    elif copies := sorted(path.parent.glob(f"{glob.escape(path.stem)}-rescued-*")):
        raise InputError(
            f"{path}: is gone, but its records were saved as {copies[-1].name}. Rename that to "
            f"{path.name}; or, to begin a new log, move it out of this folder."
        )
    elif (wal := Path(f"{path}-wal")).exists() and wal.stat().st_size:
        raise InputError(
            f"{path}: is gone, but {wal.name} still holds its latest steps. Put the log back. "
            f"If it was moved on purpose, move and rename {wal.name} with it."
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(path, timeout=_LOCK_TIMEOUT, isolation_level=None)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another log with --log.") from None
    except sqlite3.Error as error:
        raise explain(path, error) from None
    try:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")  # macOS does not flush the disk otherwise
        connection.execute("PRAGMA wal_autocheckpoint = 0")  # see `checkpoint`
        if not _tables(connection):
            _create(connection)
        _upgrade(connection)
    except sqlite3.Error as error:
        connection.close()
        raise explain(path, error) from None
    return connection


def checkpoint(connection: sqlite3.Connection, path: Path) -> None:
    """Move the write-ahead log into the file, while no other program can write.

    SQLite before 3.51.3 can lose a commit that is made during a checkpoint by another program.

    So one connection keeps all writers out, while a second does the checkpoint. If the log is busy,
    it is left to the next record.
    """
    uri = read_only_uri(path.resolve()).removesuffix("ro") + "rw"
    with suppress(sqlite3.Error), connection:
        connection.execute("BEGIN IMMEDIATE")
        with closing(sqlite3.connect(uri, uri=True, timeout=0, isolation_level=None)) as second:
            second.execute("PRAGMA checkpoint_fullfsync = ON")
            second.execute("SELECT 1 FROM identity").fetchall()  # which opens the WAL
            second.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()


def read_only_uri(path: PurePath) -> str:
    """Make the URI that opens this file for reading.

    SQLite takes no host in a URI, so a share's server goes into the path.
    """
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest if rest.startswith('/') else f'//{rest}'}?mode=ro"


def _connect_read_only(path: Path) -> sqlite3.Connection:
    uri = read_only_uri(path.resolve())
    with closing(sqlite3.connect(uri, uri=True, timeout=_LOCK_TIMEOUT)) as trial:
        try:
            _tables(trial)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname == "SQLITE_READONLY_ROLLBACK":  # killed while first made
                return sqlite3.connect(path, timeout=_LOCK_TIMEOUT, isolation_level=None)
            # On a read-only or full disk SQLite cannot make its -shm file. With nothing in the
            # -wal, none is needed.
            unwritable = error.sqlite_errorname.startswith(
                ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_IOERR_SHM")
            )
            if not unwritable or ((wal := Path(f"{path}-wal")).exists() and wal.stat().st_size):
                raise
            uri += "&immutable=1"
    return sqlite3.connect(uri, uri=True, timeout=_LOCK_TIMEOUT, isolation_level=None)


def _tables(connection: sqlite3.Connection) -> list[str]:
    rows = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    return [name for (name,) in rows]


def _holds_a_log(connection: sqlite3.Connection, path: Path, check: bool) -> bool:
    """Say whether the file holds a log. A kill during the first start leaves an empty one."""
    if not (tables := _tables(connection)):
        return False
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise damaged(path, "it is another program's database")
    if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
        raise InputError(
            f"{path}: was written by a newer version (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). It was left as it is. Update bearing-rig, or use a backup made "
            "before the update."
        )
    if missing := {"identity", "events", "open_jobs"} - set(tables):
        raise damaged(path, f"the table {min(missing)} is missing")
    if check and path.stat().st_size < _CHECKED_WHOLE_BELOW:
        finding = connection.execute("PRAGMA quick_check(1)").fetchone()[0]
        if finding != "ok":
            raise damaged(path, " ".join(finding.split()))
    return True


def format_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _upgrade(connection: sqlite3.Connection) -> None:
    """Raise the format, so that older versions refuse the log. No event changes."""
    if format_of(connection) == FORMAT_VERSION:
        return
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        version = format_of(connection)  # another bench may have been quicker
        if "tags" not in _tables(connection):
            _add_tags(connection)
        for added_in, statements in ((3, _ADDED_IN_3), (4, _ADDED_IN_4)):
            if version < added_in:
                for statement in statements:
                    connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _add_tags(connection: sqlite3.Connection) -> None:
    for statement in tags.SCHEMA:
        connection.execute(statement)
    for row in connection.execute(f"SELECT {COLUMNS} FROM events WHERE kind = 'closed'"):
        with suppress(ValueError, TypeError, KeyError):  # `verify` names a damaged one
            tags.tag(connection, Row._make(row))


def _create(connection: sqlite3.Connection) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if _tables(connection):  # another bench was quicker
            return
        for statement in _SCHEMA:
            connection.execute(statement)
        connection.execute("INSERT INTO identity VALUES (?)", [uuid.uuid4().hex])
