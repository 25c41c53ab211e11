"""The procedure on simulated instruments, through the drivers and real ports."""

import pytest

from rig.demo.auto import respond
from rig.demo.session import open_demo
from rig.exchange.columns import json_row
from rig.procedure.view import Action
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.ports import serve
from tests.bench import PART, TYPED_BENCH, recipe_of, wait_for
from tests.log.rows import job_rows


@pytest.fixture
def demo(log):
    with open_demo(log, recipe_of(PART), seed=1, fast=True) as runner:
        yield runner


def work_until(runner, condition):
    def step():
        if not condition():
            respond(runner, runner.prompt())
        runner.poll()

    wait_for(condition, step)


@pytest.mark.parametrize(
    ("port", "during", "paused"),
    [
        ("resistance", "adjust.pull.pull", "adjust.pull.zero"),
        ("radial", "runout.turn", "runout.ready"),
    ],
)
def test_a_pulled_cable_pauses_the_step_and_loses_nothing(demo, port, during, paused):
    work_until(demo, lambda: demo.prompt().key == during)
    entries = list(demo.job.done)
    demo.served.ports[port].unplug()
    wait_for(lambda: demo.prompt().key == paused, demo.poll)
    wait_for(lambda: any(gauge.state == "fault" for gauge in demo.view().gauges), demo.poll)
    demo.enter()
    assert "no reading" in demo.view().refusal
    assert {gauge.reading for gauge in demo.view().gauges if gauge.state != "live"} == {""}
    assert demo.job.done == entries
    demo.served.ports[port].plug()
    work_until(demo, lambda: demo.last_record)
    measured = json_row(demo.last_record)["resistance_nm"]
    assert measured == pytest.approx(demo.follower.bearing.resistance, rel=0.015)


def test_the_record_keeps_the_raw_traces_and_the_gauges_identity(demo):
    work_until(demo, lambda: demo.last_record)
    findings = demo.last_record.findings
    events = {event.seq: event for event in job_rows(demo.log, demo.last_record.subject.job)}
    pull, turn = (events[findings.result(n).events[-1]].columns() for n in ("resistance", "radial"))
    assert len(pull["seconds"]) == len(pull["values"]) > 100
    assert max(turn["radial"]) - min(turn["radial"]) == pytest.approx(
        findings.result("radial").value
    )
    assert findings.result("resistance").ring.breakaway > 1.1 * findings.result("resistance").value
    assert [instrument.driver for instrument in findings.instruments][:3] == [
        "mark10",
        "modbus",
        "mitutoyo",
    ]


def test_a_steady_load_is_not_taken_for_the_zero_unless_the_technician_says_so(open_bench):
    with serve(Mark10(lambda: -40.0)) as gauge:
        live = f'driver = "mark10"\nport = "{gauge.port}"'
        bench = open_bench(
            bench=TYPED_BENCH.replace('driver = "manual"\nunit = "N"', live), serial="1"
        )
        bench.enter_until("pull.zero")
        bench.wait_for(lambda: bench.prompt.picture.value)
        bench.type("")
        bench.wait_for(lambda: "load" in "".join(bench.prompt.warnings))
        bench.runner.act(Action.REPEAT)
        bench.wait_for(lambda: bench.prompt.key == "adjust.pull.pull")
        assert bench.prompt.picture.value == 0


def test_stops_at_marked_positions_give_the_eccentricity(open_bench):
    bench = open_bench(bench=TYPED_BENCH + '[angle]\ndriver = "manual"\nstops = 8', serial="1")
    bench.pull(40)
    bench.enter_until("runout.stop")
    bench.type(0.01, 0.01)
    bench.runner.act(Action.BACK)
    for reading in (0, 0.007, 0.01, 0.007, 0, -0.007, -0.01, -0.007, 0):
        bench.type(reading, -reading)
    bench.enter_until("identify")
    _, radial, axial = bench.runner.last_record.findings.results
    assert radial.value == axial.value == 0.02
    assert radial.shape.eccentricity == pytest.approx(0.01, abs=2e-4)
    assert (radial.shape.direction, axial.shape.direction) == pytest.approx((90, 270), abs=1)
