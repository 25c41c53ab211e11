"""Any instrument with its value in Modbus registers: RTU, TCP, and RTU over TCP.

pymodbus builds the requests, checks the CRC and decodes the replies. Its clients are not used,
because the link owns the port. A reply is found by the header that this request must get, which
passes over echoes, noise, other units and replies to other requests.
"""

from rig_drivers.gauges.modbus_registers import MOST_DECIMALS, TYPES, RegisterMap, bit_meanings
from rig_drivers.instrument import Driver, Instrument
from rig_drivers.links.ports import is_raw_network
from rig_drivers.protocol import SILENT, Polled, serial_fault
from rig_drivers.readings import Fault, Report
from rig_drivers.settings import Setting, common_settings, factor, one_of, unit_of, whole
from rig_drivers.units import BASES
from rig_text import phrase, sentences

_LONGEST_KEPT = 256  # bytes; no reply is longer
_WAIT_AFTER_DAMAGE = 0.05  # seconds
_BAD_ADDRESS, _BAD_VALUE = 2, 3
_EXCEPTIONS = {
    1: phrase("That means illegal function. Check `function`."),
    _BAD_ADDRESS: phrase("That means illegal data address. Check `register`: for 40001, give 0."),
    _BAD_VALUE: phrase("That means illegal data value. Check `register` and `type`."),
    4: phrase("That means device failure. Check the instrument."),
    6: phrase("That means device busy. Wait, or leave the instrument's menus."),
    10: phrase("The gateway has no path to the instrument. Check the gateway's settings."),
    11: phrase(
        "There is no answer behind the gateway. Check the instrument, its cable and `unit_id`."
    ),
}
_BAD_CHECKSUM = serial_fault(
    "garbled",
    phrase("The reply has a wrong checksum (CRC)."),
    phrase("Check the baud rate, parity and the cable."),
)


class Modbus(Polled):
    def __init__(self, instrument: Instrument) -> None:
        from pymodbus.framer import FramerRTU, FramerSocket
        from pymodbus.pdu import DecodePDU, register_message

        settings = instrument.settings
        super().__init__(settings["rate"])
        self._unit_id: int = settings["unit_id"]
        self._function: int = settings["function"]
        self._tcp = instrument.port.startswith("tcp://")
        self._decoder = DecodePDU(is_server=False)
        self._framer = (FramerSocket if self._tcp else FramerRTU)(self._decoder)
        self._crc = FramerRTU.compute_CRC
        self._message = (
            register_message.ReadHoldingRegistersRequest
            if self._function == 3
            else register_message.ReadInputRegistersRequest
        )
        if not is_raw_network(instrument.port):
            self.turnaround = max(3.5 * 11 / settings["baud"], 0.00175)  # RTU's gap between frames
        self._map = RegisterMap(instrument)
        self._transaction = 0
        self._words: dict[int, int] = {}
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._step = 0
        self._heard = b""

    def request(self) -> bytes:
        self._block = block = self._map.blocks[self._step]
        self._transaction = self._transaction % 0xFFFF + 1
        self._request = self._framer.buildFrame(
            self._message(
                dev_id=self._unit_id,
                transaction_id=self._transaction,
                address=block.first,
                count=block.size,
            )
        )
        self._expected = (
            self._header(bytes([self._function, 2 * block.size]), 2 * block.size),
            self._header(bytes([self._function | 0x80]), 1),
        )
        self._heard, self._damaged, self.waiting = b"", False, True
        return self._request

    def feed(self, data: bytes) -> list[Report]:
        if not self.waiting:
            return []
        self._heard += data
        reports: list[Report] = []
        while self.waiting and (reply := self._take_reply()):
            reports += self.answered(*self._understand(reply))
        self._heard = self._heard[-_LONGEST_KEPT:]
        return reports

    def expire(self) -> list[Report]:
        reports = self.gave_up(b"" if self.held else self._heard.replace(self._request, b""))
        if self._tcp:
            self.overdue = False  # the transaction number tells a late reply
        if self._damaged:
            reports, self.overdue = [_BAD_CHECKSUM], False
        elif reports == [SILENT]:
            cause = phrase(
                "Unit {id} does not answer. Check that it is switched on.", id=self._unit_id
            )
            cause = sentences(cause, phrase("Check its cable and `unit_id`."))
            reports = [serial_fault("silent", cause, phrase("Check the baud rate and parity."))]
        if reports:
            self._step, self.pause = 0, self.poll_pause
        return reports

    def _header(self, start: bytes, data_length: int) -> tuple[bytes, int]:
        """How such a reply starts, and its whole length."""
        if self._tcp:
            frame = self._framer.encode(
                start + bytes(data_length), self._unit_id, self._transaction
            )
            return frame[:-data_length], len(frame)
        return bytes([self._unit_id]) + start, 1 + len(start) + data_length + 2

    def _take_reply(self) -> bytes | None:
        """The next whole reply, from its function code to the end of its data."""
        while True:
            heard = self._heard
            found = [
                (start + length, start)
                for header, length in self._expected
                if (start := heard.find(header)) >= 0
            ]
            if not found:
                return None
            end, start = min(found, key=lambda span: span[1])
            if heard.startswith(self._request, start):  # an echo that starts like a reply
                self._heard = heard[start + len(self._request) :]
                continue
            frame = heard[start:end]
            if end > len(heard) or self._request.startswith(frame):
                return None
            if self._tcp or self._crc(frame[:-2]).to_bytes(2) == frame[-2:]:
                self._heard, self._damaged = heard[end:], False
                return frame[7:] if self._tcp else frame[1:-2]
            self._heard, self._damaged = heard[start + 1 :], True
            self.linger = _WAIT_AFTER_DAMAGE

    def _understand(self, reply: bytes) -> list[Report]:
        message = self._decoder.decode(reply)
        self._step, self.pause = 0, self.poll_pause
        if message.isError():
            code = message.exception_code
            if code in (_BAD_ADDRESS, _BAD_VALUE) and self._map.split():
                return []
            cause = phrase(
                "Unit {id} answers with Modbus exception {code}.", id=self._unit_id, code=code
            )
            meaning = _EXCEPTIONS.get(code) or phrase("See the instrument's manual.")
            return [Fault("gauge", sentences(cause, meaning))]
        self._words.update(enumerate(message.registers, self._block.first))
        if self._block != self._map.blocks[-1]:
            self._step, self.pause = 1, 0.0
            return []
        return [self._map.interpret(self._words)]


_ADDRESS = whole(0, 0xFFFF)


def _address_or_false(written: object) -> int | None:
    return None if str(written).strip().lower() == "false" else int(_ADDRESS(written))


DRIVER = Driver(
    Modbus,
    {
        "unit": Setting(
            unit_of(*BASES),
            if_missing="Registers hold no unit. Set the value's unit, such as N, Nm, mm or deg.",
        ),
        "unit_id": Setting(whole(0, 255), 1),
        "function": Setting(whole(3, 4), 3),
        "register": Setting(_ADDRESS, if_missing="Set the value's address, counted from 0."),
        "type": Setting(one_of(*TYPES), if_missing=f"Set it to one of: {', '.join(TYPES)}."),
        "word_order": Setting(one_of("high-first", "low-first"), "high-first"),
        "byte_order": Setting(one_of("high-first", "low-first"), "high-first"),
        "scale": Setting(factor, 1.0),
        "decimals": Setting(whole(0, MOST_DECIMALS)),
        "decimals_register": Setting(_ADDRESS),
        "division_register": Setting(_address_or_false),
        "status_register": Setting(_ADDRESS),
        "sign_bit": Setting(whole(0, 15)),
        "fault_bits": Setting(bit_meanings),
        "overload_bits": Setting(bit_meanings),
        **common_settings(baud=19200, rate=50),
    },
    frozenset(BASES),
    address="unit_id",
    speaks_modbus_tcp=True,
    check=RegisterMap,
)
