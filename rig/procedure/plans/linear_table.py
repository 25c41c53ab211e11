"""This plans a linear table, after Franke's technical information on linear systems.

The maker defines the three accuracies and their limits. How they are sampled is our choice.
"""

from collections.abc import Sequence
from dataclasses import replace

from rig.procedure.dials.inspections import AtStops, Travel, stretches
from rig.procedure.dials.readings import DialTask, spread
from rig.procedure.instructions.stage import Instructions
from rig.procedure.step import Stage
from rig.procedure.view import Prompt
from rig.setup.parts.linear_table import LinearTable
from rig_text import figure, phrase, phrase_in

_SET_UP = Prompt(
    "prepare.base",
    phrase("Fix the table on a flat base"),
    (
        phrase("The maker's accuracies apply only on a flat base."),
        phrase("Move the table to its zero point."),
    ),
)


def plan(recipe: LinearTable) -> list[Stage]:
    limits = recipe.limits
    along = stretches(recipe.stroke, limits["per_mm"])
    running = DialTask("running", "axial", phrase("Running accuracy"), limits["running_mm"])
    sideways = DialTask("running_side", "radial", phrase("Sideways running"), limits["running_mm"])
    positioning = DialTask(
        "positioning", "radial", phrase("Positioning error"), limits["positioning_mm"]
    )
    repeatability = DialTask(
        "repeatability", "radial", phrase("Repeatability"), limits["repeatability_mm"]
    )
    middle = figure(f"{recipe.stroke / 2:g}")
    return [
        Instructions(
            phrase_in("stage", "Prepare"),
            [replace(_SET_UP, warnings=recipe.warnings)],
            tuple((phrase("Stroke"), warning) for warning in recipe.warnings),
            needs=(phrase("straightedge"), phrase("gauge blocks")),
        ),
        Travel(
            phrase_in("stage", "Running"),
            running,
            along,
            phrase(
                "Mount the axial dial gauge on the table, with its tip on top of a straightedge."
            ),
        ),
        Travel(
            phrase_in("stage", "Running"),
            sideways,
            along,
            phrase(
                "Mount the radial dial gauge on the table, "
                "with its tip on the side of the straightedge."
            ),
        ),
        AtStops(
            phrase_in("stage", "Positioning"),
            [positioning.on(stretch) for stretch in along],
            _positions,
            (
                phrase("Set the radial dial gauge against the table, in line with the stroke."),
                phrase(
                    "Fill the distance from the first position with gauge blocks. "
                    "Then read the error."
                ),
            ),
            _largest_error,
        ),
        AtStops(
            phrase_in("stage", "Repeatability"),
            [repeatability],
            lambda _: (
                [phrase("Move away, and back to {position} mm", position=middle)]
                * recipe.approaches
            ),
            (
                phrase(
                    "Set the radial dial gauge in line with the stroke, "
                    "so that the table touches its tip at that position."
                ),
            ),
        ),
    ]


def _positions(task: DialTask) -> list[str]:
    start, end = task.stretch
    return [
        phrase("Move the table to {position} mm", position=figure(f"{position:g}"))
        for position in (start, (start + end) / 2, end)
    ]


def _largest_error(readings: Sequence[float]) -> float:
    return max(spread([readings[0], reading]) for reading in readings)
