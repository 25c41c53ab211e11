"""These stages fit a wire-race bearing's seals, and measure its resistance with them."""

from collections.abc import Iterator

from rig.calc.wire_race import seal as seal_cord
from rig.log.model.steps import Window
from rig.procedure.instructions.stage import Instructions
from rig.procedure.preload.adjustment import SEAL
from rig.procedure.resistance.next_pull import turn_prompt
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.resistance.stage import ResistanceCheck
from rig.procedure.step import Stage
from rig.procedure.view import Countdown, Prompt
from rig.setup.parts.common import Resistance
from rig.setup.parts.wire_race import Seal
from rig_text import phrase, phrase_in


def seal_stages(seal: Seal, bare: Resistance) -> list[Stage]:
    rings = {ring: size for ring in ("inner", "outer") if (size := getattr(seal, ring))}
    spec = ResistanceSpec(Window(seal.lower, seal.upper, "Nm"), bare.places, bare.lever)
    turn = turn_prompt(f"{SEAL}.turn")
    return [
        *(
            Instructions(
                phrase_in("stage", "Seal"),
                list(_fitting(ring, size, seal)),
                skip_if_failed=True,
                needs=(phrase("seal cord"), phrase("knife"), phrase("glue")),
                after_loosening=[f"{SEAL}.{ring}.fit"],
            )
            for ring, size in rings.items()
        ),
        Instructions(phrase_in("stage", "Seal"), [turn], after_loosening=[turn.key]),
        ResistanceCheck(
            phrase_in("stage", "Seal"), "sealed", phrase("Resistance with seals"), spec
        ),
    ]


def _fitting(ring: str, diameter: float, seal: Seal) -> Iterator[Prompt]:
    cord = seal_cord(diameter, fkm=seal.material == "FKM")
    key = f"{SEAL}.{ring}"
    length = round(cord.length_mm)
    yield Prompt(
        f"{key}.length",
        phrase("Cut {length} mm of seal for the inner ring", length=length)
        if ring == "inner"
        else phrase("Cut {length} mm of seal for the outer ring", length=length),
        (
            phrase("This piece is a little too long, on purpose."),
            phrase("Lay the seal into its groove to find the exact length."),
        ),
    )
    yield Prompt(
        f"{key}.trim",
        phrase("Trim both ends at a right angle"),
        (phrase("The ends must meet exactly, with no gap."),),
    )
    yield Prompt(f"{key}.clean", phrase("Take the seal out and degrease both ends"))
    if cord.primer:
        yield Prompt(
            f"{key}.prime",
            phrase("Put primer on both ends"),
            (phrase("FKM needs a primer, such as {primer}.", primer=cord.primer),),
        )
    yield Prompt(
        f"{key}.glue",
        phrase("Put glue on one end"),
        (phrase("Use a glue such as {glue}.", glue=cord.glue),),
    )
    yield Prompt(
        f"{key}.press",
        phrase("Press the ends together"),
        enter=phrase("Start"),
        picture=Countdown(cord.press_s),
    )
    yield Prompt(
        f"{key}.cure", phrase("Let the glue cure"), enter=None, picture=Countdown(cord.cure_s)
    )
    yield Prompt(f"{key}.fit", phrase("Remove excess glue, and fit the seal"))
