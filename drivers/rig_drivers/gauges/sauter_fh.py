"""Sauter FH and FL force gauges.

`9` is answered with 7 characters: `1` for pull or `0` for push, then the value. Nothing marks a
frame's start or end, so a reply is judged only once the line has been quiet after it. The mode
cannot be asked for, so `6` selects track mode now and then.
"""

import re

from rig_drivers.gauges.plausibility import DecimalsLock
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.protocol import (
    CHECK_THE_LINE,
    LONGEST_LINE,
    SECOND_REPLY_WAIT,
    SILENT,
    Protocol,
    garbled,
    serial_fault,
)
from rig_drivers.readings import Reading, Report
from rig_drivers.settings import Setting, common_settings, switch, unit_of, whole
from rig_text import phrase

_FRAME_LENGTH = 7
# Echoes, line ends and noise. A frame starts with none of them.
_BETWEEN = b"69" + bytes([*range(0x20), *range(0x7F, 0x100)])
_FRAME = re.compile(rb"([01])(\d+(?:\.(\d+))?)")
_QUIET = 0.02  # seconds; longer than the gap between a USB adapter's bursts
_POLLS_PER_TRACK = 20
_NOISE = serial_fault("garbled", phrase("The reply is only noise."), CHECK_THE_LINE)


class SauterFh(Protocol):
    def __init__(self, instrument: Instrument) -> None:
        super().__init__(instrument.settings["rate"])
        self._unit = instrument.settings["unit"]
        self._set_live: bool = instrument.settings["set_live"]
        self._decimals = DecimalsLock(instrument.settings["decimals"], self._unit)
        self.restart()

    def restart(self) -> None:
        self.waiting = self._overdue = self._replied = False
        self._heard, self.linger = b"", 0.0
        self._polls_to_track: int | None = None  # None until it has shown itself to be a Sauter

    def request(self) -> bytes:
        self._heard = b""
        if self._set_live and self._polls_to_track == 0:
            self._polls_to_track, self.pause = _POLLS_PER_TRACK, _QUIET
            return b"6"
        self.waiting, self.pause = True, self.poll_pause
        return b"9"

    def feed(self, data: bytes) -> list[Report]:
        if self.waiting:
            self._heard = (self._heard + data).lstrip(_BETWEEN)[:LONGEST_LINE]
            self._replied = self._replied or bool(data.strip(b"69\r\n"))
            if len(self._heard) >= _FRAME_LENGTH:
                self.linger = SECOND_REPLY_WAIT if self._overdue else _QUIET
        return []

    def expire(self) -> list[Report]:
        heard, replied = self._heard, self._replied
        self.waiting, self.linger, self._replied, self._overdue = False, 0.0, False, not replied
        if not replied:
            return [SILENT]
        frame = _last_frame(heard)
        if frame is None:
            return [garbled(heard) if heard else _NOISE]
        if self._set_live and self._polls_to_track is None:
            self._polls_to_track = 0
            return []  # it may be a peak
        self._polls_to_track = max((self._polls_to_track or 0) - 1, 0)
        decimals, factor = len(frame[3] or b""), self._unit.factor
        if not self._decimals.knows(decimals):
            return []
        value = float(frame[2]) * (1 if frame[1] == b"1" else -1)
        return [
            self._decimals.fault(decimals) or Reading(value * factor, "N", 10.0**-decimals * factor)
        ]


def _last_frame(heard: bytes) -> re.Match[bytes] | None:
    """Only if all of it is whole frames; those before the last are late replies."""
    frame = None
    while heard:
        frame = _FRAME.fullmatch(heard[:_FRAME_LENGTH])
        if frame is None or len(heard) < _FRAME_LENGTH:
            return None
        # Only a line end may follow: anything else could belong to the frame.
        heard = heard[_FRAME_LENGTH:].lstrip(b"\r\n")
    return frame


DRIVER = Driver(
    SauterFh,
    {
        "unit": Setting(
            unit_of("N"),
            if_missing='The gauge does not send its unit. Set the one it shows, such as "N".',
        ),
        "decimals": Setting(whole(0, 4)),
        "set_live": Setting(switch, True),
        **common_settings(baud=9600, rate=25),
    },
    frozenset({"N"}),
)
