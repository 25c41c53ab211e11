"""A part's resistance must be within limits, and that must be shown at a number of places."""

from dataclasses import dataclass
from typing import Self

from rig import figures
from rig.log.model.results import Characteristic
from rig.log.model.steps import Window
from rig.setup.decision_rule import DecisionRule
from rig.setup.parts.common import Resistance
from rig_text import figure, phrase

_ROTATIONAL = phrase("Rotational resistance")


@dataclass(frozen=True)
class ResistanceSpec:
    window: Window
    places: int
    lever: float | None = None  # the part's own
    most_variation: float | None = None
    length: float = 0.0  # of a rail, in mm
    name: str = "resistance"  # of the result
    label: str = _ROTATIONAL
    rule: DecisionRule = "usual"
    speeds: tuple[float, ...] = ()  # the least and the most, in rpm

    @classmethod
    def of(cls, resistance: Resistance) -> Self:
        window = Window(resistance.lower, resistance.upper, "Nm")
        return cls(
            window,
            resistance.places,
            resistance.lever,
            resistance.most_variation,
            speeds=resistance.speed,
        )

    @property
    def wanted(self) -> Characteristic:
        lower, upper, unit = window = self.window
        return Characteristic(
            self.name, self.label, "resistance", unit, lower, upper, window.target
        )

    @property
    def variation(self) -> Characteristic | None:
        """This is the range from the lowest place to the highest, if the part limits that."""
        if not (most := self.most_variation):
            return None
        return Characteristic(
            "variation", phrase("Variation"), "resistance", self.window.unit, upper=most
        )

    @property
    def lower(self) -> float:
        return self.window.lower

    @property
    def upper(self) -> float:
        return self.window.upper

    @property
    def straight(self) -> bool:
        """A rail's places are spread over its length as a ring's are round it."""
        return self.window.unit == "N"

    @property
    def freely(self) -> str:
        return phrase("slides freely") if self.straight else phrase("turns freely")

    def amount(self, resistance: float) -> str:
        return figures.amount(resistance, self.window.unit, self.window.target)

    def where(self, place: float) -> str:
        if self.straight:
            return figure(f"{self.along(place) * self.length:.0f} mm")
        return figure(f"{round(place) % 360}°")

    def along(self, place: float) -> float:
        """Give a place as a share of the rail's length. No pull can have its middle at an end."""
        spacing = 360 / self.places
        return min(place + spacing / 2, 360 - spacing / 4) / 360
