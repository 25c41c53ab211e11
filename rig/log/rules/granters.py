"""A bench file's `may_concede` is copied into the log, so that it holds from any folder."""

from collections.abc import Mapping

from rig.log.bench.store import BenchLog
from rig.log.model.events import GrantersNamed
from rig.log.model.records import Record, Subject
from rig.log.model.rule_changes import RuleHistory, granters_by_bench
from rig.log.reader import Reader
from rig.log.rules.history import change, history_of
from rig.setup.bench import Bench

Names = tuple[str, ...] | None  # None: anyone


def _rule(simulated: bool) -> Subject:
    job = "granters-simulated" if simulated else "granters"
    return Subject(job=job, part="", serial="", simulated=simulated)


def granters_history(reader: Reader, simulated: bool = False) -> RuleHistory[GrantersNamed]:
    return history_of(reader, GrantersNamed, _rule(simulated))


def note_granters(log: BenchLog, bench: Bench) -> None:
    history = granters_history(log, bench.simulated)
    own = list(filter(log.holds, history.changes))
    if _granters_at(bench.name, granters_by_bench(history, own)) != bench.may_concede:
        change(
            log,
            _rule(bench.simulated),
            lambda number: GrantersNamed("", None, number, bench.name, bench.may_concede),
        )


def granters_for(log: BenchLog, record: Record) -> Names:
    """Give the people who may concede at the bench that made the record."""
    bench = record.findings.bench
    history = granters_history(log, record.subject.simulated)
    if log.holds(record):
        changes = list(filter(log.holds, history.changes))
    else:
        changes = [
            e for e in history.changes if e.log == record.log or e.event.bench == bench != ""
        ]
    return _granters_at(bench, granters_by_bench(history, changes))


def _granters_at(bench: str, by_bench: Mapping[str, Names]) -> Names:
    """A bench with no list of its own, such as that of an old sheet, takes the others' lists."""
    if bench in by_bench:
        return by_bench[bench]
    lists = [names for names in by_bench.values() if names is not None]
    return tuple(name for names in lists for name in names) if lists else None
