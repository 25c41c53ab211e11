"""Questions on a terminal. They go to stderr, so that stdout holds only the result."""

import re
import sys
import textwrap
from typing import TYPE_CHECKING

from rig.errors import InputError
from rig.standard_input import line_of_input

if TYPE_CHECKING:
    from rig.setup.draft import Draft, Entry


class InputEndedError(InputError):
    """Standard input has ended while a question was open."""


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def ask(question: str) -> str:
    wrapped = textwrap.fill(question, 76, subsequent_indent="  ", break_on_hyphens=False)
    print(f"{wrapped}: ", end="", file=sys.stderr, flush=True)
    if not (line := line_of_input()):
        raise InputEndedError("The input ended before the last answer. Nothing was changed.")
    return line.strip()


def ask_entry(draft: "Draft", entry: "Entry") -> None:
    """Until the loader has nothing against the answer."""
    hint = f" [Enter: {entry.left_out}]" if entry.left_out else ""
    while True:
        draft.answers.pop(entry.key, None)
        if answer := ask(f"{entry.meaning or entry.key}{hint}") or entry.on_enter:
            if entry.unit and re.fullmatch(r"[\d.,]+", answer):
                answer = f"{answer} {entry.unit}"
            draft.answers[entry.key] = answer
            if not (problem := draft.problem()) or problem.key != entry.key:
                return
            print(f"  {problem}", file=sys.stderr)
        elif entry.left_out or not entry.meaning:
            return


def ask_entries(draft: "Draft", table: str = "") -> None:
    """All that are open; an answer may bring up more."""
    done = set(draft.answers)
    while waiting := [
        entry
        for key, entry in draft.all_entries().items()
        if entry.asked and key not in done and key.startswith(table)
    ]:
        ask_entry(draft, waiting[0])
        done.add(waiting[0].key)
