"""The adviser learns from earlier bearings: from their tries, and from their parts' dimensions."""

from collections.abc import Sequence
from itertools import takewhile

from msgspec.structs import replace

from rig.adjust.tries import Gauging, Tries, Try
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


def for_the_adviser(
    earlier: Sequence[Findings], recipe: WireRace, lot: str | None
) -> tuple[list[Tries], int | None]:
    """Give their tries, and how many of the last are of this lot, if it has a name."""
    alike = [findings for findings in earlier if findings.method == recipe.adjustment.method]
    of_lot = len(list(takewhile(lambda findings: findings.lot == lot, reversed(alike))))
    return [tries_of(findings, recipe) for findings in alike], of_lot if lot else None


def tries_of(findings: Findings, recipe: WireRace | None = None) -> Tries:
    if not findings.tried_at:
        return [Try(mm, nm, u, fixed) for mm, nm, u, fixed in findings.tries]
    measured = dict(findings.measured_stacks)
    pulls = zip(findings.tries, findings.tried_at, strict=False)
    gauged = findings.gauging and Gauging(*findings.gauging)
    if recipe and (words := recipe.dimensions_in_words):  # another sum has another constant
        alike = findings.dimensions and findings.dimensions[0] == words
        gauged = as_a_gauging(findings.dimensions) if alike else None
    return [
        *([gauged] if gauged else []),
        *(
            Try(mm, nm, u, fixed, at, int(n), measured.get(n))
            for (mm, nm, u, fixed), (at, n) in pulls
        ),
    ]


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


def as_a_gauging(dimensions: tuple[str, float] | None) -> Gauging | None:
    """The sum has no uncertainty here, since the adviser learns by itself how good it is."""
    return Gauging(dimensions[1], 0.0) if dimensions else None


def _value_of(job: Job, step: OwnStep) -> str | None:
    for entry in reversed(job.under(f"own.{step.name}")):
        if isinstance(entry.event, TextEntered):
            return entry.event.entered
        for result in getattr(entry.event, "results", ()):
            return f"{result.value!r} {result.unit}"
    return None
