"""A gauge study's readings from a user's table, a reading or several trials to a row."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from statistics import multimode

from rig.errors import InputError
from rig.quality.readings import readings_by_line
from rig.tables.column import Column
from rig.tables.table import Table

_USUAL_NAMES = {
    "part": ("part", "part no", "part number", "part id", "serial", "sample", "bearing", "piece"),
    "operator": ("operator", "appraiser", "inspector", "technician", "tester", "user"),
    "trial": ("trial", "repeat", "repetition", "replicate", "rep", "run"),
    "value": ("value", "measurement", "reading", "result", "response", "resistance"),
}
USUAL_HEADINGS = [name for names in _USUAL_NAMES.values() for name in names]
_TRIAL_WORDS = {
    *_USUAL_NAMES["trial"],
    *_USUAL_NAMES["value"],
    "",
    "x",
    "t",
    "m",
    "r",
    "test",
    "meas",
}
_NUMBERED = re.compile(r"([^\W\d_]*)[\s_.#-]*[0-9]+|[0-9]+(?:st|nd|rd|th|\.) ?([^\W\d_]*)")
_MOST_NAMED = 6

Cells = dict[tuple[str, str], dict[str, float]]  # by part and operator, then by trial


def gauge_readings(
    table: Table, chosen: Mapping[str, str | None], value: Sequence[str] = ()
) -> tuple[list[list[list[float]]], str]:
    """The readings by part, operator and trial, and their unit. `chosen` names columns by role."""
    columns, measured = _columns(table, chosen, value)
    values, unit = readings_by_line(table, measured)
    cells = _cells(table, columns, dict(zip((c.header for c in measured), values, strict=True)))
    parts, operators = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    trials = max(multimode(map(len, cells.values())))
    numbered = {trial for cell in cells.values() for trial in cell}
    faults = []
    for part, operator in product(parts, operators):
        if len(cell := cells.get((part, operator), {})) != trials:
            fault = f"{_whose(part, operator)} has {len(cell)} of {trials} readings"
            if cell and "trial" in columns and len(numbered) == trials:
                fault += f" (trial {', '.join(sorted(numbered - cell.keys()))} is missing)"
            faults.append(fault)
            if len(faults) > _MOST_NAMED:
                faults[-1] = "and more"
                break
    if faults:
        raise InputError(
            f"{table.path}: the study is unbalanced: {'; '.join(faults)}. "
            "Every operator must measure every part equally often."
        )
    if len(parts) < 2 or trials < 2:
        raise InputError(
            f"{table.path}: has only one {'part' if len(parts) < 2 else 'trial'}. "
            "Each operator must measure at least two parts, at least twice."
        )
    readings = [[list(cells[part, by].values()) for by in operators] for part in parts]
    return readings, unit


def _columns(
    table: Table, chosen: Mapping[str, str | None], value: Sequence[str]
) -> tuple[dict[str, Column], list[Column]]:
    """The columns that label a reading, by role, and those that hold readings."""
    columns = {}
    for role in ("part", "operator", "trial"):
        if found := table.column(name) if (name := chosen.get(role)) else _usual(table, role):
            columns[role] = found
    taken = {column.index for column in columns.values()}
    left = [column for column in table.columns if column.index not in taken]
    measured = [table.column(name) for name in value] or _trial_columns(table, left)
    if not measured and (found := _usual(table, "value")):
        measured = [found]
    left = [column for column in left if len(set(column.texts())) > 1] or left
    if not measured and len(left) == 1 and {"part", "trial"} <= columns.keys():
        measured = left
    indices = {column.index for column in measured}
    if len(taken) < len(columns) or taken & indices:
        raise InputError(f"{table.path}: one column is named for two roles. Check the options.")
    if missing := "part" if "part" not in columns else "" if measured else "value":
        raise _lacks(table, missing)
    if "operator" not in columns:
        # Operators under an unknown heading would pass for one person's trials.
        parts = columns["part"].texts()
        for column in left:
            texts = column.texts()
            varies = len(set(zip(parts, texts, strict=True))) > len(set(parts))
            if column.index not in indices and varies and 2 * len(set(texts)) <= len(texts):
                raise _lacks(table, "operator", f" If there was only one, delete {column.name!r}.")
    return columns, measured


def _usual(table: Table, role: str) -> Column | None:
    return table.find(*_USUAL_NAMES[role], *(f"{name}s" for name in _USUAL_NAMES[role]))


def _lacks(table: Table, role: str, more: str = "") -> InputError:
    names = ", ".join(column.name[:40] for column in table.columns)
    return InputError(
        f"{table.path}: has no column {role!r}. Name it with --{role}; there are: {names}.{more}"
    )


def _trial_columns(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Columns such as Trial 1, Trial 2 and Trial 3, unless one column has all the values."""
    stems = defaultdict(list)
    for column in columns:
        if match := _NUMBERED.fullmatch(column.name.lower()):
            stems[match[1] or match[2] or ""].append(column)
    found = [each for stem, each in stems.items() if stem in _TRIAL_WORDS and len(each) > 1]
    single = _usual(table, "value")
    # A column "Result" beside the trials may hold their mean or a verdict.
    if single and found and single.name.lower().rstrip("s") != "result":
        return []
    return found[0] if len(found) == 1 else []


def _whose(part: str, operator: str) -> str:
    return f"part {part} by operator {operator}" if operator else f"part {part}"


def _cells(
    table: Table, columns: Mapping[str, Column], values: Mapping[str, Mapping[int, float]]
) -> Cells:
    labels = {role: column.texts() for role, column in columns.items()}
    spellings: dict[str, str] = {}
    cells: Cells = defaultdict(dict)
    for at, line in enumerate(table.lines):
        for role, texts in labels.items():
            if not texts[at]:
                raise InputError(f"{table.path}, line {line}: names no {role}. Fill it in.")
        part, written = labels["part"][at], labels["operator"][at] if "operator" in labels else ""
        operator = spellings.setdefault(" ".join(written.casefold().split()), written)
        cell = cells[part, operator]
        for name, readings in values.items():
            trial = labels["trial"][at] if "trial" in labels else ""
            trial = f"{trial} {name}".strip() if len(values) > 1 else trial or str(line)
            if trial in cell:
                raise InputError(
                    f"{table.path}, line {line}: trial {trial} of {_whose(part, operator)} "
                    "occurs twice. Correct or delete the line."
                )
            if line in readings:
                cell[trial] = readings[line]
    return cells
