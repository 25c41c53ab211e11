"""The simulated technician answers the prompts, and so works bearings with no terminal.

This module only presses keys and types. `follower.py` moves the bearing meanwhile. The technician
follows the advice, has a near miss conceded, and fails a bearing that cleaning or adjusting does
not cure.
"""

from collections.abc import Iterator

from rig.demo.activity import Activity, activity_of, task_of
from rig.demo.session import DemoRunner
from rig.errors import InputError
from rig.log.model.records import Record
from rig.log.model.steps import Cleaned, Opened
from rig.procedure.gauge_check import checkable
from rig.procedure.view import Action, Meter, Prompt
from rig.setup.units import parse_unit
from rig_text import phrase, plural

_READ_BY_EYE = ("resistance", "lowest", "highest", "range", "reading", "value")
_MOST_CLEANINGS = 2
_MOST_ADJUSTMENTS = 15
_MOST_IDLE_PULLS = 3  # pulls in a row that come to nothing
_CONCEDED_WITHIN = 1.25  # times the tolerance


class StuckError(InputError):
    """The simulated technician cannot go on."""


class _Watchdog:
    """The watchdog ends a run that stays at one task for too long, and names the likely causes."""

    def __init__(self, runner: DemoRunner) -> None:
        self._runner = runner
        self._progress: tuple[str, int] | None = None
        self._since = runner.station.now()
        self._complaints: dict[str, None] = {}  # of the bench at this task, in order

    def check(self, prompt: Prompt) -> None:
        runner = self._runner
        steps_done = len(runner.job.done) if runner.job else 0
        progress = (task_of(prompt), steps_done)
        if progress != self._progress:
            self._progress = progress
            self._since = runner.station.now()
            self._complaints = {}
        elif runner.station.now() > self._since + runner.patience / 2:
            view = runner.view()
            troubles = [gauge.trouble for gauge in view.gauges]
            complaints = [view.unsaved, view.refusal, *prompt.warnings, *troubles]
            self._complaints |= dict.fromkeys(filter(None, complaints))
        if runner.station.now() > self._since + runner.patience:
            raise StuckError(f"Stuck at {prompt.title!r}. {self._causes()}")

    def _causes(self) -> str:
        """Join the complaints, but leave out any that is part of a longer one."""
        return " ".join(
            complaint
            for complaint in self._complaints
            if not any(complaint in other for other in self._complaints if other != complaint)
        )


def work(runner: DemoRunner, count: int, *, concedes: bool = True) -> Iterator[Record]:
    """Work `count` bearings, and yield the record of each once it is in the log."""
    for _ in range(count):
        previous_record = runner.last_record
        watchdog = _Watchdog(runner)
        while runner.last_record is previous_record:
            runner.poll()
            prompt = runner.prompt()
            watchdog.check(prompt)
            if not respond(runner, prompt, concedes=concedes):
                runner.pause()
        assert runner.last_record is not None
        yield runner.last_record


def respond(runner: DemoRunner, prompt: Prompt, *, concedes: bool = True) -> bool:
    """Do what the prompt asks. Return False if there is nothing to do but wait."""
    follower = runner.follower
    activity = activity_of(prompt)
    if follower.idle_pulls > _MOST_IDLE_PULLS and Action.FREE in prompt.actions:
        _give_up_pulling(runner)
        return True
    if prompt.data_key and follower.world.still:
        follower.press_data_key(prompt.data_key)
    if activity.is_tightening and Action.TYPED in prompt.actions and follower.wrench_is_unheard:
        runner.act(Action.TYPED)
        follower.finish_by_hand()
        return True
    if prompt.waits or not follower.world.still:
        return activity is Activity.PULL and follower.mishap.at_the_keys(runner, prompt)
    if prompt.asks == "serial" and prompt.entry:
        if _check_gauges_if_due(runner) or _resume_parked_bearing(runner):
            return True
        follower.take_up(runner.next_serial or prompt.entry.suggestion)
    if follower.mishap.at_the_keys(runner, prompt):
        return True
    earlier_refusal = runner.view().refusal
    _answer(runner, prompt, concedes=concedes)
    if prompt.asks in _READ_BY_EYE:
        return not earlier_refusal
    return runner.prompt().key != prompt.key


def _check_gauges_if_due(runner: DemoRunner) -> bool:
    """Begin a gauge check, at most once in a run. Say whether one was begun."""
    is_due = any(gauge.check_trouble for gauge in checkable(runner.station))
    if not is_due or runner.gauges_checked:
        return False
    runner.gauges_checked = True
    runner.act(Action.CHECK)
    return True


def _resume_parked_bearing(runner: DemoRunner) -> bool:
    """Scan a parked bearing, unless a certain serial number is next. Say whether one was found."""
    parked = None if runner.next_serial else runner.parked_serial()
    if parked:
        runner.enter(parked)
    return bool(parked)


def _answer(runner: DemoRunner, prompt: Prompt, *, concedes: bool) -> None:
    if prompt.asks == "choice":  # the cut was not made, the screws were not touched
        is_about_the_cut = activity_of(prompt) is Activity.SAY_IF_CUT_WAS_MADE
        runner.act(Action.FIRST if is_about_the_cut else Action.SECOND)
    elif prompt.subject and prompt.subject.part != runner.part:
        runner.act(Action.BACK)  # another part's job
    elif prompt.asks in _READ_BY_EYE and prompt.entry:
        value = runner.follower.read_by_eye(runner.job, prompt)
        if prompt.asks != "value":  # a shop's own value is in its step's unit already
            value /= parse_unit(prompt.entry.unit, "N", "Nm", "mm").factor
        runner.enter(f"{value:.4g}" if prompt.asks == "resistance" else f"{value:.7g}")
    elif prompt.asks in ("serial", "text"):
        serial = runner.next_serial or (prompt.entry.suggestion if prompt.entry else "")
        runner.enter(serial if prompt.asks == "serial" else phrase("Simulated"))
    elif concedes and Action.CONCEDE in prompt.actions and _is_worth_a_concession(prompt):
        runner.act(Action.CONCEDE)
        inspectors = runner.station.bench.may_concede or [phrase("Simulated inspector")]
        runner.enter(inspectors[0])
        runner.enter(phrase("Just outside the tolerance, and no setting does better."))
    elif why := _why_give_up(runner, prompt):
        runner.act(Action.FAIL)
        if runner.prompt().asks == "text":
            runner.enter(why)
    else:
        runner.enter()


def _why_give_up(runner: DemoRunner, prompt: Prompt) -> str | None:
    """Give the reason to fail the bearing, if another attempt is not worth making."""
    if not (runner.job and isinstance(prompt.picture, Meter) and Action.REPEAT in prompt.actions):
        return None
    if prompt.tone == "bad" and len(runner.job.steps(Cleaned)) >= _MOST_CLEANINGS:
        return phrase("The resistance is still uneven after cleaning.")
    if prompt.tone != "good" and len(runner.job.steps(Opened)) >= _MOST_ADJUSTMENTS:
        return plural(
            "The resistance is still wrong after {count} adjustment.",
            "The resistance is still wrong after {count} adjustments.",
            _MOST_ADJUSTMENTS,
        )
    return None


def _give_up_pulling(runner: DemoRunner) -> None:
    if runner.view().refusal:
        runner.act(Action.FAIL)
        runner.enter(phrase("The ring cannot be pulled evenly."))
    else:  # no capture ever started
        runner.act(Action.FREE)


def _is_worth_a_concession(prompt: Prompt) -> bool:
    """Say whether the resistance is just outside its limits, and cannot be adjusted."""
    meter = prompt.picture
    if not isinstance(meter, Meter) or meter.value is None or meter.partial or prompt.tone == "bad":
        return False
    if activity_of(prompt) is Activity.REVIEW_ADJUSTABLE or Action.GIVE_UP in prompt.actions:
        return False  # it can be adjusted
    window = meter.window
    return abs(meter.value - window.target) < _CONCEDED_WITHIN * (window.upper - window.target)
