"""The real program in a terminal, while the system refuses its writes."""

import os
import shutil
import subprocess

import pytest

from rig.log.bench.store import BenchLog
from rig.procedure.view import Action
from tests.bench import Bench, records_in
from tests.log.rows import rows_of
from tests.systems import WINDOWS, posix_module
from tests.terminal import Terminal

# Without these, root may write anywhere.
UNPRIVILEGED = (
    ["setpriv", "--bounding-set=-dac_override"] if not WINDOWS and os.geteuid() == 0 else []
)
needs_permissions = pytest.mark.skipif(
    WINDOWS or (UNPRIVILEGED and not shutil.which("setpriv")),
    reason="it needs POSIX permissions, which root ignores without setpriv",
)


def linux_limits():
    resource = posix_module("resource")
    return resource if hasattr(resource, "prlimit") else pytest.skip("only Linux has `prlimit`")


def up_to_the_pull(log):
    with Bench(log, serial="007") as bench:
        bench.enter_until("pull.typed")


def pulls_in(log):
    with BenchLog(log) as store:
        steps = [event.content() for event in rows_of(store, "step")]
    return [step["resistance"] for step in steps if step["step"] == "adjust.pull"]


def resume(terminal):
    terminal.sees("Resume 007?")
    terminal.send("\r")
    terminal.sees("Reading in N")


@pytest.mark.parametrize("front_end", [(), ("--plain",)])
@pytest.mark.long
def test_a_measurement_is_kept_until_the_disk_takes_it(run_command, log, front_end):
    resource = linux_limits()
    up_to_the_pull(log)
    with Terminal(run_command(*front_end)) as terminal:
        resume(terminal)
        unlimited = resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, (1, unlimited[1]))
        terminal.send("54\r")
        terminal.sees("NOT SAVED")
        assert (b"Too tight" in terminal.output, pulls_in(log)) == (False, [])
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, unlimited)
        terminal.sees("Too tight: 54 N")
    assert pulls_in(log) == [13.5]


def test_a_full_disk_is_named_and_a_verdict_is_not_shown_as_logged(open_bench, log):
    bench = open_bench(serial="007")
    bench.pull(40)
    bench.enter_until("runout.radial")
    bench.type(0, 0.02, 0, 0.03, "")
    bench.runner.act(Action.NOTE)
    bench.type("long " * 399)
    bench.log.connection.execute("PRAGMA max_page_count = 1")  # SQLite's own "disk is full"
    bench.type("")
    assert "The disk is full" in bench.runner.view().unsaved
    assert (bench.prompt.asks, bool(bench.runner.unsaved)) == ("nothing", True)
    assert (bench.runner.last_record, bench.prompt.enter, records_in(log)) == (None, None, [])
    bench.log.connection.execute("PRAGMA max_page_count = 100000")
    bench.wait_for(lambda: bench.runner.last_record)
    assert [record.findings.verdict for record in records_in(log)] == ["pass"]


def test_quitting_with_a_step_unsaved_warns_and_prints_it(run_command, log):
    resource = linux_limits()
    up_to_the_pull(log)
    with Terminal(run_command()) as terminal:
        resume(terminal)
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, (1, 1))
        terminal.send("54\r")
        terminal.sees("NOT SAVED")
        terminal.send("\x11")
        terminal.sees("Quit again")
        terminal.send("\x11")
        terminal.sees('"resistance": 13.5')
        assert terminal.process.wait(30) == 1


@pytest.fixture
def shelf(tmp_path):
    """A folder of the log's own, to be made read-only."""
    (folder := tmp_path / "shelf").mkdir()
    yield folder
    folder.chmod(0o700)


@needs_permissions
def test_a_read_only_folder_is_refused_at_the_start_and_can_still_be_read(run_command, shelf):
    with Bench(shelf / "log.db") as bench:
        bench.work("007")
    shelf.chmod(0o500)
    command = [*UNPRIVILEGED, *run_command(log=shelf / "log.db")]
    refused = subprocess.run(command, input="", capture_output=True, text=True)
    assert (refused.returncode, "Allow writing" in refused.stderr) == (2, True), refused.stderr
    listing = [*command[: command.index("run")], "log", "list", "--log", shelf / "log.db"]
    assert "007" in subprocess.check_output(listing, text=True)


@needs_permissions
def test_a_folder_that_turns_read_only_is_named_and_work_goes_on_after(run_command, shelf):
    with Terminal([*UNPRIVILEGED, *run_command(log=shelf / "log.db")]) as terminal:
        terminal.sees("Serial number?")
        shelf.chmod(0o500)
        terminal.send("007\r")
        terminal.sees("cannot be written")
        assert b"Clean the races" not in terminal.output
        shelf.chmod(0o700)
        terminal.send("007\r")
        terminal.sees("Clean the races")
