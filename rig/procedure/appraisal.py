"""This module says whether a bench suits a part, before any gauge is connected."""

from dataclasses import dataclass, field

from rig.errors import InputError
from rig.procedure.gauges.station import Station
from rig.procedure.plans import plan_for
from rig.setup.bench import Bench
from rig.setup.recipe import Recipe

# A hook may sit in a hole of the inner ring, which is a little inside the ball race.
_SHORTEST_LEVER = 0.75  # of the ball race's radius
_LONGEST_LEVER = 2000.0  # mm beyond the ball race


@dataclass
class Appraisal:
    problems: list[str] = field(default_factory=list)
    # By result, the share of its tolerance that twice the standard uncertainty takes.
    shares: dict[str, float | None] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)


def appraise(bench: Bench, recipe: Recipe) -> Appraisal:
    station = Station(bench)
    appraisal = Appraisal()
    for stage in plan_for(recipe):
        try:
            stage.check(station)
            for characteristic, share in stage.appraise(station):
                appraisal.shares[characteristic.name] = share
                appraisal.labels[characteristic.name] = characteristic.label
        except InputError as error:
            appraisal.problems.append(str(error))
    appraisal.problems = list(dict.fromkeys(appraisal.problems + _lever_problems(bench, recipe)))
    return appraisal


def _lever_problems(bench: Bench, recipe: Recipe) -> list[str]:
    gauge = bench.gauges.get("resistance")
    diameter = getattr(recipe, "ball_race_diameter", None)
    resistance = getattr(recipe, "resistance", None)
    if not (gauge and diameter and resistance and "N" in gauge.measures):
        return []
    lever = resistance.lever or gauge.metrology.lever
    if not lever or _SHORTEST_LEVER * diameter / 2 <= lever <= diameter / 2 + _LONGEST_LEVER:
        return []
    return [
        f"A lever of {lever:g} mm does not fit a ball race diameter of {diameter:g} mm. "
        "Measure from the axis to the hook, and give that as lever under [resistance] of the "
        f"{'part' if resistance.lever else 'bench or the part'}."
    ]
