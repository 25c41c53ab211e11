"""Tells a table's rows from what stands below and beside them. In doubt, it is a row."""

import re
from collections.abc import Sequence
from itertools import dropwhile, pairwise, takewhile
from math import isclose
from statistics import fmean

from rig.tables.cells import Cell, Row, is_value
from rig.tables.column import base_of
from rig.tables.headings import is_units
from rig.tables.merged import is_a_banner

_LONGEST_FOOTER, _LONGEST_CAPTION, _FEWEST_TO_SUM = 30, 3, 3  # rows
_SUMMARY = re.compile(
    r"(?:total\w*|sum|summe|summary|mean|average|avg|mittelwert|median|std\w*|standard dev\w*"
    r"|sigma|range|count|peak|min|max|minimum|maximum|statistics|end)(?:[ .:=(\[]\D*)?",
    re.IGNORECASE,
)
_MOST_LIMITS = 6  # rows
_LIMIT = re.compile(
    r"(?:nominal|target|design|soll|nenn)(?: ?(?:value|wert|maß))?:?|[ul]sl|[ou]gw"
    r"|(?:upper|lower)(?: ?(?:limit|spec\w*|tol\w*)\.?)*:?"
    r"|(?:[+\-ou]|obere |untere )? ?tol(?:erance|eranz|\.)? ?[+-]?:?"
)
_LABELLED = re.compile(r"#.*|[^\W\d][^\d:=]*[:=].*")
_PLAIN = re.compile(r"[+\-−]?[0-9.,]+(?:[eE][+-]?[0-9]+)?(?: ?[^\W\d]+)?")


def footer_start(body: Sequence[Row]) -> int:
    """The index of the footer's first row, or the number of rows if there is none."""
    if len(body) < 2:
        return len(body)
    usual = body[1] if is_units(body[0]) else body[0]
    numbered = is_value(usual.cells[0])
    start = len(body) - _is_a_bare_total(body)
    for at in range(start - 1, max(len(body) - _LONGEST_FOOTER, 0), -1):
        row = body[at]
        first = str(next(cell for cell in row.cells if cell != ""))
        alone = sum(cell != "" for cell in row.cells) == 1
        # Max and Min are also people, and a row that starts empty may hold a remark.
        summary = (
            _SUMMARY.fullmatch(first)
            and (numbered or start == at + 1 < len(body) or first.lower() not in ("max", "min"))
            and (row.cells[0] != "" or not alone)
        )
        labelled = _LABELLED.fullmatch(first) and not _LABELLED.fullmatch(str(usual.cells[0]))
        apart = row.line > body[at - 1].line + 1
        worded = not any(map(is_value, row.cells))
        if summary or (labelled and (apart or alone) and numbered and not first[1:].isdecimal()):
            start = at
        elif worded and alone and apart and row.cells[0] != "" and numbered:
            # A lone word in a single column may be a gauge's "OVERLOAD".
            start = at if len(usual.cells) > 1 or at + 1 < len(body) else start
        elif not (worded or (alone and not _PLAIN.fullmatch(first))):
            break
    return start


def _is_a_bare_total(body: Sequence[Row]) -> bool:
    """Whether the last row has no label, and holds only the sums or means of the rows above."""
    *rows, last = body
    if last.cells[0] != "" or len(rows) < _FEWEST_TO_SUM or any(row.cells[0] == "" for row in rows):
        return False

    def sums_up(column: int) -> bool:
        try:
            cells = [row.cells[column] for row in body]
            *values, total = (float(str(cell).replace(",", ".")) for cell in cells)
        except (IndexError, ValueError):
            return False
        return any(isclose(total, one, rel_tol=1e-6) for one in (sum(values), fmean(values)))

    return all(sums_up(column) for column, cell in enumerate(last.cells) if cell != "")


def interruptions(header: Row, body: Sequence[Row]) -> list[Row]:
    """The header where it comes again, with the footer above it, and the captions."""
    units = body[0] if body and is_units(body[0]) else None
    data = body[1:] if units else body
    numbered = 2 * sum(is_value(row.cells[0]) for row in data[:50]) > len(data[:50])

    def is_a_caption(row: Row) -> bool:
        return (
            numbered
            and len(header.cells) > 1
            and not is_value(row.cells[0])
            and (row.spaced or sum(cell != "" for cell in row.cells) == 1)
        )

    found = list(takewhile(is_a_caption, data[:_LONGEST_CAPTION]))
    found += [row for row in data if row.merged and is_a_banner(row, len(header.cells))]
    begins, spelt = 0, _in_lower_case(header)
    for at, row in enumerate(data):
        # A lone x may stand for a missing value.
        if str(row.cells[0]).lower() == spelt[0] and _in_lower_case(row) == spelt and spelt[1:]:
            above = list(
                takewhile(is_a_caption, reversed(data[max(at - _LONGEST_CAPTION, 0) : at]))
            )
            page = list(dropwhile(is_a_caption, data[begins : at - len(above)]))
            found += [*page[footer_start(page) :], *above, row]
            begins = at + 1
            after = data[at + 1 : at + 2 + _LONGEST_CAPTION]
            if after and units and after[0].cells == units.cells:
                found, after = [*found, after[0]], after[1:]
            found += takewhile(is_a_caption, (row for row in after if not is_units(row)))
    return found


def _in_lower_case(row: Row) -> list[str]:
    return [str(cell).lower() for cell in row.cells]


def limit_rows(body: Sequence[Row]) -> list[Row]:
    """Give the rows directly below the header that hold nominal values and limits."""
    found = list(takewhile(lambda row: _LIMIT.fullmatch(_label(row)), body[:_MOST_LIMITS]))
    # Upper and Lower may also be what was measured.
    labels = [_label(row) for row in found]
    is_apart = len(set(labels)) == len(labels) and len(found) < len(body)
    return (
        found
        if found and is_apart and set(labels).isdisjoint(map(_label, body[len(found) :]))
        else []
    )


def _label(row: Row) -> str:
    return next((str(cell).lower() for cell in row.cells if cell != ""), "")


def has_side_note(row: Row, width: int, usual: Row | None) -> bool:
    """Whether the cells beyond the header are a note, and not pushed there by a stray comma."""
    cells, beyond = row.cells[:width], row.cells[width]
    if beyond == "":
        return True
    split = any(_is_whole(one) and _is_whole(other) for one, other in pairwise(cells))
    alike = usual and list(map(is_value, cells)) == list(map(is_value, usual.cells))
    return bool(alike) and (row.exact or not (split or is_value(beyond) or base_of(str(beyond))))


def listed(lines: Sequence[int]) -> str:
    return f"line {', '.join(map(str, lines[:10]))}{', ...' if len(lines) > 10 else ''}"


def _is_whole(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lstrip("+-").isdecimal()
