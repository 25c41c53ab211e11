"""An encoder tells where the ring is while it is pulled."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from msgspec.structs import replace

from rig import measure
from rig.log.model.steps import Departure, Pulled
from rig_drivers.readings import Reading

if TYPE_CHECKING:
    from rig.measure.arcs import TurnedPull


class EncoderTrack:
    """Places count from the middle of an assembly's first arc, in the way that it was pulled."""

    def __init__(self, origin: tuple[float, float] | None, now: Reading | None) -> None:
        """`origin` is the encoder's reading there and its sense, once there has been a pull."""
        self._origin = origin
        self._seconds: list[float] = []
        self._angles: list[float] = []
        if now:
            self.add(now, -math.inf)

    def add(self, reading: Reading, keep_from: float) -> None:
        angle = reading.value
        if self._angles:
            angle = self._angles[-1] + math.remainder(angle - self._angles[-1], 360)
        self._seconds.append(reading.time)
        self._angles.append(angle)
        old = max(bisect_left(self._seconds, keep_from) - 1, 0)
        del self._seconds[:old], self._angles[:old]

    @property
    def place(self) -> float | None:
        return self._place_of(self._angles[-1]) if self._origin and self._angles else None

    def angles_at(self, seconds: Sequence[float]) -> list[float]:
        return measure.angles_at(seconds, self._seconds or [0.0], self._angles or [0.0])

    def placed(self, pulled: Pulled, pull: "TurnedPull") -> Pulled:
        if self._origin is None:
            self._origin = (round(pull.arcs[0].middle % 360, 6), math.copysign(1, pull.turned))
        start_of = min if self._origin[1] > 0 else max
        return replace(
            pulled,
            arcs=tuple((self._place_of(a.middle), a.resistance, a.uncertainty) for a in pull.arcs),
            departures=tuple(
                Departure(**asdict(one), place=self._place_of(at)) for one, at in pull.departures
            ),
            spans=tuple(
                (self._place_of(start_of(span)), round(abs(span[1] - span[0])))
                for span in pull.spans
            ),
            encoder=self._origin,
            turned=round(pull.turned, 1),
        )

    def _place_of(self, angle: float) -> float:
        assert self._origin is not None
        zero, sense = self._origin
        return float(round(sense * (angle - zero)) % 360)
