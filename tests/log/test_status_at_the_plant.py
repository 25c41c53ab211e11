"""One status for a bearing that several benches, or several copies of one log, have worked on."""

import json
import lzma
import shutil
from pathlib import Path

import psycopg
import pytest

from rig.log.bench.store import BenchLog
from rig.log.plant.background import FORKED, BackgroundSync
from rig.procedure.view import Action
from rig.setup.server_url import parse_server_url
from rig.ui.words import logged_line
from tests.bench import Bench, records_in, rig, wait_for
from tests.cli.command import command
from tests.log.clock import shift_clock
from tests.log.office import SIGNED, amend, at, restore, work
from tests.log.outputs import agreed_status, document, page_of, status_of
from tests.procedure.gauge_checks import CHECKED, check

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]


@pytest.mark.parametrize(("clock_a", "clock_b"), [(0, 0), (0, -10), (365 * 24 * 60, 0)])
def test_a_fail_at_another_bench_replaces_a_pass_whatever_the_clocks_say(
    logs, url, sync, monkeypatch, clock_a, clock_b
):
    a, b, _ = logs
    shift_clock(monkeypatch, minutes=clock_a)
    work(a, "S1")
    sync(a, b)
    shift_clock(monkeypatch, minutes=clock_b)
    work(b, "S1", radial=0.07)
    sync(b, a)
    assert [agreed_status(log, "S1") for log in (url, a, b)] == ["fail"] * 3
    assert "not in this bench" in document(a, "report", "S1")
    assert "not in this bench" not in document(url, "report", "S1")
    [found] = map(json.loads, command("log", "yield", "--json", "--log", url).out.splitlines())
    assert (found["bearings"], found["first_pass_yield"]) == (1, 1)
    assert "S1 ✗ fail" in page_of(url, "/").partition("First-pass")[0]


def test_rework_that_is_under_way_at_another_bench_holds_the_bearing(logs, url, sync):
    a, b, _ = logs
    work(a, "S1")
    sync(a, b)
    with at(b) as bench:
        bench.type("S1", "")
        sync(b, a)
        assert status_of(a, "S1") == "pass"  # it was only opened
        bench.type("")
        sync(b, a)
        assert [agreed_status(log, "S1") for log in (url, a, b)] == ["in-work"] * 3
        bench.pull(40)
        bench.finish()
        assert status_of(b, "S1") == "pass"  # though its copy of the plant's has the job open


@pytest.fixture
def conflict(logs, sync, tmp_path):
    """One job with two verdicts: a fail on the branch that a restore has lost, and a pass."""
    log, backup = logs[0], tmp_path / "backup.db"
    with at(log) as bench:
        bench.type("S1")
        bench.pull(40)
    shutil.copy(log, backup)
    with at(log) as bench:
        failed = bench.finish(radial=0.07)
    sync(log)
    restore(backup, log)
    with at(log) as bench:
        passed = bench.finish()
    amend(log, "correct", "S1", "--set", "operator=Operator 8")
    assert sync(log)["forked"]
    return log, failed, passed


def test_a_job_with_two_verdicts_is_a_conflict_and_an_amendment_names_one(conflict, url):
    log, _, _ = conflict
    assert [agreed_status(each, "S1") for each in (url, log)] == ["conflict"] * 2
    rows = map(json.loads, command("log", "list", "--json", "--log", url).out.splitlines())
    told = {(row["verdict"], row["operator"], row["released"]) for row in rows}
    assert told == {("fail", "Operator 7", False), ("pass", "Operator 8", False)}
    assert "0.070 mm" in document(url, "report", "S1").partition("Readings</h2>")[2]
    assert "S1 ! conflict" in page_of(url, "/")
    assert json.loads(command("log", "yield", "--json", "--log", url).out)["first_pass_yield"] == 0
    assert command("log", "verify", "--log", url).code == 0


@pytest.mark.parametrize("way", ["settle the pass", "settle the fail", "void", "measure again"])
def test_a_conflict_ends_by_a_person_or_by_a_measurement(conflict, url, sync, way):
    log, failed, passed = conflict
    if way == "measure again":
        work(log, "S1")
    elif way == "void":
        amend(log, "void", "S1", "--hash", failed.hash[:8])
    else:
        amend(log, "settle", "S1", "--hash", (passed if "pass" in way else failed).hash[:8])
    sync(log)
    status = "fail" if way == "settle the fail" else "pass"
    assert [agreed_status(each, "S1") for each in (url, log)] == [status] * 2
    refused = command("log", "settle", "S1", "--hash", passed.hash, *SIGNED, "--log", log)
    assert (refused.code, "no conflict" in refused.err) == (2, True)


def test_two_people_who_settle_it_in_opposite_ways_settle_nothing(conflict, logs, url, sync):
    (a, failed, passed), b = conflict, logs[1]
    sync(b)
    amend(a, "settle", "S1", "--hash", passed.hash)
    amend(b, "settle", "S1", "--hash", failed.hash)
    sync(a, b)
    assert status_of(url, "S1") == "conflict"


def test_the_bench_warns_before_and_after_it_gives_a_job_a_second_verdict(logs, sync, tmp_path):
    log, backup = logs[0], tmp_path / "backup.db"
    with at(log) as bench:
        bench.type("S1")
        bench.pull(40)
    shutil.copy(log, backup)
    with at(log) as bench:
        bench.finish(radial=0.07)
    sync(log)
    for closes, status in ((True, "fail"), (False, "conflict")):
        restore(backup, log)
        sync(log)
        with at(log) as bench:
            assert bench.prompt.warnings == (
                "The plant already has a verdict from this job: fail.",
            )
            if closes:
                bench.runner.act(Action.OTHER)
            else:
                assert "is not released" in logged_line(bench.finish())
            assert bench.log.open_jobs() == []
        assert status_of(log, "S1") == status


@pytest.mark.parametrize("knows_of_it", [True, False])
def test_a_lost_pass_does_not_release_a_bearing_that_has_gone_wrong_since(
    logs, url, sync, tmp_path, knows_of_it
):
    log, other, backup = *logs[:2], tmp_path / "backup.db"
    with at(log) as bench:
        bench.type("S1")
        bench.pull(40)
    shutil.copy(log, backup)
    with at(log) as bench:
        bench.finish()
    sync(log)
    restore(backup, log)
    if knows_of_it:
        sync(log)
    with at(log) as bench:
        bench.carry_on("verdict", bad="Radial")
    sync(log)
    with at(log) as bench:
        assert Action.CLOSE not in bench.prompt.actions
        bench.type(*([] if knows_of_it else [""]))
        sync(log, other)
        assert [status_of(each, "S1") for each in (url, log, other)] == ["in-work"] * 3
        bench.enter_until("verdict")
        bench.type("")
    sync(log, other)
    assert [agreed_status(each, "S1") for each in (url, log, other)] == ["conflict"] * 3


@pytest.mark.parametrize("works_first", [False, True])
def test_a_restored_log_takes_an_identity_of_its_own_and_sees_both_branches(
    logs, url, sync, tmp_path, works_first
):
    log, third, backup = *logs[:2], tmp_path / "backup.db"
    work(log, "S1")
    work(log, "S2")
    shutil.copy(log, backup)
    amend(log, "correct", "S1", "--set", "radial=0.07 mm")
    work(log, "S3", radial=0.07)
    work(log, "S4")
    sync(log, third)
    restore(backup, log)
    if works_first:  # with numbers that the third bench has passed already
        work(log, "S2", radial=0.07)
    assert [sync(log)["forked"], sync(log)["forked"]] == [True, False]
    with at(log) as bench:
        assert bench.prompt.entry.suggestion == "S5"
        bench.work("S5")
        assert len({row.log for row in bench.log.table.chain()}) == 2
    sync(log, third)
    wanted = ["fail", "fail" if works_first else "pass", "fail", "pass", "pass"]
    for each in (url, log, third):
        assert [status_of(each, f"S{n}") for n in range(1, 6)] == wanted
        assert command("log", "verify", "--log", each).code == 0
    assert agreed_status(url, "S4") == "pass"  # the last of the lost branch is intact
    assert records_in(log, serial="S1")[0].findings.verdict == "fail"


def test_clones_that_both_go_on_see_each_other_and_so_does_a_third_bench(logs, url, sync):
    a, b, third = logs
    work(a, "S0")
    shutil.copy(a, b)
    work(a, "A1", radial=0.07)
    for serial in ("B1", "B2", "B3"):
        work(b, serial, radial=0.07)
    sync(a, third, b, third)
    work(a, "A2", radial=0.07)
    sync(a, b, third)
    for each in (url, a, b, third):
        assert {status_of(each, serial) for serial in ("A1", "A2", "B1", "B3")} == {"fail"}


def test_the_bench_says_that_its_log_was_restored(logs, url, sync, tmp_path):
    log, backup = logs[0], tmp_path / "backup.db"
    work(log, "S1")
    shutil.copy(log, backup)
    work(log, "S2")
    sync(log)
    restore(backup, log)
    with BackgroundSync(log, parse_server_url(url), every=0.01) as background:
        assert wait_for(background.notices) == [FORKED]
        work(log, "S3")
        wait_for(lambda: not background.notices())


def test_a_correction_that_knew_nothing_of_a_fail_does_not_undo_it(logs, url, sync):
    a, b, _ = logs
    work(a, "S1")
    sync(a, b)
    amend(b, "correct", "S1", "--set", "radial=0.07 mm")
    for name in ("Operator 8", "Operator 9"):
        amend(a, "correct", "S1", "--set", f"operator={name}")
    sync(a, b, a)
    assert [agreed_status(each, "S1") for each in (url, a, b)] == ["fail"] * 3


def test_the_join_between_two_identities_is_verified(conflict, url):
    with psycopg.connect(url, autocommit=True) as server:
        joined = "SELECT previous FROM bearing_rig.events WHERE kind = 'forked'"
        server.execute(f"DELETE FROM bearing_rig.events WHERE hash IN ({joined})")
    assert "was removed" in command("log", "verify", "--log", url).out


@pytest.mark.parametrize("named", [True, False])
def test_a_gauge_with_no_id_is_known_by_its_bench_and_role(logs, url, sync, named):
    a, b, _ = logs
    unnamed = CHECKED.replace('id = "DG-11"', "")
    for log, serial, readings in ((a, "S1", (1.02, 1.02)), (b, "S2", (1.001,))):
        with at(log, unnamed) if named else Bench(log, bench=unnamed) as bench:
            bench.work(serial)
            check(bench, *readings)
    sync(a, b)
    with BenchLog(a) as log:
        name = f"axial at {'A' if named else log.id[:8]}"
    assert f"{name} : The last gauge check failed." in page_of(url, "/")
    page = page_of(url, f"/gauge?gauge={name}")
    assert ("Measured before the gauge passed any check: S1." in page, "S2" in page) == (
        True,
        False,
    )


@pytest.mark.parametrize("sample", ["log-1", "log-2"])
def test_an_older_log_means_the_same_on_a_server_of_its_own_format(url, log, sync, sample):
    log.write_bytes(
        lzma.decompress((Path(__file__).parents[1] / f"formats/{sample}.db.xz").read_bytes())
    )
    before = rig("log", "list", "--voided", "--json", "--log", log).stdout
    sync(log)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute("UPDATE bearing_rig.format SET version = %s", [int(sample[-1])])
        server.execute("DROP INDEX bearing_rig.started, bearing_rig.ended, bearing_rig.forked")
    assert command("log", "list", "--voided", "--json", "--log", url).out == before != ""
    work(log, "NEW")
    sync(log)
    assert status_of(url, "NEW") == "pass"


def test_a_job_whose_serial_number_was_changed_holds_back_the_right_bearing(logs, sync, url):
    a, b, _ = logs
    for serial in ("WR-1", "WR-2"):
        work(a, serial)
    sync(a, b)
    with at(b) as bench:
        bench.type("WR-1", "", "")
        bench.runner.act(Action.SERIAL)
        bench.type("WR-2", 2)
        bench.runner.act(Action.PARK)
    sync(b, a)
    for log in (a, b, url):
        assert [status_of(log, serial) for serial in ("WR-1", "WR-2")] == [
            "pass",
            "in-work",
        ]


def test_the_export_of_another_bench_is_not_stored_a_second_time(logs, url, sync, tmp_path):
    a, b, _ = logs
    work(a, "S1")
    sync(a, b)
    command("export", "--output", sheet := tmp_path / "out.csv", "--log", a)
    assert command("log", "import", sheet, "--log", b).code == 0
    amend(a, "void", "S1")
    sync(a, b)
    assert status_of(url, "S1") == "voided"
