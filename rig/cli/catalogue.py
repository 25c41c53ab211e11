"""`rig catalogue`"""

import json
from typing import Annotated, Any

import typer
from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table

from rig.cli.options import Json
from rig.cli.printing import print_table
from rig.errors import InputError, suggest
from rig.setup import catalogue as tables

_ABOUT = ("title", "source", "note", "captions")
_UNITS = {
    "_mm_per_m": "mm/m", "_m_per_s": "m/s", "_mm": "mm", "_um": "µm", "_nm": "Nm", "_kn": "kN",
    "_n": "N", "_h": "h", "_s": "s", "_g": "g", "_c": "°C", "_deg": "°", "_rpm": "rpm",
}  # fmt: skip


def catalogue(
    name: Annotated[
        str | None, typer.Argument(help="The table to show. Leave it out to list all tables.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the manufacturers' tables, with their sources."""
    names = tables.table_names()
    if name is not None and (name := name.lower()) not in names:
        raise InputError(f"{name[:40]!r} is not a known table. {suggest(name, names)}")
    if as_json:
        print(json.dumps(tables.table(name) if name else {n: tables.table(n) for n in names}))
    elif name:
        _print(tables.table(name))
    else:
        print_table(([each, tables.table(each)["title"]] for each in names), text_columns=2)
        print("\nShow one with: rig catalogue NAME")


def _print(table: dict[str, Any]) -> None:
    console = Console(markup=False, highlight=False)
    captions = table.get("captions", {})
    console.print(table["title"], style="bold")
    console.print(f"Source: {table['source']}")
    if "note" in table:
        console.print(table["note"])
    for key, value in table.items():
        if key in _ABOUT:
            continue
        label = key[0].upper() + _label(key)[1:]
        if (rows := _rows(value, table.get("thicknesses_mm", ()))) is None:
            console.print(f"\n{label}: {_cell(value)}")
        else:
            console.print(f"\n{label}", style="bold")
            console.print(_grid(rows))
        if key in captions:
            console.print(captions[key], style="italic")


def _rows(value: Any, headings: list[float]) -> list[dict[str, Any]] | None:
    """None for a single value. The cells of a row that is a list stand under the `headings`."""
    if isinstance(value, list):
        return value if isinstance(value[0], dict) else None
    if not isinstance(value, dict):
        return None
    if all(isinstance(row, list) for row in value.values()):
        value = {key: dict(zip(map(str, headings), row, strict=True)) for key, row in value.items()}
    return [
        {"": key} | row if isinstance(row, dict) else {"": _label(key), " ": row}
        for key, row in value.items()
    ]


def _grid(rows: list[dict[str, Any]]) -> Table:
    columns = list(dict.fromkeys(key for row in rows for key in row))
    grid = Table(
        box=SIMPLE_HEAD, show_edge=False, show_header=" " not in columns, collapse_padding=True
    )
    for column in columns:
        grid.add_column(_label(column).replace(", ", "\n"), overflow="fold", no_wrap=not column)
    for row in rows:
        grid.add_row(*(_cell(row.get(column, "–")) for column in columns))
    return grid


def _label(key: str) -> str:
    for ending, unit in _UNITS.items():
        if key.endswith(ending):
            return f"{key.removesuffix(ending).replace('_', ' ')}, {unit}"
    return key.replace("_", " ")


def _cell(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
