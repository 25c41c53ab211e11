"""A job's events in words, for people who do not know the keys of the steps."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from rig import figures
from rig.log.model import events, steps
from rig.log.model.events import Entry, Event
from rig.log.model.job import Job
from rig.log.model.results import Result
from rig.log.model.steps import StepEvent
from rig.log.model.wording import OUTCOMES
from rig.procedure.instructions.stage import Instructions
from rig.procedure.plans import plan_for
from rig.procedure.step import Stage
from rig_text import figure, joined, phrase, phrase_in, sentences

_FIXED: dict[type, str] = {
    steps.Readjusted: phrase("The bearing was adjusted again."),
    steps.Tightened: phrase("The screws were tightened."),
    steps.Seated: phrase("The bearing was turned to seat it."),
    steps.Opened: phrase("It was decided to adjust the bearing again."),
    steps.TakenApart: phrase("The bearing was taken apart."),
    steps.Binding: phrase("The bearing has a tight spot, and is to be cleaned."),
    steps.Cleaned: phrase("The bearing was cleaned."),
    steps.ScrewVouchedFor: phrase("The operator confirmed that the screw had been loose."),
    steps.LeftToHand: phrase("The tightening was left to be finished by hand."),
    steps.RoundConfirmed: phrase("A round of tightening was confirmed."),
    steps.DialsProven: phrase("Both dial gauges were found to be in their places."),
    steps.Restarted: phrase("The measurement was broken off, and begun again."),
    steps.PlayRead: phrase("The play or the gap was measured."),
    steps.Repeated: phrase("It was decided to measure again."),
    steps.ScrewsUntouched: phrase("The operator confirmed that no screw was moved."),
    steps.ScrewsLoosened: phrase("The screws were loosened."),
    steps.Failed: phrase("The operator failed the bearing."),
    events.UsedElsewhere: phrase("The operator says that the wrench was used on something else."),
    events.Withdrawn: phrase("The operator went back one step."),
    events.Restored: phrase("The operator cancelled going back, so that step counts again."),
    events.Cancelled: phrase("The job was cancelled."),
    events.Moved: phrase("The job was moved to another bench."),
}
_SCREW_FAULTS: dict[steps.ScrewFault, str] = {
    "low": phrase("The torque was too low."),
    "high": phrase("The torque was too high."),
    "rejected": phrase("The wrench rejected it."),
    "program": phrase("The wrench had the wrong program."),
    "twice": phrase("The screw had been tightened already."),
    "tight": phrase("The screw had not been loosened first."),
}


class StepLine(NamedTuple):
    time: datetime
    stage: str
    text: str
    is_withdrawn: bool  # the operator went back from it


def step_lines(entries: Sequence[Entry[Event]]) -> Iterator[StepLine]:
    withdrawn = set()
    for event in (entry.event for entry in entries):
        if isinstance(event, events.Withdrawn):
            withdrawn.add(event.event)
        elif isinstance(event, events.Restored):
            withdrawn.discard(event.event)
    stages: Sequence[Stage] = ()
    for number, entry in enumerate(entries, 1):
        event = entry.event
        if isinstance(event, events.Started | events.Resumed) and event.part_file:
            stages = _stages_after(entries[:number])
        if isinstance(event, StepEvent):
            stage = next((stage.name for stage in stages if stage.owns(event)), "")
            yield StepLine(entry.time, stage, _step_in_words(event, stages), entry.seq in withdrawn)
        else:
            yield StepLine(entry.time, "", _event_in_words(event), False)


def _stages_after(entries: Sequence[Entry[Event]]) -> Sequence[Stage]:
    """The job's own copy of the part file has the wording that the operator saw."""
    try:
        return plan_for(Job(entries).recipe)
    except ValueError:  # an event is damaged, or this version no longer takes that part file
        return ()


def _step_in_words(step: StepEvent, stages: Sequence[Stage]) -> str:
    match step:
        case steps.Confirmed() if type(step) not in _FIXED:
            return _instructions(step, stages)
        case steps.Fitted(stack=stack) if stack:
            shims = " + ".join(f"{shim:g}" for shim in stack)
            return phrase("The shim stack {stack} was fitted.", stack=figure(f"{shims} mm"))
        case steps.Fitted():
            return phrase(
                "The setting {setting} was made.", setting=figure(f"{step.setting:.4g} mm")
            )
        case steps.ScrewTightened(fault="loosened"):
            return phrase("A screw was loosened.")
        case steps.ScrewTightened():
            torque = figure(f"{step.torque:.4g} Nm")
            done = phrase("A screw was tightened to {torque}.", torque=torque)
            return sentences(done, step.fault and _SCREW_FAULTS[step.fault])
        case steps.Opened(reason=why) | steps.Binding(reason=why) | steps.Failed(reason=why):
            return sentences(_FIXED[type(step)], why)
        case steps.ScrewsLoosened(why=why) | steps.ScrewsUntouched(why=why):
            return sentences(_FIXED[type(step)], why)
    return _FIXED.get(type(step)) or _finding(step)


def _finding(step: StepEvent) -> str:
    match step:
        case steps.Pulled():
            return _pull(step)
        case steps.DialsRead():
            return phrase("Measured: {values}.", values=_values(step.measured.values()))
        case steps.ValueEntered():
            return phrase("Measured: {values}.", values=_values(step.results))
        case steps.TextEntered():
            return phrase("Entered: {text}", text=step.entered)
        case steps.PlayDecided(gauging=None):
            return phrase("The work went on without a measured play or gap.")
        case steps.PlayDecided():
            return sentences(phrase("The measured play or gap was accepted."), step.remark)
        case steps.Decided():
            judged = step.results and phrase("Judged: {values}", values=_verdicts(step.results))
            return sentences(judged or phrase("There is no value to judge."), step.reason)
    return step.key


def _instructions(step: steps.Confirmed, stages: Sequence[Stage]) -> str:
    titles = {
        prompt.key: prompt.title
        for stage in stages
        if isinstance(stage, Instructions)
        for prompt in stage.prompts
    }
    done = joined((titles.get(key, key) for key in (*step.also, step.key)), "; ")
    return phrase("Done: {instructions}", instructions=done)


def _pull(step: steps.Pulled) -> str:
    if step.free:
        return phrase("The operator found that it turns freely.")
    if step.off_scale:
        return phrase("The pull was beyond the gauge's scale.")
    value = figures.amount(step.resistance, step.window.unit) if step.window else None
    # A pull of format 1 does not hold its unit.
    return phrase("A pull gave {value}.", value=value) if value else phrase("A pull was measured.")


def _values(results: Iterable[Result]) -> str:
    return joined((sentences(result.label, result.amount) for result in results), "; ")


def _verdicts(results: Iterable[Result]) -> str:
    return joined((joined((_values([one]), one.verdict_word)) for one in results), "; ")


def _event_in_words(event: Event) -> str:
    match event:
        case events.Started():
            return phrase("{name} began the job.", name=event.operator)
        case events.Resumed():
            resumed = phrase("{name} went on with the job.", name=event.operator)
            return sentences(resumed, *event.changes)
        case events.Parked():
            return phrase("The job was parked at the step “{step}”.", step=event.waits_for)
        case events.Renumbered():
            return phrase("The serial number was changed from {old}.", old=event.former_serial)
        case events.Refused():
            return sentences(phrase("A measurement was refused."), *event.problems)
        case events.Noted(text) | events.Explained(why=text):
            return joined((phrase_in("row", "Note"), text), ": ")
        case events.WrenchUsed():
            return _use_of_the_wrench(event)
        case events.Closed(findings):
            return phrase("The verdict was given: {verdict}", verdict=OUTCOMES[findings.verdict])
        case events.Amended():
            return phrase("Amended by {name}: {change}", name=event.by, change=event.summary)
    return _FIXED.get(type(event), "")


def _use_of_the_wrench(event: events.WrenchUsed) -> str:
    torque = figure(f"{event.torque:.4g} Nm")
    if event.loosens:
        return phrase("The wrench loosened a screw ({torque}).", torque=torque)
    return phrase("The wrench tightened a screw ({torque}).", torque=torque)
