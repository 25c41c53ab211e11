"""Finds out how a terminal can show a picture, while the app runs.

Asking before the start would delay it, swallow an early scan, and leave a late answer to be taken
for keys. So the answer is picked out of Textual's input, whenever it comes.
"""

import os
import re
import threading
from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal, NamedTuple

from textual._parser import Parser
from textual.message import Message

Kind = Literal["sixel", "kitty", "coarse"]

_QUESTIONS = "\x1b[16t\x1b[c"  # a cell's pixels, then the features, which all terminals tell
_ANSWER = re.compile(r"\x1b\[(?:6;(?P<down>\d+);(?P<across>\d+)t|\?(?P<features>[\d;]*)c)")
_HALF_AN_ANSWER = re.compile(r"\x1b\[[?6][\d;]*\Z")
_SIXEL = "4"
_PATIENCE = 0.3  # seconds that the first picture waits for the answer


class Graphics(NamedTuple):
    kind: Kind = "coarse"
    cell: tuple[int, int] = (10, 20)  # pixels across and down


class _Listener:
    """Stands before Textual's parser, which has no hook, until the answer is complete."""

    def __init__(self) -> None:
        self.found = Graphics()
        self.answered = threading.Event()
        self._held = ""
        # In the base class, since the driver holds on to the subclass's method from its start.
        feed = Parser[Message].feed

        def feed_the_rest(parser: Parser[Message], data: str) -> Iterable[Message]:
            rest = self._without_answers(data)
            if self.answered.is_set() and not self._held:
                Parser.feed = feed  # type: ignore[method-assign, assignment]
            return feed(parser, rest) if rest or not data else ()  # "" means the end of input

        Parser.feed = feed_the_rest  # type: ignore[method-assign, assignment]

    def _without_answers(self, data: str) -> str:
        rest = _ANSWER.sub(self._take, self._held + data)
        self._held = half[0] if (half := _HALF_AN_ANSWER.search(rest)) else ""
        return rest.removesuffix(self._held)

    def _take(self, answer: re.Match[str]) -> str:
        if answer["features"] is not None:
            if _SIXEL in answer["features"].split(";")[1:]:
                self.found = self.found._replace(kind="sixel")
            self.answered.set()
        elif all(0 < int(pixels) < 200 for pixels in answer.group("across", "down")):
            self.found = self.found._replace(cell=(int(answer["across"]), int(answer["down"])))
        return ""


@cache
def _asked(write: Callable[[str], None]) -> _Listener:
    listener = _Listener()
    write(_QUESTIONS)
    listener.answered.wait(_PATIENCE)
    return listener


def graphics_of(write: Callable[[str], None] | None) -> Graphics:
    """`write` sends to the terminal, if there is one. The first call may wait a moment."""
    chosen = os.environ.get("RIG_PICTURES", "").lower()
    terminal = os.environ.get("TERM", "")
    if write is None or chosen == "coarse":
        return Graphics()
    found = _asked(write).found
    if chosen == "sixel":
        return found._replace(kind="sixel")
    # Others claim Kitty's protocol too, but lack the part of it that textual-image needs.
    if chosen == "kitty" or terminal in ("xterm-kitty", "xterm-ghostty"):
        return found._replace(kind="kitty")
    # tmux claims Sixel even where the terminal round it has none.
    is_within_another = "TMUX" in os.environ or terminal.startswith(("tmux", "screen"))
    return found._replace(kind="coarse") if is_within_another else found
