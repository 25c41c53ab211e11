"""A twin is a user's own bench, with a simulator in the place of each instrument.

The twin keeps the bench file's drivers and settings, so that those are what is tested. It has no
plant and no printer, because nothing simulated may reach them. It demands no release and no listed
order, because a part file is tried before it has either.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from rig.demo.actual import Actual
from rig.demo.bench import ServedBench
from rig.demo.devices import Sensor, Stimulus, device_for, has_simulator
from rig.demo.follower import design_of
from rig.errors import InputError
from rig.setup.bench import Bench, GaugeSetup, Metrology
from rig.setup.instrument import configure_instrument
from rig.setup.parts.linear_guide import LinearGuide
from rig.setup.recipe import Recipe
from rig.setup.roles import ROLES, WRENCH, is_the_shops
from rig.setup.toml_file import TomlFile
from rig_drivers.links.connections import by_port
from rig_drivers.units import find_unit
from rig_simulators.instruments.device import Device
from rig_simulators.instruments.modbus import TcpGateway
from rig_simulators.ports import ServedPort, serve
from rig_simulators.technician import Motion
from rig_simulators.world import World

_HEADROOM = 4  # times the usual load, for a tight bearing's breakaway
_STEPS = {"mm": 0.001, "deg": 0.01, "°C": 0.1}
_OWN_FORCE_STEP = 0.0001  # N, for a gauge of the shop's own steps
_ROOM = 21.0  # °C


@dataclass
class Twin:
    bench: Bench
    arm: float  # the resistance, over what the gauge feels
    notices: list[str] = field(default_factory=list)
    stand_ins: list[str] = field(default_factory=list)  # roles
    sensors: dict[str, Sensor] = field(default_factory=dict)  # by role
    devices: dict[tuple[str, ...], Device] = field(default_factory=dict)  # by the roles on a port
    held: dict[str, float] = field(default_factory=dict)  # by role, whatever the world does
    misreadings: dict[str, float] = field(default_factory=dict)  # of typed gauges, by role


def twin_of(
    bench: Bench,
    recipe: Recipe,
    world: World,
    resistance: float | None = None,
    actual: Mapping[str, Actual] | None = None,
) -> Twin:
    """Build the twin. `resistance` is the true one, if it is known, and sets the gauge's range."""
    unit, notices = _resistance_unit(bench, recipe)
    gauges = {role: _stood_in_for(gauge, notices) for role, gauge in bench.gauges.items()}
    simulated = replace(
        bench,
        gauges=gauges,
        simulated=True,
        plant=None,
        printer=None,
        backup=None,
        released_only=False,
        orders=None,
    )
    has_lever = unit == "N" and not isinstance(recipe, LinearGuide)
    lever = _lever(bench, recipe) if has_lever else None
    actual = actual or {}
    if true_lever := actual.get("resistance", Actual()).lever:
        if not lever:
            raise InputError("actual: resistance.lever: this bench uses no lever. Leave it out.")
        lever = true_lever
    twin = Twin(
        bench=simulated,
        arm=lever / 1000 if lever else 1.0,
        notices=notices,
        stand_ins=[role for role in gauges if gauges[role] is not bench.gauges[role]],
    )
    for role, really in actual.items():
        if gauges[role].instrument is None:
            twin.misreadings[role] = really.misreading(gauges[role])
    target = design_of(recipe).target
    load = (resistance or target) / twin.arm
    greatest_load = _HEADROOM * max(load, target / twin.arm)  # the target may be mistyped
    for role, instrument in simulated.instruments.items():
        base = unit if role == "resistance" else _base_of(gauges[role], recipe)
        capacity = instrument.settings["capacity"]
        full_scale = capacity.value if capacity else greatest_load
        if base == "°C":
            world.play(Motion(1.0, {role: [_ROOM]}))
        really = actual.get(role, Actual())
        twin.sensors[role] = Sensor(
            instrument=really.instrument(instrument),
            source=really.distorted(Stimulus(world=world, role=role, load=load, held=twin.held)),
            base=base,
            step=_least_step(gauges[role], base, full_scale),
        )
    for roles in by_port(simulated.instruments):
        twin.devices[tuple(roles)] = device_for([twin.sensors[role] for role in roles])
    return twin


def _least_step(gauge: GaugeSetup, base: str, full_scale: float) -> float:
    """Give the least change that the gauge's simulator should show, in `base`."""
    stated = gauge.metrology.resolution
    if stated and stated.value:
        return stated.value
    if gauge.role not in ROLES and base == "N":
        return _OWN_FORCE_STEP
    return _STEPS.get(base) or 10.0 ** (math.floor(math.log10(full_scale)) - 3)


@contextmanager
def serve_twin(twin: Twin, file: TomlFile, transport: str | None) -> Iterator[ServedBench]:
    """Serve a twin on real ports. Its bench file is the user's, changed to name those ports."""
    import tomlkit

    left_out = ("plant", "printer", "backup", "orders", "released_only")
    tables = {key: value for key, value in file.tables().items() if key not in left_out}
    with ExitStack() as stack:
        ports: dict[str, ServedPort] = {}
        for roles, device in twin.devices.items():
            serving = serve(device, None if isinstance(device, TcpGateway) else transport)
            ports |= dict.fromkeys(roles, stack.enter_context(serving))
        for role, served in ports.items():
            sensor = twin.sensors[role]
            if sensor.instrument.settings["echo"]:
                served.switch_on("echo")
            parent = tables["gauges"] if is_the_shops(role) else tables
            if role in twin.stand_ins:
                stand_in = {"driver": sensor.instrument.driver, "unit": sensor.base}
                parent[role] = _metrology_in(parent[role]) | stand_in
            parent[role]["port"] = served.port
        if WRENCH in ports:  # nobody is there to use it
            tables[WRENCH] = _metrology_in(tables[WRENCH]) | {"driver": "manual"}
        text = tomlkit.dumps(tables | {"simulated": True})
        yield ServedBench(ports=ports, bench_file=text, held=twin.held)


def _metrology_in(table: Mapping[str, Any]) -> dict[str, Any]:
    """Keep those keys of a gauge's table that do not depend on its driver."""
    return {key: value for key, value in table.items() if key in Metrology.model_fields}


def _base_of(gauge: GaugeSetup, recipe: Recipe) -> str:
    """A gauge that could measure anything measures what the part's step asks of it."""
    units = (find_unit(step.unit or "") for step in recipe.steps if step.gauge == gauge.role)
    asked = (unit.base for unit in units if unit and unit.base in gauge.measures)
    is_thermometer = gauge.metrology.with_pulls and "°C" in gauge.measures
    return next(asked, "°C" if is_thermometer else min(gauge.measures))


def _lever(bench: Bench, recipe: Recipe) -> float | None:
    own: float | None = getattr(getattr(recipe, "resistance", None), "lever", None)
    gauge = bench.gauges.get("resistance")
    return own or (gauge.metrology.lever if gauge else None)


def _resistance_unit(bench: Bench, recipe: Recipe) -> tuple[str, list[str]]:
    """Decide whether the resistance gauge feels N or Nm. A notice tells of a guess."""
    gauge = bench.gauges.get("resistance")
    if gauge is None or len(gauge.measures) == 1:
        return min(gauge.measures) if gauge else "Nm", []
    if isinstance(recipe, LinearGuide) or _lever(bench, recipe):
        return "N", []
    return "Nm", ["No lever is given, so the resistance gauge is simulated as a torque gauge."]


def _stood_in_for(gauge: GaugeSetup, notices: list[str]) -> GaugeSetup:
    """Give the gauge itself, or one with the driver `ascii` if its own has no simulator."""
    if (instrument := gauge.instrument) is None or has_simulator(instrument):
        return gauge
    notices.append(
        f"The driver {instrument.driver} has no simulator. The driver ascii stands in for the "
        f"{gauge.role} gauge, so {instrument.driver} itself is not tested."
    )
    settings = {"unit": min(gauge.measures)}
    return replace(gauge, instrument=configure_instrument("ascii", instrument.port, settings))
