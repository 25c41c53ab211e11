"""This plans a wire-race bearing, after Franke's technical documentation for the elements LEL."""

from rig.procedure.dials.runout import Runout
from rig.procedure.instructions.stage import Instructions
from rig.procedure.plans.maintenance import of_element
from rig.procedure.plans.seal import seal_stages
from rig.procedure.plans.wire_bed import WireBeds
from rig.procedure.preload.adjustment import Adjustment
from rig.procedure.preload.gauging import GaugingStage
from rig.procedure.step import Stage
from rig.procedure.view import Prompt, Sketch
from rig.setup import catalogue
from rig.setup.parts.wire_race import Ring, WireRace
from rig_text import phrase, phrase_in

_CLOSE = Prompt(
    "assemble.close",
    phrase("Lay the cover on loosely"),
    (
        phrase("Line up the holes in the two halves of the split ring."),
        phrase("Put no screws in yet. The preload is set next."),
    ),
)
_CLOSE_BY_THREAD = Prompt(
    "assemble.close",
    phrase("Screw the threaded ring in to its zero mark"),
    (
        phrase("The mark is a line across ring and housing, where the bearing still has play."),
        phrase("If there is no mark, draw one. Use the same depth on all bearings of this part."),
    ),
)


def plan(recipe: WireRace) -> list[Stage]:
    stages: list[Stage] = []
    if limit := recipe.wire_bed and recipe.wire_bed.each_ring:
        stages.append(WireBeds(limit))
    stages += [
        Instructions(
            phrase_in("stage", "Assemble"),
            _assembly(recipe),
            of_element(recipe),
            skip_if_failed=True,
            is_assembly=True,
            needs=(phrase("cloth"), phrase("grease")),
        ),
        *(
            [GaugingStage(recipe, recipe.gauging)]
            if recipe.gauging and not recipe.dimensions
            else []
        ),
        Adjustment(recipe),
        Runout.of(recipe.runout, recipe.adjustment.screws, asks_about_screws=True),
    ]
    return stages + (seal_stages(recipe.seal, recipe.resistance) if recipe.seal else [])


def _assembly(recipe: WireRace) -> tuple[Prompt, ...]:
    which_grease = phrase(
        "Use the grease that the drawing names, or else {grease}.",
        grease=catalogue.table("grease")["standard"],
    )
    return (
        Prompt(
            "assemble.clean",
            phrase("Clean the races and seats"),
            (
                phrase(
                    "Use a lint-free cloth. Remove all rust protection and dirt from the raceways."
                ),
            ),
        ),
        Prompt(
            "assemble.grease",
            phrase("Grease the seats"),
            (
                phrase(
                    "A little grease in the inner and outer wire beds holds the races in place."
                ),
                which_grease,
            ),
        ),
        Prompt(
            "assemble.races",
            phrase("Insert the races, with their joints 180° apart"),
            (
                phrase("Check that the diameter of each race matches its seat."),
                phrase("The raceways must face each other."),
            ),
            sketch=Sketch("joints"),
        ),
        Prompt(
            "assemble.balls",
            phrase("Grease the cage and insert it"),
            (
                which_grease,
                phrase("Put the cage into the ring that is not split."),
                phrase("Use only the balls supplied. If one ball is lost, replace all the balls."),
            ),
        ),
        _CLOSE_BY_THREAD if isinstance(recipe.adjustment, Ring) else _CLOSE,
    )
