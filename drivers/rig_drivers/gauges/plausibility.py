"""Checks for gauges whose frames have no checksum."""

import math
from collections import deque
from typing import NamedTuple

from rig_drivers.instrument import Instrument
from rig_drivers.protocol import quoted
from rig_drivers.readings import Fault, Reading
from rig_text import phrase, plural, sentences

LIKE_INCHES = phrase(
    "Five decimals are not believable in mm. The dial gauge probably shows inches. "
    "Compare its display with `unit`. If it really is that fine, give its `resolution`."
)
_FINEST_USUAL = 1e-4  # mm


def looks_like_inches(instrument: Instrument, reading: Reading, resolution: float | None) -> bool:
    """Say whether a dial sends more decimals than mm have. `resolution` is the stated one."""
    unit = instrument.assumed_unit
    if not (unit and (unit.base, unit.factor) == ("mm", 1.0)):
        return False
    is_too_fine = any(math.isclose(reading.resolution, digit) for digit in (1e-5, 1e-6))
    return is_too_fine and not (resolution and resolution < _FINEST_USUAL)


def out_of_shape(line: bytes) -> Fault:
    return Fault(
        "garbled",
        phrase(
            "The reply {reply} has another unit or other decimals than the replies before it. "
            "Check the cable, unless the gauge's unit was just changed.",
            reply=quoted(line),
        ),
    )


class DecimalsLock:
    """Where no unit is sent, other decimals are the only sign that the unit key was pressed."""

    def __init__(self, decimals: int | None, unit: object) -> None:
        self._decimals = decimals
        self._unit = unit
        self._last: int | None = None

    def knows(self, decimals: int) -> bool:
        """False until it was told the decimals, or two frames in a row agree on them."""
        agree, self._last = decimals == self._last, decimals
        return agree or self._decimals is not None

    def fault(self, decimals: int) -> Fault | None:
        if self._decimals is None:
            self._decimals = decimals
        if decimals == self._decimals:
            return None
        cause = plural(
            "The gauge sends {count} decimal, not {expected}: its unit or resolution was changed.",
            "The gauge sends {count} decimals, not {expected}: its unit or resolution was changed.",
            decimals,
            expected=self._decimals,
        )
        cure = plural(
            "Set the gauge to {unit} with {count} decimal, "
            "or correct `decimals` in the settings and start again.",
            "Set the gauge to {unit} with {count} decimals, "
            "or correct `decimals` in the settings and start again.",
            self._decimals,
            unit=str(self._unit),
        )
        return Fault("unit", sentences(cause, cure))


class FrameShape(NamedTuple):
    unit: bytes
    decimals: int  # counting the point, so that losing any of them makes a frame shorter

    def length(self) -> int:
        return len(self.unit) + self.decimals


class ShapeWatch:
    """Trusts a unit and number of decimals only once they repeat.

    `4.285 Nm` that loses a byte is `4285 Nm` or `4.285 N`, and parses. Loss makes frames shorter,
    so of shapes that take turns, the longest is the true one.
    """

    def __init__(self) -> None:
        self.trusted: FrameShape | None = None
        self._others: deque[FrameShape] = deque(maxlen=5)

    def accepts(self, unit: bytes, decimals: int) -> bool:
        if (unit, decimals) != self.trusted:
            shape, others = FrameShape(unit, decimals), self._others
            others.append(shape)
            longest = max(other.length() for other in others)
            if len(others) < 3 or others.count(shape) < 2 or shape.length() < longest:
                return False
            self.trusted = shape
        self._others.clear()
        return True


class DigitWatch:
    """Doubts one frame whose whole part is the last one's with a character lost or repeated.

    After `-118.75`, both `118.75` and `-18.75` are likelier damage than load; so is `112.50` after
    `12.50`, which is a cut frame glued to the next. A real jump is confirmed one frame later.
    """

    def __init__(self) -> None:
        self._last = b""
        self._doubted: bytes | None = None

    def doubts(self, whole: bytes) -> bool:
        last = self._last
        if len(whole) != len(last) and last and whole != self._doubted:
            lost = last.endswith(whole) or any(
                whole == last[:at] + last[at + 1 :] for at in range(len(last))
            )
            glued = whole.endswith(last) and last.startswith(whole.removesuffix(last))
            if (lost or glued) and not _are_neighbours(whole, last):
                self._doubted = whole
                return True
        self._last, self._doubted = whole, None
        return False


def _are_neighbours(one: bytes, other: bytes) -> bool:
    """As 9 and 10 are. With no digit before the point, as in `-.0125`, it cannot be told."""
    return one[-1:].isdigit() and other[-1:].isdigit() and abs(int(one) - int(other)) <= 1


class PeakWatch:
    """Suspects peak mode when a value rose in steps, never fell, and now stands quite still."""

    RISES = 4
    STILL_READINGS = 50

    def __init__(self) -> None:
        self._last = self._largest = 0.0
        self._rises = self._still = 0

    def suspects(self, value: float) -> bool:
        size = abs(value)
        if size == self._last:
            self._still += 1
        else:
            self._rises = self._rises + 1 if size > self._last else 0
            self._last, self._largest, self._still = size, max(self._largest, size), 0
        # A live gauge that is let go also creeps through zero to a small offset, and stays there.
        held = self._still >= self.STILL_READINGS and size > self._largest / 4
        return self._rises >= self.RISES and held
