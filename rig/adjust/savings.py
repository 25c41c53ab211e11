"""How many tightenings a change would save, on modelled bearings with a part's estimates.

Following the adviser itself on enough bearings would take minutes. So a plain filter stands in
for it, and every change is tried on the same bearings.
"""

from typing import Literal, NamedTuple

import numpy as np

from rig.adjust.curves import Array
from rig.adjust.estimates import Estimates
from rig.adjust.scale import foils_for, scale_of
from rig.adjust.stacks import stackable
from rig.setup.parts.wire_race import Shims, WireRace

SUM_GOOD_TO = 0.005  # mm: assumed of a sum of dimensions that nobody has measured yet

_BEARINGS, _MOST_TRIES = 4000, 8
_MISJUDGED = 0.15  # the share by which the way to the target is misjudged
_NEARLY_BEST = 0.8  # of the best thin shim's saving; a rounder size that gives this is preferred


class Saving(NamedTuple):
    change: Literal["start", "shim", "dimensions"]
    tightenings: float  # for each bearing; for `start`, on the first bearing only
    size: float | None = None  # mm: the new start, or the thin shim


def savings_of(recipe: WireRace, found: Estimates, loose: float) -> list[Saving]:
    """Try each change that is open to the part. Grinding must creep up, so it is not modelled.

    `loose` is the tightenings a bearing that now go into measuring the play or the gap.
    """
    if recipe.adjustment.method == "grinding":
        return []
    scale = scale_of(recipe.adjustment)
    centre = scale.tighter * found.centre.value

    def needed(positions: Array, known_to: float, start_error: float = 0.0) -> float:
        return _tightenings(recipe, found, positions, known_to, start_error)

    gauged = recipe.gauging is not None
    known_to = found.unforeseen if gauged else found.scatter.value
    now = needed(scale.positions, known_to)
    better = scale.setting(scale.positions[abs(scale.positions - centre).argmin()])
    first = needed(scale.positions, known_to, scale.drawing.position - centre)
    savings = [] if gauged else [Saving("start", max(0.0, first - now), round(better, 4))]
    if isinstance(shims := recipe.adjustment, Shims) and (foils := foils_for(shims)):
        saved = {
            foil: max(0.0, now - needed(-stackable((*shims.sizes, foil))[0][::-1], known_to))
            for foil in foils
        }
        foil = next(one for one in foils if saved[one] >= _NEARLY_BEST * max(saved.values()))
        savings.append(Saving("shim", saved[foil], foil))
    if not recipe.dimensions:
        measured = needed(scale.positions, min(found.scatter.value, SUM_GOOD_TO))
        savings.append(Saving("dimensions", max(0.0, now + gauged * loose - measured)))
    return savings


def _tightenings(
    recipe: WireRace, found: Estimates, positions: Array, known_to: float, start_error: float
) -> float:
    """Give the mean for a bearing. One that no setting fits counts one more, for its rescue."""
    normal = np.random.default_rng(0).standard_normal((2 * _MOST_TRIES + 2, _BEARINGS))
    window, repeat = recipe.resistance, found.repeatability.value
    reach = window.tolerance * window.target / found.slope.value
    reach = max(reach - found.reading / 2, reach / 2)  # less the guard band
    foreseen = max(0.0, found.scatter.value**2 - known_to**2) ** 0.5
    guess = scale_of(recipe.adjustment).tighter * found.centre.value + foreseen * normal[0]
    ideal = guess + known_to * normal[1]
    guess += start_error
    variance = np.full(_BEARINGS, known_to**2 + start_error**2)
    between = (positions[1:] + positions[:-1]) / 2
    unfinished, total = np.ones(_BEARINGS, dtype=bool), 0
    for seating, reading in normal[2:].reshape(_MOST_TRIES, 2, _BEARINGS):
        made = positions[np.searchsorted(between, guess)]
        total += int(unfinished.sum())
        hopeless = abs(made - guess) > reach + 1.5 * np.sqrt(variance + repeat**2)
        off = made + repeat * seating - ideal
        unfinished &= (abs(off + found.reading * reading) > reach) & ~hopeless
        doubt = found.reading**2 + (_MISJUDGED * off) ** 2
        gain = variance / (variance + doubt + repeat**2)
        guess += gain * (made - off - np.sqrt(doubt) * reading - guess)
        variance *= 1 - gain
    return total / _BEARINGS
