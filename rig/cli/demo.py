"""`rig demo`"""

import json
import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.front_end import work_at
from rig.cli.options import (
    ExamplePart,
    Json,
    LanguageCode,
    Light,
    Log,
    NewLot,
    NewOrder,
    Plain,
    Seed,
    text,
)
from rig.demo.auto import StuckError, work
from rig.demo.bench import usual_bench
from rig.demo.examples import load_part_or_example
from rig.demo.session import DemoRunner, TwinRunner, open_demo, open_twin
from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.log.location import log_path
from rig.reports.story import record_line
from rig.setup.bench import load_bench
from rig.setup.languages import Languages


def demo(
    part: ExamplePart = "lel4-400",
    bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Simulate the instruments of your bench file."),
    ] = None,
    auto: Annotated[
        bool, typer.Option("--auto", help="Let a simulated technician work, fast.")
    ] = False,
    count: Annotated[
        int | None, typer.Option(min=0, help="How many bearings --auto works [1].")
    ] = None,
    mishaps: Annotated[
        bool, typer.Option("--mishaps", help="With --auto: the technician makes slips.")
    ] = False,
    wrench: Annotated[
        bool,
        typer.Option("--wrench", help="Add a digital wrench. Example parts then use three rounds."),
    ] = False,
    seed: Seed = 1,
    order: NewOrder = "",
    lot: NewLot = "",
    as_json: Json = False,
    plain: Plain = False,
    light: Light = False,
    language: LanguageCode = None,
    log: Log = None,
) -> None:
    """Try the bench on simulated instruments."""
    if not auto and (as_json or mishaps or count is not None):
        raise InputError(
            "--count, --mishaps and --json are for the simulated technician. Add --auto."
        )
    if bench and wrench:
        raise InputError("--wrench is for the demo's own bench. Add [tightening] to your file.")
    order = order and text("--order", order)
    lot = lot and text("--lot", lot)
    recipe = load_part_or_example(part, in_rounds=wrench)
    path = log_path(log, demo=True)
    given = {"order": order, "lot": lot}
    opened: AbstractContextManager[DemoRunner] = (
        open_twin(
            TwinRunner,
            path,
            recipe,
            load_bench(bench) if bench else usual_bench(wrench=True),
            seed=seed,
            fast=auto,
            mishaps=mishaps,
            resistance=None,
            actual=None,
            **given,
        )
        if bench or wrench
        else open_demo(path, recipe, seed=seed, fast=auto, mishaps=mishaps, **given)
    )
    with opened as runner:
        for notice in runner.twin.notices if isinstance(runner, TwinRunner) else ():
            print(notice, file=sys.stderr)
        if not auto:
            work_at(runner, plain=plain, light=light, language=language)
            return
        say = Languages(runner.station.bench.folder).chosen(language)
        try:
            for record in work(runner, 1 if count is None else count):
                row = json_row(record)
                line = record_line(record, say)
                if mishaps:
                    mishap = runner.follower.mishap.happened
                    row |= {"mishap": mishap, **runner.follower.truth}
                    line += f"  (slip: {mishap})" if mishap else ""
                print(json.dumps(row) if as_json else line, flush=True)
        except StuckError as error:
            print(f"rig: {error}", file=sys.stderr)
            raise typer.Exit(1) from None
    if not as_json:
        print(f"See them with: rig log list --log {path}")
