"""The uncertainty that repeating a pull does not shrink, and that of values read by eye."""

import math
import statistics
from collections.abc import Sequence

from rig.errors import InputError
from rig_text import phrase

LONGEST_STEP = 0.3  # seconds between two readings of a pull that can be analysed

# An assumption: one reading of a moving pointer is good to this share of its value.
_BY_EYE = 0.02
_BY_EYE_WEIGHT = 2  # the assumption counts as much as this many further pulls


def systematic_uncertainty(
    value: float, resolution: float, accuracy: float, lever_tolerance: float
) -> float:
    """The standard uncertainty from gauge and lever, each taken as a rectangular distribution.

    `resolution` (one division) and `accuracy` (a ± limit) are in the unit of `value`;
    `lever_tolerance` is a ± fraction.
    """
    return math.hypot(resolution / 2, accuracy, value * lever_tolerance) / math.sqrt(3)


def resolves(systematic: float, lower: float, upper: float) -> bool:
    """False if a guard band of twice the standard uncertainty leaves nothing of the window."""
    return 2 * systematic < (upper - lower) / 2


def typed_pulls(values: Sequence[float]) -> tuple[float, float]:
    """The mean magnitude of a few pulls read by eye, and its standard uncertainty."""
    sizes = [abs(value) for value in values]
    if not sizes or not all(map(math.isfinite, sizes)):
        raise InputError(phrase("There is no reading to average. Type a number for each pull."))
    # A few values say little about their own scatter, and equal ones do not prove that there is
    # none, so what they show is pooled with what reading by eye is assumed to give.
    mean, pooled = pooled_mean(sizes, _BY_EYE * statistics.fmean(sizes))
    shown = statistics.stdev(sizes) if len(sizes) > 1 else 0.0
    return mean, max(pooled, shown / math.sqrt(len(sizes)))


def pooled_mean(values: Sequence[float], assumed: float) -> tuple[float, float]:
    """The mean and its standard uncertainty, with the `assumed` one of a reading pooled in."""
    mean = statistics.fmean(values)
    squares = sum((value - mean) ** 2 for value in values) + _BY_EYE_WEIGHT * assumed**2
    return mean, math.sqrt(squares / (len(values) - 1 + _BY_EYE_WEIGHT) / len(values))
