"""A stage of instructions: work that the technician does and confirms, with nothing to measure.

Routine instructions are shown as one list to a person who has already assembled that part today.
An instruction can also be a timer, or the tightening of the screws.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from rig import figures
from rig.log.model import provenance
from rig.log.model.events import Entry
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import Confirmed, Failed, Screwing, StepEvent
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.illustration import illustrated, with_pictures
from rig.procedure.instructions.screw_count import with_the_screws
from rig.procedure.instructions.screws import check_the_wrench, tightening_step
from rig.procedure.step import Basis, Choices, Context, Outcome, Stage, Step, confirm
from rig.procedure.view import Action, Checklist, Countdown, Prompt
from rig.setup.parts.common import Screws
from rig_text import phrase

_TIGHT_SPOT = Failed("", phrase("The bearing has a tight spot when it is turned."))
_BINDS: Choices = {Action.BINDS: (phrase("Tight spot"), lambda: _TIGHT_SPOT)}
_LOOKED_BACK = 20  # bearings


def is_plain(prompt: Prompt) -> bool:
    """Say whether the prompt only tells what to do, and neither times nor checks anything."""
    return not (isinstance(prompt.picture, Countdown) or prompt.actions)


def _is_practised(context: Context, last_instruction: str) -> bool:
    """Say whether this operator has assembled one of these today, be it finished or not."""
    job = context.job
    if job.recipe.step_by_step:
        return False
    finished = [
        (operator, one.revision, one.started)
        for one in context.earlier(_LOOKED_BACK)
        for operator in one.operators
        if one.verdict != "abandoned" and not one.imported_from and one.started
    ]
    unfinished = [
        (provenance.operators(other)[0], other.recipe.revision, other.start.time)
        for other in context.directory.open_jobs()
        if other.subject.part == job.subject.part and other.has(last_instruction)
    ]
    wanted = job.operator, job.recipe.revision, figures.local(job.start.time).date()
    return any(
        (who, revision, figures.local(began).date()) == wanted
        for who, revision, began in (*finished, *unfinished)
    )


def _as_one_list(prompts: Sequence[Prompt]) -> Step:
    *others, last = (prompt.key for prompt in prompts)
    picture = Checklist(tuple(prompt.title for prompt in prompts), None)
    sketch = next((prompt.sketch for prompt in prompts if prompt.sketch), None)
    shown = Prompt(
        prompts[0].key,
        phrase("Do all of these steps"),
        (),
        phrase("All done"),
        picture=picture,
        sketch=sketch,
    )
    return confirm(shown, Confirmed.of(last, tuple(others)))


class _Timer(Step):
    """This wait cannot be cut short. It runs on while parked, and begins anew after a restart.

    Enter starts it. If the prompt has no Enter, it runs at once.
    """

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


@dataclass
class Instructions(Stage):
    """A prompt whose picture is a `Countdown` is a timer."""

    name: str
    prompts: Sequence[Prompt]
    remarks: tuple[tuple[str, str], ...] = ()  # for the certificate
    skip_if_failed: bool = False
    when_assembled: bool = False
    needs: tuple[str, ...] = ()  # tools
    closing: str = ""  # the key of the prompt that leaves the screws tight
    screws: Screws | None = None  # if that prompt counts them
    after_loosening: Collection[str] = ()  # the keys of the prompts that rest on the screws
    is_assembly: bool = False  # its prompts are routine, and hold whatever the part file says later
    pictures: Mapping[str, str] = field(default_factory=dict)  # the shop's files, by prompt key

    def __post_init__(self) -> None:
        self.closing_stage = Confirmed.of(self.closing).stage

    @property
    def _keys(self) -> list[str]:
        return [prompt.key for prompt in self.prompts]

    @property
    def _tightens(self) -> Screws | None:
        """A shop's own steps may have split the stage, so another piece may have that prompt."""
        return self.screws if self.closing in self._keys else None

    def rests_on(self, entry: Entry[StepEvent], job: Job) -> Collection[Basis]:
        bases = [] if self.is_assembly else [Basis.PARTS, Basis.METHOD]
        return [*bases, Basis.SCREWS] if entry.event.key in self.after_loosening else bases

    def from_the_closing(self) -> Stage | None:
        again = [prompt for prompt in self.prompts if prompt.key in self.after_loosening]
        return replace(self, prompts=again) if self.closing and again else None

    def check(self, station: Station) -> None:
        if self._tightens:
            check_the_wrench(station, self._tightens)

    def tools(self, station: Station) -> Sequence[str]:
        return self.needs

    def next_step(self, context: Context) -> Step | None:
        job = context.job
        index = next((n for n, prompt in enumerate(self.prompts) if not job.has(prompt.key)), None)
        if index is None:
            return None
        key = self.prompts[index].key
        routine = self._routine_from(index)
        if len(routine) > 1 and _is_practised(context, self.prompts[-1].key):
            step = _as_one_list(routine)
            key = next((prompt.key for prompt in routine if prompt.key in self.pictures), key)
        else:
            step = self._single_step(context, index)
        return illustrated(step, job, key, self.pictures.get(key))

    def _routine_from(self, index: int) -> list[Prompt]:
        """A list has room for one picture, so a second picture begins the next list."""
        routine = list(takewhile(is_plain, self.prompts[index:] if self.is_assembly else ()))
        with_a_picture = [n for n, prompt in enumerate(routine) if prompt.key in self.pictures]
        return routine[: with_a_picture[1]] if with_a_picture[1:] else routine

    def _single_step(self, context: Context, index: int) -> Step:
        prompt = self.prompts[index]
        titles = tuple(one.title for one in self.prompts)
        if isinstance(prompt.picture, Countdown):
            return _Timer(prompt, prompt.picture.seconds, context.station.clock, context.job.waited)
        if self.screws and prompt.key == self.closing:
            shown = replace(prompt, picture=prompt.picture or Checklist(titles, index))
            return tightening_step(context, self.screws, shown, Confirmed.of(prompt.key), {})
        has_room = not (prompt.sketch or prompt.key in self.pictures)
        checklist = Checklist(titles, index) if len(titles) > 1 and has_room else None
        shown = replace(prompt, picture=prompt.picture or checklist)
        return confirm(
            shown, Confirmed.of(prompt.key), _BINDS if Action.BINDS in prompt.actions else {}
        )

    def is_finished(self, job: Job) -> bool:
        return all(job.has(prompt.key) for prompt in self.prompts)

    def owns(self, step: StepEvent) -> bool:
        own_screw = bool(self._tightens) and isinstance(step, Screwing)
        return own_screw or step.key in self._keys

    def add_to(self, findings: Findings, job: Job) -> Findings:
        if self._tightens:
            findings = with_the_screws(findings, job, self.closing_stage, self._tightens)
        own = filter(self.owns, job.steps(Confirmed))
        return with_pictures(findings, own).remarking(*self.remarks)
