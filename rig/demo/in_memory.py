"""This station's real drivers talk to simulators in memory, on a clock that can run at any pace.

There are no threads and no ports, so a run takes little time, and a seed repeats it exactly. Time
passes only when a link waits: the wait sets the clock forward, and returns at once.
"""

import errno
import math
import threading
from collections import deque
from collections.abc import Collection
from dataclasses import replace

from rig.demo.twin import Twin
from rig.procedure.gauges.station import Station
from rig_drivers.links.link import Link, Pace
from rig_drivers.links.participant import Participant
from rig_drivers.links.ports import Line, Port, is_raw_network
from rig_simulators.instruments.device import Device
from rig_simulators.line import BABBLE, FaultyLine
from rig_text import phrase

_UNPLUGGED = phrase("the port was unplugged, or another program reads it")

_LATENCY = 0.002  # seconds
_BABBLE_RATE = 50
TIMERS_FASTER = 20  # nobody wants to watch simulated glue cure


class SimulatedClock(threading.Event):
    """The clock is also a link's signal to stop, so that waiting for it passes simulated time."""

    time = 0.0

    def now(self) -> float:
        return self.time

    def wait(self, timeout: float | None = None) -> bool:
        self.time += timeout or 0.0
        return self.is_set()


class MemoryPort(Port, FaultyLine):
    """This port delivers a device's bytes at the simulated times that a real line would."""

    def __init__(self, device: Device, clock: SimulatedClock) -> None:
        FaultyLine.__init__(self, device)
        self._clock = clock
        self.plugged = True
        self._pending_replies: deque[tuple[float, bytes]] = deque()
        self._byte_time = 0.0
        self._frame_at = 0.0  # when a streaming device sends next

    def open(self, name: str, line: Line) -> Port:
        if not self.plugged:
            raise OSError(errno.ENOENT, _UNPLUGGED)
        self._pending_replies.clear()
        self._byte_time = 0.0 if is_raw_network(name) else 10 / line.baud
        return self

    def close(self) -> None: ...

    def write(self, data: bytes) -> None:
        arrives = self._clock.time + len(data) * self._byte_time
        for piece in self.replies(data):
            arrives += _LATENCY + len(piece) * self._byte_time
            self._pending_replies.append((arrives, piece))

    def read(self, timeout: float) -> bytes:
        if not self.plugged:
            raise OSError(errno.EIO, _UNPLUGGED)
        clock = self._clock
        babbles = "babble" in self.faults
        rate = _BABBLE_RATE if babbles else self.device.stream_rate
        self._frame_at = max(self._frame_at, clock.time)
        frame_at = self._frame_at if rate else math.inf
        reply_at = self._pending_replies[0][0] if self._pending_replies else math.inf
        if min(frame_at, reply_at) > clock.time + timeout:
            clock.time += max(timeout, 1e-6)  # a wait too short to add would never end
            return b""
        clock.time = max(clock.time, min(frame_at, reply_at))
        if reply_at <= frame_at:
            return self._pending_replies.popleft()[1]
        self._frame_at += 1 / rate
        return BABBLE if babbles else b"".join(self.streamed())


class MemoryStation(Station):
    """This station steps its links by hand, where a real one gives each a thread."""

    timers_faster = TIMERS_FASTER

    def __init__(self, twin: Twin, clock: SimulatedClock) -> None:
        self._clock = clock
        self._pace = Pace()
        super().__init__(twin.bench)
        self.ports: dict[str, MemoryPort] = {}  # by role
        self._links = []
        for roles, device in twin.devices.items():
            port = MemoryPort(device, clock)
            participants = []
            for role in roles:
                self.ports[role] = port
                instrument = twin.bench.instruments[role]
                if instrument.settings["echo"]:
                    port.switch_on("echo")
                # Under a name that no real adapter has, so that none is looked for.
                name = instrument.port if is_raw_network(instrument.port) else f"simulated-{role}"
                participants.append(Participant(role, replace(instrument, port=name), self.receive))
            self.participants |= {one.name: one for one in participants}
            link = Link(participants, clock, port.open, self._pace, clock.now)
            self._links.append(link.turns())
        self._reached = [clock.time] * len(self._links)

    def __exit__(self, *_: object) -> None:
        for link in self._links:
            link.close()

    def now(self) -> float:
        return self._clock.time

    def clock(self) -> float:
        return self.now() * self.timers_faster

    def listen(self, closely: Collection[str]) -> None:
        self._pace.relaxed = self.gauges.keys() - closely

    def run_until(self, time: float) -> None:
        """Run each link in turn. None depends on another, so each can keep its own time."""
        for number, link in enumerate(self._links):
            self._clock.time = self._reached[number]
            while self._clock.time < time:
                next(link)
            self._reached[number] = self._clock.time
        self._clock.time = time
