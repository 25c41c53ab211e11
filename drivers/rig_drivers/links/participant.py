"""One instrument on a link: when to ask it next, and what of its reports to pass on."""

import math
from collections.abc import Callable, Sequence

from rig_drivers.instrument import Instrument
from rig_drivers.readings import Fault, Reading, Report, quick_reading
from rig_text import figure, phrase

Listener = Callable[[str, Sequence[Report]], None]

_FAULT_REPEAT = 0.5  # seconds
_USB_BURST = 0.016  # seconds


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
        self._told_at: dict[str, float] = {}  # by kind of fault, since the last reading

    def tell(self, reports: Sequence[Report], now: float, period: float = 0.0) -> bool:
        """Pass reports on, the readings with their times. True if there was a fault."""
        # Readings that arrive together were taken one period apart, but after those before.
        count = len(reports)
        step = min(period or _USB_BURST, (now - self._last_time) / count)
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
            passed.append(report)
        if passed:
            self._listener(self.name, passed)
        return faulty
