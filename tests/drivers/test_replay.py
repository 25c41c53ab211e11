from itertools import count
from pathlib import Path

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from rig_drivers.links.connections import Connections
from rig_drivers.links.recording import RecordingError, load_recording
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.instruments.modbus import Dyn200
from rig_simulators.instruments.opto import SimplexOptoGauge
from rig_simulators.ports import serve
from tests.bench import bench_of
from tests.drivers.wire import Watcher, values
from tests.systems import needs_pty

SAMPLE = Path(__file__).parent / "recordings" / "mitutoyo.txt"


def read(port, options="", *more):
    arguments = ["read", "--port", port, *options.split(), *map(str, more)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_the_sample_gives_its_readings_and_faults():
    result = read(f"replay:{SAMPLE}")
    expected = ["busy", "-1.2340 mm", "no data", "garbled", "not answer", "lost", "0.0150 mm"]
    for line, words in zip(result.stdout.splitlines(), expected, strict=True):
        assert words in line
    assert result.exit_code == 0


@pytest.mark.parametrize(
    ("driver", "make_device", "transport", "fault"),
    [
        ("mark10", Mark10, None, "split"),
        (
            "mitutoyo --set unit=mm --set rate=0",
            lambda source: Multiplexer({1: source}),
            "socket",
            "garble",
        ),
        ("dyn200", Dyn200, None, "echo"),
        ("dyn200", Dyn200, "tcp", "split"),
    ],
)
def test_a_replay_prints_what_was_printed(tmp_path, driver, make_device, transport, fault):
    file, options = tmp_path / "report.txt", f"--driver {driver} --count 4 --json"
    with serve(make_device(count(20, 0.25).__next__), transport) as served:
        served.switch_on(fault)
        live = read(served.port, options, "--record", file)
    replayed = read(f"replay:{file}", options)
    assert (replayed.exit_code, replayed.stdout, replayed.stderr) == (0, live.stdout, live.stderr)
    assert len({line for line in live.stdout.splitlines() if "value" in line}) == 4


@needs_pty
def test_a_request_by_dtr_reaches_the_port_and_is_replayed(tmp_path, monkeypatch):
    levels, file = [], tmp_path / "report.txt"
    monkeypatch.setattr(
        "rig_drivers.links.ports._PyserialPort.set_dtr", lambda _, up: levels.append(up)
    )
    with serve(SimplexOptoGauge(lambda: 1.5)) as served:
        options = "--driver opto-rs232 --set cable=simplex --set unit=mm --count 1 --record"
        live = read(served.port, options, file)
    assert levels[:2] == [False, True]
    assert read(f"replay:{file}", "--count 1").stdout == live.stdout == "1.500 mm\n"


def test_another_request_than_the_recorded_one_ends_the_replay(monkeypatch):
    monkeypatch.setattr("rig_drivers.links.link._REOPEN_PAUSE", 0.02)
    result = read(f"replay:{SAMPLE}", "--set channel=2")
    assert result.exit_code == 1
    assert r"sent '2\r' where the recording has '1\r'" in result.stderr


def test_a_bench_with_a_replay_is_simulated_whatever_it_says():
    text = (
        f"simulated = false\n[radial]\ndriver = 'mitutoyo'\nunit = 'mm'\nport = ' Replay:{SAMPLE}'"
    )
    bench, watcher = bench_of(text), Watcher()
    assert bench.simulated
    with Connections(bench.instruments, watcher):
        watcher.fault("gauge", "radial")
    assert values(watcher.reports["radial"]) == [-1.234]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("bearing-rig", "other", "is not a recording"),
        ("recording 1", "recording 4", "newer format"),
        ('driver "mitutoyo"', "", "names no driver"),
        ("0.2520 open", "nan open", "line 8: is damaged"),
        ('"911\\r"', "911", "line 13: is damaged"),
        ("u00b1", "u20ac", "line 15: is damaged"),
    ],
)
def test_a_damaged_recording_is_named(tmp_path, old, new, words):
    (file := tmp_path / "r.txt").write_text(SAMPLE.read_text("utf-8").replace(old, new))
    with pytest.raises(RecordingError, match=words):
        load_recording(file)


def test_a_recording_survives_a_kill_and_an_email(tmp_path):
    cut = SAMPLE.read_bytes().replace(b"\n", b"\r\n")[:-20]
    (file := tmp_path / "r.txt").write_bytes(b"\xef\xbb\xbf" + cut)
    assert load_recording(file).events == load_recording(SAMPLE).events[:-2]


def test_recording_overwrites_no_other_file(tmp_path):
    (file := tmp_path / "bench.toml").write_text("mine")
    port = str(tmp_path / "port")
    with pytest.raises(InputError, match="holds something else"):
        read(port, "--driver mark10 --record", file)
    with pytest.raises(InputError, match="cannot be written"):
        read(port, "--driver mark10 --record", tmp_path / "no" / "r.txt")
    with pytest.raises(InputError, match="cannot be read"):
        read(f"replay:{port}")
    assert file.read_text("utf-8") == "mine"
