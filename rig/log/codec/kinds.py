"""These are the words in the column `kind`. They are part of the format."""

from collections.abc import Iterable
from enum import StrEnum


class Kind(StrEnum):
    STARTED = "started"
    PARKED = "parked"
    RESUMED = "resumed"
    RENUMBERED = "renumbered"
    STEP = "step"
    WITHDRAWN = "withdrawn"
    RESTORED = "restored"
    REFUSED = "refused"
    WRENCH = "wrench"
    ELSEWHERE = "elsewhere"
    NOTE = "note"
    CLOSED = "closed"
    CANCELLED = "cancelled"
    AMENDED = "amended"
    CHECKED = "checked"
    STOCKED = "stocked"
    FORKED = "forked"
    MOVED = "moved"
    RETURNED = "returned"
    PERSON = "person"
    DEMANDS = "demands"
    GRANTERS = "granters"
    RELEASED = "released"


KNOWN = frozenset(Kind)
# These give a job its serial number.
NAMING = (Kind.STARTED, Kind.RENUMBERED, Kind.CLOSED, Kind.AMENDED)
# These show work on the bearing.
TOUCHING = (Kind.STEP, Kind.WRENCH, Kind.RENUMBERED)
# Once a record accounts for these, no status depends on them.
DETAILS = (
    Kind.STEP,
    Kind.PARKED,
    Kind.WITHDRAWN,
    Kind.RESTORED,
    Kind.REFUSED,
    Kind.NOTE,
    Kind.WRENCH,
    Kind.ELSEWHERE,
)
# These are the changes that other systems are told of.
CHANGES = (Kind.CLOSED, Kind.AMENDED)


def in_sql(kinds: Iterable[Kind]) -> str:
    """Write the kinds out as SQL, since a partial index is not used for a parameter."""
    return ", ".join(f"'{kind}'" for kind in kinds)
