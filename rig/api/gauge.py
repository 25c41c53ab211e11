"""One gauge, read from Python."""

import math
import queue
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Self

from rig.errors import InputError
from rig.setup.instrument import configure_instrument
from rig_drivers.instrument import Instrument, SettingError
from rig_drivers.links.connections import Connections
from rig_drivers.readings import Fault, Reading, Report, Status, Tightening

_LONGEST_QUEUE = 200_000  # reports
_PASSING = ("silent", "garbled")  # a gauge that is starting up may cause these
_NOT_IN_TIME = Fault("silent", "The gauge sent no reading in time. Check it and its cable.")


class GaugeError(Exception):
    """There is no reading. The message names the cause and the cure."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind  # port, silent, garbled, unit, overload, mode, gauge or behind


def deadline(timeout: object) -> float:
    if timeout is None:
        return math.inf
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise InputError(f"timeout: is {timeout!r:.40}. Give a number of seconds, or None.")
    return time.perf_counter() + timeout


class Gauge:
    """It is read in the background, and reconnects by itself, until it is closed."""

    def __init__(self, instrument: Instrument) -> None:
        self.identity = ""  # what it says of itself, once it has answered
        self._reports: queue.SimpleQueue[Reading | Fault] = queue.SimpleQueue()
        self._lost = self._closed = self._next_is_old = False
        self._on_key = instrument.on_key
        self._fault: Fault | None = None  # that still lasts; a link repeats it only now and then
        self._connections = Connections({"gauge": instrument}, self._hear)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed = True
        self._connections.close()

    def read(self, timeout: float | None = 5.0) -> Reading:
        """The next reading, never an old one. With None, wait for ever, as for a data key."""
        self._forget()
        return self._next(timeout, _PASSING)

    def stream(self, timeout: float | None = 5.0) -> Iterator[Reading]:
        """Every reading from now on. Any fault ends it, so that it has no gap."""
        reading = self.read(timeout)
        while True:
            yield reading
            if self._lost:
                raise GaugeError("behind", "Readings were lost. Take them faster, or lower `rate`.")
            reading = self._next(timeout, ())

    def _hear(self, _: str, reports: Sequence[Report]) -> None:
        for report in reports:
            self._note_the_fault(report)
            if isinstance(report, Status):
                self.identity = report.identity
            elif isinstance(report, Tightening):
                self._next_is_old = report.missed and not report.loosens  # its reading follows
            elif self._next_is_old:
                self._next_is_old = False
            elif self._reports.qsize() < _LONGEST_QUEUE:
                self._reports.put(report)
            else:
                self._lost = True

    def _note_the_fault(self, report: Report) -> None:
        """Most faults of a gauge with a data key concern only one press."""
        lasts = isinstance(report, Fault) and (report.kind == "port" or not self._on_key)
        self._fault = report if isinstance(report, Fault) and lasts else None

    def _forget(self) -> None:
        with suppress(queue.Empty):
            while True:
                self._reports.get_nowait()
        self._lost = False

    def _next(self, timeout: float | None, passing: Sequence[str]) -> Reading:
        if self._closed:
            raise InputError("The gauge is closed. Open it again with rig.open_gauge.")
        fault = None
        end = deadline(timeout)
        while (left := end - time.perf_counter()) > 0:
            with suppress(queue.Empty):  # in short waits, so that Ctrl+C works on Windows too
                if isinstance(report := self._reports.get(timeout=min(left, 0.2)), Reading):
                    return report
                if (fault := report).kind not in passing:
                    break
        fault = fault or self._fault or _NOT_IN_TIME
        raise GaugeError(fault.kind, fault.message)


def open_gauge(driver: str, port: str, **settings: object) -> Gauge:
    """The driver, port and settings are those of a bench file. Use it in a `with` block."""
    try:
        return Gauge(configure_instrument(str(driver), str(port), settings))
    except SettingError as error:
        raise InputError(str(error)) from None
