"""Records of modelled bearings with known values, on which the adviser was followed."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from rig import Gauging, Try, advise
from rig.adjust import REMEMBERED
from tests.adjust.bearings import TARGET, TIGHTER, usual_curve
from tests.bench import recipe_of
from tests.quality.lots import record

FINE = 'method = "shims", start = "0.3 mm", stock = ["0.005 mm", "0.02 mm", "0.1 mm"]'
COARSE = 'method = "shims", start = "0.3 mm", stock = ["0.025 mm", "0.1 mm"]'
RING = 'method = "ring", start = "0.3 mm", pitch = "1.5 mm"'


def part_file(adjustment=FINE, percent=10, more=""):
    return (
        f'id = "P-400"\nkind = "wire-race"\nadjustment = {{ {adjustment} }}\n{more}\n'
        f'resistance = {{ target = "10 Nm", tolerance = "{percent} %", places = 1 }}'
    )


def part(*arguments, **named):
    return recipe_of(part_file(*arguments, **named))


@dataclass(frozen=True)
class Truth:
    centre: float = 0.33
    scatter: float = 0.015
    repeatability: float = 0.002
    curve: Callable[[float], float] = usual_curve
    dirt: float = 0.0  # the share of assemblies that drag by a fifth to a half more
    unstated: float = 0.0  # the scatter of a pull, beyond the 1 % that it states
    play_to: float | None = None  # mm: how well the play is measured, if it is

    @property
    def slope(self):
        return TARGET * (self.curve(1e-4) - self.curve(-1e-4)) / 2e-4


def advised_lot(truth, recipe=None, count=30, seed=0):
    recipe, rng, history, records = recipe or part(), random.Random(seed), [], []
    tighter = TIGHTER[recipe.adjustment.method]
    for number in range(count):
        ideal, tries, built = rng.gauss(truth.centre, truth.scatter), [], 0
        play = truth.play_to and (rng.gauss(ideal - tighter * 0.1, truth.play_to), truth.play_to)
        first = [Gauging(*play)] if play else []
        while (advice := advise(recipe, first + tries, history[-REMEMBERED:])).action in (
            "adjust",
            "remeasure",
        ):
            if advice.action == "adjust":
                built += 1
                made = rng.gauss(advice.setting, truth.repeatability)
                true = TARGET * truth.curve(tighter * (made - ideal))
                true *= rng.uniform(1.2, 1.5) if rng.random() < truth.dirt else 1
            pulled = true * rng.gauss(1, 0.01) * rng.gauss(1, truth.unstated)
            tries.append(Try(advice.setting, pulled, 0.01 * pulled, assembly=built))
        history.append(first + tries)
        records.append(
            record(
                number,
                tries[-1].resistance,
                method=recipe.adjustment.method,
                setting=tries[-1].setting,
                assemblies=built,
                tries=tuple((one.setting, one.resistance, one.uncertainty, 0.0) for one in tries),
                tried_at=tuple((0.0, one.assembly) for one in tries),
                gauging=play,
            )
        )
    return records
