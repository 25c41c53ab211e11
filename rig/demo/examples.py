"""This module loads the example parts in `config/examples`."""

import re
from importlib.resources import files
from pathlib import Path

from rig.errors import InputError, suggest
from rig.setup.recipe import Recipe, load_recipe, parse_recipe
from rig.setup.toml_file import TomlFile


def example_names() -> list[str]:
    found = (files("rig.config") / "examples").iterdir()
    return sorted(file.name.removesuffix(".toml") for file in found if file.name.endswith(".toml"))


def load_part_or_example(part: str, *, in_rounds: bool = False) -> Recipe:
    """Load a part file or an example. With `in_rounds`, an example tightens in three rounds."""
    if Path(part).is_file() or Path(part).suffix == ".toml":
        return load_recipe(part)
    if (name := part.removeprefix("example-")) not in example_names():
        raise InputError(
            f"--part: {part!r} is neither a file nor an example. {suggest(part, example_names())}"
        )
    text = (files("rig.config") / "examples" / f"{name}.toml").read_text("utf-8")
    if in_rounds:
        text = re.sub(r"(?m)^screws = .*", r'\g<0>\nstages = ["40 %", "70 %", "100 %"]', text)
    return parse_recipe(TomlFile(f"The example {name}", text))
