"""What can be done about a result that is out of limits.

There are always three ways on: correct the cause and measure again, have a concession granted, or
fail the bearing. Every stage offers them through `review_of_a_miss`. A result that is discarded
stays in the record, and `reason_step` asks why.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from rig.errors import InputError
from rig.log.model import provenance
from rig.log.model.events import Event, Explained
from rig.log.model.people import Person, Signature
from rig.log.model.results import OutOfLimits, Result
from rig.log.model.steps import Failed
from rig.log.rules.pins import check_pin, must_have_one
from rig.procedure.step import (
    Choice,
    Choices,
    Context,
    Outcome,
    Question,
    Step,
    ask_text,
    choose_at,
    confirm,
)
from rig.procedure.view import Action, Field, Keys, Prompt
from rig.setup.bench import among_granters
from rig.setup.fields import LONGEST_NOTE
from rig_text import phrase, sentences

MEASURE_AGAIN = phrase("Fix it, measure again")
_AS_FAILED = phrase("Go on, as failed")
_USUAL_REASONS = {
    "deviation": (
        phrase("Dirt, or the dial was set or read wrongly"),
        phrase("The part was cleaned or moved"),
    ),
    "resistance": (
        phrase("The pull was badly made"),
        phrase("It was mistyped, or the wrong stack was in"),
    ),
    "own": (phrase("It was mistyped or misread"), phrase("The cause was fixed")),
}


def review_of_a_miss(
    context: Context,
    prompt: Prompt,
    choices: Choices,
    *,
    correct: Event | None = None,
    fail: Event | None = None,
    again: Event | None = None,
    to_concede: bool = False,
) -> Step:
    """Show a result that is out of limits. `choices` hold the concession, if one can be had.

    If the bench knows how to `correct` the cause, Enter does that. Otherwise the technician can
    measure `again`, or go on with the event `fail`. On the screen, Enter alone never fails a
    bearing. For a program it does, as it always has.
    """
    pressed = (Action.CONCEDE,) if to_concede and Action.CONCEDE in choices else ()
    prompt = replace(prompt, ways=(None, Action.CONCEDE, Action.FAIL), pressed_by_itself=pressed)
    if correct:
        return confirm(prompt, correct, choices)
    assert fail is not None
    assert again is not None
    choices = choices | {Action.REPEAT: (MEASURE_AGAIN, lambda: again)}
    if context.station.keys is Keys.PERSON_AT_THE_SCREEN:
        choices[Action.FAIL] = (_AS_FAILED, lambda: fail)
        return confirm(replace(prompt, enter=MEASURE_AGAIN), again, choices)
    ways = (Action.REPEAT, Action.CONCEDE, None)
    return confirm(replace(prompt, enter=_AS_FAILED, ways=ways), fail, choices)


def fail_step(serial: str, *facts: str) -> Step:
    return ask_text(
        "fail",
        phrase("Why does {serial} fail?", serial=serial),
        Field(phrase("Reason")),
        lambda reason: Failed("", sentences(*facts, reason)),
        phrase("Describe the fault, for example: tight spot."),
        longest=LONGEST_NOTE,
    )


def reason_step(
    dropped: Sequence[OutOfLimits],
    then: Callable[[tuple[int, ...], str], Outcome] = Explained,
    first: Choice | None = None,
) -> Step:
    """`then` is given the numbers of the events that are explained, and the reason."""
    give = partial(then, tuple(one.event for one in dropped))

    def ask() -> Step:
        return ask_text(
            "retest.other",
            phrase("Why is this result discarded?"),
            Field(phrase("Reason")),
            give,
            longest=LONGEST_NOTE,
        )

    answers = [(why, partial(give, why)) for why in _USUAL_REASONS[dropped[-1].quantity]]
    lines = [phrase("{result} stays in the record, with the reason.", result=str(dropped[-1]))]
    offered = [first, answers[0]] if first else answers
    title = phrase("Why is this result discarded?")
    prompt = Prompt("retest.why", title, tuple(lines), explains_retests=True)
    return choose_at(prompt, *offered, (phrase("Another reason"), ask))


def concession(
    context: Context, results: Sequence[Result], grant: Callable[[str, str], Outcome]
) -> Choices:
    """Offer a concession on these results. `grant` is given the reason, and who grants it."""
    may_concede = context.station.bench.may_concede
    found = [result.against_its_limits for result in results]

    def ask_reason(by: str, pin: str | None = None) -> Step:
        def take(reason: str) -> Outcome:
            if pin and pin in reason:
                raise InputError(phrase("The PIN was right. Now type the reason, without the PIN."))
            return grant(reason, by)

        title = phrase("Why may this bearing be used?")
        return ask_text(
            "concession.reason", title, Field(phrase("Reason")), take, *found, longest=LONGEST_NOTE
        )

    def ask_pin(person: Person) -> Step:
        def take(pin: str) -> Step:
            check_pin(person, pin)
            return ask_reason(person.name, pin.strip())

        title = phrase("{name}: type your PIN", name=person.name)
        return Question(
            Prompt("concession.pin", title, (), phrase("OK"), Field(phrase("PIN"), "pin")), take
        )

    def take_name(name_or_badge: str) -> Step:
        rules = context.directory.rules()
        by = among_granters(rules.name_of(name_or_badge, "concede"), may_concede)
        if rules.lacks_a_second("concede", Signature(by), provenance.operators(context.job)):
            raise InputError(
                phrase(
                    "{name} has worked on this bearing. A second person must grant the concession.",
                    name=by,
                )
            )
        if rules.wants_pin(by, "concede"):
            return ask_pin(must_have_one(rules.person(by)))
        return ask_reason(by)

    def ask_name() -> Step:
        return ask_text(
            "concession.name",
            phrase("Who grants the concession?"),
            Field(phrase("Name"), is_a_name=True),
            take_name,
            *found,
            phrase("The log will show a concession, and never a pass."),
        )

    return {} if may_concede == () else {Action.CONCEDE: (phrase("Concession"), ask_name)}
