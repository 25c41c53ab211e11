"""Standard input is read line by line, or by a thread while the bench works."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress

_LOOK_EVERY = 0.005  # seconds


def line_of_input() -> str:
    """PowerShell begins a pipe with a byte-order mark, which Windows may read as three letters."""
    return sys.stdin.readline().removeprefix("\ufeff").removeprefix("ï»¿")


def pieces_of_input() -> Iterator[bytes]:
    """Unbuffered, since a daemon thread that holds stdin's lock aborts Python at exit."""
    while True:
        _wait_outside_a_read()
        if not (piece := os.read(sys.stdin.fileno(), 65536)):
            return
        yield piece


def _wait_outside_a_read() -> None:
    """While a read waits on a Windows pipe, loading a library such as NumPy's waits too."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        with suppress(OSError):  # it is no pipe, or it has ended
            while not _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno()))[0]:
                time.sleep(_LOOK_EVERY)
