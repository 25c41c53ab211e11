"""What an instrument can tell: a reading, a named fault, or facts about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from rig_text import phrase


class Reading(NamedTuple):
    value: float
    unit: str  # N, Nm, mm, deg or °C
    resolution: float  # of the last digit sent, in the same unit
    time: float = 0.0  # seconds on `time.perf_counter`; the link sets it


# For streams: the same as Reading(*fields), without a call into Python code.
quick_reading: Callable[[tuple[float, str, float, float]], Reading] = partial(
    tuple.__new__, Reading
)


@dataclass(frozen=True)
class Fault:
    """Why there is no reading. The message names the cause and the cure."""

    kind: str  # port, silent, garbled, unit, overload, mode, gauge or cancelled
    message: str


CANCELLED = Fault(
    "cancelled", phrase("The last reading was cancelled on the gauge. Take the reading again.")
)


@dataclass(frozen=True)
class Status:
    """What the instrument says of itself. Each replaces the one before."""

    identity: str = ""  # maker, model, firmware and serial number, as far as it tells them
    warnings: tuple[str, ...] = ()  # such as a low battery; the readings still hold


@dataclass(frozen=True)
class Tightening:
    """What a wrench tells of one screw. Unless it loosens, a `Reading` of the torque follows."""

    torque: float  # Nm
    id: str  # the same if the result is sent again
    loosens: bool = False
    angle: float | None = None  # degrees
    ok: bool | None = None  # by the tool's own limits
    target: float | None = None  # Nm, of the tool's program
    missed: bool = False  # made while the connection was lost, and fetched afterwards


Report = Reading | Fault | Status | Tightening
