"""This release against the last one, installed from git. Only with --long."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from rig.demo.examples import example_names
from tests.releases.last_release import RELEASE, ROOT

HERE = Path(__file__).parent
# They differ from one run to the next.
OF_THE_RUN = {"time", "started", "hash", "program", "commit", "port", "rework_of", "output"}
# So do these, under one release too: which readings a sweep begins with depends on the threads.
OF_THE_SWEEP = {
    "trace",
    "texts",
    "eccentricity",
    "direction",
    "ovality",
    "waviness",
    "waves",
    "hints",
}

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("releases")]


@pytest.fixture(scope="session")
def old_release(tmp_path_factory):
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT).returncode:
        pytest.skip(f"this clone does not reach back to {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder]
    subprocess.run([*install, f"git+{ROOT.as_uri()}@{RELEASE}"], check=True)
    return folder


@pytest.fixture(scope="session")
def workers(old_release, tmp_path_factory):
    """Starting `rig` takes longer than most commands, so each release has one process."""
    (old_release / "tests").mkdir()
    for helper in ("bench.py", "systems.py"):
        shutil.copy(ROOT / "tests" / helper, old_release / "tests")
    new = os.pathsep.join(str(ROOT / name) for name in (".", "drivers", "simulators", "text"))
    with ExitStack() as stack:
        yield {
            name: stack.enter_context(
                subprocess.Popen(
                    [sys.executable, HERE / "as_before.py"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                    env=os.environ | {"PYTHONPATH": str(path)},
                )
            )
            for name, path in (("old", old_release), ("new", new))
        }


@pytest.fixture
def both(workers, tmp_path):
    """Runs a command under each release, each in a folder of its own."""
    for name in workers:
        (tmp_path / name).mkdir()

    def run(*words):
        for name, worker in workers.items():
            print(json.dumps([*map(str, (tmp_path / name, *words))]), file=worker.stdin, flush=True)
        return tuple(json.loads(worker.stdout.readline()) for worker in workers.values())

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


def parts_of_which(*in_ci):
    """Give all example parts. The others are compared only by `make endurance`."""
    only_in_full = pytest.mark.full
    return [
        pytest.param(one, marks=[] if one in in_ci else only_in_full) for one in example_names()
    ]


def test_the_old_release_is_what_runs(both):
    [old], [new] = both("where")
    assert (Path(old).is_relative_to(ROOT), Path(new).is_relative_to(ROOT)) == (False, True)


@pytest.mark.parametrize("part", parts_of_which("lel4-400", "linear-guide"))
def test_the_same_seed_gives_the_same_records_and_the_old_log_means_the_same(both, tmp_path, part):
    log = ("--log", "log.db", "--json")
    records = both(
        "demo",
        "--auto",
        "--mishaps",
        "--count",
        4,
        "--part",
        part,
        *log,
    )
    same(records)
    for row in records[0]:
        same(both("log", "show", row["serial"], *log), OF_THE_RUN | OF_THE_SWEEP)

    shutil.copyfile(tmp_path / "old" / "log.db", tmp_path / "new" / "log.db")
    for command in (("log", "list"), ("log", "yield"), ("log", "verify"), ("spc",)):
        same(both(*command, *log), set())
    same(both("log", "show", "DEMO-0001", *log), set())
    for kind, read in {
        "csv": lambda text: list(csv.DictReader(text.splitlines())),
        "json": json.loads,
        # Operators, benches and gauges have other numbers.
        "dfq": lambda text: [
            re.sub(r"(?<=^K40..)/\d+|(?<=^K00(08|10|12)/).*", "", line)
            for line in text.splitlines()
        ],
    }.items():
        both("export", "--output", f"out.{kind}", *log)
        files = (tmp_path / name / f"out.{kind}" for name in ("old", "new"))
        same([read(file.read_text("latin-1")) for file in files], set())

    same(both("resume-everywhere", "log.db", "cut.db"))


@pytest.mark.parametrize("part", parts_of_which("sealed", "slewing-ring"))
def test_each_cause_undoes_the_same_steps(both, part):
    for old, new in zip(*both("interruptions", part), strict=True):
        added = [key for key in new["asked"] if key not in old["asked"]]
        assert old == new | {"asked": [key for key in new["asked"] if key not in added]}
        assert bool(added) == is_corrected(part, new["job"], new["cause"]), new


def is_corrected(part, job, cause):
    """In these cases the last release asked for too little."""
    if part == "slewing-ring":  # the screws were not tightened again
        causes = ("by_the_wrench", "by_the_technicians_word", "by_the_manual_work")
        return job == "stays assembled" and cause in causes
    if part == "sealed":  # the resistance was adjusted with the seals in
        return cause in ("by_the_wrench", "by_a_gauges_set_up")
    return (part, cause) == ("linear-guide", "by_the_wrench")  # it was measured with its wipers on
