"""This release against the last one, in turns. Each works on a log that it has written itself."""

import argparse
import compileall
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from tests import postgres
from tests.bench import PART, TYPED_BENCH
from tests.benchmarks.measured import medians, seconds_and_megabytes, seconds_to_frame
from tests.releases.last_release import RELEASE, ROOT

RIG = "from rig.cli.main import main; main()"
FILL = """
import sys
from pathlib import Path
from tests.bench import Bench
from tests.log.filled import fill
path = Path(sys.argv[1])
with Bench(path.with_suffix(".template")) as bench:
    bench.work("1")
    template = list(getattr(bench.log, "table", bench.log).chain())
fill(path, template, int(sys.argv[2]), parts=20)
"""


def install_the_last(folder):
    """Its source is needed too, for its tests' way of filling a log."""
    subprocess.run(["git", "clone", "--quiet", ROOT, folder / "source"], check=True)
    subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=folder / "source", check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
    subprocess.run([*pip, folder / "installed", folder / "source"], check=True)
    (folder / "source" / "tests").rename(folder / "installed" / "tests")
    return folder / "installed"


def report(title, last, this):
    print(f"{title:18} {last:8.2f} s {this:8.2f} s {this / last:5.2f} times", flush=True)


def first_frames(folder, pythons, logs):
    (part := folder / "part.toml").write_text(PART)
    (bench := folder / "bench.toml").write_text(TYPED_BENCH)
    run = (RIG, "run", "--operator", "7", "--part", part, "--bench", bench, "--log")
    frames = (
        partial(seconds_to_frame, "Serial number?", *python, *run, log)
        for python, log in zip(pythons, logs, strict=True)
    )
    return medians(*frames, rounds=21)


def main(folder, bearings):
    homes = install_the_last(folder), ROOT
    for name in ("rig", "drivers", "text"):  # as pip has done for the last release
        compileall.compile_dir(ROOT / name, quiet=1)
    pythons = [("env", f"PYTHONPATH={home}", sys.executable, "-P", "-c") for home in homes]
    logs = folder / "last.db", folder / "this.db"
    for python, log in zip(pythons, logs, strict=True):
        subprocess.run([*python, FILL, log, str(bearings)], check=True)

    def compare(title, *words, rounds=3):
        def run(python, log):
            for fetched in folder.glob("*.db-plant*"):
                fetched.unlink()
            given = [word() if callable(word) else word for word in words]
            return seconds_and_megabytes(*python, RIG, *given, "--log", log)[0]

        runs = (lambda pair=pair: run(*pair) for pair in zip(pythons, logs, strict=True))
        report(title, *medians(*runs, rounds=rounds))

    print(f"{f'{bearings:,} bearings':18} {RELEASE:>10} {'this':>10}")
    report("First frame", *first_frames(folder, pythons, logs))
    compare("Show one serial", "log", "show", "S000040", rounds=7)
    compare("An order", "log", "list", "--order", "WO-7", rounds=7)
    compare("Yield by operator", "log", "yield", "--by", "operator", rounds=7)
    compare("One part's chart", "spc", "--part", "P-400", rounds=7)
    compare("A certificate", "report", "S000040", "--output", folder / "c.html", rounds=7)
    compare("Verify", "log", "verify")
    for kind in ("csv", "json", "dfq", "xlsx"):
        compare(f"Export {kind}", "export", "--output", folder / f"out.{kind}")
    with ExitStack() as stack:
        if postgres.programs():
            compare("Sync", "log", "sync", stack.enter_context(postgres.Postgres()).new_database)
    for python, log in zip(pythons, logs, strict=True):
        megabytes = seconds_and_megabytes(*python, RIG, "log", "yield", "--all", "--log", log)[1]
        print(f"All yields of {log.stem} take {megabytes:.0f} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=10_000)
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), parser.parse_args().bearings)
