"""In a language with a decimal comma, `12,345` is a decimal number, and is not ambiguous."""

import re

from rig.procedure.runner import Runner
from rig.procedure.view import Asks
from rig.setup.languages import Language
from rig_text import figure

_NUMBERS: tuple[Asks, ...] = (
    "resistance", "lowest", "highest", "range", "reading", "setting", "thickness", "value",
)  # fmt: skip
_BEGINS_AS_A_NUMBER = re.compile(r"\s*[-+−]?\s*[\d.,]")
# The procedure reads every other comma by itself.
_BEFORE_THREE_DIGITS = re.compile(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])")


def as_meant(text: str, runner: Runner, language: Language) -> str:
    """Give the text with a point for such a comma, if it answers a question for a number."""
    if language(figure("0.5")) != "0,5" or runner.prompt().asks not in _NUMBERS:
        return text
    if not _BEGINS_AS_A_NUMBER.match(text) or runner.is_a_scan(text):
        return text
    return _BEFORE_THREE_DIGITS.sub(r"\1.\2", text)
