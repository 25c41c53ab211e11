"""Tightening tools that speak Open Protocol, after Atlas Copco's specification R2.8.0.

It only listens. It never disables the tool, which would stay locked if this program died, and it
never chooses the tool's program.
"""

import re
from typing import NamedTuple

from rig_drivers.gauges.results_once import ResultsOnce
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import NO_UNIT, SILENT, Protocol, garbled
from rig_drivers.readings import Fault, Report, Status, Tightening
from rig_drivers.settings import Setting, common_settings, unit_of
from rig_drivers.units import find_unit
from rig_text import phrase

_START, _STARTED, _STOP, _REFUSED, _ACCEPTED = 1, 2, 3, 4, 5
_SUBSCRIBE, _RESULT, _ACKNOWLEDGE, _UNSUBSCRIBE, _KEEP_ALIVE = 60, 61, 62, 63, 9999
_SUBSCRIBED_ALREADY, _CONNECTED_ALREADY, _NO_SUCH_REVISION = b"09", b"96", b"97"
_HEADER = re.compile(rb"(?=(\d{4})(\d{4})([ \d]{3}))")
_HEADER_SIZE, _LONGEST = 20, 1024  # bytes
_QUIET_FOR = 2.0  # seconds; the tool hangs up after 15, but a lost link must show sooner
_RETRY_AFTER = 0.5  # seconds
_UNITS = {1: "Nm", 2: "lbf·ft", 3: "lbf·in", 4: "kp·m", 5: "kgf·cm", 6: "ozf·in", 8: "Ncm"}
_TIGHTENING, _LOOSENING = (1, 7), 2
_NO_TORQUE = Fault("unit", phrase("The tool reports no unit of torque. Set the tool to Nm."))


class _Field(NamedTuple):
    number: int  # it stands before the value
    first: int  # bytes count from 1
    last: int

    def read(self, frame: bytes) -> int:
        named, value = frame[self.first - 3 : self.first - 1], frame[self.first - 1 : self.last]
        if named != b"%02d" % self.number or len(frame) < self.last or not value.strip().isdigit():
            raise ValueError
        return int(value)


_LAYOUTS = {
    1: {
        "ok": _Field(9, 108, 108),
        "target": _Field(14, 133, 138),
        "torque": _Field(15, 141, 146),
        "angle": _Field(19, 170, 174),
        "id": _Field(23, 222, 231),
    },
    3: {
        "ok": _Field(11, 121, 121),
        "target": _Field(23, 176, 181),
        "torque": _Field(24, 184, 189),
        "angle": _Field(28, 213, 217),
        "id": _Field(41, 304, 313),
        "unit": _Field(48, 415, 415),
        "kind": _Field(49, 418, 419),
    },
}
_NAME, _SERIAL = slice(32, 57), slice(329, 343)


def _message(number: int, revision: int = 1) -> bytes:
    return b"%04d%04d%03d%9s\0" % (_HEADER_SIZE, number, revision, b"")


class OpenProtocol(Protocol):
    def __init__(self, instrument: Instrument) -> None:
        super().__init__(0)
        self._unit = instrument.settings["unit"]
        self._once, self._status = ResultsOnce(), Status()
        self.restart()

    def restart(self) -> None:
        self.waiting, self.linger, self.pause = False, 0.0, 0.0
        self._rest, self._troubled = b"", False
        self._revision, self._owed = 3, 0  # acknowledgements
        self._next: int | None = _START  # None: only listen
        self._asked: int | None = None

    def request(self) -> bytes:
        owed, self._owed = _message(_ACKNOWLEDGE) * self._owed, 0
        self._asked, self.waiting, self.pause = self._next, True, 0.0
        self.linger = _QUIET_FOR if self._asked is None else 0.0
        if self._asked is None:
            return owed
        return owed + _message(self._asked, self._revision if self._asked == _SUBSCRIBE else 1)

    def feed(self, data: bytes) -> list[Report]:
        *frames, rest = (self._rest + data).split(b"\0")
        self._rest = rest[-_LONGEST:]
        return [report for frame in frames if frame for report in self._hear(frame[-_LONGEST:])]

    def expire(self) -> list[Report]:
        self.waiting, self.linger = False, 0.0
        if self._asked is None:
            self._next = _KEEP_ALIVE
            return []
        rest, self._rest, self._next = self._rest, b"", _START
        return [garbled(rest) if rest else SILENT]

    def farewell(self) -> bytes:
        return _message(_ACKNOWLEDGE) * self._owed + _message(_UNSUBSCRIBE) + _message(_STOP)

    def _hear(self, heard: bytes) -> list[Report]:
        """A whole message may follow one that was cut short."""
        for header in _HEADER.finditer(heard):
            if int(header[1]) == len(frame := heard[header.start() :]) >= _HEADER_SIZE:
                try:
                    return self._understand(
                        int(header[2]), int(header[3].replace(b" ", b"") or 0) or 1, frame
                    )
                except ValueError:
                    break
        self._troubled = True
        return [garbled(heard)]

    def _understand(self, number: int, revision: int, frame: bytes) -> list[Report]:
        data, asked = frame[_HEADER_SIZE:], self._asked if self.waiting else None
        if number == _RESULT:
            return self._result(revision, frame)
        if number == asked == _KEEP_ALIVE:
            troubled, self._troubled = self._troubled, False
            return self._go_on(None, *([self._status] if troubled else []))
        if (number, asked) == (_STARTED, _START):
            self._status = Status(_text(frame[_NAME]))
            return self._go_on(_SUBSCRIBE)
        if number not in (_ACCEPTED, _REFUSED) or asked is None or data[:4] != b"%04d" % asked:
            return []  # an echo, or a late answer
        code = data[4:6] if number == _REFUSED else None
        if (asked, code) == (_START, _CONNECTED_ALREADY):  # after a silence, that is us
            return self._go_on(_SUBSCRIBE)
        if asked == _SUBSCRIBE and code in (None, _SUBSCRIBED_ALREADY):
            return self._go_on(None, self._status)
        if (asked, code, self._revision) == (_SUBSCRIBE, _NO_SUCH_REVISION, 3):
            self._revision = 1
            return self._go_on(_SUBSCRIBE)
        self.pause = _RETRY_AFTER
        refusal = phrase(
            "The tool refuses message {message} with code {code}. "
            "Close any other program that uses the tool.",
            message=asked,
            code=_text(code or b""),
        )
        return self._go_on(_START, Fault("gauge", refusal))

    def _go_on(self, message: int | None, *reports: Report) -> list[Report]:
        self._next, self.waiting, self.linger = message, False, 0.0
        return list(reports)

    def _result(self, revision: int, frame: bytes) -> list[Report]:
        """One that is damaged is not acknowledged, so the tool sends it again."""
        if revision not in _LAYOUTS:
            raise ValueError
        values = {name: field.read(frame) for name, field in _LAYOUTS[revision].items()}
        self._owed += 1
        if self._asked is None:
            self._go_on(None)
        kind = values.get("kind", 1)
        if kind not in (*_TIGHTENING, _LOOSENING):
            return []  # such as a reset of its counter
        unit = find_unit(_UNITS.get(values["unit"], "")) if "unit" in values else self._unit
        if unit is None:
            return [_NO_TORQUE if "unit" in values else NO_UNIT]
        hundredth = unit.factor / 100
        result = Tightening(
            values["torque"] * hundredth,
            "{id} {torque} {angle}".format_map(values),  # some tools may not count
            kind == _LOOSENING,
            values["angle"],
            values["ok"] == 1,
            values["target"] * hundredth or None,
        )
        return [*self._identified(frame, revision), *self._once.reports(result, hundredth)]

    def _identified(self, frame: bytes, revision: int) -> list[Report]:
        serial = _text(frame[_SERIAL]) if revision == 3 else ""
        status = Status(", ".join(filter(None, [_text(frame[_NAME]), serial])))
        changed, self._status = status != self._status, status
        return [status] if changed else []


def _text(field: bytes) -> str:
    return "".join(filter(str.isprintable, field.decode("latin-1"))).strip()


DRIVER = Driver(
    OpenProtocol,
    {"unit": Setting(unit_of("Nm")), **common_settings(baud=9600, rate=0, reply_timeout=2)},
    frozenset({"Nm"}),
    always_on_key=True,
    is_a_wrench=True,
    checks_unit=True,
)
