"""Finds where a file goes on under another header, as when a second program appends to it."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from rig.tables.cells import Row, is_value
from rig.tables.headings import heading, is_units, key, name_and_unit
from rig.tables.title import states_a_unit


def other_headers(header: Row, body: Sequence[Row]) -> list[int]:
    """Give the index of each row that heads other columns than the header above it."""
    found = []
    known = _names(header)
    for at, (row, below) in enumerate(pairwise(body)):
        if any(map(is_value, row.cells)) or len(names := _names(row)) < 2:
            continue
        is_the_same = [key(str(c)) for c in row.cells] == [key(str(c)) for c in header.cells]
        if is_the_same or is_units(row) or states_a_unit(row):
            continue
        shares = len(names & known) > 1 or key(str(row.cells[0])) in known
        if shares or (at and _stands_out(body[at - 1], row, below)):
            found.append(at)
            header = row
            known |= names
    return found


def title_length(above: Sequence[Row]) -> int:
    """Count the last rows that are the title of the next table, and no part of their own."""

    def is_a_title(row: Row) -> bool:
        return len(row.cells) == 1 or states_a_unit(row) or str(row.cells[0]).endswith(":")

    return len(list(takewhile(is_a_title, reversed(above))))


def _names(row: Row) -> set[str]:
    return {key(name_and_unit(heading(cell))[0]) for cell in row.cells} - {""}


def _stands_out(above: Row, row: Row, below: Row) -> bool:
    """Say whether a full row of different words stands between rows that are numbered."""
    numbered = [bool(re.search(r"\d", str(one.cells[0]))) for one in (above, row, below)]
    is_full = len(_names(row)) == len(row.cells) == len(below.cells)
    is_a_setting = ":" in str(row.cells[0])
    has_values = any(map(is_value, below.cells))
    return numbered == [True, False, True] and is_full and has_values and not is_a_setting
