"""This plans a slewing ring, after Franke's technical documentation for the rings LV."""

from rig.calc.fixing_screws import screw_spacing
from rig.procedure.dials.runout import Runout
from rig.procedure.instructions.screws import tighten_prompt, wrench_for
from rig.procedure.instructions.stage import Instructions
from rig.procedure.plans.maintenance import of_slewing_ring
from rig.procedure.resistance.next_pull import turn_prompt
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.resistance.stage import ResistanceCheck
from rig.procedure.step import Stage
from rig.procedure.view import Prompt
from rig.setup import catalogue
from rig.setup.parts.slewing_ring import SlewingRing
from rig_text import figure, phrase, phrase_in


def plan(recipe: SlewingRing) -> list[Stage]:
    too_far_apart = _spacing_warnings(recipe)
    prompts = (
        Prompt(
            "mount.place",
            phrase("Lay the ring on its clean seat"),
            (phrase("The maker has adjusted the ring. Do not open the ring or remove its seals."),),
        ),
        tighten_prompt("mount.tighten", recipe.mounting, *too_far_apart),
        turn_prompt("mount.turn"),
    )
    remarks = (
        *((phrase("Screw spacing"), warning) for warning in too_far_apart),
        *of_slewing_ring(recipe),
    )
    return [
        Instructions(
            phrase_in("stage", "Mount"),
            prompts,
            remarks,
            needs=(wrench_for(recipe.mounting),),
            closing="mount.tighten",
            screws=recipe.mounting,
            after_loosening=("mount.tighten", "mount.turn"),
        ),
        ResistanceCheck(
            phrase_in("stage", "Resistance"),
            "resistance",
            phrase("Resistance with seals"),
            ResistanceSpec.of(recipe.resistance),
        ),
        Runout.of(recipe.runout, recipe.mounting.screws, asks_about_screws=True),
    ]


def _spacing_warnings(recipe: SlewingRing) -> list[str]:
    widest = catalogue.table("slewing-rings")["widest_screw_spacing_mm"]
    mounting = recipe.mounting
    if not mounting.screws:
        return [phrase("The screws must be no more than {widest} mm apart.", widest=widest)]
    spacing = screw_spacing(mounting.bolt_circle or recipe.ball_race_diameter, mounting.screws)
    if spacing <= widest:
        return []
    return [
        phrase(
            "The screws are {spacing} mm apart. Above {widest} mm, the ring can arch between them.",
            spacing=figure(f"{spacing:.1f}"),
            widest=widest,
        )
    ]
