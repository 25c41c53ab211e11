"""Finds the units that a table states among its rows: in a column or a row of their own."""

import re
from dataclasses import replace

from rig.errors import InputError
from rig.tables.cells import Row, is_value
from rig.tables.column import Column, base_of, same_unit
from rig.tables.headings import bare_unit, is_units, key
from rig.tables.title import UNIT, Title, read_title, states_a_unit


def as_units(row: Row) -> Row | None:
    """Give a row of units without its label, or None if it is no such row."""
    if not (is_units(row) or (states_a_unit(row) and len(row.cells) > 2)):
        return None
    cells = ("" if UNIT.fullmatch(str(cell).rstrip(":")) else cell for cell in row.cells)
    return row._replace(cells=tuple(cells))


def with_row_units(columns: list[Column]) -> list[Column]:
    """Give each column the units from the column that is named after it, or from the next one."""
    of_units = {
        column: key(match[1])
        for column in columns
        if (match := UNIT.fullmatch(column.name.replace("_", " ")))
    }
    by_line = {column: _by_line(column) for column in of_units}
    names = {key(column.name) for column in columns} - {""}
    shared = [
        column
        for column, name in of_units.items()
        if name not in names and _are_units(name, set(by_line[column].values()) - {""})
    ]

    def with_units(column: Column) -> Column:
        own = [one for one, name in of_units.items() if name and name == key(column.name)]
        found = own or [one for one in shared if one.index > column.index] or shared[-1:]
        return replace(column, row_units=by_line[found[0]]) if found else column

    return [with_units(column) for column in columns]


def _by_line(units: Column) -> dict[int, str]:
    """A unit may stand only on the first of its rows."""
    by_line = {}
    above = ""
    for row, text in zip(units.source.rows, units.texts(), strict=True):
        above = bare_unit(text) or above
        by_line[row.line] = above
    return by_line


def _are_units(name: str, written: set[str]) -> bool:
    """A "Business unit", or a "Unit" with serial numbers, says nothing of the values."""
    are_words = not name and not any(re.search(r"\d", one) for one in written)
    return are_words or any(map(base_of, written))


def unit_at(title: Title, column: Column, index: int, base: str | None) -> str:
    """Give the unit that the file states for a cell, anywhere but in the cell itself."""
    rows = column.source.rows
    line = rows[index].line
    in_the_row = column.row_units.get(line)
    if in_the_row and (base_of(in_the_row) == base or not column.unit):
        return in_the_row
    stated = {row.line: unit for row in rows if (unit := _stated_by(row, title, column, base))}
    usual = column.unit or _unit_of(title, base)
    if above := [at for at in stated if at < line]:
        if column.unit and not same_unit(stated[above[-1]], column.unit):
            raise _unclear(title, above[-1])
        return stated[above[-1]]
    if stated and not usual:  # it may be a footnote to all rows, or a change for the later ones
        raise _unclear(title, min(stated))
    return usual


def _stated_by(row: Row, title: Title, column: Column, base: str | None) -> str:
    if any(map(is_value, row.cells)):
        return ""
    if len(row.cells) <= 2 and states_a_unit(row):
        return _unit_of(read_title(title.path, [row]), base)
    units = as_units(row)
    return bare_unit(units.cells[column.index]) if units and units.cells[column.index :] else ""


def _unit_of(title: Title, base: str | None) -> str:
    """A unit that is unknown may be the one that counts, so it is not passed over."""
    if base is None:
        return ""
    spellings = (spelling for setting in title.units for spelling in setting.values)
    return title.unit((base,)) or next((one for one in spellings if one and not base_of(one)), "")


def _unclear(title: Title, line: int) -> InputError:
    return InputError(
        f"{title.path}, line {line}: gives a unit, but it is not clear for which values. "
        "Write each column's unit in brackets after its name."
    )
