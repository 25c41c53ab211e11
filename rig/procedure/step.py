"""The two building blocks of a procedure.

A stage keeps no state: it finds the next step from the job's entries. A step lives while it is on
the screen, and ends by returning the event to store. So a restart loses at most the step in hand.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rig.log.model.events import Event
from rig.log.model.job import Job
from rig.log.model.people import Rules
from rig.log.model.records import Findings
from rig.log.model.results import Characteristic, Result
from rig.log.model.steps import Decided, Done
from rig.procedure.gauges.station import Station
from rig.procedure.view import ANSWERS, Action, Answers, Field, Prompt, TryView
from rig.setup.decision_rule import DecisionRule
from rig.setup.fields import LONGEST_NAME, clean_text
from rig_drivers.readings import Report
from rig_text import phrase

if TYPE_CHECKING:
    from rig.procedure.preload.stock import Stock


class Step(ABC):
    """Methods raise `InputError` to refuse an input and stay where they are."""

    @property
    def reads(self) -> Collection[str]:
        """The roles of the gauges that are needed at their full rate."""
        return ()

    @property
    def in_motion(self) -> bool:
        """If so, the screen is drawn at its full rate."""
        return False

    @abstractmethod
    def prompt(self) -> Prompt: ...

    def enter(self, text: str) -> "Outcome":
        return None

    def act(self, action: Action) -> "Outcome":
        """Do one of the actions that the prompt offers."""
        return None

    def hear(self, role: str, report: Report) -> "Outcome":
        return None

    def tick(self) -> "Outcome":
        return None


# An event to store, a step to open over this one, or None to stay.
Outcome = Event | Step | None
Choices = dict[Action, tuple[str, Callable[[], Outcome]]]


class Question(Step):
    """A fixed prompt, with what Enter and each further action lead to."""

    def __init__(
        self, prompt: Prompt, on_enter: Callable[[str], Outcome], choices: Choices | None = None
    ) -> None:
        self._choices = choices or {}
        labels = {action: label for action, (label, _) in self._choices.items()}
        self._prompt = replace(prompt, actions=labels)
        self._on_enter = on_enter

    def prompt(self) -> Prompt:
        return self._prompt

    def enter(self, text: str) -> Outcome:
        return self._on_enter(text)

    def act(self, action: Action) -> Outcome:
        return self._choices[action][1]()


class AtOnce(Step):
    """Nothing is left to ask. The runner stores the event, and goes on."""

    def __init__(self, prompt: Prompt, event: Event) -> None:
        self._prompt = replace(prompt, enter=None, entry=None)
        self._event = event

    def prompt(self) -> Prompt:
        return self._prompt

    def tick(self) -> Outcome:
        return self._event


def confirm(prompt: Prompt, event: Event, choices: Choices | None = None) -> Step:
    return Question(prompt, lambda _: event, choices)


def choose(
    key: str, title: str, lines: Sequence[str], *answers: tuple[str, Callable[[], Outcome]]
) -> Step:
    """A question with a key for each answer, and none for habit."""
    picture = Answers(tuple(text for text, _ in answers))
    prompt = Prompt(key, title, tuple(lines), None, None, "doubt", picture)
    return Question(prompt, lambda _: None, dict(zip(ANSWERS, answers, strict=False)))


def ask_text(
    key: str,
    title: str,
    entry: Field,
    then: Callable[[str], Outcome],
    *lines: str,
    longest: int = LONGEST_NAME,
) -> Step:
    prompt = Prompt(key, title, lines, enter=phrase("OK"), entry=entry)
    return Question(prompt, lambda text: then(clean_text(text, longest)))


@dataclass(frozen=True)
class Context:
    job: Job
    station: Station
    earlier: Callable[[int], Sequence[Findings]]  # the part's last bearings, oldest first
    open_jobs: Callable[[], Sequence[Job]]
    stock: "Stock"
    rules: Callable[[], Rules]


class Stage(ABC):
    name: str  # in the screen's progress line; neighbours may share one
    key = ""  # the `stage` of its steps, if it measures
    criteria: object = None  # what it judges by
    characteristics: Sequence[Characteristic] = ()  # what it measures
    texts: Sequence[str] = ()  # the labels of what it has scanned or typed, with no limits
    has_work = True
    when_assembled = False  # whether it can be done on a part that stays assembled
    reassembles = False  # if so, what later stages have measured depends on it
    wasted_on_a_failure = False  # if so, a part that has failed goes straight to its verdict

    @abstractmethod
    def next_step(self, context: Context) -> Step | None:
        """None once the stage is complete."""

    def is_finished(self, job: Job) -> bool:
        return any(decided.results for decided in job.steps(Decided, self.key))

    def holds_in(self, former: Findings) -> bool:
        """Whether that record has it finished, with results that are within today's limits."""
        results = [
            (wanted, former.result(wanted.name))
            for wanted in self.characteristics
            if wanted.label not in self.texts
        ]
        has_texts = dict(former.entered).keys() >= set(self.texts)
        return (
            has_texts
            and self.name not in former.skipped
            and all(
                result and result.verdict == "pass" and wanted.admits(result.value)
                for wanted, result in results
            )
        )

    def decide_by(self, rule: DecisionRule) -> None:
        """Only for a stage whose values have an uncertainty."""
        return

    def owns(self, step: Done) -> bool:
        return step.stage == self.key

    def undecided(self, job: Job) -> Sequence[Result]:
        """What was last measured, where the job is failed before the stage is finished."""
        return ()

    def check(self, station: Station) -> None:
        """Raise `InputError` if this bench cannot do the stage."""
        return

    def tools(self, station: Station) -> Sequence[str]:
        """What to lay out before the first part."""
        return ()

    def tries(self, job: Job) -> Sequence[TryView]:
        return ()

    def add_to(self, findings: Findings, job: Job) -> Findings:
        """The record with what this stage has to say beside its results."""
        return findings
