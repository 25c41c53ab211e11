"""Tightening tools: a controller that speaks Open Protocol, and Tohnichi's CEM3."""

from collections import deque
from typing import NamedTuple

from rig_simulators.instruments.device import Device, Source

_TICKS = 20  # a second
_REPEATS_AFTER = 10  # ticks
_KEPT = 1000  # results
# The width of each field of a result, in the order of their numbers.
_REVISION_2 = (4, 2, 25, 25, 4, 3, 2, 5, 4, 4, *[1] * 9, 10, *[6] * 4, *[5] * 7, 3, 3, 3, *[6] * 6,
               10, 5, 5, 14, 19, 19)  # fmt: skip
_OLD_REVISION_2 = (10, 25, 4, 3, 2, 5, 4, 4, *[1] * 9, 10, 6, 5, 5, 3, 6, 6, 5, 5, 14, 19)
_ADDED = {2: (), 3: (1, 2), 4: (1, 2, 25, 25, 25), 5: (1, 2, 25, 25, 25, 4)}
_ADDED[6] = (*_ADDED[5], 6, 10)
_WIDTHS = {
    (61, 1): (4, 2, 25, 25, 2, 3, 4, 4, 1, 1, 1, *[6] * 4, *[5] * 4, 19, 19, 1, 10),
    (65, 1): (10, 25, 3, 4, 1, 1, 1, 6, 5, 19, 1),
    **{(61, n): (*_REVISION_2, *[25] * (n > 2), *more) for n, more in _ADDED.items()},
    **{(65, n): (*_OLD_REVISION_2, *more) for n, more in _ADDED.items()},
}
# The number of each value's field, by message and by whether the revision is later than 1.
_NUMBERS = {
    (61, False): {"name": 3, "ok": 9, "status": 10, "lowest": 12, "highest": 13, "target": 14,
                  "torque": 15, "angle": 19, "time": 20, "id": 23},
    (61, True): {"name": 3, "ok": 11, "status": 13, "lowest": 21, "highest": 22, "target": 23,
                 "torque": 24, "angle": 28, "id": 41, "serial": 44, "time": 45, "unit": 48,
                 "kind": 49},
    (65, False): {"id": 1, "ok": 5, "status": 6, "torque": 8, "angle": 9, "time": 10},
    (65, True): {"id": 1, "ok": 9, "status": 11, "torque": 19, "angle": 20, "serial": 27,
                 "time": 28, "unit": 29, "kind": 30},
}  # fmt: skip
_NAME = "Simulated tool".ljust(25)


class Screw(NamedTuple):
    number: int  # that the tool gives the result
    torque: float  # in the tool's unit
    angle: int
    target: float
    loosened: bool


class Wrench(Device):
    """With `held`, it tightens one screw after the other to that value."""

    stream_rate = _TICKS

    def __init__(self, held: Source | None = None) -> None:
        self._held, self._count = held, 0
        self.waiting: deque[Screw] = deque()
        self.history: deque[Screw] = deque(maxlen=_KEPT)

    def tighten(self, torque: float, angle: int = 40, target: float | None = None) -> None:
        self._count += 3  # its numbers need not follow each other
        self._made(Screw(self._count, torque, angle, target or torque, False))

    def loosen(self, torque: float) -> None:
        self._count += 1
        self._made(Screw(self._count, torque, 360, torque, True))

    def _made(self, screw: Screw) -> None:
        self.waiting.append(screw)
        self.history.append(screw)

    def _next(self) -> Screw | None:
        if self._held and not self.waiting:
            self.tighten(self._held())
        return self.waiting[0] if self.waiting else None


class OpenProtocolTool(Wrench):
    """It repeats a result until that is acknowledged. With no subscriber, it only keeps it."""

    def __init__(
        self,
        held: Source | None = None,
        *,
        revisions: tuple[int, ...] = (1, 2, 3),
        unit: int = 1,
        refusal: int = 97,
        lacks: tuple[str, ...] = (),
    ) -> None:
        """`refusal` is its code for another revision, and `lacks` names the blank fields."""
        super().__init__(held)
        self._revisions, self._unit, self._refusal, self._lacks = revisions, unit, refusal, lacks
        self.gives_old_results = True
        self.stray_target: float | None = None  # sent in place of the one between its limits
        self._started, self._revision, self._unfinished = False, 0, b""
        self._sent: Screw | None = None
        self._ticks = 0
        self.heard: list[int] = []  # the messages' ids, each once

    def lose_the_client(self) -> None:
        self._started, self._revision, self._sent = False, 0, None

    def hear(self, data: bytes) -> list[bytes]:
        *messages, rest = (self._unfinished + data).split(b"\0")
        self._unfinished = rest[-64:]
        known = (one for one in messages if len(one) >= 20 and one[:8].isdigit())
        return list(filter(None, map(self._answer, known)))

    def _answer(self, message: bytes) -> bytes:
        mid, revision = int(message[4:8]), int(message[8:11].strip() or 1) or 1
        self.heard += [mid] * (mid not in self.heard)
        if mid == 1:
            was, self._started = self._started, True
            return _refusal(mid, 96) if was else _message(2, f"010001020103{_NAME}")
        if not self._started:
            return b""
        if mid == 60:
            if self._revision or revision not in self._revisions:
                return _refusal(mid, 9 if self._revision else self._refusal)
            self._revision = revision
            self.waiting.clear()
        elif mid == 64 and self.gives_old_results and message[20:].isdigit():
            return self._old_result(int(message[20:]), revision)
        elif mid == 62:
            if self._sent and self.waiting and self.waiting[0] is self._sent:
                self.waiting.popleft()
            self._sent = None
            return b""
        elif mid in (3, 63):
            self._started, self._revision = mid == 63, 0
        else:
            return _message(mid) if mid == 9999 else _refusal(mid, 99)
        return _message(5, f"{mid:04}")

    def streamed_frame(self) -> bytes:
        if not self._revision:
            self.waiting.clear()
            return b""
        self._ticks += 1
        if (screw := self._next()) is None or (
            screw is self._sent and self._ticks < _REPEATS_AFTER
        ):
            return b""
        self._sent, self._ticks = screw, 0
        return self._result(61, self._revision, screw)

    def _old_result(self, number: int, revision: int) -> bytes:
        """The number 0 asks for the latest."""
        if revision not in self._revisions:
            return _refusal(64, self._refusal)
        screw = next((one for one in reversed(self.history) if number in (0, one.number)), None)
        return self._result(65, revision, screw) if screw else _refusal(64, 15)

    def _result(self, mid: int, revision: int, screw: Screw) -> bytes:
        lowest, highest, torque = (
            round(100 * value) for value in (0.9 * screw.target, 1.1 * screw.target, screw.torque)
        )
        minute, second = divmod(screw.number % 3600, 60)
        values = {
            "name": _NAME,
            "serial": "SIM-1".ljust(14),
            "id": screw.number,
            "time": f"2026-01-02:09:{minute:02}:{second:02}",
            "ok": int(lowest <= torque <= highest),
            "status": (torque >= lowest) + (torque > highest),
            "lowest": lowest,
            "highest": highest,
            "target": round(100 * (self.stray_target or screw.target)),
            "torque": torque,
            "angle": screw.angle,
            "unit": self._unit,
            "kind": 2 if screw.loosened else 1,
        }
        names = {number: name for name, number in _NUMBERS[mid, revision > 1].items()}
        fields = ""
        for number, width in enumerate(_WIDTHS[mid, revision], 1):
            name = names.get(number, "")
            value = " " * width if name in self._lacks else str(values.get(name, 0)).zfill(width)
            fields += f"{number:02}{value}"
        return _message(mid, fields, revision)


def _message(mid: int, data: str = "", revision: int = 1) -> bytes:
    return f"{20 + len(data):04}{mid:04}{revision:03}{'0' * 9}{data}\0".encode()


def _refusal(mid: int, code: int) -> bytes:
    return _message(4, f"{mid:04}{code:02}")


class Cem3(Wrench):
    def __init__(self, held: Source | None = None, *, long: bool = True) -> None:
        super().__init__(held)
        self._long = long

    def hear(self, data: bytes) -> list[bytes]:
        return []

    def streamed_frame(self) -> bytes:
        if (screw := self._next()) is None:
            return b""
        self.waiting.popleft()
        minute, second = divmod(screw.number % 3600, 60)
        torque, when = (
            screw.torque * (-1 if screw.loosened else 1),
            f"26/01/02,09:{minute:02}:{second:02}",
        )
        more = (
            f"{torque:+06.1f},nm    ,{screw.angle:+04},deg,OO,123456A"
            if self._long
            else f"{torque:05.1f}"
        )
        return f"RE,{screw.number % 1000:03},{more},{when}\r\n".encode()
