"""`rig log yield`"""

import json
from dataclasses import asdict, replace
from enum import StrEnum
from typing import Annotated

import typer

from rig import figures
from rig.cli import options
from rig.log.model.traceability import GAUGE, SEARCHED

_GROUPS = {field.key: field for field in SEARCHED if field != GAUGE}
By = StrEnum("By", ["part", *_GROUPS])  # type: ignore[misc]


@options.traceable
def show_yield(
    context: typer.Context,
    by: Annotated[By, typer.Option(help="What to group the bearings by.")] = By["part"],
    part: options.Part = None,
    since: options.Since = None,
    until: options.Until = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Show the first-pass yield. Each bearing counts in the group of its first job."""
    from rig.log.bearings import only_records
    from rig.log.location import open_reader
    from rig.quality.selection import (
        USUAL_WINDOW,
        counts,
        is_narrow,
        is_of_rehearsals,
        real_or_simulated,
    )
    from rig.quality.yields import yields_by

    wanted = replace(options.chosen_records(context), with_voided=True)
    window = None if everything or is_narrow(wanted) else USUAL_WINDOW
    with open_reader(log) as reader:
        simulated = is_of_rehearsals(reader, wanted)
        cut = False
        wanted = replace(wanted, simulated=simulated)
        if window:
            records = real_or_simulated(reader, wanted, window)
            groups = yields_by(records, _GROUPS.get(by))
            cut = sum(map(counts, records)) == window
        else:
            groups = yields_by(reader.records(wanted), _GROUPS.get(by), only_records(reader))
    for name, found in groups.items():
        if as_json:
            about = {"simulated": simulated, "latest": window if cut else None}
            print(json.dumps({by.value: name or None, **asdict(found), **about}))
            continue
        share = (
            "no yield"
            if found.first_pass_yield is None
            else figures.percent(found.first_pass_yield)
        )
        each = found.assemblies_per_bearing
        cells = [
            (name or "(none)").ljust(max(6, *map(len, groups))),
            f"{share:>8} of {found.bearings} bearings",
        ]
        cells += [f"{each:.2f} assemblies each"] if each else []
        cells += filter(None, [found.voided])
        print("  ".join([*cells, "SIMULATED"] if simulated else cells))
    for note in () if as_json else wanted.notes:
        print(note)
    if not as_json and (cut or not groups):
        print(
            f"This covers the latest {window} records. For more, give --since or --all."
            if cut
            else "No bearing matches."
        )
