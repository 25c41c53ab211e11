"""However the program is ended, the gauge, the terminal and the log are left in order."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from rig.log.bench.store import BenchLog
from rig.log.verify import verify
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.ports import serve
from tests.bench import TYPED_BENCH, Bench, wait_for
from tests.systems import posix_module
from tests.terminal import Terminal

WAYS = {
    "ctrl-c": lambda terminal: terminal.send("\x03"),
    "terminate": lambda terminal: terminal.process.terminate(),
    "hang-up signal": lambda terminal: terminal.process.send_signal(signal.SIGHUP),
    "closed": Terminal.hang_up,
}
DEAF_TO_HANG_UP = ["sh", "-c", 'trap "" HUP; exec "$@"', "sh"]


@pytest.fixture
def gauge():
    readings = iter(range(10**9))  # so that the screen never stops drawing
    with serve(Mark10(lambda: next(readings) % 100 / 100)) as served:
        live = f'driver = "mark10"\nport = "{served.port}"'
        served.bench = TYPED_BENCH.replace('driver = "manual"\nunit = "N"', live)
        yield served


@pytest.mark.parametrize("front_end", [(), ("--plain",)])
@pytest.mark.parametrize("way", [*WAYS, "closed unannounced"])
@pytest.mark.long
def test_leaving(run_command, log, gauge, way, front_end):
    command = run_command("--serial", "007", *front_end, bench=gauge.bench)
    with Terminal(command if way in WAYS else [*DEAF_TO_HANG_UP, *command]) as terminal:
        terminal.sees("Clean the races")
        wait_for(lambda: gauge.device.stream_rate)
        WAYS.get(way, Terminal.hang_up)(terminal)
        assert terminal.process.wait(30) in (0, 1, 120, 130)
        if not way.startswith("closed"):
            assert posix_module("termios").tcgetattr(terminal.far) == terminal.modes
            if not front_end:
                terminal.sees("\x1b[?1049l\x1b[?25h")  # the shell's screen and cursor are back
            assert b"Traceback" not in terminal.output
    wait_for(lambda: gauge.device.stream_rate == 0)
    assert not log.with_name("log.db-wal").exists()
    with BenchLog(log) as store:
        assert (
            verify(store.table.chain(), store.table.last_seq()).problems,
            len(store.open_jobs()),
        ) == ([], 1)


def test_a_second_bench_gets_neither_the_port_nor_the_job(run_command, log, gauge):
    with Terminal(run_command("--serial", "007", bench=gauge.bench)) as first:
        first.sees("Clean the races")
        wait_for(lambda: gauge.device.stream_rate)
        with Bench(log, bench=gauge.bench, serial="007") as second:
            second.wait_for(lambda: "is busy" in second.runner.view().gauges[0].trouble)
            second.type("")
            assert "Another bench is working on 007" in second.refusal
            assert gauge.device.stream_rate
            first.process.kill()
            second.wait_for(lambda: second.runner.view().gauges[0].state == "live")
            first.process.wait()
            second.type("007", "")
            assert second.runner.job.subject.serial == "007"


def test_a_scanner_in_another_encoding_neither_crashes_nor_garbles_a_serial(run_command):
    with Terminal(run_command()) as terminal:
        terminal.sees("Serial number?")
        terminal.send("Ü-007\r", "cp1252")
        terminal.sees("arrived garbled")


def test_damage_found_during_work_ends_in_one_message(run_command, log):
    with Bench(log) as bench:
        bench.work("007")
    with Terminal(run_command()) as terminal:
        terminal.sees("Serial number?")
        with closing(sqlite3.connect(log, isolation_level=None)) as other:
            other.executescript("DROP TRIGGER no_update; UPDATE events SET time = '2001-01-01'")
        terminal.send("007\r")
        terminal.sees("rig log verify")
        assert b"Traceback" not in terminal.output
        assert terminal.process.wait(30) == 2


def test_the_first_frame_waits_for_no_heavy_library(run_command, tmp_path):
    watch = (
        "import sys; from rig.cli import front_end, main\n"
        "def work_at(runner, **_):\n"
        "    import rig.ui.app, rig.api.notices, rig.log.plant.background\n"
        "    print(*{'numpy', 'pandas', 'scipy', 'matplotlib', 'psycopg'} & set(sys.modules))\n"
        "front_end.work_at = work_at; main.main()"
    )
    assert subprocess.check_output([sys.executable, "-c", watch, *run_command()[3:]]).isspace()
