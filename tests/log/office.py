"""What quality staff do to a log, for tests."""

import json
import lzma
import shutil
from contextlib import contextmanager
from pathlib import Path

from tests.bench import PART, TYPED_BENCH, Bench
from tests.cli.command import command

SIGNED = ("--by", "Q 3", "--reason", "Checked on the shelf")
FORMATS = Path(__file__).parents[1] / "formats"


@contextmanager
def at(log, bench=TYPED_BENCH, part=PART, **options):
    """Open the bench that has the name of this log."""
    with Bench(log, part, f'name = "{log.stem}"\n{bench}', **options) as opened:
        yield opened


def work(log, serial, **runout):
    with at(log) as bench:
        return bench.work(serial, **runout)


def try_to_amend(log, what, serial, *more):
    return command("log", what, serial, *SIGNED, *more, "--log", log)


def amend(log, what, serial, *more):
    done = try_to_amend(log, what, serial, *more)
    assert done.code == 0, done.err


def json_lines(log, *words):
    return [json.loads(line) for line in command(*words, "--json", "--log", log).out.splitlines()]


def listed(log, *options):
    return json_lines(log, "log", "list", *options)


def import_rows(log, *rows):
    sheet = log.with_name("old.csv")
    sheet.write_text("\n".join(["serial,date,part,radial [mm],radial limit [mm]", *rows]))
    assert command("log", "import", sheet, "--log", log).code == 0


def restore(backup, log):
    for path in log.parent.glob(f"{log.name}*"):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copy(backup, log)


def unpack(sample, log):
    """Put a log from `tests/formats` in this place."""
    log.write_bytes(lzma.decompress((FORMATS / f"{sample}.db.xz").read_bytes()))
