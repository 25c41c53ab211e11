"""The bench says what a key has done, or what to do if the key does nothing at this step."""

from rig.log.model.events import Entry, Event, Parked, Withdrawn
from rig.log.model.job import Job
from rig.log.model.steps import DialsRead, Pulled, Repeated, TextEntered, ValueEntered
from rig.procedure.resistance.pull import gauge_unit
from rig.procedure.view import Action, Prompt
from rig_text import joined, phrase, sentences

NOT_POSSIBLE = phrase("That is not possible at this step.")
_WHEN_IT_IS_POSSIBLE = {
    Action.BACK: phrase("The bearing may have been changed, so the steps before must stay."),
    Action.REPEAT: phrase("To repeat the last step, go back."),
    Action.OTHER: phrase("Another setting can be given from the adjustment until the verdict."),
    Action.CONCEDE: phrase("A concession is offered when a result is out of limits."),
    Action.RAN_OUT: phrase("Report a missing shim when the bench asks you to fit it."),
}


def refusal_of(action: Action, prompt: Prompt, job: Job | None) -> str:
    if prompt.asks == "choice":
        cure = phrase("Type the number of an answer.")
    elif job is None:
        cure = phrase("No bearing is in work. Answer the question first.")
    elif job.failed:
        cure = phrase("The bearing has been failed. Log the verdict, or go back.")
    else:
        cure = _WHEN_IT_IS_POSSIBLE.get(action, phrase("Follow the instruction on the screen."))
    return sentences(NOT_POSSIBLE, cure)


def notice_of(entry: Entry[Event], job: Job | None) -> str:
    if isinstance(entry.event, Parked):
        return phrase(
            "{serial} is parked. Its verdict is not in the log yet.", serial=entry.subject.serial
        )
    if not (isinstance(entry.event, Withdrawn) and job and job.last_withdrawn):
        return ""
    match step := job.last_withdrawn.event:
        case Pulled(window=window) if window and step.instruments and not step.unread:
            unit = gauge_unit(step.instruments[0], step.gauge_unit, step.factor, step.resolution)
            what = phrase("the pull with {value}", value=unit.amount(step.resistance, window))
        case DialsRead() | ValueEntered():
            results = step.measured.values() if isinstance(step, DialsRead) else step.results
            what = joined(sentences(result.label, result.amount) for result in results)
        case TextEntered():
            what = step.entered
        case Repeated():
            return phrase("Cancelled. The result still counts.")
        case _:
            return phrase("Taken back: your answer to this step.")
    return phrase("Taken back: {what}.", what=what)
