"""This module copies the log as it is at one moment, which is safe while the bench works."""

import os
import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from msgspec import Struct

from rig.diagnostics import remarks
from rig.errors import InputError
from rig.log.bench import database
from rig.log.bench.table import BenchTable
from rig.log.verify import verify_table
from rig_text import phrase, sentences


def copy_log(table: BenchTable, path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as copy:
            table.connection.backup(copy)  # in one step, so from one snapshot
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, readable on any medium
    except sqlite3.Error as error:
        raise InputError(
            phrase(
                "The backup in {folder} failed ({cause}). "
                "Check that the folder is there, can be written and has space.",
                folder=str(path.parent),
                cause=str(error),
            )
        ) from None


class KeptCopy(Struct, frozen=True):
    """A kept copy is the log before its format was raised. An earlier release can open it."""

    path: Path
    is_intact: bool

    @property
    def notice(self) -> str:
        kept = phrase(
            "The log now has a newer format. A copy from before is kept as {file}.",
            file=self.path.name,
        )
        doubt = phrase("The log was not intact even then. Run `rig log verify`.")
        return kept if self.is_intact else sentences(kept, doubt)


def copy_before_upgrade(log: Path) -> KeptCopy | None:
    """Make and verify the copy, if opening this log for writing is going to raise its format."""
    if not log.is_file():
        return None
    with closing(BenchTable(log, database.open_for_reading(log, check=False))) as original:
        version = database.format_of(original.connection)
        if version == database.FORMAT_VERSION:
            return None
        draft = log.with_name(f".{os.getpid()}-{log.name}")
        try:
            is_intact = _copy_and_verify(original, draft)
            kept = KeptCopy(_put_in_place(draft, log, version), is_intact)
            remarks.warning("%s", kept.notice)
            return kept
        except (InputError, OSError) as error:
            refusal = phrase(
                "{log}: must be copied before its format is raised. It was left as it is.",
                log=str(log),
            )
            raise InputError(sentences(refusal, str(error))) from None
        finally:
            for ending in ("", "-journal", "-wal", "-shm"):
                with suppress(OSError):
                    Path(f"{draft}{ending}").unlink()


def _copy_and_verify(original: BenchTable, draft: Path) -> bool:
    """Copy the log, and say whether the copy is intact.

    A log that was edited long ago must still open, so the copy need only be as good as it.
    """
    copy_log(original, draft)
    with closing(BenchTable(draft, database.open_for_reading(draft))) as copy:
        problems = verify_table(copy).problems
    if problems and problems != verify_table(original).problems:
        raise InputError(phrase("The copy differs from the log. Check the disk."))
    return not problems


def _put_in_place(draft: Path, log: Path, version: int) -> Path:
    """Give the draft the first free name, and return that.

    An earlier copy stays, since the log may have been put back and worked with since.
    """
    with draft.open("r+b") as finished:
        os.fsync(finished.fileno())
    endings = (f"-{number}" if number > 1 else "" for number in count(1))
    names = (log.with_name(f"{log.stem}-format-{version}{one}{log.suffix}") for one in endings)
    return draft.rename(next(name for name in names if not name.exists()))
