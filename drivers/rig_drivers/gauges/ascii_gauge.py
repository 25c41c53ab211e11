"""Any gauge that sends a line of text for each reading, described by settings alone."""

import re

from rig_drivers.gauges.line_patterns import (
    is_clean_line,
    reading_pattern,
    search_patterns,
    written_bytes,
)
from rig_drivers.gauges.plausibility import DecimalsLock, DigitWatch, ShapeWatch, out_of_shape
from rig_drivers.gauges.text_gauge import TextGauge
from rig_drivers.instrument import Driver, Instrument, SettingError
from rig_drivers.protocol import NO_UNIT, OVERLOAD, PEAK_MODE, quoted, wrong_unit
from rig_drivers.readings import Fault, Reading
from rig_drivers.settings import Setting, common_settings, factor, switch, unit_of, whole
from rig_drivers.units import BASES, find_sent_unit
from rig_text import phrase

_ECHO_SUSPECTED = Fault(
    "garbled",
    phrase("The reply seems to start with an echo of the request. If so, set `echo = true`."),
)
_PRESS_AGAIN = Fault(
    "garbled", phrase("That value may have lost a digit or its sign. Press the data key again.")
)


class AsciiGauge(TextGauge):
    def __init__(self, instrument: Instrument) -> None:
        self._settings = settings = instrument.settings
        self._channel: int | None = settings["channel"]
        request = settings["request"].data if settings["request"] else b""
        self._request_text = request = request.replace(b"{channel}", b"%d" % (self._channel or 0))
        terminator = settings["terminator"].data if settings["terminator"] else None
        super().__init__(instrument, request, terminator or None)
        self.start, self.stop = (
            settings[k].data if settings[k] else b"" for k in ("start", "stop")
        )
        self.on_key = instrument.on_key
        self._measures = instrument.measures
        self._shapes, self._digits = ShapeWatch(), DigitWatch()
        self._last_named = b""  # the last unit that was sent, whether it was believed or not
        self._decimals = DecimalsLock(settings["decimals"], settings["unit"])

    def understand(self, line: bytes) -> list[Reading | Fault] | None:
        line, padded = line.strip(b" "), line.endswith(b" ")
        if any(pattern.regex.search(line) for pattern in self._settings["ignore"] or ()):
            return None
        for key, fault in (("errors", None), ("overload", OVERLOAD), ("peak", PEAK_MODE)):
            for pattern in self._settings[key]:
                if found := pattern.regex.search(line):
                    return [fault or _error(line)] if self._is_ours(found) else None
        matches = self._settings["pattern"].regex.fullmatch
        unechoed = matches(line.removeprefix(self._request_text).lstrip(b" "))
        frame = matches(line) or unechoed
        if frame is None:
            raise ValueError
        if self._is_ours(frame):
            return self._convert(frame, padded)
        return [_ECHO_SUSPECTED] if unechoed and self._is_ours(unechoed) else None

    def misfit(self, line: bytes) -> Fault:
        """Clean text shows that the baud rate is right. Once lines have matched, it is damage."""
        if self._shapes.trusted or not is_clean_line(line):
            return super().misfit(line)
        advice = phrase(
            "The line {reply} does not match `pattern`. Write out the line in `pattern`, "
            "with {field} for the number. `rig probe` proposes one.",
            reply=quoted(line),
            field="{value}",
        )
        return Fault("garbled", advice)

    def _is_ours(self, found: re.Match[bytes]) -> bool:
        channel = found.groupdict().get("channel")
        return channel is None or self._channel in (None, int(channel))

    def _unless_blanked(self, spelling: bytes, *, whole: bool) -> bytes:
        """A balance blanks its unit while the load moves. Then the last one that it sent holds."""
        unit, trusted = self._settings["unit"], self._shapes.trusted
        if not (unit and trusted and whole):
            return spelling
        # If blanks came first, they stand for the unit of the settings.
        as_set = (
            not trusted.unit and find_sent_unit(spelling.decode("latin-1"), unit[1:]) == unit[1:]
        )
        return trusted.unit if as_set or not spelling else spelling

    def _convert(self, frame: re.Match[bytes], padded: bool) -> list[Reading | Fault]:
        whole_part, fraction = frame["whole"].replace(b" ", b""), frame["fraction"][1:]
        spelling = frame.groupdict().get("unit", b"")
        exponent = frame["exponent"]
        is_named, trusted = bool(spelling), self._shapes.trusted
        spelling = self._unless_blanked(spelling, whole=padded or bool(fraction))
        self._last_named = spelling if is_named else self._last_named
        if not is_named and trusted and self._last_named not in (b"", trusted.unit):
            return [out_of_shape(frame[0])]  # the unit may just have been changed
        fixed = self._settings["decimals"] is not None and self._settings["unit"]
        # A press of the data key has no frames before it to compare, so the settings must do.
        key_pressed = self.on_key or (fixed and self.overdue and not self._request_text)
        if (
            not self._shapes.accepts(spelling, len(frame["fraction"] + exponent))
            and not key_pressed
        ):
            if self._shapes.trusted:
                return [out_of_shape(frame[0])]
            self._digits.doubts(whole_part)
            return []
        in_doubt = self._digits.doubts(whole_part)
        sent, unit = spelling.decode("latin-1"), self._settings["unit"]
        unit = find_sent_unit(sent, unit[1:] if unit else None) if sent else unit
        if unit is None and not spelling:
            return [NO_UNIT]
        if (
            unit is None
            or unit.base not in self._measures
            or (fixed and unit.factor != self._settings["unit"].factor)
        ):
            as_set = self._settings["unit"]
            return [wrong_unit(repr(sent), [as_set.name] if as_set else sorted(self._measures))]
        if (fixed or not (spelling or is_named)) and (fault := self._decimals.fault(len(fraction))):
            return [fault]
        if in_doubt:
            return [_PRESS_AGAIN] * self.on_key
        size = unit.factor * (self._settings["scale"] or 1.0)
        value = float(whole_part + b"." + fraction + exponent)
        step = 10.0 ** (int(exponent[1:] or 0) - len(fraction))
        return [Reading(value * size, unit.base, step * abs(size))]


def _error(line: bytes) -> Fault:
    return Fault(
        "gauge", phrase("The gauge reports an error: {reply}. Check the gauge.", reply=quoted(line))
    )


def _check(instrument: Instrument) -> None:
    settings = instrument.settings
    pattern, has_channel = str(settings["pattern"]), settings["channel"] is not None
    if not has_channel and "{channel}" in pattern + str(settings["request"]):
        raise SettingError("channel", "is missing. Set the number that {channel} stands for.")
    if has_channel and "{channel}" not in pattern:
        raise SettingError("channel", "needs {channel} in `pattern`. Add it, or remove `channel`.")
    looks_like_digits = re.fullmatch(r"([-+\d ]|\{channel\})+", str(settings["request"]))
    if looks_like_digits and pattern.lstrip().startswith("{value}") and settings["echo"] is None:
        raise SettingError(
            "echo",
            "is missing, and an echo of this request would pass for part of the value. "
            "Set it to true if the adapter echoes, or else to false.",
        )
    if settings["unit"] is None and "{unit}" not in pattern:
        raise SettingError("unit", "is missing. Set it, or put {unit} in `pattern`.")
    if settings["unit"] is None and settings["decimals"] is not None:
        raise SettingError("decimals", "is valid only for one unit. Set `unit` too.")
    if settings["on_key"] and settings["request"]:
        raise SettingError(
            "on_key", "is for a gauge that takes no requests. Remove `on_key` or `request`."
        )
    if settings["on_key"] and settings["decimals"] is None:
        raise SettingError(
            "decimals",
            "is missing. A reading from the data key is checked "
            "against `decimals` and `unit`. Set both.",
        )


DRIVER = Driver(
    AsciiGauge,
    {
        "request": Setting(written_bytes),
        "start": Setting(written_bytes),
        "stop": Setting(written_bytes),
        "on_key": Setting(switch),
        "terminator": Setting(written_bytes),
        "ignore": Setting(search_patterns),
        "pattern": Setting(reading_pattern, reading_pattern("{value} {unit}")),
        "errors": Setting(search_patterns, search_patterns("ERR|{channel} TO {number}")),
        "overload": Setting(search_patterns, search_patterns("HELP|OVER")),
        "peak": Setting(search_patterns, search_patterns("Peak")),
        "unit": Setting(unit_of(*BASES)),
        "scale": Setting(factor),
        "decimals": Setting(whole(0, 9)),
        "channel": Setting(whole(0, 99)),
        **common_settings(baud=9600, rate=20),
    },
    frozenset(BASES),
    address="channel",
    check=_check,
)
