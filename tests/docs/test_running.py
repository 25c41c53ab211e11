"""These test the page on keeping a bench running, as far as one computer can."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.bench import TYPED_BENCH, bench_of

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "running.md").read_text("utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.S)[1]


@pytest.mark.parametrize(
    ("machine", "has_a_binary"),
    [
        *((name, True) for name in ("x86_64", "AMD64", "aarch64", "arm64")),
        *((name, False) for name in ("armv6l", "armv7l", "armv8l", "i686", "ARM64")),
    ],
)
def test_psycopg_is_binary_only_where_there_is_a_wheel(machine, has_a_binary):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [
        need.extras
        for need in map(Requirement, project["dependencies"])
        if need.name == "psycopg"
        and (not need.marker or need.marker.evaluate({"platform_machine": machine}))
    ]
    assert extras
    assert ({"binary"} in extras) == has_a_binary


@pytest.mark.long
def test_a_missing_libpq_is_named_with_its_cure():
    without = "import sys; sys.modules['psycopg.pq'] = None; from rig.cli.main import main; main()"
    words = ["log", "list", "--log", "postgresql:///quality?host=/nowhere"]
    done = subprocess.run([sys.executable, "-c", without, *words], capture_output=True, text=True)
    assert (done.returncode, "apt install libpq5" in done.stderr) == (2, True)


def test_the_backup_table_loads():
    assert bench_of(TYPED_BENCH + block("toml")).backup.name == "bench-1"


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="it needs systemd")
def test_systemd_accepts_the_service(tmp_path):
    unit = tmp_path / "rig.service"
    unit.write_text(re.sub(r"ExecStart=\S+", f"ExecStart={sys.executable}", block("ini")))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (done.returncode, "rig.service" in done.stderr) == (0, False), done.stderr
