"""This module describes what is really on a simulated bench, where its bench file is wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rig.errors import InputError, suggest
from rig.setup.bench import Bench, GaugeSetup
from rig.setup.roles import WRENCH
from rig.setup.units import parse_quantity, parse_unit
from rig_drivers import settings
from rig_drivers.instrument import Instrument
from rig_simulators.instruments.device import Source

_OF_THE_DRIVER = ("unit", "scale", "decimals")


@dataclass
class Actual:
    """This is how one gauge differs from its table in the bench file."""

    lever: float | None = None
    factor: float = 1.0  # what it sends, over what it feels
    peak: bool = False  # it holds its largest value
    settings: dict[str, Any] = field(default_factory=dict)

    def instrument(self, stated: Instrument) -> Instrument:
        """Give the instrument that the simulator is to play."""
        # A display has other decimals in another unit, but a register keeps its own.
        rounds_anew = "unit" in self.settings and "register" not in stated.settings
        decimals = {"decimals": None} if rounds_anew else {}
        return replace(stated, settings={**stated.settings, **decimals, **self.settings})

    def distorted(self, source: Source) -> Source:
        largest = 0.0

        def sent() -> float:
            nonlocal largest
            value = source() * self.factor
            largest = max(largest, value, key=abs)
            return largest if self.peak else value

        return sent

    def misreading(self, gauge: GaugeSetup) -> float:
        """Give what the bench makes of a number that is read by eye, over the true value."""
        if not (unit := self.settings.get("unit")):
            return self.factor
        return float(self.factor * parse_unit(gauge.typed_unit, unit.base).factor / unit.factor)


def parse_actual(written: Mapping[str, object], bench: Bench, place: str) -> dict[str, Actual]:
    """Read keys such as `radial.unit`, and give the result by role."""
    if not isinstance(written, Mapping):
        raise InputError(f'{place}: must be a dict, like {{"radial.unit": "in"}}.')
    known = [f"{role}.{key}" for role, gauge in bench.gauges.items() for key in _keys(gauge)]
    found: dict[str, Actual] = {}
    for name, value in written.items():
        if name not in known:
            raise InputError(f"{place}: {name!r} cannot be simulated. {suggest(str(name), known)}")
        role, _, key = name.rpartition(".")
        try:
            _set(found.setdefault(role, Actual()), bench.gauges[role], key, value)
        except ValueError as error:
            raise InputError(f"{place}: {name}: {error}") from None
    return found


def _keys(gauge: GaugeSetup) -> list[str]:
    if gauge.role == WRENCH or not (gauge.instrument or gauge.typed_unit):
        return []
    keys = ["factor", *(["lever"] if gauge.role == "resistance" else [])]
    if gauge.instrument is None:
        return [*keys, "unit"]
    return [*keys, "peak", *(key for key in _OF_THE_DRIVER if key in gauge.instrument.settings)]


def _set(actual: Actual, gauge: GaugeSetup, key: str, value: object) -> None:
    if key == "lever":
        actual.lever = parse_quantity(str(value), "mm")
        if actual.lever <= 0:
            raise InputError("must be more than zero.")
    elif key == "factor":
        actual.factor = settings.factor(value)
    elif key == "peak":
        actual.peak = settings.switch(value)
    elif key == "unit":
        actual.settings[key] = settings.unit_of(*sorted(gauge.measures))(value)
    elif gauge.instrument:
        actual.settings[key] = gauge.instrument.family.settings[key].parse(value)
