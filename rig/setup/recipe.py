"""Loads part files."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from rig.errors import InputError
from rig.lazy import LazyTable
from rig.setup.family import MergedFile, base_of, with_family
from rig.setup.fields import choose
from rig.setup.parts.common import Recipe
from rig.setup.roles import ROLES, WRENCH
from rig.setup.toml_file import TomlFile

__all__ = ["Recipe", "load_recipe", "parse_recipe"]

KINDS = LazyTable[type[Recipe]](
    "rig.setup.parts",
    {
        "wire-race": "wire_race:WireRace",
        "slewing-ring": "slewing_ring:SlewingRing",
        "linear-guide": "linear_guide:LinearGuide",
        "linear-table": "linear_table:LinearTable",
        "flanged-unit": "flanged_unit:FlangedUnit",
    },
)


def load_recipe(path: str | PathLike[str]) -> Recipe:
    """Read a part file. Raises `InputError`, naming the line and the cure, if it is wrong."""
    return parse_recipe(TomlFile.read(Path(path)))


def parse_recipe(file: TomlFile) -> Recipe:
    content = (file := with_family(file)).tables()
    if "kind" not in content:
        cure = (
            'A part file names it, such as kind = "wire-race", or has based_on on its first lines.'
        )
        raise file.error(["kind"], f"is missing. {cure}")
    if "id" not in content and not isinstance(file, MergedFile):
        raise file.error(["id"], "is missing. Add it. If this is a family file, name its folder.")
    try:
        kind = choose(content["kind"], KINDS)
    except InputError as error:
        raise file.error(["kind"], str(error)) from None
    recipe = file.validate(KINDS[kind], content | {"kind": kind})
    recipe._text, recipe._place = file.text, file.place
    return recipe


class PartFiles(NamedTuple):
    recipes: dict[str, Recipe]  # by id
    problems: tuple[str, ...] = ()  # of the files that cannot be used


def files_in(folder: Path) -> list[Path]:
    """Without hidden ones, such as macOS leaves on a stick."""
    files = sorted(f for f in folder.iterdir() if f.suffix.lower() == ".toml" and f.name[0] != ".")
    if not files:
        raise InputError(f"{folder}: holds no part file. Name one, or a folder with *.toml files.")
    return files


def families_among(files: Sequence[Path]) -> set[Path]:
    """Those that others are based on, and that are no part themselves."""
    bases, nameless = set(), set()
    for path in files:
        with suppress(InputError):  # it is reported when the file is loaded
            if "id" not in (file := TomlFile.read(path)).tables():
                nameless.add(path)
            if base := base_of(file):
                bases.add(base.resolve())
    return {path for path in nameless if path.resolve() in bases}


def load_recipes(path: Path) -> PartFiles:
    """The one part file, or all in a folder. There, a bad one does not block the others."""
    if not path.is_dir():
        return PartFiles({(recipe := load_recipe(path)).id: recipe})
    by_id, problems = defaultdict(list), []
    families = families_among(files := files_in(path))
    for file in files:
        try:
            if file not in families and not is_a_bench_file((read := TomlFile.read(file)).tables()):
                by_id[(recipe := parse_recipe(read)).id.casefold()].append((file, recipe))
        except InputError as error:
            problems.append(str(error))
    for (first, recipe), *others in by_id.values():
        problems += [
            f"{file}: id: {first.name} has {recipe.id!r} too. Give each its own."
            for file, _ in others
        ]
    recipes = {recipe.id: recipe for (_, recipe), *others in by_id.values() if not others}
    if not recipes:
        raise InputError(problems[0] if problems else f"{path}: holds no part file. Name one.")
    return PartFiles(recipes, tuple(problems))


def is_a_bench_file(content: Mapping[str, object]) -> bool:
    has_driver = any(isinstance(table, dict) and "driver" in table for table in content.values())
    only_its_keys = content.keys() <= {
        *ROLES,
        WRENCH,
        "gauges",
        "name",
        "language",
        "simulated",
        "plant",
        "printer",
        "backup",
        "may_concede",
        "released_only",
        "orders",
    }
    return "kind" not in content and (has_driver or (bool(content) and only_its_keys))
