"""A record as one row of a table, the same in every export and in the DataFrame."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from rig.log.model import provenance
from rig.log.model.job import Job
from rig.log.model.reasons import reason_for
from rig.log.model.records import Record
from rig.log.model.results import Result
from rig.log.model.status import Bearing
from rig.log.model.traceability import BENCH, PAPERS

Row = dict[str, Any]

_FIRST: dict[str, type] = {
    "serial": str, "part": str, "kind": str, "time": datetime, "operator": str, "verdict": str,
    "simulated": bool,
}  # fmt: skip
_ALWAYS = (
    "resistance_nm", "target_nm", "radial_mm", "axial_mm",
    "resistance_lower_nm", "resistance_upper_nm", "resistance_uncertainty_nm",
    "radial_upper_mm", "radial_uncertainty_mm", "axial_upper_mm", "axial_uncertainty_mm",
)  # fmt: skip
_LAST: dict[str, type] = {
    "assemblies": int, "setting_mm": float, "stack_mm": str, "bench": str, "rework": bool,
    "imported": bool, "corrected": bool, "voided": bool, "conceded_by": str, "reason": str,
    "notes": str, "imported_from": str, "hash": str, **{field.key: str for field in PAPERS},
    "gauges": str, "retests": int, "entered": str,
    "operators": str, "started": datetime, "tightenings": int, "skipped": str, "last_measured": str,
    "status": str, "released": bool, "stands": bool,
}  # fmt: skip
_LISTS = {"gauges": ", ", "operators": "; ", "skipped": ", ", "last_measured": ", "}


class Column(NamedTuple):
    heading: str
    kind: type


def json_row(record: Record) -> Row:
    """The flat form that `--json` prints. Its keys are public."""
    findings = record.findings
    resistance = findings.result("resistance")
    return {
        "serial": record.subject.serial,
        "verdict": findings.verdict,
        "resistance_nm": None,
        "target_nm": resistance.target if resistance else None,
        "assemblies": findings.assemblies,
        "radial_mm": None,
        "axial_mm": None,
        "simulated": record.subject.simulated,
        **{result.column(): result.value for result in findings.results},
        **{
            result.column(end): value
            for result in findings.results
            for end, value in zip(("lowest", "highest"), result.extremes or (), strict=False)
        },
        "part": record.subject.part,
        "kind": findings.kind,
        "operator": findings.operator,
        "time": record.time.isoformat(),
        **{field.key: field.text(record) or None for field in (BENCH, *PAPERS)},
        "gauges": findings.gauges,
        "retests": len(findings.retests),
        "setting_mm": findings.setting,
        "rework": findings.rework_of is not None,
        "imported": findings.imported_from is not None,
        "corrected": len(record.amendments) > record.voided,  # a later concession counts too
        "voided": record.voided,
        "hash": record.hash,
        "operators": findings.operators,
        "started": findings.started.isoformat() if findings.started else None,
        "tightenings": findings.tightenings,
        "skipped": list(findings.skipped),
        "last_measured": [result.name for result in findings.results if result.last_measured],
        **({"pictures": [one._asdict() for one in findings.pictures]} if findings.pictures else {}),
        "status": record.status.value,
        "released": record.status.released,
        "stands": record.stands,
        **({"log_intact": False} if record.suspect else {}),
    }


def held_row(bearing: Bearing) -> Row:
    """This is for `rig log list --held`. A bearing may be held with no record to show."""
    subject = bearing.subject
    about = {"serial": subject.serial, "part": subject.part, "simulated": subject.simulated}
    row = json_row(bearing.record) if bearing.record else about | {"verdict": None}
    return row | {"status": bearing.status.value, "released": False, "reason": reason_for(bearing)}


def job_row(job: Job) -> Row:
    """For one that has no verdict yet."""
    start = job.start.event
    return {
        "serial": job.subject.serial,
        "verdict": None,
        "simulated": job.subject.simulated,
        "part": job.subject.part,
        "operator": job.operator,
        "operators": provenance.operators(job),
        "started": job.start.time.isoformat(),
        "time": job.last_time.isoformat(),
        "parked": job.is_parked,
        "step": job.done[-1].event.key if job.done else None,
        "bench": start.bench or None,
        "order": start.order,
        "lot": start.lot,
        "gauges": list(
            dict.fromkeys(gauge.id for gauge in provenance.instruments(job) if gauge.id)
        ),
    }


class TableLayout:
    """The layout makes the rows of one table, and names its columns once it has seen them all.

    The upper limit of "Gap" and the value of "Gap upper" would both be `own_gap_upper_mm`. The
    value keeps that name, and the limit becomes `upper_of_own_gap_mm`. The two may be in different
    records, so a row holds such a limit under its long name until the headings are known.
    """

    def __init__(self) -> None:
        self._seen: Row = {}
        self._short_names: dict[str, str] = {}  # by long name

    def row(self, record: Record) -> Row:
        """Give the record's cells, by the keys of `columns`."""
        details = {}
        for result in record.findings.results:
            for what, value in _details(result):
                details[self._key(result, what)] = value
        row = _table_row(record, details)
        self._seen |= row
        return row

    def columns(self) -> dict[str, Column]:
        """Give the columns in order, each by its key in a row."""
        taken = set(self._seen)
        columns = {}
        for key, kind in _types(self._seen).items():
            short_name = self._short_names.get(key, key)
            heading = key if short_name in taken else short_name
            taken.add(heading)
            columns[key] = Column(heading, kind)
        return columns

    def _key(self, result: Result, what: str) -> str:
        if result.quantity != "own":
            return result.column(what)
        long_name = f"{what}_of_{result.column()}"
        self._short_names[long_name] = result.column(what)
        return long_name


def _details(result: Result) -> Iterator[tuple[str, float]]:
    for what in ("target", "lower", "upper", "uncertainty"):
        if (value := getattr(result, what)) is not None:
            yield what, value


def _table_row(record: Record, details: Row) -> Row:
    findings = record.findings
    row = json_row(record) | details
    row.pop("resistance_target_nm", None)  # it is `target_nm`
    row.pop("pictures", None)  # a cell cannot hold them
    stack = findings.stack
    return row | {
        "time": record.time,
        "started": findings.started,
        "stack_mm": None if stack is None else " + ".join(f"{leaf:g}" for leaf in stack) or "0",
        "conceded_by": findings.conceded_by,
        "reason": findings.reason,
        "notes": " | ".join(findings.notes) or None,
        "entered": " | ".join(f"{name}: {text}" for name, text in findings.entered) or None,
        "imported_from": findings.imported_from,
    }


def in_cells(row: Row) -> Row:
    """For a table, where a cell holds no list."""
    return row | {key: joint.join(row[key]) or None for key, joint in _LISTS.items()}


def _types(seen: Row) -> dict[str, type]:
    """Each column's type: the fixed ones, with those that other results bring between them."""
    measured = [name for name in (*_ALWAYS, *seen) if name not in _FIRST and name not in _LAST]
    doubt: dict[str, type] = {"log_intact": bool} if "log_intact" in measured else {}
    return _FIRST | doubt | {name: float for name in measured if name not in doubt} | _LAST
