"""This module tells how long a parked job has waited. A doubtful clock never shortens a wait.

Time counts only between two events that one clock has stamped. The way from one bench to another
counts for nothing. Neither does anything in a job during which the clock went back, since it may
jump forward again.
"""

from rig.log.model.clock import went_back
from rig.log.model.events import Attended, Entry, Event, Parked, Started


class WaitingClock:
    def __init__(self, start: Entry[Started]) -> None:
        self._last: Entry[Event] = start
        self._bench = start.event.bench
        self._copied_until = start.seq + len(start.event.moved_times or ())
        self._is_trusted = start.event.clock_was is None
        self._seconds = 0.0
        self._seconds_at: dict[int, float] = {}

    def add(self, entry: Entry[Event]) -> None:
        bench = entry.event.bench if isinstance(entry.event, Attended) else self._bench
        may_have_moved = (
            isinstance(self._last.event, Parked) and self._last.seq < self._copied_until
        )
        if bench == self._bench and not may_have_moved:
            self._is_trusted &= not went_back(self._last.time, entry.time)
            self._seconds += (entry.time - self._last.time).total_seconds()
        self._seconds_at[entry.seq] = self._seconds
        self._last = entry
        self._bench = bench

    def seconds_since(self, entry: Entry[Event]) -> float:
        return max(self._seconds - self._seconds_at[entry.seq], 0.0) if self._is_trusted else 0.0
