"""A bench or part file as the program understood it, with defaults and units filled in."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from rig.errors import InputError
from rig.setup.bench import Bench, parse_bench
from rig.setup.fields import Amount, unit_of
from rig.setup.own_text import in_every_language
from rig.setup.parts.own_steps import OwnInstruction
from rig.setup.recipe import Recipe, is_a_bench_file, parse_recipe
from rig.setup.toml_file import TomlFile
from rig_text import figure, joined, phrase_in


def understand(path: Path) -> tuple[Bench | Recipe, dict[str, Any]]:
    """The bench or the part, and its content as text."""
    file = TomlFile.read(path)
    if not (content := file.tables()):
        raise InputError(f"{path}: is empty. Write a bench file or a part file with `rig init`.")
    if is_a_bench_file(content):
        return (bench := parse_bench(file)), _describe_bench(bench)
    return (recipe := parse_recipe(file)), _describe_table(recipe)


def differences(before: BaseModel, after: BaseModel) -> dict[str, tuple[object, object]]:
    """By dotted key, as it was and as it is."""

    def flat(table: Mapping[str, Any], prefix: str = "") -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in table.items():
            inner = flat(value, f"{prefix}{key}.") if isinstance(value, dict) else None
            found |= {prefix + key: value} if inner is None else inner
        return found

    old, new = (flat(_describe_table(table, derived=False)) for table in (before, after))
    none = phrase_in("a key's value", "none")
    both = {key: (old.get(key, none), new.get(key, none)) for key in old | new}
    return {key: values for key, values in both.items() if values[0] != values[1]}


def _describe_bench(bench: Bench) -> dict[str, Any]:
    described: dict[str, Any] = {"name": bench.name} if bench.name else {}
    described |= {"language": bench.language} if bench.language else {}
    described |= {"simulated": True} if bench.simulated else {}
    described |= {"plant": {"url": bench.plant.name}} if bench.plant else {}
    described |= {"printer": bench.printer.model_dump()} if bench.printer else {}
    described |= {"backup": {"folder": str(bench.backup)}} if bench.backup else {}
    described |= {"released_only": True} if bench.released_only else {}
    described |= {"orders": str(bench.orders)} if bench.orders else {}
    if bench.may_concede is not None:
        described["may_concede"] = ", ".join(bench.may_concede) or "nobody"
    for role, gauge in bench.gauges.items():
        described[role] = gauge.describe()
        if role == "resistance" and "N" in gauge.measures and not gauge.metrology.lever:
            described[role]["lever"] = "none: to turn a force into a torque, the part must give one"
        if gauge.is_overdue(date.today()):
            described[role]["calibration"] = "OVERDUE"
    return described


def _describe_table(table: BaseModel, *, derived: bool = True) -> dict[str, Any]:
    plain, nested = {}, {}
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        if isinstance(value, BaseModel):
            nested[key] = _describe_table(value, derived=derived)
        elif value not in (None, ()):
            plain[key] = _with_unit(value, unit_of(field))
    plain |= {key: getattr(table, key) for key in type(table).model_computed_fields if derived}
    return plain | {key: inner for key, inner in nested.items() if inner}


def _with_unit(value: object, unit: str | None) -> object:
    if isinstance(value, Amount):
        return figure(str(value))
    if isinstance(value, OwnInstruction):
        return value.described
    if isinstance(value, dict):
        return {key: _with_unit(item, unit) for key, item in value.items()}
    if isinstance(value, tuple):
        return joined(str(_with_unit(item, unit)) for item in value)
    if unit and isinstance(value, float):
        return figure(f"{value * (100 if unit == '%' else 1):g} {unit}")
    return in_every_language(value) if isinstance(value, str) else value
