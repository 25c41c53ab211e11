"""`rig calc crossed-roller`"""

from pathlib import Path
from typing import Annotated

import typer

from rig import calc
from rig.cli.calc.loads import Axial, Radial
from rig.cli.calc.worksheet import Quantity, Worksheet, number, quantity
from rig.cli.options import Json

_AS_GOOD = 0.02  # of the lowest largest force


def crossed_roller(
    roller_diameter: Annotated[Quantity, quantity("mm", "Dw.")],
    roller_length: Annotated[Quantity, quantity("mm", "Lw.")],
    rollers: Annotated[int, typer.Option(help="The number of rollers in both sets together.")],
    pitch_diameter: Annotated[
        Quantity, quantity("mm", "The diameter of the circle through the rollers' centres.")
    ],
    axial: Axial = None,
    radial: Radial = None,
    moment: Annotated[Quantity | None, quantity("Nm", "The tilting moment M.")] = None,
    clearance: Annotated[
        Quantity | None,
        quantity("mm", "The axial clearance G. Below zero means preload. The default is 0."),
    ] = None,
    contact_angle: Annotated[Quantity | None, quantity("deg", "α [45 deg].")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plots as PNG, SVG or PDF.")
    ] = None,
    each: Annotated[bool, typer.Option("--each", help="List every roller's load.")] = False,
    as_json: Json = False,
) -> None:
    """Calculate each roller's load in a crossed-roller bearing, and the best clearance."""
    # This loads SciPy, which the other calculations do not need.
    from rig.cli.calc.roller_plots import print_plots, save_plots

    sheet = Worksheet(as_json)
    found = sheet.calculate(
        calc.crossed_roller,
        roller_diameter=roller_diameter,
        roller_length=roller_length,
        rollers=rollers,
        pitch_diameter=pitch_diameter,
        axial=axial,
        radial=radial,
        moment=moment,
        clearance=clearance,
        contact_angle=contact_angle,
    )
    if plot:
        save_plots(found, plot)
    best = f"{found.best_clearance_mm:z.3f} mm"
    lowest = number(found.best_max_force_n, "N")
    near = found.max_force_n <= found.best_max_force_n * (1 + _AS_GOOD)
    listed = enumerate(zip(found.angles_deg, found.forces_n, strict=True), 1) if each else ()
    sheet.show(
        found,
        [
            "squeeze = ±(axial travel + tilt × radius × cos ψ) sin α "
            "+ (radial travel × cos ψ − G / 2) cos α",
            "Q = K × squeeze^1.11 at each angle ψ; all Q together balance Fa, Fr and M",
        ],
        {
            "Loaded rollers": f"{found.loaded_rollers} of {rollers}",
            "Largest force": number(found.max_force_n, "N"),
            "Axial travel": f"{found.axial_travel_mm:z.4f} mm",
            "Radial travel": f"{found.radial_travel_mm:z.4f} mm",
            "Tilt": f"{found.tilt_deg:z.5f}°",
            **{f"Roller {n}, {angle:.1f}°": number(force, "N") for n, (angle, force) in listed},
        },
        [
            f"The largest force is lowest, {lowest}, at an axial clearance of {best}.",
            near and f"The clearance given comes within {_AS_GOOD * 100:g} % of that.",
            "The model assumes rigid rings. It ignores friction and heat from preload.",
        ],
    )
    if not as_json:
        print_plots(found)
