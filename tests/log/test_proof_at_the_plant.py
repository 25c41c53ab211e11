"""A release needs proof, also where benches, desks and backups know nothing of each other."""

import shutil
import sqlite3
from itertools import permutations

import psycopg
import pytest

from rig.demo.examples import load_part_or_example
from rig.log.plant import restore as restoring
from rig.procedure.view import Action
from tests.bench import PART
from tests.cli.command import command
from tests.log.clock import shift_clock
from tests.log.office import amend, at, import_rows, json_lines, listed, restore, try_to_amend, work
from tests.log.outputs import status_of

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]


def statuses(serial, *logs):
    return {status_of(log, serial) for log in logs}


def pass_after_a_backup(log, step):
    """Work S-1 to a pass, and give a backup in which its job is still open at that step."""
    backup = log.with_name("backup.db")
    with at(log, serial="S-1") as bench:
        bench.carry_on(step)
    shutil.copy(log, backup)
    with at(log) as bench:
        bench.type("")
        bench.carry_on()
    return backup


def manage(log, *words):
    done = command("people", *words, "--by", "Manager 1", "--log", log)
    assert done.code == 0, done.err


def roles_of(log):
    [rules] = json_lines(log, "people", "list")
    return {person["name"]: person["roles"] for person in rules["people"]}


@pytest.mark.parametrize("order", list(permutations(range(3)))[::2])
def test_amendments_that_cross_keep_each_others_changes(logs, sync, url, order):
    work(logs[0], "S-1", radial=0.05)
    sync(*logs)
    amend(logs[0], "correct", "S-1", "--set", "axial=0.09 mm")
    amend(logs[1], "concede", "S-1")
    amend(logs[2], "correct", "S-1", "--set", "lot=L-2")
    sync(*(logs[number] for number in order), *logs)
    [row] = listed(url)
    assert (row["axial_mm"], row["lot"]) == (0.09, "L-2")
    assert statuses("S-1", url, *logs) == {"fail"}


def test_work_at_a_bench_that_had_not_heard_of_the_pass_holds_it(logs, sync, url):
    a, b, _ = logs
    work(a, "S-1")
    with at(b) as bench:
        bench.type("S-1", "")
        bench.runner.act(Action.ABANDON)
        bench.type("The race is cracked")
    sync(a, b, a)
    assert statuses("S-1", url, a, b) <= {"abandoned", "conflict"}
    assert " at B" in listed(url, "--held")[0]["reason"]
    work(a, "S-1")
    sync(a, b)
    assert statuses("S-1", url, a, b) == {"pass"}


def test_a_backup_from_before_a_fail_gives_no_release(logs, sync, url, tmp_path):
    log, backup = logs[0], tmp_path / "backup.db"
    with at(log, serial="S-1") as bench:
        bench.carry_on("verdict")
    shutil.copy(log, backup)
    with at(log) as bench:
        bench.type("")
        bench.runner.act(Action.FAIL)
        bench.type("It was dropped")
        bench.runner.act(Action.PARK)
    sync(log)
    restore(backup, log)
    with at(log) as bench:
        bench.type("")
        assert bench.carry_on().findings.verdict == "pass"
    sync(log, log)
    assert not statuses("S-1", url, log) & {"pass", "concession"}


def test_a_job_that_goes_on_after_a_restore_holds_its_lost_pass(logs, sync, url):
    log = logs[0]
    backup = pass_after_a_backup(log, "adjust.fit")
    sync(log)
    restore(backup, log)
    with at(log) as bench:
        bench.type("", "")
    sync(log, log)
    assert statuses("S-1", url, log) == {"in-work"}
    assert [job["serial"] for job in listed(url, "--open")] == ["S-1"]


def test_a_voided_row_stays_voided_if_another_bench_imports_it_again(logs, sync, url):
    a, b, _ = logs
    for log in (a, b):
        import_rows(log, "OLD-1,2019-03-15,P-400,0.02,0.04")
    amend(a, "void", "OLD-1")
    sync(a, b, a)
    assert statuses("OLD-1", url, a, b) == {"voided"}


def test_a_bench_gives_back_what_the_server_has_lost(logs, sync, url):
    a, b, _ = logs
    work(a, "S-1")
    sync(a, b)
    amend(b, "correct", "S-1", "--set", "radial=0.09 mm")
    sync(b, a)
    with psycopg.connect(url) as server:
        server.execute("SET session_replication_role = replica")
        server.execute("DELETE FROM bearing_rig.events WHERE kind = 'amended'")
    assert sync(a)["given_back"] == 1
    assert statuses("S-1", url, a) == {"fail"}
    sync(b)
    assert command("log", "verify", "--log", url).code == 0


def test_a_fail_is_fetched_although_its_bench_and_the_server_were_restored(logs, sync, url):
    a, b, _ = logs
    backup = pass_after_a_backup(a, "runout.radial")
    sync(a, b)
    shutil.copy(backup, a)  # its copy of the plant's records stays
    with at(a) as bench:
        bench.type("")
        bench.carry_on(bad="Radial")
    with psycopg.connect(url) as server:
        server.execute("DELETE FROM bearing_rig.events")
    assert sync(a)["given_back"]
    sync(b)
    assert statuses("S-1", url, a, b) == {"conflict"}


def test_an_open_job_is_listed_if_its_other_branch_was_given_back(logs, sync, url):
    a, b, _ = logs
    backup = pass_after_a_backup(a, "runout.radial")
    sync(a, b)
    restore(backup, a)
    with at(a) as bench:
        bench.type("")
        for _ in range(3):  # this branch grows past the other, so the log takes no new id
            bench.carry_on("verdict")
            bench.runner.act(Action.BACK)
    with psycopg.connect(url) as server:
        server.execute("DELETE FROM bearing_rig.events")
    sync(a, b, a)
    assert statuses("S-1", url, a, b) == {"in-work"}
    assert [job["serial"] for job in listed(url, "--open")] == ["S-1"]


def test_a_restore_takes_the_benchs_own_chain_and_not_its_clones(logs, sync, url):
    a, b, new = logs
    work(a, "A-1")
    sync(a)
    shutil.copy(a, b)
    work(a, "A-2")
    sync(a)
    for serial in ("B-1", "B-2"):
        work(b, serial)
    sync(b)
    assert command("log", "restore", url, "--bench", "A", "--log", new).code == 0
    assert [row["serial"] for row in listed(new)] == ["A-1", "A-2"]


def test_a_restore_onto_a_full_disk_says_so_and_leaves_nothing(logs, sync, url, monkeypatch):
    a, _, new = logs
    for number in range(5):
        work(a, f"A-{number}")
    sync(a)
    connect = sqlite3.connect

    def with_little_space(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 25")
        return connection

    monkeypatch.setattr(restoring.sqlite3, "connect", with_little_space)
    done = command("log", "restore", url, "--bench", "A", "--log", new)
    assert (done.code, "full" in done.err) == (2, True)
    assert list(new.parent.glob(f"*{new.name}*")) == []


def test_a_late_sync_gives_a_removed_person_no_role_back(logs, sync, url):
    a, b, _ = logs
    work(a, "S-1", radial=0.05)
    manage(a, "set", "Manager 1", "--roles", "manage")
    manage(a, "set", "Q 3", "--roles", "concede")
    sync(a, b)
    for language in ("de", "-", "de"):
        manage(a, "set", "Q 3", "--language", language)
    manage(b, "remove", "Q 3")
    sync(b, a, b)
    assert [try_to_amend(log, "concede", "S-1").code for log in (url, a, b)] == [2, 2, 2]


def test_of_crossing_rules_each_demand_and_each_loss_of_a_role_counts(logs, sync, url):
    a, b, _ = logs
    manage(a, "set", "Manager 1", "--roles", "manage")
    manage(a, "set", "Q 3", "--roles", "concede,amend,release")
    sync(a, b)
    for log, roles, demand in ((a, "amend,release", "amend"), (b, "concede,release", "concede")):
        manage(log, "set", "Q 3", "--roles", roles)
        manage(log, "demand", "--second-person", demand)
    sync(a, b, a)
    for log in (url, a, b):
        assert roles_of(log)["Q 3"] == ["release"]
        assert json_lines(log, "people", "list")[0]["second_person"] == ["concede", "amend"]


def test_a_removed_operator_begins_no_bearing_after_the_next_sync(logs, sync):
    a, b, _ = logs
    manage(b, "set", "Manager 1", "--roles", "manage,assemble")
    manage(b, "set", "Operator 7", "--roles", "assemble")
    sync(b, a)
    with at(a) as bench:
        bench.work("S-1")
        manage(b, "remove", "Operator 7")
        sync(b, a)
        bench.type("S-2")
        assert (bench.runner.job, bench.prompt.asks) == (None, "operator")


def test_of_two_releases_of_a_part_file_neither_counts(logs, sync, url, tmp_path):
    a, b, _ = logs
    file = tmp_path / "part.toml"

    def release(log, limit, *signature):
        file.write_text(PART.replace("0.04", limit))
        return command("release", file, *signature, "--log", log).code

    assert [release(a, "0.08", "--by", "E"), release(b, "0.03", "--by", "E")] == [0, 0]
    sync(a, b, a)
    assert [release(url, "0.08"), release(url, "0.03")] == [1, 1]
    assert [release(a, "0.03", "--by", "E"), release(a, "0.03")] == [0, 0]


def test_nobody_settles_against_their_own_fail_alone(logs, sync, url):
    a, b, _ = logs
    passed = work(a, "S-1")
    with at(b, operator="Q 3") as bench:
        bench.work("S-1", radial=0.09)
    manage(a, "set", "Manager 1", "--roles", "manage")
    manage(a, "set", "Q 3", "--roles", "amend")
    manage(a, "demand", "--second-person", "amend")
    sync(b, a)
    refused = try_to_amend(a, "settle", "S-1", "--hash", passed.hash)
    assert (refused.code, "second person" in refused.err) == (2, True)


def test_another_benchs_clock_shortens_no_wait(logs, sync, monkeypatch):
    a, b, _ = logs
    part = load_part_or_example("sealed").text
    with at(a, part=part, serial="S-1") as bench:
        bench.carry_on("seal.outer.cure")
        bench.runner.act(Action.PARK)
    sync(a, b)
    shift_clock(monkeypatch, hours=1)
    with at(b, part=part, serial="S-1") as bench:
        bench.type("")
        bench.runner.poll()
        assert bench.prompt.key.startswith("seal.outer.cure")


def test_a_new_job_that_knew_only_some_of_an_open_one_does_not_replace_it(logs, sync, url):
    a, b, _ = logs
    with at(a, serial="S-1") as bench:
        bench.type("")
        sync(a, b)
        work(b, "S-1")
        bench.type("")
    sync(a, b)
    assert status_of(url, "S-1") == "in-work"
