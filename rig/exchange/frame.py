"""The log as a pandas DataFrame."""

import warnings
from dataclasses import replace
from datetime import date, datetime
from os import PathLike

import pandas as pd

from rig.errors import InputError, suggest
from rig.exchange.columns import TableLayout, in_cells
from rig.exchange.details import DETAILS
from rig.log.bearings import with_status
from rig.log.filters import record_filter
from rig.log.location import open_reader
from rig.log.model.reasons import NOT_INTACT

_DTYPES = {
    str: "string", float: "float64", int: "Int64", bool: "bool", datetime: "datetime64[us, UTC]",
}  # fmt: skip


def read_log(
    log: str | PathLike[str] | None = None,
    *,
    part: str | None = None,
    serial: str | None = None,
    operator: str | None = None,
    verdict: str | None = None,
    since: str | date | None = None,
    until: str | date | None = None,
    simulated: bool | None = None,
    voided: bool = False,
    order: str | None = None,
    lot: str | None = None,
    gauge: str | None = None,
    bench: str | None = None,
    table: str = "records",
) -> pd.DataFrame:
    """A row per bearing, oldest first, with the columns of `rig export`. Times are in UTC.

    `log` is a path or a server's URL; else `RIG_LOG`, else the usual log. `since` and `until` are
    local days or moments, and both are included. `simulated` keeps only simulated or only real
    bearings. `voided` takes voided records in too. `table` may also be "tries", "steps" or
    "traces", for what lies behind those records.
    """
    if table not in (tables := ("records", *DETAILS)):
        raise InputError(f"table: {table!r} is not known. {suggest(str(table), tables)}")
    texts = {"part": part, "serial": serial, "operator": operator, "verdict": verdict}
    for name, text in (
        texts | {"order": order, "lot": lot, "gauge": gauge, "bench": bench}
    ).items():
        if not isinstance(text, str | None):
            cure = f"Write '{text}'." if isinstance(text, int) else "Give one text, in quotes."
            raise InputError(f"{name}: is text, which may have leading zeros. {cure}")
    if simulated not in (None, True, False):
        raise InputError(f"simulated: is {simulated!r:.40}. Give True, False or None.")
    wanted = record_filter(
        part,
        serial,
        verdict,
        since,
        until,
        voided,
        prefix="",
        operator=operator,
        order=order,
        lot=lot,
        gauge=gauge,
        bench=bench,
    )
    wanted = replace(wanted, simulated=simulated)
    cells: dict[str, list[object]] = {}
    count = 0
    layout = TableLayout()
    with open_reader(log) as reader:
        records = with_status(reader, reader.records(wanted))
        if not reader.is_intact():
            warnings.warn(NOT_INTACT, stacklevel=2)
        if details := DETAILS.get(table):
            rows = [
                (record.subject.serial, record.subject.part, record.hash, *row)
                for record in records
                for row in details.rows(reader, record)
            ]
            types = {name: _DTYPES[kind] for name, kind in details.columns.items()}
            return pd.DataFrame(rows, columns=list(types)).astype(types)
        for count, row in enumerate(map(in_cells, map(layout.row, records)), 1):
            for name in [name for name in row if name not in cells]:
                cells[name] = [None] * (count - 1)
            for name, column in cells.items():
                column.append(row.get(name))
    return pd.DataFrame(
        {
            heading: pd.Series(cells.pop(key, [None] * count), dtype=_DTYPES[kind])
            for key, (heading, kind) in layout.columns().items()
        }
    )
