"""This plans a flanged bearing unit, after the data sheet of the units L1872."""

from rig.procedure.dials.inspections import AtStops
from rig.procedure.dials.readings import DialTask
from rig.procedure.dials.runout import SHAFT, Runout
from rig.procedure.instructions.screws import torque_wrench
from rig.procedure.instructions.stage import Instructions
from rig.procedure.step import Stage
from rig.procedure.view import Prompt
from rig.setup.parts.flanged_unit import FlangedUnit
from rig_text import figure, phrase, phrase_in, sentences

_C3_DOUBT = phrase_in(
    "for the shop", "The maker states C3 for cast-iron supports, and this unit is stainless."
)


def plan(recipe: FlangedUnit) -> list[Stage]:
    listed = recipe.listed
    (least, most) = recipe.clearance_limits
    most_torque = figure(f"{listed['most_torque_nm']:g} Nm")
    key = figure(f"{listed['key_mm']:g} mm")
    torque = phrase(
        "At most {torque}. The maker's other table lists {other}; keep to the lower.",
        torque=most_torque,
        other=figure(f"{listed['listed_torque_nm']:g} Nm"),
    )
    prompts = (
        Prompt(
            "mount.shaft",
            phrase("Bolt on the unit and fit the shaft"),
            (
                phrase(
                    "The shaft has a diameter of {bore} mm, with tolerance h6.",
                    bore=listed["bore_mm"],
                ),
            ),
        ),
        Prompt(
            "mount.set-screws",
            phrase("Tighten both set screws to {torque}", torque=most_torque),
            (
                phrase(
                    "The {screw} set screws are 120° apart. Use a {size} hexagon key.",
                    screw=listed["set_screw"],
                    size=key,
                ),
                torque,
            ),
        ),
    )
    tools = (torque_wrench(most_torque), phrase("{size} hexagon key", size=key))
    doubts = () if recipe.clearance else (_C3_DOUBT,)
    remarks = (
        (phrase("Set screws"), sentences(f"{listed['set_screw']}.", torque)),
        *((phrase("Clearance limits"), doubt) for doubt in doubts),
    )
    clearance = AtStops(
        phrase_in("stage", "Clearance"),
        [DialTask("clearance", "radial", phrase("Radial clearance"), most, least)],
        lambda _: [
            phrase("Press the shaft away from the dial gauge"),
            phrase("Press the shaft towards the dial gauge"),
        ],
        (
            phrase("Put the radial dial gauge on the shaft, close to the bearing."),
            phrase("Press just hard enough to take up the play."),
        ),
    )
    if doubts:
        clearance.advice = (
            *doubts,
            phrase("If your drawing has other limits, add [clearance] to the part file."),
        )
    return [
        Instructions(phrase_in("stage", "Mount"), prompts, remarks, needs=tools),
        clearance,
        Runout.of(recipe.runout, turned=SHAFT),
    ]
