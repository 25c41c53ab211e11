"""This module corrects one key of a bench file, and leaves the rest as it was written."""

from typing import Any

import tomlkit

from rig.setup.bench import parse_bench
from rig.setup.roles import table_of
from rig.setup.taught_target import spelling
from rig.setup.toml_file import TomlFile


def with_setting(file: TomlFile, role: str, key: str, value: str | float) -> str:
    """Give the file's new text, which is sure to load."""
    document = tomlkit.parse(file.text.replace("\xa0", " "))
    table: Any = document
    for name in table_of(role):
        table = table[spelling(table, name)]
    table[spelling(table, key)] = value
    text = tomlkit.dumps(document)
    parse_bench(TomlFile(file.place, text))
    return text
