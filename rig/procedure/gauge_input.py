"""Two kinds of gauge act like the technician's keys.

A dial's data key gives the reading that a step would else have typed. A digital wrench reports
every screw, whether or not a step waits for one.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

from rig.errors import InputError
from rig.log.model.events import Event
from rig.log.model.job import Job
from rig.log.model.steps import Screwing
from rig.procedure.flow.next_step import unasked_use
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.screws import MISSED_AND_NOT_COUNTED
from rig.procedure.step import Outcome, Stage, Step
from rig.procedure.view import Action, Prompt
from rig.setup.roles import WRENCH, gauge_name
from rig_drivers.readings import CANCELLED, Fault, Reading, Report, Status, Tightening
from rig_text import phrase, sentences

_BOUNCE = 0.5  # seconds; nobody reaches the next mark sooner


class Bench(Protocol):
    """This is as much of the runner as the gauges need."""

    station: Station
    step: Step
    question: Step | None
    refusal: InputError | None

    @property
    def shown(self) -> Step: ...
    @property
    def job(self) -> Job | None: ...
    @property
    def stages(self) -> Sequence[Stage]: ...
    @property
    def unsaved(self) -> Event | None: ...
    def act(self, action: Action) -> None: ...
    def take(self, event: Event) -> None: ...
    def attempt(self, action: Callable[[], Outcome]) -> None: ...
    def respond(self, to_the_input: Callable[[], Outcome]) -> None: ...


class _Outage(NamedTuple):
    """This is where the bench was when it lost the wrench."""

    job: Job | None
    step: Step
    seq: int  # of the job's last step


class WrenchInput:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._waiting: list[Tightening] = []  # none may be lost while the log is away
        self._strays: list[Tightening] = []  # they may have been on the bearing that comes next
        self._outage: _Outage | None = None
        self._takes_missed: bool | None = None  # decided at the first, since each moves the step on

    def hear(self, report: Report) -> None:
        bench = self._bench
        if isinstance(report, Fault):
            seq = bench.job.done[-1].seq if bench.job and bench.job.done else 0
            self._outage = self._outage or _Outage(bench.job, bench.step, seq)
            self._takes_missed = None
        elif isinstance(report, Tightening) and report.missed:
            self._hear_missed(report)
        elif isinstance(report, Tightening | Status):
            self._outage = self._takes_missed = None
            self._waiting += [report] if isinstance(report, Tightening) else []

    def _hear_missed(self, screw: Tightening) -> None:
        if self._takes_missed is None:
            self._takes_missed = self._is_still_the_same_work()
        if self._takes_missed:
            self._waiting.append(screw)
        else:
            self._bench.refusal = InputError(MISSED_AND_NOT_COUNTED)

    def _is_still_the_same_work(self) -> bool:
        """Missed results may be of screws that were finished by hand, even on another bearing."""
        bench, outage = self._bench, self._outage
        if outage is None or bench.job is None or bench.job is not outage.job:
            return False
        if WRENCH in bench.step.reads:
            return bench.step is outage.step
        since = (entry.event for entry in bench.job.done if entry.seq > outage.seq)
        return not any(isinstance(event, Screwing) for event in since)

    def pass_on(self) -> None:
        bench = self._bench
        while self._strays and bench.job and not bench.unsaved:
            bench.attempt(partial(unasked_use, bench.job, bench.stages, self._strays.pop(0)))
        while self._waiting and not bench.unsaved:
            bench.attempt(partial(self._outcome_of, self._waiting.pop(0)))

    def _outcome_of(self, screw: Tightening) -> Outcome:
        bench = self._bench
        if (outcome := bench.step.hear(WRENCH, screw)) or WRENCH in bench.step.reads:
            return outcome
        if bench.job:
            return unasked_use(bench.job, bench.stages, screw)
        self._strays.append(screw)
        return None


class _Press(NamedTuple):
    """This is where a data key's reading was taken."""

    step: Step
    key: str  # of the prompt
    job: Job | None
    steps_done: int


class DataKeys:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._pressed_at: dict[str, float] = {}
        self._last_taken: dict[str, _Press] = {}  # by role

    def shown(self, prompt: Prompt) -> Prompt:
        """Nothing can be typed in place of a data key, as the record says that it was sent."""
        if not (role := self._asked(prompt)):
            return prompt
        lines = (_press_the_key(role), *prompt.lines)
        return replace(prompt, lines=lines, enter=None, entry=None, data_key=role)

    def hear(self, role: str, report: Report) -> None:
        if isinstance(report, Reading) and self._bench.station.gauges[role].keyed:
            self._pressed(role, report)
        elif report == CANCELLED and (press := self._last_taken.pop(role, None)):
            self._cancelled(role, press)

    def _asked(self, prompt: Prompt) -> str:
        role = prompt.entry.gauge if prompt.entry else ""
        return role if role and self._bench.station.gauges[role].keyed else ""

    def _pressed(self, role: str, reading: Reading) -> None:
        bench = self._bench
        step = bench.shown
        press = _Press(step, step.prompt().key, bench.job, len(bench.job.done) if bench.job else 0)
        self._last_taken.pop(role, None)
        if not bench.unsaved:
            bench.respond(lambda: step.enter(self._as_typed(step.prompt(), role, reading)))
            if bench.refusal is None:
                self._last_taken[role] = press

    def _as_typed(self, prompt: Prompt, role: str, reading: Reading) -> str:
        if (asked := self._asked(prompt)) != role:
            pressed = phrase("{gauge}: its data key was pressed.", gauge=gauge_name(role))
            cure = _press_the_key(asked) if asked else phrase("This step needs no data key.")
            raise InputError(sentences(pressed, cure))
        before = self._pressed_at.get(role)
        self._pressed_at[role] = reading.time
        if before is not None and reading.time - before < _BOUNCE:
            raise InputError(phrase("The data key was pressed twice. It counts once."))
        return f"{reading.value:.9f} {reading.unit}"

    def _cancelled(self, role: str, press: _Press) -> None:
        """Take back a reading that was cancelled on the dial, with all that came after it."""
        bench = self._bench
        job = bench.job
        bench.question = None
        if job is None or job is not press.job or bench.unsaved:
            too_late = phrase(
                "{gauge}: The reading was cancelled too late, and still counts.",
                gauge=gauge_name(role),
            )
            bench.refusal = InputError(too_late)
        elif bench.step is press.step:
            while Action.BACK in bench.step.prompt().actions:
                bench.act(Action.BACK)
                if bench.step.prompt().key == press.key:
                    break
        else:
            while len(job.done) > press.steps_done and job.can_go_back and not bench.unsaved:
                bench.take(job.withdrawal())


def _press_the_key(role: str) -> str:
    return {
        "radial": phrase("Press the data key of the radial dial gauge."),
        "axial": phrase("Press the data key of the axial dial gauge."),
    }.get(role) or phrase("{gauge}: press its data key.", gauge=gauge_name(role))
