"""`rig log changes`"""

import json
import sys
import time
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any

import typer

from rig import figures
from rig.cli import options
from rig.exchange.feed import change_row
from rig.log.changes import changes_after
from rig.log.location import reopening
from rig.log.plant.errors import ServerAwayError

_LOOK_EVERY = 0.5  # seconds


def changes(
    after: Annotated[
        str,
        typer.Option(
            metavar="CURSOR",
            help="The cursor of the last change that you have. Without it, all are listed.",
        ),
    ] = "",
    follow: Annotated[
        bool, typer.Option("--follow", help="Wait for more changes, until Ctrl+C.")
    ] = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """List every verdict, correction, void and concession, once and in order."""
    open_log = reopening(log)
    away = False
    reached = False
    with suppress(KeyboardInterrupt):
        while follow or not reached:
            try:
                with open_log() as reader:
                    for change in changes_after(reader, after):
                        row = change_row(change)
                        print(json.dumps(row) if as_json else _line(row), flush=True)
                        after = change.cursor
                away = False
                reached = True
            except ServerAwayError as error:
                if not (follow and reached):
                    raise
                if not away:
                    print(f"rig: {error} Waiting for it.", file=sys.stderr)
                away = True
            time.sleep(_LOOK_EVERY if follow else 0)


def _line(row: dict[str, Any]) -> str:
    when = figures.local_time(datetime.fromisoformat(row["changed"]))
    cells = [row["cursor"], when, f"{row['change']:10}", row["serial"], row["verdict"] or "voided"]
    return "  ".join([*cells, "SIMULATED"] if row["simulated"] else cells)
