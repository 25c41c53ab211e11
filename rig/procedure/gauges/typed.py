"""The technician reads a number off a plain scale or dial, and types it."""

import re

from rig.errors import InputError
from rig.procedure.view import Asks, Field
from rig.setup.units import parse_quantity, parse_unit
from rig_text import figure, phrase, sentences

_SLIPPED_POINT = 5  # times off; a misplaced decimal point gives about ten
# As a cable that acts as a keyboard types it. No dial shows thousands, so 1,250 is no riddle.
_AS_ON_A_DIAL = re.compile(r"\s*([-+]?)\s*(\d*)[.,](\d+)\s*")


class QuestionedError(InputError):
    """The entry is refused for now, but is taken if it is given again."""


class Queries:
    """An unlikely entry is taken only when it is given twice in a row."""

    def __init__(self, cure: str) -> None:
        self._cure = cure
        self._questioned: object = None

    def question(self, value: object, doubt: str | None, cure: str = "") -> None:
        insisted = value == self._questioned
        self._questioned = None
        if doubt and not insisted:
            self._questioned = value
            raise QuestionedError(sentences(doubt, cure or self._cure))


class TypedNumbers(Queries):
    def __init__(self, unit: str, *bases: str, keyed: bool = False) -> None:
        super().__init__(
            phrase("Look at the gauge. If the reading is right, press the data key again.")
            if keyed
            else phrase("Check the decimal point. If the value is right, type it again.")
        )
        self.unit = unit
        self.base, self.factor = parse_unit(unit, *bases)

    def parse(self, text: str) -> float:
        if not text.strip():
            raise InputError(phrase("Type the reading in {unit}.", unit=self.unit))
        if self.base == "mm" and self.factor >= 1 and (shown := _AS_ON_A_DIAL.fullmatch(text)):
            text = f"{shown[1]}{shown[2]}.{shown[3]}"
        return parse_quantity(text, self.base, self.unit)

    def field(self, label: str, asks: Asks, gauge: str = "") -> Field:
        with_unit = phrase("{label} in {unit}", label=label, unit=self.unit)
        return Field(with_unit, asks, self.unit, gauge=gauge)

    def shown(self, value: float) -> str:
        return figure(f"{value / self.factor:.4g} {self.unit}")


def far_off(value: float, expected: float, times: float = _SLIPPED_POINT) -> bool:
    return not expected / times < value < expected * times
