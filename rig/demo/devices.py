"""This module sets up each driver's simulator as the bench file describes the real instrument.

`_SIMULATORS` has a function for each family of drivers. That function gets the sensors that share
one port, and returns the device that answers on it.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from rig.setup.instrument import family_name
from rig_drivers.gauges.line_patterns import written_bytes
from rig_drivers.instrument import Instrument
from rig_simulators.instruments import imada, mark10, modbus, text, wrenches
from rig_simulators.instruments.device import Device, Source
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.instruments.opto import OptoGauge, SimplexOptoGauge
from rig_simulators.instruments.sauter import SauterFh
from rig_simulators.world import World

_INCH = 25.4
_ZERO_ERROR = 0.004  # of the load, so that zeroing has something to do
_MID_TRAVEL = 5.0  # mm, for a dial that cannot send a negative number


@dataclass(frozen=True, kw_only=True)
class Stimulus:
    """A stimulus is what one instrument feels of the simulated world. A call gives its value."""

    world: World
    role: str
    load: float  # the usual one on the resistance gauge
    held: Mapping[str, float]  # by role, a reading to send whatever the world does
    tension_sign: int = 1
    wraps_angle: bool = True  # False for an encoder whose simulator does that itself

    def __call__(self) -> float:
        value = self.world.value(self.role)
        if self.role == "resistance":
            value = self.tension_sign * value + _ZERO_ERROR * self.load
        elif self.role == "angle" and self.wraps_angle:
            value %= 360
        return self.held.get(self.role, value)


@dataclass
class Sensor:
    """A sensor joins one instrument's settings to what that instrument is to feel."""

    instrument: Instrument
    source: Source  # in `base`
    base: str
    step: float  # the least that it should show, in `base`
    press: Callable[[], None] = field(default=lambda: None)  # its data key

    def setting(self, key: str) -> object:
        return self.instrument.settings.get(key)

    @property
    def factor(self) -> float:
        """Give the size of the unit on the instrument's display, in `base`."""
        unit = self.instrument.settings.get("unit")
        return float(unit.factor) if unit else 1.0

    def shown(self) -> float:
        return self.source() / self.factor

    def decimals(self, most: int = 6, factor: float | None = None) -> int:
        if isinstance(given := self.setting("decimals"), int):
            return given
        needed = math.ceil(-math.log10(self.step / (factor or self.factor)) - 1e-9)
        return min(max(needed, 0), most)

    def unit_among(self, units: Mapping[str, float], usual: str) -> str:
        alike = (name for name, factor in units.items() if math.isclose(factor, self.factor))
        return usual if self.factor == 1 else next(alike, usual)


def has_simulator(instrument: Instrument) -> bool:
    return bool(instrument.family.simulation) or family_name(instrument) in _SIMULATORS


def device_for(sensors: Sequence[Sensor]) -> Device:
    """Make the one device that answers for all the instruments on a port."""
    first = sensors[0]
    if simulation := first.instrument.family.simulation:

        def line(value: float) -> str:
            return simulation.line(value).decode("latin-1")

        return text.LineGauge(first.source, line, request=simulation.request)
    return _SIMULATORS[family_name(first.instrument)](*sensors)


def _mark10(sensor: Sensor) -> Device:
    names = list(mark10.UNITS)
    of_kind = names[: names.index("Nm")] if sensor.base == "N" else names[names.index("Nm") :]
    unit = sensor.unit_among({name: mark10.UNITS[name] for name in of_kind}, sensor.base)
    return mark10.Mark10(sensor.source, unit, decimals=sensor.decimals(factor=mark10.UNITS[unit]))


def _imada_zt(sensor: Sensor) -> Device:
    gauge = imada.ImadaZt(sensor.source, sensor.decimals(3, 1.0))
    gauge.unit_codes[0] = 2 if sensor.base == "N" else 14
    return gauge


def _mitutoyo(*dials: Sensor) -> Device:
    by_channel = {dial.instrument.settings["channel"]: dial for dial in dials}
    multiplexer = Multiplexer({channel: dial.shown for channel, dial in by_channel.items()})
    multiplexer.decimals_of = {channel: dial.decimals() for channel, dial in by_channel.items()}
    return multiplexer


def _opto(sensor: Sensor) -> Device:
    kind = SimplexOptoGauge if sensor.setting("cable") == "simplex" else OptoGauge
    inches = sensor.factor == _INCH
    gauge = kind(sensor.source, sensor.decimals() - (2 if inches else 0))
    gauge.in_inches = inches
    return gauge


def _open_protocol(sensor: Sensor) -> Device:
    """Make a wrench that speaks Open Protocol.

    A unit in the bench file is the sign of an older tool, which sends none.
    """
    if isinstance(revision := sensor.setting("revision"), int):
        return wrenches.OpenProtocolTool(revisions=(revision,))
    return wrenches.OpenProtocolTool(revisions=(1,) if sensor.setting("unit") else (1, 3))


def _futek(*sensors: Sensor) -> Device:
    sources = {sensor.base: sensor.source for sensor in sensors}
    return text.FutekUsb(sources.get("Nm", float), sources.get("deg", float))


def _u_wave(*dials: Sensor) -> Device:
    receiver = text.UWave({dial.instrument.settings["channel"]: dial.source for dial in dials})
    for dial in dials:
        dial.press = partial(receiver.press, dial.instrument.settings["channel"])
    return receiver


def _ascii(*sensors: Sensor) -> Device:
    return text.Together(*map(_by_its_pattern, sensors))


def _by_its_pattern(sensor: Sensor) -> Device:
    settings = sensor.instrument.settings
    channel = str(settings["channel"] or 0)
    scale = settings["scale"] or 1.0
    decimals = sensor.decimals(factor=sensor.factor * abs(scale))
    request, start, stop, end = (
        settings[key].data.replace(b"{channel}", channel.encode()) if settings[key] else b""
        for key in ("request", "start", "stop", "terminator")
    )
    form = written_bytes(re.sub(r"(?<!\\)\*", "", str(settings["pattern"]))).data + (end or b"\r\n")
    fields = {
        "channel": channel,
        "letter": "D",
        "number": "0",
        "end": "",
        "unit": str(settings["unit"] or sensor.base),
    }

    def line(value: float) -> str:
        filled = fields | {"value": f"{value / scale:+z.{decimals}f}"}
        return re.sub(r"\{(\w+)\}", lambda found: filled[found[1]], form.decode("latin-1"))

    if not sensor.instrument.on_key:
        return text.LineGauge(sensor.shown, line, request=request, start=start, stop=stop)
    gauge = text.KeyedLineGauge(sensor.shown, line)
    sensor.press = gauge.press
    return gauge


def _modbus(*sensors: Sensor) -> Device:
    bus = modbus.TcpGateway if sensors[0].instrument.port.startswith("tcp://") else modbus.RtuLine
    return bus(*map(_by_its_registers, sensors))


def _by_its_registers(sensor: Sensor) -> modbus.RegisterDevice:
    settings = sensor.instrument.settings
    tells_decimals = settings["decimals_register"] is not None and settings["decimals"] is None
    if tells_decimals:
        decimals = sensor.decimals(factor=sensor.factor * abs(settings["scale"]))
    else:
        decimals = settings["decimals"] or 0
    scale = settings["scale"] * sensor.factor / 10**decimals
    others = [settings[f"{name}_register"] for name in ("decimals", "division", "status")]
    used = [
        settings["register"],
        settings["register"] + 1,
        *(at for at in others if at is not None),
    ]
    registers = dict.fromkeys(range(min(used), max(used) + 1), 0)
    if tells_decimals:
        registers[settings["decimals_register"]] = decimals
    sign_at = None
    if settings["sign_bit"] is not None:
        sign_at = (settings["status_register"], settings["sign_bit"])

    def source() -> float:
        if sign_at or not settings["type"].startswith("uint"):
            return sensor.source()
        return math.copysign(sensor.source() + (_MID_TRAVEL if sensor.base == "mm" else 0), scale)

    return modbus.RegisterDevice(
        source,
        unit_id=settings["unit_id"],
        register=settings["register"],
        type=settings["type"],
        scale=scale,
        low_word_first=settings["word_order"] == "low-first",
        low_byte_first=settings["byte_order"] == "low-first",
        sign_at=sign_at,
        registers=registers,
    )


_SIMULATORS: dict[str, Callable[..., Device]] = {
    "ascii": _ascii,
    "futek-usb": _futek,
    "imada-ds2": lambda sensor: imada.ImadaDs2(sensor.source, decimals=sensor.decimals(3, 1.0)),
    "imada-zt": _imada_zt,
    "lutron": lambda sensor: text.Lutron(sensor.source),
    "mark10": _mark10,
    "mitutoyo": _mitutoyo,
    "modbus": _modbus,
    "open-protocol": _open_protocol,
    "opto-rs232": _opto,
    "tohnichi-cem3": lambda sensor: wrenches.Cem3(long=sensor.setting("unit") is None),
    "sauter-fh": lambda sensor: SauterFh(sensor.shown, decimals=sensor.decimals(4)),
    "u-wave": _u_wave,
}
