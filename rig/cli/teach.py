"""`rig teach`"""

import json
from dataclasses import asdict
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rig import figures
from rig.cli import dialogue
from rig.cli.options import Json, LanguageCode
from rig.cli.output import replacing
from rig_text import figure, phrase, plural, sentences

if TYPE_CHECKING:
    from rig.procedure.resistance.teaching import Taught


def teach(
    bench: Annotated[Path, typer.Option(metavar="FILE", help="The bench file.")] = Path(
        "bench.toml"
    ),
    part: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the result into this part file, as its target."),
    ] = None,
    count: Annotated[int, typer.Option(min=1, max=50, help="How many bearings to measure.")] = 1,
    places: Annotated[
        int | None,
        typer.Option(
            min=1, max=24, help="Positions on each ring. The default is the part's, or 4."
        ),
    ] = None,
    as_json: Json = False,
    language: LanguageCode = None,
) -> None:
    """Measure bearings that are known to be good. With --part, their mean becomes the target."""
    from rig.procedure.gauges.station import Station
    from rig.procedure.resistance.teaching import Teaching, target_of
    from rig.setup.bench import load_bench
    from rig.setup.parts.common import USUAL_PLACES
    from rig.setup.taught_target import with_target

    setup = load_bench(bench)
    say = setup.chosen_language(language)
    # Before any work, so that a fault in the file does not cost the measurements.
    wanted = with_target(part, 1.0, "")[1].resistance if part else None  # type: ignore[attr-defined]
    with Station(setup) as station:
        teaching = Teaching(
            station, places or (wanted.places if wanted else USUAL_PLACES), wanted and wanted.lever
        )
        dialogue.wait_for_gauges(teaching)
        for number in range(1, count + 1):
            first = phrase(
                "Bearing {number} of {total}: turn it 2 or 3 times clockwise first.",
                number=number,
                total=count,
            )
            dialogue.say("", say(first))
            is_over = partial(teaching.has, number)
            dialogue.converse(teaching, is_over, say)
            dialogue.say(*map(say, _lines(teaching.taught[-1])))
    target, scatter = target_of(teaching.taught)
    about = plural("{count} bearing", "{count} bearings", count)
    if scatter is not None:
        about = plural(
            "{count} bearing, standard deviation {deviation}",
            "{count} bearings, standard deviation {deviation}",
            count,
            deviation=figure(f"{scatter:.2g} Nm"),
        )
    if as_json:
        found = {
            "resistance_nm": target,
            "standard_deviation_nm": scatter,
            "simulated": setup.simulated,
        }
        print(json.dumps(found | {"bearings": list(map(asdict, teaching.taught))}))
    else:
        mean = figures.amount(target, "Nm")
        result = phrase("Resistance: {value}, from {bearings}.", value=mean, bearings=about)
        print(say(sentences(result, phrase("SIMULATED") if setup.simulated else None)))
    if part:
        where = "a SIMULATED bench" if setup.simulated else setup.name or bench.name
        text, _ = with_target(part, target, f"Taught on {date.today()} at {where}, from {about}.")
        with replacing(part) as draft:
            draft.write_text(text, "utf-8", newline="")
        dialogue.say(say(phrase("That value is now the target in {file}.", file=str(part))))
        if wanted and any(abs(one.mean / target - 1) > wanted.tolerance for one in teaching.taught):
            differ = phrase(
                "The bearings differ by more than the part's tolerance. Check that all are good."
            )
            dialogue.say(f"! {say(differ)}")


def _lines(taught: "Taught") -> list[str]:
    mean, expanded, lowest, highest = (
        figures.amount(value, "Nm", taught.mean)
        for value in (taught.mean, 2 * taught.uncertainty, taught.lowest, taught.highest)
    )
    spread = None
    if taught.places > 1:
        spread = plural(
            "At {count} position, the lowest is {lowest} and the highest is {highest}.",
            "At {count} positions, the lowest is {lowest} and the highest is {highest}.",
            taught.places,
            lowest=lowest,
            highest=highest,
        )
    result = sentences(figure(f"{mean} ± {expanded} (k = 2)."), spread)
    return [result, *("! " + line for line in taught.remarks)]
