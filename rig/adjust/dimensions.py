"""How much of a bearing's right setting the sum of its dimensions foretells.

That share is learnt from the earlier bearings. They are then moved to where they would lie with
this bearing's sum, and the lot's model learns the constant and the scatter that is left.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

_USUAL_SHARE, _SHARE_DOUBT = 0.85, 0.45  # before any bearing is measured
_USUAL_MISFIT, _MISFIT_WEIGHT = 0.01, 2  # mm, and as how many bearings that counts
A_SLIP = 0.2  # mm from the others' sums: mistyped, or measured on the wrong face


def shifts(ideals: Sequence[float], sums: Sequence[float | None], own: float | None) -> list[float]:
    """For each earlier bearing: how far it lies from this one, by their dimensions.

    All are positions, in mm. A sum that is missing, or a slip, is taken to be the usual one.
    """
    known = [one for one in sums if one is not None]
    if own is None or not known or abs(own - median(known)) > A_SLIP:
        return [0.0] * len(sums)
    usual = median(known)
    good = [one if one is not None and abs(one - usual) <= A_SLIP else None for one in sums]
    share = share_foretold([(x, y) for x, y in zip(good, ideals, strict=True) if x is not None])
    return [share * ((usual if one is None else one) - own) for one in good]


def share_foretold(pairs: Sequence[tuple[float, float]]) -> float:
    """From 0, where the sum is useless or has the wrong sign, to 1. Each pair is sum and ideal."""
    # From one bearing to the next, so that a new lot spoils only one difference.
    steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(pairs)]
    squares, products = sum(x * x for x, _ in steps) / 2, sum(x * y for x, y in steps) / 2
    share = _USUAL_SHARE
    for _ in range(3):
        left = sum((y - share * x) ** 2 for x, y in steps) / 2
        variance = (left + _MISFIT_WEIGHT * _USUAL_MISFIT**2) / (len(steps) + _MISFIT_WEIGHT)
        weight = variance / _SHARE_DOUBT**2
        share = (products + weight * _USUAL_SHARE) / (squares + weight)
    return min(max(share, 0.0), 1.0)
