"""`rig log yield`"""

import json
from dataclasses import asdict, replace
from enum import StrEnum
from typing import Annotated

import typer

from rig import figures
from rig.cli import options
from rig.cli.printing import print_table
from rig.log.bearings import only_records
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.traceability import GAUGE, SEARCHED
from rig.quality.selection import (
    USUAL_WINDOW,
    counts,
    is_narrow,
    is_of_rehearsals,
    real_or_simulated,
)
from rig.quality.yields import Yields, yields_by

_GROUPS = {field.key: field for field in SEARCHED if field != GAUGE}
By = StrEnum("By", ["part", *_GROUPS])  # type: ignore[misc]


@options.filtered("part", "since", "until")
def show_yield(
    wanted: Filter,
    by: Annotated[By, typer.Option(help="What to group the bearings by.")] = By["part"],
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Show the first-pass yield. Each bearing counts in the group of its first job."""
    wanted = replace(wanted, with_voided=True)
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
    if as_json:
        about = {"simulated": simulated, "latest": window if cut else None}
        for name, found in groups.items():
            print(json.dumps({by.value: name or None, **asdict(found), **about}))
        return
    print_table(_row(name, found, simulated=simulated) for name, found in groups.items())
    for note in wanted.notes:
        print(note)
    if cut:
        print(f"This covers the latest {window} records. For more, give --since or --all.")
    elif not groups:
        print("No bearing matches.")


def _row(name: str, found: Yields, *, simulated: bool) -> list[str]:
    passed = found.first_pass_yield
    share = "no yield" if passed is None else figures.percent(passed)
    each = found.assemblies_per_bearing
    return [
        name or "(none)",
        f"{share} of {found.bearings} bearings",
        f"{each:.2f} assemblies each" if each else "",
        "  ".join(filter(None, [found.voided, "SIMULATED" if simulated else ""])),
    ]
