"""The real screen in a pseudo-terminal, while a gauge streams 2000 frames a second.

The gauge is pulled and the pull repeated without end. A dial counts up by one digit per reading,
so the time from its bytes to that number in the terminal's output is the screen's delay.
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
import time
from itertools import compress
from pathlib import Path

import psutil

from rig.cli.process import tune_process
from rig.procedure.view import Action
from rig.ui.app import BenchApp
from rig_drivers.readings import Reading
from rig_simulators import technician
from rig_simulators.bearing import Bearing, Design
from rig_simulators.instruments.imada import ImadaZt
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.ports import serve
from rig_simulators.world import World
from tests.bench import PART, Bench
from tests.terminal import Terminal

BENCH = """
[resistance]
driver = "imada-zt"
port = "{gauge}"
rate = 2000
lever = "250 mm"
[radial]
driver = "mitutoyo"
port = "{dial}"
unit = "mm"
[axial]
driver = "manual"
"""
DIAL_ON_SCREEN = re.compile(rb"(\d+\.\d{3}) mm")


def run_bench(folder):
    """The child process."""
    tune_process()
    with Bench(
        folder / "log.db", PART, (folder / "bench.toml").read_text("utf-8"), serial="1"
    ) as bench:
        runner, heard = bench.runner, {"frames": 0, "measurements": 0}
        gauge, poll = runner.station.gauges["resistance"], runner.poll
        hear = gauge.hear

        def count(report, arrived):
            heard["frames"] += isinstance(report, Reading)
            hear(report, arrived)

        def poll_and_work():
            poll()
            key = runner.prompt().key
            if "review" in key or key.startswith("runout"):
                heard["measurements"] += 1
                runner.act(Action.BACK)
            elif gauge.reading:
                runner.enter()

        gauge.hear, runner.poll = count, poll_and_work
        BenchApp(runner).run()
    poll()
    (folder / "heard.json").write_text(json.dumps(heard))


def measure(folder, seconds):
    world, bearing = World(), Bearing(Design(10), "lot", "1")
    sent, dial_sent_at, under_load, delays = 0, [], [], []

    class CountingGauge(ImadaZt):
        def streamed_frame(self):
            nonlocal sent
            sent += 1
            return super().streamed_frame()

    def dial():
        under_load.append(abs(world.value("resistance")) > 10)
        dial_sent_at.append(time.perf_counter())
        return 100 + (len(dial_sent_at) - 1) / 1000

    def look(chunk):
        now = time.perf_counter()
        for shown in DIAL_ON_SCREEN.findall(chunk):
            # A reading that a newer one overtook counts as shown with that one.
            upto = round((float(shown) - 100) * 1000) + 1
            delays.extend(now - then for then in dial_sent_at[len(delays) : max(upto, 0)])

    device = CountingGauge(lambda: world.value("resistance"))
    with serve(device) as gauge, serve(Multiplexer({1: dial})) as dials:
        (folder / "bench.toml").write_text(BENCH.format(gauge=gauge.port, dial=dials.port))
        command = [sys.executable, "-m", __spec__.name, "--child", folder]
        with Terminal(command, on_output=look) as terminal:
            terminal.sees("let go")
            process, settled, memory = psutil.Process(terminal.process.pid), len(dial_sent_at), []
            process.cpu_percent()
            end = time.perf_counter() + seconds
            while time.perf_counter() < end:
                if world.still:
                    world.play(technician.pull(bearing, len(memory)))
                memory.append(process.memory_info().rss / 1e6)
                time.sleep(0.5)
            cpu = process.cpu_percent()
            gauge.switch_on("silence")  # so that no frame is on its way at the end
            terminal.sees("NO SIGNAL")
            frames = sent
            terminal.send("\x11")
            terminal.process.wait(10)
    heard = json.loads((folder / "heard.json").read_text("utf-8"))
    fifth = len(memory) // 5
    early, late = statistics.median(memory[fifth : 2 * fifth]), statistics.median(memory[-fifth:])
    print(f"{heard['measurements']} measurements of the resistance")
    print(f"{frames:,} frames sent, {frames - heard['frames']} lost")
    print(
        f"Memory: {early:.0f} MB in the second fifth, {late:.0f} MB in the last: {late / early:.2f}"
    )
    print(f"Processor: {cpu:.0f} % of a core (goal 50)")
    pulling = list(compress(delays[settled:], under_load[settled:]))
    for when, taken in (("under load", pulling), ("at any time", delays[settled:])):
        cuts = [1000 * cut for cut in statistics.quantiles(taken, n=100)]
        print(
            f"Byte to screen {when}: half within {cuts[49]:.0f} ms, 99 % within {cuts[98]:.0f} ms"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--child", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        run_bench(arguments.child)
    else:
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name), arguments.seconds)
