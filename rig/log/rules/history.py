"""The changes of one rule share a job's id, so that the index of jobs finds them."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from msgspec.structs import replace

from rig.log.bench.store import BenchLog
from rig.log.model.events import Ruled
from rig.log.model.records import Subject
from rig.log.model.rule_changes import RuleHistory
from rig.log.reader import Reader

_R = TypeVar("_R", bound=Ruled)


def history_of(reader: Reader, kind: type[_R], rule: Subject) -> RuleHistory[_R]:
    """Give the changes from this log and from the plant."""
    return RuleHistory(reader.find(kind, job=rule.job, plant_wide=True))


def change(log: BenchLog, rule: Subject, make: Callable[[int], Ruled]) -> None:
    """Append a change of a rule. `make` gets its number, while no other program can write."""

    def numbered() -> Iterator[tuple[Subject, Ruled]]:
        latest = history_of(log, Ruled, rule).latest()
        number = max((entry.event.number for entry in latest), default=0) + 1
        yield rule, replace(make(number), knew=tuple(entry.hash for entry in latest))

    log.append_all(numbered())
