"""Interrupts a job at its verdict in every way that undoes steps, and prints what is asked then.

It runs under this release and under the one before.
"""

import json
import re
from itertools import product
from pathlib import Path

from rig.demo.examples import load_part_or_example
from rig.procedure.view import Action
from rig_drivers.readings import Tightening
from tests.bench import TYPED_BENCH, Bench

WRENCH = TYPED_BENCH + '[tightening]\ndriver = "manual"\n'


def by_the_wrench(bench, log, part):
    bench.runner.station.receive("tightening", [Tightening(25, "1", True, 40, True, 25)])
    bench.runner.poll()
    if bench.prompt.asks == "choice":
        bench.type(1)
    return bench


def by_the_technicians_word(bench, log, part):
    if not bench.runner.job.under("runout"):
        return bench
    while not bench.prompt.key.startswith("runout.review"):
        bench.runner.act(Action.BACK)
    bench.runner.act(Action.REPEAT)
    bench.carry_on("runout.review", bad="Radial")
    bench.runner.act(Action.REPEAT)
    bench.type(1)
    return bench


def restarted(bench, log, part, setup=WRENCH):
    bench.close()
    bench = Bench(log, part, setup)
    bench.type("")
    return bench


def by_a_gauges_set_up(bench, log, part):
    return restarted(bench, log, part, WRENCH.replace("250 mm", "250.5 mm"))


def by_a_limit(bench, log, part):
    return restarted(bench, log, re.sub(r'(?m)^radial = ".*"', 'radial = "0.09 mm"', part))


def by_the_manual_work(bench, log, part):
    return restarted(bench, log, re.sub(r"(?m)^screws = \d+", "screws = 30", part))


def by_the_serial_number(bench, log, part):
    bench.runner.act(Action.SERIAL)
    bench.type("S-2")
    if bench.refusal:
        bench.runner.cancel()
    return bench


CAUSES = (
    by_the_wrench,
    by_the_technicians_word,
    by_a_gauges_set_up,
    by_a_limit,
    by_the_manual_work,
    by_the_serial_number,
)


def at_the_verdict(log, part, job):
    bench = Bench(log, part, WRENCH, serial="S-1")
    if job != "new":
        bench.carry_on()
        bench.type("S-1")
        bench.runner.act(Action.REPEAT) if job == "stays assembled" else bench.type("")
    bench.carry_on("verdict")
    return bench


def asked_until_the_verdict(bench):
    keys = []
    while bench.prompt.key != "verdict" and len(keys) < 200:
        keys.append(bench.prompt.key)
        bench.type(2) if bench.prompt.asks == "choice" else bench.step()
    return list(dict.fromkeys(keys))


def main(name):
    part = load_part_or_example(name).text
    jobs = ("new", "rework", "stays assembled")
    for number, (job, cause) in enumerate(product(jobs, CAUSES)):
        log = Path(f"interrupted-{number}.db")
        with cause(at_the_verdict(log, part, job), log, part) as bench:
            asked = asked_until_the_verdict(bench)
            verdict = bench.prompt.picture.verdict
        print(json.dumps({"job": job, "cause": cause.__name__, "asked": asked, "verdict": verdict}))
