"""How each kind of instrument is recognised, by requests that change nothing.

One maker's request is another's command, so the order matters. A Sauter obeys the bytes 2, 6 and
7 wherever they stand, and an Imada DS2 single letters. They are asked first, each at its own baud
rate, and asking ends with the first answer. In case one is switched on late, such bytes go only to
an instrument that has already answered as something else. A Modbus request holds bytes that press a
Mecmesin's keys, so none goes to a port that has sent text.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from rig_drivers.gauges import lutron, u_wave
from rig_drivers.links.ports import Line
from rig_drivers.units import find_unit

# Sends a request, and waits for what matches the pattern.
Ask = Callable[[bytes, bytes], re.Match[bytes] | None]

_LINE_START = rb"(?:\A|[\r\n])"
_CHANNELS = range(1, 9)
_UNIT_IDS = range(1, 9)
_NO_DIAL_UNIT = {"unit": 'the one that the gauge shows, "mm" or "in"'}


@dataclass(frozen=True)
class Finding:
    driver: str
    role: str  # resistance or dial; empty if the reply does not tell
    reply: bytes
    settings: dict[str, str | int] = field(default_factory=dict)
    needs: dict[str, str] = field(default_factory=dict)  # what only the user can know
    note: str = ""
    needs_silence: bool = False  # a gauge that sends such lines unasked is another one


class Suspect(NamedTuple):
    examine: Callable[[Ask], Iterator[Finding]]
    lines: list[Line]
    by_dtr: bool = False  # each request is a drop of DTR
    binary: bool = False
    overhears: bool = False  # it stands for any gauge that sends lines unasked


def _sauter(ask: Ask) -> Iterator[Finding]:
    # Its reply has no terminator, so a piece of another gauge's stream could pass for it.
    frame = rb"\A9?([01][\d.]{6})\s*\Z"
    if ask(b"9", frame) and not ask(b"", rb"\S") and (reply := ask(b"9", frame)):
        needs = {"unit": 'the one that the gauge shows, such as "N"'}
        yield Finding("sauter-fh", "resistance", reply[1], needs=needs, needs_silence=True)


# From here on, a request starts with CR, to end what an earlier one left in the gauge's buffer.
def _imada_ds2(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"\rD\r", _LINE_START + rb"([+-][\d.]{5}[NKO][A-Z][A-Z0]?)\r"):
        needs = {"unit": 'the one that the gauge shows, such as "N" or "Nm"'}
        note = "Ambiguous: Imada's force and torque gauges answer alike."
        yield Finding("imada-ds2", "resistance", reply[1], needs=needs, note=note)


def _imada_dst(ask: Ask) -> Iterator[Finding]:
    """Its USB id says that it is a force gauge."""
    for found in _imada_ds2(ask):
        yield replace(found, needs={} if found.reply[6:7] == b"N" else found.needs, note="")


def _imada_zt(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"\rXAR\r", _LINE_START + rb"([A-Za-z][+-][\d.]{5}[ -~]{9,20})\r"):
        yield Finding("imada-zt", "resistance", reply[1])


def _mark10(ask: Ask) -> Iterator[Finding]:
    reply = ask(b"\r?\r", _LINE_START + rb" *(-?\d+(?:\.\d+)? *([A-Za-z]*)) *\r")
    if reply and (listed := ask(b"LIST\r", rb"(V[\d.]+;)|\*10\r")):
        has_unit = reply[2] or listed[1]  # the driver switches a Series 5's unit on
        needs = {} if has_unit else {"unit": 'the one that the gauge shows, such as "N"'}
        yield Finding("mark10", "resistance", reply[1], needs=needs)
    elif reply:
        yield from _asked_text(reply)


def _asked_text(reply: re.Match[bytes]) -> Iterator[Finding]:
    if unit := find_unit(reply[2].decode()):
        driver, role = (
            ("mahr-millimar", "dial") if unit.base == "mm" else ("mecmesin", "resistance")
        )
        note = "Ambiguous: other makers' gauges answer ? alike. Compare with the display."
        yield Finding(driver, role, reply[1], note=note, needs_silence=True)


def _keeps_sending(ask: Ask) -> bool:
    """The OPTO driver also reads a quick stream of its frames, but not a slow one."""
    return all(ask(b"", rb"\d *\r") for _ in range(2))


def _opto(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"\r?\r", _LINE_START + rb"([ +-]\d+\.\d+ ?[<=>]?)\r"):
        tells_unit = ask(b"SET?\r", rb"\b(MM|IN)\b|ERR1\r")
        needs = {} if tells_unit and tells_unit[1] else _NO_DIAL_UNIT
        note = "" if tells_unit else 'For a simplex cable, add cable = "simplex".'
        yield Finding(
            "opto-rs232",
            "dial",
            reply[1],
            needs=needs,
            note=note,
            needs_silence=not (tells_unit or _keeps_sending(ask)),
        )
    elif reply := ask(b"?\r", _LINE_START + rb"([ +-]?\d+\.\d+ *(mm))\r"):
        yield from _asked_text(reply)


def _millimar_c1202(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"\r?\r", _LINE_START + rb"(1 [ -~]+;2 [ -~]+)\r"):
        for part in reply[1].split(b";"):
            if re.fullmatch(rb"\d [+-][\d.]+ +\w+ *", part):
                yield Finding("mahr-c1202", "dial", part, {"channel": int(part[:1])})


def _opto_simplex(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"", _LINE_START + rb"([ +-]\d+\.\d+ ?[<=>]?)\r"):
        yield Finding(
            "opto-rs232",
            "dial",
            reply[1],
            {"cable": "simplex"},
            _NO_DIAL_UNIT,
            needs_silence=not _keeps_sending(ask),
        )


def _futek(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"", rb"([+-][\d.]+ +\S+)\s+[+-][\d.]+ +deg\s"):
        note = 'For its angle, add [angle] with the same driver and port, and unit = "deg".'
        yield Finding("futek-usb", "resistance", reply[1], note=note)


def _lutron(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"", lutron.FRAME):
        yield Finding("lutron", "resistance", reply[0])


def _u_wave(ask: Ask) -> Iterator[Finding]:
    if reply := ask(b"", u_wave.FRAME):
        yield Finding("u-wave", "dial", reply[0], {"channel": int(reply[1])})


def _multiplexer(ask: Ask) -> Iterator[Finding]:
    empty, has_gauge = b"", False
    for channel in _CHANNELS:
        frames = rb"(0%dA[+-][\d.]{8})\r|(%d MW ?[+-][\d.]+ +\w+)\s|(9%d\d\r|%d TO )"
        reply = ask(b"\r%d\r" % channel, frames % ((channel,) * 4))
        if reply is None:
            if channel == _CHANNELS[0]:
                return
        elif reply[3]:
            empty = empty or reply[3].strip()
        else:
            has_gauge = True
            yield _dial(channel, reply[1] or reply[2])
    if not has_gauge:
        note = "A multiplexer answers, but no gauge on it. Switch one on, and probe again."
        yield replace(_dial(_CHANNELS[0], empty), note=note)


def _dial(channel: int, reply: bytes) -> Finding:
    if b" " not in reply:
        return Finding("mitutoyo", "dial", reply, {"channel": channel}, _NO_DIAL_UNIT)
    form = {"request": r"{channel}\r", "pattern": "{channel} MW{value} {unit}"}
    return Finding("ascii", "dial", reply, {"channel": channel, **form})


def _modbus(ask: Ask, ask_unit: Callable[[Ask, int], bytes]) -> Iterator[Finding]:
    has_unit = False
    for unit_id in _UNIT_IDS:
        if reply := ask_unit(ask, unit_id):
            has_unit = True
            needs = dict.fromkeys(("register", "type", "scale", "unit"), "from its manual")
            note = (
                'Modbus does not tell the maker. For a DYN-200, driver = "dyn200" needs no more;\n'
                'for a Laumas, driver = "laumas" needs only unit and decimals.'
            )
            yield Finding("modbus", "", reply, {"unit_id": unit_id}, needs, note)
        elif unit_id == _UNIT_IDS[1] and not has_unit:
            return


def _ask_rtu_unit(ask: Ask, unit_id: int) -> bytes:
    """An exception is as good an answer as any, so the registers are chosen for their bytes."""
    from pymodbus.framer import FramerRTU

    def framed(body: bytes) -> bytes:
        return body + FramerRTU.compute_CRC(body).to_bytes(2)

    request = next(
        frame
        for register in count()
        if not re.search(rb"[ -~\r\n]", frame := framed(bytes([unit_id, 3, 0, register, 0, 2])))
    )
    reply = ask(request, rb"(?s)\x%02x(?:\x03\x04.{6}|\x83.{3})" % unit_id)
    return reply[0] if reply and framed(reply[0][:-2]) == reply[0] else b""


def _ask_tcp_unit(ask: Ask, unit_id: int) -> bytes:
    request = bytes([0, unit_id, 0, 0, 0, 6, unit_id, 3, 0, 0, 0, 2])
    header = rb"(?s)\x00\x%02x\x00{3}.\x%02x" % (unit_id, unit_id)
    reply = ask(request, header + rb"(?:\x03\x04.{4}|\x83(.))")
    return reply[0] if reply and reply[1] not in (b"\x0a", b"\x0b") else b""  # a gateway's "absent"


def _lines(*bauds: int, parity: str = "none") -> list[Line]:
    return [Line(baud, 8, parity, 1) for baud in bauds]


_USUAL_BAUDS = (9600, 19200, 4800, 2400, 38400, 57600, 115200, 1200)
_MODBUS_BAUDS = (19200, 9600, 38400, 115200, 14400)
SERIAL = (
    Suspect(_sauter, _lines(9600)),
    Suspect(_imada_ds2, _lines(19200, 256000)),
    Suspect(_imada_zt, _lines(19200)),
    Suspect(_mark10, _lines(115200, 9600, 19200, 38400, 57600)),
    Suspect(_opto, [Line(4800, 7, "even", 2, rts="low")]),
    Suspect(_opto_simplex, [Line(4800, 7, "even", 2)], by_dtr=True),
    Suspect(_millimar_c1202, [Line(9600, 7, "even", 2, rts="low")]),
    Suspect(_futek, _lines(115200)),
    Suspect(_lutron, _lines(9600)),
    Suspect(_u_wave, _lines(57600)),
    Suspect(_multiplexer, _lines(2400, 9600, 4800, 19200)),
    Suspect(lambda _: iter(()), _lines(*_USUAL_BAUDS), overhears=True),
    Suspect(
        lambda ask: _modbus(ask, _ask_rtu_unit),
        _lines(*_MODBUS_BAUDS) + _lines(*_MODBUS_BAUDS[:2], parity="even"),
        binary=True,
    ),
)
# These are asked first. The others still follow, since makers share USB chips and their ids.
BY_USB_ID = {
    "0483:A1AD": (Suspect(_mark10, _lines(115200)),),
    "1412:0200": (Suspect(_imada_dst, _lines(256000)),),
}
MODBUS_TCP = (Suspect(lambda ask: _modbus(ask, _ask_tcp_unit), _lines(19200)),)
