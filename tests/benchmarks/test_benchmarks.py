"""The benchmarks still work with the program as it is. No test here judges a time."""

import subprocess
import sys

import pytest

from tests.benchmarks.measured import seconds_and_megabytes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks are for Linux")


@pytest.mark.parametrize(
    ("command", "finding"),
    [
        pytest.param("screen --seconds 10", ", 0 lost", marks=pytest.mark.long),
        pytest.param("shift --bearings 5", "5 bearings in", marks=pytest.mark.long),
        pytest.param("screen --seconds 60", ", 0 lost", marks=pytest.mark.full),
        pytest.param("start", "Waiting for a sweep", marks=pytest.mark.full),
        pytest.param("wire", "times pymodbus", marks=pytest.mark.full),
        pytest.param("log --bearings 1000", "Export xlsx", marks=pytest.mark.full),
        pytest.param("serve --bearings 1000", "Saving with 20 readers", marks=pytest.mark.full),
    ],
)
def test_a_benchmark_runs_to_its_end(command, finding):
    words = f"-m tests.benchmarks.bench_{command}".split()
    ran = subprocess.run([sys.executable, *words], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    assert finding in ran.stdout


def test_the_memory_of_a_command_leaves_out_that_of_the_benchmark():
    ballast = b"x" * 200_000_000
    _, small = seconds_and_megabytes(sys.executable, "-c", "pass")
    _, large = seconds_and_megabytes(sys.executable, "-c", f"b'x' * {len(ballast)}")
    assert small < 100 < large
