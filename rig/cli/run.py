"""`rig run`"""

from pathlib import Path
from typing import Annotated

import typer

from rig.api.opening import open_runner
from rig.cli.front_end import work_at
from rig.cli.options import (
    USUAL_BENCH,
    USUAL_PART,
    LanguageCode,
    Light,
    Log,
    NewLot,
    NewOrder,
    Plain,
    Verbose,
)
from rig.errors import InputError
from rig.setup.bench import load_bench
from rig.setup.languages import Languages


def run(
    bench: Annotated[Path, typer.Option(metavar="FILE", help="The bench file.")] = USUAL_BENCH,
    part: Annotated[
        Path,
        typer.Option(metavar="FILE", help="The part file, or a folder of them to choose from."),
    ] = USUAL_PART,
    serial: Annotated[str, typer.Option(help="The first bearing's serial number.")] = "",
    operator: Annotated[str, typer.Option(help="Who is working.")] = "",
    order: NewOrder = "",
    lot: NewLot = "",
    plain: Plain = False,
    light: Light = False,
    language: LanguageCode = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="For a program: a JSON object a line.")
    ] = False,
    verbose: Verbose = False,
    log: Log = None,
) -> None:
    """Work at a real bench."""
    for path, usual in ((bench, USUAL_BENCH), (part, USUAL_PART)):
        if path == usual and not path.exists():
            raise InputError(
                f"There is no {path} here. Write it with `rig init`, or name yours with "
                f"--{path.stem}. To try the program without one, run `rig demo`."
            )
    if as_json and plain:
        raise InputError("--json and --plain are two ways to work the bench. Give one.")
    given = {"operator": operator, "serial": serial, "order": order, "lot": lot}
    try:
        with open_runner(bench, part, log, "--", **given) as runner:
            work_at(runner, plain=plain, light=light, as_json=as_json, language=language)
    except InputError as error:
        raise error if as_json else _in_the_benchs_language(error, bench, language) from None


def _in_the_benchs_language(error: InputError, bench: Path, asked_for: str | None) -> InputError:
    """The technician is the one who reads why the bench does not start."""
    try:
        say = Languages(bench.parent).chosen(asked_for, load_bench(bench).language)
    except InputError:
        return error
    return InputError(say(str(error)))
