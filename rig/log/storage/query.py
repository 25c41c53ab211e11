"""A `Query` says which rows are wanted, in terms that every database can answer."""

import re
from collections.abc import Collection, Sequence

from msgspec import Struct

from rig.log.codec.kinds import NAMING, Kind, in_sql

MOVED = "moved-"  # before a job's id, for the event that moves it
RETURNED = "returned"  # the job of every `Returned` event


class Query(Struct, frozen=True, kw_only=True):
    """A row must meet every condition that is given."""

    kinds: Sequence[Kind] = ()
    jobs: Collection[str] | None = None
    job_start: str | None = None
    serials: Collection[str] | None = None  # in any spelling
    hashes: Collection[str] | None = None
    log: str | None = None
    seq: int | None = None
    part: str | None = None
    simulated: bool | None = None
    mentions: Sequence[str] = ()  # the data may hold one of these texts; the caller makes sure
    after: int | None = None  # by the order of arrival, in which the rows then come
    newest_first: bool = False
    limit: int | None = None

    @property
    def is_small(self) -> bool:
        """Say whether the whole answer surely fits into memory."""
        return any(one is not None for one in (self.jobs, self.serials, self.hashes, self.limit))


def mention_of(text: str) -> str:
    """Make a LIKE pattern for a JSON string. What `lower` may get wrong stands for any text."""
    return '%"' + re.sub("[^-0-9a-z ]+", "%", text.lower()) + '"%'


def unusual_rows(beyond_ascii: str) -> str:
    """Give the condition for the rows that no other index finds. Format 4 has an index for it.

    They are cancellations, kinds that this version does not know, and serial numbers whose letter
    case the databases do not know. `beyond_ascii` is a database's test for the last of these.
    """
    usual = in_sql(kind for kind in Kind if kind is not Kind.CANCELLED)
    return f"(kind NOT IN ({usual}) OR ({beyond_ascii} AND kind IN ({in_sql(NAMING)})))"
