"""How numbers and times are shown to people. The log keeps them unrounded, and in UTC."""

import math
from datetime import datetime

from rig_text import figure, moment, phrase


def digits(value: float, unit: str, scale: float | None = None) -> str:
    """Lengths to the micrometre or finer; the rest to about 0.1 % of `scale`, or of the value."""
    if unit == "mm":
        decimals = 3 if abs(value - round(value, 3)) < 5e-5 else 4
    else:
        size = abs(scale or value) or 1.0
        decimals = min(max(2 - math.floor(math.log10(size / 5)), 0), 6)
    return figure(f"{value:z.{decimals}f}")


def decimals_of(step: float) -> int:
    """Count the decimals that a gauge with this division shows: 1 for 0.5, and 0 for 2."""
    return len(f"{float(f'{step:.2g}'):.9f}".rstrip("0").partition(".")[2])


def dial_digits(mm: float, division: float) -> str:
    """Write a length without the zeros that a dial with this division does not show.

    A reading between two marks keeps its digits. A division of 0 means that it is not known.
    """
    decimals = decimals_of(division)
    if division and abs(mm - round(mm, decimals)) < 1e-9 and decimals < 3:
        return figure(f"{mm:z.{decimals}f}")
    return digits(mm, "mm")


def amount(value: float, unit: str, scale: float | None = None) -> str:
    return figure(f"{digits(value, unit, scale)} {unit}")


def thickness(mm: float, *, inches: bool = False) -> str:
    """Of a shim or a stack, as the stock is labelled."""
    if inches:
        return figure(f"{mm / 25.4:.4f}".removesuffix("0") + '"')
    return figure(f"{round(mm, 4):g} mm")


def percent(share: float) -> str:
    """Rounded down, so that 100 % means every one."""
    return figure(f"{math.floor(1000 * share + 1e-9) / 10:.1f} %")


def limits(lower: float | None, upper: float | None, unit: str) -> str:
    if lower is not None and upper is not None:
        ends = figure(f"{lower:.5g}"), figure(f"{upper:.5g} {unit}")
        return phrase("{lower} to {upper}", lower=ends[0], upper=ends[1])
    if upper is not None:
        return phrase("at most {limit}", limit=figure(f"{upper:.5g} {unit}"))
    if lower is not None:
        return phrase("at least {limit}", limit=figure(f"{lower:.5g} {unit}"))
    return phrase("no limit")


def local(time: datetime) -> datetime:
    """In this computer's zone, which a time without one is taken to be in."""
    try:
        moved = time.astimezone()
        skipped = time.tzinfo is None and moved.replace(tzinfo=None) != time
        # Where clocks go forward at midnight, that day begins at one o'clock.
        return max(moved, time.replace(fold=1).astimezone()) if skipped else moved
    except OSError:  # Windows knows no offset before 1970, so take that of the same day in 1972
        zone = time.replace(year=1972).astimezone().tzinfo
        return time.astimezone(zone) if time.tzinfo else time.replace(tzinfo=zone)


def local_time(time: datetime, *, zone: bool = False) -> str:
    return moment(local(time), "%H:%M:%S %z" if zone else "%H:%M")
