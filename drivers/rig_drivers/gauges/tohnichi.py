"""Tohnichi's CEM3-G-BTA wrench, which sends one line for each screw.

The short line is `RE`, a counter, the torque, date and time. The long one also has the unit, the
angle, a judgement and the tool's id.
"""

import re
from collections.abc import Iterator

from rig_drivers.gauges.results_once import ResultsOnce
from rig_drivers.gauges.scripted import Scripted, Step
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import NO_UNIT, garbled
from rig_drivers.readings import Fault, Report, Status, Tightening
from rig_drivers.settings import Setting, common_settings, unit_of
from rig_drivers.units import find_unit
from rig_text import phrase

_LINE = re.compile(
    rb"RE,(?P<count>\d{1,4}),(?P<torque>[+-]?\d{1,5}\.(?P<fraction>\d{1,3})),"
    rb"(?:(?P<unit>[A-Za-z.]{2,8}),(?P<angle>[+-]?\d{1,4}),deg,[A-Z-]{0,2},(?P<tool>\w{0,16}),)?"
    rb"(?P<time>\d\d/\d\d/\d\d,\d\d:\d\d:\d\d)\Z"
)


class TohnichiCem3(Scripted):
    on_key = True

    def __init__(self, instrument: Instrument) -> None:
        super().__init__(instrument.settings["rate"])
        self._unit, self._once = instrument.settings["unit"], ResultsOnce()

    def script(self) -> Iterator[Step]:
        while True:
            yield from self.await_streamed()

    def hear(self, line: bytes) -> list[Report]:
        if not (found := _LINE.search(line.replace(b" ", b""))):
            return self.frame(garbled(line))
        unit = find_unit(found["unit"].decode()) if found["unit"] else self._unit
        if unit is None or unit.base != "Nm":
            wrong = Fault("unit", phrase("The wrench sends an unknown unit. Set the wrench to Nm."))
            return self.frame(wrong if found["unit"] else NO_UNIT)
        torque = float(found["torque"]) * unit.factor
        result = Tightening(
            abs(torque),
            b" ".join(found.group("count", "time")).decode(),
            loosens=torque < 0,
            angle=abs(float(found["angle"])) if found["angle"] else None,
        )
        named = self.tell(Status(f"Tohnichi {found['tool'].decode()}")) if found["tool"] else []
        resolution = 10.0 ** -len(found["fraction"]) * unit.factor
        return [*named, *self.frame(*self._once.reports(result, resolution))]


DRIVER = Driver(
    TohnichiCem3,
    {"unit": Setting(unit_of("Nm")), **common_settings(baud=9600, rate=20)},
    frozenset({"Nm"}),
    always_on_key=True,
    is_a_wrench=True,
    checks_unit=True,
)
