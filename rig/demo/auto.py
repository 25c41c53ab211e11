"""The simulated technician at the keys: works bearings through the runner, with no terminal."""

from collections.abc import Iterator

from rig.demo.session import DemoRunner
from rig.errors import InputError
from rig.log.model.records import Record
from rig.log.model.steps import Cleaned, Opened
from rig.procedure.view import Action, Meter, Prompt
from rig.setup.units import parse_unit
from rig_text import phrase, plural

_SEEN = ("resistance", "lowest", "highest", "range", "reading", "value")  # read by eye, and typed
_MOST_CLEANINGS = 2
_MOST_ADJUSTMENTS = 15
_PATIENCE = 3  # pulls in a row that come to nothing
_CONCEDED_WITHIN = 1.25  # times the tolerance


class StuckError(InputError):
    """The simulated technician cannot go on."""


def work(runner: DemoRunner, count: int, *, concedes: bool = True) -> Iterator[Record]:
    """Each bearing's record, once it is in the log."""
    for _ in range(count):
        before = runner.last_record
        step = ""
        since = runner.station.now()
        causes: dict[str, None] = {}  # all that the bench has said against this step
        while runner.last_record is before:
            runner.poll()
            prompt = runner.prompt()
            done = len(runner.job.done) if runner.job else 0
            stop = prompt.key if ".stop." in prompt.key else prompt.key.rpartition(".")[0]
            if (reached := f"{stop} {done}") != step:
                step = reached
                since = runner.station.now()
                causes = {}
            elif runner.station.now() > since + runner.patience / 2:
                view = runner.view()
                troubles = (gauge.trouble for gauge in view.gauges)
                causes |= dict.fromkeys([view.unsaved, view.refusal, *prompt.warnings, *troubles])
            if runner.station.now() > since + runner.patience:
                said = [c for c in causes if c and not any(c in o for o in causes if o and o != c)]
                raise StuckError(f"Stuck at {prompt.title!r}. {' '.join(said)}")
            if not respond(runner, prompt, concedes=concedes):
                runner.pause()
        assert runner.last_record is not None
        yield runner.last_record


def respond(runner: DemoRunner, prompt: Prompt, *, concedes: bool = True) -> bool:
    """Do what the prompt asks. False if there is nothing to do but wait."""
    follower = runner.follower
    if follower.idle_pulls > _PATIENCE and Action.FREE in prompt.actions:
        return _give_up_pulling(runner)
    if prompt.data_key and follower.world.still:
        follower.press_data_key(prompt.data_key)
    if (
        Action.TYPED in prompt.actions
        and prompt.key.endswith(".screw")
        and follower.wrench_is_unheard
    ):
        runner.act(Action.TYPED)
        follower.finish_by_hand()
        return True
    if prompt.waits or not follower.world.still:
        return prompt.key.endswith(".pull") and follower.mishap.at_the_keys(runner, prompt)
    if prompt.asks == "serial" and prompt.entry:
        if (
            any(gauge.check_trouble for gauge in runner.station.gauges.values())
            and not runner.checked
        ):
            runner.checked = True
            runner.act(Action.CHECK)
            return True
        if not runner.next_serial and (parked := runner.parked_serial()):
            runner.enter(parked)
            return True
        follower.take_up(runner.next_serial or prompt.entry.suggestion)
    if follower.mishap.at_the_keys(runner, prompt):
        return True
    before = runner.view().refusal
    _answer(runner, prompt, concedes)
    if prompt.asks in _SEEN:
        return not before
    return runner.prompt().key != prompt.key


def _answer(runner: DemoRunner, prompt: Prompt, concedes: bool) -> None:
    if prompt.asks == "choice":  # the cut was not made, the screws were not touched
        runner.act(Action.FIRST if prompt.key == "adjust.made" else Action.SECOND)
    elif prompt.subject and prompt.subject.part != runner.part:
        runner.act(Action.BACK)  # another part's job
    elif prompt.asks in _SEEN and prompt.entry:
        unit = prompt.entry.unit
        value = runner.follower.seen(runner.job, prompt)
        value /= 1 if prompt.asks == "value" else parse_unit(unit, "N", "Nm", "mm").factor
        runner.enter(f"{value:.4g}" if prompt.asks == "resistance" else f"{value:.7g}")
    elif prompt.asks in ("serial", "text"):
        serial = runner.next_serial or (prompt.entry.suggestion if prompt.entry else "")
        runner.enter(serial if prompt.asks == "serial" else phrase("Simulated"))
    elif concedes and Action.CONCEDE in prompt.actions and _is_close(prompt):
        runner.act(Action.CONCEDE)
        runner.enter((runner.station.bench.may_concede or [phrase("Simulated inspector")])[0])
        runner.enter(phrase("Just outside the tolerance, and no setting does better."))
    elif why := _why_give_up(runner, prompt):
        runner.act(Action.FAIL)
        if runner.prompt().asks == "text":
            runner.enter(why)
    else:
        runner.enter()


def _why_give_up(runner: DemoRunner, prompt: Prompt) -> str | None:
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


def _give_up_pulling(runner: DemoRunner) -> bool:
    if runner.view().refusal:
        runner.act(Action.FAIL)
        runner.enter(phrase("The ring cannot be pulled evenly."))
    else:  # no capture ever started
        runner.act(Action.FREE)
    return True


def _is_close(prompt: Prompt) -> bool:
    meter = prompt.picture
    if not isinstance(meter, Meter) or meter.value is None or meter.partial or prompt.tone == "bad":
        return False
    if prompt.key == "adjust.review.adjust" or Action.GIVE_UP in prompt.actions:
        return False  # it can be adjusted
    window = meter.window
    return abs(meter.value - window.target) < _CONCEDED_WITHIN * (window.upper - window.target)
