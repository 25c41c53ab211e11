"""The same procedure as lines of text: for a simple terminal, a screen reader or a script."""

import os
import queue
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from rig.procedure.runner import Runner
from rig.procedure.view import Action, Keys, View
from rig.setup.languages import Language
from rig.standard_input import pieces_of_input
from rig.ui import words
from rig.ui.decimal_comma import as_meant
from rig.ui.key_guard import KeyGuard, PipeGuard
from rig.ui.language_choice import LanguageChoice
from rig.ui.plain_lines import describe, invitation
from rig_text import phrase

_POLL = 0.02  # seconds
_WAIT_FOR_GAUGES = 5.0  # seconds that a script's next line waits for a gauge to answer
_STX = b"\x02"
_ETX = b"\x03"
_LONGEST_LINE = 10_000  # bytes


def run_plain(
    runner: Runner,
    notices: Sequence[Callable[[], Sequence[str]]] = (),
    choice: LanguageChoice | None = None,
) -> None:
    """Returns at `/quit` or the end of the input."""
    if sys.stdin.isatty():
        runner.set_keys(Keys.PERSON)
    with _etx_as_text():
        _Dialogue(runner, notices, choice or LanguageChoice(runner)).run()


@contextmanager
def _etx_as_text() -> Iterator[None]:
    """A terminal takes the ETX that ends a framed scan for Ctrl+C. Let it end the line instead."""
    if sys.platform == "win32" or not sys.stdin.isatty():
        yield
        return
    import termios

    before = termios.tcgetattr(0)
    modes = termios.tcgetattr(0)
    off = bytes([os.fpathconf(0, "PC_VDISABLE")])
    modes[6][termios.VINTR] = off
    modes[6][termios.VEOL] = _ETX
    termios.tcsetattr(0, termios.TCSANOW, modes)
    try:
        yield
    finally:
        with suppress(termios.error):  # the terminal may have gone
            termios.tcsetattr(0, termios.TCSANOW, before)


def _hide_typing(hidden: bool, say: Language) -> None:
    if sys.platform == "win32":  # a console that is being read does not change its mode
        if hidden:
            print(" ", say(phrase("Others can see what you type here.")), flush=True)
        return
    import termios

    with suppress(termios.error):
        modes = termios.tcgetattr(0)
        modes[3] = modes[3] & ~termios.ECHO if hidden else modes[3] | termios.ECHO
        termios.tcsetattr(0, termios.TCSANOW, modes)


class _Dialogue:
    def __init__(
        self, runner: Runner, notices: Sequence[Callable[[], Sequence[str]]], choice: LanguageChoice
    ) -> None:
        self._runner = runner
        self._notices = [choice.notices, *notices]
        self._choice = choice
        self._by_hand = sys.stdin.isatty()
        self._lines: queue.Queue[tuple[float, str]] = queue.Queue(maxsize=100)
        self._guard = KeyGuard()
        self._began = time.perf_counter()
        self._pipe_guard = PipeGuard()
        self._asked_at = self._began
        self._ended = self._hidden = False
        self._may_repeat: str | None = None
        self._step_shown: object = None
        self._alerts_shown: list[str] = []
        self._record_shown = runner.last_record

    def run(self) -> None:
        threading.Thread(target=self._read_lines, daemon=True).start()
        if self._runner.station.bench.simulated:
            self._tell(phrase("SIMULATED: no result here is a real measurement."))
        while True:
            self._runner.poll()
            view = self._runner.view()
            if self._by_hand and self._hidden != (view.prompt.asks == "pin"):
                self._hidden = not self._hidden
                _hide_typing(self._hidden, self._choice.now)
            self._print(view)
            if not self._by_hand and self._script_must_wait(view):
                if self._ended and self._lines.qsize() == 1 and view.prompt.waits:
                    return  # nobody is left to go on after this step
                time.sleep(_POLL)
                continue
            try:
                when, line = self._lines.get(timeout=_POLL)
            except queue.Empty:
                continue
            if line.lower() == "/quit":
                return
            self._obey(when, line)

    def _tell(self, *lines: str) -> None:
        print(*map(self._choice.now, lines), sep="\n", flush=True)

    def _read_lines(self) -> None:
        with suppress(OSError):  # the terminal has gone
            for when, line in _lines_of_input():
                text = words.clean_scan(line.decode(sys.stdin.encoding, "replace"))
                for scan in re.split("\t+", text.strip().lstrip("\ufeff")):  # a Tab ends one
                    self._lines.put((when, scan.strip()))
        self._lines.put((time.perf_counter(), "/quit"))
        self._ended = True

    def _script_must_wait(self, view: View) -> bool:
        """A script's lines are all there at once; each is for the next step that takes one."""
        waiting = any(gauge.state == "connecting" for gauge in view.gauges)
        starting = waiting and time.perf_counter() < self._began + _WAIT_FOR_GAUGES
        return starting or view.prompt.waits

    def _obey(self, when: float, line: str) -> None:
        if not self._by_hand:
            repeats = line == self._may_repeat
            self._may_repeat = None
            if repeats:
                return
            if not self._pipe_guard.admits(when, self._asked_at, bare=not line):
                self._tell("  " + phrase("Two Enters at once count as one."))
                return
        elif line:
            self._guard.shut(when)
        elif not self._guard.admits(when):
            return
        self._step_shown = None
        self._alerts_shown = []
        word, _, rest = line.partition(" ")
        if line.lower() == "/details":
            self._tell(*("  " + text for text in self._runner.prompt().details))
        elif word.lower() == "/language":
            self._choice.switch(rest.strip())
        elif not line.startswith("/"):
            entry = self._runner.prompt().entry
            self._enter(line)
            if entry and not self._runner.view().refusal and entry.once_queried(line):
                self._may_repeat = line
        elif action := next((a for a in Action if f"/{a.value}" == word.lower()), None):
            offered = action.among(self._runner.prompt().actions)
            self._runner.act(action)
            if offered and rest.strip():
                self._enter(rest)
        else:
            unknown = phrase(
                "{word} is not a command. Use one from the list.", word=repr(word[:40])
            )
            self._tell("✗ " + unknown)

    def _enter(self, text: str) -> None:
        self._runner.enter(as_meant(text, self._runner, self._choice.now))

    def _print(self, view: View) -> None:
        prompt = view.prompt
        record = self._runner.last_record
        lines = []
        if record and record is not self._record_shown:
            self._record_shown = record
            lines += ["", words.logged_line(record)]
        # Not the whole prompt: its live numbers change all the time.
        if self._step_shown != (step := (prompt.key, prompt.title, view.serial)):
            if self._step_shown:
                self._guard.shut(time.perf_counter())
            self._step_shown = step
            self._asked_at = time.perf_counter()
            lines += describe(view)
        alerts = [
            text for text, _ in words.alerts(view, [n for ask in self._notices for n in ask()])
        ]
        lines += ["  " + alert for alert in alerts if alert not in self._alerts_shown]
        self._alerts_shown = alerts
        if lines:
            self._tell(*lines, invitation(prompt))


def _bytes_of_input() -> Iterator[tuple[float, bytes]]:
    for piece in pieces_of_input():
        when = time.perf_counter()
        yield from ((when, bytes([byte])) for byte in piece)


def _lines_of_input() -> Iterator[tuple[float, bytes]]:
    """Each with its time, until the input ends or Ctrl+C comes. Of a very long one, its start."""
    line = bytearray()
    framed = False
    for when, byte in _bytes_of_input():
        if byte == _ETX and not framed:
            return
        if byte == b"\n":
            yield when, bytes(line)
            line.clear()
        elif len(line) < _LONGEST_LINE:
            line += byte
        framed = byte == _STX or (framed and byte not in (_ETX, b"\n"))
    if line:
        yield time.perf_counter(), bytes(line)
