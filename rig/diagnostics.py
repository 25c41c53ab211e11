"""The diagnostic log: what the program met, for a bug report. It is no part of the quality log."""

import logging
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_OURS = [logging.getLogger(name) for name in ("rig", "rig_drivers")]
remarks = logging.getLogger("rig.remarks")  # what any command must tell its user on the side
_LARGEST, _OLDER_FILES = 1_000_000, 2  # bytes; files
_PASSWORD = re.compile(
    r"((?:postgres|socket|rfc2217|tcp)\S*?:/+[^\s:/]*:)\S*(?=@)|(password=)[^\s&]*", re.IGNORECASE
)


def without_passwords(text: str) -> str:
    for name in ("PGPASSWORD", "RIG_PASSWORD"):
        if secret := os.environ.get(name):
            text = text.replace(secret, "***")
    return _PASSWORD.sub(r"\1\2***", text)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_passwords(super().format(record))


_terminal = logging.StreamHandler(sys.stderr)


def _attach(handler: logging.Handler) -> None:
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    for logger in _OURS:
        logger.addHandler(handler)
        logger.setLevel(logger.level or logging.INFO)


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(f"rig: {record.getMessage()}", file=sys.stderr)


def print_remarks() -> None:
    if not remarks.handlers:
        remarks.addHandler(_Remarks())


def be_verbose() -> None:
    _attach(_terminal)
    for logger in _OURS:
        logger.setLevel(logging.DEBUG)


def leave_the_terminal() -> None:
    """For a screen that fills it. The file still gets everything."""
    for logger in _OURS:
        logger.removeHandler(_terminal)


def diagnostics_of(log: Path) -> Path:
    return Path(f"{log}-diagnostics.txt")


def _open_file(path: Path) -> logging.Handler:
    from logging.handlers import RotatingFileHandler  # only the bench needs it

    class File(RotatingFileHandler):
        def handleError(self, record: logging.LogRecord) -> None:
            """A full disk is reported where it matters, and not as a traceback on the screen."""

    return File(path, "a", _LARGEST, _OLDER_FILES, "utf-8")


@contextmanager
def keep_diagnostics(log: Path) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError):
            handler = _open_file(diagnostics_of(log))
            stack.callback(handler.close)
            for logger in _OURS:
                stack.callback(logger.removeHandler, handler)
            _attach(handler)
        _OURS[0].info("The bench starts, as process %d.", os.getpid())
        yield
