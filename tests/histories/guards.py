"""Guards of the product, each with the edit that takes it out.

The edit is made to the source of one function, and only in memory. If that source no longer holds
the text, taking the guard out fails, so this list cannot go stale in silence.
"""

import inspect
import textwrap
from collections.abc import Callable
from typing import NamedTuple

import pytest

from rig.log.model import amending, rule_changes, status


class Guard(NamedTuple):
    function: Callable[..., object]
    text: str
    without: str
    seed: int  # of a history that then fails

    def take_out(self, patch: pytest.MonkeyPatch) -> None:
        """The function gets other code, which also reaches modules that imported it by name."""
        source = textwrap.dedent(inspect.getsource(self.function))
        assert source.count(self.text) == 1, f"{self.function.__name__} has changed."
        defined = {}
        exec(source.replace(self.text, self.without), self.function.__globals__, defined)
        patch.setattr(self.function, "__code__", defined[self.function.__name__].__code__)


GUARDS = {
    "every line must end in a release": Guard(
        status._is_proven,
        text="outcomes in ({Status.PASS}, {Status.CONCESSION})",
        without="outcomes and unreplaced[0].outcome.released",
        seed=16,
    ),
    "a line replaces only work that it knew": Guard(
        status._knew,
        text="earlier.work <= later.knew",
        without="earlier.time < later.time",
        seed=14,
    ),
    "a line must know all of the work": Guard(
        status._knew,
        text="earlier.work <= later.knew",
        without="earlier.work & later.knew",
        seed=262,
    ),
    "a rework replaces what it knew": Guard(
        status.History.latest,
        text="self.follows(other, one)",
        without="False",
        seed=0,
    ),
    "work with no record holds the bearing": Guard(
        status._unrecorded_lines,
        text="touched=bool(touches)",
        without="touched=False",
        seed=8,
    ),
    "a cancelled job has still touched the bearing": Guard(
        status._unrecorded_lines,
        text="ending.accounts_for_them for",
        without="True for",
        seed=91,
    ),
    "a record covers only its own branch": Guard(
        status._unrecorded_lines,
        text=" if short_hash(touch.hash) in ending.covers",
        without="",
        seed=14,
    ),
    "an abandoned job has touched the bearing": Guard(
        status._recorded_line,
        text="has_steps or not findings.blank",
        without='findings.verdict != "abandoned"',
        seed=1,
    ),
    "work under a former number holds the bearing": Guard(
        status._under_other_numbers,
        text="any(history.follows(line, one) for one in moved)",
        without="False",
        seed=27,
    ),
    "a void withdraws every import of a row": Guard(
        status._not_set_aside,
        text="line.subject.job in withdrawn",
        without="False",
        seed=58,
    ),
    "no later amendment erases a bad value": Guard(
        amending._folded_result,
        text="if _is_bad(result)}",
        without="if change is changes[-1]}",
        seed=84,
    ),
    "a concession covers only what its signer saw": Guard(
        amending._conceded,
        text='seen and seen.value == result.value and seen.verdict == "concession"',
        without="seen",
        seed=55,
    ),
    "a value that was taken over follows its source": Guard(
        amending.record_of,
        text="for source in sources",
        without="for source in ()",
        seed=195,
    ),
    "a role that is taken away stays away": Guard(
        rule_changes._person,
        text="len(latest := history.latest(changes)) == 1",
        without="latest := sorted(changes, key=lambda entry: entry.time)[-1:]",
        seed=19,
    ),
    "a demand stays": Guard(
        rule_changes._demands,
        text="len(latest := history.latest(changes)) == 1",
        without="latest := sorted(changes, key=lambda entry: entry.time)[-1:]",
        seed=9,
    ),
    "neither of two crossing releases counts": Guard(
        rule_changes.current_release,
        text="latest[-1] if agree else None",
        without="min(latest, key=lambda entry: entry.time, default=None)",
        seed=29,
    ),
}
