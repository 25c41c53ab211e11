"""Takes a person through a few steps at the gauges, as lines on stderr."""

import sys
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rig.cli.questions import ask
from rig.procedure.view import ANSWERS, Answers
from rig_text import phrase

if TYPE_CHECKING:
    from rig.procedure.loop import StepLoop
    from rig.procedure.view import Prompt

_POLL = 0.02  # seconds
_WAIT_FOR_GAUGES = 5.0


def say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr, flush=True)


def clear_screen() -> None:
    """Erase the terminal's text, and the lines that have scrolled out of it."""
    if sys.stderr.isatty():
        from rich.console import Console

        console = Console(stderr=True)
        console.clear()
        if not console.legacy_windows:
            print("\x1b[3J", end="", file=sys.stderr, flush=True)


def wait_for_gauges(loop: "StepLoop", *, for_the_rate: bool = False) -> None:
    def is_waiting() -> bool:
        live = [gauge for gauge in loop.station.gauges.values() if gauge.state == "live"]
        return loop.station.is_connecting or (for_the_rate and not all(g.rate for g in live))

    end = time.perf_counter() + _WAIT_FOR_GAUGES
    while is_waiting() and time.perf_counter() < end:
        loop.poll()
        time.sleep(_POLL)


def converse(
    loop: "StepLoop",
    is_over: Callable[[], bool],
    language: Callable[[str], str] = str,
    follow: Callable[["Prompt"], "Prompt"] = lambda prompt: prompt,
) -> None:
    """`follow` sees each prompt before it is shown, and may add to it."""
    shown: object = None
    while not is_over():
        prompt = follow(loop.prompt())
        # During a movement, the lines change with every reading.
        now = (prompt.title, () if loop.shown.in_motion else prompt.lines, prompt.warnings)
        if shown != now:
            shown = now
            lines = (*prompt.lines, *prompt.warnings)
            say(language(prompt.title), *(f"  {language(line)}" for line in lines))
        typed = None
        if isinstance(prompt.picture, Answers):
            _choose(loop, prompt.picture.texts, language)
            shown = None
        elif prompt.enter:
            confirm = phrase("{what} (press Enter)", what=prompt.enter)
            typed = ask(language(prompt.entry.label if prompt.entry else confirm))
        loop.poll()
        if typed is None:
            time.sleep(_POLL)
        elif loop.refusal is None:
            loop.enter(typed)
        if loop.refusal:
            say(f"✗ {language(str(loop.refusal))}")
            loop.refusal = None


def _choose(loop: "StepLoop", texts: Sequence[str], language: Callable[[str], str]) -> None:
    say(*(f"  {number}: {language(text)}" for number, text in enumerate(texts, 1)))
    answers = {str(number): answer for number, answer in enumerate(ANSWERS[: len(texts)], 1)}
    if answer := answers.get(ask(language(phrase("Which number?")))):
        loop.choose(answer)
