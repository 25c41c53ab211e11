"""This module rebuilds a bench's log from the plant's server.

It follows the hashes backwards from the chain's last event. If any event is missing or changed,
nothing is restored.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from rig import figures
from rig.errors import InputError
from rig.log.bench import database
from rig.log.bench.store import INSERT, index
from rig.log.codec.kinds import Kind
from rig.log.codec.rows import COLUMNS, Row, as_row
from rig.log.plant.server import PlantLog

_LAST_EVENTS = (
    f"SELECT {COLUMNS} FROM events WHERE hash IN (SELECT hash FROM events "
    "EXCEPT SELECT previous FROM events) ORDER BY ordered DESC, seq DESC"
)
_LOOKS_BACK = 10_000  # events, for the names of the benches that share a log


class Chain(NamedTuple):
    """A chain is a log as it last synced. A log that was copied or restored has left several."""

    last: Row
    benches: frozenset[str]
    last_bench: str  # a clone's chain begins with the work of the bench that it was copied from

    @property
    def last_time(self) -> datetime:
        return datetime.fromisoformat(self.last.time)

    def __str__(self) -> str:
        when = figures.local_time(self.last_time)
        names = ", ".join(sorted(filter(None, self.benches))) or "no name"
        return f"{self.last.hash[:8]} ({names}, {self.last.seq} events, the last of {when})"


def chains_of(plant: PlantLog, bench: str) -> list[Chain]:
    """Give a bench's chains, the latest first. `bench` is a name, or the start of a last hash."""
    chains = []
    for last in list(map(as_row, plant.table.query(_LAST_EVENTS))):
        rows = islice(_backwards(plant, last), _LOOKS_BACK)
        kinds = (Kind.STARTED, Kind.RESUMED)
        attended = (row for row in rows if row.kind in kinds and row.is_intact())
        if names := [row.content().get("bench", "") for row in attended]:  # a desk has none
            chains.append(Chain(last, frozenset(names), names[0]))
    found = [chain for chain in chains if bench.casefold() in map(str.casefold, chain.benches)]
    found = _without_clones(found, bench)
    found = found or [c for c in chains if len(bench) >= 8 and c.last.hash.startswith(bench)]
    if not found:
        raise InputError(
            f"--bench: {plant.name} holds no log of {bench!r}. Give a name, or the first word of "
            f"one of these: {'; '.join(map(str, chains)) or 'none'}."
        )
    if any(other.last.seq > found[0].last.seq for other in found):  # a new log may have been begun
        raise InputError(
            f"--bench: {bench!r} has had several logs, and the latest is not the longest. Give the "
            f"first word of one of these: {'; '.join(map(str, found))}."
        )
    return found


def _without_clones(chains: list[Chain], bench: str) -> list[Chain]:
    """Leave out the chains that have gone on at another bench, if one has not."""
    own = [chain for chain in chains if chain.last_bench.casefold() == bench.casefold()]
    return own or chains


def _backwards(plant: PlantLog, last: Row) -> Iterator[Row]:
    """Yield the events back along their hashes, as far as the server has them."""
    query = f"SELECT {COLUMNS} FROM events WHERE log = ? AND seq <= ? ORDER BY seq DESC"
    wanted = last.hash
    while found := list(plant.table.query("SELECT log, seq FROM events WHERE hash = ?", [wanted])):
        before = wanted
        for row in map(as_row, plant.table.query(query, found[0])):
            if row.hash == wanted:
                wanted = row.previous
                yield row
        if wanted == before:  # only an edited event can name itself
            return


def write_log(plant: PlantLog, chain: Chain, path: Path) -> None:
    """Write the log with its old id. If the old computer comes back, one of the two forks."""
    try:
        _write_chain(plant, chain, path)
    except sqlite3.Error as error:
        cure = database.cure_for(error) or f"The file cannot be written ({error})"
        raise InputError(f"{path.parent}: {cure}. Nothing was restored.") from None


def _write_chain(plant: PlantLog, chain: Chain, path: Path) -> None:
    with closing(database.open_for_writing(path)) as connection, connection:
        connection.execute("BEGIN IMMEDIATE")
        connection.execute("UPDATE identity SET log = ?", [chain.last.log])
        reached = chain.last.seq + 1
        for row in _backwards(plant, chain.last):
            if row.seq != reached - 1 or not row.is_intact():
                break
            connection.execute(INSERT, row)
            reached = row.seq
        if reached > 1:
            raise InputError(
                f"{plant.name}: event {reached - 1} of that log was changed or removed. Nothing "
                "was restored. Run `rig log verify` on the server, and use a backup."
            )
        for stored in connection.execute(f"SELECT {COLUMNS} FROM events ORDER BY seq"):
            index(connection, as_row(stored))
        connection.commit()
        # Closing would do this too, but would keep quiet if the disk is too full for it.
        connection.execute("PRAGMA journal_mode = DELETE")
