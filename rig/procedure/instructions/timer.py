"""A wait that cannot be cut short. It runs on while parked, and begins anew after a restart."""

import math
from collections.abc import Callable
from dataclasses import replace

from rig.log.model.steps import Confirmed
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Countdown, Prompt


class Timer(Step):
    """Enter starts it; where the prompt has no Enter, it runs at once."""

    def __init__(
        self, prompt: Prompt, seconds: int, clock: Callable[[], float], waited: float
    ) -> None:
        self._prompt = prompt
        self._seconds = seconds
        self._clock = clock
        self._ends_at = None if prompt.enter else clock() + seconds - waited

    def prompt(self) -> Prompt:
        if self._ends_at is None:
            return self._prompt
        left = Countdown(
            max(0, math.ceil(self._ends_at - self._clock())), self._prompt.enter is None
        )
        return replace(self._prompt, key=f"{self._prompt.key}-running", enter=None, picture=left)

    def enter(self, text: str) -> Outcome:
        self._ends_at = self._clock() + self._seconds
        return None

    def tick(self) -> Outcome:
        over = self._ends_at is not None and self._clock() >= self._ends_at
        return Confirmed.of(self._prompt.key, seconds=self._seconds) if over else None
