"""A long shift: simulated bearings, with each step drawn on the real screen in a terminal."""

import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
from textual.events import Key

from rig.cli.process import tune_process
from tests.terminal import Terminal


def work_shift(folder, bearings):
    """The child process, which also holds the simulated instruments."""
    tune_process()
    from rig.api.notices import log_notices
    from rig.demo.auto import respond
    from rig.demo.examples import load_part_or_example
    from rig.demo.session import open_demo
    from rig.procedure.view import Keys
    from rig.ui.app import BenchApp
    from rig.ui.key_guard import KeyGuard

    process, samples, last = psutil.Process(), [], None

    def press():
        nonlocal last
        if runner.station.keys is not Keys.PROGRAM:
            runner.set_keys(Keys.PROGRAM)  # else Enter measures a bad bearing again without end
        if runner.last_record is not last:
            last = runner.last_record
            samples.append(
                (process.memory_info().rss / 1e6, process.num_threads(), process.num_fds())
            )
        if len(samples) == bearings:
            app.exit()
        elif not app.screen.message_queue_size:
            # Simulated time runs on between two frames, until the next step is to be shown.
            key = runner.prompt().key
            while runner.prompt().key == key and runner.last_record is last:
                runner.poll()
                if runner.prompt().key == key and not respond(runner, runner.prompt()):
                    runner.pause()
            app.screen.post_message(Key("shift", None))  # any key has the screen drawn

    recipe = load_part_or_example("lel4-400")
    with open_demo(folder / "log.db", recipe, seed=1, fast=True) as runner:
        app = BenchApp(runner, [log_notices(runner)], guard=lambda: KeyGuard(-1, -1))
        app.call_later(app.set_interval, 0.02, press)
        app.run()
    (folder / "samples.json").write_text(json.dumps(samples))


def measure(folder, bearings):
    began = time.perf_counter()
    command = [sys.executable, "-m", __spec__.name, "--bearings", bearings, "--child", folder]
    with Terminal(command) as terminal:
        assert terminal.process.wait() == 0, terminal.output[-3000:].decode(errors="replace")
    samples = json.loads((folder / "samples.json").read_text("utf-8"))
    print(f"{len(samples)} bearings in {time.perf_counter() - began:.0f} s; medians of each fifth:")
    fifth = len(samples) // 5
    for name, column in zip(("MB", "Threads", "Handles"), zip(*samples, strict=True), strict=True):
        fifths = [statistics.median(column[n * fifth : (n + 1) * fifth]) for n in range(5)]
        shown = "".join(f"{median:6.0f}" for median in fifths)
        print(
            f"{name:8}{shown}   last to second {fifths[4] / fifths[1]:.2f}, most {max(column):.0f}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=200)
    parser.add_argument("--child", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        work_shift(arguments.child, arguments.bearings)
    else:
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name), arguments.bearings)
