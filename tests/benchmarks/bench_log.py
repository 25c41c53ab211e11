"""The same work on a log and on one ten times as large. Both hold typed bearings of 20 parts."""

import argparse
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from rig.procedure.view import Action
from tests import postgres
from tests.bench import PART, TYPED_BENCH, Bench
from tests.benchmarks.measured import medians, seconds_and_megabytes, seconds_to_frame
from tests.log.filled import fill
from tests.log.rows import job_rows

RIG = Path(sys.executable).with_name("rig")


def open_screen(log):
    files = ("--bench", log.with_name("bench.toml"), "--part", log.with_name("part.toml"))
    return seconds_to_frame("Serial number?", RIG, "run", *files, "--operator", "7", "--log", log)


def save_step(bench):
    began = time.perf_counter()
    bench.runner.enter()
    bench.runner.act(Action.BACK)
    return (time.perf_counter() - began) / 2


def command(*words):
    return lambda log: seconds_and_megabytes(RIG, *words, "--log", log)[0]


def compare(title, measure, subjects, rounds=7):
    small, large = medians(*(partial(measure, subject) for subject in subjects), rounds=rounds)
    print(
        f"{title:18} {small * 1e3:8.1f} ms {large * 1e3:8.1f} ms {large / small:5.2f} times",
        flush=True,
    )


def compare_once(title, commands):
    (small, before), (large, memory) = (seconds_and_megabytes(RIG, *words) for words in commands)
    print(
        f"{title:18} {small:8.1f} s  {large:8.1f} s  {large / small:5.1f} times, "
        f"{before:.0f} and {memory:.0f} MB",
        flush=True,
    )


def main(folder, bearings, whole):
    (folder / "part.toml").write_text(PART)
    (folder / "bench.toml").write_text(TYPED_BENCH)
    with Bench(folder / "template.db") as bench:
        template = job_rows(bench.log, bench.work("1").subject.job)
    logs = [folder / "small.db", folder / "large.db"]
    for log, count in zip(logs, (bearings // 10, bearings), strict=True):
        fill(log, template, count, parts=20)
    print(f"{'Bearings':18} {bearings // 10:11,} {bearings:11,}")
    compare("Open the screen", open_screen, logs)
    compare("Show one serial", command("log", "show", "S000040"), logs)
    compare("One part's chart", command("spc", "--part", "P-400"), logs)
    days = ("--since", "2020-01-01", "--until", "2999-01-01")
    compare("A gauge's bearings", command("log", "list", "--gauge", "DG-0", *days), logs)
    compare("An order", command("log", "list", "--order", "WO-7"), logs)
    compare("Its yield", command("log", "yield", "--order", "WO-7"), logs)
    compare("Yield by operator", command("log", "yield", "--by", "operator"), logs)
    for report in ("times", "shims", "compare"):
        compare(f"log {report}", command("log", report, "--part", "P-400"), logs)
    compare("A certificate", command("report", "S000040", "--output", folder / "c.html"), logs)
    with ExitStack() as stack:
        benches = [stack.enter_context(Bench(log, serial="new")) for log in logs]
        compare("Save a step", save_step, benches, rounds=200)
    if whole:
        read_whole(logs, folder)


def read_whole(logs, folder):
    compare_once("Verify", [("log", "verify", "--log", log) for log in logs])
    compare_once("All yields", [("log", "yield", "--all", "--log", log) for log in logs])
    for kind in ("csv", "json", "dfq", "xlsx"):
        output = ("--format", kind, "--output", folder / f"out.{kind}")
        compare_once(f"Export {kind}", [("export", *output, "--log", log) for log in logs])
    if not postgres.programs():
        print(f"Sync is not measured: {postgres.MISSING}.")
        return
    with postgres.Postgres() as server:
        compare_once("Sync", [("log", "sync", server.new_database(), "--log", log) for log in logs])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=100_000)
    parser.add_argument("--quick", action="store_true", help="Skip verify, export and sync.")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), arguments.bearings, not arguments.quick)
