"""Imada DS2 and DST force gauges, and the HTG2 torque gauge.

`D` is answered with a sign, 5 characters of value, and letters for unit, mode and, on most,
judgement. Nothing in it tells force from torque.
"""

import re
from collections.abc import Iterator

from rig_drivers.gauges.scripted import Scripted, Step, Wants
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import OVERLOAD, PEAK_MODE, either, garbled
from rig_drivers.readings import Fault, Reading, Report, Status
from rig_drivers.settings import Setting, common_settings, switch, unit_of
from rig_drivers.units import find_unit
from rig_text import phrase

_FRAME = re.compile(rb"((?=[+-][\d.]{5}[NKO])[+-]\d+(?:\.(\d*))?)([NKO])([A-Z])([A-Z0]?)\Z")
# Which of a letter's units is meant depends on the model.
_UNITS: dict[str, dict[bytes, tuple[str, ...]]] = {
    "N": {b"N": ("N",), b"K": ("kgf", "gf"), b"O": ("lbf", "ozf")},
    "Nm": {b"N": ("Nm", "Ncm"), b"K": ("kgf-cm", "kgf-m"), b"O": ("lbf-in", "ozf-in")},
}
_ECHOES_AND_CONSENT = (b"D", b"T", b"P", b"R")
_REFUSED = Fault(
    "gauge", phrase("The gauge answers with error E. Check that it is an Imada DS2 or DST.")
)
_HELD = Fault(
    "mode", phrase("The gauge holds its value. Set it to show the live (real-time) value.")
)
_SWITCHED = phrase("The gauge was in peak mode. It is switched to live mode while it is read.")


class ImadaDs2(Scripted):
    def __init__(self, instrument: Instrument) -> None:
        super().__init__(instrument.settings["rate"])
        self._unit = instrument.settings["unit"]
        self._set_live: bool = instrument.settings["set_live"]
        self._in_peak_mode = self._switched = False
        self._judges: bool | None = None  # whether its frames have the last letter

    def script(self) -> Iterator[Step]:
        while True:
            self._in_peak_mode = False
            yield from self.poll(b"D\r")
            if self._in_peak_mode and self._set_live:
                self._switched = True
                yield from self.step(b"T\r", Wants.ANSWER)

    def farewell(self) -> bytes:
        return b"P\r" if self._switched else b""

    def hear(self, line: bytes) -> list[Report]:
        # A whole frame shows where it starts, so what is glued before it does no harm.
        if frame := _FRAME.search(line):
            judged_before, self._judges = self._judges, bool(self._judges or frame[5])
            if not frame[5] and judged_before is not False:  # the lost letter may be the overload
                return self.frame(garbled(line)) if judged_before else self.frame()
            self._in_peak_mode = frame[4] == b"P"
            switched = self._switched and not self._in_peak_mode
            told = self.tell(Status(warnings=(_SWITCHED,))) if switched else []
            return told + self.frame(self._understand(frame))
        if line in (b"R", b"E"):
            self.answer()
        if line in _ECHOES_AND_CONSENT:
            return []
        return self.damage(_REFUSED if line == b"E" else garbled(line))

    def _understand(self, frame: re.Match[bytes]) -> Reading | Fault:
        value, fraction, letter, mode, judgement = frame.groups(b"")
        if judgement == b"E":
            return OVERLOAD
        if mode != b"T":
            return PEAK_MODE if mode == b"P" else _HELD
        base = self._unit.base if self._unit else "N"
        names, factor = _UNITS[base][letter], 1.0
        if names != ("N",):
            if not self._unit or self._unit[1:] not in map(find_unit, names):
                return Fault(
                    "unit",
                    phrase(
                        "The gauge's unit is {units}, and the gauge does not say which. "
                        "Set the gauge to {wanted}, or give its unit as `unit` in the settings.",
                        units=either(names),
                        wanted=base,
                    ),
                )
            factor = self._unit.factor
        return Reading(float(value) * factor, base, 10.0 ** -len(fraction) * factor)


DRIVER = Driver(
    ImadaDs2,
    {
        "unit": Setting(unit_of("N", "Nm")),
        "set_live": Setting(switch, True),
        **common_settings(baud=19200, rate=30),
    },
    frozenset({"N", "Nm"}),
    assumes="N",
    checks_unit=True,
)
