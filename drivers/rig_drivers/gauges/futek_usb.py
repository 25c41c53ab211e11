"""Futek USB520: it sends torque, angle, speed and power unasked, a line each.

A row of asterisks stands between two readings.
`unit` chooses between torque and angle, so two instruments can share the port.
"""

from dataclasses import replace

from rig_drivers.gauges import ascii_gauge
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.readings import Fault, Reading
from rig_drivers.settings import NamedUnit, Setting, common_settings, unit_of
from rig_drivers.units import find_unit

_UNUSED = ("rpm", "KW")


class FutekUsb(ascii_gauge.AsciiGauge):
    def __init__(self, instrument: Instrument) -> None:
        defaults = {key: setting.default for key, setting in ascii_gauge.DRIVER.settings.items()}
        super().__init__(replace(instrument, settings={**defaults, **instrument.settings}))
        self._others = instrument.family.measures - instrument.measures

    def understand(self, line: bytes) -> list[Reading | Fault] | None:
        spelling = line.strip().rpartition(b" ")[2].decode("latin-1")
        unit = find_unit(spelling)
        if spelling in _UNUSED or set(spelling) == {"*"} or (unit and unit.base in self._others):
            return None
        if not line.lstrip().startswith((b"+", b"-")) or b" " not in line.strip():
            raise ValueError
        return super().understand(line)


DRIVER = Driver(
    FutekUsb,
    {
        "unit": Setting(unit_of("Nm", "deg"), NamedUnit("Nm", "Nm", 1.0)),
        **common_settings(baud=115200, rate=10),
    },
    frozenset({"Nm", "deg"}),
    address="unit",
    checks_unit=True,
)
