"""A release needs proof. These histories need only one bench."""

import sqlite3
from contextlib import closing

import pytest

from rig.log.codec.events import encode
from rig.log.codec.rows import seal
from rig.log.model.events import Noted
from rig.log.model.steps import Seated
from rig.procedure.view import Action
from tests.bench import PART
from tests.cli.command import command
from tests.log.office import amend, import_rows, json_lines, listed, try_to_amend, unpack
from tests.log.outputs import agreed_status, status_of

WITH_A_GAP = f"""{PART}
[[steps]]
text = "Measure the gap"
value = "Gap"
unit = "mm"
upper = 0.8
before = "balls"
"""


def back_to_the_start(bench):
    while bench.runner.job.done:
        bench.runner.act(Action.BACK)


def held(log, *options):
    return {row["serial"]: row["status"] for row in listed(log, "--held", *options)}


def test_a_rework_that_is_taken_back_and_abandoned_keeps_no_pass(open_bench, log):
    bench = open_bench()
    bench.work("S-1")
    bench.type("S-1")
    bench.enter_until("adjust.fit")
    back_to_the_start(bench)
    assert status_of(log, "S-1") == "in-work"
    bench.runner.act(Action.ABANDON)
    bench.type("The race is cracked")
    assert agreed_status(log, "S-1") == "abandoned"


@pytest.mark.parametrize(("answer", "status"), [(1, "abandoned"), (2, "pass")])
def test_whoever_backs_out_of_a_released_bearing_says_whether_it_was_opened(
    open_bench, log, answer, status
):
    bench = open_bench()
    bench.work("S-1")
    bench.type("S-1", "", "")
    back_to_the_start(bench)
    bench.runner.act(Action.BACK)
    assert (bench.prompt.key, bench.prompt.asks) == ("identify.opened", "choice")
    bench.type(answer)
    assert (bench.prompt.asks, status_of(log, "S-1")) == ("serial", status)


@pytest.mark.parametrize(("radial", "enters"), [(0.02, 1), (0.07, 2)])
def test_nobody_is_asked_that_if_no_release_is_at_stake(open_bench, log, radial, enters):
    bench = open_bench()
    verdict = bench.work("S-1", radial=radial).findings.verdict
    bench.type("S-1", *[""] * enters)
    back_to_the_start(bench)
    bench.runner.act(Action.BACK)
    assert (bench.prompt.asks, status_of(log, "S-1")) == ("serial", verdict)


def test_a_number_that_is_corrected_during_rework_releases_neither_bearing(open_bench, log):
    bench = open_bench()
    bench.work("S-17")
    bench.type("S-17")
    bench.enter_until("adjust.fit")
    amend(log, "correct", "S-17", "--set", "serial=S-71")
    assert held(log).keys() == {"S-17", "S-71"}


def test_a_pass_cannot_be_moved_onto_an_imported_fail(open_bench, log):
    open_bench().work("S-1")
    import_rows(log, "OLD-1,2019-03-15,P-400,0.09,0.04")
    assert try_to_amend(log, "correct", "S-1", "--set", "serial=OLD-1").code == 2
    assert status_of(log, "OLD-1") == "fail"


def test_nor_can_a_pass_of_format_2_be_moved_onto_another_bearing(log):
    unpack("log-2", log)
    refused = try_to_amend(log, "correct", "GAUGED", "--set", "serial=CONCEDED")
    assert (refused.code, "is in the log already" in refused.err) == (2, True)


def test_a_value_that_was_taken_over_follows_its_correction(open_bench, log):
    bench = open_bench(WITH_A_GAP, serial="S-1")
    bench.enter_until("own.gap")
    bench.type(0.5)
    failed = bench.carry_on(bad="Radial")
    bench.type("S-1")
    bench.runner.act(Action.REPEAT)
    assert bench.carry_on().status == "pass"
    amend(log, "correct", "S-1", "--hash", failed.hash, "--set", "own_gap=1.5 mm")
    assert [row["own_gap_mm"] for row in listed(log)] == [1.5, 1.5]
    assert agreed_status(log, "S-1") == "fail"


@pytest.mark.parametrize(("first", "second"), [("Пк-2", "ПК-2"), ("É-1", "e\u0301-1")])
def test_serial_numbers_compare_in_one_way_beyond_ascii(open_bench, log, first, second):
    bench = open_bench()
    bench.work(first, radial=0.07)
    assert bench.work(second).findings.rework_of
    assert status_of(log, first) == status_of(log, second) == "pass"
    assert len(listed(log, "--serial", second)) == 2


def test_every_held_bearing_is_listed_with_its_reason_and_a_way_out(open_bench, log):
    bench = open_bench()
    for serial, radial in {"GOOD": 0.02, "BAD": 0.07, "VOID": 0.02}.items():
        bench.work(serial, radial=radial)
    amend(log, "void", "VOID")
    bench.type("OPEN", "")
    assert held(log) == {"BAD": "fail", "VOID": "voided", "OPEN": "in-work"}
    assert held(log, "--serial", "bad") == {"BAD": "fail"}
    reasons = {row["serial"]: row["reason"] for row in listed(log, "--held")}
    assert "rework it" in reasons["BAD"]
    assert "measure it again" in reasons["VOID"]
    assert "Finish the job" in reasons["OPEN"]
    assert command("log", "list", "--held", "--open", "--log", log).code == 2


def test_no_output_releases_a_bearing_from_a_log_with_rows_deleted(open_bench, log):
    bench = open_bench()
    bench.work("S-1")
    failed = bench.work("S-1", radial=0.07)
    with closing(sqlite3.connect(log, isolation_level=None)) as other:
        other.execute("DROP TRIGGER no_delete")
        other.execute("DELETE FROM events WHERE job = ?", [failed.subject.job])
    for words in (["list"], ["show", "S-1"], ["changes"], ["list", "--held"]):
        answers = [row for row in json_lines(log, "log", *words) if "released" in row]
        assert {(row["status"], row["released"]) for row in answers} == {("unknown", False)}, words


def test_an_event_of_an_unknown_kind_holds_its_bearing_only(open_bench, log):
    bench = open_bench()
    subject = bench.work("S-1").subject
    bench.work("S-2")
    last = bench.log.table.last_row()
    draft = encode(Noted("from a later version"))._replace(kind="recalled")
    row = seal(draft, subject, last.log, last.seq + 1, last.time, last.hash)
    bench.log.connection.execute(f"INSERT INTO events VALUES ({', '.join('?' * len(row))})", row)
    assert held(log) == {"S-1": "unknown"}
    assert "Update bearing-rig" in listed(log, "--held")[0]["reason"]


def test_an_event_that_cannot_follow_is_refused_before_it_is_stored(open_bench, log, monkeypatch):
    bench = open_bench(serial="S-1")
    bench.runner.act(Action.FAIL)
    bench.type("It was dropped")
    events = bench.log.count_events()
    monkeypatch.setattr("rig.procedure.step.Question.enter", lambda *_: Seated("adjust"))
    bench.type("")
    assert (bool(bench.refusal), bench.log.count_events()) == (True, events)


def test_an_orders_json_has_both_parts_that_share_a_number(open_bench, log, tmp_path):
    for part, radial in (("P-400", 0.02), ("Q-400", 0.07)):
        with open_bench(PART.replace("P-400", part), order="WO-1") as bench:
            bench.work("S-1", radial=radial)
    [summary] = json_lines(log, "report", "--order", "WO-1", "--output", tmp_path / "order.html")
    assert {one["part"]: one["status"] for one in summary["bearings"]} == {
        "P-400": "pass",
        "Q-400": "fail",
    }
    assert summary["verdicts"] == {"S-1": "fail"}
