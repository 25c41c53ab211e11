"""The menu writes the last bearing's certificate and opens it, while the bench goes on."""

import logging
import math
import threading
import time
from pathlib import Path

from rig.errors import InputError
from rig.log.model.records import Subject
from rig.procedure.view import Tone
from rig.setup.languages import Language
from rig_text import phrase, sentences

_log = logging.getLogger(__name__)

_TIME_TO_READ = 10.0  # seconds


class LastCertificate:
    def __init__(self) -> None:
        self.notice: tuple[str, Tone] | None = None
        self._writer: threading.Thread | None = None
        self._ended_at = math.inf

    def open(self, log: Path, subject: Subject, language: Language) -> None:
        """Return at once. `notice` then says how the work is going."""
        if self._writer and self._writer.is_alive():
            return
        self._ended_at = math.inf
        writing = phrase("The certificate of {serial} is being written.", serial=subject.serial)
        self.notice = writing, "neutral"
        # It is a daemon, since quitting must not wait for a slow disk.
        self._writer = threading.Thread(
            target=self._work, args=(log, subject, language), daemon=True
        )
        self._writer.start()

    def dismiss(self, now: float) -> None:
        """Take the notice away, unless there has been no time to read it."""
        if now > self._ended_at + _TIME_TO_READ:
            self.notice = None

    def _work(self, log: Path, subject: Subject, language: Language) -> None:
        failed = phrase("The certificate of {serial} was not written.", serial=subject.serial)
        try:
            self.notice = _write_and_open(log, subject, language)
        except InputError as error:
            self.notice = sentences(failed, str(error)), "bad"
        except Exception:  # no certificate may stop the bench
            _log.exception("A certificate cannot be made")
            self.notice = sentences(failed, phrase("Try `rig report`, which says more.")), "bad"
        self._ended_at = time.perf_counter()


def _write_and_open(log: Path, subject: Subject, language: Language) -> tuple[str, Tone]:
    # These imports are slow, and most shifts never need them.
    from rig.reports.certificate_file import write_certificate
    from rig.ui.viewer import open_document

    path = write_certificate(log, subject, language)
    saved = phrase("The certificate is saved as {path}", path=str(path))
    if open_document(path):
        return saved, "good"
    return sentences(phrase("No program on this computer opens a certificate."), saved), "doubt"
