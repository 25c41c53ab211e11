"""A bench's clock can be wrong. It decides no status, but its jumps are noticed."""

from datetime import UTC, datetime, timedelta

from rig_text import moment, phrase

_ADJUSTMENT = timedelta(minutes=5)  # a time service may set a clock back by less


def went_back(before: datetime, after: datetime) -> bool:
    return before - after > _ADJUSTMENT


def jump_in_words(before: datetime, after: datetime) -> str:
    start, end = (moment(time.astimezone(UTC), "%H:%M") for time in (before, after))
    return phrase(
        "The bench's clock went back from {start} to {end} UTC. One of the two was wrong.",
        start=start,
        end=end,
    )


def is_due(last: datetime | None, every: timedelta, now: datetime) -> bool:
    """Say whether an interval is over. It is if `last` lies ahead, as its age is then unknown."""
    return last is None or went_back(last, now) or last + every <= now
