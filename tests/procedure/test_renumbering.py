"""A wrong serial number is changed before the verdict."""

import pytest

from rig.procedure.view import Action
from tests.log.outputs import document, status_of
from tests.parts import GRINDING


def renumber(bench, serial):
    bench.runner.act(Action.SERIAL)
    bench.type(serial)


def test_the_readings_stay_and_the_log_notes_it(open_bench, log):
    with open_bench(serial="WR-13") as bench:
        bench.pull(41)
        renumber(bench, "WR-31")
        assert bench.prompt.key == "adjust.review.accept"
    assert (status_of(log, "WR-31"), bench.runner.job.subject.serial) == ("in-work", "WR-31")
    assert status_of(log, "WR-13") == "unknown"
    bench = open_bench(serial="wr-31")
    bench.type("")
    record = bench.finish()
    assert (record.subject.serial, record.findings.result("resistance").value) == ("WR-31", 10.25)
    assert "Changed from WR-13 by Operator 7" in document(log, "report", "WR-31")
    assert bench.work("WR-13").findings.rework_of is None


def test_a_fail_goes_to_the_right_bearing_and_leaves_the_wrong_one_as_it_was(open_bench, log):
    bench = open_bench()
    right = [bench.work(serial) for serial in ("WR-1", "WR-2")][1]
    bench.type("WR-1", "")
    bench.carry_on("verdict", bad="Radial")
    renumber(bench, "WR-2")
    assert (bench.prompt.key, bench.prompt.asks) == ("serial.known", "choice")
    bench.type(2)
    assert (status_of(log, "WR-1"), status_of(log, "WR-2")) == ("pass", "in-work")
    assert bench.carry_on().findings.rework_of == right.subject.job
    assert (status_of(log, "WR-1"), status_of(log, "WR-2")) == ("pass", "fail")


def test_not_to_a_bearing_that_is_open(open_bench):
    bench = open_bench(serial="WR-1")
    bench.type("", "WR-2", "")
    renumber(bench, "WR-1")
    assert "is open too" in bench.refusal


@pytest.mark.parametrize("stays_assembled", [False, True])
def test_not_where_the_job_rests_on_the_wrong_bearings_record(open_bench, stays_assembled):
    bench = open_bench(*([] if stays_assembled else [GRINDING]), serial="WR-1")
    bench.pull(40 if stays_assembled else 20)
    bench.carry_on()
    bench.type("WR-1")
    bench.runner.act(Action.REPEAT) if stays_assembled else bench.type("")
    renumber(bench, "WR-2")
    assert "cannot be changed" in bench.refusal
