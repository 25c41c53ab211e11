"""The log that is served. Each request reads it through a read-only connection of its own."""

import math
import time
from contextlib import suppress

from rig.errors import InputError, UnreadableLogError
from rig.log.held import Held, HeldWatch
from rig.log.location import reopening
from rig.log.plant.errors import ServerAwayError
from rig.log.reader import Reader
from rig.web.names import Names, names_in

_TRUSTED_FOR = 30.0  # seconds


class Source:
    def __init__(self, log: str | None) -> None:
        self._reopen = reopening(log)
        self._names: tuple[float, Names] = (-math.inf, {})
        self._held = HeldWatch()
        with self.open() as reader:
            # The first page need not wait for these. It tells of a record that cannot be read.
            reader.is_intact()
            with suppress(UnreadableLogError):
                self.held(reader)

    def open(self) -> Reader:
        try:
            return self._reopen()
        except UnreadableLogError:
            raise
        except InputError as error:  # it could be opened at the start
            raise ServerAwayError(str(error)) from None

    def names(self, reader: Reader) -> Names:
        if time.perf_counter() > self._names[0] + _TRUSTED_FOR:
            self._names = time.perf_counter(), names_in(reader)
        return self._names[1]

    def held(self, reader: Reader) -> list[Held]:
        """A log that is not intact releases no bearing, so a list would say nothing."""
        return self._held.held(reader) if reader.is_intact() else []
