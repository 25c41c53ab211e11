"""The part that a history is about, and the benches that it is made on."""

import re
from dataclasses import dataclass
from functools import cache

from rig.demo.examples import example_names, load_part_or_example
from rig.procedure.plans import plan_for
from rig.setup.recipe import Recipe
from tests.bench import TYPED_BENCH, recipe_of
from tests.histories.truth import Chance, Limits

# The technician hands the wrench's reports to the bench, so this port is never opened.
_WRENCH = '[tightening]\ndriver = "tohnichi-cem3"\nport = "/nonexistent/wrench"\n'
_OWN_VALUE = '\n[[steps]]\ntext = "Measure it"\nvalue = "{name}"\nunit = "mm"\nupper = 0.8\n'
_GAP = _OWN_VALUE.format(name="Gap") + 'before = "balls"\n'
_HEIGHT = _OWN_VALUE.format(name="Height") + 'before = "verdict"\n'


@dataclass(frozen=True)
class Shop:
    recipe: Recipe
    limits: dict[str, Limits]
    has_a_wrench: bool

    def bench_file(self, name: str) -> str:
        wrench = _WRENCH if self.has_a_wrench else ""
        return f'name = "{name}"\n{TYPED_BENCH}{wrench}'

    @property
    def torque(self) -> float:
        screws = getattr(self.recipe, "adjustment", None) or self.recipe.mounting
        return screws.full_torque

    @property
    def part_file_with_no_limit_on_the_gap(self) -> str:
        return self.recipe.text.replace(_GAP, _GAP.replace("upper = 0.8\n", ""))

    def revised(self, revision: str) -> Recipe:
        return _recipe(f'revision = "{revision}"\n{self.recipe.text}')

    def __str__(self) -> str:
        wrench = ", with a digital wrench" if self.has_a_wrench else ""
        return f"{self.recipe.id} ({', '.join(self.limits)}){wrench}"


def choose_a_shop(chance: Chance) -> Shop:
    example = load_part_or_example(chance.choice(example_names()))
    # Few screws keep the work with the wrench short.
    text, counts_screws = re.subn(r"(?m)^screws = \d+", "screws = 4", example.text)
    if example.kind == "wire-race" and chance.happens(0.6):
        text += _GAP
    if chance.happens(0.4):
        text += _HEIGHT
    recipe = _recipe(text)
    limits = {
        wanted.name: Limits(wanted.lower or 0.0, wanted.upper, wanted.unit)
        for stage in plan_for(recipe)
        for wanted in stage.characteristics
    }
    return Shop(recipe, limits, has_a_wrench=bool(counts_screws) and chance.happens(0.5))


_recipe = cache(recipe_of)
