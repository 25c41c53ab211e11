"""Owns one port: opening, whose turn it is, timeouts and reconnection.

One request is on the line at a time. Every protocol hears every byte.
"""

import errno
import logging
import math
import threading
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing, suppress
from time import perf_counter

from rig_drivers.links.participant import Participant
from rig_drivers.links.ports import Opener, Port, cause_of, is_network, why_not_open
from rig_drivers.links.usb import AdapterTracker
from rig_drivers.protocol import Protocol
from rig_drivers.readings import Fault, Reading
from rig_text import phrase

_log = logging.getLogger(__name__)

# All in seconds.
_REOPEN_PAUSE = 0.25
_LONGEST_READ = 0.05  # how soon a stop is noticed
_REST_AFTER_FAULT = 0.03
_REST_WHEN_ABSENT = 2.0  # so that a silent instrument does not starve the others on its port
_DEAD_CONNECTION = 5.0  # a network peer that lost power never says so
_FAREWELL_WAIT = 0.05
_RELAXED_PAUSE = 0.2

_KEPT_BYTES = 128


class Pace:
    # By name. They are asked only often enough to know that they are there.
    relaxed: Collection[str] = ()


class Link:
    def __init__(
        self,
        participants: Sequence[Participant],
        stop: threading.Event,
        opener: Opener,
        pace: Pace,
        clock: Callable[[], float] = perf_counter,
    ) -> None:
        self._pace, self._now = pace, clock
        self._open = opener
        self._participants = participants
        self._stop = stop
        self._name = participants[0].instrument.port
        self._adapter = AdapterTracker(self._name)
        self._protocols: dict[Participant, Protocol] = {}
        self._heard = b""  # since the last request

    def run(self) -> None:
        """Until it is stopped. Never raises."""
        for _ in self.turns():
            pass

    def turns(self) -> Generator[None, None, None]:
        """The same, pausing after each exchange, so that simulated time needs no thread."""
        while not self._stop.is_set():
            try:
                problem = yield from self._connect()
            except Exception as error:
                _log.exception("Reading %s failed unexpectedly", self._name)
                self._protocols = {}
                problem = phrase(
                    "Reading {port} failed unexpectedly ({error}). Please report this.",
                    port=self._name,
                    error=repr(error),
                )
            for participant in self._participants if problem else ():
                with suppress(Exception):  # the listener itself is what fails
                    participant.tell([Fault("port", problem)], self._now())
            self._stop.wait(_REOPEN_PAUSE)
            yield

    def _connect(self) -> Generator[None, None, str]:
        """Why the connection ended; empty if it was stopped."""
        self._protocols = self._protocols or {
            participant: participant.instrument.family.protocol(participant.instrument)
            for participant in self._participants
        }
        try:
            port = self._open(self._adapter.present_name(), self._participants[0].instrument.line)
        except OSError as error:
            return why_not_open(self._name, error)
        with closing(port):
            try:
                self._adapter.remember()
                yield from self._converse(port)
            except OSError as error:
                return phrase(
                    "The connection to {port} was lost ({cause}). Plug the cable in again.",
                    port=self._name,
                    cause=cause_of(error),
                )
            finally:
                with suppress(OSError):
                    self._take_leave(port)
        return ""

    def _converse(self, port: Port) -> Iterator[None]:
        for protocol in self._protocols.values():
            protocol.restart()
        self._heard_at = self._answered_at = self._now()
        while not self._stop.is_set():
            yield
            due, participant = self._next_turn()
            now = self._now()
            if now < due:
                self._listen(port, due - now)
                continue
            # Keep to the rate's grid, unless a whole turn was missed.
            participant.asked_at = due if now - due < self._protocols[participant].pause else now
            self._exchange(port, participant)

    def _next_turn(self) -> tuple[float, Participant]:
        due, participant = math.inf, self._participants[0]
        for candidate, protocol in self._protocols.items():
            pause = protocol.pause
            if pause and candidate.name in self._pace.relaxed:
                pause = max(pause, _RELAXED_PAUSE)
            ready = max(candidate.asked_at + pause, candidate.rests_until)
            if ready < due:
                due, participant = ready, candidate
        if gap := self._protocols[participant].turnaround:
            # Endless bytes must not put the request off for ever.
            due = max(due, min(self._heard_at + gap, max(due, self._answered_at) + _LONGEST_READ))
        return due, participant

    def _exchange(self, port: Port, participant: Participant) -> None:
        protocol = self._protocols[participant]
        if request := protocol.request():
            self._heard = b""
            port.write(request)
        if protocol.dtr_pulse:
            port.set_dtr(False)
            self._stop.wait(protocol.dtr_pulse)
            port.set_dtr(True)
        now = self._now()
        deadline = now + participant.timeout
        lingering = False
        while protocol.waiting and not self._stop.is_set():
            overdue = now >= deadline
            # Look once more even when overdue: it may be this computer that was slow.
            now = self._listen(port, max(deadline - now, 0.0))
            if protocol.linger and not lingering:
                lingering, deadline = True, now + protocol.linger
            elif overdue and protocol.waiting:
                self._expire(participant, now)
        self._answered_at = now

    def _expire(self, participant: Participant, now: float) -> None:
        if reports := self._protocols[participant].expire():
            if isinstance(reports[-1], Reading):
                participant.frame = self._heard or participant.frame
            participant.tell(reports, now)
        if participant.silences > 1 and any(not other.silences for other in self._participants):
            participant.rests_until = now + _REST_WHEN_ABSENT
        if (
            is_network(self._name)
            and participant.silences > 1
            and now - self._heard_at > _DEAD_CONNECTION
        ):
            raise TimeoutError(errno.ETIMEDOUT, phrase("no answer for several seconds"))

    def _listen(self, port: Port, timeout: float) -> float:
        """Pass on what arrives within the timeout. Returns the time."""
        data = port.read(min(timeout, _LONGEST_READ))
        now = self._now()
        if data:
            self._heard_at = now
            self._heard = (self._heard + data)[-_KEPT_BYTES:]
            for participant, protocol in self._protocols.items():
                if not (reports := protocol.feed(data)):
                    continue
                if isinstance(reports[-1], Reading):
                    participant.frame = self._heard
                if participant.tell(reports, now, protocol.period):
                    participant.rests_until = now + _REST_AFTER_FAULT
        return now

    def _take_leave(self, port: Port) -> None:
        if farewell := b"".join(protocol.farewell() for protocol in self._protocols.values()):
            port.write(farewell)
            # Closing a socket with bytes unread can discard those just sent.
            deadline = self._now() + _FAREWELL_WAIT
            while (left := deadline - self._now()) > 0:
                port.read(left)
