"""What scanners and keypads really send, on both front ends."""

import pytest

from rig.log.bench.store import BenchLog
from tests.bench import Bench, wait_for
from tests.log.rows import rows_of
from tests.terminal import Terminal


def started_in(log):
    with BenchLog(log) as store:
        return [job.subject.serial for job in store.open_jobs()]


@pytest.mark.parametrize(
    ("front_end", "scan"),
    [
        ((), "\x02A100\x03\r"),
        ((), "A100\t"),
        ((), "A1\x1d00\r"),
        (("--plain",), "A100\tA100\t\r"),
        (("--plain",), "\x02A100\x03\r"),
        (("--plain",), "A1\x1d00\r"),
    ],
)
def test_a_scan_gives_its_serial_however_it_is_framed(run_command, log, front_end, scan):
    with Terminal(run_command(*front_end)) as terminal:
        terminal.sees("Serial number?")
        terminal.send(scan)
        terminal.sees("Clean the races")
        assert (started_in(log), terminal.process.poll()) == (["A100"], None)


def test_a_scan_and_a_quit_in_one_write_end_in_order(run_command, log):
    with Terminal(run_command()) as terminal:
        terminal.sees("Serial number?")
        terminal.send("A100\r\x11")
        assert terminal.process.wait(30) == 0
        terminal.sees("A100 is not finished")
        assert b"Traceback" not in terminal.output


def test_the_keypads_keys_count_as_kitty_key_codes_too(run_command, log):
    with Bench(log, serial="1") as bench:
        bench.enter_until("pull.typed")
    with Terminal(run_command()) as terminal, BenchLog(log) as store:
        terminal.sees("Resume 1?")
        terminal.send("\r")
        terminal.sees("Reading in N")
        terminal.send("4\x1b[57400;129u\x1b[57409u5\r")  # 4, keypad 1 with Num Lock, point, 5
        [pull] = wait_for(lambda: [row for row in rows_of(store) if "adjust.pull" in row.data])
    assert pull.columns()["values"] == (41.5 / 4,)
