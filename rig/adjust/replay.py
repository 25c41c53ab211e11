"""The adviser's predictions for a finished bearing, worked out again, and whether they held."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rig.adjust import evenness, physics
from rig.adjust.history import bearing_of, belief_in, history_of
from rig.adjust.scale import scale_of
from rig.adjust.tries import Tries
from rig.setup.parts.wire_race import WireRace

_TAIL = 0.025  # of a prediction, on each side; a resistance in it is a surprise
_FALSE_ALARM = 0.005  # for each of the two tests
_EARLY = 2  # assemblies of a bearing
_WORTH_SAYING = 0.1  # the share of assemblies by which the chances must be wrong


class Prediction(NamedTuple):
    """What was expected of one assembly before it was pulled, and what was then measured."""

    setting: float
    chance: float
    expected: float
    measured: float
    good: bool
    surprising: bool


def replay(
    recipe: WireRace, tries: Tries, earlier: Sequence[Tries], of_lot: int | None
) -> list[Prediction]:
    """Predict each assembly from those before it, at the setting that was really made."""
    history = history_of(recipe, earlier, of_lot)
    bearing = bearing_of(recipe, tries, evenness.usual(one.built for one in history))
    window, tighter = recipe.resistance, scale_of(recipe.adjustment).tighter
    predictions = []
    for number, assembly in enumerate(bearing.built):
        before = bearing.built[:number]
        belief = belief_in(recipe, replace(bearing, built=before), history)
        position = tighter * assembly.setting
        at = np.array([position])
        ratio, doubt = assembly.resistance / window.target, assembly.random / window.target
        too_high = belief.chance_above(ratio - doubt, at)[0] < _TAIL
        too_low = belief.chance_above(ratio + doubt, at)[0] > 1 - _TAIL
        backwards = any(physics.contradicts(recipe.adjustment, old, assembly) for old in before)
        predictions.append(
            Prediction(
                assembly.setting,
                float(belief.chance_between(1 - window.tolerance, 1 + window.tolerance, at)[0]),
                belief.expected(position) * window.target,
                assembly.resistance,
                window.lower <= assembly.resistance <= window.upper,
                bool(too_high or too_low or backwards),
            )
        )
    return predictions


def chances_were_off(bearings: Sequence[Sequence[Prediction]], *, later: bool = False) -> int:
    """Give -1 if clearly fewer assemblies were good than predicted, 1 if more, and else 0.

    This is of each bearing's first two assemblies, or else of the `later` ones. Those come from a
    few stubborn bearings, which would outvote all the rest.
    """
    every = [one for own in bearings for one in (own[_EARLY:] if later else own[:_EARLY])]
    good = sum(one.good for one in every)
    excess = good - sum(one.chance for one in every)
    if abs(excess) <= _WORTH_SAYING * len(every):
        return 0
    odds = _odds_of_counts([one.chance for one in every])
    tail = sum(odds[good:] if excess > 0 else odds[: good + 1])
    return int(math.copysign(1, excess)) if tail < _FALSE_ALARM else 0


def surprises(bearings: Sequence[Sequence[Prediction]]) -> tuple[int, float, bool]:
    """Count the bearings with a surprise, give the usual count, and say if they are too many.

    A bearing counts once, so that a single dirty one does not condemn the model.
    """
    count = sum(any(one.surprising for one in predictions) for predictions in bearings)
    chances = [1 - (1 - 2 * _TAIL) ** len(predictions) for predictions in bearings]
    return count, sum(chances), sum(_odds_of_counts(chances)[count:]) < _FALSE_ALARM


def _odds_of_counts(chances: Sequence[float]) -> list[float]:
    """Give the probability that 0, 1, 2 and so on of these independent events happen."""
    odds = np.ones(1)
    for chance in chances:
        odds = np.convolve(odds, [1 - chance, chance])
    return [float(one) for one in odds]
