"""An event is kept until the log has taken it."""

import logging
import time

from rig.errors import InputError
from rig.log.bench.database import LogUnavailableError
from rig.log.bench.rescue import LogMovedError
from rig.log.bench.store import BenchLog
from rig.log.model.events import Entry, Event
from rig.log.model.records import Subject

_log = logging.getLogger(__name__)

_RETRY_AFTER = 0.5  # seconds between attempts to save
_PATIENCE = 0.25  # seconds that the screen may wait for another program's lock


class Saver:
    def __init__(self, log: BenchLog) -> None:
        self._log = log
        self.unsaved: Event | None = None
        self.cure = ""  # what to do so that it can be saved
        self.log_was_moved = False
        self.retry_at = 0.0
        log.wait_for_locks(_PATIENCE)

    @property
    def is_due(self) -> bool:
        return time.perf_counter() >= self.retry_at

    def save(self, subject: Subject, event: Event) -> Entry[Event] | None:
        """If the log cannot be written, the answer is None and the event is in `unsaved`."""
        try:
            entry = self._log.append(subject, event)
        except InputError as error:
            if self.unsaved is None:
                _log.error("A step is not saved: %s", error)
            self.unsaved = event
            self.cure = error.cure + "." if isinstance(error, LogUnavailableError) else str(error)
            self.log_was_moved = isinstance(error, LogMovedError)
            self.retry_at = time.perf_counter() + _RETRY_AFTER
            return None
        self.unsaved = None
        self.cure = ""
        _log.debug("Saved event %d: %s", entry.seq, type(entry.event).__name__)
        return entry

    def put_the_log_back(self) -> None:
        self.retry_at = 0.0
        self._log.put_back()
