"""Stores the rows of an old sheet once, however often and in whichever form it is imported.

A row's job id comes from its serial number, day, part and values, in a form that outlasts
re-saving: spreadsheets drop leading zeros, seconds and far decimals. The ids are in users' logs,
so the way they are made must never change.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import time
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from rig import figures
from rig.errors import InputError
from rig.exchange.import_sheet import OldSheet, SheetRow
from rig.log.bearings import logged_as
from rig.log.bench.store import BenchLog
from rig.log.model.events import Amended, Closed
from rig.log.model.records import IMPORTED, Findings, Subject
from rig.log.model.results import SHOP_PREFIX


class _Id(NamedTuple):
    serial: str
    day: str
    part: str
    values: str
    nth: str  # among the sheet's rows that agree in all of these

    @property
    def job(self) -> str:
        return IMPORTED + "-".join(self)


@dataclass
class Outcome:
    new: list[tuple[Subject, SheetRow]] = field(default_factory=list)
    # Lines of the sheet:
    known: list[int] = field(default_factory=list)  # in the log already
    judged_otherwise: list[int] = field(default_factory=list)  # known, with other verdict or limits
    repeated: list[int] = field(default_factory=list)  # copies of an earlier line


def plan(sheet: OldSheet, log: BenchLog | None, *, remeasured: bool = False) -> Outcome:
    """What importing would do. `remeasured` admits rows that resemble ones imported before."""
    outcome = Outcome()
    for serial, rows in _by_serial(sheet.rows, outcome.repeated).items():
        stored, voided = _imported_before(log, serial) if log else ({}, set())
        unmatched = {
            likeness: findings
            for key, findings in stored.items()
            if key not in rows and key.job not in voided
            for likeness in _likenesses(key)
        }
        for key, row in rows.items():
            if known := stored.get(key) or (log and _exported_from(log, row)):
                outcome.known.append(row.line)
                if _judgement(known) != _judgement(row.findings):
                    outcome.judged_otherwise.append(row.line)
                continue
            for old in filter(None, map(unmatched.get, _likenesses(key))):
                if not remeasured and not _at_other_hours(old, row.findings):
                    raise InputError(
                        f"{sheet.path}, line {row.line}: {row.serial!r} was imported before from "
                        f"{old.imported_from}, with another value, date or part. If that record is "
                        "wrong, void it with `rig log void`. If both are right, give --remeasured."
                    )
            outcome.new.append((Subject(key.job, row.part, row.serial, row.simulated), row))
    outcome.new.sort(key=lambda new: (new[1].time, new[1].line))
    outcome.judged_otherwise.sort()
    return outcome


def store(
    sheet: OldSheet,
    log: BenchLog,
    *,
    remeasured: bool = False,
    track: Callable[
        [Sequence[tuple[Subject, SheetRow]]], Iterable[tuple[Subject, SheetRow]]
    ] = iter,
) -> Outcome:
    """All new rows or none."""
    outcome = Outcome()

    def closings() -> Iterator[tuple[Subject, Closed]]:
        nonlocal outcome
        # Inside the transaction, so that two imports at once cannot both find a row new.
        outcome = plan(sheet, log, remeasured=remeasured)
        for subject, row in track(outcome.new):
            yield subject, Closed(row.findings)

    log.append_all(closings())
    return outcome


def _by_serial(rows: Iterable[SheetRow], repeated: list[int]) -> dict[str, dict[_Id, SheetRow]]:
    grouped: dict[str, dict[_Id, SheetRow]] = defaultdict(dict)
    seen, counts = set(), Counter[_Id]()
    for row in rows:
        findings = replace(row.findings, imported_from=None)
        content = _digest(repr(row._replace(line=0, findings=findings)))
        if content in seen:
            repeated.append(row.line)
            continue
        seen.add(content)
        serial = row.serial.lstrip("0") if row.serial.isdigit() else row.serial.casefold()
        part = row.part.lstrip("0") if row.part.isdigit() else row.part.casefold()
        values = sorted(f"{result.name}={result.value:z.6f}" for result in findings.results)
        key = _Id(
            _digest(f"{row.simulated:d} {serial}"),
            row.day.replace("-", ""),
            _digest(part),
            _digest(" ".join(values)),
            "",
        )
        counts[key] += 1
        grouped[key.serial][key._replace(nth=str(counts[key]))] = row
    return grouped


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _imported_before(log: BenchLog, serial: str) -> tuple[dict[_Id, Findings], set[str]]:
    """The rows of this serial number as any bench has imported them, and the jobs voided since."""
    jobs = f"{IMPORTED}{serial}-"
    closed = log.find(Closed, job_start=jobs, plant_wide=True)
    stored = {_Id(*entry.subject.job.split("-")[1:]): entry.event.findings for entry in closed}
    amended = log.find(Amended, job_start=jobs, plant_wide=True) if stored else ()
    return stored, {entry.subject.job for entry in amended if entry.event.void}


def _exported_from(log: BenchLog, row: SheetRow) -> Findings | None:
    """What the log now says of a row that is one of its own, or of its plant."""
    if row.exported_hash is None:
        return None
    same = (record for record in logged_as(log, row.serial) if record.hash == row.exported_hash)
    return next((record.findings for record in same), None)


def _likenesses(key: _Id) -> Iterable[object]:
    """Rows that agree in two of these three are probably one row, edited or read otherwise."""
    return combinations([key.day, key.part, key.values], 2)


def _at_other_hours(one: Findings, other: Findings) -> bool:
    """Whether both are from one day, and have times of day that tell them apart."""
    first, second = (figures.local(f.started) for f in (one, other) if f.started)
    timed = time() not in (first.time(), second.time())
    return timed and first.date() == second.date() and abs(first - second).total_seconds() >= 60


def _judgement(findings: Findings) -> object:
    """A shop's own value without limits is left out, because an import may not read it."""
    results = (
        result
        for result in findings.results
        if not result.name.startswith(SHOP_PREFIX) or (result.lower, result.upper) != (None, None)
    )
    numbers = {r.name: (r.value, r.lower, r.upper) for r in results}
    rounded = {name: [n and round(n, 6) for n in each] for name, each in numbers.items()}
    return findings.verdict, rounded
