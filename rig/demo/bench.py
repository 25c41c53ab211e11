"""The demo's own bench has simulated instruments on real ports, and a file that names them."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from rig.demo.devices import Stimulus
from rig.setup.bench import Bench, parse_bench
from rig.setup.toml_file import TomlFile
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.instruments.modbus import AngleEncoder
from rig_simulators.ports import ServedPort, serve
from rig_simulators.world import SteppedWorld, World

LEVER = 250.0  # mm
BLOCK = 1.0  # mm, for checking the dials

_BENCH_FILE = """\
name = "Simulated bench"
simulated = true

[resistance]
driver = "mark10"
port = {resistance}
lever = "{lever:g} mm"
lever_tolerance = "0.5 mm"
accuracy = "0.2 %"
id = "SIM-FORCE"
check = {{references = ["{weight:g} N"], allowed = "1 %"}}
{pace}
[radial]
driver = "mitutoyo"
port = {radial}
channel = 1
id = "SIM-RADIAL"
check = {{references = ["{block:g} mm"], allowed = "0.003 mm"}}
unit = "mm"
{pace}
[axial]
driver = "mitutoyo"
port = {axial}
channel = 2
id = "SIM-AXIAL"
check = {{references = ["{block:g} mm"], allowed = "0.003 mm"}}
unit = "mm"
{pace}
[angle]
driver = "modbus"
port = {angle}
register = 0
type = "uint32"
scale = 0.01
unit = "deg"
{pace}"""


@dataclass(frozen=True)
class ServedBench:
    """A served bench is a set of simulators that listen on real ports."""

    ports: dict[str, ServedPort]  # by role; the two dials share one
    bench_file: str
    held: dict[str, float]  # by role, a reading to send whatever the world does


def weight_for(force: float) -> float:
    """Give a round weight in N, for checking a gauge that measures this force."""
    return float(f"{force:.1g}")


@contextmanager
def serve_bench(world: World, force: float, transport: str | None = None) -> Iterator[ServedBench]:
    """Serve a force gauge fit for `force` newtons, two dials on a multiplexer, and an encoder."""
    stepped = isinstance(world, SteppedWorld)
    held: dict[str, float] = {}

    def stimulus(role: str) -> Stimulus:
        return Stimulus(
            world=world, role=role, load=force, held=held, tension_sign=-1, wraps_angle=False
        )

    gauge = Mark10(
        stimulus("resistance"),
        series=4 if stepped else 5,  # a Series 4 is polled, and so sets the pace itself
        decimals=max(0, 3 - math.floor(math.log10(force))),
    )
    dials = Multiplexer({1: stimulus("radial"), 2: stimulus("axial")})
    with (
        serve(gauge, transport) as gauge_port,
        serve(dials, transport) as dials_port,
        serve(AngleEncoder(stimulus("angle")), "tcp") as encoder_port,
    ):
        ports = {
            "resistance": gauge_port,
            "radial": dials_port,
            "axial": dials_port,
            "angle": encoder_port,
        }
        names = {role: json.dumps(served.port) for role, served in ports.items()}
        pace = "rate = 0\n" if stepped else ""
        text = _BENCH_FILE.format(
            lever=LEVER, weight=weight_for(force), block=BLOCK, pace=pace, **names
        )
        yield ServedBench(ports=ports, bench_file=text, held=held)


def usual_bench(*, wrench: bool = False) -> Bench:
    """Describe the same instruments for a simulation with no bench file. No port is opened."""
    ports = {"resistance": '"force"', "radial": '"dials"', "axial": '"dials"', "angle": '"encoder"'}
    text = _BENCH_FILE.format(lever=LEVER, weight=10, block=BLOCK, pace="", **ports)
    if wrench:
        text += '\n[tightening]\ndriver = "open-protocol"\nport = "wrench"\nid = "TW-1"\n'
    return replace(parse_bench(TomlFile("The simulated bench", text)), is_the_demos=True)
