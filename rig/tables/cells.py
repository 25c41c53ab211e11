"""A file's cells and rows, before any meaning is given to them."""

import re
from typing import NamedTuple, Self

# A spreadsheet's numbers stay numbers, since no decimal mark can be in doubt there.
Cell = str | float

_VALUE = re.compile(r"[+\-−–±]?[.,]?[0-9]")


class Shown(float):
    """A workbook's number, to which its format adds something."""

    text: str
    unit: str  # whatever stands after the digits

    def __new__(cls, value: float, text: str, unit: str) -> Self:
        shown = super().__new__(cls, value)
        shown.text, shown.unit = text, unit
        return shown


class Merged(NamedTuple):
    """A cell that is covered by another, above it or on its left."""

    column: int
    line: int  # of that other one
    cell: Cell


class Row(NamedTuple):
    line: int
    cells: tuple[Cell, ...]  # trimmed, and without the empty ones at the end
    spaced: bool = False  # split at spaces, so that an empty cell leaves no trace
    exact: bool = False  # not split at commas, so no decimal comma has made one cell into two
    merged: tuple[Merged, ...] = ()
    unended: bool = False  # the file stops with no line end, perhaps in the middle of a cell


def is_value(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_VALUE.match(cell))
