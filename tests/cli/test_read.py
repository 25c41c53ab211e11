import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.instruments.text import LineGauge
from rig_simulators.ports import serve
from tests.cli.command import command

RIG = [sys.executable, "-c", "from rig.cli.main import main; main()"]


def read(port, options):
    return CliRunner().invoke(app, ["read", "--port", port, *options.split()])


def test_json_holds_only_readings():
    with serve(Mark10(lambda: 4.285, decimals=3)) as served:
        result = read(served.port, "--driver mark10 --count 2 --json")
    assert (result.exit_code, result.stdout) == (0, '{"value": 4.285, "unit": "N"}\n' * 2)
    assert "Series 5" in result.stderr


def test_text_shows_the_digits_that_the_gauge_has():
    with serve(Multiplexer({2: lambda: -1.2})) as served:
        result = read(served.port, "--driver mitutoyo --count 1 --set unit=mm --set channel=2")
    assert result.stdout == "-1.200 mm\n"


def test_a_lever_gives_the_torque():
    with serve(Mark10(lambda: 40.0)) as served:
        result = read(served.port, "--driver mark10 --count 1 --set lever=250mm")
    assert result.stdout == "40.00 N × 250 mm = 10.000 Nm\n"


@pytest.mark.parametrize("more", ["", "--set resolution=0.00001mm"])
def test_five_decimals_are_doubted_unless_the_resolution_says_so(more):
    dials = Multiplexer({1: lambda: 0.01969})
    dials.decimals_of = {1: 5}
    with serve(dials) as served:
        result = read(served.port, f"--driver mitutoyo --count 2 --set unit=mm {more}")
    assert result.stderr.count("shows inches") == (not more)


def test_a_clean_line_that_does_not_match_gets_advice_on_the_pattern():
    with serve(LineGauge(lambda: 1.5, "LOAD {}\r\n".format)) as served:
        result = read(served.port, "--driver ascii --timeout 0.4")
    assert ("`pattern`" in result.stderr, "baud" in result.stderr) == (True, False)


def test_a_bench_is_read_with_its_torque_and_a_dead_gauge_is_named(tmp_path):
    with serve(Mark10(lambda: 40.0)) as served:
        (bench := tmp_path / "bench.toml").write_text(
            f"[resistance]\ndriver = 'mark10'\nport = '{served.port}'\nlever = '200 mm'\n"
            f"[radial]\ndriver = 'mitutoyo'\nport = '{tmp_path / 'gone'}'\nunit = 'mm'\n"
        )
        done = command("read", "--bench", bench, "--count", 1, "--timeout", 1.5, "--json")
    assert json.loads(done.out) == {"role": "resistance", "value": 40, "unit": "N", "torque_nm": 8}
    assert (done.code, "no reading from [radial]" in done.err) == (1, True)


def test_it_gives_up_with_the_cause():
    with serve(Multiplexer({})) as served:
        result = read(served.port, "--driver mitutoyo --set unit=mm --timeout 0.7 --json")
    assert result.exit_code == 1
    assert "sends no data" in json.loads(result.stdout.splitlines()[0])["error"]
    assert "sends no data" in result.stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--driver manual", "nothing to read"),
        ("--driver mark1", "--driver: 'mark1' is not a known driver. Did you mean 'mark10'?"),
        ("--driver mark10 --set baud", "has no value"),
        ("--driver mark10 --set baud=fast", "--set baud: 'fast'"),
        ("--driver mark10 --timeout 0", "--timeout"),
    ],
)
def test_bad_usage(options, words):
    error = read("COM3", options).exception
    assert isinstance(error, InputError)
    assert words in str(error)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_being_stopped_leaves_the_gauge_as_found():
    gauge = Mark10(lambda: 1.0)
    with serve(gauge) as served:
        command = [*RIG, "read", "--driver", "mark10", "--port", served.port]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout.readline() == b"1.00 N\n"
            process.terminate()
            assert process.wait(10) == 0
    assert gauge.stream_rate == 0
