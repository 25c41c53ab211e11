"""Running resistance, breakaway and uncertainty from the trace of one pull."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rig.measure import saturation
from rig.measure.budget import LONGEST_STEP
from rig.measure.cells import Cells, gather
from rig.measure.departures import Departure, find_departure, remark
from rig.measure.series import Floats, Numbers, all_numbers, as_series, division, runs
from rig.measure.steady import LOADED, Steady, find_steady
from rig_text import phrase, phrase_in, plural, sentences

_LEAST_SECONDS = 1.5  # of steady turning
_LEAST_CELLS = 8
_SHORTEST_HOLD = 0.7  # s; a reading that stands still for less shows no fault of the gauge
_MOST_LOST = 0.3  # share of the turning time
_MOST_SCATTER = 0.13  # this and the next as shares of the running resistance
_MOST_UNCERTAINTY = 0.05
_TAPER = 0.4  # s
_SLOW_WAVES = 4
_OFF_ZERO = 0.03  # share of the running resistance

NO_READINGS = phrase("Too few readings came in. Check the gauge and its cable, then pull again.")
NOT_NUMBERS = phrase(
    "Some readings are not numbers. Check the gauge's range and cable, then pull again."
)
OUT_OF_ORDER = phrase("The times run backwards. Record one pull, with its readings in order.")
TOO_SLOW = phrase("The readings come too slowly. Set the gauge to send at least 5 a second.")
NEVER_CHANGED = phrase(
    "The reading never changed. Check that the gauge is hooked on and not on hold."
)
NEVER_MOVED = phrase(
    "The ring did not get moving. Pull until it turns, then keep it turning for 5 seconds."
)
TOO_SHORT = phrase("The pull was too short. Keep the ring turning steadily for 5 seconds.")
JERKY = phrase(
    "The pull was too jerky. Pull at one slow, even speed. If it still jerks, check the race."
)
UNEVEN = phrase("The force did not stay at one level. Pull at an even speed, square to the lever.")
GAPS = phrase("Readings were lost during the pull. Check the gauge's cable, then pull again.")
OVER_RANGE = phrase(
    "The reading stuck at its top: over range. Use a longer lever or a larger gauge."
)
FROZEN = phrase(
    "The reading froze under load. Check that the gauge is not on hold, then pull again."
)
PEAK_MODE = phrase("The reading only ever rose. Switch the gauge from peak mode to live readings.")


@dataclass(frozen=True)
class Pull:
    """Magnitudes, in the unit of the trace. With `problems`, they must not be used."""

    running: float
    breakaway: float
    uncertainty: float  # standard uncertainty of `running`, from this trace's scatter alone
    problems: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    used: tuple[tuple[float, float], ...] = ()  # the spans of time that counted
    departure: Departure | None = None  # what was cut out although it was under load
    detrended: float = 0.0  # `uncertainty` if a steady rise or fall is the ring's, not an error


def analyse_pull(seconds: Numbers, values: Numbers) -> Pull:
    """Finds the steady turning in a zeroed trace of force or torque, of either sign."""
    readings = as_series(values, "readings")
    times = as_series(seconds, "times", readings.size)
    if problem := _unreadable(times, readings):
        return Pull(0.0, 0.0, 0.0, (problem,))
    cells = gather(times, readings)
    force = np.abs(cells.values)
    if cells.step > LONGEST_STEP:
        return Pull(0.0, 0.0, 0.0, (TOO_SLOW,))
    if _only_noise(cells):
        return Pull(0.0, 0.0, 0.0, (NEVER_MOVED,))

    steady = find_steady(cells)
    if steady.used.sum() < max(cells.count(_LEAST_SECONDS), _LEAST_CELLS):
        problem = _gauge_fault(readings, cells, steady) or _why_not_steady(cells, steady)
        return Pull(0.0, float(force.max()), 0.0, (problem,))

    running, uncertainty, detrended = _average(cells, steady)
    step = division(readings)
    if readings[steady.used[cells.of_reading]].std() < step / 2:
        # Without scatter, averaging cannot see between two divisions.
        uncertainty, detrended = (math.hypot(u, step / 12**0.5) for u in (uncertainty, detrended))
    problem = _gauge_fault(readings, cells, steady) or _unsteady(cells, steady, detrended)
    departure = None if problem not in (None, UNEVEN) else find_departure(cells, steady, running)
    spans = runs(steady.used)
    slack = np.flatnonzero(force[: spans[0][0]] < LOADED * running)
    first_stroke = force[slack[-1] if slack.size else 0 : spans[0][0]]
    return Pull(
        running,
        float(first_stroke.max(initial=running)),
        uncertainty,
        (problem,) if problem else (),
        () if problem else _warnings(readings, cells, steady, running, departure),
        tuple((float(cells.seconds[a]), float(cells.seconds[b - 1])) for a, b in spans),
        departure,
        detrended,
    )


def as_uneven_ring(pull: Pull) -> Pull:
    """At the bench, two levels in one pull may be the ring's, and a second pull there will tell."""
    if pull.problems != (UNEVEN,) or pull.departure is None:
        return pull
    return replace(pull, problems=(), warnings=(remark(pull.departure, pull.running),))


def _unreadable(times: Floats, readings: Floats) -> str | None:
    if readings.size < _LEAST_CELLS:
        return NO_READINGS
    if not (all_numbers(times) and all_numbers(readings)):
        return NOT_NUMBERS
    if np.any(np.diff(times) < 0):
        return OUT_OF_ORDER
    return NEVER_CHANGED if np.ptp(readings) < 1e-15 else None


def _only_noise(cells: Cells) -> bool:
    """A force that keeps changing its sign, as a gauge at rest does."""
    force = np.abs(cells.values)
    signs = np.sign(cells.values[force >= LOADED * force.max()])
    return bool(force.max() == 0 or np.count_nonzero(np.diff(signs)) > max(signs.size / 5, 2))


def _average(cells: Cells, steady: Steady) -> tuple[float, float, float]:
    """The mean force, its standard uncertainty, and the same without the force's trend."""
    force = np.abs(cells.values[steady.used])
    # Fading each span in and out keeps a part of a ripple at its ends from shifting the mean.
    from_end = np.concatenate(
        [np.minimum(np.arange(b - a), np.arange(b - a)[::-1]) + 0.5 for a, b in runs(steady.used)]
    )
    weights = np.minimum(from_end * cells.step / _TAPER, 1.0)
    weights /= weights.sum()
    mean = float(weights @ force)
    # Neighbouring readings are not independent, but the slowest cosine waves in the trace nearly
    # are, and each scatters as the mean does. A faster gauge therefore claims no more certainty.
    position = np.cumsum(weights) - weights / 2
    waves = np.cos(np.pi * np.outer(np.arange(1, _SLOW_WAVES + 1), position))
    sizes = math.sqrt(2) * waves @ (weights * (force - mean))
    # Dividing by two fewer gives the standard deviation of Student's t.
    uncertainty = math.sqrt(float(sizes @ sizes) / (_SLOW_WAVES - 2))
    curve = np.polynomial.Polynomial.fit(position, force, 2, w=np.sqrt(weights))(position)
    left = math.sqrt(2) * waves @ (weights * (force - curve))
    # The trend takes the two slowest waves with it.
    return mean, uncertainty, min(uncertainty, math.sqrt(float(left @ left)))


def _gauge_fault(readings: Floats, cells: Cells, steady: Steady) -> str | None:
    sizes = np.abs(readings)
    loaded = np.abs(cells.values) >= LOADED * steady.level
    lost = cells.lost[:-1][loaded[:-1] & loaded[1:]].sum()
    if lost > _MOST_LOST * (lost + steady.used.sum() * cells.step):
        return GAPS
    counted = np.flatnonzero(steady.used[cells.of_reading])
    if steady.used.sum() < cells.count(_SHORTEST_HOLD):
        return None
    first_loaded = int(np.argmax(loaded[cells.of_reading]))
    if saturation.only_rises(sizes[first_loaded:]):
        return PEAK_MODE
    if saturation.is_clipped(sizes[counted], float(sizes.max()), division(readings)):
        return OVER_RANGE
    if saturation.is_frozen(cells.seconds[cells.of_reading], sizes, LOADED * steady.level):
        return FROZEN
    # Peak mode, cleared before the trace ended.
    return PEAK_MODE if saturation.only_rises(sizes[first_loaded : counted[-1] + 1]) else None


def _why_not_steady(cells: Cells, steady: Steady) -> str:
    force = np.abs(cells.values)
    loaded = force >= LOADED * steady.level
    if loaded.sum() * cells.step > 2.5 and steady.surges >= 3:
        return JERKY
    after_peak = loaded[force.argmax() :].sum() * cells.step
    if after_peak > 4:
        return UNEVEN
    return NEVER_MOVED if after_peak < 0.4 and not steady.used.any() else TOO_SHORT


def _unsteady(cells: Cells, steady: Steady, uncertainty: float) -> str | None:
    force = np.abs(cells.values[steady.used])
    seconds = force.size * cells.step
    if force.std() > _MOST_SCATTER * steady.level or steady.surges > 3 + seconds:
        return JERKY
    if steady.higher_plateau or uncertainty > _MOST_UNCERTAINTY * steady.level:
        return UNEVEN
    return None


def _warnings(
    readings: Floats, cells: Cells, steady: Steady, running: float, departure: Departure | None
) -> tuple[str, ...]:
    warnings = []
    if departure:
        advice = phrase_in(
            "for the shop", "If this happens again at the same position, the cause is in the ring."
        )
        warnings.append(sentences(remark(departure, running), advice))
    elif steady.snags:
        excess = float(np.abs(cells.values[steady.snags]).max()) / running - 1
        found = plural(
            "A snag {percent} % above the running resistance.",
            "{count} snags, the worst {percent} % above the running resistance.",
            len(steady.snags),
            percent=round(100 * excess),
        )
        advice = phrase_in("for the shop", "If it comes again, look for dirt in the race.")
        warnings.append(sentences(found, advice))
    sizes = np.abs(readings)
    top = float(sizes.max())
    peak = sizes[sizes > (top + running) / 2]
    held = np.unique(cells.of_reading[sizes == top]).size * cells.step
    if top > 1.1 * running and held > 0.15 and saturation.is_flat_topped(peak, division(readings)):
        warnings.append(
            phrase("The peak was over range, so the true breakaway may be higher than shown.")
        )
    if np.ptp(np.sign(cells.values[steady.used])):
        warnings.append(phrase("The ring was pulled both ways. The result is the mean of the two."))
    return (*warnings, *_off_zero(cells, running))


def _off_zero(cells: Cells, running: float) -> list[str]:
    ends = cells.count(0.3) + 1
    before, after = np.median(cells.values[:ends]), np.median(cells.values[-ends:])
    offset = abs(before + after) / 2 / running
    if _OFF_ZERO < offset < LOADED and abs(before - after) < offset * running / 4:
        found = phrase(
            "At rest the gauge shows {percent} % of the result.", percent=round(100 * offset)
        )
        return [sentences(found, phrase_in("for the shop", "Zero it and pull again."))]
    settled = abs(np.median(cells.values[-2 * ends : -ends]) - after) < abs(after) / 5
    if settled and _OFF_ZERO < (left := abs(after) / running) < LOADED:
        found = phrase(
            "After release the gauge shows {percent} % of the result.", percent=round(100 * left)
        )
        return [
            sentences(
                found, phrase_in("for the shop", "Zero it with no load on it, and pull again.")
            )
        ]
    return []
