"""The options of every command that reads a user's table. The reader's messages name them."""

from collections.abc import Collection
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rig.errors import InputError

if TYPE_CHECKING:
    from rig.setup.units import DecimalMark
    from rig.tables.table import Table


class Mark(StrEnum):
    point = "point"
    comma = "comma"


class Order(StrEnum):
    dmy = "dmy"
    mdy = "mdy"


File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or XLSX file with a header.")]
Decimal = Annotated[
    Mark | None, typer.Option(help="The decimal mark, if a number such as 1,250 is ambiguous.")
]
Sheet = Annotated[str | None, typer.Option(help="The workbook's sheet, if not the first.")]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The file's encoding, such as shift-jis, if it is not UTF or Windows-1252.",
    ),
]
Characteristic = Annotated[
    str | None,
    typer.Option(
        metavar="[COL=]NAME",
        help="The characteristic to use, if the file lists several below each other.",
    ),
]
DateOrder = Annotated[
    Order | None,
    typer.Option(help="The order of day and month, if a date such as 03/04 is ambiguous."),
]


def open_table(
    file: Path,
    mark: Mark | None,
    sheet: str | None,
    encoding: str | None,
    order: Order | None = None,
    *,
    needs_header: bool = True,
    named: Collection[str] | None = None,
) -> "Table":
    from rig.tables.table import read_table

    return read_table(
        file,
        decimal=_sign(mark),
        date_order=None if order is None else "dmy" if order is Order.dmy else "mdy",
        sheet=sheet,
        encoding=encoding,
        needs_header=needs_header,
        named=named,
    )


def amount_in(option: str, text: str, unit: str, mark: Mark | None) -> float:
    """An option's number in a column's `unit`. It may name another unit of the same kind."""
    from rig.setup.units import AmbiguousNumberError, parse_number, parse_unit, split_quantity
    from rig.tables.column import base_of

    try:
        written, spelling = split_quantity(text)
        try:
            number = parse_number(written)
        except AmbiguousNumberError:
            number = parse_number(written, _sign(mark))
        if spelling in ("", unit):
            return number
        if not (base := base_of(unit)):
            raise InputError("the values have no known unit. Give a number without a unit.")
        factor = parse_unit(spelling, base).factor / parse_unit(unit, base).factor
        return float(f"{number * factor:.12g}")
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _sign(mark: Mark | None) -> "DecimalMark | None":
    return None if mark is None else "," if mark is Mark.comma else "."
