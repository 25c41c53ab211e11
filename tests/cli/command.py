"""Runs `rig` in this process, which is far quicker than starting one."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

from rig.cli.main import app
from rig.errors import InputError


class Done(NamedTuple):
    code: int
    out: str
    err: str


def command(*words, stdin=""):
    """`stdin` is a text, or a function that gives each answer from the questions so far."""
    out, err = io.StringIO(), io.StringIO()
    typed = io.StringIO(stdin if isinstance(stdin, str) else "")
    if callable(stdin):
        typed.readline = lambda: stdin(err.getvalue()) + "\n"
    with redirect_stdout(out), redirect_stderr(err), patch("sys.stdin", typed):
        try:
            app([str(word) for word in words])
        except SystemExit as end:
            return Done(end.code, out.getvalue(), err.getvalue())
        except InputError as error:
            return Done(2, out.getvalue(), str(error))
