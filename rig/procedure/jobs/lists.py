"""Between bearings, the screen lists the parts or the open jobs."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta

from rig import figures
from rig.log.model.job import Job
from rig.procedure.flow.rework import stages_of
from rig.procedure.view import Option, Options
from rig.setup.recipe import Recipe
from rig_text import joined, phrase, plural


def part_list(recipes: Mapping[str, Recipe]) -> Options:
    """A part's own id comes before a number in the list, so then the list has no numbers."""
    about = {id: recipe.description or "" for id, recipe in recipes.items()}
    if any(str(number) in about for number in range(1, len(about) + 1)):
        return Options(tuple(Option(*pair) for pair in about.items()))
    width = max(map(len, about), default=0)
    return Options.numbered(f"{id:{width}}  " + text if text else id for id, text in about.items())


def unusable_files(problems: Sequence[str]) -> list[str]:
    named = [phrase("Not in the list: {problem}", problem=problem) for problem in problems[:2]]
    more = len(problems) - len(named)
    rest = plural(
        "And {count} more file. See `rig check`.", "And {count} more files. See `rig check`.", more
    )
    return [*named, rest] if more else named


def open_list(jobs: Sequence[Job], part: str, new_serial: str = "") -> Options | None:
    """`part` is the one that is chosen at the bench, and `new_serial` is offered for it."""
    times = [_clock(job.last_time) for job in jobs]
    width = max(map(len, times), default=0)
    # Only the times are padded, since the width of words depends on the language.
    rows = tuple(
        Option(job.subject.serial, _row(job, part, time + " " * (width - len(time))))
        for job, time in zip(jobs, times, strict=True)
    )
    if new_serial:
        rows += (Option(new_serial, phrase("a new bearing")),)
    return (
        Options(rows, phrase("These bearings are not finished. Scan one to go on."))
        if rows
        else None
    )


def _row(job: Job, part: str, time: str) -> str:
    other_part = "" if job.subject.part == part else job.subject.part
    state = joined((joined((other_part, _stage(job))), _waits_for(job)), ": ")
    return joined((phrase("since {time}", time=time), state), "  ")


def _stage(job: Job) -> str:
    if job.is_parked and job.parked:
        return job.parked.event.stage
    left = (stage.name for stage in stages_of(job) if not stage.is_finished(job))
    return next(left, phrase("Verdict"))


def _waits_for(job: Job) -> str:
    if not (job.is_parked and (parked := job.parked)):
        return phrase("Interrupted, or at another bench")
    if (seconds := parked.event.seconds_left) is None:
        return parked.event.waits_for
    end = _clock(parked.time + timedelta(seconds=seconds + 59))
    return phrase("{step}, until {time}", step=parked.event.waits_for, time=end)


def _clock(time: datetime) -> str:
    """Give the time of day, with the date unless it is today."""
    here = figures.local(time)
    is_today = here.date() == figures.local(datetime.now(UTC)).date()
    return f"{here:%H:%M}" if is_today else figures.local_time(time)
