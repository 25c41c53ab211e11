"""A procedure is made of stages and steps.

A *stage* is one part of the work, such as the adjustment or the run-out. It keeps no state: it
finds its next step from the job's events. This is why a job can resume after a restart, and why
the technician can go back.

A *step* is what is on the screen. It lives only while it is shown, and it ends by returning an
event for the log. So a restart loses at most the step in hand.

A stage also declares what each of its steps rests on. `invalidation.py` asks for that when
something changes, so a stage never has to undo anything itself.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from rig.log.model.events import Entry, Event
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.results import Characteristic, Result
from rig.log.model.steps import (
    Decided,
    DialsProven,
    DialsRead,
    Opened,
    Pulled,
    Repeated,
    Restarted,
    ScrewsUntouched,
    StepEvent,
    ValueEntered,
)
from rig.procedure.directory import BenchDirectory
from rig.procedure.gauges.station import Station
from rig.procedure.view import ANSWERS, Action, Answers, Field, Prompt, TryView
from rig.setup.decision_rule import DecisionRule
from rig.setup.fields import LONGEST_NAME, clean_text
from rig_drivers.readings import Report
from rig_text import phrase


class Step(ABC):
    """A method raises `InputError` to refuse an input. The step then stays on the screen."""

    @property
    def reads(self) -> Collection[str]:
        """Give the roles of the gauges that are needed at their full rate."""
        return ()

    @property
    def in_motion(self) -> bool:
        """Say whether the screen must be drawn at its full rate."""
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
Choice = tuple[str, Callable[[], Outcome]]  # a label, and what it leads to
Choices = dict[Action, Choice]


class Question(Step):
    """This step has a fixed prompt, and knows what Enter and each action lead to."""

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


def choose(key: str, title: str, lines: Sequence[str], *answers: Choice) -> Step:
    """Ask a question that has a number for each answer. A habitual Enter does not answer it."""
    return choose_at(Prompt(key, title, tuple(lines)), *answers)


def choose_at(prompt: Prompt, *answers: Choice) -> Step:
    picture = Answers(tuple(text for text, _ in answers))
    prompt = replace(prompt, enter=None, tone="doubt", picture=picture)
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


@dataclass(frozen=True, kw_only=True)
class Context:
    """A stage may look at all this to find its next step."""

    job: Job
    stages: Sequence["Stage"]
    station: Station
    directory: BenchDirectory

    def earlier(self, count: int) -> list[Findings]:
        """Give the part's last bearings, oldest first."""
        job = self.job
        # As at the last step, so that an instruction is the same when the job is resumed.
        before = job.done[-1].time if job.interrupted and job.done else None
        return self.directory.earlier(job.subject.part, count, before)

    @cached_property
    def missing_shims(self) -> frozenset[float]:
        return self.directory.missing_shims(self.job.recipe)


class Basis(Enum):
    """A step can rest on each of these. If one of them changes, the step no longer counts."""

    PARTS = auto()  # what the part file says of the parts and the manual work, such as a torque
    METHOD = auto()  # the way in which the preload is set, such as by shims
    SCREWS = auto()  # the screws, as they were last tightened
    SERIAL = auto()  # the serial number, by which a value was looked up
    CRITERIA = auto()  # the limits and the decision rule of the step's own stage


class Stage(ABC):
    """A stage needs `name`, `key` and `next_step`.

    It also needs `characteristics` if it has results, or else `is_finished`.
    """

    name: str  # in the screen's progress line; neighbours may share one
    key = ""  # the `stage` of its events, unless `owns` says otherwise
    criteria: object = None  # what it judges by; compared when a job gets a new part file
    characteristics: Sequence[Characteristic] = ()  # what it measures
    texts: Sequence[str] = ()  # the labels of what it has scanned or typed, with no limits
    has_work = True  # if not, it is left out of the plan
    # A rework that stays assembled begins at the first stage with this. It takes the others over.
    when_assembled = False
    reassembles = False  # it may open the bearing, so what follows rests on its decision
    skip_if_failed = False  # a part that has failed goes straight to its verdict
    closing_stage = ""  # if it closes the bearing: the `stage` of the event that does so

    @abstractmethod
    def next_step(self, context: Context) -> Step | None:
        """Give the step to show now, or None once the stage is complete."""

    def is_finished(self, job: Job) -> bool:
        """If not, the record names the stage as skipped, and the bearing cannot be released."""
        own = (entry.event for entry in job.under(self.key))
        return any(step.results for step in own if isinstance(step, Decided | ValueEntered))

    def holds_in(self, former: Findings) -> bool:
        """Say whether that record has this stage finished, and within today's limits."""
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
        """Take the part's decision rule. It matters only if values have an uncertainty."""
        return

    def owns(self, step: StepEvent) -> bool:
        return step.stage == self.key

    def rests_on(self, entry: Entry[StepEvent], job: Job) -> Collection[Basis]:
        """Say what one of this stage's steps rests on. A measurement also rests on its gauges."""
        bases = [Basis.PARTS, Basis.METHOD, Basis.SCREWS]
        is_only_a_reading = isinstance(entry.event, Pulled | DialsRead | Restarted)
        is_an_answer = isinstance(entry.event, Repeated | Opened | ScrewsUntouched | DialsProven)
        stays = is_only_a_reading or is_an_answer or entry.event.alters
        return bases if stays else [*bases, Basis.CRITERIA]

    def choices_afterwards(self, context: Context) -> Choices:
        """Give what the technician can still do to this stage while a later one is shown."""
        return {}

    def from_the_closing(self) -> "Stage | None":
        """If this stage closes the bearing, give what is left of it from that step on."""
        return None

    def undecided(self, job: Job) -> Sequence[Result]:
        """Give what was last measured, if the job is failed before this stage is finished."""
        return ()

    def check(self, station: Station) -> None:
        """Raise `InputError` if this bench cannot do the stage."""
        return

    def appraise(self, station: Station) -> Sequence[tuple[Characteristic, float | None]]:
        """Give the share of each tolerance that the bench's uncertainty takes, where it is known.

        Raise `InputError` for what would else show only in the middle of a measurement.
        """
        return ()

    def tools(self, station: Station) -> Sequence[str]:
        """Give what to lay out before the first part."""
        return ()

    def tries(self, job: Job) -> Sequence[TryView]:
        return ()

    def add_to(self, findings: Findings, job: Job) -> Findings:
        """Add to the record what this stage has to say beside its results."""
        return findings

    def left_here(self, findings: Findings, job: Job) -> Findings:
        """Add to the record what follows from the job having ended at this stage."""
        return findings
