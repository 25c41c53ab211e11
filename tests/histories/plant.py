"""The computers of a plant: two benches, a desk and the server, with their backups.

No accident here destroys the last copy of an event, since then no program could know the truth.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.care import back_up
from rig.log.location import open_reader, open_writer
from rig.log.plant import desk
from rig.log.plant.restore import chains_of, write_log
from rig.log.plant.server import PlantLog
from rig.log.plant.sync import Sync
from rig.log.reader import Reader
from rig.setup.server_url import parse_server_url
from tests.histories.truth import TrueBearing
from tests.log.clock import shift_clock

BENCHES = ("A", "B")
SERVER = "the server"  # it is written to from a desk
PLACES = (*BENCHES, SERVER)


class Plant:
    def __init__(self, url: str, folder: Path, patch: pytest.MonkeyPatch) -> None:
        """Whatever the database at `url` holds is deleted."""
        self.folder = folder
        self.clock_errors = dict.fromkeys(PLACES, 0.0)  # in days
        self._url = url
        self._server = parse_server_url(url)
        self._patch = patch
        self._server_backup: list[str] = []
        # For each bearing, the places that have surely heard all that was logged about it.
        self._informed: dict[TrueBearing, set[str]] = {}
        patch.setattr(desk, "user_data_path", lambda *_, **__: folder)
        self._empty_the_server()
        for bench in BENCHES:
            BenchLog(self.path(bench), writable=True).close()

    def path(self, bench: str) -> Path:
        return self.folder / f"{bench}.db"

    def address(self, place: str) -> str:
        return self._url if place == SERVER else str(self.path(place))

    def reader(self, place: str) -> Reader:
        return open_reader(self.address(place))

    @contextmanager
    def writer(self, place: str) -> Iterator[BenchLog]:
        self.use_the_clock_of(place)
        with open_writer(self.address(place)) as log:
            yield log

    def use_the_clock_of(self, place: str) -> None:
        shift_clock(self._patch, days=self.clock_errors[place])

    def is_informed(self, place: str, bearing: TrueBearing) -> bool:
        return place in self._informed.get(bearing, PLACES)

    def note_news(self, place: str, bearing: TrueBearing) -> None:
        self._informed[bearing] = {place} if self.is_informed(place, bearing) else set()

    def sync(self, bench: str) -> None:
        with BenchLog(self.path(bench)) as log, Sync(log, self._server) as link:
            link.send_new()
            link.fetch()
        for places in self._informed.values():
            if places & {bench, SERVER}:
                places |= {bench, SERVER}

    def sync_everything(self) -> None:
        for bench in (*BENCHES, *BENCHES[:-1]):
            self.sync(bench)
        self._informed = {bearing: set(PLACES) for bearing in self._informed}

    def back_up(self, bench: str) -> None:
        backup = self._backup_of(bench)
        backup.unlink(missing_ok=True)
        with BenchLog(self.path(bench)) as log:
            assert not back_up(log, backup).problems

    def has_a_backup(self, bench: str) -> bool:
        return self._backup_of(bench).exists()

    def restore(self, bench: str, source: str, *, keeps_its_copy: bool) -> None:
        """Put a backup in the place of the bench's log. Another bench's backup makes a clone."""
        self._lose_the_log(bench, keeps_its_copy=keeps_its_copy)
        shutil.copy(self._backup_of(source), self.path(bench))

    def restore_from_the_server(self, bench: str) -> None:
        """Raise InputError, and leave the bench as it is, if the server has no log for it."""
        self.sync(bench)
        draft = self.folder / "draft.db"
        try:
            with PlantLog(self._server) as server:
                write_log(server, chains_of(server, bench)[0], draft)
        except InputError:
            for path in self.folder.glob(f"{draft.name}*"):
                path.unlink()
            raise
        self._lose_the_log(bench, keeps_its_copy=False)
        draft.rename(self.path(bench))
        self.sync(bench)

    def back_up_the_server(self) -> None:
        with psycopg.connect(self._url) as connection:
            rows = connection.execute("SELECT hash FROM bearing_rig.events")
            self._server_backup = [hash_ for (hash_,) in rows]

    def restore_the_server(self, witness: str) -> None:
        """Only the bench `witness` is sure to have fetched what the server now loses."""
        self.sync(witness)
        with psycopg.connect(self._url) as connection:
            newer = "DELETE FROM bearing_rig.events WHERE hash <> ALL(%s)"
            connection.execute(newer, [self._server_backup])
        self._forget(SERVER)

    def _backup_of(self, bench: str) -> Path:
        return self.folder / f"backup-{bench}.db"

    def _lose_the_log(self, bench: str, *, keeps_its_copy: bool) -> None:
        self.sync(bench)
        for path in self.folder.glob(f"{bench}.db*"):
            if not (keeps_its_copy and path.name.endswith(("-plant", "-synced"))):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        self._forget(bench)

    def _forget(self, place: str) -> None:
        for places in self._informed.values():
            places.discard(place)

    def _empty_the_server(self) -> None:
        """This is far quicker than a new database."""
        with psycopg.connect(self._url) as connection:
            [(is_set_up,)] = connection.execute("SELECT to_regclass('bearing_rig.events')")
            if is_set_up:
                connection.execute("TRUNCATE bearing_rig.events, bearing_rig.syncs")
