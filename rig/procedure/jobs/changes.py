"""Before a job is resumed, the bench looks for what has changed: the part file, or a gauge."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from rig.log.model.job import Job, only
from rig.log.model.steps import (
    Measurement,
)
from rig.procedure.gauges.station import Station
from rig.procedure.invalidation import Change, invalidated
from rig.procedure.plans import plan_for
from rig.procedure.step import Basis
from rig.setup.recipe import Recipe
from rig.setup.roles import gauge_name
from rig.setup.understood import differences
from rig_text import phrase, plural

# How the keys start that only judge or advise. Any other may change what the hands must do.
_NEEDS_NO_NEW_WORK = (
    "customer", "description", "drawing", "revision", "series", "ball_race_diameter", "speed",
    "resistance.", "runout.", "wire_bed.", "seal.", "gauging.", "adjustment.start",
    "adjustment.stock", "adjustment.foils", "adjustment.measured", "adjustment.oversize",
    "adjustment.step", "steps", "instructions.", "step_by_step", "serial_pattern", "decision_rule",
)  # fmt: skip
_ANOTHER_METHOD = {"kind", "adjustment.method", "adjustment.pitch"}
_MOST_SHOWN = 4


@dataclass(frozen=True, kw_only=True)
class Resumption:
    recipe: Recipe  # to go on with
    changes: tuple[str, ...]
    drops: tuple[int, ...]
    retightens: bool
    consequence: str
    may_keep_part_file: bool


def a_few(changes: Sequence[str]) -> tuple[str, ...]:
    more = len(changes) - _MOST_SHOWN
    rest = plural("And {count} more change.", "And {count} more changes.", more)
    return (*changes[:_MOST_SHOWN], rest) if more > 0 else tuple(changes)


def changes_in_words(before: Recipe, after: Recipe) -> list[str]:
    changed = differences(before, after).items()
    return [
        phrase("Part file: {key} was {old}, and is now {new}.", key=key, old=str(old), new=str(new))
        for key, (old, new) in changed
    ]


def resumption(job: Job, recipe: Recipe, station: Station) -> Resumption:
    """`recipe` is the part file as it is now."""
    changed = differences(job.recipe, recipe)
    changes = changes_in_words(job.recipe, recipe)
    misread = {
        entry.seq: found
        for entry in only(Measurement, job.done)
        if (found := list(_set_up_changes(entry.event, recipe, station)))
    }
    changes = [*dict.fromkeys(line for found in misread.values() for line in found), *changes]
    bases = []
    if any(not key.startswith(_NEEDS_NO_NEW_WORK) for key in changed):
        bases = [Basis.PARTS, Basis.METHOD] if changed.keys() & _ANOTHER_METHOD else [Basis.PARTS]
        consequence = phrase(
            "With the new part file, the bearing must be tightened and measured again."
        )
    elif misread:
        consequence = phrase("Readings taken with the old gauge settings no longer count.")
    elif changed:
        consequence = phrase("Work goes on with the new part file.")
    else:
        consequence = phrase("Work goes on after the last confirmed step.")
    change = Change(bases=bases, misread=misread.keys(), new_stages=plan_for(recipe))
    return Resumption(
        recipe=recipe,
        changes=tuple(changes),
        drops=invalidated(job, plan_for(job.recipe), change) if changes else (),
        retightens=bool(bases),
        consequence=consequence,
        may_keep_part_file=bool(changed) and "resistance.lever" not in changed,
    )


def _set_up_changes(step: Measurement, recipe: Recipe, station: Station) -> Iterator[str]:
    for then in step.instruments:
        if not then.at_bench and (gauge := station.gauges.get(then.role)):
            now = gauge.identify()
            if lever := getattr(getattr(recipe, "resistance", None), "lever", None):
                now = replace(now, settings={**now.settings, "lever": f"{lever:g} mm"})
            for key, (old, new) in then.rescaled(now).items():
                if key != "lever" or (then.lever and now.lever):
                    yield phrase(
                        "{gauge}: {key} was {old}, and is now {new}.",
                        gauge=gauge_name(then.role),
                        key=key,
                        old=old,
                        new=new,
                    )
