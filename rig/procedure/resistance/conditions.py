"""The speed and the temperature during a pull are recorded. Nothing is corrected for them."""

from bisect import bisect_left
from collections.abc import Sequence
from statistics import fmean

from msgspec.structs import replace

from rig.log.model.gauges import Readings
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import Condition, Pulled
from rig.procedure.gauges.station import BenchGauge, Station
from rig.setup.parts.common import Resistance
from rig.setup.recipe import Recipe
from rig_text import figure, phrase

SPEED = "speed"
_RPM = 6  # degrees a second


def ambient_gauges(station: Station) -> list[BenchGauge]:
    return [gauge for gauge in station.gauges.values() if gauge.setup.is_read_with_pulls]


def ambient(station: Station) -> tuple[Condition, ...]:
    """A dead thermometer stops no work."""
    return tuple(
        Condition(
            gauge.setup.role, reading and round(reading.value, 9), reading.unit if reading else ""
        )
        for gauge in ambient_gauges(station)
        for reading in [gauge.reading]
    )


def speed_of(readings: Readings, spans: Sequence[tuple[float, float]]) -> float | None:
    """Give the speed in rpm, over those spans of time."""
    seconds = readings.seconds
    angles = readings.angles
    degrees = 0.0
    lasted = 0.0
    for span in spans if angles else ():
        first, last = (min(bisect_left(seconds, time), len(seconds) - 1) for time in span)
        degrees += abs(angles[last] - angles[first])
        lasted += seconds[last] - seconds[first]
    return round(degrees / lasted / _RPM, 3) if lasted else None


def speeds_of(recipe: Recipe) -> tuple[float, ...]:
    """Give the least and the most speed for a pull, if the part has them."""
    wanted = getattr(recipe, "resistance", None)
    return wanted.speed if isinstance(wanted, Resistance) else ()


def range_in_words(speeds: Sequence[float]) -> str:
    least, most = figure(f"{speeds[0]:g}"), figure(f"{speeds[1]:g}")
    return phrase("{least} to {most} rpm", least=least, most=most)


def with_conditions(findings: Findings, job: Job) -> Findings:
    result = findings.result("resistance")
    pulls = [e.event for e in job.done if result and e.seq in result.events]
    found: dict[str, list[Condition]] = {}
    for condition in (one for pull in pulls if isinstance(pull, Pulled) for one in pull.conditions):
        found.setdefault(condition.name, []).append(condition)
    if pulls and speeds_of(job.recipe):
        found.setdefault(SPEED, [])  # it is asked for, so its absence must show
    means = tuple(_mean(name, some) for name, some in found.items())
    return replace(findings, conditions=means)


def _mean(name: str, some: Sequence[Condition]) -> Condition:
    values = [one.value for one in some if one.value is not None]
    unit = max((one.unit for one in some), default="")
    return Condition(name, round(fmean(values), 6) if values else None, unit)
