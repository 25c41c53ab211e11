"""The log as CSV."""

import csv
import io
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from rig import figures
from rig.exchange.export_spool import Sheet

_FORMULA_STARTS = ("=", "+", "-", "@")


def looks_like_formula(text: str) -> bool:
    return text.lstrip().startswith(_FORMULA_STARTS)


def unescaped(text: str) -> str:
    """Without the apostrophe that only keeps a spreadsheet from computing it."""
    return text.removeprefix("'") if looks_like_formula(text.lstrip("'")) else text


def write_csv(path: Path, sheet: Sheet, *, decimal_comma: bool = False) -> None:
    # With the byte-order mark, spreadsheets take the file for UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(_cell(column, decimal_comma) for column in sheet.columns)
        # Most cells need no change, and a call for each would take most of the time.
        plain = {type(None), int} if decimal_comma else {type(None), int, float}
        for row in sheet:
            writer.writerow(
                [v if type(v) in plain else _cell(v, decimal_comma) for v in row.values()]
            )


def csv_of(rows: Iterable[Iterable[object]]) -> bytes:
    """Write a short table of any kind in the same way as the log."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value, False) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object, decimal_comma: bool) -> object:
    if isinstance(value, str):
        return (
            f"'{value}"
            if not value[:1].isalnum() and looks_like_formula(value.lstrip("'"))
            else value
        )
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, datetime):
        return figures.local(value).isoformat(timespec="seconds")
    return str(value).replace(".", ",") if decimal_comma else value
