"""This release against the last one, installed from git. Only with --long."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rig.demo.examples import example_names
from tests.bench import RIG
from tests.releases.last_release import RELEASE, ROOT

HERE = Path(__file__).parent
# They differ from one run to the next.
OF_THE_RUN = {"time", "started", "hash", "program", "port", "rework_of", "output"}
# So do these, under one release too: which readings a sweep begins with depends on the threads.
OF_THE_SWEEP = {"trace", "eccentricity", "direction", "ovality", "waviness", "waves", "hints"}

pytestmark = pytest.mark.long


@pytest.fixture(scope="session")
def old_release(tmp_path_factory, request):
    if not request.config.getoption("--long"):
        pytest.skip("only with --long, as in `make endurance`")
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT).returncode:
        pytest.skip(f"this clone does not reach back to {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder]
    subprocess.run([*install, f"git+{ROOT.as_uri()}@{RELEASE}"], check=True)
    return folder


@pytest.fixture
def both(old_release, tmp_path):
    """Runs a command under each release, each in a folder of its own."""
    for name in ("old", "new"):
        (tmp_path / name).mkdir()

    def run(*command):
        def under(name, path):
            options = {"cwd": tmp_path / name, "env": os.environ | {"PYTHONPATH": str(path)}}
            done = subprocess.run(
                list(map(str, command)), capture_output=True, text=True, **options
            )
            assert done.returncode == 0, (name, done.stderr)
            return [json.loads(line) for line in done.stdout.splitlines()]

        return under("old", old_release), under("new", ROOT)

    return run


def is_wording(text, place):
    return isinstance(text, str) and (text.endswith(".") or place.endswith(".title"))


def figures_in(sentence):
    """A shim's chance to pass is now a detail of the prompt."""
    return sorted(re.findall(r"\d+(?:\.\d+)?", re.sub(r": \d+ % chance\.", ".", sentence)))


def differences(old, new, place="", ignored=OF_THE_RUN):
    """Keys may be added. A new record's sentences may be reworded, but keep their figures."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - ignored:
            yield from differences(old[key], new.get(key, "missing"), f"{place}.{key}", ignored)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]", ignored)
    elif ignored and is_wording(old, place) and is_wording(new, place):
        if figures_in(new) != figures_in(old):
            yield f"{place}: {old!r} became {new!r}"
    elif new != (pytest.approx(old, rel=1e-9, abs=1e-9) if isinstance(old, float) else old):
        yield f"{place}: {old!r} became {new!r}"


def same(pair, ignored=OF_THE_RUN):
    old, new = pair
    assert old
    assert list(differences(old, new, ignored=ignored)) == []


def test_the_old_release_is_what_runs(both):
    where = "import json, rig.log; print(json.dumps(rig.log.__file__))"
    [old], [new] = both(sys.executable, "-c", where)
    assert (Path(old).is_relative_to(ROOT), Path(new).is_relative_to(ROOT)) == (False, True)


@pytest.mark.parametrize("part", example_names())
def test_the_same_seed_gives_the_same_records_and_the_old_log_means_the_same(both, tmp_path, part):
    log = ("--log", "log.db", "--json")
    records = both(
        *RIG,
        "demo",
        "--auto",
        "--mishaps",
        "--count",
        8,
        "--part",
        part,
        *log,
    )
    same(records)
    for row in records[0]:
        same(both(*RIG, "log", "show", row["serial"], *log), OF_THE_RUN | OF_THE_SWEEP)

    shutil.copyfile(tmp_path / "old" / "log.db", tmp_path / "new" / "log.db")
    for command in (("log", "list"), ("log", "yield"), ("log", "verify"), ("spc",)):
        same(both(*RIG, *command, *log), set())
    same(both(*RIG, "log", "show", "DEMO-0001", *log), set())
    for kind, read in {
        "csv": lambda text: list(csv.DictReader(text.splitlines())),
        "json": json.loads,
        # Operators, benches and gauges have other numbers.
        "dfq": lambda text: [
            re.sub(r"(?<=^K40..)/\d+|(?<=^K00(08|10|12)/).*", "", line)
            for line in text.splitlines()
        ],
    }.items():
        both(*RIG, "export", "--output", f"out.{kind}", *log)
        files = (tmp_path / name / f"out.{kind}" for name in ("old", "new"))
        same([read(file.read_text("latin-1")) for file in files], set())

    same(both(sys.executable, HERE / "resume_everywhere.py", "log.db", "cut.db"))
