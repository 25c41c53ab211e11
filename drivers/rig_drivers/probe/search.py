"""Finds out which instrument is on a port."""

import errno
import re
from contextlib import closing
from dataclasses import replace
from time import perf_counter, sleep
from typing import NamedTuple

from rig_drivers.gauges.opto import DTR_PULSE
from rig_drivers.links.ports import Line, Port, is_raw_network, open_port, why_not_open
from rig_drivers.probe.any_line import propose_ascii
from rig_drivers.probe.requests import BY_USB_ID, MODBUS_TCP, SERIAL, Finding
from rig_drivers.protocol import parity_hint, quoted

_LONGEST_KEPT = 4096  # bytes
_TEXT = re.compile(rb"[ -~\r\n\t\x02\x03]{3,}")
_SLOWEST = 1.2  # seconds between the lines of a gauge that sends unasked
_SLOW = 0.4  # seconds; with longer pauses, the driver's usual timeout would report silence
_SETTLING = 0.1  # of the wait: for late replies, and for cables that draw power from the port


class Outcome(NamedTuple):
    findings: list[Finding]
    problem: str = ""  # the cause and the cure, where nothing was found


class _Conversation:
    def __init__(self, name: str, wait: float) -> None:
        self.unknown = b""  # the first reply that meant nothing
        self.text = b""  # the first that was plain text
        self.answer: Finding | None = None  # for the first that held a decimal number
        self._name = name
        self._wait = wait
        self._line: Line | None = None
        self._port: Port | None = None

    def use(self, line: Line) -> None:
        if self._port is None or (line != self._line and not is_raw_network(self._name)):
            self.close()
            self._port, self._line = open_port(self._name, line), line
        self._listen(self._wait * _SETTLING, b"(?!)")

    def ask(self, request: bytes, pattern: bytes) -> re.Match[bytes] | None:
        assert self._port
        self._port.write(request)
        reply, heard = self._listen(self._wait, pattern)
        sent = heard.replace(request, b"").strip()
        self.unknown = self.unknown or sent
        self.text = self.text or (sent if _TEXT.fullmatch(sent) else b"")
        if request and not self.answer and (line := re.fullmatch(rb".*\d\.\d.*", sent)):
            found = propose_ascii(line[0], request.lstrip(b"\r"))
            self.answer = found and self.located(found)
        return reply

    def located(self, finding: Finding) -> Finding:
        """Add the line's present settings, unless a serial server decides them."""
        assert self._line
        return finding if is_raw_network(self._name) else _at(self._line, finding)

    def sends_unasked(self) -> bool:
        self._listen(self._wait * _SETTLING, b"(?!)")  # the end of the last reply
        return bool(self._listen(_SLOWEST, rb"\d")[0])

    def overhear(self) -> list[Finding]:
        """Listen for whole lines. The first may have begun before the port was opened."""
        if not (heard := self._listen(_SLOWEST, rb"(?s).")[1]):
            return []
        self.unknown = self.unknown or heard.strip()
        self._listen(0 if re.search(rb"[\r\n]\Z", heard) else _SLOWEST, rb"[\r\n]\Z")
        began = perf_counter()
        line, heard = self._listen(_SLOWEST, rb"([^\r\n]+)[\r\n]")
        self.text = self.text or (heard.strip() if _TEXT.fullmatch(heard) else b"")
        if not (found := line and propose_ascii(line[1])):
            return []
        if perf_counter() - began < _SLOW:
            return [found]
        slow = "It sends too seldom for a pull. Set the gauge to send 10 lines a second or more."
        note = "\n".join(filter(None, [found.note, slow]))
        return [replace(found, settings=found.settings | {"reply_timeout": 3}, note=note)]

    def ask_by_dtr(self, request: bytes, pattern: bytes) -> re.Match[bytes] | None:
        assert self._port
        self._port.set_dtr(False)
        sleep(DTR_PULSE)
        self._port.set_dtr(True)
        return self.ask(request, pattern)

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            port.close()

    def _listen(self, seconds: float, pattern: bytes) -> tuple[re.Match[bytes] | None, bytes]:
        assert self._port
        heard, deadline = b"", perf_counter() + seconds
        while True:
            left = max(deadline - perf_counter(), 0)
            heard = (heard + self._port.read(left))[-_LONGEST_KEPT:]
            if (reply := re.search(pattern, heard)) or not left:
                return reply, heard


def probe_port(name: str, wait: float, usb_id: str | None = None) -> Outcome:
    """Waits up to `wait` seconds for each reply."""
    raw = is_raw_network(name)
    suspects = MODBUS_TCP if name.startswith("tcp://") else BY_USB_ID.get(usb_id or "", ()) + SERIAL
    with closing(_Conversation(name, wait)) as conversation:
        for examine, lines, by_dtr, binary, overhears in suspects:
            if (binary and conversation.text) or (by_dtr and raw):
                continue
            for line in lines[:1] if raw else lines:
                try:
                    conversation.use(line)
                    ask = conversation.ask_by_dtr if by_dtr else conversation.ask
                    findings = conversation.overhear() if overhears else list(examine(ask))
                    if any(one.needs_silence for one in findings) and conversation.sends_unasked():
                        findings = []
                except OSError as error:
                    if error.errno == errno.EINVAL and line != SERIAL[0].lines[0]:
                        continue  # not every adapter can do every setting
                    return Outcome([], why_not_open(name, error))
                if findings:
                    return Outcome(list(map(conversation.located, findings)))
                if overhears and not conversation.unknown:
                    break  # at a wrong baud rate, there would be noise
    return _without_a_driver(conversation)


def _without_a_driver(conversation: _Conversation) -> Outcome:
    if conversation.answer:
        return Outcome([conversation.answer])
    if hint := parity_hint(conversation.unknown):
        return Outcome([], f"Something sends {quoted(conversation.unknown)}. {hint}")
    if conversation.text:
        return Outcome(
            [],
            f"Something sends {quoted(conversation.text)}, which no driver knows. Check its "
            "output format. The ascii driver reads any line that its `pattern` describes.",
        )
    if unknown := conversation.unknown:
        return Outcome(
            [],
            f"Something sends {quoted(unknown)}, which no driver knows. Check its "
            "baud rate and output format; the ascii driver reads other lines of text.",
        )
    return Outcome(
        [],
        "Nothing answers at the usual settings. Check that the instrument is on, that its data "
        "output is enabled, and its cable and baud rate.",
    )


def _at(line: Line, finding: Finding) -> Finding:
    settings = finding.settings | {"baud": line.baud}
    if line.parity != "none":
        settings |= {key: getattr(line, key) for key in ("data_bits", "parity", "stop_bits")}
    return replace(finding, settings=settings)
