"""This module finds a log from `--log`, `RIG_LOG` or the user's data folder, and opens it."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from platformdirs import user_data_path

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.reader import Reader
from rig.log.soundness import SoundnessWatch

_TRUSTED_FOR = 30.0  # seconds


def log_path(given: str | os.PathLike[str] | None, *, demo: bool = False) -> Path:
    """Give the bench's own file: as given, else `RIG_LOG`, else one in the user's data folder."""
    chosen = _chosen(given)
    if "://" in chosen:
        raise InputError("--log: this command needs the bench's own log. Give the path of a file.")
    if chosen:
        return Path(chosen).expanduser()
    return user_data_path("bearing-rig", appauthor=False) / ("demo.db" if demo else "log.db")


def open_reader(
    given: str | os.PathLike[str] | None, watch: SoundnessWatch | None = None
) -> Reader:
    if "://" in (chosen := _chosen(given)):
        from rig.log.plant.server import PlantLog
        from rig.setup.server_url import parse_server_url

        return PlantLog(parse_server_url(chosen), watch)
    path = log_path(given)
    if not path.exists() and path != (demo := log_path(given, demo=True)) and demo.exists():
        raise InputError(f"{path}: there is no log yet. For the demo's, add --log {demo}")
    return open_bench_log(path)


def open_writer(given: str | os.PathLike[str] | None, *, create: bool = False) -> BenchLog:
    """Open a bench's log or the plant's, in order to amend records or change rules."""
    if "://" in (chosen := _chosen(given)):
        from rig.log.plant.desk import DeskLog
        from rig.setup.server_url import parse_server_url

        return DeskLog(parse_server_url(chosen))
    if not ((path := log_path(given)).exists() or create):
        raise InputError(f"{path}: there is no log here. Choose one with --log or RIG_LOG.")
    return BenchLog(path, writable=True)


def reopening(given: str | os.PathLike[str] | None) -> Callable[[], Reader]:
    """Make a function that opens one log again and again. Damage is looked for only once."""
    watch = SoundnessWatch(_TRUSTED_FOR)
    if "://" in _chosen(given):
        return partial(open_reader, given, watch)
    open_reader(given).close()
    return partial(BenchLog, log_path(given), check=False, watch=watch)


def open_bench_log(path: Path) -> BenchLog:
    """Open a bench's log for reading. Unlike a bench, a reader must refuse an empty file."""
    if path.is_file() and not path.stat().st_size:
        raise InputError(f"{path}: is an empty file, not a log. Go back to a backup, or use --log.")
    return BenchLog(path)


def _chosen(given: str | os.PathLike[str] | None) -> str:
    return os.fspath(given or os.environ.get("RIG_LOG", ""))
