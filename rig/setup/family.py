"""A part file that is `based_on` a family file, which may itself be based on another."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rig.errors import InputError
from rig.setup.parts.own_steps import in_long_form, picture_name
from rig.setup.toml_file import TomlFile


@dataclass(frozen=True)
class MergedFile(TomlFile):
    """Its text stands alone. Its errors name the file that the wrong value came from."""

    layers: Sequence[TomlFile] = ()  # the part's own file first

    def error(self, keys: Sequence[str], message: str) -> InputError:
        return self._source_of(keys).error(keys, message)

    def origins(self) -> dict[str, str]:
        """The name of the file that gives each dotted key."""
        return {".".join(keys): self._source_of(keys).place for keys in _keys_of(self.tables())}

    def _source_of(self, keys: Sequence[str]) -> TomlFile:
        layers = self.layers[:1] if list(keys) == ["id"] else self.layers
        having = (layer for layer in layers if _has(layer.tables(), keys))
        return next(having, self.layers[0])


def base_of(file: TomlFile) -> Path | None:
    return (name := _name_of_base(file)) and Path(file.place).parent / name


def _name_of_base(file: TomlFile) -> Path | None:
    if (name := file.tables().get("based_on")) is None:
        return None
    if not isinstance(name, str) or not name.strip() or "\0" in name:
        raise file.error(["based_on"], 'must name a file, such as based_on = "family.toml".')
    return Path(name.strip().replace("\\", "/"))


def with_family(file: TomlFile) -> TomlFile:
    layers = [file]
    while path := base_of(layers[-1]):
        if not os.path.isfile(path):  # noqa: PTH113 (`Path` raises for a name that is too long)
            raise layers[-1].error(["based_on"], f"there is no file {path}. Check its name.")
        if path.resolve() in (Path(layer.place).resolve() for layer in layers):
            raise layers[-1].error(["based_on"], f"leads back to {path.name}. Remove it.")
        layers.append(TomlFile.read(path))
    if len(layers) == 1:
        return file
    import tomlkit

    merged: dict[str, Any] = {}
    for layer in reversed(layers):
        if base := _name_of_base(layer):
            _move_pictures(merged, base.parent)
        merged.pop("id", None)  # else two sizes could be logged as one part
        merged = _merged(merged, layer.tables())
    del merged["based_on"]
    names = ", ".join(ascii(Path(layer.place).name) for layer in layers)
    return MergedFile(file.place, f"# Merged from {names}\n{tomlkit.dumps(merged)}", layers)


def _move_pictures(family: dict[str, Any], folder: Path) -> None:
    """Their paths stay relative, so that a release holds wherever the folder is copied."""
    steps, instructions = family.get("steps"), family.get("instructions")
    for table in (
        *(steps if isinstance(steps, list) else ()),
        *(instructions.values() if isinstance(instructions, dict) else ()),
    ):
        if isinstance(table, dict) and "picture" in table:
            with suppress(InputError):  # it is reported when the merged file is read
                table["picture"] = (folder / picture_name(table["picture"])).as_posix()


def _instruction(base: object, own: object) -> object:
    """A wording is replaced whole, or a new English one could stand beside an old German one."""
    first, second = in_long_form(base), in_long_form(own)
    if isinstance(first, dict) and isinstance(second, dict) and first.keys() - second.keys():
        return first | second
    return own


def _merged(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The family's own steps stay, so that a size cannot lose an inspection by adding one."""
    merged = dict(base)
    for key, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            if key == "instructions":
                changed = {n: _instruction(base[key].get(n), one) for n, one in value.items()}
                value = base[key] | changed
            elif key != "description":  # its languages go together too
                value = _merged(base[key], value)
        elif key == "steps" and isinstance(value, list) and isinstance(base.get(key), list):
            value = [*base[key], *value]
        merged[key] = value
    return merged


def _has(table: object, keys: Sequence[str]) -> bool:
    if not keys or isinstance(table, list):
        return True
    return isinstance(table, dict) and keys[0] in table and _has(table[keys[0]], keys[1:])


def _keys_of(table: Mapping[str, Any]) -> Iterator[list[str]]:
    for key, value in table.items():
        yield [key]
        if isinstance(value, dict):
            yield from ([key, *inner] for inner in _keys_of(value))
