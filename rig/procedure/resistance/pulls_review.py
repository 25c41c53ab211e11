"""This module shows the result of the pulls, and offers the ways on from it."""

from collections.abc import Sequence
from functools import partial
from math import isclose
from statistics import fmean

from rig.log.model.steps import Repeated, StepEvent
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.review import concession
from rig.procedure.step import Choices, Context, Outcome, choose
from rig.procedure.view import (
    Action,
    Meter,
    Prompt,
    RingView,
    SettingsView,
    Tone,
    TryView,
)
from rig_text import phrase, sentences


def review_prompt(
    pulls: Pulls,
    key: str,
    lines: Sequence[str],
    enter: str,
    *warnings: str,
    settings: SettingsView | None = None,
) -> Prompt:
    last = pulls.events[-1]
    tone = pulls.tone
    title = _title(pulls.tone, pulls.shown)
    if _only_the_mean_is_good(pulls):
        title = phrase("Only the mean is good: {value}", value=pulls.shown)
        tone = "doubt"
    meter = Meter(
        pulls.spec.window,
        None if pulls.unread else pulls.combined.resistance,
        tone,
        uncertainty=pulls.combined.uncertainty,
        seconds=last.readings.seconds,
        values=last.readings.values,
        used=last.used,
        settings=settings,
        partial=pulls.combined.partial,
        ring=RingView(pulls.places, straight=pulls.spec.straight) if pulls.places[1:] else None,
        unit=pulls.unit,
    )
    details = [] if pulls.unread else [_in_full(pulls), *_weighting(pulls)]
    remarks = () if tone in ("low", "high") else pulls.on_the_screen.remarks
    said = () if last.departures else last.warnings
    warnings = tuple(dict.fromkeys((*warnings, *said, *remarks)))
    return Prompt(
        key,
        title,
        tuple(lines),
        enter=enter,
        tone=tone,
        picture=meter,
        warnings=warnings,
        details=tuple(details),
        pressed_by_itself=(None,) if tone == "good" and not warnings else (),
    )


def try_view(pulls: Pulls, setting: str) -> TryView:
    tone: Tone = "doubt" if _only_the_mean_is_good(pulls) else pulls.tone
    return TryView(setting, pulls.shown, "neutral" if pulls.judgement == "again" else tone)


def accept(pulls: Pulls, otherwise: tuple[str, StepEvent]) -> Outcome:
    """The mean of positions that are all out of limits is no pass by habit."""
    passed = pulls.decide("pass")
    if not passed.results[0].no_place_within:
        return passed
    lowest, highest = map(pulls.amount, pulls.range)
    return choose(
        f"{passed.stage}.uneven",
        phrase("No position is within the tolerance"),
        [
            phrase(
                "The values go from {lowest} to {highest}. "
                "Only their mean is within the tolerance.",
                lowest=lowest,
                highest=highest,
            )
        ],
        (otherwise[0], lambda: otherwise[1]),
        (phrase("Pull again"), lambda: Repeated(passed.stage)),
        (phrase("Accept the mean. The certificate will say so"), lambda: passed),
    )


def concession_of(pulls: Pulls, context: Context) -> Choices:
    """Nobody can grant a concession on part of the ring, or with no value."""
    if pulls.unread or context.station.bench.may_concede == ():
        return {}
    if pulls.combined.partial:
        again = Repeated(pulls.events[-1].stage, to_concede=True)
        return {Action.CONCEDE: (phrase("Concession"), lambda: again)}
    grant = partial(pulls.decide, "concession")
    return concession(context, grant().results, grant)


def _title(tone: Tone, value: str) -> str:
    match tone:
        case "low":
            return phrase("Too loose: {value}", value=value)
        case "high":
            return phrase("Too tight: {value}", value=value)
        case "good":
            return phrase("Good: {value}", value=value)
        case "bad":
            return phrase("Uneven: {value}", value=value)
    return phrase("Too near the limit: {value}", value=value)


def _only_the_mean_is_good(pulls: Pulls) -> bool:
    return pulls.tone == "good" and pulls.result("fail").no_place_within


def _weighting(pulls: Pulls) -> list[str]:
    ring = pulls.combined.ring
    plain = fmean(place.resistance for place in ring.places) if ring else None
    if plain is None or isclose(plain, pulls.combined.resistance, rel_tol=1e-4):
        return []
    return [phrase("The mean is weighted by the share of the ring that each position covers.")]


def _in_full(pulls: Pulls) -> str:
    result = pulls.result("fail")
    value = phrase("{label}: {value}.", label=result.label, value=result.amount)
    return sentences(value, result.round_the_ring)
