"""Mitutoyo's U-WAVE radio receiver.

A gauge's data key sends `DT`, five digits that name its transmitter, a sign, 11 characters of value
and a unit letter. A status is `ST`, the same five digits, a device's id of 10, and a code of 2.
"""

import re
from collections.abc import Iterator

from rig_drivers.gauges.scripted import Scripted, Step
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import NO_UNIT, garbled, wrong_unit
from rig_drivers.readings import CANCELLED, Fault, Reading, Report, Status
from rig_drivers.settings import Setting, common_settings, unit_of, whole
from rig_drivers.units import find_sent_unit, find_unit
from rig_text import phrase

FRAME = rb"DT(\d{5})((?=[+-][\d.]{11}[A-Z0])[+-]\d+\.(\d+))([A-Z0])"
_LAST_FRAME = re.compile(FRAME + rb"\Z")
_STATUS = re.compile(rb"ST([\dF]{5})[\dF]{10}(\d\d)\Z")  # F stands for an unknown digit
_INFORMATION = (b"TI", b"RI")
_LOW_BATTERY = Status(warnings=(phrase("Its transmitter's battery is low. Change it."),))
_FORGOTTEN_AFTER = 30  # readings: more than one bearing takes
_FAULTS = {
    b"01": Fault(
        "gauge",
        phrase(
            "The gauge does not answer its transmitter. Switch the gauge on, and check the plug."
        ),
    ),
    b"03": Fault("gauge", phrase("The radio link has lost a reading. Press the data key again.")),
    b"04": Fault(
        "gauge",
        phrase("The transmitter has lost contact with the receiver. Press the data key again."),
    ),
    b"99": CANCELLED,
}


class UWave(Scripted):
    on_key = True

    def __init__(self, instrument: Instrument) -> None:
        super().__init__(instrument.settings["rate"])
        self._channel = b"%05d" % instrument.settings["channel"]
        self._unit = instrument.settings["unit"]
        self._since_warning = 0  # readings

    def script(self) -> Iterator[Step]:
        while True:
            yield from self.await_streamed()

    def hear(self, line: bytes) -> list[Report]:
        if status := _STATUS.search(line):
            return self._of_status(*status.groups())
        if not (frame := _LAST_FRAME.search(line)):
            return [] if line.startswith(_INFORMATION) else self.frame(garbled(line))
        if frame[1] != self._channel:
            return []
        self._since_warning += 1
        # Nothing says that a battery was changed, but that the warning no longer comes.
        cleared = self.tell(Status()) if self._since_warning > _FORGOTTEN_AFTER else []
        return [*cleared, *self.frame(self._reading(*frame.groups()[1:]))]

    def _reading(self, value: bytes, fraction: bytes, letter: bytes) -> Reading | Fault:
        if letter == b"0" and self._unit is None:
            return NO_UNIT
        named = {b"0": self._unit, b"I": find_unit("in")}
        unit = named.get(letter) or find_sent_unit(letter.decode(), None)
        if unit is None or unit.base != "mm":
            return wrong_unit(letter.decode(), ["mm"])
        return Reading(float(value) * unit.factor, "mm", 10.0 ** -len(fraction) * unit.factor)

    def _of_status(self, channel: bytes, code: bytes) -> list[Report]:
        if not re.fullmatch(channel.replace(b"F", b"."), self._channel):
            return []
        if code == b"00":
            self._since_warning = 0
            return self.tell(_LOW_BATTERY)
        unknown = Fault(
            "gauge",
            phrase("The receiver reports the status {code}. See its manual.", code=code.decode()),
        )
        return self.frame(_FAULTS.get(code, unknown))


DRIVER = Driver(
    UWave,
    {
        "channel": Setting(
            whole(0, 99_999),
            if_missing="Set the five digits that name the gauge's transmitter. "
            "`rig probe` shows them if you keep pressing its data key.",
        ),
        "unit": Setting(unit_of("mm")),
        **common_settings(baud=57600, rate=20),
    },
    frozenset({"mm"}),
    address="channel",
    always_on_key=True,
    checks_unit=True,
)
