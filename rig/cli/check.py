"""`rig check`"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.options import USUAL_BENCH, USUAL_PART, Json
from rig.errors import InputError
from rig.procedure.gauges.station import Station
from rig.procedure.plans import plan_for
from rig.setup.bench import Bench
from rig.setup.family import MergedFile, with_family
from rig.setup.languages import CODE, Language
from rig.setup.parts.wire_race import WireRace
from rig.setup.picture_file import PictureError, decoded
from rig.setup.recipe import Recipe, families_among, files_in, load_recipes
from rig.setup.toml_file import TomlFile
from rig.setup.understood import understand
from rig.tables.order_list import read_orders

_FAR_BEYOND = 0.15  # half as much again as the maker's widest tolerance


def check(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Bench files, part files or folders. The default is those that `rig run` uses.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Check bench files and part files, and print how they were understood."""

    problems: list[str] = []
    understood = []
    for path in files or (USUAL_PART, USUAL_BENCH):
        found = files_in(path) if path.is_dir() else [path]
        families = families_among([*found, *(f for f in files or () if f.is_file())])
        for file in found:
            try:
                if file not in families:
                    understood.append(one := _check(file, as_json))
                    problems += _problems_beside(file, one)
                elif not as_json:
                    print(f"{file}: a family file. It is checked with each part that uses it.")
            except InputError as error:
                problems.append(str(error))
        if path.is_dir():  # only together can two have one id
            try:
                problems += load_recipes(path).problems
            except InputError as error:
                problems.append(str(error))
    _check_together(understood)
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))


def _problems_beside(file: Path, understood: Bench | Recipe) -> Iterator[str]:
    """In a bench's languages or a part's pictures. The bench works in spite of them."""

    if isinstance(understood, Bench):
        for path in sorted(file.parent.glob("*.po")):
            if not CODE.fullmatch(path.stem):
                unused = f"Warning: {path} is not used. Name it after its language, such as pl.po."
                print(unused, file=sys.stderr)
                continue
            try:
                yield from Language(path.stem, [path]).problems
            except InputError as error:
                yield str(error)
        return
    for name in understood.pictures:
        try:
            decoded(file.parent / name, (100, 100))
        except PictureError as error:
            yield f"{file}: {error} {error.cure}"


def _check_together(understood: list[Bench | Recipe]) -> None:
    """Only a warning, since a bench need not be meant for every part."""

    benches = [one for one in understood if isinstance(one, Bench)]
    parts = [one for one in understood if not isinstance(one, Bench)]
    for recipe in parts if len(benches) == 1 else ():
        try:
            for stage in plan_for(recipe):
                stage.check(Station(benches[0]))
        except InputError as error:
            print(f"Warning: this bench cannot work on {recipe.id}. {error}", file=sys.stderr)


def _check(file: Path, as_json: bool) -> Bench | Recipe:

    understood, tables = understand(file)
    kind = "bench" if isinstance(understood, Bench) else "part"
    origins = {}
    if isinstance(understood, Bench) and understood.orders:
        tables |= _check_orders(understood, understood.orders)
    if not isinstance(understood, Bench):
        _check_part(understood)
        if isinstance(merged := with_family(TomlFile.read(file)), MergedFile):
            origins = merged.origins()
    if as_json:
        print(json.dumps({"file": kind, **tables, **({"origins": origins} if origins else {})}))
        return understood

    def line(table: str, key: str, value: object) -> str:
        origin = origins.get(f"{table}.{key}" if table else key)
        source = f"from {Path(origin).name}" if origin else "default or calculated"
        return f"{key}: {value}  ({source})" if origins else f"{key}: {value}"

    print(f"{file}: a valid {kind} file.")
    for key, value in tables.items():
        if isinstance(value, dict):
            print(f"[{key}]", *(f"  {line(key, *pair)}" for pair in value.items()), sep="\n")
        else:
            print(line("", key, value))
    return understood


def _check_orders(bench: Bench, path: Path) -> dict[str, object]:
    orders = read_orders(path, bench.order_columns, bench.order_encoding)
    for bad in orders.bad_lines:
        print(f"Warning: {bad.problem} The line is left out.", file=sys.stderr)
    for note in orders.notes:
        print(f"Warning: {path}: {note}", file=sys.stderr)
    unused = {"not used": ", ".join(orders.unused)} if orders.unused else {}
    return {
        "orders": f"{path} (orders in it: {len(orders.lines)})",
        "order_columns": orders.used | unused,
    }


def _check_part(recipe: Recipe) -> None:

    if recipe.steps or recipe.instructions:
        plan_for(recipe)  # only it knows the steps that they name
    for warning in getattr(recipe, "warnings", ()):
        print(f"Warning: {warning}", file=sys.stderr)
    if isinstance(recipe, WireRace) and (tolerance := recipe.resistance.tolerance) > _FAR_BEYOND:
        print(
            f"Warning: a tolerance of {100 * tolerance:g} % is far beyond the maker's 5 to 10 %. "
            "Check the tolerance against the drawing.",
            file=sys.stderr,
        )
