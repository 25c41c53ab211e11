"""This module names the states of a bearing and of a job, and the moves between them.

    (unknown) --a job is started--> IN_WORK --its verdict--> PASS, CONCESSION, FAIL or ABANDONED
    (unknown) --a row is imported--> the sheet's verdict, or UNJUDGED

    PASS, CONCESSION --rework begins--> IN_WORK
    PASS, CONCESSION --a value is corrected to beyond its limit--> FAIL
    FAIL --rework begins, or is abandoned--> FAIL
    FAIL --a concession, if nothing was skipped--> CONCESSION
    any --rework gets its verdict--> PASS, CONCESSION or FAIL
    any --a record turns up that knew nothing of the standing one, and disagrees--> CONFLICT
    CONFLICT --a person says which record stands--> that record's verdict
    any --the standing record is voided--> as before that record, or VOIDED
    any --the log is changed or cut--> UNKNOWN

`status.py` finds the state from the lines of work. `MOVES` below holds for each single job.
"""

from enum import Enum

from rig.log.model import events
from rig.log.model.steps import StepEvent


class JobState(Enum):
    NEW = "not begun"
    IN_WORK = "in work"
    FAILED = "failed, and waits for its verdict"
    PARKED = "parked"
    RECORDED = "recorded"
    CANCELLED = "cancelled"


_ASIDES = (
    events.Resumed,
    events.Renumbered,
    events.Noted,
    events.Explained,
    events.WrenchUsed,
    events.UsedElsewhere,
)
MOVES: dict[JobState, dict[type, JobState]] = {
    JobState.NEW: {
        events.Started: JobState.IN_WORK,
        events.Closed: JobState.RECORDED,  # a row of an imported sheet
    },
    JobState.IN_WORK: {
        **dict.fromkeys((*_ASIDES, events.Refused, events.Withdrawn), JobState.IN_WORK),
        events.Restored: JobState.IN_WORK,
        StepEvent: JobState.IN_WORK,  # or FAILED, for as long as a step that `fails` stands
        events.Closed: JobState.RECORDED,
        events.Parked: JobState.PARKED,
        events.Cancelled: JobState.CANCELLED,
    },
    JobState.FAILED: {
        **dict.fromkeys(_ASIDES, JobState.FAILED),
        events.Withdrawn: JobState.IN_WORK,
        events.Parked: JobState.PARKED,
        events.Closed: JobState.RECORDED,
        events.Cancelled: JobState.CANCELLED,  # it has gone on elsewhere
    },
    JobState.PARKED: {events.Resumed: JobState.IN_WORK, events.Cancelled: JobState.CANCELLED},
    JobState.RECORDED: {events.Amended: JobState.RECORDED},
    JobState.CANCELLED: {},
}


def state_after(state: JobState, event: events.Event) -> JobState:
    for kind, following in MOVES[state].items():
        if isinstance(event, kind):
            return following
    raise ValueError(f"{type(event).__name__} cannot happen to a job that is {state.value}")
