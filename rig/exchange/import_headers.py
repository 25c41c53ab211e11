"""Which column of a shop's sheet holds what, by its English or German heading."""

import re
from collections.abc import Collection, Mapping
from itertools import chain, product

from rig.errors import InputError, suggest
from rig.tables.column import Column
from rig.tables.table import Table


def _joined(*choices: str) -> list[str]:
    return [" ".join(words).strip() for words in product(*(c.split("|") for c in choices))]


def _runout(way: str, german: str) -> str:
    english = [*_joined(way, "|runout|tir|runout tir"), *_joined("runout|tir", way)]
    return "|".join([*english, german])


def _bounds(measured: str, words: str) -> list[str]:
    return _joined(measured, words) + _joined(words, measured)


_RADIAL = _runout("radial", "rundlauf|radialschlag|radiallauf|höhenschlag|rundlaufabweichung")
_AXIAL = _runout("axial", "planlauf|axialschlag|axiallauf|planschlag|seitenschlag|face runout")
_RESISTANCE = "resistance|rotational resistance|torque|drehwiderstand|drehmoment|reibmoment"
_UPPER = "upper|limit|upper limit|max|usl|grenze|grenzwert|otg|zul"
_TOLERANCE = f"{_UPPER}|tolerance|tol|toleranz"  # of run-out, which has only an upper limit
_NUMBER = "|number|no|nr|#|id"

# The first that a sheet has is taken.
HEADINGS = {
    "serial": _joined("serial", _NUMBER)
    + _joined("s/n|sn|seriennummer|seriennr|sernr|ser no|fabriknummer|fabriknr|bearing no"),
    "date": _joined(
        "date|datum|date/time|datetime|timestamp|measured|measured on|date measured|test date"
        "|inspection date|prüfdatum|messdatum|datum/uhrzeit|zeitstempel"
    ),
    "time": _joined("time|uhrzeit|zeit"),
    "part": _joined("part", _NUMBER)
    + _joined("teil|teile|artikel|sach|zeichnungs", "|nummer|nr")
    + _joined("article|type|typ|model"),
    "operator": _joined(
        "operator|inspector|technician|tester|checked by|inspected by|measured by"
        "|prüfer|pruefer|bediener|werker|monteur|geprüft von"
    ),
    "radial": _joined(_RADIAL),
    "axial": _joined(_AXIAL),
    "resistance": _joined(_RESISTANCE),
    "unit": _joined("unit|units|einheit"),
    "radial-limit": _bounds(_RADIAL, _TOLERANCE),
    "axial-limit": _bounds(_AXIAL, _TOLERANCE),
    # A bare "max" may well be the dial's highest reading.
    "limit": _joined("limit|upper limit|usl|tolerance|tol|toleranz|grenzwert|otg")
    + _bounds("runout", _TOLERANCE),
    "resistance-lower": _bounds(_RESISTANCE, "lower|lower limit|min|lsl|utg"),
    "resistance-upper": _bounds(_RESISTANCE, _UPPER),
    "target": _bounds(_RESISTANCE, "target|soll") + _joined("target"),
    "verdict": _joined(
        "verdict|result|pass/fail|ok/nok|status|ergebnis|prüfergebnis|bewertung|befund|io/nio"
    ),
    "notes": _joined("notes|note|remarks|remark|comments|comment|bemerkung|bemerkungen|kommentar"),
    # Of our own exports, whose marks must not be lost on the way back in.
    "simulated": ["simulated"],
    "voided": ["voided"],
    "hash": ["hash"],
    "released": ["released"],
    "utc-offset": ["utc_offset"],
}
# A table at the side often lists parts and their limits. These, however, could hide a fail.
NEVER_LEFT_OUT = [
    heading
    for role in ("serial", "radial", "axial", "resistance", "verdict", "notes")
    for heading in HEADINGS[role]
]


def further_results(table: Table, named: Mapping[str, str]) -> dict[str, str]:
    """The units of the other kinds' results, as our exports name them: `clearance_upper_mm`."""
    units, headers = {"mm": "mm", "n": "N", "nm": "Nm"}, {column.header for column in table.columns}
    limits = (re.fullmatch("([a-z_]+)_upper_(mm|n|nm)", column.header) for column in table.columns)
    return {
        found[1]: units[found[2]]
        for found in limits
        if found and found[1].replace("_", " ") not in chain(*HEADINGS.values())
        if f"{found[1]}_{found[2]}" in headers - set(named.values())
    }


def find_columns(
    table: Table, named: Mapping[str, str], further: Collection[str]
) -> dict[str, Column]:
    """By role. `named` gives a role's heading outright, or "" to leave the role out."""
    if unknown := sorted(named.keys() - HEADINGS.keys()):
        raise InputError(f"--column: {unknown[0]!r} is not known. {suggest(unknown[0], HEADINGS)}")
    columns = {role: table.column(heading) for role, heading in named.items() if heading}
    for role, headings in HEADINGS.items():
        found = None if role in named else table.find(*headings)
        if found and all(found.index != taken.index for taken in columns.values()):
            columns[role] = found
    if "hash" not in columns and "released" not in named:  # a shop's own may hold a name or a date
        columns.pop("released", None)
    if "date" not in columns and "time" in columns:
        columns["date"] = columns.pop("time")
    for name in further:
        columns[name] = table.column(name)
        for limit in ("lower", "upper"):
            # An export uses the first name if another value has the second.
            if found := table.find(f"{limit}_of_{name}") or table.find(f"{name}_{limit}"):
                columns[f"{name}-{limit}"] = found
    for needed in (["serial"], ["radial", "axial", "resistance", *further]):
        if not columns.keys() & needed:
            headings = [column.header[:40] for column in table.columns if column.header]
            raise InputError(
                f"{table.path}: has no column for {' or '.join(needed[:2])}. Name it with "
                f"--column {needed[0]}=HEADING. The headings are: {', '.join(headings)}."
            )
    _refuse_another_table(table, columns, named)
    return dict(sorted(columns.items(), key=lambda item: item[1].index))


def _refuse_another_table(
    table: Table, columns: Mapping[str, Column], named: Collection[str]
) -> None:
    for role, column in columns.items():
        if role not in (*named, "notes") and _is_of_another_table(column, columns["serial"]):
            raise InputError(
                f"{table.path}: column {column.header[:40]!r} stands beyond an empty column and "
                f"ends early, so it may be another table. Leave it out with --column {role}= or, "
                "if it belongs to these rows, delete the empty column."
            )


def _is_of_another_table(column: Column, serial: Column) -> bool:
    """Such as a list of each part's limit, whose rows have nothing to do with the bearings'."""
    rows, (left, right) = column.source.rows, sorted((column.index, serial.index))
    for gap in range(left + 1, right):
        if not any(row.cells[gap:] and row.cells[gap] != "" for row in rows):
            side = slice(gap, None) if column.index > gap else slice(gap)
            return all(cell == "" for cell in rows[-1].cells[side]) and any(column.texts())
    return False
