"""Writes docs/reference from the code: python -m tests.docs.reference"""

import inspect
import json
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from pydantic import BaseModel, BeforeValidator
from pydantic.fields import FieldInfo

from rig.cli import main as cli
from rig.setup import bench, fields, instrument, office, recipe
from rig.setup.own_text import InLanguages
from rig.setup.parts.common import Recipe
from rig.setup.parts.own_steps import picture_name
from rig_drivers.settings import Setting

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
REGENERATE = "python -m tests.docs.reference"
NOTE = f"This page is generated from the code. Do not edit it by hand: run `{REGENERATE}`."

# The page that explains a table, by the name of its model. A new model must be added here.
EXPLAINED = {
    "Recipe": "part-files.md",
    "OwnStep": "part-files.md#the-shops-own-steps",
    "WireRace": "part-files.md",
    "Resistance": "part-files.md#rotational-resistance",
    "Shims": "part-files.md#adjustment",
    "Ring": "part-files.md#adjustment",
    "Grinding": "part-files.md#adjustment",
    "GaugingPlan": "part-files.md#measuring-the-play-or-the-gap",
    "RunoutLimits": "part-files.md",
    "WireBed": "procedures.md#wire-race",
    "Seal": "procedures.md#wire-race",
    "SlewingRing": "procedures.md#slewing-ring",
    "Mounting": "procedures.md#slewing-ring",
    "LinearGuide": "procedures.md#linear-guide",
    "Slide": "procedures.md#linear-guide",
    "LinearTable": "procedures.md#linear-table",
    "FlangedUnit": "procedures.md#flanged-unit",
    "Clearance": "procedures.md#flanged-unit",
    "_BenchFile": "setup.md#bench-file",
    "_Plant": "plant.md",
    "_Backup": "running.md#backups",
    "Printer": "reports.md#labels",
    "Metrology": "setup.md#gauges",
    "CheckPlan": "instruments.md#checking-the-gauges",
    "OrderColumns": "files.md#lists-of-orders",
    "ResultsFile": "files.md#measuring-machines-files",
    "_SettingsFile": "reports.md#the-issuer",
}
PLAIN_TYPES = {
    bool: "`true` or `false`",
    int: "whole number",
    float: "number",
    str: "text",
    date: "date, such as `2027-03-31`",
    timedelta: 'time, such as `"8 h"` or `"2 weeks"`',
}
QUANTITIES = {
    "mm": "length",
    "N": "force",
    "Nm": "torque",
    "%": "percentage",
    "rpm": "speed",
    "deg": "angle",
    "°C": "temperature",
}
BOUNDS = {"ge": "at least {}", "le": "at most {}", "max_length": "at most {} entries"}
NONSENSE = "\N{SNOWMAN}" * 3


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([f"| {' | '.join(header)} |", "|---" * len(header) + "|", *lines])


def either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def literal(value: object) -> str:
    value = float(f"{value:g}") if isinstance(value, float) else value
    return f"`{json.dumps(value, ensure_ascii=False, default=str)}`"


def commands(name: str, command: Any) -> Iterator[str]:
    shown = [one for one in command.params if not getattr(one, "hidden", False)]
    yield f"{'#' * max(2, len(name.split()))} `{name}`"
    yield inspect.cleandoc(command.help or "").replace("\b\n", "")
    if shown:
        yield table(["Argument or option", "Meaning", "Default"], map(option_row, shown))
    for word in getattr(command, "commands", {}):
        _, inner, _ = command.resolve_command(typer.Context(command), [word])
        yield from commands(f"{name} {word}", inner)


def option_row(option: Any) -> list[str]:
    is_flag = getattr(option, "is_flag", False)
    if option.param_type_name == "argument":
        name = (option.metavar or option.name).upper().removesuffix("...")
        name += "..." if option.nargs < 0 else ""
    else:
        name = ", ".join([*option.opts, *option.secondary_opts])
        name += "" if is_flag else f" {option.metavar or 'VALUE'}"
    meaning = [getattr(option, "help", None) or ""]
    limits = getattr(option, "type", option)  # where they are depends on Typer's version
    for bound, words in (("min", "At least"), ("max", "At most")):
        if (limit := getattr(limits, bound, None)) is not None:
            meaning.append(f"{words} {limit:g}.")
    if option.multiple:
        meaning.append("Can be given more than once.")
    has_default = not is_flag and isinstance(option.default, str | int | float | Path)
    default = f"`{option.default}`" if has_default and option.default != "" else ""
    return [f"`{name}`", " ".join(meaning).strip(), "required" if option.required else default]


def read_by(validator: Callable[[object], object]) -> str | None:
    """The units or the choices that a validator takes. Choices show when it refuses nonsense."""
    if base := getattr(getattr(validator, "__self__", None), "base", None):
        return QUANTITIES[base]
    if inspect.isfunction(validator) and (
        bases := inspect.getclosurevars(validator).nonlocals.get("bases")
    ):
        return either(QUANTITIES.get(base, base) for base in bases)
    try:
        validator(NONSENSE)
    except ValueError as error:
        for frame, _ in traceback.walk_tb(error.__traceback__):
            if frame.f_code is fields.choose.__code__:
                return either(map(literal, frame.f_locals["choices"]))
    return None


def described(kind: Any, marks: Sequence[Any] = ()) -> str:
    origin, inner = get_origin(kind), [one for one in get_args(kind) if one is not NoneType]
    if origin is Annotated:
        return described(inner[0], [*inner[1:], *marks])
    if origin in (Union, UnionType):
        return either(dict.fromkeys(described(one, marks) for one in inner))
    marks = [one for mark in marks for one in getattr(mark, "metadata", [mark])]
    if any(isinstance(getattr(mark, "func", None), InLanguages) for mark in marks):
        return "text, or [a text for each language](../part-files.md#the-shops-own-steps)"
    if any(getattr(mark, "func", None) is picture_name for mark in marks):
        return "path of [a picture](../part-files.md#pictures)"
    read = (read_by(mark.func) for mark in marks if isinstance(mark, BeforeValidator))
    words = next(filter(None, read), None) or shape(kind, origin, inner)
    unit = next((base for base, name in QUANTITIES.items() if name == words), "")
    bounds = [
        wording.format(amount(getattr(mark, bound), "" if bound == "max_length" else unit))
        for mark in marks
        for bound, wording in BOUNDS.items()
        if getattr(mark, bound, None) is not None
    ]
    return f"{words} ({', '.join(bounds)})" if bounds else words


def shape(kind: Any, origin: Any, inner: list[Any]) -> str:
    if origin is Literal:
        return either(map(literal, inner))
    if origin is dict or (origin is tuple and get_origin(inner[0]) is tuple) or is_model(kind):
        return "table"
    if origin is tuple:
        return f"list; each entry: {described(inner[0])}"
    return PLAIN_TYPES.get(kind, "text")


def amount(value: float, unit: str) -> str:
    return f"{value * (100 if unit == '%' else 1):g} {unit}".strip()


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if not isinstance(field.default, str | int | float) or field.default == "":
        return ""
    unit = fields.unit_of(field)
    return literal(amount(field.default, unit) if unit else field.default)


def is_model(kind: Any) -> bool:
    return get_origin(kind) is None and inspect.isclass(kind) and issubclass(kind, BaseModel)


def models_in(kind: Any) -> list[type[BaseModel]]:
    return [kind] if is_model(kind) else [m for one in get_args(kind) for m in models_in(one)]


def keys(
    model: type[BaseModel], title: str, without: Iterable[str] = (), path: str = ""
) -> Iterator[str]:
    """The model's table, and then the tables inside it."""
    own = {key: field for key, field in model.model_fields.items() if key not in without}
    yield title
    yield f"[What these keys mean](../{EXPLAINED[model.__name__]})"
    yield table(
        ["Key", "Value", "Default"],
        ([f"`{k}`", described(f.annotation, f.metadata), default_of(f)] for k, f in own.items()),
    )
    for key, field in own.items():
        name = f"[[{path}{key}]]" if get_origin(field.annotation) is tuple else f"[{path}{key}]"
        for inner in models_in(field.annotation):
            method = inner.model_fields.get("method")
            which = f" with the method {described(method.annotation)}" if method else ""
            yield from keys(inner, f"### `{name}`{which}", path=f"{path}{key}.")


def setting_row(key: str, setting: Setting) -> list[str]:
    """A driver's setting says what it takes when it refuses nonsense."""
    takes = "See the driver's page."
    try:
        setting.parse(NONSENSE)
    except ValueError as error:
        _, quoted, answer = str(error).partition(NONSENSE)
        takes = answer.partition(". ")[2] if quoted else takes
    if setting.if_missing:
        return [f"`{key}`", takes, "required"]
    if callable(setting.default):
        return [f"`{key}`", takes, "depends on the other settings"]
    is_plain = isinstance(setting.default, str | int | float)
    return [f"`{key}`", takes, literal(setting.default) if is_plain else ""]


def command_page() -> Iterator[str]:
    yield "# Commands and options"
    yield f"`rig COMMAND --help` prints the same information. {NOTE}"
    yield from commands("rig", typer.main.get_command(cli.app))


def part_page() -> Iterator[str]:
    yield "# Keys of a part file"
    yield NOTE
    yield (
        'Write a length, a torque or any other quantity as text with its unit, such as `"0.3 mm"`.'
        "\nIf a key has no default here, the linked page says what happens without the key.\n"
        "A part file may also have the key `based_on`, which names "
        "[a family file](../part-files.md#one-family-many-sizes)."
    )
    yield from keys(Recipe, "## Every kind of part")
    for kind, model in recipe.KINDS.items():
        yield from keys(model, f'## `kind = "{kind}"`', without=Recipe.model_fields)


def bench_page() -> Iterator[str]:
    yield "# Keys of a bench file"
    yield NOTE
    yield from keys(bench._BenchFile, "## The top of the file")
    title = (
        "## The table of a gauge\n\n"
        "`ROLE` stands for the name of the gauge's table, such as `radial`. The table of a gauge "
        "also has the keys\n`driver`, `port` and `fallback`, and the settings of its driver. The "
        "driver `manual` has only the setting `unit`."
    )
    yield from keys(bench.Metrology, title, path="ROLE.")
    yield from keys(bench.ResultsFile, '## `driver = "table"`')
    profiles = sorted(instrument._profiles().items())
    for name, driver in instrument._DRIVERS.items():
        yield f'## `driver = "{name}"`'
        yield "[What these settings mean](../instruments.md)"
        if same := [f"`{key}`" for key, profile in profiles if profile["driver"] == name]:
            yield f"These drivers have the same settings, with other defaults: {', '.join(same)}."
        rows = (setting_row(*setting) for setting in driver.settings.items())
        yield table(["Key", "Value", "Default"], rows)
    yield from keys(office._SettingsFile, "## The separate file `settings.toml`")


def pages() -> dict[str, str]:
    made = {"commands.md": command_page, "part-file.md": part_page, "bench-file.md": bench_page}
    return {name: "\n\n".join(filter(None, page())) + "\n" for name, page in made.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8", newline="\n")
