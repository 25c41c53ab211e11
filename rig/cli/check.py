"""`rig check`"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from rig.cli.options import USUAL_BENCH, USUAL_PART, Json
from rig.errors import InputError
from rig.procedure.appraisal import Appraisal, appraise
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
    """Check bench files and part files, and print how they were understood.

    Exit 1 if a bench can work none of the parts.
    """
    problems: list[str] = []
    understood: list[tuple[Bench | Recipe, dict[str, Any]]] = []
    for path in files or (USUAL_PART, USUAL_BENCH):
        found = files_in(path) if path.is_dir() else [path]
        families = families_among([*found, *(f for f in files or () if f.is_file())])
        for file in found:
            try:
                if file not in families:
                    one, row = _check(file, as_json)
                    understood.append((one, row))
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
    is_idle = _conclude(understood, as_json)
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    if is_idle:
        raise typer.Exit(1)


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


def _conclude(understood: list[tuple[Bench | Recipe, dict[str, Any]]], as_json: bool) -> bool:
    """Hold each bench against the parts. Say whether one of them can work none."""
    parts = [one for one, _ in understood if not isinstance(one, Bench)]
    is_idle = False
    for one, row in understood:
        if isinstance(one, Bench) and parts:
            row["parts"] = _check_together(one, parts, as_json)
            is_idle |= not any(part["can_work"] for part in row["parts"])
        if as_json:
            print(json.dumps(row))
    return is_idle


def _check_together(bench: Bench, parts: list[Recipe], as_json: bool) -> list[dict[str, Any]]:
    """Say what the bench can do with each part. A bench need not be meant for every one."""
    rows = []
    for recipe in parts:
        appraisal = appraise(bench, recipe)
        for problem in appraisal.problems:
            print(f"Warning: this bench cannot work on {recipe.id}. {problem}", file=sys.stderr)
        rows.append(
            {
                "part": recipe.id,
                "can_work": not appraisal.problems,
                "problems": appraisal.problems,
                "uncertainty_shares": appraisal.shares,
            }
        )
        if not (as_json or appraisal.problems):
            _print_shares(bench, recipe, appraisal)
    return rows


def _print_shares(bench: Bench, recipe: Recipe, appraisal: Appraisal) -> None:
    print(f"{bench.place} can work on {recipe.id}.")
    for name, share in appraisal.shares.items():
        takes = (
            "give the gauge's accuracy, to see how much of the tolerance its uncertainty takes"
            if share is None
            else f"the bench's uncertainty takes {100 * share:.0f} % of the tolerance"
        )
        print(f"  {appraisal.labels[name]}: {takes}.")
    gauge = bench.gauges.get("resistance")
    ring = getattr(recipe, "resistance", None)
    if ring and gauge and len(gauge.measures) > 1 and not (ring.lever or gauge.metrology.lever):
        print("  No lever is given, so the resistance gauge must be a torque gauge.")


def _check(file: Path, as_json: bool) -> tuple[Bench | Recipe, dict[str, Any]]:
    """Give what the file means, and the same for JSON. Without `as_json`, print it."""
    understood, tables = understand(file)
    kind = "bench" if isinstance(understood, Bench) else "part"
    origins = {}
    if isinstance(understood, Bench) and understood.orders:
        tables |= _check_orders(understood, understood.orders)
    if not isinstance(understood, Bench):
        _check_part(understood)
        if isinstance(merged := with_family(TomlFile.read(file)), MergedFile):
            origins = merged.origins()
    row = {"file": kind, **tables, **({"origins": origins} if origins else {})}
    if as_json:
        return understood, row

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
    return understood, row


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
