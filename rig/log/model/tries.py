"""Records as the adviser takes them."""

from collections.abc import Sequence
from itertools import takewhile

from rig.adjust.tries import Gauging, Tries, Try
from rig.log.model.records import Findings
from rig.setup.parts.wire_race import WireRace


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


def as_a_gauging(dimensions: tuple[str, float] | None) -> Gauging | None:
    """The sum has no uncertainty here, since the adviser learns by itself how good it is."""
    return Gauging(dimensions[1], 0.0) if dimensions else None
