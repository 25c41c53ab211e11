"""The log that is served. Each request reads it through a read-only connection of its own."""

import math
import time

from rig.errors import InputError, UnreadableLogError
from rig.log.filters import Filter
from rig.log.location import reopening
from rig.log.plant.errors import ServerAwayError
from rig.log.reader import Reader

_TRUSTED_FOR = 30.0  # seconds
_LOOKS_BACK = 500  # records


class Source:
    def __init__(self, log: str | None) -> None:
        self._reopen = reopening(log)
        self._operators: tuple[float, list[str]] = (-math.inf, [])
        with self.open() as reader:
            reader.is_intact()  # so that the first page need not wait for that

    def open(self) -> Reader:
        try:
            return self._reopen()
        except UnreadableLogError:
            raise
        except InputError as error:  # it could be opened at the start
            raise ServerAwayError(str(error)) from None

    def operators(self, reader: Reader) -> list[str]:
        """Those of the latest records, to choose from."""
        if time.perf_counter() > self._operators[0] + _TRUSTED_FOR:
            records = reader.latest(Filter(), _LOOKS_BACK)
            names = {name for record in records for name in record.findings.operators if name}
            self._operators = time.perf_counter(), sorted(names, key=str.casefold)
        return self._operators[1]
