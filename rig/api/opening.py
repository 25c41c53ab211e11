"""From a user's files to a runner, for every front end."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.location import log_path
from rig.procedure.gauges.station import Station
from rig.procedure.runner import Runner
from rig.setup.bench import load_bench
from rig.setup.fields import clean_text
from rig.setup.recipe import PartFiles, Recipe, load_recipes

FilePath = str | PathLike[str]


@contextmanager
def open_runner(
    bench: FilePath, part: FilePath | Recipe, log: FilePath | None, prefix: str = "", **given: str
) -> Iterator[Runner]:
    """`given` are the operator, serial, order and lot. Messages put `prefix` before their names."""
    setup = load_bench(as_path("bench", bench))
    if isinstance(part, Recipe):
        files = None
        (recipes, problems) = PartFiles({part.id: part})
    else:
        recipes, problems = load_recipes(as_path("part", part))
        files = Path(part).absolute()  # a program may change its folder
    for name, text in given.items():
        try:
            given[name] = text and clean_text(text)
        except (InputError, AttributeError) as error:
            cause = error if isinstance(error, InputError) else "must be text. Put it in quotes."
            raise InputError(f"{prefix}{name}: {cause}") from None
    with (
        BenchLog(log_path(log, demo=setup.simulated), writable=True) as store,
        Station(setup) as station,
        Runner(store, station, recipes, problems, **given, part_files=files) as runner,
    ):
        yield runner


def as_path(name: str, given: object) -> Path:
    if not isinstance(given, str | PathLike):
        raise InputError(f"{name}: must be the path of a file, not {type(given).__name__}.")
    return Path(given)
