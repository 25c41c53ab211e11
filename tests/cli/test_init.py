import json
import os
import shlex
import subprocess
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from rig.setup.bench import load_bench
from rig.setup.recipe import load_recipe
from tests.bench import RIG
from tests.cli.command import command
from tests.systems import needs_pty

PART = "--id P-400 --target 10Nm --method shims"
BENCH = "--resistance manual --set resistance.unit=N --lever 250mm"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def init(flags, *more):
    return CliRunner().invoke(app, ["init", *shlex.split(flags), *more], catch_exceptions=False)


def test_the_files_take_a_bearing_to_its_verdict(open_bench):
    result = init(f"{PART} --radial-limit 0.04mm --axial-limit 40µm {BENCH} --radial manual")
    assert "Next: rig run --bench bench.toml --part part.toml\n" in result.stdout
    assert result.stdout.endswith("rig gauge-check --bench bench.toml\n")
    bench = open_bench(*(Path(f"{kind}.toml").read_text("utf-8") for kind in ("part", "bench")))
    assert bench.work("S-1").findings.verdict == "pass"


@pytest.mark.parametrize(
    ("method", "given"),
    [("shims", {}), ("ring", {"pitch": "1,5 mm", "start": "0 mm"}), ("grinding", {"step": "5 µm"})],
)
def test_a_part_holds_only_what_was_given(method, given):
    flags = [f"--{key}={value}" for key, value in given.items()]
    result = init(f"--id P --target 2Nm --method {method} --json", *flags)
    assert json.loads(result.stdout) == {"part": "part.toml", "next": "rig init --bench bench.toml"}
    assert tomllib.loads(load_recipe("part.toml").text) == {
        "id": "P",
        "kind": "wire-race",
        "resistance": {"target": "2Nm"},
        "adjustment": {"method": method, **given},
        "runout": {},
        "gauging": {},
    }


def test_users_text_stays_text():
    name, port = 'Ø "4" \\n\n[runout] # x', r"\\.\COM12"
    init(f"{PART} --id", name, f"--resistance=mark10@{port}", "--set=resistance.id=007")
    assert load_recipe("part.toml").id == " ".join(name.split())
    gauge = load_bench(Path("bench.toml")).gauges["resistance"]
    assert (gauge.instrument.port, gauge.metrology.id) == (port, "007")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--id: is missing"),
        ("--id P --method shims", "--target: is missing"),
        ("--id P --target 10Nm", "--method: is missing"),
        (f"{PART} --target 10", "--target: 10 has no unit"),
        (f"{PART} --method shim", "--method: .* Did you mean"),
        (f"{PART} --method ring", "--pitch: is missing"),
        (f"{PART} --pitch 1mm", "--pitch: "),
        (f"{PART} --screw M30", "--torque: the catalogue has no torque"),
        (f"{PART} --axial-limit 1N", "--axial-limit: 'N' measures a force"),
        (f"{PART} --id \udcff", "--id: is not text"),
        (f"{PART} --id \x7f", "--id: .* control character"),
        (f"{PART} --radial manual", "--resistance: is missing"),
        (f"{PART} --resistance mark10", "--resistance DRIVER@PORT: "),
        (f"{PART} --resistance mark1@COM3", "--resistance: .* Did you mean 'mark10'"),
        (f"{BENCH} --radial mitutoyo@COM3", "--set radial.unit: is missing"),
        (f"{BENCH} --set unit=mm", "write it like"),
        (f"{PART} {BENCH} --bench part.toml", "both name the same file"),
        (f"{PART} {BENCH} --bench no/bench.toml", "folder that exists"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(flags, words):
    with pytest.raises(InputError, match=words):
        init(flags)
    assert not list(Path().iterdir())


def test_only_force_overwrites():
    Path("bench.toml").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        init(f"{PART} {BENCH}")
    assert {file.name: file.read_text("utf-8") for file in Path().iterdir()} == {
        "bench.toml": "mine"
    }
    init(f"{BENCH} --force")
    assert load_bench(Path("bench.toml")).gauges["resistance"].metrology.lever == 250


def test_enter_means_a_typed_gauge_and_the_gauge_check_is_offered(monkeypatch):
    monkeypatch.setattr("rig.cli.init.has_terminal", lambda: True)
    monkeypatch.setenv("RIG_LOG", "log.db")
    answers = ["", "Nm", "", "", "yes", "2 kg", "500", "9.8"]
    done = command("init", "--bench", "bench.toml", stdin="\n".join([*answers, ""]))
    assert "That is a mass of 2 kg at 500 mm from the axis." in done.err
    assert (done.code, "resistance: PASS" in done.out) == (0, True)


@needs_pty
def test_questions_on_a_terminal_repeat_until_the_answer_is_good():
    part = [
        "P",
        "",
        "10 N",
        "10",
        "5",
        "shim",
        "shims",
        "",
        "M8",
        "12",
        "",
        "0.04 mm",
        "",
        "gap",
    ]
    bench = ["mark10", "COM3", "250 mm", "mitutoyo", "COM4", "2", "mm", ""]
    near, far = os.openpty()
    os.write(near, "".join(f"{answer}\n" for answer in part + bench).encode() + b"\x04")
    result = subprocess.run([*RIG, "init"], stdin=far, capture_output=True, text=True, timeout=60)
    os.close(near)
    os.close(far)
    assert result.returncode == 0, result.stderr
    assert "measures a force" in result.stderr
    recipe = load_recipe("part.toml")
    assert (recipe.resistance.upper, recipe.runout.by_role()) == (10.5, {"radial": 0.04})
    assert recipe.gauging.by == "gap"
    instruments = load_bench(Path("bench.toml")).instruments
    assert (list(instruments), instruments["radial"].settings["channel"]) == (
        ["resistance", "radial"],
        2,
    )
