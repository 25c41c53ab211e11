"""This module checks the chain quickly enough for every status, certificate, export and page."""

import math
import threading
import time
from collections.abc import Collection, Sequence

from rig.log.codec.rows import Row
from rig.log.storage.query import Query
from rig.log.storage.table import WholeLog


class SoundnessWatch:
    """The watch keeps its answer for some seconds, or until the guards against editing change."""

    def __init__(self, trusted_for: float = math.inf) -> None:
        self._trusted_for = trusted_for
        self._looking = threading.Lock()
        self._guards: object = None
        self._trusted_until = -math.inf
        self._is_sound = False

    def is_sound(self, tables: Sequence[WholeLog]) -> bool:
        guards = [table.guards() for table in tables]
        with self._looking:
            if guards != self._guards or time.perf_counter() > self._trusted_until:
                self._is_sound = all(table.is_sound() for table in tables)
                self._guards = guards
                self._trusted_until = time.perf_counter() + self._trusted_for
            return self._is_sound


def are_intact(table: WholeLog, jobs: Collection[str]) -> bool:
    """Say whether each event of these jobs matches its hash, and the next event in the log."""
    rows = list(table.rows(Query(jobs=jobs))) if jobs else []
    return all(row.is_intact() and _is_followed(table, row) for row in rows)


def _is_followed(table: WholeLog, row: Row) -> bool:
    """Say whether the events with the next number fit this row.

    A branch may end here while another goes on. Then the next event follows this one's twin.
    """
    following = dict(table.select("hash, previous", Query(log=row.log, seq=row.seq + 1, limit=99)))
    if set(following.values()) <= {row.hash}:
        return True
    twins = {head.hash for head in table.heads(Query(log=row.log, seq=row.seq, limit=99))}
    loose = {hash_ for hash_, previous in following.items() if previous not in twins}
    return loose <= table.returned()
