"""This module tells from a prompt what the technician's hands must do.

It is the only place in the demo that knows how a prompt's key is spelt. All other code branches
on the `Activity` that `activity_of` returns. A key also carries a few values, such as the number
of a stop, and the other functions here read those.
"""

from enum import Enum, auto

from rig.procedure.view import Dials, Prompt


class Activity(Enum):
    """An activity is what a prompt wants done at the bench."""

    SCAN_SERIAL = auto()
    FIT_SETTING = auto()
    TIGHTEN_SCREW = auto()  # one screw, with a wrench that reports it
    TIGHTEN_SCREW_FOR_PLAY = auto()  # the same, in the loose assembly, which has a single round
    OPEN_BEARING = auto()
    SAY_IF_CUT_WAS_MADE = auto()

    LIFT_RING = auto()  # or lower it, so that a dial shows the play or the gap
    TYPE_PLAY = auto()

    ZERO_GAUGE = auto()
    PULL = auto()

    SET_UP_RUNOUT = auto()
    PROVE_CONTACT = auto()  # by slipping paper under each dial
    SHOW_RADIAL_DIAL = auto()  # by slipping paper under that dial alone
    EXCHANGE_DIALS = auto()
    TURN_FOR_RUNOUT = auto()
    TURN_UNDER_DIALS = auto()  # for any other characteristic
    SLIDE_UNDER_DIALS = auto()
    MOVE_TO_STOP = auto()

    TAKE_OWN_VALUE = auto()  # at one of the shop's own steps

    REVIEW_ADJUSTABLE = auto()  # a resistance for which another setting is advised
    REVIEW_RUNOUT = auto()
    REVIEW_OWN_VALUE = auto()
    REVIEW_OTHER = auto()
    EXPLAIN_RETEST = auto()
    LOG_VERDICT = auto()

    OTHER = auto()  # `Prompt.asks` says all that the simulation needs

    @property
    def is_review(self) -> bool:
        return self in (
            Activity.REVIEW_ADJUSTABLE,
            Activity.REVIEW_RUNOUT,
            Activity.REVIEW_OWN_VALUE,
            Activity.REVIEW_OTHER,
        )

    @property
    def is_tightening(self) -> bool:
        return self in (Activity.TIGHTEN_SCREW, Activity.TIGHTEN_SCREW_FOR_PLAY)

    @property
    def is_own_step(self) -> bool:
        return self in (Activity.TAKE_OWN_VALUE, Activity.REVIEW_OWN_VALUE)


_BY_WHOLE_KEY = {
    "identify.serial": Activity.SCAN_SERIAL,
    "gauge.typed": Activity.TYPE_PLAY,
    "adjust.fit": Activity.FIT_SETTING,
    "adjust.apart": Activity.OPEN_BEARING,
    "adjust.made": Activity.SAY_IF_CUT_WAS_MADE,
    "adjust.review.adjust": Activity.REVIEW_ADJUSTABLE,
    "runout.ready": Activity.SET_UP_RUNOUT,
    "runout.turn": Activity.TURN_FOR_RUNOUT,
    "runout.swapped": Activity.EXCHANGE_DIALS,
    "runout.review": Activity.REVIEW_RUNOUT,
    "retest.why": Activity.EXPLAIN_RETEST,
    "verdict": Activity.LOG_VERDICT,
}
_BY_LAST_WORD = {"zero": Activity.ZERO_GAUGE, "pull": Activity.PULL}
# These words mean something else where no dial is shown, as in "adjust.turn" and "stock.which".
_BY_LAST_WORD_AT_DIALS = {
    "contact": Activity.PROVE_CONTACT,
    "which": Activity.SHOW_RADIAL_DIAL,
    "turn": Activity.TURN_UNDER_DIALS,
}


def activity_of(prompt: Prompt) -> Activity:
    """Say what the prompt wants done."""
    if prompt.key in _BY_WHOLE_KEY:
        return _BY_WHOLE_KEY[prompt.key]
    stage, *words = prompt.key.split(".")
    if not words:
        return Activity.OTHER
    if stage == "own":  # the shop chooses the next word, so that word means nothing here
        return Activity.REVIEW_OWN_VALUE if "review" in words[1:] else Activity.TAKE_OWN_VALUE
    if "review" in words:
        return Activity.REVIEW_OTHER
    if words[-1] == "screw":
        return Activity.TIGHTEN_SCREW_FOR_PLAY if stage == "gauge" else Activity.TIGHTEN_SCREW
    if not isinstance(prompt.picture, Dials):
        return _BY_LAST_WORD.get(words[-1], Activity.OTHER)
    if "stop" in words[:-1]:
        return Activity.LIFT_RING if stage == "gauge" else Activity.MOVE_TO_STOP
    if "pass" in words[:-1]:
        return Activity.SLIDE_UNDER_DIALS
    return _BY_LAST_WORD_AT_DIALS.get(words[-1], Activity.OTHER)


def stage_of(prompt: Prompt) -> str:
    """Give the name under which the log keeps the steps of the prompt's stage."""
    return prompt.key.partition(".")[0]


def stop_of(prompt: Prompt) -> int:
    """Give the number of the stop, from 0, for `LIFT_RING` and `MOVE_TO_STOP`."""
    return int(prompt.key.rpartition(".")[2])


def own_step_of(prompt: Prompt) -> str:
    """Give the name of the shop's own step, for an activity that `is_own_step`."""
    return prompt.key.split(".")[1]


def task_of(prompt: Prompt) -> str:
    """Give a name that the prompts of one task share, such as a pull and the zeroing before it.

    Each stop of a dial is a task of its own.
    """
    if activity_of(prompt) in (Activity.LIFT_RING, Activity.MOVE_TO_STOP):
        return prompt.key
    return prompt.key.rpartition(".")[0]
