"""A bench or part file in the making: its answers, its text, and what the loader says of it."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rig.errors import InputError
from rig.setup.toml_file import TomlFile

_WHOLE_NUMBERS = (
    "screws", "pulls", "stops", "channel", "decimals", "unit_id", "register", "baud", "data_bits",
    "stop_bits",
)  # fmt: skip


class Entry(NamedTuple):
    key: str  # with its table, such as resistance.target
    meaning: str  # the comment in the file, and the question
    left_out: str = ""  # what holds without it; empty where it is needed
    asked: bool = True
    usual: str = ""  # what is written where no answer is given
    unit: str = ""  # of a bare number, where the question names it
    on_enter: str = ""  # the answer that Enter gives


class AnswerError(InputError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}")
        self.key = key
        self.message = message


class _UnsavedFile(TomlFile):
    def error(self, keys: Sequence[str], message: str) -> InputError:
        return AnswerError(".".join(keys), message)


def toml_line(key: str, text: str) -> str:
    if key in _WHOLE_NUMBERS and re.fullmatch("0|[1-9][0-9]{0,8}", text):
        return f"{key} = {text}"
    # A JSON string is a TOML string, but for DEL.
    return f"{key} = {json.dumps(text, ensure_ascii=False)}".replace("\x7f", "\\u007f")


@dataclass
class Draft:
    heading: str
    entries: Callable[[dict[str, str]], Iterable[Entry]]  # those that apply, given the answers
    load: Callable[[TomlFile], object]
    answers: dict[str, str] = field(default_factory=dict)

    def all_entries(self) -> dict[str, Entry]:
        entries = {entry.key: entry for entry in self.entries(self.answers)}
        return entries | {key: Entry(key, "") for key in self.answers if key not in entries}

    def text(self) -> str:
        tables = {"": [f"# {self.heading}"]}
        for entry in self.all_entries().values():
            table, _, key = entry.key.rpartition(".")
            lines = tables.setdefault(table, ["", f"[{table}]"])
            if answer := self.answers.get(entry.key, entry.usual):
                lines += ([f"# {entry.meaning}."] if entry.meaning else []) + [
                    toml_line(key, answer)
                ]
            elif entry.left_out:
                lines += [f"# {entry.meaning}. Left out: {entry.left_out}.", f'# {key} = ""']
        return "".join(f"{line}\n" for lines in tables.values() if lines[2:] for line in lines)

    def problem(self) -> AnswerError | None:
        """The first that the real loader finds."""
        for key, answer in self.answers.items():
            if re.search("[\ud800-\udfff]", answer):
                return AnswerError(key, "is not text in this terminal's encoding. Type it again.")
        for entry in self.all_entries().values():
            if not (entry.left_out or self.answers.get(entry.key)) and entry.meaning:
                missing = AnswerError(entry.key, f"is missing. {entry.meaning}.")
                break
        else:
            missing = None
        try:
            self.load(_UnsavedFile("the new file", self.text()))
        except AnswerError as error:
            return error if self.answers.get(error.key) else missing or error
        return missing
