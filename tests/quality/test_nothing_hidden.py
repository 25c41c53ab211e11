"""What a quality engineer must be able to see, in the log of today and in one of format 1."""

import json
import lzma
import re
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import rig as api
from rig.exchange.columns import json_row
from rig.log.bench.store import BenchLog
from rig.procedure.view import Action
from rig.quality.selection import for_charts
from rig.quality.yields import yields_of
from rig.reports.certificate import certificates
from rig.reports.dossier import find_dossier
from tests.bench import PART, TYPED_BENCH, Bench, records_in
from tests.cli.command import command
from tests.quality.lots import record, write_log


def page_of(log, serial):
    with BenchLog(log) as store:
        return " ".join(re.sub("<[^>]*>", "", certificates([find_dossier(store, serial)])).split())


def first_pass(log):
    found = yields_of(records_in(log))
    return found.first_pass_yield, found.bearings


def test_a_runout_that_is_repeated_until_it_passes_is_no_first_pass(open_bench, log):
    bench = open_bench(serial="A")
    bench.pull(40)
    bench.type("")
    for radial, answer in ((0.07, Action.SECOND), (0.065, Action.THIRD)):
        bench.type(0, radial, 0, 0.02)
        bench.runner.act(Action.REPEAT)
        bench.runner.act(answer)
    bench.type("Burr removed")
    row = json_row(bench.finish(radial=0.039))
    assert (row["verdict"], row["retests"], first_pass(log)) == ("pass", 2, (0, 1))
    for shown in (page_of(log, "A"), command("log", "show", "A", "--log", log).out):
        assert "0.070 mm (at most 0.04 mm): Dirt" in shown
        assert "0.065 mm (at most 0.04 mm): Burr removed" in shown


@pytest.mark.parametrize(("newtons", "retests"), [(54, 1), (41, 0)])
def test_a_pull_that_is_taken_back_is_a_retest_if_it_was_outside(open_bench, newtons, retests):
    bench = open_bench(serial="A")
    bench.enter_until("pull.typed")
    bench.type(newtons)
    bench.runner.act(Action.BACK)
    assert (bench.prompt.key == "retest.why") == bool(retests)
    bench.runner.act(Action.FIRST)
    bench.pull(40)
    findings = bench.finish().findings
    assert (len(findings.retests), findings.notes) == (retests, ())


def test_readjusting_and_a_repeat_that_is_taken_back_are_no_retests(open_bench):
    bench = open_bench(serial="A")
    bench.pull(50)
    bench.pull(43.5)
    bench.type("", 0, 0.07, 0, 0.02)
    bench.runner.act(Action.REPEAT)
    bench.runner.act(Action.BACK)
    bench.enter_until("identify")
    assert bench.runner.last_record.findings.retests == ()


@pytest.mark.parametrize(
    ("newtons", "radial", "share"), [(40, 0.07, 0.5), (54, None, 0.5), (40, 0.02, 1)]
)
def test_a_job_abandoned_after_a_failed_result_counts_as_failed(
    open_bench, log, newtons, radial, share
):
    bench = open_bench()
    bench.work("A")
    bench.type("B")
    bench.pull(newtons)
    if radial:
        bench.type("", 0, radial, 0, 0.02)
    bench.runner.act(Action.ABANDON)
    bench.type("Start again", "b")
    bench.work("")
    assert first_pass(log) == (share, 2)
    assert ("Failed before" in page_of(log, "B")) == (share < 1)
    assert json.loads(command("spc", "--json", "--log", log).out)["first_pass_yield"] == share


def test_a_log_of_format_1_shows_its_retests_and_abandoned_fails(log):
    sample = Path(__file__).parents[1] / "formats" / "log-1-retests.db.xz"
    log.write_bytes(lzma.decompress(sample.read_bytes()))
    rows = [
        (r.subject.serial, r.findings.verdict, len(r.findings.retests)) for r in records_in(log)
    ]
    assert rows == [
        ("CLEAN", "pass", 0), ("REPEATED", "pass", 2), ("BACK", "pass", 1),
        ("REDONE", "abandoned", 0), ("REDONE", "pass", 0),
    ]  # fmt: skip
    assert first_pass(log) == (0.25, 4)
    assert "0.070 mm (at most 0.04 mm): no reason was recorded" in page_of(log, "REPEATED")
    for _ in ("as it is", "with its index"):
        assert len(records_in(log, gauge="dg-11", bench="Bench 1")) == 5
        BenchLog(log, writable=True).close()


def test_unjudged_records_give_no_yield():
    assert yields_of([record(1, verdict="unjudged")]).first_pass_yield is None


@pytest.mark.parametrize(
    ("which", "values"), [("first", [9.5, 10]), ("last", [10, 10.5]), ("every", [9.5, 10, 10.5])]
)
def test_a_reworked_bearing_gives_one_value_and_the_output_says_which(log, which, values):
    records = [
        record(1, 9.5, serial="P-4"),
        record(2),
        record(3, 10.5, serial="p-4", rework_of="x"),
    ]
    assert [r.findings.results[0].value for r in for_charts(records, which)[0]] == values
    options = () if which == "first" else ("--values", which)
    found = json.loads(command("spc", "--json", *options, "--log", write_log(log, records)).out)
    assert (found["points"], which in found["values"].lower()) == (values, True)


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize(
    "tampering",
    [
        "DELETE FROM events WHERE kind = 'amended'",
        "UPDATE events SET data = replace(data, 'Misread', 'Fine') WHERE kind = 'amended'",
        "UPDATE events SET trace = NULL WHERE serial = 'A'",
    ],
)
def test_a_broken_chain_gives_no_certificate_and_exports_say_so(
    log, tmp_path, monkeypatch, tampering, large
):
    with Bench(log) as bench:
        bench.work("A")
        command(
            "log",
            "correct",
            "A",
            "--set",
            "radial=0.06 mm",
            "--by",
            "Q",
            "--reason",
            "Misread",
            "--log",
            log,
        )
        bench.work("B")
    with closing(sqlite3.connect(log)) as other:
        guards = [
            sql for (sql,) in other.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        ]
        other.executescript(
            ";".join(["DROP TRIGGER no_update", "DROP TRIGGER no_delete", tampering, *guards])
        )
    monkeypatch.setattr("rig.log.bench.table._WHOLE_BELOW", 0 if large else 10_000)
    refused = command("report", "A", "--output", tmp_path / "a.html", "--log", log)
    assert (refused.code, "NOT INTACT" in refused.err, (tmp_path / "a.html").exists()) == (
        1,
        True,
        False,
    )
    if "DELETE" in tampering:
        assert command("export", "--output", tmp_path / "a.csv", "--log", log).code == 1
        assert "log_intact" in (tmp_path / "a.csv").read_text("utf-8")
        assert (
            command("report", "--part", "P-400", "--output", tmp_path / "l.html", "--log", log).code
            == 1
        )
        assert "Log not intact" in (tmp_path / "l.html").read_text("utf-8")
        with pytest.warns(UserWarning, match="NOT INTACT"):
            assert not api.read_log(log)["log_intact"].any()


@pytest.mark.parametrize("words", [("verify",), ("backup", "copy.db"), ("list",)])
def test_a_file_of_zero_bytes_is_no_log(log, words, monkeypatch):
    monkeypatch.chdir(log.parent)
    log.touch()
    refused = command("log", *words, "--log", log)
    assert (refused.code, "not a log" in refused.err, Path("copy.db").exists()) == (2, True, False)


def test_the_certificate_tells_of_a_fail_that_was_moved_away(open_bench, log):
    bench = open_bench()
    bench.work("A", radial=0.07)
    command(
        "log", "correct", "A", "--set", "serial=X", "--by", "Q", "--reason", "Mix-up", "--log", log
    )
    bench.work("A")
    page = page_of(log, "A")
    assert "Radial run-out 0.070 mm" in page
    assert "moved to serial number X by Q (Mix-up)" in page


def test_an_imported_row_replaces_no_fail(open_bench, log, tmp_path):
    open_bench().work("A", radial=0.07)
    (sheet := tmp_path / "old.csv").write_text(
        f"serial,date,radial [mm],result\nA,{_soon()},0.02,OK\n"
    )
    assert command("log", "import", sheet, "--part", "P-400", "--log", log).code == 0
    assert re.search(
        "FAIL.*0.070 mm.*pass.*imported from old.csv, line 2, and replaces no", page_of(log, "A")
    )


def _soon():
    return f"{datetime.now() + timedelta(minutes=2):%Y-%m-%d %H:%M}"


def test_and_of_a_rework_under_a_loosened_limit(open_bench, log):
    with open_bench() as bench:
        bench.work("A", radial=0.07)
    bench = open_bench(PART.replace('radial = "0.04', 'radial = "0.08'), serial="A")
    bench.work("", radial=0.07)
    assert "under other limits (Radial run-out now at most 0.08 mm)" in page_of(log, "A")


def test_only_those_named_may_concede_and_the_operator_is_named_as_such(open_bench, log):
    bench = open_bench(
        bench='may_concede = ["Inspector 2", "Operator 7"]\n' + TYPED_BENCH, serial="A"
    )
    bench.pull(57)
    bench.pull(30)
    bench.runner.act(Action.CONCEDE)
    bench.pull(30)  # what is conceded is the whole ring
    bench.runner.act(Action.CONCEDE)
    bench.type("Operator 8")
    assert "not among those" in bench.refusal
    bench.type("operator 7", "ok")
    bench.finish()
    assert "Granted by Operator 7, who was also the operator" in page_of(log, "A")


def test_a_concession_that_arrives_later_is_recorded(open_bench, log):
    bench = open_bench()
    bench.work("GOOD")
    failed = bench.work("OUT", radial=0.05)
    bench.type("HALF")
    bench.pull(40)
    bench.type("")
    bench.runner.act(Action.FAIL)
    bench.type("Notchy", "")
    concede = ("--by", "Customer", "--reason", "Letter 17", "--log", log)
    assert [command("log", "concede", s, *concede).code for s in ("GOOD", "HALF", "OUT")] == [
        2,
        2,
        0,
    ]
    [now] = records_in(log, serial="OUT")
    assert (now.findings.verdict, now.hash) == ("concession", failed.hash)
    assert "Conceded: it was logged as fail" in page_of(log, "OUT")
