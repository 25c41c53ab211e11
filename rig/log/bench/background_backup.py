"""This module makes backups in a thread of its own, so the bench never waits for the folder."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from rig import figures
from rig.errors import InputError
from rig.log.bench.backup_folder import BackupFolder, Copy
from rig.log.bench.store import BenchLog
from rig_text import phrase, sentences

_logger = logging.getLogger(__name__)

_DUE_AFTER = timedelta(hours=20)  # for a bench that never rests
_OVERDUE_AFTER = timedelta(hours=24)
_ROWS_BETWEEN_PAUSES = 100
_PAUSE = 0.005  # seconds
_NOT_INTACT = phrase("The last backup is not intact. Run `rig log verify`.")


@dataclass(frozen=True)
class Timing:
    """All of these are in seconds."""

    round: float = 60.0
    rest: float = 3600.0  # with no new event, after which the day's work counts as over
    retry: float = 600.0
    silence: float = 120.0  # after which the folder counts as not answering
    silence_at_the_end: float = 3.0
    longest_end: float = 20.0


USUAL_TIMING = Timing()


class BackgroundBackup:
    def __init__(self, log: Path, folder: Path, timing: Timing = USUAL_TIMING) -> None:
        self._log = log.absolute()
        self._folder = folder.absolute()
        self._timing = timing
        self._latest: Copy | None = None
        self._uncopied_since: datetime | None = None
        self._trouble = ""
        self._last_seq = -1
        self._worked_at = self._tried_at = time.monotonic()
        self._progress_at: float | None = None  # while a copy is being made
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="backup", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Wait for the last copy while it makes progress. The next start makes up for it."""
        self._stop.set()
        end = time.monotonic() + self._timing.longest_end
        with suppress(KeyboardInterrupt):  # the rest of the bench must still close in order
            while self._thread.is_alive() and time.monotonic() < end:
                if self._is_silent_for(self._timing.silence_at_the_end):
                    break
                self._thread.join(0.05)

    def notices(self) -> list[str]:
        """A failure is mentioned only once it matters, since a share is often away for a while."""
        is_stuck = self._is_silent_for(self._timing.silence)
        trouble = self._trouble
        if is_stuck:
            trouble = phrase("The folder {folder} does not answer.", folder=str(self._folder))
        latest = self._latest
        if trouble and latest is None:
            return [sentences(phrase("There is no backup yet."), trouble)]
        if trouble and latest and self._has_waited(_OVERDUE_AFTER):
            when = figures.local_time(latest.time)
            overdue = phrase("The backup is overdue. The last one is from {when}.", when=when)
            return [sentences(overdue, trouble)]
        if is_stuck:
            return [sentences(phrase("The backup failed."), trouble)]
        return [_NOT_INTACT] if latest and not latest.is_intact else []

    def last_words(self) -> list[str]:
        if self._thread.is_alive():
            return [phrase("The backup was not finished. The next start makes a new one.")]
        if self._trouble:
            return [sentences(phrase("The backup failed."), self._trouble)]
        return self.notices()

    def _is_silent_for(self, seconds: float) -> bool:
        since = self._progress_at
        return since is not None and time.monotonic() - since > seconds

    def _has_waited(self, span: timedelta) -> bool:
        since = self._uncopied_since
        return since is not None and abs(datetime.now(UTC) - since) > span

    def _run(self) -> None:
        self._round(at_once=True)
        while not self._stop.wait(self._timing.round):
            self._round(at_once=False)
        self._round(at_once=True)

    def _round(self, *, at_once: bool) -> None:
        before = self._trouble
        try:
            if at_once or self._is_due():
                self._tried_at = time.monotonic()
                with FileLock(f"{self._log}-backups.lock", timeout=self._timing.longest_end):
                    self._back_up()
                self._trouble = ""
        except Timeout:
            self._trouble = phrase("Another program is making a backup of this log.")
        except InputError as error:
            self._trouble = str(error)
        except OSError as error:
            self._trouble = phrase(
                "{folder} cannot be written ({cause}). Check that folder and its free space.",
                folder=str(self._folder),
                cause=str(error.strerror or error),
            )
        except Exception as error:  # a dead thread would look like a backup that is up to date
            _logger.exception("The backup failed unexpectedly")
            self._trouble = phrase("The cause is {cause}.", cause=type(error).__name__)
        finally:
            self._progress_at = None
        if self._trouble != before:
            _logger.warning("Backup: %s", self._trouble or "It works again.")

    def _look(self) -> BackupFolder:
        folder = BackupFolder(self._log, self._folder, self._note_progress)
        self._latest = folder.latest
        self._uncopied_since = folder.uncopied_since()
        return folder

    def _is_due(self) -> bool:
        now = time.monotonic()
        with BenchLog(self._log, check=False) as log:
            if (last_seq := log.table.last_seq()) != self._last_seq:
                self._last_seq = last_seq
                self._worked_at = now
        self._look()
        if self._trouble:
            return now - self._tried_at > self._timing.retry
        has_rested = now - self._worked_at > self._timing.rest
        return self._uncopied_since is not None and (has_rested or self._has_waited(_DUE_AFTER))

    def _back_up(self) -> None:
        folder = self._look()
        self._note_progress()
        folder.require()
        if self._uncopied_since or folder.latest_is_gone():
            self._progress_at = None  # the work on the log's own disk comes first
            folder.add_copy(self._gently)
            self._look()

    def _note_progress(self) -> None:
        self._progress_at = time.monotonic()

    def _gently(self, rows: Iterable[Any], _: int) -> Iterator[Any]:
        """Leave time for the gauges and the screen while a copy is verified."""
        for number, row in enumerate(rows, 1):
            if number % _ROWS_BETWEEN_PAUSES == 0:
                self._stop.wait(_PAUSE)
            yield row
