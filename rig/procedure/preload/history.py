"""What a record keeps for the adviser: the tries, and the sum of the parts' dimensions."""

from collections.abc import Sequence

from msgspec.structs import replace

from rig.adjust.tries import Try
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import TextEntered
from rig.setup.parts.own_steps import OwnStep
from rig.setup.parts.wire_race import WireRace
from rig.setup.units import parse_quantity


def with_tries(findings: Findings, tries: Sequence[Try]) -> Findings:
    measured = {one.assembly or 0: one.measured for one in tries if one.measured is not None}
    return replace(
        findings,
        tries=tuple((t.setting, t.resistance, t.uncertainty, t.systematic) for t in tries),
        tried_at=tuple((t.place or 0.0, t.assembly or 0) for t in tries),
        measured_stacks=tuple(measured.items()),
    )


def dimensions_of(job: Job) -> tuple[str, float] | None:
    """Give the signed sum of the parts' dimensions, in words and in mm, if all were measured."""
    if not (isinstance(recipe := job.recipe, WireRace) and (words := recipe.dimensions_in_words)):
        return None
    total = 0.0
    for step, sign in recipe.dimensions.items():
        if (text := _value_of(job, step)) is None:
            return None
        total += sign * parse_quantity(text, "mm")
    return words, round(total, 6)


def _value_of(job: Job, step: OwnStep) -> str | None:
    for entry in reversed(job.under(f"own.{step.name}")):
        if isinstance(entry.event, TextEntered):
            return entry.event.entered
        for result in getattr(entry.event, "results", ()):
            return f"{result.value!r} {result.unit}"
    return None
