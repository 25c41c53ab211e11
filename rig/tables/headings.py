"""Finds a table's header, and the names and units in it."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import takewhile

from rig.tables.cells import Cell, Row, is_value
from rig.tables.column import base_of

_HEADER_WITHIN = 50  # filled rows
_BRACKETED = re.compile(r"(.*?) ?[\[(] ?([^\[\]()]*?) ?[\])]")
_SUFFIXED = re.compile(r"(.+?)(?: in | ?[/,] ?|[_ ])(\S+(?: m)?)", re.IGNORECASE)
_SPELLED_OUT = {
    "seconds": "s", "secs": "s", "degrees": "deg", "degree": "deg", "grad": "deg",
    "inches": "inch", "zoll": "inch", "micron": "µm", "microns": "µm",
    **dict.fromkeys(("millimeter", "millimeters", "millimetre", "millimetres"), "mm"),
}  # fmt: skip
_FOREIGN_UNIT = re.compile(
    r"[\[(].*[\])]|(?:1|[^\W\d]{1,4})/[^\W\d]{1,4}\^?\d?|[°º].?|.{1,3}[²³]|%.*|deg ?[CF]"
    r"|[kMGhmµu]?(?:V|A|W|Hz|Pa|bar|J|Ohm|Ω)|[CFK]|psi|dB|ppm|counts?|cycles?|pcs"
)


def key(name: str) -> str:
    return re.sub(r"[\s_\-.:]", "", name.casefold())


def heading(cell: Cell) -> str:
    return f"{cell:g}" if isinstance(cell, float) else " ".join(cell.removeprefix("# ").split())


def bare_unit(cell: Cell) -> str:
    spelling = str(cell).strip("[]() -")
    return _SPELLED_OUT.get(spelling.lower(), spelling)


def name_and_unit(header: str) -> tuple[str, str]:
    if len(header) > 200 or re.match(r"units? ?[:=]", header, re.IGNORECASE):
        return header, ""
    inside = [m for m in _BRACKETED.finditer(header) if base_of(bare_unit(m[2]))]
    if len(inside) == 1 and inside[0].end() < len(header):  # as in "Time (s) Run #1"
        (unit_in,) = inside
        return (header[: unit_in.end(1)] + header[unit_in.end() :]).strip(), bare_unit(unit_in[2])
    if match := _BRACKETED.fullmatch(header):
        return match[1], bare_unit(match[2])
    if (match := _SUFFIXED.fullmatch(header)) and base_of(bare_unit(match[2])):
        return match[1], bare_unit(match[2])
    name, _, unit = header.rpartition("_")  # as in our own exports: radial_upper_mm
    return (name, unit) if name and base_of(unit) in ("mm", "Nm", "N") else (header, "")


def is_units(row: Row) -> bool:
    """Units of other things, such as volts, may stand among those that we know."""
    if all(str(cell).strip("[]() ") in ("-", "") for cell in row.cells):
        return True
    written = [cell for cell in row.cells if bare_unit(cell)]
    unknown = [cell for cell in written if not base_of(bare_unit(cell))]
    odd = [cell for cell in unknown if not _FOREIGN_UNIT.fullmatch(str(cell))]
    return len(written) - len(unknown) > len(odd) and not any(map(is_value, odd))


def header_index(
    rows: list[Row], settings: set[int], named: Collection[str] = ()
) -> tuple[int, bool]:
    """Where the table starts, and whether with a header: the first row of words that is as wide
    as the table and has values below it. The lines in `settings` belong to the title.
    A row with one of the `named` headings comes before a row of the table that has only words."""
    top = rows[: 2 * _HEADER_WITHIN]
    filled = [[c for c in row.cells if c != "" and row.line not in settings] for row in top]
    values = [sum(map(is_value, cells)) for cells in filled]
    widths = Counter(len(cells) for cells, count in zip(filled, values, strict=True) if count)
    width = max(widths, key=lambda w: (widths[w], w)) if widths else max(map(len, filled))
    # Nothing that looks like a row of the table may be passed over as a title.
    above = next((i for i, count in enumerate(values) if count >= width), _HEADER_WITHIN)
    worded = [
        i
        for i in range(min(above, len(top)))
        if filled[i]
        and not values[i]
        and not (i and is_units(top[i]) and len(filled[i - 1]) >= width)
    ]
    wide = [i for i in worded if len(filled[i]) >= width]
    if not wide:
        # Headings may end in numbers, as in "part, 1, 2, 3".
        first = next((i for i, count in enumerate(values) if count), None)
        if first is not None and not worded:
            return first, not is_value(filled[first][0])
        if first is not None and settings and values[first] >= width:
            return first, False
        wide = worded[-1:] or [0]

    def rows_below(index: int) -> int:
        start = index + 1 + (index + 1 < len(top) and is_units(top[index + 1]))
        return len(list(takewhile(bool, values[start : start + 5])))

    def is_named(index: int) -> bool:
        headings = [heading(cell) for cell in filled[index]]
        keys = {key(name) for one in headings for name in (one, name_and_unit(one)[0])}
        return not keys.isdisjoint(map(key, named))

    best = max(wide, key=rows_below)
    # Only rows that follow each other directly can be a header and its first rows.
    run = takewhile(
        lambda i: i in wide and top[i].line + best == top[best].line + i, range(best, -1, -1)
    )
    return next(filter(is_named, run), best), True
