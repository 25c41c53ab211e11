"""The adviser: from the pulls so far, and earlier bearings of the part, to what to do next."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rig.adjust import choice, dead_end, evenness, guard, physics
from rig.adjust.assembly import Assembly
from rig.adjust.belief import Belief
from rig.adjust.history import TriedBearing, bearing_of, belief_in, history_of
from rig.adjust.scale import scale_of
from rig.adjust.tries import Advice, Tries
from rig.adjust.wording import off_target, percent, torque
from rig.errors import InputError
from rig.setup.parts.common import Recipe
from rig.setup.parts.wire_race import WireRace
from rig_text import figure, phrase, plural, sentences


def advise(
    recipe: Recipe, tries: Tries, earlier: Sequence[Tries] = (), of_lot: int | None = None
) -> Advice:
    """What to do next with a bearing. The same arguments always give the same advice.

    `tries` are this bearing's pulls and `earlier` those of former bearings, both oldest first.
    `of_lot` is how many of the last of those are of this bearing's lot, if that is known.
    Raises `InputError` for a part with nothing to adjust, or a try that is negative or not
    finite. Records in `earlier` that make no sense are passed over.
    """
    if not isinstance(recipe, WireRace):
        raise InputError('Only a part of kind = "wire-race" has a preload to advise on.')
    history = history_of(recipe, earlier, of_lot)
    bearing = bearing_of(recipe, tries, evenness.usual(one.built for one in history))
    built = bearing.built
    advice = (_on_measurement(recipe, built[-1]) if built else None) or _on_setting(
        recipe, bearing, history
    )
    warnings = physics.warnings(recipe.adjustment, built, recipe.resistance.target)
    return replace(advice, warnings=warnings + advice.warnings)


def _on_measurement(recipe: WireRace, present: Assembly) -> Advice | None:
    """What the pulls decide alone. No model and no history has a say in accepting."""
    window = recipe.resistance
    chance = guard.chance_inside(present, window.lower, window.upper)
    match guard.judge(present, window.lower, window.upper):
        case "inside" if fault := evenness.fault(present.ring, window):
            return dead_end.too_uneven(present, fault, chance)
        case "inside":
            reason = phrase(
                "{value} ({deviation}) is within the tolerance, with {chance} certainty.",
                value=torque(present.resistance),
                deviation=off_target(present.resistance, window.target),
                chance=percent(chance),
            )
            remarks = evenness.remarks(present.ring, window)
            return Advice(
                "accept",
                present.setting,
                reason,
                present.resistance,
                chance,
                warnings=remarks,
                remarks=remarks,
            )
        case "again":
            return _remeasure(recipe, present)
    if dead_end.too_uncertain(recipe, present):
        return dead_end.cannot_tell(recipe, present)
    return None


def _remeasure(recipe: WireRace, present: Assembly) -> Advice:
    window, place = recipe.resistance, present.ring.next_place if present.ring else None
    chance = guard.chance_inside(present, window.lower, window.upper)
    value, deviation = torque(present.resistance), off_target(present.resistance, window.target)
    if present.partial:
        why = phrase("The mean so far is {value} ({deviation}).", value=value, deviation=deviation)
    else:
        why = sentences(
            phrase(
                "{value} ({deviation}) is too near the limit.", value=value, deviation=deviation
            ),
            _chance_to_pass(chance),
        )
    if place is None:
        pull = phrase("Pull again.")
    else:
        pull = phrase("Pull at {angle} from the mark.", angle=figure(f"{place:.0f}°"))
    reason = sentences(why, pull)
    return Advice("remeasure", present.setting, reason, present.resistance, chance, place=place)


def _on_setting(recipe: WireRace, bearing: TriedBearing, history: Sequence[TriedBearing]) -> Advice:
    built, belief = bearing.built, belief_in(recipe, bearing, history)
    position = choice.next_position(
        recipe, built, belief, carefully=_first_gauged(recipe, bearing, history)
    )
    if position is not None:
        grounds = _grounds(recipe, bearing, history)
        if built and math.isclose(scale_of(recipe.adjustment).setting(position), built[-1].setting):
            again = phrase("Try the same setting again: each assembly differs a little.")
            grounds = sentences(grounds, again)
        return _adjust(recipe, grounds, belief, position)
    if guard.needs_whole_ring(built[-1], recipe.resistance.lower, recipe.resistance.upper):
        return _remeasure(recipe, built[-1])
    return dead_end.unreachable(recipe, built, belief)


def _adjust(recipe: WireRace, grounds: str, belief: Belief, position: float) -> Advice:
    window, at = recipe.resistance, np.array([position])
    expected = belief.expected(position) * window.target
    chance = float(belief.chance_between(1 - window.tolerance, 1 + window.tolerance, at)[0])
    forecast = phrase("Expect about {value}.", value=torque(expected))
    reason = sentences(grounds, forecast, _chance_to_pass(chance))
    risk = None
    if recipe.adjustment.method == "grinding":
        risk = float(belief.chance_above(1 + window.tolerance, at)[0])
        too_far = phrase("Risk of grinding off too much: {risk}.", risk=percent(risk))
        reason = sentences(reason, too_far)
    setting = scale_of(recipe.adjustment).setting(position)
    return Advice("adjust", setting, reason, expected, chance, risk, place=0.0)


def _chance_to_pass(chance: float) -> str:
    return phrase("Chance to pass: {chance}.", chance=percent(chance))


def _first_gauged(recipe: WireRace, bearing: TriedBearing, history: Sequence[TriedBearing]) -> bool:
    """Whether nothing says yet how far beyond the gauged point the target lies."""
    known = (recipe.gauging and recipe.gauging.beyond) or any(one.gauging for one in history)
    return bearing.gauging is not None and not (known or bearing.built or recipe.dimensions)


def _grounds(recipe: WireRace, bearing: TriedBearing, history: Sequence[TriedBearing]) -> str:
    if bearing.built:
        window, resistance = recipe.resistance, bearing.built[-1].resistance
        if window.lower <= resistance <= window.upper:
            return phrase("The last try was too near the limit.")
        return (
            phrase("The last try was too loose.")
            if resistance < window.target
            else phrase("The last try was too tight.")
        )
    if bearing.gauging and recipe.dimensions and any(one.gauging for one in history):
        return phrase("Based on the dimensions and on earlier bearings.")
    if bearing.gauging and not recipe.dimensions:
        if _first_gauged(recipe, bearing, history):
            return phrase("A careful start: no earlier bearing had its play or gap measured.")
        return phrase("Based on the measured play or gap.")
    count = sum(one.of_this_lot for one in history)
    if not count:
        return (
            phrase("This is the first bearing of a new lot.")
            if history
            else phrase("Based on the drawing.")
        )
    return plural("Based on {count} earlier bearing.", "Based on {count} earlier bearings.", count)
