"""A driver, and an instrument: a driver with its port and settings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rig_drivers.links.ports import Line, is_raw_network
from rig_drivers.protocol import Protocol
from rig_drivers.settings import NamedUnit, Setting


class SettingError(ValueError):
    """A setting cannot be used. The message names the cause and the cure."""

    def __init__(self, key: str, message: str, name: str = "") -> None:
        super().__init__(f"{key}: {message}")
        self.key = key  # "driver", "port" or the setting
        self.message = message
        self.name = name  # which instrument, where there are several


class LineSimulation(NamedTuple):
    line: Callable[[float], bytes]  # what the gauge sends for a value, with the line's end
    request: bytes


@dataclass(frozen=True)
class Driver:
    protocol: Callable[["Instrument"], Protocol]
    settings: Mapping[str, Setting]
    measures: frozenset[str]
    address: str | None = None  # the setting that tells instruments on one port apart
    speaks_modbus_tcp: bool = False
    check: Callable[["Instrument"], object] | None = None  # for settings that conflict
    assumes: str | None = None  # what it measures unless `unit` says otherwise
    always_on_key: bool = False
    checks_unit: bool = False  # every frame names its unit, so a wrong `unit` does no harm
    is_a_wrench: bool = False  # it reports each `Tightening`
    simulation: LineSimulation | None = None  # of a driver from another package


@dataclass(frozen=True)
class Instrument:
    driver: str
    port: str
    settings: Mapping[str, Any] = field(hash=False)  # every one of the driver's; None if not set
    family: Driver = field(hash=False, repr=False)

    @property
    def measures(self) -> frozenset[str]:
        """The base units that it may report."""
        unit, capacity = self.settings.get("unit"), self.settings["capacity"]
        base = unit.base if unit else self.family.assumes or (capacity and capacity.base)
        return frozenset({base}) if base else self.family.measures

    @property
    def assumed_unit(self) -> NamedUnit | None:
        """Give the unit of the settings, if it stands in for one that the gauge does not send."""
        pattern = self.settings.get("pattern")
        is_usual = "pattern" in self.family.settings and (
            pattern is self.family.settings["pattern"].default
        )
        names_unit = "{unit}" in str(pattern) and not is_usual
        return None if self.family.checks_unit or names_unit else self.settings.get("unit")

    @property
    def on_key(self) -> bool:
        """Whether it sends only when its data key is pressed."""
        return self.family.always_on_key or bool(self.settings.get("on_key"))

    @property
    def line(self) -> Line:
        return Line(*(self.settings[key] for key in Line._fields))

    def describe(self) -> dict[str, str]:
        """The settings as understood."""
        unused = Line._fields if is_raw_network(self.port) else ()
        return {"driver": self.driver, "port": self.port} | {
            key: _as_text(value)
            for key, value in self.settings.items()
            if value is not None and key not in unused
        }


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict):
        return ", ".join(f"{key}: {meaning}" for key, meaning in value.items())
    return f"{value:.12g}" if isinstance(value, float) else str(value)
