"""This module follows the chain of hashes, and names what was changed, removed or reordered.

Each event must match its hash, have the next number, and name the hash of the event before it. A
bench's log is one chain, and knows its highest number, so a cut end shows too.

A server holds many chains, and three things are no fault there:

1. Two events have the same number, because a log was restored or copied. That is noted as a fork.
2. A log begins with a `Forked` event, which follows an event of the log that it took over from.
3. A returned event has none before it, because the server has lost those. That is noted as a gap.
"""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from operator import itemgetter
from typing import Any

from rig.log.codec.kinds import Kind
from rig.log.codec.rows import Row
from rig.log.model.clock import jump_in_words, went_back
from rig.log.storage.query import Query
from rig.log.storage.table import WholeLog

MOST_PROBLEMS = 1000


@dataclass(frozen=True)
class Problem:
    kind: str  # changed, removed, reordered or damaged
    message: str
    serial: str | None = None
    event: int | None = None


@dataclass
class Verification:
    events: int = 0
    records: int = 0
    heads: dict[str, str] = field(default_factory=dict)  # the last hash of each bench's log
    problems: list[Problem] = field(default_factory=list)
    forks: list[str] = field(default_factory=list)
    clock_jumps: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # that a restore of the server has left

    def note_gap(self, event: Row) -> None:
        if len(self.gaps) < MOST_PROBLEMS:
            self.gaps.append(
                f"The server has lost the events before {_describe(event)} in log {event.log[:8]}. "
                "No status rests on them. Sync that bench to send them again."
            )

    def report(self, kind: str, message: str, event: Row | None = None) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            about = (str(event.serial), event.seq) if event else (None, None)
            self.problems.append(Problem(kind, message, *about))


Track = Callable[[Iterable[Any], int], Iterable[Any]]  # it is given the rows and their number


def verify_table(table: WholeLog, anchor: str = "", track: Track | None = None) -> Verification:
    from concurrent.futures import ThreadPoolExecutor  # every command loads this module

    last_seq = table.last_seq()
    forks = list(table.rows(Query(kinds=[Kind.FORKED]))) if last_seq is None else []
    rows = track(table.chain(), last_seq or table.count()) if track else table.chain()
    returned = table.returned()
    with ThreadPoolExecutor(max_workers=1) as background:  # the database checks itself meanwhile
        damages = background.submit(table.damage)
        found = verify(rows, last_seq=last_seq, anchor=anchor, forks=forks, returned=returned)
    for damage in damages.result():
        found.report("damaged", f"The file is damaged: {damage}")
    return found


def verify(
    events: Iterable[Row],
    last_seq: int | None = None,
    anchor: str = "",
    forks: Iterable[Row] = (),
    returned: Collection[str] = (),
) -> Verification:
    """Verify events that come in the order of their log and number.

    `anchor` is the start of a hash that must be among them. On a server, `forks` are the events
    with which a log takes over from one with another id. `returned` are the hashes of the events
    that the server had lost, and got back without those before them.
    """
    found = Verification()
    anchored = not anchor
    loose_ends = {
        fork.previous: fork for fork in forks if fork.previous and fork.hash not in returned
    }
    before: list[Row] = []  # those with the number before: several only where a log has forked
    for (log, _), same_number in groupby(events, itemgetter(0, 1)):  # by log and number
        level = list(same_number)
        if anchored and not loose_ends and _simply_follows(level, before):
            found.events += 1
            found.records += level[0].kind == Kind.CLOSED
            found.heads[log] = level[0].hash
            before = level
            continue
        takes_over = last_seq is None and level[0].kind == Kind.FORKED
        if last_seq is None and before and before[0].log != log:
            before = []
        if len(level) > max(len(before), 1):
            found.forks.append(
                f"Log {log[:8]} has two branches from event {level[0].seq}: "
                "it was restored from a backup, copied, or rewritten. Both branches are kept."
            )
        for event in level:
            is_loose = event.hash in returned and _is_loose(event, before)
            if is_loose and not takes_over:
                found.note_gap(event)
            _check_event(event, before, found, begins_a_chain=takes_over or is_loose)
            loose_ends.pop(event.hash, None)
            anchored = anchored or str(event.hash).startswith(anchor)
        before = level
    for fork in loose_ends.values():
        found.report("removed", f"The event before {_describe(fork)} was removed.", fork)
    end = before[0].seq if before else 0
    if last_seq is not None and last_seq > end:
        where = f"after {_describe(before[0])}" if before else "the whole log"
        found.report(
            "removed",
            f"{_range_was(end + 1, last_seq)} removed from the end, {where}.",
            *before[:1],
        )
    if not anchored:
        found.report("removed", f"No event has the hash {anchor}: the log was cut or rewritten.")
    return found


def _is_loose(event: Row, before: list[Row]) -> bool:
    return event.seq > 1 and event.previous not in [earlier.hash for earlier in before]


def _simply_follows(level: list[Row], before: list[Row]) -> bool:
    """Say whether one intact event follows one other. Nearly all do, and need no closer look."""
    if len(level) != 1 or len(before) != 1:
        return False
    event = level[0]
    earlier = before[0]
    linked = (event.log, event.seq, event.previous) == (earlier.log, earlier.seq + 1, earlier.hash)
    return linked and event.is_intact() and event.time >= str(earlier.time)


def _check_event(
    event: Row, before: list[Row], found: Verification, *, begins_a_chain: bool
) -> None:
    found.events += 1
    found.records += event.kind == Kind.CLOSED
    found.heads[str(event.log)] = str(event.hash)
    if begins_a_chain:
        expected = event.seq
        linked = True
    else:
        expected = before[0].seq + 1 if before else 1
        linked = event.previous in ([earlier.hash for earlier in before] or [""])
    for earlier in before:
        if earlier.hash == event.previous and str(earlier.time) > str(event.time):
            _note_jump(earlier, event, found)
    if event.seq > expected:
        since = f"after {_describe(before[0])}, and " if before else ""
        message = f"{_range_was(expected, event.seq - 1)} removed {since}before {_describe(event)}."
        found.report("removed", message + _last_removed(event), event)
    if not event.is_intact():
        kind = "changed" if linked or event.seq > expected else "reordered"
        what = "was changed" if kind == "changed" else "was moved here, or changed"
        found.report(kind, f"The {_describe(event)} {what}.", event)
    elif not linked and event.seq == expected and all(map(Row.is_intact, before)):
        culprit = before[0] if before else event
        found.report(
            "changed",
            f"The {_describe(culprit)} was replaced: the next event does not follow from it.",
            culprit,
        )


def _note_jump(earlier: Row, event: Row, found: Verification) -> None:
    with suppress(ValueError, TypeError):  # then the row was changed, which is reported
        times = datetime.fromisoformat(earlier.time), datetime.fromisoformat(event.time)
        if went_back(*times) and len(found.clock_jumps) < MOST_PROBLEMS:
            found.clock_jumps.append(f"At {_describe(event)}: {jump_in_words(*times)}")


def _describe(event: Row) -> str:
    return f"event {event.seq} ({event.kind}) of {event.serial!r}"


def _range_was(first: int, last: int) -> str:
    return f"Row {first} was" if first == last else f"Events {first} to {last} were"


def _last_removed(event: Row) -> str:
    """Name the bearing of the removed events before this one, if that is known.

    A job's first event names the bearing before it, so one removed whole still has a name.
    """
    with suppress(ValueError, TypeError, KeyError):
        return f" The last of them was of {event.content()['follows']!r}."
    return ""
