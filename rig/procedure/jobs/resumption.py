"""What has changed since a job was left open, and which of its steps still count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from rig.log.model.job import Job, only
from rig.log.model.steps import (
    Decided,
    Done,
    Fitted,
    Measurement,
    PlayDecided,
    PlayRead,
    ValueEntered,
)
from rig.procedure.gauges.station import Station
from rig.procedure.plans import plan_for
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
_ANOTHER_SETTING = {"kind", "adjustment.method", "adjustment.pitch"}
_MOST_SHOWN = 4


@dataclass(frozen=True)
class Resumption:
    recipe: Recipe  # to go on with
    changes: tuple[str, ...]
    drops: tuple[int, ...]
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
    drops = _dropped(job, recipe, set(misread))
    consequence = phrase("Work goes on after the last confirmed step.")
    if any(not key.startswith(_NEEDS_NO_NEW_WORK) for key in changed):
        fits = [] if changed.keys() & _ANOTHER_SETTING else only(Fitted, job.under("adjust"))
        kept = {entry.seq for entry in (*job.under("assemble"), *fits)}
        drops = tuple(entry.seq for entry in job.done if entry.seq not in kept)
        consequence = phrase(
            "With the new part file, the bearing must be tightened and measured again."
        )
    elif misread:
        consequence = phrase("Readings taken with the old gauge settings no longer count.")
    elif changed:
        consequence = phrase("Work goes on with the new part file.")
    may_keep = bool(changed) and "resistance.lever" not in changed
    return Resumption(recipe, tuple(changes), drops, consequence, may_keep)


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


def _decides(step: Done) -> bool:
    if isinstance(step, PlayRead):
        return step.gauging is not None
    return isinstance(step, Decided | PlayDecided | ValueEntered)


def _dropped(job: Job, recipe: Recipe, misread: set[int]) -> tuple[int, ...]:
    """A decision goes with its measurements or its limits, and takes along what rests on it."""
    criteria = {stage.key: stage.criteria for stage in plan_for(recipe)}
    drops = set(misread)
    reopened = False
    for stage in plan_for(job.recipe):
        entries = job.under(stage.key) if stage.key else []
        if reopened:
            drops |= {entry.seq for entry in entries}
        elif criteria.get(stage.key) != stage.criteria or any(e.seq in drops for e in entries):
            drops |= {e.seq for e in entries if _decides(e.event)}
            reopened = stage.reassembles
    return tuple(sorted(drops))
