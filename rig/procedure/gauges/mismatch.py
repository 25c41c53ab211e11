"""A gauge that reads wrong by a telling factor has one of a few usual mistakes."""

import math
from typing import NamedTuple

from rig.setup.bench import GaugeSetup
from rig.setup.units import parse_unit
from rig_drivers.units import find_unit
from rig_text import figure, phrase, sentences

USUAL_UNITS = {
    "mm": ("mm", "in", "µm"),
    "N": ("N", "kgf", "lbf", "ozf", "gf", "kN"),
    "Nm": ("Nm", "lbf·in", "lbf·ft", "kgf·cm", "kgf·m", "ozf·in"),
}
_NEAR = 0.04  # a reference that is at hand is no more exact


class Mismatch(NamedTuple):
    cause: str
    correction: tuple[str, str | float] | None = None  # a key of the gauge's table, and its value


def stated_unit(setup: GaugeSetup) -> str:
    """Give the unit that only the bench file vouches for, or nothing if the gauge sends its own."""
    if setup.instrument is None:
        return setup.typed_unit
    return str(setup.instrument.assumed_unit or "")


def explain(setup: GaugeSetup, base: str, ratio: float, shown: str = "") -> Mismatch | None:
    """Name the mistake by which a gauge reads `ratio` times the truth.

    `shown` is the unit on the gauge's display, if that is known.
    """
    if not ratio:
        return None
    if ratio < 0 and _is_near(ratio, -1):
        return _scaled(setup, phrase("The sign is reversed."), -1)
    by_unit = _other_unit(setup, base, abs(ratio), shown)
    by_ten = _power_of_ten(setup, ratio)
    if by_unit and by_ten and _scale(setup) and not shown:
        # Kilograms and a factor of ten differ by 2 %, which a guess would leave in every result.
        either = phrase("Only one of these is true. The gauge's display or manual tells which.")
        return Mismatch(sentences(by_unit.cause, by_ten.cause, either))
    return by_unit or by_ten


def _is_near(ratio: float, wanted: float) -> bool:
    return abs(ratio / wanted - 1) < _NEAR


def _other_unit(setup: GaugeSetup, base: str, ratio: float, shown: str) -> Mismatch | None:
    stated = stated_unit(setup)
    if (unit := find_unit(stated)) is None:
        return None
    for name in [shown] if shown else USUAL_UNITS.get(base, ()):
        factor = parse_unit(name, base).factor
        if not _is_near(factor, unit.factor) and _is_near(ratio, unit.factor / factor):
            cause = phrase(
                "The gauge seems to show {unit}, but the bench file says {stated}.",
                unit=phrase("inches") if factor == 25.4 else name,
                stated=stated,
            )
            return Mismatch(cause, ("unit", name))
    return None


def _power_of_ten(setup: GaugeSetup, ratio: float) -> Mismatch | None:
    power = round(math.log10(abs(ratio)))
    if not (0 < abs(power) <= 3 and _is_near(abs(ratio), 10.0**power)):
        return None
    times = figure(str(10 ** abs(power)))
    cause = (
        phrase("The reading is {times} times too high: a decimal point is wrong.", times=times)
        if power > 0
        else phrase("The reading is {times} times too low: a decimal point is wrong.", times=times)
    )
    return _scaled(setup, cause, math.copysign(10.0**power, ratio))


def _scale(setup: GaugeSetup) -> float | None:
    """Give the gauge's scale, if its driver has that setting."""
    settings = setup.instrument.settings if setup.instrument else {}
    return (settings["scale"] or 1.0) if "scale" in settings else None


def _scaled(setup: GaugeSetup, cause: str, ratio: float) -> Mismatch:
    scale = _scale(setup)
    return Mismatch(cause, ("scale", float(f"{scale / ratio:.12g}")) if scale else None)
