"""What a part's earlier bearings say before work starts: of the stock, and of gauging."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, stdev

import numpy as np

from rig.adjust.belief import Belief
from rig.adjust.choice import aim_of
from rig.adjust.history import TriedBearing, belief_in, history_of
from rig.adjust.scale import foils_for, scale_of
from rig.adjust.stacks import stackable
from rig.adjust.tries import Tries
from rig.adjust.wording import length, percent
from rig.setup.parts.wire_race import Shims, WireRace
from rig_text import figure, phrase, plural, sentences

_KNOWS_THE_SLOPE = 2  # bearings that were measured at two settings
_ENOUGH_REACHED, _WELL_REACHED = 0.85, 0.97  # share of bearings that some stack will do for
_LEAST_GAUGED = 8
_PAYS = 0.8  # the scatter with gauging, as a share of that without
_NEARLY_ALWAYS = 0.9  # share that is right first time


def outlook(recipe: WireRace, earlier: Sequence[Tries], of_lot: int | None = None) -> list[str]:
    history = history_of(recipe, earlier, of_lot)
    if sum(len({a.setting for a in one.built}) > 1 for one in history) < _KNOWS_THE_SLOPE:
        return _on_gauging(recipe, history)
    return [*_on_the_stock(recipe, history), *_on_gauging(recipe, history)]


def _on_the_stock(recipe: WireRace, history: Sequence[TriedBearing]) -> list[str]:
    if not isinstance(shims := recipe.adjustment, Shims):
        return []
    belief, aim = belief_in(recipe, TriedBearing(()), history), aim_of(recipe, history[-1].built)

    def reached(*more: float) -> float:
        return belief.chance_of_any(aim.low, aim.high, -stackable((*shims.sizes, *more))[0][::-1])

    if (now := reached()) >= _ENOUGH_REACHED:
        return []
    options = {foil: reached(foil) for foil in foils_for(shims)}
    enough = min(_WELL_REACHED, max(options.values(), default=0.0))
    foil = next((foil for foil, share in options.items() if share >= enough > now), None)
    misfit = phrase("No stack in stock will fit {share} of these bearings.", share=percent(1 - now))
    if not foil:
        return [misfit]
    order = phrase(
        "Order {size} shims, and add that size to the part file.", size=length(shims, foil)
    )
    return [sentences(misfit, order)]


def _on_gauging(recipe: WireRace, history: Sequence[TriedBearing]) -> list[str]:
    """Compares how the ideal settings scatter by themselves, and from their gauged points."""
    gauged = [one for one in history if one.gauging and one.of_this_lot]
    if recipe.gauging is None or recipe.dimensions or len(gauged) < _LEAST_GAUGED:
        return []
    belief, tighter = (
        belief_in(recipe, TriedBearing(()), history),
        scale_of(recipe.adjustment).tighter,
    )
    ideals = [_ideal(recipe, one, belief) for one in gauged]
    touches = [tighter * one.gauging.touch for one in gauged if one.gauging]
    without, with_it = stdev(ideals), stdev(np.subtract(ideals, touches).tolist())
    tolerance = recipe.resistance.tolerance
    width = float(np.median(belief.reaches(1 + tolerance) - belief.reaches(1 - tolerance)))
    at_once = fmean(abs(ideal - fmean(ideals)) < width / 2 for ideal in ideals)
    if with_it < _PAYS * without and at_once < _NEARLY_ALWAYS:
        return []
    return [
        sentences(
            phrase("Measuring the play or the gap does not help for this part."),
            plural(
                "In the last bearing, the right setting varied by {with_it} with that measurement "
                "and by {without} without it.",
                "In the last {count} bearings, the right setting varied by {with_it} with that "
                "measurement and by {without} without it.",
                len(gauged),
                with_it=figure(f"{1000 * with_it:.0f} µm"),
                without=figure(f"{1000 * without:.0f} µm"),
            ),
            phrase(
                "The range of good settings is {width} wide.",
                width=figure(f"{1000 * width:.0f} µm"),
            ),
        )
    ]


def _ideal(recipe: WireRace, bearing: TriedBearing, belief: Belief) -> float:
    target = recipe.resistance.target
    nearest = min(bearing.built, key=lambda assembly: abs(assembly.resistance - target))
    past = np.median(replace(belief, ideal=0 * belief.ideal).reaches(nearest.resistance / target))
    return scale_of(recipe.adjustment).tighter * nearest.setting - float(past)
