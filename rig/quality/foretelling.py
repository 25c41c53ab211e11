"""Whether the sum of the parts' dimensions has foretold the right setting."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from statistics import fmean, linear_regression, median, stdev
from typing import NamedTuple

from rig.adjust.dimensions import A_SLIP
from rig.log.model.records import Record
from rig_text import phrase, sentences

_FEWEST = 8  # bearings
_USEFUL = 0.8  # the scatter that is left, as a share of all
_CLEAR = 3  # standard errors from zero, for the sum to be subtracted
_FEWEST_SPARE = 4  # degrees of freedom


class Corrected(NamedTuple):
    """Values without what the dimensions explain."""

    values: Sequence[float]
    sums: Sequence[float] = ()  # from the mean sum; empty if nothing was subtracted
    doubt: float = 0.0  # the standard error of the factor that they were subtracted with
    unmeasured: int = 0  # bearings that have no usable sum, and stay as they were


def without_dimensions(
    values: Sequence[float], records: Sequence[Record], kinds: Sequence[Hashable]
) -> Corrected:
    """Subtract the latest sum where it clearly predicts the values.

    Its factor comes only from bearings of one of the `kinds` at a time. Otherwise an operator who
    happened to get the thicker parts would lose some of their own difference to it.
    """
    measured = {at: r.findings.dimensions for at, r in enumerate(records) if r.findings.dimensions}
    sums = {at: mm for at, (name, mm) in measured.items() if name == measured[max(measured)][0]}
    usual = median(sums.values() or [0.0])
    sums = {at: mm for at, mm in sums.items() if abs(mm - usual) <= A_SLIP}
    alike = defaultdict(list)
    for at in sums:
        alike[kinds[at]].append(at)
    pairs = []
    for members in alike.values():
        mean_sum, mean = fmean(sums[at] for at in members), fmean(values[at] for at in members)
        pairs += [(sums[at] - mean_sum, values[at] - mean) for at in members]
    squares, spare = sum(x * x for x, _ in pairs), len(pairs) - len(alike) - 1
    if len(pairs) < _FEWEST or spare < _FEWEST_SPARE or squares < 1e-12:
        return Corrected(values)
    factor = sum(x * y for x, y in pairs) / squares
    doubt = math.sqrt(sum((y - factor * x) ** 2 for x, y in pairs) / spare / squares)
    if abs(factor) <= _CLEAR * doubt:
        return Corrected(values)
    centre = fmean(sums.values())
    offsets = [sums.get(at, centre) - centre for at in range(len(values))]
    left = [value - factor * offset for value, offset in zip(values, offsets, strict=True)]
    return Corrected(left, offsets, doubt, len(values) - len(sums))


def how_well_foretold(
    records: Sequence[Record], levels: Sequence[float], slope: float
) -> str | None:
    """`levels` and `slope` are those of `levels_of`. Only the latest sum counts."""
    summed = [(r.findings, level) for r, level in zip(records, levels, strict=True)]
    names = [findings.dimensions[0] for findings, _ in summed if findings.dimensions]
    if not names:
        return None
    pairs = [
        (findings.dimensions[1], -level / slope if slope else findings.setting or 0.0)
        for findings, level in summed
        if findings.dimensions and findings.dimensions[0] == names[-1]
    ]
    sums, rights = zip(*pairs, strict=True)
    name = names[-1]
    if len(pairs) < _FEWEST:
        return phrase(
            "The sum {sum} cannot be judged yet. That takes {number} bearings.",
            sum=name,
            number=_FEWEST,
        )
    if len(set(sums)) == 1 or not (whole := stdev(rights)):
        return phrase(
            "The sum {sum} does not vary with the setting, so it predicts nothing.", sum=name
        )
    share = linear_regression(sums, rights).slope
    left = stdev([right - share * total for total, right in pairs])
    if left > _USEFUL * whole:
        verdict = phrase("The sum {sum} hardly predicts the setting.", sum=name)
    elif share < 0:
        verdict = phrase(
            "The sum {sum} has the wrong sign, and is not used. "
            "Swap `add` and `subtract` in the part file.",
            sum=name,
        )
    else:
        verdict = phrase("The sum {sum} predicts the setting.", sum=name)
    scatter = phrase(
        "The right setting scatters by {whole} µm, and by {left} µm once the sum is known.",
        whole=round(1000 * whole),
        left=round(1000 * left),
    )
    return sentences(verdict, scatter)
