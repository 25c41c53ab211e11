"""Reads a bench's instruments in the background, with one thread for each port."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from time import perf_counter
from typing import Self

from rig_drivers.instrument import Instrument, SettingError
from rig_drivers.links.link import Link, Pace
from rig_drivers.links.participant import Listener, Participant
from rig_drivers.links.ports import Line, Opener, identity, is_raw_network, open_port
from rig_drivers.links.recording import Recorder
from rig_drivers.links.replay import Replay, is_replay, recording_at

_CLOSE_TIMEOUT = 1.0  # seconds; a thread that is still connecting ends by itself


def by_port(instruments: Mapping[str, Instrument]) -> list[dict[str, Instrument]]:
    ports: dict[str, dict[str, Instrument]] = {}
    for name, instrument in instruments.items():
        ports.setdefault(identity(instrument.port), {})[name] = instrument
    return list(ports.values())


def check_sharing(instruments: Mapping[str, Instrument]) -> None:
    """Raises SettingError, with the instrument's name, where two cannot share their port."""
    for sharing in by_port(instruments):
        named = list(sharing.items())
        for index, (name, instrument) in enumerate(named):
            for other_name, other in named[:index]:
                if conflict := _conflict(instrument, other, other_name):
                    raise SettingError(*conflict, name)


def _conflict(one: Instrument, other: Instrument, other_name: str) -> tuple[str, str] | None:
    address = one.family.address
    same_framing = one.port.startswith("tcp://") == other.port.startswith("tcp://")
    if (
        one.family is not other.family
        or address is None
        or None in (one.settings[address], other.settings[address])
        or not same_framing
    ):
        return "port", (
            f"{other_name} uses {other.port} too, and the two cannot share a port. "
            "Give each its own."
        )
    if one.settings[address] == other.settings[address]:
        return address, (
            f"{other_name} is {address} {other.settings[address]} on the same port. "
            f"Give each its own {address}."
        )
    for key in () if is_raw_network(one.port) else Line._fields:
        if one.settings[key] != other.settings[key]:
            return key, (
                f"is {one.settings[key]}, but {other.settings[key]} for {other_name} on the same "
                "port. Set both alike."
            )
    return None


class Connections:
    """Starts reading at once, and calls `listener(name, reports)` from the ports' threads."""

    def __init__(
        self,
        instruments: Mapping[str, Instrument],
        listener: Listener,
        *,
        recorder: Recorder | None = None,
        on_replayed: Callable[[str], None] = lambda cause: None,
    ) -> None:
        """A recorder takes one port. `on_replayed` is told when a recording has been played."""
        check_sharing(instruments)
        self.pace = Pace()
        self._recorder = recorder
        self._stop = threading.Event()
        self._threads = []
        self.participants: dict[str, Participant] = {}
        for sharing in by_port(instruments):
            opener: Opener = open_port
            if is_replay(port := next(iter(sharing.values())).port):
                recording = recording_at(port)
                opener = Replay(recording, on_replayed).open
                # The recorded name decides the framing, and stands in the faults. It is not opened.
                sharing = {
                    name: replace(
                        one, port=recording.port, settings={**one.settings, **recording.overrules}
                    )
                    for name, one in sharing.items()
                }
            if recorder:
                opener = recorder.around(opener)
            participants = [
                Participant(name, instrument, listener) for name, instrument in sharing.items()
            ]
            self.participants |= {one.name: one for one in participants}
            link = Link(participants, self._stop, opener, self.pace)
            thread = threading.Thread(
                target=link.run, name=f"link {'+'.join(sharing)}", daemon=True
            )
            thread.start()
            self._threads.append(thread)

    def close(self) -> None:
        """Put the instruments back as they were found, and free the ports."""
        if self._recorder:
            self._recorder.note("stop")
        self._stop.set()
        deadline = perf_counter() + _CLOSE_TIMEOUT
        for thread in self._threads:
            if thread is not threading.current_thread():
                thread.join(max(deadline - perf_counter(), 0))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
