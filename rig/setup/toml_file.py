"""Reads a bench or part file into a model, and says on which line it is wrong."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rig.errors import InputError, suggest
from rig.setup.text_file import decode, read_bytes

LARGEST_FILE = 100_000  # bytes

Model = TypeVar("Model", bound=BaseModel)

_QUOTE_A_PATH = (
    r"Between double quotes, a backslash is a special sign. Put a path in single quotes, "
    r"as in 'C:\temp\new.csv'."
)
_TYPE_CURES = {
    "string_type": "must be text. Put it in quotes.",
    "model_type": "must be a table. Put its name in [brackets] on a line, with its keys below.",
    "dict_type": "must be a table. Put its name in [brackets] on a line, with its keys below.",
    "tuple_type": 'must be a list, like ["0.1 mm", "0.2 mm"].',
}


@dataclass(frozen=True)
class TomlFile:
    place: str
    text: str

    @classmethod
    def read(cls, path: Path) -> "TomlFile":
        return cls(str(path), decode(read_bytes(path, LARGEST_FILE), str(path)))

    def tables(self) -> dict[str, Any]:
        """The content, with keys in lower case."""
        try:
            return self._lower_keys(tomllib.loads(self.text.replace("\xa0", " ")))
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            line = re.search(r"at line (\d+)", str(error))
            if line and self._has_a_backslash(int(line[1])):
                raise InputError(f"{self.place}: {error}. {_QUOTE_A_PATH}") from None
            raise InputError(
                f'{self.place}: {error}. Write each setting once, as key = "value", '
                "with straight quotes round text and quantities."
            ) from None

    def validate(self, model: type[Model], content: object, within: Sequence[str] = ()) -> Model:
        try:
            return model.model_validate(content)
        except ValidationError as error:
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
            keys = [str(key) for key in first["loc"] if isinstance(key, str)]
            raise self.error([*within, *keys], _explain(first, model, keys)) from None

    def error(self, keys: Sequence[str], message: str) -> InputError:
        line = self._line_of(keys)
        if line and self._has_a_backslash(line):
            message = f"{message} {_QUOTE_A_PATH}"
        place = f"{self.place}, line {line}" if line else self.place
        return InputError(
            f"{place}: {'.'.join(keys)}: {message}" if keys else f"{place}: {message}"
        )

    def _has_a_backslash(self, line: int) -> bool:
        text = "".join(self.text.split("\n")[line - 1 : line])
        return bool(re.search(r'=\s*"[^"]*\\', text))

    def _lower_keys(self, table: dict[str, Any]) -> dict[str, Any]:
        lowered: dict[str, Any] = {}
        for written, value in table.items():
            key = written.strip().lower()
            if key in lowered:
                raise self.error([key], "is given twice. Remove one.")
            lowered[key] = self._lower_keys(value) if isinstance(value, dict) else value
        return lowered

    def _line_of(self, keys: Sequence[str]) -> int | None:
        """The key's line, or else its table's."""
        table: list[str] = []
        found = None
        for number, line in enumerate(self.text.lower().splitlines(), 1):
            if header := re.match(r"\s*\[\s*([\w.-]+)\s*\]", line):
                table = header[1].split(".")
                found = number if table == list(keys[: len(table)]) else found
            elif (key := re.match(r"\s*([\w-]+)\s*=", line)) and [*table, key[1]] == list(keys):
                return number
        return found


def _explain(error: ErrorDetails, model: type[BaseModel], keys: Sequence[str]) -> str:
    if error["type"] == "extra_forbidden":
        return f"is not a known key. {suggest(keys[-1], _keys_within(model, keys[:-1]))}"
    if error["type"] == "missing":
        return "is missing. Add it."
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    return _TYPE_CURES.get(error["type"], f"{error['msg']}.")


def _keys_within(model: type[BaseModel], tables: Sequence[str]) -> list[str]:
    if not tables:
        return list(model.model_fields)
    annotation = model.model_fields[tables[0]].annotation
    inner = [
        option
        for option in get_args(annotation) or [annotation]
        if isinstance(option, type) and issubclass(option, BaseModel)
    ]
    return [key for option in inner for key in _keys_within(option, tables[1:])]
