"""The wheel, outside the checkout, with the files that the README shows."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import threading
import tomllib
import venv
from itertools import islice
from pathlib import Path

import pytest

from tests.systems import PATIENCE, WINDOWS, extra

ROOT = Path(__file__).parents[1]
PART, TYPED_BENCH = re.findall(r"```toml\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
WIRED = """\
[resistance]
driver = "mark10"
port = "/dev/ttyUSB0"
lever = "250 mm"

[radial]
driver = "mitutoyo"
port = "/dev/ttyUSB1"
channel = 1
unit = "mm"

[axial]
driver = "mitutoyo"
port = "/dev/ttyUSB1"
channel = 2
unit = "mm"
"""
RUN = ["run", "--bench", "bench.toml", "--part", "part.toml", "--plain", "--operator", "Operator 7"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("installed")]


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    """Its environment borrows our dependencies, but sees nothing of the checkout."""
    extra("build")
    programs = "env/Scripts" if WINDOWS else "env/bin"
    home = tmp_path_factory.mktemp("installed")
    ignored = shutil.ignore_patterns(".*", "__pycache__", "build", "*.egg-info", "tests")
    source = shutil.copytree(ROOT, home / "source", ignore=ignored)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", home, source]
    subprocess.run(build, check=True, capture_output=True)
    shutil.rmtree(source)
    venv.create(home / "env", symlinks=not WINDOWS)
    pip = [sys.executable, "-m", "pip", "--python", home / programs / "python", "install"]
    subprocess.run([*pip, "--no-deps", *home.glob("*.whl")], check=True, capture_output=True)
    [site] = home.glob("env/**/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return home / programs / "rig"


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("part.toml").write_text(PART)


def logged(rig):
    return json.loads(subprocess.check_output([rig, "log", "list", "--json"]))


def test_the_demo_runs_from_any_folder(rig):
    assert json.loads(subprocess.check_output([rig, "demo", "--auto", "--json"]))["simulated"]


def test_typed_readings_reach_a_logged_verdict(rig):
    Path("bench.toml").write_text(TYPED_BENCH)
    typed = "0001\n" + "\n" * 8 + "40\n41\n39\n40\n\n0.02\n0.03\n\n\n"
    subprocess.run([rig, *RUN], input=typed, text=True, check=True, capture_output=True)
    row = logged(rig)
    assert (row["serial"], row["verdict"], row["resistance_nm"]) == ("0001", "pass", 10)


def test_serial_ports_served_by_another_process_reach_a_logged_verdict(rig):
    def do(order):
        print(order, file=server.stdin, flush=True)
        assert server.stdout.readline() == "done\n"

    with subprocess.Popen([sys.executable, "-m", "tests.serve_bench"], cwd=ROOT, **PIPES) as server:
        sensor, dials = server.stdout.readline().split()
        wired = WIRED.replace("/dev/ttyUSB1", dials).replace("/dev/ttyUSB0", sensor)
        Path("bench.toml").write_text(wired.replace("mark10", "dyn200"))
        Path("part.toml").write_text(PART.replace("[resistance]", "[resistance]\nplaces = 2"))
        with subprocess.Popen([rig, *RUN, "--serial", "0002"], **PIPES) as bench:
            watchdog = threading.Timer(10 * PATIENCE, bench.kill)  # if a prompt is not known here
            watchdog.daemon = True
            watchdog.start()
            # On a busy computer a pull can have a gap, and is then asked for again.
            for line in islice(bench.stdout, 400):
                print(line, end="")  # shown if the test fails
                if "] Pull" in line or "then pull" in line:
                    do("pull")
                elif "full turn, to the mark" in line:
                    do("turn")
                elif "is in the log" in line:
                    break
                elif line.startswith("> Enter"):
                    print(file=bench.stdin, flush=True)
    row = logged(rig)
    assert (row["verdict"], row["resistance_nm"]) == ("pass", pytest.approx(10.2, rel=0.01))
    assert 0.005 < row["radial_mm"] < 0.04


def test_every_library_that_we_import_is_declared():
    sources = [
        file for name in ("rig", "drivers", "simulators") for file in (ROOT / name).rglob("*.py")
    ]
    lines = re.compile(r"^\s*(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)", re.M)
    imported = {
        "".join(found) for file in sources for found in lines.findall(file.read_text("utf-8"))
    }
    others = (
        imported
        - sys.stdlib_module_names
        - {"rig", "rig_drivers", "rig_simulators", "rig_text", "rig_pytest", "pytest"}
    )
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
        "dependencies"
    ]
    names = {re.match(r"[\w-]+", line)[0].replace("-", "_") for line in declared} | {
        "serial",
        "PIL",
    }
    assert "numpy" in others <= names


def test_the_example_project_with_a_drivers_package_of_its_own(rig):
    project = shutil.copytree(ROOT / "examples" / "own-tests", "project")
    wrong = "\ndef test_wrong(simulate):\n    assert not simulate('part.toml', bearing=GOOD)\n"
    with Path(project, "test_turntable.py").open("a") as tests:
        tests.write(wrong)
    command = [rig.with_name("python"), "-m", "pytest", "-q"]
    printed = subprocess.run(command, cwd=project, capture_output=True, encoding="utf-8").stdout
    assert "1 failed, 7 passed" in printed
    assert printed.count("bench dialogue") == 1
    assert "[adjust.fit] Fit 0.3 mm of shims" in printed


def test_a_projects_own_rig_module_does_not_stop_pytest(rig):
    Path("rig.py").write_text("OWN = True")
    Path("test_own.py").write_text("import rig\ndef test_it():\n    assert rig.OWN")
    subprocess.run([rig.with_name("python"), "-m", "pytest", "-q", "test_own.py"], check=True)


@pytest.mark.parametrize("own", [None, "drivers/motor.py"])
def test_the_first_name_for_plug_ins_works_and_hides_nothing(rig, own):
    if own:
        Path(own).parent.mkdir()
        Path(own).touch()
    code = f"import drivers.plugin{', drivers.motor' if own else ''}; drivers.plugin.line_driver"
    subprocess.run([rig.with_name("python"), "-c", code], check=True)
