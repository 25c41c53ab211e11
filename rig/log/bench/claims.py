"""A claim keeps two benches from working on one bearing. The system drops a dead program's."""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rig.errors import InputError
from rig.log.bench.database import LogUnavailableError
from rig.log.model.records import Subject
from rig.log.model.serials import serial_key
from rig_text import phrase

if TYPE_CHECKING:
    from filelock import BaseFileLock


class Claims:
    """A bench holds at most one claim."""

    subject: Subject  # the one last taken

    def __init__(self, log: Path) -> None:
        self._log = log
        self._held: BaseFileLock | None = None

    def take(self, subject: Subject) -> None:
        from filelock import FileLock, Timeout

        self.release()
        bearing = f"{subject.part}\n{serial_key(subject.serial)}"
        name = hashlib.sha256(bearing.encode()).hexdigest()[:24]
        lock = FileLock(Path(f"{self._log.resolve()}-claims", name), thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(
                phrase(
                    "Another bench is working on {serial}. "
                    "Finish the bearing there, or quit the program there.",
                    serial=subject.serial,
                )
            ) from None
        except OSError as error:
            cure = phrase(
                "The log's folder cannot be written ({cause}). Allow writing, or free some space",
                cause=str(error.strerror),
            )
            raise LogUnavailableError(self._log, cure) from None
        self._held = lock
        self.subject = subject

    def is_free(self, subject: Subject) -> bool:
        try:
            self.take(subject)
        except InputError:
            return False
        self.release()
        return True

    def release(self) -> None:
        if self._held:
            # Removed while still held, or the folder would gain a file for every bearing.
            with suppress(OSError):
                Path(self._held.lock_file).unlink()
            self._held.release()
            self._held = None
