"""One loop drives steps: at the bench, in a gauge check or study, and while a target is taught.

It shows one step. An input leads to an outcome of that step: nothing, a question that opens over
the step, or an event. A subclass says what becomes of an event, and which step comes next. A
refused input is no exception here. It stays in `refusal` until the next input.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection

from rig.errors import InputError
from rig.log.model.events import Event
from rig.procedure.gauges.station import NoReadingError, Station
from rig.procedure.step import Outcome, Step
from rig.procedure.view import Action, Prompt
from rig_drivers.readings import Report


class StepLoop(ABC):
    step: Step

    def __init__(self, station: Station) -> None:
        self.station = station
        self.question: Step | None = None  # it is open over the step
        self.refusal: InputError | None = None

    @abstractmethod
    def take(self, event: Event) -> None:
        """Deal with the event that a step has ended with, and set the next step."""

    @property
    def shown(self) -> Step:
        return self.question or self.step

    def prompt(self) -> Prompt:
        return self.shown.prompt()

    def enter(self, text: str = "") -> None:
        self.respond(lambda: self.shown.enter(text))

    def choose(self, answer: Action) -> None:
        """Give one of the numbered answers that the prompt offers."""
        self.respond(lambda: self.shown.act(answer))

    def poll(self) -> None:
        """Take in what the instruments have sent. Call this many times a second."""
        self.station.listen(self._gauges_to_read())
        for role, report in self.station.drain():
            self.hear(role, report)
        refusal = self.refusal
        if isinstance(refusal, NoReadingError) and self.station.gauges[refusal.role].reading:
            self.refusal = None
        self.tick()

    def _gauges_to_read(self) -> Collection[str]:
        return self.station.gauges.keys()

    def hear(self, role: str, report: Report) -> None:
        self.attempt(lambda: self.step.hear(role, report))

    def tick(self) -> None:
        self.attempt(self.step.tick)

    def respond(self, to_the_input: Callable[[], Outcome]) -> None:
        """Act on something that the technician has done."""
        self.refusal = None
        self.attempt(to_the_input)

    def attempt(self, action: Callable[[], Outcome]) -> None:
        try:
            outcome = action()
        except InputError as error:
            self.refusal = error
            return
        if isinstance(outcome, Step):
            self.question = None if outcome is self.step else outcome
        elif outcome is not None:
            self.take(outcome)
