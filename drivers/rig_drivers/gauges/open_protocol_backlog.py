"""Keeps track of the results that a tool has made while it was not connected.

After each subscription, the tool is asked for its latest result. The first answer only says where
its history ends. After a later one, each id since the last known result is asked for in turn.
"""

from collections import deque

from rig_drivers.gauges.open_protocol_results import Result

_LATEST = 0  # in place of an id
_LONGEST_GAP = 500  # ids; beyond that, the tool was replaced or has worked elsewhere


class Backlog:
    def __init__(self, *, is_wanted: bool) -> None:
        self._tool_can: bool | None = None if is_wanted else False  # None: not known yet
        self._last: int | None = None  # the id up to which nothing is missing
        self._wanted: deque[int] = deque()
        self._latest: Result | None = None
        self._held: list[Result] = []  # new results, which must follow the missed ones
        self._fetched: set[int] = set()
        self._is_catching_up = False

    @property
    def wanted(self) -> int | None:
        """The id to ask for next, if there is one."""
        return self._wanted[0] if self._wanted else None

    def begin(self) -> None:
        if self._tool_can is not False:
            self._wanted = deque([_LATEST])
            self._is_catching_up = bool(self._tool_can) and self._last is not None

    def interrupt(self) -> None:
        """The connection has ended. What was held will be fetched over the next one."""
        if self._wanted and self._tool_can is None:
            self._tool_can = False  # the question itself may have made it hang up
        self._wanted.clear()
        self._held, self._latest, self._is_catching_up = [], None, False

    def arrived(self, result: Result) -> list[Result]:
        """Take a result that came unasked, and give it back unless it must wait or is known."""
        if self._is_catching_up:
            self._held.append(result)
            return []
        if result.id in self._fetched:
            return []
        self._fetched.clear()
        self._last = result.id
        return [result]

    def answered(self, result: Result | None) -> list[Result]:
        """Take the wanted result, or None if the tool has no such id. Give the missed ones."""
        self._tool_can = True
        if self._wanted.popleft() == _LATEST:
            self._plan(result)
            missed = []
        else:
            missed = [result] if result else []
        if self._latest and not self._wanted:
            missed.append(self._latest)
            self._latest = None
        for number in filter(None, (one.id for one in missed)):
            self._fetched.add(number)
            self._last = number
        return missed

    def _plan(self, latest: Result | None) -> None:
        last, end = self._last, latest.id if latest else 0
        if not self._is_catching_up:
            self._last = end if last is None else last
        elif last is not None and end and 0 < end - last <= _LONGEST_GAP:
            self._wanted.extend(range(last + 1, end))
            self._latest = latest
        else:
            self._last = end

    def give_up(self) -> None:
        """What is still missing is never asked for again, as it would then seem more recent."""
        self._tool_can = bool(self._tool_can)
        self._wanted.clear()
        self._last = self._latest = None

    def end(self) -> list[Result]:
        """Give the new results that had to wait."""
        held, self._held, self._is_catching_up = self._held, [], False
        return [result for one in held for result in self.arrived(one)]
