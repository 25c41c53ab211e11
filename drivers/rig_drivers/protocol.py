"""What a protocol offers its link.

A protocol does no I/O and reads no clock. It hears every byte on its port, also those meant for
other instruments, and its reports do not depend on how the bytes were chunked.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from rig_drivers.readings import Fault, Report
from rig_text import phrase, sentences

LONGEST_LINE = 160
SECOND_REPLY_WAIT = 0.15  # seconds


@dataclass(frozen=True)
class SerialFault(Fault):
    """Its cure names serial settings, which a socket does not have."""

    cause: str

    def on_a_socket(self) -> Fault:
        cure = phrase(
            "Check the address, the driver and the settings of the device at that address."
        )
        return Fault(self.kind, sentences(self.cause, cure))


def serial_fault(kind: str, cause: str, cure: str) -> Fault:
    return SerialFault(kind, sentences(cause, cure), cause)


SILENT = serial_fault(
    "silent",
    phrase("The instrument does not answer. Check that it is switched on."),
    phrase("Check its cable and the baud rate."),
)
NO_UNIT = Fault(
    "unit",
    phrase("The gauge sends no unit. Set the gauge to send units, or give `unit` in the settings."),
)
OVERLOAD = Fault("overload", phrase("The gauge reports an overload. Remove the load."))
PEAK_MODE = Fault(
    "mode", phrase("The gauge is in peak mode. Set it to show the live (real-time) value.")
)
CHECK_THE_LINE = phrase("Check the baud rate, the cable and the driver.")


def quoted(heard: bytes) -> str:
    return repr(heard[:24])[1:]


def parity_hint(heard: bytes) -> str:
    """Seven bits with parity, read as eight, are text but for their highest bit."""
    start = heard.replace(b"\n", b"")[:24]
    parities = {byte.bit_count() % 2 for byte in start}
    is_text = all(32 <= byte & 0x7F < 127 or byte & 0x7F in b"\r\n" for byte in start)
    if len(set(start)) < 4 or start.isascii() or not is_text or len(parities) > 1:
        return ""
    parity = "odd" if parities == {1} else "even"
    return phrase(
        'The gauge seems to send 7 bits with parity. Set data_bits = 7 and parity = "{parity}".',
        parity=parity,
    )


def garbled(heard: bytes) -> Fault:
    cause = phrase("The reply {reply} is garbled.", reply=quoted(heard))
    return serial_fault("garbled", cause, parity_hint(heard) or CHECK_THE_LINE)


def wrong_unit(sent: str, wanted: Iterable[str]) -> Fault:
    return Fault(
        "unit",
        phrase(
            "The gauge sends the unit {sent}. Set the gauge to {wanted}.",
            sent=sent,
            wanted=either(wanted),
        ),
    )


def either(units: Iterable[str]) -> str:
    return reduce(lambda one, other: phrase("{one} or {other}", one=one, other=other), units)


class Protocol(ABC):
    waiting = False  # for the reply to the last request
    linger = 0.0  # if set, wait only this many seconds more, then expire
    pause = 0.0  # seconds from the last request to the next
    turnaround = 0.0  # seconds of quiet that the line needs before a request
    dtr_pulse = 0.0  # if set, a request is DTR dropped for this many seconds
    period = 0.0  # seconds between streamed readings, if known
    sets_the_pace = False  # if set, the gauge sends unasked, at a rate that is chosen on it

    def __init__(self, rate: float) -> None:
        self.poll_pause = self.pause = 1 / rate if rate else 0.0

    @abstractmethod
    def restart(self) -> None:
        """The port was opened, perhaps in the middle of a frame."""

    @abstractmethod
    def request(self) -> bytes:
        """What to send next. Sets `waiting`."""

    @abstractmethod
    def feed(self, data: bytes) -> list[Report]:
        """What these bytes complete. Clears `waiting` once the request is answered."""

    @abstractmethod
    def expire(self) -> list[Report]:
        """The wait is over. Clears `waiting`."""

    def farewell(self) -> bytes:
        """What puts the instrument back as it was found."""
        return b""


class Polled(Protocol):
    """One reply to each request, with nothing in it to say which request it answers.

    After a timeout the next reply may be the late one. It is held for a moment, and dropped if
    another follows it.
    """

    overdue = False
    held: list[Report] | None = None

    def restart(self) -> None:
        self.waiting = self.overdue = False
        self.held, self.linger = None, 0.0

    def answered(self, *reports: Report) -> list[Report]:
        if not self.overdue:
            self.waiting, self.linger = False, 0.0
            return list(reports)
        if self.waiting:
            self.held, self.linger = list(reports), SECOND_REPLY_WAIT
        return []

    def gave_up(self, heard: bytes) -> list[Report]:
        """The outcome of a wait in which nothing of use but `heard` was left over."""
        held, self.held = self.held, None
        self.waiting, self.linger = False, 0.0
        self.overdue = held is None and not heard
        if heard:
            return [garbled(heard)]
        return [SILENT] if held is None else held


class Lines:
    """Cuts bytes into lines, in bounded memory. An overlong line loses its middle.

    With no terminator given, CR and LF both end a line. Empty lines are left out.
    """

    def __init__(self, terminator: bytes | None = None) -> None:
        self._terminator = terminator
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        if self._terminator is None:
            data = data.replace(b"\r\n", b"\r").replace(b"\n", b"\r")
        lines = (self._rest + data).split(self._terminator or b"\r")
        rest = lines.pop()
        if len(rest) > 2 * LONGEST_LINE:
            rest = rest[:LONGEST_LINE] + b"\xff" + rest[-LONGEST_LINE:]
        self._rest = rest
        return list(filter(None, lines))

    @property
    def rest(self) -> bytes:
        return self._rest

    def take_rest(self) -> bytes:
        rest, self._rest = self._rest, b""
        return rest
