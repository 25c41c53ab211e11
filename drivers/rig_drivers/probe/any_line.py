"""This module proposes settings of the driver `ascii` for a line that no other driver knows."""

import re

from rig_drivers.gauges.line_patterns import is_clean_line, reading_pattern
from rig_drivers.probe.requests import Finding
from rig_drivers.units import find_sent_unit

_NUMBER = re.compile(r"(?:[-+] *)?(?:\d+(?:\.\d+|,\d+(?![\d.,]))?|\.\d+)(?:[eE][-+]\d\d?)?")
_UNIT = re.compile(r" *([A-Za-z]+(?:[-.*][A-Za-z]+)?)")
_ROLES = {"N": "resistance", "Nm": "resistance", "mm": "dial"}


def propose_ascii(line: bytes, request: bytes = b"") -> Finding | None:
    """Give settings that read this line, or None if it is no clean line with a number."""
    if not is_clean_line(line):
        return None
    text = line.decode().strip(" ").removesuffix(" Peak")
    numbers = list(_NUMBER.finditer(text))
    # A channel or a counter is a whole number, and has no unit.
    value = max(numbers, key=lambda n: (bool(_unit_at(text, n.end())), not n[0].isdigit()))
    base, end = _unit_at(text, value.end()) or ("", value.end())
    fields = "{value} {unit}" if base else "{value}"
    pattern = _written(text[: value.start()]) + fields + _written(text[end:])
    try:
        if not reading_pattern(pattern).regex.fullmatch(text.encode()):
            return None
    except ValueError:
        return None
    settings: dict[str, str | int] = {"request": repr(request)[2:-1]} if request else {}
    if pattern != "{value} {unit}":
        settings["pattern"] = pattern
    needs = {} if base else {"unit": 'the one that the gauge shows, such as "N" or "mm"'}
    note = f"{value[0]} is taken as the value. Compare with the display." if numbers[1:] else ""
    return Finding("ascii", _ROLES.get(base, ""), line, settings, needs, note)


def _unit_at(text: str, start: int) -> tuple[str, int] | None:
    """Give the base and the end of the unit that stands there."""
    word = _UNIT.match(text, start)
    unit = word and find_sent_unit(word[1], None)
    return (unit.base, word.end()) if word and unit else None


def _written(text: str) -> str:
    """Write text as part of a pattern, in which its numbers may change."""

    def escaped(piece: str) -> str:
        return re.sub(r"[\\*{}\x00-\x1f]", lambda found: f"\\x{ord(found[0]):02X}", piece)

    return "{number}".join(map(escaped, _NUMBER.split(text)))
