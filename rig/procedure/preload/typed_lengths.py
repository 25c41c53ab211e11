"""This step asks for a length at each of a few places, from a feeler gauge or a plain dial."""

from collections.abc import Callable, Sequence

from rig.errors import InputError
from rig.procedure.gauges.typed import TypedNumbers, far_off
from rig.procedure.step import Choices, Outcome, Step
from rig.procedure.view import Action, Prompt
from rig.setup.parts.wire_race import THICKEST_STACK
from rig_text import joined, phrase

_UNLIKELY = 1.5  # mm


class TypedLengths(Step):
    def __init__(
        self,
        key: str,
        titles: Sequence[str],
        line: str,
        unit: str,
        finish: Callable[[Sequence[float]], Outcome],
        choices: Choices,
    ) -> None:
        self._key = key
        self._titles = titles
        self._line = line
        self._finish = finish
        self._choices = choices
        self._numbers = TypedNumbers(unit, "mm")
        self._lengths: list[float] = []

    def prompt(self) -> Prompt:
        so_far = joined(map(self._numbers.shown, self._lengths))
        labels = {action: label for action, (label, _) in self._choices.items()}
        return Prompt(
            f"{self._key}.typed",
            self._titles[min(len(self._lengths), len(self._titles) - 1)],
            (self._line, phrase("So far: {readings}", readings=so_far))
            if so_far
            else (self._line,),
            phrase("OK"),
            self._numbers.field(phrase("Reading"), "reading"),
            actions=labels | ({Action.BACK: phrase("Back")} if so_far else {}),
        )

    def act(self, action: Action) -> Outcome:
        if action is not Action.BACK:
            return self._choices[action][1]()
        self._lengths.pop()
        return None

    def enter(self, text: str) -> Outcome:
        length = self._numbers.parse(text)
        shown = self._numbers.shown
        if not 0 <= length <= THICKEST_STACK:
            raise InputError(
                phrase(
                    "The reading must be from 0 to {most}. Check the decimal point.",
                    most=shown(THICKEST_STACK),
                )
            )
        unlike = (
            self._lengths and length != self._lengths[-1] and far_off(length, self._lengths[-1])
        )
        doubt = phrase("{reading} is unlikely.", reading=shown(length))
        self._numbers.question(length, doubt if unlike or length > _UNLIKELY else None)
        self._lengths.append(length)
        return self._finish(self._lengths) if len(self._lengths) == len(self._titles) else None
