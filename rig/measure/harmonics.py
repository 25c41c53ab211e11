"""Splits a run-out trace into eccentricity, ovality and waves, and says what each suggests."""

import math
from dataclasses import dataclass

import numpy as np

from rig.measure.series import Floats
from rig_text import phrase

_BIN = 0.5  # deg
_HIGHEST_ORDER = 72
_WAVES_FITTED = 3
_WORTH_A_HINT = 0.25  # share of the total indicated reading


@dataclass(frozen=True)
class Harmonics:
    """Amplitudes: each adds up to twice its size to the total indicated reading."""

    eccentricity: float
    direction: float
    ovality: float
    waviness: float
    waves: int
    doubt: float  # an amplitude that noise alone could give
    positions: int  # how many different angles were read


def fit_shape(angles: Floats, values: Floats) -> Harmonics:
    """Least squares, so the angles may be uneven. They must go all round, in 8 places or more."""
    # Binned, so that the places where the ring stood still count no more than the others.
    slots = np.round(angles / _BIN)
    _, which, counts = np.unique(slots % (360 / _BIN), return_inverse=True, return_counts=True)
    degrees = np.bincount(which, angles - 360 * np.floor(slots * _BIN / 360)) / counts
    radians = np.radians(degrees)
    heights = np.bincount(which, values - values.mean()) / counts
    # Stops that were read again a little to one side tell no more orders apart.
    gaps = np.diff(degrees, append=degrees[0] + 360)
    positions = round(360**2 / float(gaps @ gaps))
    spare = list(range(3, max(min((positions - 1) // 2, _HIGHEST_ORDER), 3) + 1))
    orders = [1, 2]
    for _ in range(min(_WAVES_FITTED, len(spare), max(positions // 12, 1))):
        orders.append(min(spare, key=lambda order: _fit(radians, heights, [*orders, order])[1]))
        spare.remove(orders[-1])
    parts, misfit = _fit(radians, heights, orders)
    sizes = np.hypot(parts[0], parts[1])
    strongest = 2 + int(sizes[2:].argmax())
    freedom = max(heights.size - 2 * len(orders) - 1, 1)
    return Harmonics(
        eccentricity=float(sizes[0]),
        direction=round(math.degrees(math.atan2(parts[1, 0], parts[0, 0])), 6) % 360,
        ovality=float(sizes[1]),
        waviness=float(sizes[strongest]),
        waves=orders[strongest],
        doubt=4.5 * math.sqrt(2 * misfit / freedom / heights.size),
        positions=positions,
    )


def _fit(radians: Floats, heights: Floats, orders: list[int]) -> tuple[Floats, float]:
    """The cosine and the sine part of each order, as two rows, and the sum of squares left."""
    phases = np.outer(radians, orders)
    terms = np.column_stack((np.cos(phases), np.sin(phases), np.ones_like(radians)))
    solution = np.linalg.lstsq(terms, heights, rcond=1e-6)[0]
    left = heights - terms @ solution
    return solution[:-1].reshape(2, -1).astype(np.float64), float(left @ left)


def hints(
    shape: Harmonics, tir: float, resolution: float, screws: int | None, axial: bool
) -> tuple[str, ...]:
    """One line for each component that matters, the largest first."""
    high = round(shape.direction) % 360
    if axial:
        once = phrase(
            "The ring is tilted, high at {angle}°. Check its seats, and that any shims are equal.",
            angle=high,
        )
        twice = phrase("The ring is warped, high on two sides. Check that its support is flat.")
    else:
        once = phrase(
            "The ring is off centre, high at {angle}°. Check its centring and the gauged surface.",
            angle=high,
        )
        twice = phrase("The ring is oval. Check how it is clamped, and that its seat is round.")
    if shape.waves == screws:
        waves = phrase(
            "{waves} waves, one for each screw. Check for uneven tightening or stacks.",
            waves=shape.waves,
        )
    else:
        waves = phrase(
            "{waves} waves in a turn. Check the seats for chuck marks, burrs or dirt.",
            waves=shape.waves,
        )
    least = max(_WORTH_A_HINT * tir / 2, shape.doubt, resolution / 2)
    found = [(shape.eccentricity, once), (shape.ovality, twice), (shape.waviness, waves)]
    lines = [line for size, line in sorted(found, reverse=True) if size >= least]
    if screws and shape.positions <= 2 * screws:
        lines.append(
            phrase(
                "{positions} positions cannot show a wave for each of {screws} screws. "
                "That takes {needed} or more.",
                positions=shape.positions,
                screws=screws,
                needed=2 * screws + 1,
            )
        )
    return tuple(lines)
