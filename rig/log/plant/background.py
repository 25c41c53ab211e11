"""This module syncs in a thread of its own, so that the bench never waits for the network."""

import logging
import threading
from pathlib import Path
from typing import Self

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.bench.sync_marks import last_synced
from rig.log.plant.errors import ServerAwayError
from rig.setup.server_url import ServerUrl
from rig_text import phrase, plural, sentences

_logger = logging.getLogger(__name__)

_JOIN_TIMEOUT = 2.0  # seconds at the end; what is left goes at the next start
_ASKS_EVERY = 6  # rounds, for the other benches' records, with nothing to send
_WORTH_A_NOTICE = 200  # events
FORKED = phrase(
    "This log was restored from a backup, or copied. It continues with a new identity. "
    "The plant's other records still count."
)


class BackgroundSync:
    def __init__(self, log: Path, url: ServerUrl, every: float = 5.0) -> None:
        self._path = log
        self._url = url
        self._every = every
        self.waiting = 0  # events
        self.trouble = ""
        self.forked = False
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sync", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join(_JOIN_TIMEOUT)

    def notices(self) -> list[str]:
        return [FORKED, *self._progress()] if self.forked else self._progress()

    def _progress(self) -> list[str]:
        if self.trouble:
            waiting = plural(
                "{count} event waits for the plant server.",
                "{count} events wait for the plant server.",
                self.waiting,
            )
            return [sentences(waiting, self.trouble)]
        sending = plural(
            "Sending {count} event to the plant server.",
            "Sending {count} events to the plant server.",
            self.waiting,
        )
        return [sending] if self.waiting > _WORTH_A_NOTICE else []

    def _run(self) -> None:
        rounds = 0
        last_round = False
        while not last_round:
            last_round = self._stop.is_set()
            before = self.trouble
            try:
                self._round(ask_anyway=rounds % _ASKS_EVERY == 0 or bool(self.trouble))
                rounds += 1
                self.trouble = ""
            except ServerAwayError as error:
                self.trouble = (
                    str(error)
                    if error.refuses
                    else phrase("The server does not answer. Keep working.")
                )
            except InputError as error:
                self.trouble = str(error)
            except Exception as error:  # a dead thread would look like a server that keeps up
                _logger.exception("Syncing failed unexpectedly")
                self.trouble = phrase(
                    "Syncing failed unexpectedly ({cause}).", cause=type(error).__name__
                )
            if self.trouble != before:
                _logger.warning("Plant server: %s", self.trouble or "It answers again.")
            self._stop.wait(self._every)

    def _round(self, *, ask_anyway: bool) -> None:
        from rig.log.plant.sync import Sync  # psycopg loads here, not before the screen

        with BenchLog(self._path, check=False) as log:
            last = log.table.last_seq()
            self.waiting = max(0, last - last_synced(self._path, self._url))
            if self.waiting or ask_anyway:
                with Sync(log, self._url) as sync:
                    for seq in sync.send(sync.common_start()):
                        self.waiting = max(0, last - seq)
                    sync.fetch()
                self.waiting = 0
            self.forked = log.has_just_forked()
