"""A bearing's record, as a program gets it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rig.adjust.tries import Try
from rig.exchange.columns import json_row
from rig.log.model.records import Record
from rig.log.model.tries import tries_of


@dataclass(frozen=True)
class BearingRecord:
    serial: str
    verdict: str
    released: bool
    resistance_nm: float | None
    radial_mm: float | None
    axial_mm: float | None
    setting_mm: float | None
    assemblies: int | None
    reason: str | None = field(repr=False)  # of a fail, a concession or abandoning
    values: Mapping[str, float] = field(repr=False)  # every result, by its name
    failed: tuple[str, ...] = field(repr=False)  # the names of those that are out of limits
    tries: tuple[Try, ...] = field(repr=False)  # one for each place that was pulled
    row: Mapping[str, Any] = field(repr=False)  # what `rig log list --json` prints


def record_for_programs(record: Record) -> BearingRecord:
    findings = record.findings
    row = json_row(record)
    keys = ("serial", "verdict", "released", "resistance_nm", "radial_mm", "axial_mm", "setting_mm")
    return BearingRecord(
        **{key: row[key] for key in keys},
        assemblies=findings.assemblies,
        reason=findings.reason,
        values={result.name: result.value for result in findings.results},
        failed=tuple(r.name for r in findings.results if r.verdict in ("fail", "concession")),
        tries=tuple(one for one in tries_of(findings) if isinstance(one, Try)),
        row=row,
    )
