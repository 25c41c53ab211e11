"""A user's simulated bearing has true values of its own, which no part file can change."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from rig.errors import InputError, suggest
from rig.log.model.results import SHOP_PREFIX, Characteristic
from rig.procedure.plans import plan_for
from rig.setup.parts.wire_race import WireRace
from rig.setup.recipe import Recipe
from rig_simulators.bearing import Design, GivenBearing

_RANGES = {
    "resistance": (1e-6, 1e6),
    "setting": (0, 20),
    "slope": (1e-6, 1e9),
    "unevenness": (0, 0.9),
    "tight_spot": (0, 10),
    "radial": (0, 5),
    "axial": (0, 5),
}


@dataclass(frozen=True, kw_only=True)
class SimulatedBearing:
    """A bearing's true values are given in Nm and mm. docs/simulation.md describes the fields."""

    resistance: float | None = None
    setting: float | None = None
    slope: float | None = None
    unevenness: float = 0.03
    tight_spot: float = 0.0
    radial: float | None = None
    axial: float | None = None
    shape: Mapping[int, float] = field(default_factory=lambda: {1: 1.0, 2: 0.2})
    values: Mapping[str, float] = field(default_factory=dict)
    serial: str | None = None

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            if (value := getattr(self, name)) is not None or name in ("unevenness", "tight_spot"):
                check_number(name, value, least, most)
        for name in ("shape", "values"):
            if not isinstance(table := getattr(self, name), Mapping):
                raise InputError(f"{name}: must be a dictionary of numbers.")
            for key, value in table.items():
                check_number(f"{name}[{key!r}]", value, -1e9, 1e9)
        if not any(self.shape.values()) or not all(order in range(1, 37) for order in self.shape):
            raise InputError("shape: give the share of 1 to 36 waves a turn, like {1: 1, 2: 0.2}.")


def check_number(name: str, value: object, least: float, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise InputError(
            f"{name}: {value!r:.40} cannot be used. Give a number from {least:g} to {most:g}."
        )


def _given_values(
    bearing: SimulatedBearing, wanted: Mapping[str, Characteristic], *, part: str
) -> dict[str, float | None]:
    """Give the bearing's values by the names of their characteristics, and refuse any other."""
    names = {
        spelling.casefold(): name
        for name, characteristic in wanted.items()
        for spelling in (name, characteristic.short_name)
    }
    given = {"resistance": bearing.resistance, "radial": bearing.radial, "axial": bearing.axial}
    for key, value in bearing.values.items():
        name = names.get(str(key).casefold())
        if name is None:
            raise InputError(
                f"values: {part} does not measure {key!r}. {suggest(str(key), wanted)}"
            )
        if not name.startswith(SHOP_PREFIX):
            check_number(f"values[{key!r}]", value, *wanted[name].plausible)
        given[name] = value
    return given


class TrueValues:
    """This class holds a bearing's true value for each characteristic of one part.

    A value that the bearing leaves open is taken to be good, and a notice names it.
    """

    def __init__(self, bearing: SimulatedBearing, recipe: Recipe) -> None:
        self._bearing = bearing
        self.assumed = list[str]()
        wanted = {one.name: one for stage in plan_for(recipe) for one in stage.characteristics}
        given = _given_values(bearing, wanted, part=recipe.id)
        self.values = {
            name: self._given_or_good(one, given.get(name)) for name, one in wanted.items()
        }
        self.unused = [
            name for name, value in given.items() if value is not None and name not in wanted
        ]
        if isinstance(recipe, WireRace) and bearing.setting is None:
            self.assumed.append("setting")

    def _given_or_good(self, wanted: Characteristic, given: float | None) -> float:
        if given is not None:
            return given
        self.assumed.append(wanted.name)
        lower = wanted.lower if wanted.lower is not None else min(0.0, (wanted.upper or 0.0) * 2)
        upper = wanted.upper if wanted.upper is not None else lower + math.fabs(lower)
        return (lower + upper) / 2

    @property
    def resistance(self) -> float | None:
        return self.values.get("resistance") or self.values.get("slide_resistance")

    @property
    def notices(self) -> list[str]:
        said = {
            "Not given for the bearing, so these suit the part file and cannot fail": self.assumed,
            "The part file does not measure these": self.unused,
        }
        return [f"{text}: {', '.join(names)}." for text, names in said.items() if names]

    def bearing(self, design: Design, seed: str) -> GivenBearing:
        own = self._bearing
        setting = design.setting if own.setting is None else own.setting
        return GivenBearing(
            replace(design, target=self.resistance or design.target, setting=setting),
            seed,
            self.values,
            slope=own.slope,
            unevenness=own.unevenness,
            tight_spot=own.tight_spot,
            shape=own.shape,
        )
