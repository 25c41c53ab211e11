"""Shim stacks from the leaves in stock. Sums are in whole 0.1 µm: exact, in inches too."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rig.adjust.tries import Stack
from rig.setup.parts.wire_race import THICKEST_STACK

_IMPOSSIBLE = 10**6  # leaves
_PER_MM = 10_000
_MOST_SPARE = 2  # shims beyond the fewest that would do; each adds its own error to the stack


def best_stack(thickness: float, sizes: Iterable[float], fitted: Stack = ()) -> Stack | None:
    """Choose the stack for which the fewest shims must be taken out of `fitted`, or added.

    It has at most two shims more than are needed. The answer is None
    if the sizes cannot make it, or it is more than `THICKEST_STACK`.
    """
    if not -1e-9 < thickness < THICKEST_STACK + 1e-9:
        return None
    total, stock = _tenths(thickness), _stock(sizes)
    fewest = _fewest_leaves(stock)
    if abs(thickness * _PER_MM - total) > 1e-3 or fewest[total] == _IMPOSSIBLE:
        return None

    keepable: dict[int, tuple[int, ...]] = {0: ()}  # by their sum, with the most shims for each
    for leaf in sorted(map(_tenths, fitted), reverse=True):
        for used, kept in list(keepable.items()):
            if leaf in stock and used + leaf <= total:
                more = (*kept, leaf)
                fits = len(more) + fewest[total - used - leaf] <= fewest[total] + _MOST_SPARE
                if fits and len(more) > len(keepable.get(used + leaf, ())):
                    keepable[used + leaf] = more

    def effort(used: int) -> tuple[int, int, int]:
        kept = len(keepable[used])
        added = fewest[total - used]
        return len(fitted) - kept + added, kept + added, -used

    used = min(keepable, key=effort)
    stack = list(keepable[used])
    for leaf in stock:
        while used + leaf <= total and fewest[total - used - leaf] + 1 == fewest[total - used]:
            stack.append(leaf)
            used += leaf
    return _as_stack(stack)


def changes(fitted: Stack, wanted: Stack) -> tuple[Stack, Stack]:
    """The leaves to take out, and the leaves to add."""
    have, want = Counter(map(_tenths, fitted)), Counter(map(_tenths, wanted))
    return _as_stack((have - want).elements()), _as_stack((want - have).elements())


def stackable(sizes: Iterable[float]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Every thickness in mm that the sizes can make, rising, and the fewest leaves for each."""
    fewest = _fewest_leaves(_stock(sizes))
    possible = np.flatnonzero(fewest < _IMPOSSIBLE)
    return possible / _PER_MM, fewest[possible]


@lru_cache(maxsize=16)
def _fewest_leaves(stock: tuple[int, ...]) -> NDArray[np.int64]:
    """Indexed by thickness. Any count of one size is a sum of 1, 2, 4, ... leaves."""
    fewest = np.full(_tenths(THICKEST_STACK) + 1, _IMPOSSIBLE, dtype=np.int64)
    fewest[0] = 0
    for leaf in stock:
        count = 1
        while (bundle := count * leaf) < len(fewest):
            fewest[bundle:] = np.minimum(fewest[bundle:], fewest[:-bundle] + count)
            count *= 2
    return fewest


def _stock(sizes: Iterable[float]) -> tuple[int, ...]:
    return tuple(sorted({leaf for leaf in map(_tenths, sizes) if leaf > 0}, reverse=True))


def _tenths(thickness: float) -> int:
    return round(thickness * _PER_MM)


def _as_stack(leaves: Iterable[int]) -> Stack:
    return tuple(leaf / _PER_MM for leaf in sorted(leaves, reverse=True))
