"""Writes a target into a part file, and leaves the rest of it as it was written."""

from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from rig.errors import InputError
from rig.setup.recipe import Recipe, parse_recipe
from rig.setup.toml_file import TomlFile


def with_target(path: Path, target: float, note: str) -> tuple[str, Recipe]:
    """The file's new text, which is sure to load. With no file, a wire-race bearing for shims."""
    document: Any = tomlkit.document()
    if path.exists():
        (file := TomlFile.read(path)).tables()
        document = tomlkit.parse(file.text.replace("\xa0", " "))
    else:
        document.update(
            id=path.stem, kind="wire-race", resistance={}, adjustment={"method": "shims"}
        )
    table = document.setdefault(spelling(document, "resistance"), tomlkit.table())
    if not isinstance(table, dict):
        raise InputError(f"{path}: resistance must be a table. Put its name in [brackets].")
    key = spelling(table, "target")
    was = f" It was {table[key]}." if key in table else ""
    value = tomlkit.item(f"{target:.4g} Nm")
    table[key] = value
    noted = table if isinstance(table, InlineTable) else value
    noted.comment(" ".join(f"{note}{was}".split()))
    text = tomlkit.dumps(document)
    return text, parse_recipe(TomlFile(str(path), text))


def spelling(table: Any, key: str) -> str:
    return next((str(written) for written in table if written.strip().lower() == key), key)
