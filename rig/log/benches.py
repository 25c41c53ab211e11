"""This module finds which benches write to a log, and when each last worked."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from rig.log.codec.kinds import Kind
from rig.log.codec.rows import Row
from rig.log.reader import Reader
from rig.log.storage.query import Query

_LOOKS_BACK = 300  # jobs, for the other benches that share a log


class BenchState(NamedTuple):
    name: str
    worked: datetime  # its last event
    synced: datetime | None
    log: str


def benches_in(reader: Reader) -> list[BenchState]:
    """Give the benches in the order of their names. One with several logs has the latest."""
    states = [
        state
        for log, synced in reader.table.logs().items()
        for state in benches_of(reader, log, synced)
    ]
    latest = {state.name or state.log: state for state in sorted(states, key=lambda s: s.worked)}
    return sorted(latest.values(), key=lambda state: state.name)


def benches_of(reader: Reader, log: str, synced: datetime | None = None) -> Iterator[BenchState]:
    """Give the benches of one log. A desk's log has none, since no job was ever begun in it."""
    table = reader.table
    kinds = [Kind.STARTED, Kind.RESUMED]
    attended = table.latest_of_log(Query(kinds=kinds, log=log, limit=_LOOKS_BACK))
    intact = filter(Row.is_intact, reversed(attended))
    jobs = {row.content().get("bench", ""): row.job for row in intact}
    for name, job in jobs.items():
        [last] = table.latest_of_log(Query(log=log, jobs=[job] if len(jobs) > 1 else None, limit=1))
        yield BenchState(name, datetime.fromisoformat(last.time), synced, log)
