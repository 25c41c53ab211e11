"""`rig log times`, `shims`, `compare` and `advice`"""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

import typer

from rig import figures
from rig.cli import options
from rig.cli.printing import print_table
from rig.errors import InputError
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.reasons import NOT_INTACT
from rig.log.outlines import outlines
from rig.log.reader import Reader
from rig.quality.comparison import compare as compare_groups
from rig.quality.selection import WORK_WINDOW, Window, for_charts, is_narrow, of_one_part, window_of


@options.filtered("part", "serial", "since", "until")
def times(
    wanted: Filter,
    break_after: Annotated[
        float,
        typer.Option(
            min=1, metavar="MINUTES", help="A pause that is longer than this counts as a break."
        ),
    ] = 20,
    each: Annotated[
        bool, typer.Option("--each", help="Also show a line for each bearing.")
    ] = False,
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Show minutes and tightenings for each bearing, by stage, part, lot and operator."""
    from rig.quality.times import times_of

    with open_reader(log) as reader:
        window = _window(reader, wanted, everything)
        found = times_of(outlines(reader, window.records), break_after)
    if as_json:
        bearings = [
            {"serial": one.first.subject.serial, "part": one.first.subject.part}
            | {"minutes": one.minutes, "tightenings": one.tightenings, "stages": one.stages}
            for one in found.bearings
        ]
        groups = {f"by_{key}": [g._asdict() for g in some] for key, some in found.groups.items()}
        whole = {key: value for key, value in found.whole._asdict().items() if key != "name"}
        about = {"stages": found.stages, "breaks": found.breaks, "play": found.play}
        print(json.dumps(whole | about | groups | {"each": bearings} | window.as_json()))
        return
    rows = [("Stage", "Minutes", "Share")]
    rows += [
        (n, f"{m:.1f}", f"{m / (found.whole.minutes or 1):.0%}") for n, m in found.stages.items()
    ]
    print_table(rows)
    tables = {
        "": [found.whole],
        **{k: g for k, g in found.groups.items() if any(o.name for o in g)},
    }
    if each:
        tables["serial"] = [one.as_a_group for one in found.bearings]
    for key, some in tables.items():
        print()
        print_table(
            [(key.capitalize(), "Bearings", "Minutes each", "Tightenings each")]
            + [
                (g.name or "(none)", str(g.bearings), f"{g.minutes:.1f}", _or_dash(g.tightenings))
                for g in some
            ]
        )
    _print_notes([*found.play, found.method], window)


@options.filtered("part", "since", "until")
def shims(
    wanted: Filter,
    next_bearings: Annotated[
        int | None,
        typer.Option(
            "--next",
            min=1,
            max=10**6,
            metavar="N",
            help="Forecast the shims that N more bearings need.",
        ),
    ] = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """List the shims that were used, by size and order number, and how many to pick or buy."""
    from rig.quality.shims import shims_used

    with open_reader(log) as reader:
        window = _window(reader, wanted, everything)
        found = shims_used(outlines(reader, window.records), next_bearings)
    if as_json:
        for use in found:
            print(json.dumps(use._asdict() | window.as_json()))
        return
    if not found:
        raise InputError("No bearing that matches was set with shims. See `rig log list`.")
    rows = [["Part", "Shim", "Order no.", "Bearings", "Used", f"For the next {next_bearings}"]]
    for use in found:
        size = figures.thickness(use.thickness_mm, inches=use.inches)
        counts = [f"{n}{'' if use.screws else ' a screw'}" for n in (use.used, use.needed)]
        rows.append([use.part, size, use.order_number or "-", str(use.bearings), *counts])
    print_table([row[: 6 if next_bearings else 5] for row in rows])
    forecast = "The forecast is enough about 19 times in 20, unless a new lot needs other stacks."
    _print_notes([forecast] if next_bearings else [], window)


@options.filtered("part", "since", "until")
def compare(
    wanted: Filter,
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Compare one part's setting and resistance by lot, operator and bench, and flag outliers."""
    with open_reader(log) as reader:
        window = _window(reader, wanted, everything)
    found = compare_groups(for_charts(of_one_part(window.records))[0])
    if as_json:
        groups = [group._asdict() for group in found.groups]
        about = {
            "unit": found.unit,
            "groups": groups,
            "findings": found.findings,
            "dimensions": found.dimensions,
            "dimensions_subtracted": found.subtracted is not None,
        }
        print(json.dumps(about | window.as_json()))
        return
    print_table(found.table)
    _print_notes(found.conclusion, window)


@options.filtered("part", "since", "until")
def advice(
    wanted: Filter,
    everything: options.Everything = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Compare the adviser's predictions with one part's records, and say what would save work."""
    from rig.quality import advice_text
    from rig.quality.advice import LATEST, review_in

    with open_reader(log) as reader:
        window = _window(reader, wanted, everything)
        review = review_in(reader, of_one_part(window.records), None if everything else LATEST)
    if review is None:
        raise InputError(
            "No bearing that matches had its preload set with the adviser, as a wire-race bearing "
            "has. See `rig log list`."
        )
    if as_json:
        print(json.dumps(advice_text.as_json(review) | window.as_json()))
        return
    print(advice_text.on_the_fit(review))
    for table in (advice_text.predictions_table(review), advice_text.estimates_table(review)):
        if table:
            print()
            print_table(table)
    print("", *advice_text.on_savings(review), sep="\n")
    more = ["For the older ones too, give --all."] if review.older and not window.latest else []
    _print_notes([advice_text.on_the_records(review), *more], window)


def _window(reader: Reader, wanted: Filter, everything: bool) -> Window:
    wanted = replace(wanted, imported=False)
    window = window_of(
        reader, wanted, None if everything or is_narrow(wanted) else WORK_WINDOW, reader.is_intact()
    )
    if not window.records:
        raise InputError(f"{reader.name}: no bearing from a bench matches. See `rig log list`.")
    return window


def _or_dash(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def _print_notes(notes: Iterable[str], window: Window) -> None:
    print()
    more = ["For older records too, give --since or --all."] if window.latest else []
    for note in (*notes, *window.notes, *more, *([] if window.sound else [NOT_INTACT])):
        print(note)
