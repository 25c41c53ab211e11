"""One instrument on a link: when to ask it next, and what of its reports to pass on."""

import math
from collections import deque
from collections.abc import Callable, Sequence

from rig_drivers.instrument import Instrument
from rig_drivers.links.ports import is_raw_network
from rig_drivers.protocol import SerialFault
from rig_drivers.readings import Fault, Reading, Report, quick_reading
from rig_text import figure, phrase

Listener = Callable[[str, Sequence[Report]], None]

_FAULT_REPEAT = 0.5  # seconds
_USB_BURST = 0.016  # seconds
_FIRST_PATIENCE = 2.0  # seconds for a stream whose pace is not known yet
_MOST_PATIENCE = 10.0  # seconds
_GAPS_UNTIL_SILENT = 2.5


class Participant:
    def __init__(self, name: str, instrument: Instrument, listener: Listener) -> None:
        self.name = name
        self.instrument = instrument
        self.timeout: float = instrument.settings["reply_timeout"]
        self.asked_at = -math.inf
        self.rests_until = 0.0
        self.silences = 0  # in a row
        self.frame = b""  # the bytes that ended with its latest reading
        self._listener = listener
        self._capacity = instrument.settings["capacity"]
        self._limit = self._capacity.value if self._capacity else math.inf
        self._last_time = -math.inf
        self._gaps: deque[float] = deque(maxlen=4)  # seconds between the latest readings
        self._is_on_a_socket = is_raw_network(instrument.port)
        self._told_at: dict[str, float] = {}  # by kind of fault, since the last reading

    @property
    def stream_timeout(self) -> float:
        """How long to wait for a gauge that sends at its own pace, which may be slow."""
        patience = _GAPS_UNTIL_SILENT * max(self._gaps) if self._gaps else _FIRST_PATIENCE
        return max(self.timeout, min(patience, _MOST_PATIENCE))

    def tell(self, reports: Sequence[Report], now: float, period: float = 0.0) -> bool:
        """Pass reports on, the readings with their times. True if there was a fault."""
        # Readings that arrive together were taken one period apart, but after those before.
        count, gap = len(reports), now - self._last_time
        step = min(period or _USB_BURST, gap / count)
        passed: list[Report] = []
        faulty = False
        for report in reports:
            count -= 1
            if isinstance(report, Reading):
                value, unit, resolution, _ = report
                if abs(value) <= self._limit:
                    passed.append(quick_reading((value, unit, resolution, now - count * step)))
                    self._last_time, self.silences = now, 0
                    self._told_at.clear()
                    continue
                report = Fault(
                    "overload",
                    phrase(
                        "Overload: the value is beyond the gauge's capacity of {capacity}. "
                        "Reduce the load.",
                        capacity=figure(str(self._capacity)),
                    ),
                )
            if isinstance(report, Fault):
                faulty = True
                self.silences = self.silences + 1 if report.kind == "silent" else 0
                if now - self._told_at.get(report.kind, -math.inf) < _FAULT_REPEAT:
                    continue
                self._told_at[report.kind] = now
                if self._is_on_a_socket and isinstance(report, SerialFault):
                    report = report.on_a_socket()
            passed.append(report)
        if self._last_time == now and 0 < gap < math.inf:
            self._gaps.append(gap)
        if passed:
            self._listener(self.name, passed)
        return faulty
