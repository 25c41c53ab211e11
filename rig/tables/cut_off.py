"""Tells whether a program may have been in the middle of writing a row."""

from collections.abc import Sequence

from rig.tables.cells import is_value
from rig.tables.column import Column
from rig.tables.table import Table
from rig.tables.title import UNIT

_COMPARED = 10  # rows


def may_be_cut_off(table: Table, index: int, columns: Sequence[Column]) -> bool:
    """Many whole files lack the last line end too, so the row is compared with the others."""
    rows = columns[0].source.rows
    row = rows[index]
    near = rows[max(index - _COMPARED, 0) : index + _COMPARED]
    units = columns[0].row_units
    # Inches have more decimals than millimetres, so rows in the same unit are preferred.
    alike = [one for one in near if units.get(one.line) == units.get(row.line)]
    near = alike if len(alike) > 1 else near
    others = [one.cells for one in near if one is not row and any(map(is_value, one.cells))]
    is_short = len(row.cells) < min(map(len, others), default=len(table.columns))
    if is_short and row.unended:
        return True
    last = len(row.cells) - 1
    used = {one.index for one in table.columns if one in columns or UNIT.fullmatch(one.name)}
    if not (is_short or row.unended) or last not in used or isinstance(row.cells[last], float):
        return False
    whole = [str(cells[last]) for cells in others if len(cells) > last]
    return _is_shorter(str(row.cells[last]), whole) if whole else row.unended


def _is_shorter(text: str, others: list[str]) -> bool:
    """The digits before a decimal mark vary in number, so only the rest is compared."""
    rest, *other_rests = (one.lstrip("+-−").lstrip("0123456789") for one in (text, *others))
    if any(other_rests):
        return len(rest) < max(map(len, other_rests))
    return len(text) < max(map(len, others))
