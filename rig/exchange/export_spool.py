"""Rows set aside on disk, since a file's header depends on rows that come later.

So the log is read only once, and a bearing logged meanwhile cannot fall outside the header.
"""

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from rig.exchange.columns import Row, TableLayout, in_cells
from rig.log.model.records import Record

_BATCH = 200  # rows, which then share the names of their columns
# Passes items on while showing progress; it is told how many there are.
Track = Callable[[Iterable[Any], int], Iterable[Any]]


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def put(self, item: object) -> int:
        """Where the item is kept. Put everything before the first `get`."""
        place = self._file.tell()
        pickle.dump(item, self._file)
        return place

    def get(self, place: int) -> Any:
        self._file.seek(place)
        return pickle.load(self._file)


@contextmanager
def spool_beside(path: Path) -> Iterator[Spool]:
    # Not in the system's temporary folder, which may be held in memory.
    with tempfile.TemporaryFile(dir=path.parent) as file:
        yield Spool(file)


class Sheet:
    """The records as a table whose columns are known."""

    def __init__(self, records: Iterable[Record], spool: Spool, track: Track) -> None:
        self._spool, self._track = spool, track
        self._batches: list[int] = []  # their places in the spool
        self._count = 0
        layout = TableLayout()
        rows = map(layout.row, records)
        while batch := list(islice(rows, _BATCH)):
            self._batches.append(spool.put(batch))
            self._count += len(batch)
        self._keys = {column.heading: key for key, column in layout.columns().items()}
        self.columns = list(self._keys)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Row]:
        return map(in_cells, self.rows())

    def rows(self) -> Iterator[Row]:
        stored = chain.from_iterable(map(self._spool.get, self._batches))
        for row in self._track(stored, len(self)):
            yield {heading: row.get(key) for heading, key in self._keys.items()}
