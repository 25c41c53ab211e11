"""Whether two groups of values differ beyond chance, by Welch's t-test."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

FEWEST = 5  # values in each group


class Contrast(NamedTuple):
    difference: float  # the first group's mean less the second's
    chance: float  # of so large a difference, if the groups were alike
    margin: float = 0.0  # half the width of the difference's 95 % interval


def contrast(
    one: Sequence[float], other: Sequence[float], *, doubt: float = 0.0
) -> Contrast | None:
    """`doubt` is a standard uncertainty of the difference that the values do not show."""
    from scipy.special import stdtr, stdtrit

    if min(len(one), len(other)) < FEWEST:
        return None
    difference = fmean(one) - fmean(other)
    # Settings come in steps, so a few equal ones prove no lack of scatter: the pool's is the least.
    squares = [_squares(one), _squares(other)]
    pooled = sum(squares) / (len(one) + len(other) - 2)
    sizes = len(one), len(other)
    errors = [max(s / (n - 1), pooled) / n for s, n in zip(squares, sizes, strict=True)]
    if sum(errors) < 1e-24:
        return Contrast(difference, float(abs(difference) < 1e-9))
    freedom = sum(errors) ** 2 / sum(e * e / (n - 1) for e, n in zip(errors, sizes, strict=True))
    error = math.sqrt(sum(errors) + doubt**2)
    chance = 2 * stdtr(freedom, -abs(difference) / error)
    return Contrast(difference, float(chance), float(stdtrit(freedom, 0.975)) * error)


def _squares(values: Sequence[float]) -> float:
    mean = fmean(values)
    return sum((value - mean) ** 2 for value in values)
