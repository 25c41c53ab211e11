"""A gauge that sends one line for each reading, asked or free-running.

Such a line need not show where it starts, so the first after opening the port, and the first
after a timeout that cut one short, are never taken.
"""

from abc import abstractmethod
from collections.abc import Iterator

from rig_drivers.gauges.scripted import Scripted, Step, Wants
from rig_drivers.instrument import Instrument
from rig_drivers.protocol import LONGEST_LINE, garbled
from rig_drivers.readings import Fault, Reading, Report


class TextGauge(Scripted):
    start = stop = b""  # commands; `start` is sent again after silence

    def __init__(self, instrument: Instrument, request: bytes, terminator: bytes | None) -> None:
        super().__init__(instrument.settings["rate"], terminator)
        self._request = request
        self._echo = request.strip(b"\r\n").removesuffix(terminator or b"")
        # With no line end of its own, an echo may look like the first digits of the reply.
        self._echo_is_glued = bool(instrument.settings["echo"]) and self._echo == request
        self._mid_line = True

    @abstractmethod
    def understand(self, line: bytes) -> list[Reading | Fault] | None:
        """None for a line that is not this instrument's reply. Raises ValueError if garbled."""

    def misfit(self, line: bytes) -> Fault:
        """Say what is wrong with a line that was not understood."""
        return garbled(line)

    def restart(self) -> None:
        super().restart()
        self._mid_line = True

    def script(self) -> Iterator[Step]:
        while True:
            if self.start:
                yield from self.step(self.start, Wants.NOTHING)
            while (yield from self.poll(self._request) if self._request else self.await_streamed()):
                pass

    def farewell(self) -> bytes:
        return self.stop

    def expire(self) -> list[Report]:
        nothing_held, reports = self.held is None, super().expire()
        if nothing_held:
            self._mid_line = (
                (self._mid_line and bool(self.lines.rest)) if self.on_key else not self.overdue
            )
        return reports

    def hear(self, line: bytes) -> list[Report]:
        line = line.strip(b"\r\n")
        if line in (b"", self._echo, self.start.strip(b"\r\n")):
            return []
        if self._echo_is_glued:
            line = line.removeprefix(self._echo)
        mid_line, self._mid_line = self._mid_line, False
        if mid_line:
            return self.frame()
        try:
            if len(line) > LONGEST_LINE:
                raise ValueError
            reports = self.understand(line)
        except ValueError:
            return self.frame(self.misfit(line)) if self.waiting or not self._request else []
        return [] if reports is None else self.frame(*reports)
