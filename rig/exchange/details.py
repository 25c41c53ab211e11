"""What lies behind the records, as rows: the tries, the steps with their times, and the traces."""

from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import pairwise, zip_longest
from typing import NamedTuple

from rig.log.model import steps
from rig.log.model.events import Amended, Attended, Entry, Event, Refused, kind_of
from rig.log.model.gauges import PULL, Trace
from rig.log.model.job import Job
from rig.log.model.records import Record
from rig.log.reader import Reader

Cells = tuple[object, ...]
_WHOSE: dict[str, type] = {"serial": str, "part": str, "hash": str}


class Details(NamedTuple):
    columns: dict[str, type]
    rows: Callable[[Reader, Record], Iterator[Cells]]


def _tries(_: Reader, record: Record) -> Iterator[Cells]:
    findings = record.findings
    for number, (one, at) in enumerate(zip_longest(findings.tries, findings.tried_at), 1):
        place, assembly = at or (None, number)
        yield assembly, place, *one[:3]


def _work(reader: Reader, record: Record) -> tuple[list[Entry[Event]], set[int]]:
    """The job's events up to its verdict, and the numbers of the steps that stand."""
    entries = reader.entries(record.subject.job, record.hash)
    work = [entry for entry in entries if not isinstance(entry.event, Amended)]
    return (work, {entry.seq for entry in Job(work).done}) if work[1:] else ([], set())


def _steps(reader: Reader, record: Record) -> Iterator[Cells]:
    (entries, standing), operator = _work(reader, record), None
    for before, entry in pairwise([*entries[:1], *entries]):
        event, seconds = entry.event, (entry.time - before.time).total_seconds()
        operator = event.operator if isinstance(event, Attended) else operator
        step = event.key if isinstance(event, steps.StepEvent) else getattr(event, "step", None)
        yield entry.seq, kind_of(event), step, entry.time, seconds, operator, entry.seq in standing


def _traces(reader: Reader, record: Record) -> Iterator[Cells]:
    entries, standing = _work(reader, record)
    for entry in entries:
        trace: Trace = getattr(event := entry.event, "trace", {})
        step = event.step if isinstance(event, Refused) else getattr(event, "key", None)
        for name, (values, seconds, angles, _) in trace.items():
            result = "resistance" if name == PULL else name
            for value, second, angle in zip_longest(values, seconds, angles):
                yield entry.seq, step, entry.seq in standing, result, second, angle, value


DETAILS = {
    "tries": Details(
        _WHOSE
        | {"assembly": int}
        | dict.fromkeys(("angle", "setting_mm", "resistance_nm", "uncertainty_nm"), float),
        _tries,
    ),
    "steps": Details(
        _WHOSE
        | {
            "event": int,
            "kind": str,
            "step": str,
            "time": datetime,
            "seconds": float,
            "operator": str,
            "counts": bool,
        },
        _steps,
    ),
    "traces": Details(
        _WHOSE
        | {"event": int, "step": str, "counts": bool, "of": str}
        | dict.fromkeys(("seconds", "angle", "value"), float),
        _traces,
    ),
}
