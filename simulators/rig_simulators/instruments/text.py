"""Gauges that send lines of text. Change their attributes as a user would press their keys."""

from collections.abc import Callable, Mapping

from rig_simulators.instruments.device import CommandDevice, Device, PeakHold, Source

_STREAM_RATE = 20


class MwMultiplexer(Device):
    """Answers a channel's digit with a line such as `1 MW +002.418 mm    `, as real ones do."""

    def __init__(self, sources: Mapping[int, Source]) -> None:
        self.switched_off: set[int] = set()
        self.in_inches: set[int] = set()
        self._sources = dict(sources)

    def hear(self, data: bytes) -> list[bytes]:
        return [self._line(int(digit)) for digit in data.decode("latin-1") if digit in "0123456789"]

    def _line(self, channel: int) -> bytes:
        if channel not in self._sources or channel in self.switched_off:
            return b"%d TO 999999.99 mm\r\n" % channel
        value = self._sources[channel]()
        if channel in self.in_inches:
            return b"%d MW %+09.4f inch  \r\n" % (channel, value / 25.4)
        return b"%d MW %+08.3f mm    \r\n" % (channel, value)


class FreeRunningGauge(CommandDevice):
    """Sends lines in the manner of a Wagner force gauge, whoever listens."""

    def __init__(self, source: Source, rate: int = 20) -> None:
        self.stream_rate = rate
        self.peak_mode = self.overloaded = False
        self._display = PeakHold(source)

    def answer(self, command: str) -> str:
        return ""

    def streamed_frame(self) -> bytes:
        value = "HELP" if self.overloaded else f"{self._display.shown(self.peak_mode): z.2f}"
        return f"{value} N{' Peak' * self.peak_mode}\r\n".encode("ascii")


class LineGauge(Device):
    """Sends `line(value)`: when asked by `request`, or else as a stream, which may need `start`."""

    def __init__(
        self,
        source: Source,
        line: Callable[[float], str],
        *,
        request: bytes = b"",
        start: bytes = b"",
        stop: bytes = b"",
    ) -> None:
        self.stream_rate = 0 if request or start else _STREAM_RATE
        self._source, self._line = source, line
        self._request, self._start, self._stop = request, start, stop
        self._heard = b""

    def hear(self, data: bytes) -> list[bytes]:
        replies = []
        for byte in data:
            self._heard = self._heard[-15:] + bytes([byte])
            if self._request and self._heard.endswith(self._request):
                replies.append(self.streamed_frame())
            for command, rate in ((self._start, _STREAM_RATE), (self._stop, 0)):
                if command and self._heard.endswith(command):
                    self.stream_rate = rate
        return replies

    def streamed_frame(self) -> bytes:
        return self._line(self._source()).encode("latin-1")


class KeyedLineGauge(LineGauge):
    """Sends a line when its data key is pressed."""

    _pressed = b""

    def press(self) -> None:
        self._pressed = super().streamed_frame()

    def streamed_frame(self) -> bytes:
        frame, self._pressed = self._pressed, b""
        return frame


class Together(Device):
    """Several gauges on one line."""

    def __init__(self, *gauges: Device) -> None:
        self._gauges = gauges
        self.stream_rate = max(gauge.stream_rate for gauge in gauges)

    def hear(self, data: bytes) -> list[bytes]:
        replies = [reply for gauge in self._gauges for reply in gauge.hear(data)]
        self.stream_rate = max(gauge.stream_rate for gauge in self._gauges)
        return replies

    def streamed_frame(self) -> bytes:
        return b"".join(gauge.streamed_frame() for gauge in self._gauges if gauge.stream_rate)


class Lutron(LineGauge):
    def __init__(self, source: Source) -> None:
        super().__init__(source, lambda n: f"\x024159{n < 0:d}2{round(abs(n) * 100):08}\r")


class FutekUsb(LineGauge):
    def __init__(self, torque: Source, angle: Source = lambda: 0.0) -> None:
        def lines(nm: float) -> str:
            values = {"rpm": 0.0, "N-m": nm, "deg": angle(), "KW": 0.0}
            rows = (f"{f'{value:+.6f}'[:8]}{unit:>8}" for unit, value in values.items())
            return "\r\n".join(["*" * 16, *rows, ""])

        super().__init__(torque, lines)


class SicsBalance(LineGauge):
    """It sends nothing until it is told to."""

    def __init__(self, source: Source, capacity: float = 500.0) -> None:
        def line(newtons: float) -> str:
            if abs(newtons) > capacity:
                return "S +\r\n" if newtons > 0 else "S -\r\n"
            return f"S D {newtons:10.3f} N\r\n"

        super().__init__(source, line, start=b"SIR\r\n")


class MillimarC1202(CommandDevice):
    def __init__(self, sources: Mapping[int, Source]) -> None:
        self._sources = dict(sources)

    def answer(self, command: str) -> str:
        channels = {"?": [1, 2, 3], "M1?": [1], "M2?": [2], "M3?": [3]}.get(command, [])
        return ";".join(map(self._feature, channels)) + "\r" if channels else ""

    def _feature(self, channel: int) -> str:
        source = self._sources.get(channel)
        return f"{channel} {source():+08.3f} mm" if source else f"{channel} ERR6"


class Mecmesin(LineGauge):
    """Single bytes press its keys."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, "{:.2f} N\r\n".format, request=b"?")
        self.keys_pressed = 0

    def hear(self, data: bytes) -> list[bytes]:
        self.keys_pressed += sum(1 <= byte <= 5 for byte in data)
        return super().hear(data)


class UWave(Device):
    """A receiver. With `held`, the data key of every gauge is pressed over and over."""

    stream_rate = _STREAM_RATE

    def __init__(self, sources: Mapping[int, Source], *, held: bool = False) -> None:
        self._sources, self._held = dict(sources), held
        self._pressed: list[bytes] = []

    def press(self, channel: int) -> None:
        self._pressed.append(self._frame(channel))

    def report(self, channel: int, code: int) -> None:
        """Such as 0 for a low battery, or 99 to cancel the last reading. It has 16 digits."""
        self._pressed.append(b"ST%05d000923389%02d\r" % (channel, code))

    def hear(self, data: bytes) -> list[bytes]:
        return []

    def streamed_frame(self) -> bytes:
        if self._held:
            return b"".join(map(self._frame, self._sources))
        return self._pressed.pop(0) if self._pressed else b""

    def _frame(self, channel: int) -> bytes:
        return b"DT%05d%+012.3fM\r" % (channel, self._sources[channel]())
