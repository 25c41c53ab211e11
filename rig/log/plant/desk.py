"""A desk is a computer that is no bench, but writes to the plant's log.

The server holds only chains of events. So a desk has a small log of its own, like a bench. It reads
the plant's records from the server itself, and sends each event as soon as it is written.
"""

import hashlib
from collections.abc import Iterable

from platformdirs import user_data_path

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.codec.rows import Draft, Row
from rig.log.model.records import Subject
from rig.log.plant.server import PlantTable, open_table
from rig.log.plant.sync import Sync
from rig.setup.server_url import ServerUrl


class DeskLog(BenchLog):
    def __init__(self, url: ServerUrl) -> None:
        self._url = url
        self._plant: PlantTable | None = open_table(url)
        name = f"desk-{hashlib.sha256(url.name.encode()).hexdigest()[:12]}.db"
        try:
            super().__init__(user_data_path("bearing-rig", appauthor=False) / name, writable=True)
        except BaseException:
            self._stop_reading()
            raise
        self.name = url.name

    def close(self) -> None:
        self._stop_reading()
        super().close()

    def _fetched(self) -> PlantTable:
        self._plant = self._plant or open_table(self._url)
        return self._plant

    def _stop_reading(self) -> None:
        if self._plant:
            self._plant.close()
        self._plant = None

    def _sync(self) -> Sync:
        """A pooler may have only one connection to give, so reading and sending take turns."""
        self._stop_reading()
        return Sync(self, self._url)

    def append_drafts(self, drafts: Iterable[tuple[Subject, Draft]]) -> list[Row]:
        with self._sync() as sync:
            sync.check_rights()  # else the event would wait here, and be sent by the next user
        rows = super().append_drafts(drafts)
        try:
            with self._sync() as sync:
                sync.send_new()
        except InputError as error:
            raise InputError(
                f"{error} The change is kept on this computer. Send it with "
                f"`rig log sync URL --log {self.path}`."
            ) from None
        return rows
