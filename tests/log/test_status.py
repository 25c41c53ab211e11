"""One status for each bearing, and a record that leaves nothing out."""

import json
import lzma
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import pytest
from msgspec.structs import replace

from rig.api.notices import log_notices
from rig.demo.examples import load_part_or_example
from rig.exchange.columns import json_row
from rig.log.bench.store import BenchLog
from rig.log.codec.events import encode
from rig.log.codec.rows import seal
from rig.log.model.events import Closed, Noted
from rig.log.model.job import Job
from rig.log.model.records import Subject
from rig.procedure.view import Action
from rig.ui.widgets.status import progress
from tests.bench import PART, records_in
from tests.cli.command import command
from tests.log.clock import shift_clock
from tests.log.office import import_rows, listed
from tests.log.outputs import agreed_status, document, exported, page_of, status_of
from tests.parts import gauged
from tests.procedure.gauge_checks import CHECKED, check, trouble

SIGNED = ("--by", "Q 3", "--reason", "Good enough")
FORMATS = Path(__file__).parents[1] / "formats"


def end(bench, action, reason="It is notchy"):
    bench.runner.act(action)
    bench.type(reason)
    return bench.carry_on()


def test_only_a_standing_pass_or_concession_is_released(open_bench, log):
    bench = open_bench()
    for serial, radial in {"P": 0.02, "F": 0.07, "C": 0.07, "V": 0.02}.items():
        bench.work(serial, radial=radial)
    command("log", "concede", "C", *SIGNED, "--log", log)
    command("log", "void", "V", *SIGNED, "--log", log)
    bench.type("A")
    bench.pull(40)
    end(bench, Action.ABANDON)
    bench.type("W")
    assert [status_of(log, serial) for serial in "pFCVAWX"] == [
        "pass", "fail", "concession", "voided", "abandoned", "in-work", "unknown",
    ]  # fmt: skip
    assert "is not released" in command("log", "status", "F", "--log", log).out


def test_nothing_is_released_from_a_log_that_is_not_intact(open_bench, log):
    bench = open_bench()
    bench.work("S1")
    bench.type("S1")
    failed = bench.work("", radial=0.07)
    with closing(sqlite3.connect(log, isolation_level=None)) as other:
        other.execute("DROP TRIGGER no_delete")
        other.execute("DELETE FROM events WHERE job = ?", [failed.subject.job])
    assert status_of(log, "S1") == "unknown"


def test_a_guide_whose_later_stages_were_skipped_cannot_be_conceded(open_bench, log):
    bench = open_bench(load_part_or_example("linear-guide").text, serial="G1")
    bench.carry_on("verdict", bad="Flatness")
    bar = "".join(text for text, _ in progress(bench.runner.view(), 200))
    assert ("✓ Flatness" in bar, "✓ Mount" in bar, "✓ Slide" in bar) == (True, False, False)
    skipped = ["Mount", "Parallelism", "Height", "Slide"]
    assert f"Skipped: {', '.join(skipped)}." in bench.prompt.lines
    assert json_row(bench.carry_on())["skipped"] == skipped
    refused = command("log", "concede", "G1", *SIGNED, "--log", log)
    assert (refused.code, "Parallelism" in refused.err) == (2, True)
    assert agreed_status(log, "G1") == "fail"
    assert ", ".join(skipped) in document(log, "report", "G1")


@pytest.mark.parametrize(
    ("part", "bad", "skipped"),
    [("linear-guide", "Flatness", "Slide"), ("sealed", "Radial run", "Seal")],
)
def test_such_a_concession_from_an_earlier_release_releases_nothing(
    open_bench, log, tmp_path, part, bad, skipped
):
    bench = open_bench(load_part_or_example(part).text, serial="G1")
    record = bench.carry_on(bad=bad)
    results = [
        replace(r, verdict="concession") if r.verdict == "fail" else r
        for r in record.findings.results
    ]
    conceded = replace(
        record.findings, verdict="concession", results=tuple(results), skipped=(), program=None
    )
    with BenchLog(old := tmp_path / "old.db", writable=True) as store:
        events = [entry.event for entry in bench.log.entries(record.subject.job)[:-1]]
        store.append_all((record.subject, event) for event in (*events, Closed(conceded)))
    assert (agreed_status(old, "G1"), listed(old)[0]["skipped"]) == ("fail", [skipped])


def test_a_bearing_that_was_failed_on_the_operators_word_cannot_be_conceded(open_bench, log):
    bench = open_bench(serial="S1")
    bench.carry_on("verdict", bad="Radial")
    assert end(bench, Action.FAIL).findings.skipped == ()
    assert command("log", "concede", "S1", *SIGNED, "--log", log).code == 2


@pytest.mark.parametrize(("radial", "status"), [(0.07, "fail"), (0.02, "abandoned")])
def test_an_abandoned_rework_clears_no_fail_and_keeps_no_pass(open_bench, log, radial, status):
    bench = open_bench()
    bench.work("S1", radial=radial)
    bench.type("S1")
    bench.pull(40)
    assert status_of(log, "S1") == ("fail" if status == "fail" else "in-work")
    end(bench, Action.ABANDON)
    assert agreed_status(log, "S1") == status
    assert f"Needs attention S1 {'✗' if status == 'fail' else '!'} {status}" in page_of(log, "/")


def test_an_old_sheet_is_history_in_a_place_of_its_own(open_bench, log):
    bench = open_bench()
    bench.work("S1")
    bench.work("S2", radial=0.07)
    before = page_of(log, "/charts?part=P-400").partition("Written")[0]
    rows = [f"OLD-{n},2019-05-06,P-400,{0.07 if n % 2 else 0.02},0.04" for n in range(320)]
    import_rows(log, *rows, f"S2,{datetime.now():%Y-%m-%d %H:%M:%S},P-400,0.02,0.04")
    front = page_of(log, "/")
    assert ("Needs attention S2 ✗ fail" in front, "50.0 % of 2" in front) == (True, True)
    assert ("OLD-" in front, "the imported records" in front) == (False, True)
    assert page_of(log, "/charts?part=P-400").partition("Written")[0] == before
    records = page_of(log, "/records")
    assert records.index("S1") < records.index("OLD-")
    assert "S1" not in page_of(log, "/records?imported=1")
    assert (agreed_status(log, "S2"), status_of(log, "OLD-2")) == ("fail", "pass")
    assert [row["serial"] for row in listed(log, "--last", 2)] == ["S1", "S2"]


def test_both_operators_are_named_with_what_each_did(open_bench, log):
    with open_bench(serial="S1") as first:
        first.pull(40)
        first.enter_until("runout")
    record = open_bench(operator="Operator 8").finish()
    assert json_row(record)["operators"] == ["Operator 7", "Operator 8"]
    assert exported(log)[0]["operators"] == "Operator 7; Operator 8"
    assert "Operator 7: Assemble, Adjust. Operator 8: Run-out, Verdict." in document(
        log, "report", "S1"
    )
    assert len(listed(log, "--operator", "operator 7")) == 1
    yields = command("log", "yield", "--by", "operator", "--json", "--log", log).out.splitlines()
    assert [json.loads(line)["operator"] for line in yields] == ["Operator 7", "Operator 8"]
    command("log", "correct", "S1", "--set", "operator=Operator 9", *SIGNED, "--log", log)
    assert listed(log)[0]["operators"] == ["Operator 7", "Operator 9"]


def test_so_are_they_for_a_job_that_an_earlier_release_began(open_bench, log):
    log.write_bytes(lzma.decompress((FORMATS / "log-2.db.xz").read_bytes()))
    bench = open_bench(gauged("gap"), CHECKED, operator="Operator 8")
    bench.type("")
    bench.pull(40)
    row = json_row(bench.finish())
    assert (row["operators"][1:], row["assemblies"], row["tightenings"]) == (["Operator 8"], 1, 2)


def test_an_open_job_is_in_the_list_the_browser_and_a_recall(open_bench, log):
    with open_bench(bench=CHECKED) as bench:
        bench.work("DONE")
        bench.type("OPEN")
        bench.carry_on("verdict")
    [row] = listed(log, "--open")
    assert (row["serial"], row["verdict"], row["step"]) == ("OPEN", None, "runout.decided")
    assert listed(log, "--open", "--operator", "nobody") == []
    assert "OPEN" in command("log", "list", "--open", "--log", log).out
    assert "Still in work: OPEN." in check(open_bench(bench=CHECKED), 1.02, 1.02).lines
    assert all("OPEN" in page_of(log, page) for page in ("/", "/records", "/gauge?gauge=DG-11"))


@pytest.mark.parametrize("readjusts", [False, True])
def test_a_fail_by_the_operator_keeps_the_last_measured_value(open_bench, log, readjusts):
    bench = open_bench(serial="S1")
    bench.pull(50)
    if readjusts:
        bench.enter_until("adjust.secure")
    row = json_row(end(bench, Action.FAIL))
    assert (row["verdict"], row["resistance_nm"], row["last_measured"]) == (
        "fail",
        12.5,
        ["resistance"],
    )
    certificate = document(log, "report", "S1")
    assert "typed, last measured" in certificate
    assert ("was opened after that" in certificate) == readjusts
    bench.work("S2")
    assert json.loads(command("spc", "--json", "--log", log).out)["count"] == 1


def test_a_last_measured_value_within_its_limits_is_no_pass(open_bench):
    bench = open_bench(serial="S1")
    bench.carry_on("runout.review")
    results = end(bench, Action.FAIL).findings.results
    assert [(r.verdict, r.last_measured) for r in results] == [
        ("pass", False),
        *[("unjudged", True)] * 2,
    ]


def test_a_recall_goes_by_the_order_of_events_and_remarks_on_the_clock(
    open_bench, log, monkeypatch
):
    bench = open_bench(bench=CHECKED)
    bench.work("BEFORE")
    check(bench, 1.001)
    bench.work("S1")
    shift_clock(monkeypatch, days=-365)
    notices = log_notices(bench.runner)
    assert "Check this computer's clock" in [notices(), notices()][1][0]
    assert "clock went back" in dict(bench.work("S2").findings.remarks)["Clock"]
    shift_clock(monkeypatch, days=0)
    assert "Clock" not in dict(bench.work("S3").findings.remarks)
    recall, remark = check(bench, 1.02, 1.02).lines[-2:]
    assert (recall.rpartition(": ")[2], "clock has jumped" in remark) == ("S1, S2, S3.", True)
    bench.work("AFTER")
    assert "S1, S2, S3." in page_of(log, "/gauge?gauge=DG-11")
    assert len(json.loads(command("log", "verify", "--json", "--log", log).out)["clock_jumps"]) == 1


def test_a_check_that_was_made_with_the_clock_ahead_is_due(open_bench, log, monkeypatch):
    with monkeypatch.context() as ahead:
        shift_clock(ahead, days=365)
        check(open_bench(bench=CHECKED), 1.001)
    bench = open_bench(bench=CHECKED)
    assert (
        trouble(bench) == "A gauge check is due, because the clock has jumped since the last check."
    )
    assert "DG-11 : The gauge check is due." in page_of(log, "/")
    check(bench, 1.001)
    assert trouble(bench) == ""


OWN = [("Temperature", "°C", -10, 25), ("Height", "mm", 40, 40.1), ("Tilt", "deg", 0, 0.5)]
OWN_STEPS = PART + "".join(
    f'[[steps]]\ntext = "Measure it"\nvalue = "{name}"\nunit = "{unit}"\n'
    f"lower = {lower}\nupper = {upper}\n"
    for name, unit, lower, upper in OWN
)


def test_a_shops_own_value_follows_its_characteristic(open_bench, log):
    bench = open_bench(OWN_STEPS, serial="S1")
    bench.enter_until("own.temperature")
    bench.type(31, 31)
    bench.runner.act(Action.BACK)
    assert not any("pull" in answer for answer in bench.prompt.picture.texts)
    bench.runner.act(Action.FIRST)
    bench.type(21, 40.02, 0.4)
    assert bench.carry_on().findings.result("own_tilt").amount == "0.4 deg"

    def correct(change):
        return command("log", "correct", "S1", "--set", change, *SIGNED, "--log", log)

    assert [
        correct(change).code for change in ("own_temperature=-2 °C", "own_height=40.05 mm")
    ] == [0, 0]
    assert "Give a temperature (°C)" in correct("own_temperature=70 F").err
    assert "more than 5 mm" in correct("radial=20 mm").err
    [row] = listed(log)
    assert (row["own_temperature_°c"], row["own_height_mm"], row["verdict"]) == (-2, 40.05, "pass")


@pytest.mark.parametrize(("by", "marked"), [("surname, given", True), ("Given", False)])
def test_a_name_with_a_comma_is_one_name(open_bench, log, by, marked):
    open_bench(operator="Surname, Given").work("S1", radial=0.07)
    command("log", "concede", "S1", "--by", by, "--reason", "Fine", "--log", log)
    assert ("who was also the operator" in document(log, "report", "S1")) == marked
    [record] = records_in(log)
    assert replace(record.findings, granters=()).conceded_by_operator == marked  # as in format 2


@pytest.mark.parametrize("change", [{"humidity": 40}, {"verdict": "scrap"}])
def test_a_record_from_a_newer_version_is_not_called_tampering(open_bench, log, change):
    bench = open_bench()
    draft = encode(Closed(bench.work("S1").findings))
    last, draft = bench.log.table.last_row(), draft._replace(data=draft.data | change)
    row = seal(
        draft, Subject("job", "P-400", "S2", False), last.log, last.seq + 1, last.time, last.hash
    )
    bench.log.connection.execute(f"INSERT INTO events VALUES ({', '.join('?' * len(row))})", row)
    refusal = command("log", "list", "--log", log)
    assert (refusal.code, "newer version" in refusal.err, "changed" in refusal.err) == (
        2,
        True,
        False,
    )
    assert command("log", "verify", "--log", log).code == 0


def test_each_job_names_its_release(open_bench):
    bench = open_bench()
    record = bench.work("S1")
    started = bench.log.entries(record.subject.job)[0].event
    assert started.program == record.findings.program == f"bearing-rig {version('bearing-rig')}"
    assert started.commit == record.findings.commit
    assert json_row(record)["started"] <= datetime.now(UTC).isoformat()


def test_nothing_can_happen_to_a_job_after_its_verdict_but_an_amendment(open_bench):
    bench = open_bench()
    entries = bench.log.entries(bench.work("S1").subject.job)
    with pytest.raises(ValueError, match="cannot happen to a job that is recorded"):
        Job([*entries, entries[-1]._replace(event=Noted("late"))])
