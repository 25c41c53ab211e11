"""One column of a user's table, as text, numbers, quantities or dates."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, cached_property
from pathlib import Path
from typing import TypeVar

from rig.errors import InputError
from rig.setup.units import DecimalMark, parse_number, parse_unit, split_quantity
from rig.tables.cells import Cell, Row, Shown, is_value
from rig.tables.dates import DateOrder, order_shown, parse_date

T = TypeVar("T")

_BASES = ("N", "Nm", "mm", "deg", "s", "%", "rpm", "m/s")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DECIMALS = re.compile(r"[+\-−]?[0-9]*([.,])[0-9]+(?:[eE][+-]?[0-9]+)?(?![0-9.,])")
_GROUPS = re.compile(r"[+\-−]?[0-9]{1,3}(?:([.,])[0-9]{3})+(?!\1)([.,])[0-9]")


@dataclass(frozen=True)
class Source:
    """What the columns of one file share."""

    path: Path
    rows: Sequence[Row]
    decimal: DecimalMark | None
    date_order: DateOrder | None

    @cached_property
    def marks(self) -> set[str]:
        return _marks_shown(cell for row in self.rows for cell in row.cells)


@dataclass(frozen=True, eq=False)
class Column:
    header: str  # as written
    name: str  # without the unit
    unit: str  # as written in the header, or ""
    index: int
    source: Source
    row_units: Mapping[int, str] = field(default_factory=dict)  # by line, from a column of units

    def texts(self) -> list[str]:
        """Cells as written, with their leading zeros. An empty one is ""."""
        return list(self._texts)

    def numbers(self) -> list[float]:
        """Numbers as written, in the column's one unit. An empty cell is an error."""
        units = {self.unit.lower()} if self.unit else set()

        def read(cell: Cell) -> float:
            number, spelling = self._split(cell)
            if isinstance(cell, Shown) and not (base_of(spelling) or base_of(self.unit)):
                return number  # such as pieces
            if spelling and len(units | {spelling.lower()}) > 1:
                raise InputError(f"{_text(cell)[:40]!r} is in another unit. Use one throughout.")
            if spelling and not units:
                parse_unit(spelling, *_BASES)
                units.add(spelling.lower())
            return number

        return self._each(read)

    def quantities(self, base: str, assumed_unit: str | None = None) -> list[float]:
        """Values in `base`, by the unit in the cell, in its row, in the header, or else assumed."""
        factor = cache(lambda spelling: parse_unit(spelling, base).factor)

        row_units = (self.row_units.get(row.line, "") for row in self.source.rows)
        is_of_this_kind = cache(lambda spelling: base_of(spelling) == base)

        def read(cell: Cell) -> float:
            number, spelling = self._split(cell)
            if is_of_this_kind(in_the_row := next(row_units)) and not spelling:
                if base_of(self.unit) and not same_unit(self.unit, in_the_row):
                    raise InputError(f"its row gives the unit {in_the_row}. Correct one.")
                spelling = in_the_row
            if not (spelling := spelling or self.unit or assumed_unit or ""):
                raise InputError("has no unit. Write it in brackets after the column's name.")
            return float(f"{number * factor(spelling):.15g}")  # without the conversion's dust

        return self._each(read)

    def dates(self, day: str = "") -> list[datetime]:
        """With `day`, a cell may hold a time of day alone."""
        order = self.source.date_order or order_shown(self.texts())

        def read(cell: Cell) -> datetime:
            text = _text(cell)
            return parse_date(f"{day} {text}" if ":" in text[:3] else text, order)

        return self._each(read)

    def base(self) -> str | None:
        """What the header's or the first cell's unit measures: N, Nm, mm, deg, s and so on."""
        try:
            return base_of(self.unit or _unit_in(self._cells[0]))
        except InputError:
            return None

    def written_unit(self) -> str:
        """The header's unit, or else that of the first filled cell."""
        first = next((cell for cell in self._cells if cell != ""), "")
        return self.unit or (_unit_in(first) if is_value(first) else "")

    def shown_decimal_mark(self) -> str | None:
        """Give the mark that the column's own cells prove to be the decimal one."""
        marks = _marks_shown(self._cells) & {".", ","}
        return marks.pop() if len(marks) == 1 else None

    def overrules(self, given: str | None) -> list[str]:
        """A note, if the column has another unit than an option gave."""
        if not given or not (own := self.written_unit()) or same_unit(own, given):
            return []
        return [f"Column {self.header[:40]!r} is in {own}, so the option's {given} is not used."]

    def until(self, count: int) -> "Column":
        """The column's first rows."""
        return replace(self, source=replace(self.source, rows=self.source.rows[:count]))

    def only(self, index: int) -> "Column":
        """That one row. The others still show which decimal mark is meant."""
        one = replace(self, source=replace(self.source, rows=[self.source.rows[index]]))
        one.__dict__["_marks"] = self._marks
        return one

    def filled(self) -> "Column":
        """The column without the rows in which it is empty. A merged cell counts once."""
        source = self.source
        rows = [
            row
            for row, cell in zip(source.rows, self._cells, strict=True)
            if cell != "" and all(m.column != self.index for m in row.merged)
        ]
        return replace(self, source=replace(source, rows=rows))

    @cached_property
    def _cells(self) -> list[Cell]:
        index = self.index
        return [row.cells[index] if index < len(row.cells) else "" for row in self.source.rows]

    @cached_property
    def _texts(self) -> list[str]:
        return [_text(cell) for cell in self._cells]

    @cached_property
    def _marks(self) -> set[str]:
        return _marks_shown(self._cells) or self.source.marks

    def _each(self, read: Callable[[Cell], T]) -> list[T]:
        results = []
        for row, cell in zip(self.source.rows, self._cells, strict=True):
            try:
                if cell == "":
                    raise InputError("is empty. Fill it in, or delete the line.")
                results.append(read(cell))
            except InputError as error:
                place = f"{self.source.path}, line {row.line}, column {self.header[:40]!r}"
                raise InputError(f"{place}: {error}") from None
        return results

    def _split(self, cell: Cell) -> tuple[float, str]:
        if isinstance(cell, float):
            return (cell if math.isfinite(cell) else parse_number(str(cell))), getattr(
                cell, "unit", ""
            )
        number, spelling = split_quantity(cell)
        return parse_number(number, self.source.decimal or self._mark_in(number)), spelling

    def _mark_in(self, number: str) -> DecimalMark | None:
        """The decimal mark, if `number` alone leaves it open, as 1,250 does."""
        if not (match := _EITHER_WAY.fullmatch(number)):
            return None
        mark: DecimalMark = "," if match[1] == "," else "."
        other: DecimalMark = "." if mark == "," else ","
        if f"groups{mark}" in self._marks and mark not in self._marks:
            return other
        if other not in self._marks and (mark in self._marks or mark == "."):
            return mark
        raise InputError(
            f"{number!r} is ambiguous: the {'comma' if mark == ',' else 'point'} may mark "
            "decimals or thousands. Give --decimal comma or --decimal point."
        )


def base_of(spelling: str) -> str | None:
    try:
        return parse_unit(spelling, *_BASES).base
    except InputError:
        return None


def same_unit(one: str, other: str) -> bool:
    if base_of(one) and base_of(other):
        return parse_unit(one, *_BASES) == parse_unit(other, *_BASES)
    return one == other


def _unit_in(cell: Cell) -> str:
    return cell.unit if isinstance(cell, Shown) else split_quantity(_text(cell))[1]


def _text(cell: Cell) -> str:
    if isinstance(cell, Shown):
        return cell.text
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The marks that these cells prove to be decimal, and "groups," or "groups." likewise."""
    marks = set()
    for cell in cells:
        if isinstance(cell, float):
            continue
        if match := _GROUPS.match(cell):
            marks |= {f"groups{match[1]}", match[2]}
        elif (match := _DECIMALS.match(cell)) and not _EITHER_WAY.fullmatch(match[0].lstrip("−")):
            marks.add(match[1])
    return marks
