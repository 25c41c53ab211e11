"""This module turns the log's classes into JSON and back.

msgspec does most of that. Where the stored layout differs from the class, `_READERS` and `_WRITERS`
convert the value of that key.
"""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from rig.log.codec.texts import Json, StoredText
from rig.log.model.gauges import GaugeUsed
from rig.log.model.results import SHOP_PREFIX
from rig.log.model.stored import Stored
from rig_text import Text

_T = TypeVar("_T", bound=Stored)
_Convert = Callable[[Any], Any]
_UNKNOWN = re.compile(r"(?:Object contains unknown field|Invalid enum value) [`'](.*?)[`']")
_CHECK_DUE_IN_FORMAT_2 = "Its check is due."  # it has only these words, and no flag
_OF_A_GAUGE = frozenset(GaugeUsed.__struct_fields__)


class UnknownError(ValueError):
    """A row holds a key or a word that this version does not know."""


def to_json(value: Stored) -> Json:
    """Give a value's JSON without its raw readings, which have a column of their own."""
    if "trace" in value.__struct_fields__:
        value = replace(value, trace={})
    data = msgspec.to_builtins(value, builtin_types=(Text, StoredText, datetime), enc_hook=_plain)
    data.pop("trace", None)
    if "over" in data:  # only a value keeps the form of its text, so the keys are values too
        data["labels"] = list(data["over"])
    return _converted(data, _WRITERS)


def _plain(value: Any) -> float | datetime:
    """Give a value as a plain float or datetime.

    msgspec takes no subclass, such as numpy's float or the time of a test's frozen clock.
    """
    if isinstance(value, datetime):
        return datetime.fromisoformat(value.isoformat())
    return float(value)


def from_json(kind: type[_T], stored: Json) -> _T:
    """Build a value from its JSON. `stored` is changed, and must not be used again."""
    if labels := stored.pop("labels", None):
        stored["over"] = {label: stored["over"][label] for label in labels}
    try:
        # Not strictly, since earlier releases have stored some whole numbers as floats.
        return msgspec.convert(_converted(stored, _READERS), kind, strict=False)
    except msgspec.ValidationError as error:
        if unknown := _UNKNOWN.match(str(error)):
            raise UnknownError(unknown[1]) from None
        raise


def _converted(data: Json, by_key: Mapping[str, _Convert]) -> Json:
    for key in data.keys() & by_key.keys():
        if data[key]:
            data[key] = by_key[key](data[key])
    return data


def _each(convert: _Convert) -> _Convert:
    return lambda items: [*map(convert, items)]


def _by_piece(measured: Json | float, convert: _Convert) -> Json | float:
    """Convert what is stored under the key `measured`.

    A dial's step has results under this key. A step that fits shims has their thickness.
    """
    if not isinstance(measured, dict):
        return measured
    return {piece: convert(result) for piece, result in measured.items()}


def _with_quantity(stored: Json) -> Json:
    """Add a result's quantity, which formats 1 and 2 leave to be told from its name and unit."""
    if "quantity" not in stored:
        ours = {"mm": "deviation", "N": "resistance", "Nm": "resistance"}.get(stored["unit"], "own")
        is_the_shops = stored.setdefault("name", "").startswith(SHOP_PREFIX)
        stored["quantity"] = "own" if is_the_shops else ours
    return stored


def _read_result(stored: Json) -> Json:
    if details := stored.pop("details"):
        kind = "ring" if "pulls" in details else "shape" if "hints" in details else None
        stored |= {kind: details} if kind else details
    return _with_quantity(stored)


def _write_result(stored: Json) -> Json:
    ring, shape, guard_band = (stored.pop(key) for key in ("ring", "shape", "guard_band"))
    if not stored["taken_over"]:  # a rare key would only make every record longer
        del stored["taken_over"]
    corrected = {} if guard_band is None else {"guard_band": guard_band}
    return stored | {"details": ring or shape or corrected}


def _read_gauge(stored: Json) -> Json:
    own = {key: stored.pop(key) for key in stored.keys() & _OF_A_GAUGE}
    own["settings"] = stored
    own.setdefault("check_due", _CHECK_DUE_IN_FORMAT_2 in own["warnings"])
    return own


def _write_gauge(stored: Json) -> Json:
    return {"role": stored.pop("role"), **stored.pop("settings"), **stored}


def _write_person(stored: Json) -> Json:
    """Leave out an empty language, so that a version without languages can read the person."""
    return {key: value for key, value in stored.items() if key != "language" or value}


def _write_time(time: datetime) -> str:
    return time.isoformat(timespec="milliseconds")


# A key holds the same class wherever it stands in an event.
_READERS: Mapping[str, _Convert] = {
    "results": _each(_read_result),
    "discards": _each(_read_result),
    "measured": lambda measured: _by_piece(measured, _read_result),
    "retests": _each(_with_quantity),
    "left_failing": _each(_with_quantity),
    "instruments": _each(_read_gauge),
    "instrument": _read_gauge,
    "findings": lambda findings: _converted(findings, _READERS),
    "former": lambda findings: _converted(findings, _READERS),
}
_WRITERS: Mapping[str, _Convert] = {
    "results": _each(_write_result),
    "discards": _each(_write_result),
    "measured": lambda measured: _by_piece(measured, _write_result),
    "instruments": _each(_write_gauge),
    "instrument": _write_gauge,
    "findings": lambda findings: _converted(findings, _WRITERS),
    "former": lambda findings: _converted(findings, _WRITERS),
    "person": _write_person,
    "started": _write_time,
    "clock_was": _write_time,
    "moved_times": _each(_write_time),
}
