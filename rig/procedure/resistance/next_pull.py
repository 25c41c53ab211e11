"""This module says whether another pull is needed, and asks for it."""

from collections.abc import Sequence
from dataclasses import replace

from rig.adjust.guard import most_pulls
from rig.log.model.events import Entry
from rig.log.model.job import only
from rig.log.model.steps import Repeated, StepEvent
from rig.procedure.gauges.station import Station
from rig.procedure.resistance.arcs import unchecked_place
from rig.procedure.resistance.captured_pull import CapturedPull
from rig.procedure.resistance.pull import PullRequest
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.resistance.typed_pull import TypedPull
from rig.procedure.step import Choices, Step
from rig.procedure.view import (
    Action,
    Prompt,
)
from rig_text import phrase, plural, sentences

_FAR_OFF = 1.2  # times a limit: beyond it, a snag or a sag makes no difference to what comes next


def turn_prompt(key: str) -> Prompt:
    lines = (
        phrase("Make full turns, to settle the bearing and spread the grease."),
        phrase("If you feel a tight spot, report it in the menu."),
    )
    title = phrase("Turn the bearing 2 or 3 times clockwise")
    return Prompt(key, title, lines, actions={Action.BINDS: ""})


def pull_step(
    stage: str, station: Station, request: PullRequest, choices: Choices | None = None
) -> Step:
    """Make the step for a pull on whatever gauge the bench has."""
    kind = TypedPull if station.gauges["resistance"].typed else CapturedPull
    return kind(stage, station, request, choices or {})


def goes_on(pulls: Pulls, entries: Sequence[Entry[StepEvent]]) -> bool:
    """Say whether to pull on, whatever the value. After "Pull again", that is all round."""
    since = pulls.entries[0].seq
    asked = any(entry.seq > since for entry in only(Repeated, entries))
    in_doubt = _in_doubt(pulls) or unchecked_place(pulls.events) is not None
    return not pulls.unread and (in_doubt or (asked and pulls.combined.partial))


def _in_doubt(pulls: Pulls) -> bool:
    """Say whether an arc showed something that must be pulled for again."""
    lower, upper = pulls.spec.lower / _FAR_OFF, pulls.spec.upper * _FAR_OFF
    return any(arc.highest > lower and arc.lowest < upper for arc in pulls.arcs.pending)


def is_to_be_conceded(pulls: Pulls, entries: Sequence[Entry[StepEvent]]) -> bool:
    """Say whether the last pulls were made only because a concession was asked for."""
    repeats = [entry for entry in only(Repeated, entries) if entry.seq > pulls.entries[0].seq]
    return bool(repeats) and repeats[-1].event.to_concede


def next_request(pulls: Pulls, *, follows: bool, to_concede: bool = False) -> PullRequest:
    """Ask for the next pull. If it directly `follows` the last, the zero is kept."""
    combined = pulls.combined
    last = pulls.events[-1]
    place = combined.ring.next_place if combined.ring else 0.0
    why = ""
    if pulls.unread:
        read = [entry for entry in pulls.entries if not entry.event.unread]
        if not (read and pulls.off_scale):
            return PullRequest(pulls.spec)
        going_on = next_request(replace(pulls, entries=read), follows=False)
        return replace(going_on, place=unchecked_place(pulls.events) or 0.0, why="", before=())
    if (unchecked := unchecked_place(pulls.events)) is not None:
        place = unchecked
        why = phrase("Pull once more where the reading was off the scale.")
    elif _in_doubt(pulls):
        place = pulls.arcs.pending[0].spot
        why = phrase("Start before that position, and pull through it again.")
    elif not combined.partial and pulls.judgement == "again":
        why = phrase(
            "{value} is too near the limit. This is pull {number} of at most {most}.",
            value=pulls.shown,
            number=combined.pulls + 1,
            most=most_pulls(combined),
        )
    warnings = sentences(*last.warnings, why) if follows else ""
    if not follows and combined.partial and pulls.judgement != "again":
        warnings = phrase("Pull at the other positions first. A decision needs all of them.")
    if to_concede and combined.partial and combined.ring:
        warnings = plural(
            "A concession needs the whole ring, so {count} more pull is needed.",
            "A concession needs the whole ring, so {count} more pulls are needed.",
            max(pulls.spec.places - len(combined.ring.places), 1),
        )
    encoder = next((pull.encoder for pull in pulls.events if pull.encoder), None)
    before = tuple(arc.resistance for arc in pulls.arcs.counted)
    return PullRequest(pulls.spec, place, pulls.places, warnings, follows, encoder, before)
