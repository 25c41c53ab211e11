"""A recording: the timed bytes of one port, both ways, as text.

After the first line, each is a word or an event, then JSON values. `driver`, `port` and `set` say
how it was made. An event starts with its time in seconds: `open`, `sent`, `heard`, `dtr-low`,
`dtr-high`, `refused` (the port did not open), `lost` and `stop`. Bytes are U+0000 to U+00FF.
"""

import json
import math
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from time import perf_counter
from typing import NamedTuple, TypeVar

from rig_drivers.links.ports import Line, Opener, Port

FORMAT = "bearing-rig recording"
_VERSION = "3"
# A replay needs the requests of its time. These settings make a driver send those of a format.
_AS_IN_FORMAT_2: dict[str, object] = {"revisions": (3, 1), "fetch_missed": False}
_AS_IN_FORMAT: dict[str, dict[str, object]] = {
    "1": _AS_IN_FORMAT_2 | {"pause_stream": False, "division_register": None},
    "2": _AS_IN_FORMAT_2,
    _VERSION: {},
}
_LARGEST_FILE = 100_000_000  # bytes

Result = TypeVar("Result")


class RecordingError(ValueError):
    """A recording cannot be used. The message names the place and the cure."""


class Event(NamedTuple):
    time: float
    kind: str
    data: bytes = b""
    error: tuple[int | None, str] = (None, "")


@dataclass
class Recording:
    driver: str = ""
    port: str = ""
    settings: list[str] = field(default_factory=list)  # each as KEY=VALUE
    events: list[Event] = field(default_factory=list)
    overrules: dict[str, object] = field(default_factory=dict)  # settings, whatever is given


def load_recording(path: Path) -> Recording:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise RecordingError(f"{path}: cannot be read ({error.strerror}). Check it.") from None
    if len(content) > _LARGEST_FILE:
        raise RecordingError(f"{path}: is over {_LARGEST_FILE / 1e6:g} MB. Record a shorter one.")
    first, *lines = content.decode("utf-8-sig", "replace").split("\n")
    if not first.startswith(FORMAT):
        raise RecordingError(f"{path}: is not a recording. Make one with `rig read --record`.")
    if (version := first.removeprefix(FORMAT).strip()) not in _AS_IN_FORMAT:
        raise RecordingError(f"{path}: is in a newer format. Update bearing-rig.")
    recording = Recording(overrules=_AS_IN_FORMAT[version])
    for number, line in enumerate(lines, 2):
        try:
            _add_line(recording, line.strip())
        except (ValueError, RecursionError):
            if number <= len(lines):  # a last line with no end was cut off by a kill
                raise RecordingError(
                    f"{path}, line {number}: is damaged. Correct it, or record again."
                ) from None
    if not (recording.driver and recording.port):
        raise RecordingError(f"{path}: names no driver or no port. Record again.")
    return recording


def _add_line(recording: Recording, line: str) -> None:
    if not line or line.startswith("#"):
        return
    word, _, rest = line.partition(" ")
    if word not in ("driver", "port", "set"):
        recording.events.append(_event(float(word), rest))
    elif not isinstance(text := json.loads(rest), str):
        raise ValueError(line)
    elif word == "set":
        recording.settings.append(text)
    else:
        setattr(recording, word, text)


def _event(time: float, written: str) -> Event:
    kind, _, values = written.partition(" ")
    if not 0 <= time < math.inf:
        raise ValueError(time)
    match kind, json.loads(f"[{values}]"):
        case "open" | "stop" | "dtr-low" | "dtr-high", []:
            return Event(time, kind)
        case "sent" | "heard", [str(text)]:
            return Event(time, kind, text.encode("latin-1"))
        case "refused" | "lost", [int() | None as number, str(cause)]:
            return Event(time, kind, error=(number, cause))
    raise ValueError(written)


class Recorder:
    """Writes each event at once, so that a crash is on record too."""

    def __init__(self, path: Path, driver: str, port: str, settings: Sequence[str]) -> None:
        self.failure: OSError | None = None  # kept apart, since it is no fault of the port
        self._file = path.open("w", encoding="ascii", newline="\n", buffering=1)
        self._lock = threading.Lock()
        self._start = perf_counter()
        self._write(f"{FORMAT} {_VERSION}")
        for word, text in [("driver", driver), ("port", port), *(("set", s) for s in settings)]:
            self._write(f"{word} {json.dumps(text)}")

    def note(self, kind: str, *values: object) -> None:
        self._write(f"{perf_counter() - self._start:.4f} {kind} {json.dumps(values)[1:-1]}".strip())

    def attempt(self, failure: str, action: Callable[[], Result]) -> Result:
        try:
            return action()
        except OSError as error:
            self.note(failure, error.errno, error.strerror or str(error))
            raise

    def around(self, opener: Opener) -> Opener:
        def open_recorded(name: str, line: Line) -> Port:
            port = self.attempt("refused", lambda: opener(name, line))
            self.note("open")
            return _RecordedPort(port, self)

        return open_recorded

    def close(self) -> None:
        with self._lock, suppress(OSError):  # only what has failed before is left to flush
            self._file.close()

    def _write(self, line: str) -> None:
        with self._lock:
            try:
                if not (self.failure or self._file.closed):
                    self._file.write(line + "\n")
            except OSError as error:
                self.failure = error


class _RecordedPort(Port):
    def __init__(self, port: Port, recorder: Recorder) -> None:
        self._port = port
        self._recorder = recorder

    def read(self, timeout: float) -> bytes:
        if data := self._recorder.attempt("lost", lambda: self._port.read(timeout)):
            self._recorder.note("heard", data.decode("latin-1"))
        return data

    def write(self, data: bytes) -> None:
        self._recorder.attempt("lost", lambda: self._port.write(data))
        self._recorder.note("sent", data.decode("latin-1"))

    def set_dtr(self, raised: bool) -> None:
        self._port.set_dtr(raised)
        self._recorder.note("dtr-high" if raised else "dtr-low")

    def close(self) -> None:
        self._port.close()
