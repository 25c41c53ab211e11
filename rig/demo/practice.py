"""A practice bench lets a person do a gauge check on simulated instruments that have mistakes.

The simulation stands in for the person's hands and eyes. It puts on the reference that a step asks
for, and says what the display and the tape measure show.
"""

import random
from collections.abc import Collection, Mapping
from dataclasses import replace

from rig.demo.actual import Actual, parse_actual
from rig.demo.examples import load_part_or_example
from rig.demo.in_memory import MemoryStation, SimulatedClock
from rig.demo.twin import twin_of
from rig.errors import InputError
from rig.procedure.gauges.mismatch import stated_unit
from rig.procedure.view import Prompt
from rig.setup.bench import Bench
from rig.setup.units import parse_unit
from rig_simulators.world import World
from rig_text import figure, phrase

_LEVERS = ("180 mm", "200 mm", "220 mm", "300 mm", "320 mm")
_OTHER_UNITS = {"mm": ["in"], "N": ["kgf", "lbf"], "Nm": ["lbf·ft"]}
_SOME_LOAD = {"mm": 0.5, "N": 20.0, "Nm": 5.0}
_SECONDS_A_POLL = 3.0


class Practice:
    def __init__(self, bench: Bench, actual: Mapping[str, object]) -> None:
        """Without `actual`, a wrong unit and a wrong lever are drawn from the bench's name."""
        if not bench.simulated:  # else a real file would be corrected for an invented mistake
            raise InputError(
                f"{bench.place}: is a real bench. To practise, make a copy of the file, "
                "and put simulated = true in its first line."
            )
        self._actual = parse_actual(actual or _hidden_mistakes(bench), bench, "--actual")
        for role, instrument in bench.instruments.items():
            if "scale" in instrument.settings:  # the instrument does not follow a correction
                really = self._actual.setdefault(role, Actual())
                really.settings.setdefault("scale", instrument.settings["scale"])

    def station(self, bench: Bench) -> "PracticeStation":
        """Simulate a bench that has one gauge."""
        [role] = bench.gauges
        return PracticeStation(bench, role, self._actual.get(role, Actual()))


def _hidden_mistakes(bench: Bench) -> dict[str, object]:
    """No value of the file decides them, so they stay the same when the file is corrected."""
    draw = random.Random(bench.name)
    mistakes: dict[str, object] = {}
    scale = bench.gauges.get("resistance")
    if scale and scale.metrology.lever and "N" in scale.measures:
        mistakes["resistance.lever"] = draw.choice(_LEVERS)
    units = [
        (f"{role}.unit", unit)
        for role, gauge in bench.gauges.items()
        if role in ("resistance", "radial", "axial") and stated_unit(gauge)
        for unit in _OTHER_UNITS[min(gauge.measures)]
    ]
    return mistakes | dict([draw.choice(units)] if units else [])


class PracticeStation(MemoryStation):
    def __init__(self, bench: Bench, role: str, actual: Actual) -> None:
        clock = SimulatedClock()
        part = load_part_or_example("lel4-400")  # it sets the range of a gauge with no capacity
        self._twin = twin_of(bench, part, World(clock.now), actual={role: actual})
        self._role = role
        self._actual = actual
        self._twin.held[role] = 0.0
        super().__init__(self._twin, clock)

    def listen(self, closely: Collection[str]) -> None:
        self.run_until(self.now() + _SECONDS_A_POLL)

    def follow(self, prompt: Prompt) -> Prompt:
        """Do what the prompt asks for, and add to it what the person would see."""
        role = self._role
        setup = self.gauges[role].setup
        sensor = self._twin.sensors.get(role)
        base = sensor.base if sensor else min(setup.measures)
        step = prompt.key.rpartition(".")[2]
        if reference := prompt.reference:
            arm = self._twin.arm if reference.unit != base else 1.0
            self._twin.held[role] = reference.value / arm
        elif step == "display":
            self._twin.held[role] = _SOME_LOAD[base]
        if sensor and step == "typed":
            sensor.press()
        if step == "lever":
            length = figure(f"{1000 * self._twin.arm:g} mm")
            seen = phrase("SIMULATED: your tape measure shows {length}.", length=length)
        elif step in ("display", "typed"):
            unit = str(self._actual.settings.get("unit") or stated_unit(setup) or base)
            value = self._twin.held[role] / parse_unit(unit, base).factor
            value *= 1.0 if sensor else self._actual.factor
            shown = figure(f"{value:.4g} {unit}")
            seen = phrase("SIMULATED: the gauge's display shows {value}.", value=shown)
        elif reference and reference.value:
            seen = phrase("SIMULATED: the reference has been put on.")
        else:
            return prompt
        return replace(prompt, lines=(*prompt.lines, seen))
