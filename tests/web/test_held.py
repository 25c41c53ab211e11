"""The held bearings: on the front page, on their own, and as the log goes on."""

import lzma
import shutil
from pathlib import Path

import pytest

from rig.log.bearings import held_bearings
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
from rig.log.held import HeldWatch
from rig.log.location import open_reader
from rig.web import overview
from tests.cli.command import command
from tests.log.outputs import page_of
from tests.quality.lots import record, write_log

SIGNED = ("--by", "Q 3", "--reason", "R")
SAMPLES = sorted(Path(__file__).parents[1].glob("formats/log-*.db.xz"))


def conceded(number):
    made = record(number, radial=0.05)
    results = [
        one if one.verdict == "pass" else one.result(one.value, "concession")
        for one in made.findings.results
    ]
    findings = made.findings.with_results(tuple(results), "concession")
    return type(made)(made.subject, made.time, findings, made.hash)


def watched(watch, log):
    """Asserts that the watch says what a look at every record says."""
    with open_reader(log) as reader:
        found = {one.subject.bearing: one.status for one in watch.held(reader)}
        assert found == {b.subject.bearing: b.status for b in held_bearings(reader, Filter())}
    return {key.serial: status for key, status in found.items()}


def test_an_old_fail_and_a_conflict_come_before_any_number_of_concessions(log, monkeypatch):
    monkeypatch.setattr(overview, "RECENT", 12)
    rivals = [record(2, knew=()), record(3, 20, serial="S-2", knew=())]
    write_log(log, [record(1, radial=0.06), *rivals, *map(conceded, range(4, 18))])
    attention = page_of(log, "/").partition("First-pass")[0]
    assert (
        "Needs attention S-2 ! conflict The records of this bearing disagree. "
        "S-1 ✗ fail Radial run-out 0.060 mm S-17 ! concession"
    ) in attention
    assert "There are 7 more. All concessions Show all 2 held bearings" in attention
    held = page_of(log, "/held")
    assert all(text in held for text in ("have the conflict settled", "rework it or have a"))
    assert ("S-17" in held, "S-2" in page_of(log, "/held?status=fail")) == (False, False)


def test_fails_that_do_not_fit_are_counted_and_have_further_pages(log):
    write_log(log, [record(number, 20) for number in range(1, 103)])
    assert "There are 92 more. Held bearings" in page_of(log, "/")
    assert "Next page" in page_of(log, "/held")
    last = page_of(log, "/held?page=2")
    assert (last.count("✗ fail"), "Next page" in last) == (2, False)


def test_the_watch_follows_work_amendments_and_a_backup(open_bench, log, tmp_path):
    watch, bench = HeldWatch(), open_bench()
    bench.work("A")
    assert watched(watch, log) == {}
    bench.type("B")
    assert watched(watch, log) == {"b": "in-work"}
    bench.pull(40)
    bench.finish(radial=0.06)
    assert watched(watch, log) == {"b": "fail"}
    for words, held in [
        (("correct", "B", "--set", "serial=C"), {"c": "fail"}),
        (("concede", "C"), {}),
        (("void", "A"), {"a": "voided"}),
    ]:
        assert command("log", *words, *SIGNED, "--log", log).code == 0
        assert watched(watch, log) == held
    assert watched(watch, write_log(tmp_path / "other.db", [record(1, 20)])) == {"s-1": "fail"}


@pytest.mark.long
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_the_watch_reads_older_logs_as_the_list_does(sample, log):
    with lzma.open(sample) as packed, log.open("wb") as file:
        shutil.copyfileobj(packed, file)
    BenchLog(log, writable=True).close()
    watched(HeldWatch(), log)


def test_a_pass_that_skipped_a_stage_is_held(log):
    write_log(log, [record(1, program="1.0", skipped=("Seal",)), record(2, program="1.0")])
    assert watched(HeldWatch(), log) == {"s-1": "fail"}
