"""A plan is the list of stages for one kind of part.

Each kind has a module of its name, with a function `plan`. The shop's own steps are worked in last.
"""

from importlib import import_module

from rig.procedure.instructions.tailoring import tailored
from rig.procedure.step import Stage
from rig.setup.recipe import Recipe


def plan_for(recipe: Recipe) -> list[Stage]:
    module = import_module(f"{__name__}.{recipe.kind.replace('-', '_')}")
    stages: list[Stage] = [stage for stage in module.plan(recipe) if stage.has_work]
    for stage in stages:
        stage.decide_by(recipe.rule)
    return tailored(stages, recipe)
