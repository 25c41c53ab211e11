"""Tightening tools that speak Open Protocol, after Atlas Copco's specification R2.8.0.

It only listens. It never disables the tool, which would stay locked if this program died, and it
never chooses the tool's program.
"""

import re

from rig_drivers.gauges.open_protocol_backlog import Backlog
from rig_drivers.gauges.open_protocol_results import (
    HEADER_SIZE,
    OLD_RESULT,
    RESULT,
    Result,
    printable,
    read_result,
)
from rig_drivers.gauges.results_once import ResultsOnce
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import NO_UNIT, SILENT, Protocol, garbled
from rig_drivers.readings import Fault, Report, Status, Tightening
from rig_drivers.settings import Setting, common_settings, switch, unit_of, whole
from rig_drivers.units import find_unit
from rig_text import phrase

_START, _STARTED, _STOP, _REFUSED, _ACCEPTED = 1, 2, 3, 4, 5
_SUBSCRIBE, _ACKNOWLEDGE, _UNSUBSCRIBE, _FETCH, _KEEP_ALIVE = 60, 62, 63, 64, 9999
_SUBSCRIBED_ALREADY, _NO_SUCH_ID, _BUSY, _CONNECTED_ALREADY = b"09", b"15", b"16", b"96"
_REVISIONS = (3, 4, 5, 6, 2, 1)  # first those that tell the unit, and a loosening
_HEADER = re.compile(rb"(?=(\d{4})(\d{4})([ \d]{3}))")
_LONGEST = 4096  # bytes
_NAME = slice(32, 57)
_QUIET_FOR = 2.0  # seconds; the tool hangs up after 15, but a lost link must show sooner
_RETRY_AFTER = 0.5  # seconds
_UNITS = {1: "Nm", 2: "lbf·ft", 3: "lbf·in", 4: "kp·m", 5: "kgf·cm", 6: "ozf·in", 8: "Ncm"}
_TIGHTENING, _LOOSENING = (1, 7), 2
_NO_TORQUE_UNIT = Fault("unit", phrase("The tool reports no unit of torque. Set the tool to Nm."))
_NO_TORQUE = Fault(
    "gauge", phrase("The tool's result has no torque. Choose a program that measures the torque.")
)


def _message(number: int, revision: int = 1, data: bytes = b"") -> bytes:
    return b"%04d%04d%03d%9s%s\0" % (HEADER_SIZE + len(data), number, revision, b"", data)


class OpenProtocol(Protocol):
    def __init__(self, instrument: Instrument) -> None:
        super().__init__(0)
        settings = instrument.settings
        self._unit, self._forced = settings["unit"], settings["revision"]
        # Only an old recording gives `revisions`.
        self._revisions = (self._forced,) if self._forced else settings.get("revisions", _REVISIONS)
        self._once, self._status = ResultsOnce(), Status()
        self._backlog = Backlog(is_wanted=settings["fetch_missed"] is not False)
        self.restart()

    def restart(self) -> None:
        self.waiting, self.linger, self.pause = False, 0.0, 0.0
        self._rest, self._troubled, self._was_busy = b"", False, False
        self._revision, self._owed = self._revisions[0], 0  # acknowledgements
        self._next: int | None = _START  # None: only listen
        self._asked: int | None = None
        self._backlog.interrupt()

    def request(self) -> bytes:
        owed, self._owed = _message(_ACKNOWLEDGE) * self._owed, 0
        self._asked, self.waiting, self.pause = self._next, True, 0.0
        self.linger = _QUIET_FOR if self._asked is None else 0.0
        if self._asked is None:
            return owed
        if self._asked == _FETCH:
            return owed + _message(_FETCH, self._revision, b"%010d" % (self._backlog.wanted or 0))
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
        if self._asked == _FETCH:  # not every tool refuses what it does not know
            self._backlog.give_up()
            return self._catch_up()
        rest, self._rest, self._next = self._rest, b"", _START
        return [garbled(rest) if rest else SILENT]

    def farewell(self) -> bytes:
        return _message(_ACKNOWLEDGE) * self._owed + _message(_UNSUBSCRIBE) + _message(_STOP)

    def _hear(self, heard: bytes) -> list[Report]:
        """A whole message may follow one that was cut short."""
        for header in _HEADER.finditer(heard):
            if int(header[1]) == len(frame := heard[header.start() :]) >= HEADER_SIZE:
                try:
                    return self._understand(
                        int(header[2]), int(header[3].replace(b" ", b"") or 0) or 1, frame
                    )
                except ValueError:
                    break
        self._troubled = True
        return [garbled(heard)]

    def _understand(self, number: int, revision: int, frame: bytes) -> list[Report]:
        data, asked = frame[HEADER_SIZE:], self._asked if self.waiting else None
        if number == RESULT:
            return self._arrived(read_result(number, revision, frame))
        if (number, asked) == (OLD_RESULT, _FETCH):
            result = read_result(number, revision, frame)
            is_late = self._backlog.wanted not in (0, result.id)
            return [] if is_late else self._catch_up(*self._backlog.answered(result))
        if number == asked == _KEEP_ALIVE:
            troubled, self._troubled = self._troubled, False
            return self._go_on(None, *([self._status] if troubled else []))
        if (number, asked) == (_STARTED, _START):
            self._status = Status(printable(frame[_NAME]))
            return self._go_on(_SUBSCRIBE)
        if number not in (_ACCEPTED, _REFUSED) or asked is None or data[:4] != b"%04d" % asked:
            return []  # an echo, or a late answer
        code = data[4:6] if number == _REFUSED else None
        if (asked, code) == (_START, _CONNECTED_ALREADY):  # after a silence, that is us
            return self._go_on(_SUBSCRIBE)
        if asked == _SUBSCRIBE and code not in (None, _SUBSCRIBED_ALREADY):
            return self._fall_back(data[4:6])
        if asked == _SUBSCRIBE:
            self._backlog.begin()
            return self._catch_up()
        if asked == _FETCH:
            return [] if code is None else self._not_fetched(code)
        self.pause = _RETRY_AFTER
        refusal = phrase(
            "The tool refuses message {message} with code {code}. "
            "Close any other program that uses the tool.",
            message=asked,
            code=printable(code or b""),
        )
        return self._go_on(_START, Fault("gauge", refusal))

    def _go_on(self, message: int | None, *reports: Report) -> list[Report]:
        self._next, self.waiting, self.linger = message, False, 0.0
        return list(reports)

    def _fall_back(self, code: bytes) -> list[Report]:
        """Tools refuse a revision with various codes. One that is busy is first asked again."""
        self._was_busy = code == _BUSY and not self._was_busy
        if self._was_busy:
            self.pause = _RETRY_AFTER
            return self._go_on(_SUBSCRIBE)
        if others := self._revisions[self._revisions.index(self._revision) + 1 :]:
            self._revision = others[0]
            return self._go_on(_SUBSCRIBE)
        self._revision, self.pause = self._revisions[0], _RETRY_AFTER
        if self._forced:
            refusal = phrase(
                "The tool refuses revision {revision} of its results, with code {code}. "
                "Remove the setting `revision`, or give another.",
                revision=self._forced,
                code=printable(code),
            )
        else:
            refusal = phrase(
                "The tool refuses to send its results, with code {code}. Close any other program "
                "that uses the tool, and check in its manual that it knows message 0060.",
                code=printable(code),
            )
        return self._go_on(_START, Fault("gauge", refusal))

    def _not_fetched(self, code: bytes) -> list[Report]:
        if code == _NO_SUCH_ID:  # ids need not follow each other
            return self._catch_up(*self._backlog.answered(None))
        self._backlog.give_up()
        return self._catch_up()

    def _catch_up(self, *missed: Result) -> list[Report]:
        """The status comes after the last missed result, and so marks the end of the fault."""
        reports = [report for one in missed for report in self._reports(one, missed=True)]
        if self._backlog.wanted is not None:
            return self._go_on(_FETCH, *reports)
        reports.append(self._status)
        reports += [report for one in self._backlog.end() for report in self._reports(one)]
        return self._go_on(None, *reports)

    def _arrived(self, result: Result) -> list[Report]:
        """One that is damaged never gets here. It is not acknowledged, so it is sent again."""
        self._owed += 1
        if self._asked is None:
            self._go_on(None)
        return [report for one in self._backlog.arrived(result) for report in self._reports(one)]

    def _reports(self, result: Result, *, missed: bool = False) -> list[Report]:
        if result.kind not in (None, *_TIGHTENING, _LOOSENING):
            return []  # such as a reset of its counter
        unit = self._unit if result.unit is None else find_unit(_UNITS.get(result.unit, ""))
        if unit is None:
            return [NO_UNIT if result.unit is None else _NO_TORQUE_UNIT]
        loosens = result.kind == _LOOSENING
        if result.torque is None and not loosens:
            return [_NO_TORQUE]
        hundredth = unit.factor / 100
        screw = Tightening(
            (result.torque or 0) * hundredth,
            result.key,
            loosens,
            result.angle,
            result.ok,
            result.target * hundredth if result.target else None,
            missed,
        )
        named = [] if missed else self._identified(Status(result.tool))
        return [*named, *self._once.reports(screw, hundredth)]

    def _identified(self, status: Status) -> list[Report]:
        changed, self._status = status != self._status, status
        return [status] if changed else []


DRIVER = Driver(
    OpenProtocol,
    {
        "unit": Setting(unit_of("Nm")),
        "revision": Setting(whole(1, max(_REVISIONS))),
        "fetch_missed": Setting(switch),
        **common_settings(baud=9600, rate=0, reply_timeout=2),
    },
    frozenset({"Nm"}),
    always_on_key=True,
    is_a_wrench=True,
    checks_unit=True,
)
