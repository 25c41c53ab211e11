"""Bearings as the adviser knows them, and what it believes of the one on the bench."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from statistics import fmean

from rig.adjust import choice, physics
from rig.adjust.assembly import Assembly, assemblies, check_number
from rig.adjust.belief import Belief, Gauged, believe
from rig.adjust.curves import Point
from rig.adjust.dimensions import shifts
from rig.adjust.lot import Nominal, PastBearing, PastBearings, ideal_of
from rig.adjust.ring import USUAL_UNEVENNESS
from rig.adjust.scale import FARTHEST, scale_of
from rig.adjust.tries import Gauging, Tries
from rig.errors import InputError
from rig.setup.parts.wire_race import WireRace

REMEMBERED = 16  # only this many of the most recent earlier bearings are looked at

_FITTED = 6  # only this many of a bearing's most recent assemblies shape its curve
_SCATTERS = (1.0, 1.5, 2.2, 3.3, 5.0)  # times the usual; few, so that what was worked out is kept
_USUAL_SCATTER_WEIGHT = 4  # it counts as much as this many changes of setting


@dataclass(frozen=True)
class TriedBearing:
    built: tuple[Assembly, ...]
    gauging: Gauging | None = None
    of_this_lot: bool = True


def bearing_of(
    recipe: WireRace, tries: Tries, unevenness: float = USUAL_UNEVENNESS
) -> TriedBearing:
    gauging = tries[0] if tries and isinstance(tries[0], Gauging) else None
    pulls = [one for one in tries if not isinstance(one, Gauging)]
    if len(pulls) + bool(gauging) != len(tries):
        raise InputError("A Gauging goes first in the tries, and only once.")
    if gauging:
        check_number("The Gauging's touch", gauging.touch, "mm", signed=True)
        check_number("The Gauging's uncertainty", gauging.uncertainty, "mm")
        # A sum of dimensions may hold any constant.
        if max(0 if recipe.dimensions else abs(gauging.touch), gauging.uncertainty) > FARTHEST:
            raise InputError(f"The Gauging is beyond {FARTHEST:g} mm. Check its unit.")
    may_be_rebuilt = partial(choice.may_be_rebuilt, recipe)
    return TriedBearing(
        assemblies(pulls, recipe.resistance.places, unevenness, may_be_rebuilt, recipe.rule),
        gauging,
    )


def history_of(
    recipe: WireRace, earlier: Sequence[Tries], of_lot: int | None
) -> list[TriedBearing]:
    """The recent bearings that were measured somewhere near the target, and obeyed physics."""
    history, count = [], len(earlier)
    for index in range(max(0, count - REMEMBERED), count):
        with suppress(InputError):
            bearing = bearing_of(recipe, earlier[index])
            if _teaches(recipe, bearing.built):
                in_lot = of_lot is None or index >= count - of_lot
                history.append(replace(bearing, of_this_lot=in_lot))
    return history


def belief_in(recipe: WireRace, bearing: TriedBearing, history: Sequence[TriedBearing]) -> Belief:
    scale = scale_of(recipe.adjustment)
    excesses = [a.excess for b in (*history, bearing) for a in b.built if a.excess is not None]
    points_of = partial(_points, recipe, fmean(excesses) if excesses else 0.0)
    pointed = [(points_of(one.built), one) for one in history]
    scatter = _scatter(scale.drawing.scatter, [points for points, _ in pointed])
    moved = [0.0] * len(pointed)
    if recipe.dimensions:
        sums = [
            scale.tighter * one.gauging.touch if one.gauging else None
            for one in (*history, bearing)
        ]
        moved = shifts([ideal_of(points, scatter) for points, _ in pointed], sums[:-1], sums[-1])
    before, since = (
        tuple(
            PastBearing(points, round(by, 4))
            for (points, one), by in zip(pointed, moved, strict=True)
            if one.of_this_lot is wanted
        )
        for wanted in (False, True)
    )
    records: PastBearings = (*before, None, *since) if before else since
    gauged = None
    figure = (recipe.gauging and recipe.gauging.beyond) or 0.0
    # Until a bearing has shown it, only `beyond` can tell the constant of a sum of dimensions.
    is_first = bool(figure) and not any(one.gauging for one in history)
    if (own := bearing.gauging) and (
        not recipe.dimensions or (is_first and abs(own.touch) < FARTHEST)
    ):
        gauged = Gauged(
            Nominal(figure, 0.008 + 0.15 * figure if figure else 0.02, scatter, gauged=True),
            tuple(
                PastBearing(points, scale.tighter * one.gauging.touch, one.gauging.uncertainty)
                for points, one in pointed
                if one.gauging
            ),
            scale.tighter * own.touch,
            own.uncertainty,
        )
    drawing = replace(scale.drawing, scatter=scatter)
    return believe(drawing, records, points_of(bearing.built), gauged)


def _teaches(recipe: WireRace, built: Sequence[Assembly]) -> bool:
    near = any(0.3 < p.ratio < 3 and p.uncertainty < 0.3 for p in _points(recipe, 0.0, built))
    odd = any(physics.contradicts(recipe.adjustment, *pair) for pair in pairwise(built))
    return near and not odd and all(assembly.setting <= FARTHEST for assembly in built)


def _points(recipe: WireRace, usual_excess: float, built: Sequence[Assembly]) -> tuple[Point, ...]:
    """Clipped, since beyond these bounds a value says no more than "far off".

    A batch of shims errs the same way, so the next stack will have the usual excess. A stack that
    was measured counts for what it differs from that.
    """
    tighter, target = scale_of(recipe.adjustment).tighter, recipe.resistance.target
    return tuple(
        Point(
            tighter
            * min(a.setting + (0 if a.excess is None else a.excess - usual_excess), FARTHEST),
            min(a.resistance / target, 1000.0),
            min(a.random / target, 100.0),
        )
        for a in built[-_FITTED:]
    )


def _scatter(usual: float, records: Sequence[Sequence[Point]]) -> float:
    """How exactly a setting is made: from how alike the effects of small changes have been."""
    changes = [
        (after.position - before.position, after.ratio**0.5 - before.ratio**0.5, noise)
        for points in records
        for before, after in pairwise(points)
        if all(0.5 < point.ratio < 1.8 for point in (before, after))
        and abs(after.position - before.position) < 0.06
        and (noise := math.hypot(before.uncertainty, after.uncertainty) / 2) < 0.1
    ]
    squares = sum(moved**2 for moved, _, _ in changes)
    slope = sum(moved * rise for moved, rise, _ in changes) / squares if squares else 0.0
    if len(changes) < _USUAL_SCATTER_WEIGHT or slope <= 0:
        return usual
    # Less what the pulls and the curve's bend explain.
    left = sum(
        ((rise - slope * moved) ** 2 - noise**2) / slope**2 - (0.1 * moved) ** 2
        for moved, rise, noise in changes
    )
    weight = _USUAL_SCATTER_WEIGHT
    seen = math.sqrt((max(left, 0) / 2 + weight * usual**2) / (len(changes) - 1 + weight))
    return usual * max(times for times in _SCATTERS if times == 1 or times * usual <= seen)
