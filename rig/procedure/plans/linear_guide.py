"""This plans a roller guide, after Franke's technical information on linear systems."""

from collections.abc import Sequence

from rig.log.model.steps import Window
from rig.procedure.dials.inspections import AtStops, Travel, stretches
from rig.procedure.dials.readings import DialTask, spread
from rig.procedure.instructions.screws import torque_wrench
from rig.procedure.instructions.stage import Instructions
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.resistance.stage import ResistanceCheck
from rig.procedure.step import Stage
from rig.procedure.view import Prompt
from rig.setup.parts.linear_guide import LinearGuide
from rig_text import figure, phrase, phrase_in

_METRE = 1000.0  # mm
_UNLOAD = Prompt(
    "slide.unload",
    phrase("Take off the wipers and any load"),
    (phrase("The maker's slide resistance applies to a cassette without wipers or load."),),
)
_WIPERS = Prompt("finish.wipers", phrase("Fit the wipers again"))
_LEVEL = Prompt(
    "mount.height",
    phrase("Check that the rails are at the same height"),
    (phrase("Compare the rails at both ends. The maker gives no limit, so use the drawing."),),
)
_REALIGN = (
    phrase("Loosen the second rail, line it up, and tighten it again."),
    phrase("If that does not help, look for dirt or a burr under a rail or its shoulder."),
)


def plan(recipe: LinearGuide) -> list[Stage]:
    along = stretches(recipe.rail_length, _METRE)

    def task(name: str, role: str, label: str) -> DialTask:
        metres = min(1.0, recipe.rail_length / _METRE)
        return DialTask(name, role, label, round(recipe.listed[f"{name}_mm_per_m"] * metres, 6))

    on_the_face = phrase(
        "Put the axial dial gauge on the bare mounting face. Guide its stand along a straightedge."
    )
    tools = (phrase("straightedge"), torque_wrench(recipe.tightening))
    flatness = Travel(
        phrase_in("stage", "Flatness"),
        task("flatness", "axial", phrase("Flatness")),
        along,
        on_the_face,
    )
    flatness.when_assembled = False
    stages: list[Stage] = [
        flatness,
        Instructions(
            phrase_in("stage", "Mount"),
            _mounting(recipe),
            skip_if_failed=True,
            needs=tools,
            closing="mount.tighten",
            after_loosening=("mount.tighten", "mount.second", "mount.cassette"),
        ),
    ]
    if recipe.rails == 2:
        across = phrase(
            "Mount the radial dial gauge on the first rail, "
            "with its tip on the side of the second rail."
        )
        parallelism = Travel(
            phrase_in("stage", "Parallelism"),
            task("parallelism", "radial", phrase("Parallelism")),
            along,
            across,
        )
        parallelism.advice = _REALIGN
        stages += [parallelism, _height(recipe)]
    spec = ResistanceSpec(
        Window(*recipe.slide_limits, "N"), recipe.resistance.places, length=recipe.rail_length
    )
    unloading = Instructions(
        phrase_in("stage", "Slide"),
        [_UNLOAD],
        when_assembled=True,  # a guide that comes back for rework has its wipers on
        after_loosening=[_UNLOAD.key],
    )
    return [
        *stages,
        unloading,
        ResistanceCheck(
            phrase_in("stage", "Slide"),
            "slide_resistance",
            phrase("Slide resistance"),
            spec,
            _readjust,
        ),
        Instructions(phrase_in("stage", "Slide"), [_WIPERS], after_loosening=[_WIPERS.key]),
    ]


def _height(recipe: LinearGuide) -> Stage:
    if not recipe.height_difference:
        return Instructions(
            phrase_in("stage", "Height"),
            [_LEVEL],
            skip_if_failed=True,
            after_loosening=[_LEVEL.key],
        )
    places = [
        place
        for end in ("0", figure(f"{recipe.rail_length:g}"))
        for place in (
            phrase("Measure the first rail at {position} mm", position=end),
            phrase("Measure the second rail at {position} mm", position=end),
        )
    ]
    return AtStops(
        phrase_in("stage", "Height"),
        [DialTask("height", "axial", phrase("Height between rails"), recipe.height_difference)],
        lambda _: places,
        (
            phrase(
                "Put the axial dial gauge on top of the rail. "
                "Keep its stand on the same flat surface."
            ),
        ),
        _largest_step,
    )


def _largest_step(readings: Sequence[float]) -> float:
    return max(spread(readings[at : at + 2]) for at in range(0, len(readings), 2))


def _mounting(recipe: LinearGuide) -> list[Prompt]:
    if recipe.rails == 2:
        align = phrase("Line up the first rail")
        tighten = phrase("Screw the first rail down")
        slide = phrase("Slide a cassette onto each rail")
    else:
        align = phrase("Line up the rail")
        tighten = phrase("Screw the rail down")
        slide = phrase("Slide the cassette onto the rail")
    prompts = [
        Prompt("mount.align", align, (phrase("Use a straightedge or the locating shoulder."),))
    ]
    if recipe.is_coupled:
        lines = (
            phrase("Follow the numbers on the pieces. Keep all marking grooves on the same side."),
            phrase(
                "Clamp {diameter} mm auxiliary cylinders into the raceways at each joint. "
                "Leave no gap.",
                diameter=figure(f"{recipe.listed['auxiliary_cylinder_mm']}"),
            ),
        )
        prompts.append(Prompt("mount.couple", phrase("Join the pieces of the rail"), lines))
    line = phrase(
        "Tighten the {screw} screws, with washers, to {torque}.",
        screw=recipe.screw,
        torque=recipe.tightening,
    )
    prompts.append(Prompt("mount.tighten", tighten, (line,)))
    if recipe.rails == 2:
        coupling = (
            [phrase("Join its pieces in the same way as those of the first rail.")]
            if recipe.is_coupled
            else []
        )
        second = (phrase("Line up the second rail parallel to the first rail."), *coupling, line)
        prompts.append(Prompt("mount.second", phrase("Mount the second rail"), second))
    how = (
        phrase("Keep the cassette straight, and use no force."),
        phrase("If the guide has roller shoes, slide their plate onto the rail."),
    )
    return [*prompts, Prompt("mount.cassette", slide, how)]


def _readjust(tighter: bool) -> list[Prompt]:
    return [
        Prompt("loosen", phrase("Loosen the cassette plate a little")),
        Prompt(
            "pin",
            phrase("Turn the threaded pin for more preload")
            if tighter
            else phrase("Turn the threaded pin for less preload"),
            (
                phrase("The pin is in the long side of the cassette, and moves the roller shoe."),
                phrase("Turn the pin only a little at a time."),
            ),
        ),
        Prompt("tighten", phrase("Tighten the cassette plate")),
    ]
