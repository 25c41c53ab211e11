"""Reads the result of a tightening from a message of Open Protocol.

In a result, each value follows its field's number. Revisions 2 and later only add fields at the
end. A field that the tool lacks is filled with spaces.
"""

import zlib
from collections.abc import Mapping
from typing import NamedTuple

RESULT, OLD_RESULT = 61, 65
HEADER_SIZE = 20  # bytes
_LAST_REVISION = 998  # 999 has a layout of its own


class _Field(NamedTuple):
    number: int
    first: int  # bytes count from 1
    last: int

    def text(self, frame: bytes) -> str:
        return printable(frame[self.first - 1 : self.last])

    def value(self, frame: bytes) -> int | None:
        named, value = frame[self.first - 3 : self.first - 1], frame[self.first - 1 : self.last]
        if named != b"%02d" % self.number or len(frame) < self.last:
            raise ValueError
        if value.strip(b" ") and not value.strip(b" ").isdigit():
            raise ValueError
        return int(value) if value.strip(b" ") else None


_RESULT_1 = {
    "name": _Field(3, 33, 57),
    "ok": _Field(9, 108, 108),
    "lowest": _Field(12, 117, 122),
    "highest": _Field(13, 125, 130),
    "target": _Field(14, 133, 138),
    "torque": _Field(15, 141, 146),
    "angle": _Field(19, 170, 174),
    "time": _Field(20, 177, 195),
    "id": _Field(23, 222, 231),
}
_RESULT_2 = {
    "name": _Field(3, 33, 57),
    "ok": _Field(11, 121, 121),
    "lowest": _Field(21, 160, 165),
    "highest": _Field(22, 168, 173),
    "target": _Field(23, 176, 181),
    "torque": _Field(24, 184, 189),
    "angle": _Field(28, 213, 217),
    "id": _Field(41, 304, 313),
    "serial": _Field(44, 330, 343),
    "time": _Field(45, 346, 364),
}
_OLD_RESULT_1 = {
    "id": _Field(1, 23, 32),
    "ok": _Field(5, 73, 73),
    "torque": _Field(8, 82, 87),
    "angle": _Field(9, 90, 94),
    "time": _Field(10, 97, 115),
}
_OLD_RESULT_2 = {
    "id": _Field(1, 23, 32),
    "ok": _Field(9, 96, 96),
    "torque": _Field(19, 135, 140),
    "angle": _Field(20, 143, 147),
    "time": _Field(28, 208, 226),
}
_LAYOUTS: Mapping[tuple[int, int], Mapping[str, _Field]] = {
    (RESULT, 1): _RESULT_1,
    (RESULT, 2): _RESULT_2,
    (RESULT, 3): _RESULT_2 | {"unit": _Field(48, 415, 415), "kind": _Field(49, 418, 419)},
    (OLD_RESULT, 1): _OLD_RESULT_1,
    (OLD_RESULT, 2): _OLD_RESULT_2,
    (OLD_RESULT, 3): _OLD_RESULT_2 | {"unit": _Field(29, 229, 229), "kind": _Field(30, 232, 233)},
}
_TEXTS = ("name", "serial", "time")


class Result(NamedTuple):
    """Torques are in hundredths of the tool's unit. What the tool does not tell is None."""

    key: str  # the same only if the result is sent again
    tool: str  # the controller's name and the tool's serial number
    id: int | None
    torque: int | None
    target: int | None
    angle: int | None
    ok: bool | None
    unit: int | None
    kind: int | None


def read_result(message: int, revision: int, frame: bytes) -> Result:
    """Raises ValueError if the frame is damaged."""
    if revision > _LAST_REVISION:
        raise ValueError
    layout = _LAYOUTS[message, min(revision, 3)]
    texts = {name: field.text(frame) for name, field in layout.items() if name in _TEXTS}
    values = {name: field.value(frame) for name, field in layout.items() if name not in _TEXTS}
    # If the tool does not count, any other field may tell two screws apart.
    number = values["id"] or f"{zlib.crc32(frame[HEADER_SIZE:]):08x}"
    parts = (number, values["torque"], values["angle"], texts["time"])
    return Result(
        " ".join(str(part) for part in parts if part not in (None, "")),
        ", ".join(filter(None, [texts.get("name"), texts.get("serial")])),
        values["id"] or None,
        values["torque"],
        _meant_target(values.get("target"), values.get("lowest"), values.get("highest")),
        values["angle"],
        None if values["ok"] is None else values["ok"] == 1,
        values.get("unit"),
        values.get("kind"),
    )


def _meant_target(target: int | None, lowest: int | None, highest: int | None) -> int | None:
    """A target outside the tool's own limits means nothing. A limit of zero is not set."""
    return target if target and (lowest or 0) <= target <= (highest or target) else None


def printable(field: bytes) -> str:
    return "".join(filter(str.isprintable, field.decode("latin-1"))).strip()
