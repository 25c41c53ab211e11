"""An amendment reaches all that rests on the entry that it changes."""

import shutil

import pytest

from rig.log.bench.store import BenchLog
from rig.log.model.amending import record_of
from rig.log.model.events import Amended, Closed
from rig.log.model.job import only
from rig.procedure.view import Action
from tests.bench import PART, records_in
from tests.cli.command import command
from tests.log.outputs import agreed_status, status_of

SIGNED = ("--by", "Q 3", "--reason", "Checked on the shelf")
WITH_A_GAP = PART + '[[steps]]\ntext = "Measure it"\nvalue = "Gap"\nunit = "mm"\nupper = 0.8\n'


def correct(log, record, change):
    which = (record.subject.serial, "--hash", record.hash)
    return command("log", "correct", *which, "--set", change, *SIGNED, "--log", log)


@pytest.mark.parametrize(("steps", "status"), [(0, "pass"), (1, "abandoned")])
def test_a_rework_that_is_abandoned_after_any_step_takes_the_release_away(
    open_bench, log, steps, status
):
    bench = open_bench()
    bench.work("A-1")
    bench.type("A-1", "", *[""] * steps)
    bench.runner.act(Action.ABANDON)
    bench.type("A ball is lost")
    assert agreed_status(log, "A-1") == status


@pytest.mark.parametrize("is_corrected_meanwhile", [False, True])
def test_a_value_that_rework_has_taken_over_follows_its_source(
    open_bench, log, is_corrected_meanwhile
):
    bench = open_bench(WITH_A_GAP, serial="A-1")
    bench.carry_on("own.")
    bench.type(0.4)
    bench.pull(40)
    first = bench.finish(radial=0.06)
    for _ in range(2):
        bench.type("A-1")
        bench.runner.act(Action.REPEAT)
        bench.pull(40)
        last = bench.finish()
    assert correct(log, first, "radial=0.07 mm").code == 0  # that was measured again
    assert status_of(log, "A-1") == "pass"
    if is_corrected_meanwhile:
        bench.type("A-1")
        bench.runner.act(Action.REPEAT)
    assert correct(log, first, "own_gap=1.4").code == 0
    if is_corrected_meanwhile:
        bench.pull(40)
        last = bench.finish()
    assert agreed_status(log, "A-1") == "fail"
    now = records_in(log, verdict="fail")[-1]
    assert (now.hash, now.findings.result("own_gap").value) == (last.hash, 1.4)
    assert command("log", "concede", "A-1", "--hash", last.hash, *SIGNED, "--log", log).code == 0
    assert status_of(log, "A-1") == "concession"


@pytest.mark.parametrize("radials", [(0.02, 0.07), (0.07, 0.02)])
def test_all_records_of_a_bearing_can_get_its_true_number(open_bench, log, radials):
    bench = open_bench()
    first = bench.work("A-4", radial=radials[0])
    bench.type("A-4")
    second = bench.work("", radial=radials[1])
    assert (
        f"correct them too, with --hash {second.hash[:8]}" in correct(log, first, "serial=A-44").err
    )
    assert correct(log, second, "serial=A-44")[::2] == (0, "")
    assert status_of(log, "A-44") == second.findings.verdict


def test_only_a_fail_can_go_to_another_known_bearing(open_bench, log):
    bench = open_bench()
    bench.work("A-3")
    passed, failed = bench.work("A-5"), bench.work("A-33", radial=0.07)
    assert "in the log already" in correct(log, passed, "serial=A-3").err
    assert correct(log, failed, "serial=A-3").code == 0
    assert status_of(log, "A-3") == "conflict"


@pytest.fixture
def crossed(open_bench, log, tmp_path):
    """The record after two people have each made their amendments, unaware of the other."""

    def after(radial, ones, others):
        with open_bench() as bench:
            job = bench.work("A-1", radial=radial).subject.job
        shutil.copy(log, copy := tmp_path / "copy.db")
        with BenchLog(copy, writable=True) as store:
            store.fork(store.id)
        amendments = []
        for path, commands in ((log, ones), (copy, others)):
            for what, *more in map(str.split, commands):
                assert command("log", what, "A-1", *more, *SIGNED, "--log", path).code == 0
            with BenchLog(path) as store:
                entries = store.entries(job)
            amendments += only(Amended, entries)
        assert len(records_in(log)) == 1
        return record_of(*only(Closed, entries), amendments)

    return after


@pytest.mark.parametrize("way", [1, -1])
def test_amendments_that_cross_each_other_all_count(crossed, way):
    each = ["correct --set lot=L-2", "correct --set order=WO-2"], ["correct --set radial=0.45mm"]
    findings = crossed(0.045, *each[::way]).findings
    assert (findings.lot, findings.order, findings.result("radial").value) == ("L-2", "WO-2", 0.45)


@pytest.mark.parametrize("way", [1, -1])
def test_a_concession_does_not_cover_a_value_that_was_corrected_meanwhile(crossed, way):
    findings = crossed(0.045, *(["concede"], ["correct --set radial=0.45mm"])[::way]).findings
    assert (findings.verdict, findings.result("radial").value) == ("fail", 0.45)


def test_a_correction_that_is_overruled_says_so(crossed):
    record = crossed(0.02, ["correct --set radial=0.07mm"], ["correct --set radial=0.03mm"])
    assert record.findings.result("radial").value == 0.07
    assert ["does not count" in one.summary for one in record.amendments] == [False, True]
