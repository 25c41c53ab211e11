"""A shop's old run-out sheet, read as findings. No verdict, limit or date is made up."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from msgspec.structs import replace

from rig import figures
from rig.errors import InputError
from rig.exchange.export_csv import unescaped
from rig.exchange.import_cells import Cells
from rig.exchange.import_headers import find_columns, further_results
from rig.exchange.import_verdicts import by_limits, judge, parse_verdict
from rig.log.model.records import Findings, Status
from rig.log.model.results import Characteristic, Quantity, Result, Verdict
from rig.log.model.serials import serial_key
from rig.setup.fields import LONGEST_NOTE, clean_text
from rig.setup.parts.common import LARGEST_RUNOUT
from rig.setup.parts.flanged_unit import FlangedUnit
from rig.setup.parts.slewing_ring import SlewingRing
from rig.setup.parts.wire_race import WireRace
from rig.setup.recipe import Recipe
from rig.tables.margins import listed
from rig.tables.table import Table
from rig_text import phrase

UNKNOWN = "unknown"  # a part or kind that nobody named
MOST_ROWS = 100_000  # all are held in memory, to be stored at once

_MOST_TIMES_THE_LIMIT = 100  # beyond this, the unit is taken to be wrong


class _Measured(NamedTuple):
    label: str
    unit: str
    upper: str  # the roles of its limits
    lower: str = ""
    target: str = ""


_MEASURED = {
    "resistance": _Measured(
        "Rotational resistance", "Nm", "resistance-upper", "resistance-lower", "target"
    ),
    "radial": _Measured("Radial run-out", "mm", "radial-limit"),
    "axial": _Measured("Axial run-out", "mm", "axial-limit"),
}
_ROUNDED_SERIAL = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")
_NOT_RELEASED = phrase("The sheet says that the bearing was not released.")
_YES, _NO = ("true", "wahr", "yes", "ja", "1"), ("false", "falsch", "no", "nein", "0")


@dataclass(frozen=True)
class Given:
    """What the user adds. It only fills gaps: the sheet's own cells come first."""

    columns: Mapping[str, str] = field(default_factory=dict)
    part: str | None = None
    recipe: Recipe | None = None
    units: Mapping[str, str | None] = field(default_factory=dict)  # by base unit
    limits: Mapping[str, float] = field(default_factory=dict)  # by role
    date: datetime | None = None


class SheetRow(NamedTuple):
    line: int
    part: str
    serial: str
    day: str  # as written, whatever the time zone
    simulated: bool
    time: datetime
    findings: Findings
    exported_hash: str | None


class OldSheet:
    def __init__(self, table: Table, given: Given) -> None:
        if len(table.lines) > MOST_ROWS:
            raise InputError(f"{table.path}: has more than {MOST_ROWS:,} rows. Split it.")
        self.path, self._given, self._title = table.path, given, table.title
        self.warnings = list(table.notes)
        further = further_results(table, given.columns)
        self.columns = find_columns(table, given.columns, further)
        self._measured = _MEASURED | {
            name: _Measured(
                name.replace("_", " ").capitalize(), unit, f"{name}-upper", f"{name}-lower"
            )
            for name, unit in further.items()
        }
        used = {column.index for column in self.columns.values()}
        self.ignored = [c.header for c in table.columns if c.header and c.index not in used]
        cells = Cells(self.columns)
        plain = str if "utc-offset" in self.columns else unescaped  # our workbooks escape nothing
        self._texts = {
            role: cells.read(role, lambda text: clean_text(plain(text)))
            for role in ("serial", "part", "operator", "hash")
        }
        self._notes = cells.read("notes", lambda text: _note(plain(text)))
        self._verdicts = cells.read("verdict", parse_verdict)
        self._marks = {
            role: cells.read(role, _flag) for role in ("simulated", "voided", "released")
        }
        self._times = cells.times()
        self._numbers = self._read_numbers(cells)
        self.units = {role: ", ".join(sorted(units)) for role, units in cells.units.items()}
        self.rows = []
        for line in table.lines:
            try:
                self.rows.append(self._row(line))
            except InputError as error:
                raise InputError(f"{self.path}, line {line}: {error}") from None
        self._refuse_a_split_bearing()
        self._hold_back()
        part = given.part
        if part and all(row.part != part for row in self.rows):
            raise InputError(f"--part: {self.path} names other parts than {part!r}. Leave it out.")

    def _refuse_a_split_bearing(self) -> None:
        """Under one merged serial number, a pass after a fail may be only another measurement."""
        serial, by_line = self.columns["serial"], {row.line: row for row in self.rows}
        failed: dict[int, SheetRow] = {}  # by the first line of the merged cell
        for cells in serial.source.rows:
            top = next((m.line for m in cells.merged if m.column == serial.index), cells.line)
            row = by_line[cells.line]
            if row.findings.verdict == "fail":
                failed[top] = row
            elif top in failed and failed[top].time >= row.time:
                raise InputError(
                    f"{self.path}, line {row.line}: shares its serial number with line "
                    f"{failed[top].line}, which fails. If this is a later measurement, give it a "
                    "later date or time. If not, put the worst values into one row."
                )

    def _hold_back(self) -> None:
        """The latest row decides here. An export may know of a conflict, or of a later job."""
        in_order = sorted(enumerate(self.rows), key=lambda one: one[1].time)
        latest = {(r.part, serial_key(r.serial), r.simulated): at for at, r in in_order}
        held = []
        for at in sorted(latest.values()):
            row = self.rows[at]
            is_held = self._marks["released"].get(row.line) is False
            if is_held and Status(row.findings.verdict).released:
                notes = (*row.findings.notes, _NOT_RELEASED)
                findings = replace(row.findings, verdict="unjudged", notes=notes)
                self.rows[at] = row._replace(findings=findings)
                held.append(row.line)
        if held:
            self.warnings.append(
                f"The sheet says that these bearings are not released, so they are unjudged: "
                f"{listed(held)}."
            )

    def _assumed_unit(self, role: str, base: str) -> str | None:
        given = self._given.units.get(base)
        if (column := self.columns.get(role)) is None:
            return given
        self.warnings += column.overrules(given)
        if column.unit or base not in ("mm", "Nm"):
            return given
        stated = self._title.unit((base,), given)
        if given and not stated:
            self.warnings += [n for n in self._title.unknown_units() if n not in self.warnings]
        return stated or given

    def _read_numbers(self, cells: Cells) -> dict[str, dict[int, float]]:
        numbers = {}
        for name, measured in self._measured.items():
            unit = self._assumed_unit(name, measured.unit)
            numbers[name] = cells.quantities(name, measured.unit, unit)
            if name not in self.columns:
                continue
            unit = self.columns[name].unit or unit  # a bare limit is in the unit of its values
            for role in filter(None, (measured.upper, measured.lower, measured.target)):
                numbers[role] = cells.quantities(role, measured.unit, unit)
            if measured.unit == "mm":
                shared = cells.quantities("limit", "mm", unit)
                numbers[measured.upper] = shared | numbers[measured.upper]
        return numbers

    def _row(self, line: int) -> SheetRow:
        texts, given = self._texts, self._given
        if (serial := texts["serial"].get(line)) is None:
            raise InputError("has no serial number. Fill it in, or delete the line.")
        if _ROUNDED_SERIAL.fullmatch(serial):
            raise InputError(f"a spreadsheet has rounded the serial number to {serial}. Retype it.")
        if self._marks["voided"].get(line):
            raise InputError("is a voided record. Delete the line, or export without --voided.")
        if (time := self._times.get(line, given.date)) is None:
            raise InputError(
                "has no date. Fill it in, delete the line if it is not a bearing, name the column "
                "with --column date=HEADING, or give --date YYYY-MM-DD for all rows without one."
            )
        part = texts["part"].get(line, given.part or UNKNOWN)
        if given.part and part.casefold() == given.part.casefold():
            part = given.part
        recipe = given.recipe if part == given.part else None
        verdict, results = self._judged(line, recipe)
        notes = [self._notes[line]] if line in self._notes else []
        if line not in self._times:
            notes.append(phrase("The sheet has no date. This one was given at the import."))
        measured = figures.local(time).astimezone(UTC)
        findings = Findings(
            recipe.kind if recipe else UNKNOWN,
            texts["operator"].get(line, ""),
            verdict,
            results,
            measured,
            notes=tuple(notes),
            imported_from=f"{self.path.name.encode(errors='replace').decode()}, line {line}",
        )
        simulated = self._marks["simulated"].get(line, False)
        day = time.date().isoformat()
        return SheetRow(
            line, part, serial, day, simulated, measured, findings, texts["hash"].get(line)
        )

    def _judged(self, line: int, recipe: Recipe | None) -> tuple[Verdict, tuple[Result, ...]]:
        own = {role: values[line] for role, values in self._numbers.items() if line in values}
        numbers = {**_limits_of(recipe), **self._given.limits, **own}
        results = [
            _result(n, measured, numbers) for n, measured in self._measured.items() if n in numbers
        ]
        stated = self._verdicts.get(line)
        if not results and stated not in ("fail", "abandoned"):
            raise InputError("has no measured value. Fill it in, or delete the line.")
        complete = all(n in numbers for n in ("radial", "axial") if f"{n}-limit" in numbers)
        return judge(results, stated, complete=complete)


def _limits_of(recipe: Recipe | None) -> dict[str, float]:
    if not isinstance(recipe, WireRace | SlewingRing | FlangedUnit):
        return {}
    runout = {f"{role}-limit": limit for role, limit in recipe.runout.by_role().items()}
    if isinstance(recipe, FlangedUnit):
        return runout
    window = recipe.resistance
    return runout | {
        "resistance-lower": window.lower,
        "resistance-upper": window.upper,
        "target": window.target,
    }


def _result(name: str, measured: _Measured, numbers: Mapping[str, float]) -> Result:
    label, unit, *roles = measured
    value, (upper, lower, target) = numbers[name], map(numbers.get, roles)
    said = f"{label.lower()} is {value:g} {unit}"
    if value < 0:
        raise InputError(f"{said}, but it cannot be negative. Correct it.")
    if upper is not None and upper <= (lower or 0):
        raise InputError(f"no {label.lower()} can meet a limit of {upper:g} {unit}. Correct it.")
    too_large = unit == "mm" and max(value, upper or 0) > LARGEST_RUNOUT
    if too_large or (upper and value > _MOST_TIMES_THE_LIMIT * upper):
        limit = f" against a limit of {upper:g} {unit}" if upper else ""
        raise InputError(f"{said}{limit}, which cannot be right. Check the units.")
    verdict = by_limits(value, lower, upper)
    quantity: Quantity = "resistance" if name == "resistance" else "deviation"
    declared = Characteristic(name, label, quantity, unit, lower, upper, target)
    return declared.result(value, verdict, source="imported")


def _note(text: str) -> str:
    # An invisible character in a remark is no reason to refuse a sheet.
    return clean_text(
        "".join(c if c.isprintable() or c.isspace() else "?" for c in text), LONGEST_NOTE
    )


def _flag(text: str) -> bool:
    if text.lower() not in (*_YES, *_NO):
        raise InputError(f"{text[:40]!r} is neither true nor false. Write one of them.")
    return text.lower() in _YES
