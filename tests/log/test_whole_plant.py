"""Two benches and a desk on one server: moving a bearing, amending from afar, a dead computer."""

import json
import shutil
from typing import get_type_hints

import psycopg
import pytest
from msgspec.structs import fields

import rig
from rig.log.codec import events as codec
from rig.log.model.results import Result
from rig.log.moving import EVENT_NUMBERS
from rig.procedure.view import Action
from tests.bench import PART, TYPED_BENCH, Bench, records_in
from tests.cli.command import command
from tests.log.office import at, listed, restore, work
from tests.log.outputs import agreed_status, document, page_of, status_of
from tests.log.people import PINS, at_a_concession, list_people, signed
from tests.procedure.gauge_checks import CHECKED, check

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]


def park_after_a_retest(log, setup=TYPED_BENCH):
    with at(log, setup) as bench:
        bench.type("A-1")
        bench.pull(40)
        bench.enter_until("runout.radial")
        bench.type(0, 0.06, 0, 0.02)
        bench.runner.act(Action.REPEAT)
        bench.type(2)  # no screw was touched
        key = bench.prompt.key
        bench.runner.act(Action.PARK)
    return key


def test_a_parked_bearing_goes_on_at_another_bench_with_all_that_was_done(logs, sync, url):
    a, b, _ = logs
    work(b, "B-1")
    key = park_after_a_retest(a)
    began = listed(a, "--open")[0]["started"]
    sync(a, b)
    other_lever = 'name = "B"\n' + TYPED_BENCH.replace("250 mm", "500 mm")
    with Bench(b, bench=other_lever, operator="Operator 8") as bench:
        bench.type("a-1")
        assert bench.prompt.title == "A-1 is parked at A"
        bench.type("")
        assert bench.prompt.key == key
        findings = bench.finish().findings
    [retest] = findings.retests
    assert (findings.verdict, retest.value, bool(retest.reason)) == ("pass", 0.06, True)
    assert findings.operators == ["Operator 7", "Operator 8"]
    assert "Read by eye and typed in. The result is their mean." in document(b, "report", "A-1")
    assert (status_of(b, "A-1"), listed(b, "--serial", "A-1")[0]["started"]) == ("pass", began)
    assert len(listed(b, "--gauge", "resistance at A")) == 1
    sync(b, a)
    assert [agreed_status(log, "A-1") for log in (a, url)] == ["pass", "pass"]
    with at(a) as bench:
        assert bench.prompt.asks == "serial"
        assert not bench.log.table.unended_jobs()
    sync(a)
    assert [command("log", "verify", "--log", log).code for log in (a, b, url)] == [0, 0, 0]


def test_every_field_that_names_an_event_is_renumbered_in_a_move():
    kinds = {*codec._KINDS.values(), *codec._STEPS.values(), codec.events.Explained, Result}
    whole_numbers = {
        field.name
        for kind in kinds
        for field in fields(kind)
        if get_type_hints(kind)[field.name] in (int, tuple[int, ...])
    }
    assert whole_numbers == {*EVENT_NUMBERS, "number", "round"}


def test_work_that_the_move_knew_nothing_of_keeps_the_bearing_from_shipping(logs, sync, url):
    a, b, _ = logs
    park_after_a_retest(a)
    sync(a, b)
    with at(a) as bench:  # it has not synced since
        bench.type("A-1", 0, 0.07)
        bench.runner.act(Action.PARK)
    with at(b) as bench:
        bench.type("A-1", "")
        bench.finish()
    sync(b, a, b)
    assert {status_of(log, "A-1") for log in (a, b, url)} == {"in-work"}
    assert (
        " at A) has steps that no verdict covers"
        in command("log", "status", "A-1", "--log", url).out
    )


def test_a_bearing_in_work_elsewhere_is_not_begun_again_unasked(logs, sync):
    a, b, _ = logs
    with at(a) as bench:
        bench.type("A-1", "")
    sync(a, b)
    with at(b) as bench:
        bench.type("A-1")
        assert (bench.prompt.title, bench.runner.job) == ("A-1 is in work at A", None)


def test_a_failed_check_recalls_a_bearing_that_has_moved_on(logs, sync, url):
    a, b, _ = logs
    park_after_a_retest(a, CHECKED)
    sync(a, b)
    with at(b) as bench:
        bench.type("A-1", "")
        bench.runner.act(Action.PARK)
    sync(b, a)
    with at(a, CHECKED) as bench:
        lines = check(bench, 1.02, 1.02).lines
    assert "Moved to another bench since: A-1." in str(lines)


def test_a_new_bench_starts_with_what_the_others_have_learnt(logs, sync):
    a, b, c = logs
    with at(a) as bench:
        for serial in range(3):
            bench.type(f"A-{serial}")
            bench.pull(30)
            bench.type("")
            bench.pull(40)
            learnt = bench.finish().findings.setting
    sync(a, b)
    advised = []
    for log in (b, c):
        with at(log) as bench:
            bench.type("N-1")
            bench.enter_until("adjust.fit")
            advised.append(bench.prompt.setting)
    assert advised[1] == 0.3
    assert abs(advised[0] - learnt) < abs(0.3 - learnt) / 2


def test_a_desk_amends_any_benchs_record_under_that_benchs_rules(logs, sync, url):
    a = logs[0]
    with Bench(a, bench='may_concede = ["Q 3"]\n' + TYPED_BENCH, order="WO-1") as bench:
        bench.work("A-1", radial=0.06)
    sync(a)
    assert "not among those" in signed(url, "concede", "Q 4").err
    assert "CONCESSION" in signed(url, "concede", "Q 3").out
    assert signed(url, "correct", "Q 4", "--set", "order=WO-2").code == 0
    sync(a)
    for log in (a, url):
        assert [len(listed(log, "--order", order)) for order in ("WO-1", "WO-2")] == [0, 1]
        assert len(listed(log, "--verdict", "concession")) == 1
    assert page_of(url, "/").count("no name") == 1  # the desk is no bench


def test_a_desk_that_may_only_read_leaves_nothing_waiting(logs, sync, url):
    work(logs[0], "A-1")
    sync(logs[0])
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute("CREATE ROLE desk LOGIN PASSWORD 'pw'; GRANT pg_read_all_data TO desk")
    assert signed("postgresql://desk:pw@" + url.partition("@")[2], "void", "Q 3").code == 2
    assert signed(url, "correct", "Q 3", "--set", "lot=L-1").code == 0
    assert status_of(url, "A-1") == "pass"


def test_restore_follows_a_log_through_its_new_identity(logs, sync, url, tmp_path):
    a, _, c = logs
    work(a, "A-1")
    shutil.copy(a, backup := tmp_path / "backup.db")
    work(a, "A-2")
    sync(a)
    restore(backup, a)
    work(a, "A-3")
    assert sync(a)["forked"]
    work(a, "A-4")
    sync(a)
    done = command("log", "restore", url, "--bench", "a", "--log", c)
    assert "older logs too" in done.out
    assert [r.hash for r in records_in(c)] == [r.hash for r in records_in(a)]
    assert status_of(c, "A-2") == "pass"
    assert "exists already" in command("log", "restore", url, "--bench", "A", "--log", c).err
    assert "(A, " in command("log", "restore", url, "--bench", "X", "--log", tmp_path / "x").err


def test_a_new_log_under_the_same_name_is_not_restored_unasked(logs, sync, url):
    a, b, c = logs
    work(a, "A-1")
    with Bench(b, bench=f'name = "A"\n{TYPED_BENCH}', serial="A-2"):
        sync(a, b)
    refused = command("log", "restore", url, "--bench", "A", "--log", c).err
    longest = refused.rpartition("; ")[2].split()[0]
    assert "1 records" in command("log", "restore", url, "--bench", longest, "--log", c).out


@pytest.mark.parametrize("edit", ["UPDATE {} SET serial = 'X'", "DELETE FROM {}"])
def test_an_edited_chain_is_not_restored(logs, sync, url, edit):
    a, b, _ = logs
    work(a, "A-1")
    work(a, "A-2")
    sync(a)
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(edit.format("bearing_rig.events") + " WHERE seq = 3")
    done = command("log", "restore", url, "--bench", "A", "--log", b)
    assert ("event 3" in done.err, list(b.parent.glob("*B.db*"))) == (True, [])


def test_an_order_at_two_benches_one_of_which_is_lost(logs, sync, url, tmp_path):
    a, b, _ = logs
    (parts := tmp_path / "parts").mkdir()
    (parts / "family.toml").write_text(PART.replace('id = "P-400"', ""))
    for size in (400, 600):
        (parts / f"{size}.toml").write_text(f'id = "P-{size}"\nbased_on = "family.toml"')
    (tmp_path / "orders.csv").write_text("order,part,quantity,lot,customer\nWO-7,P-600,3,L-1,C 9\n")
    sync(a)
    list_people(url, "--pin", "concede", "--second-person", "concede")
    assert command("release", parts, "--by", "Inspector 2", "--log", url).code == 0
    sync(a, b)

    def working_at(log):
        setup = f"name = '{log.stem}'\nreleased_only = true\norders = '{tmp_path / 'orders.csv'}'\n"
        texts = [rig.load_recipe(parts / f"{size}.toml").text for size in (400, 600)]
        return Bench(log, texts, setup + TYPED_BENCH, "B-0007", part_files=parts)

    with working_at(a) as bench:
        bench.type("WO-7")
        at_a_concession(bench).type("B-0007", "B-0002", PINS["Inspector 2"], "Letter 17")
        bench.enter_until("identify")
        bench.type("A-2")
        bench.pull(40)
    sync(a, b)
    with working_at(b) as bench:
        bench.type("WO-7", "B-1")
        assert bench.runner.view().progress == "2 of 3"
        bench.pull(40)
        bench.finish()
    sync(b)
    hashes = [record.hash for record in records_in(a)]
    for path in tmp_path.glob("A.db*"):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    done = command("log", "restore", url, "--bench", "A", "--json", "--log", a)
    assert (json.loads(done.out)["open"], [r.hash for r in records_in(a)]) == (["A-2"], hashes)
    assert "PIN of Inspector 2" in signed(a, "concede", "Inspector 2").err
    with working_at(a) as bench:
        bench.type("")
        assert bench.runner.view().progress == "3 of 3"
        bench.finish()
    assert not sync(a)["forked"]
    page = tmp_path / "order.html"
    done = command("report", "--order", "WO-7", "--json", "--output", page, "--log", url)
    assert json.loads(done.out)["statuses"] == {"A-1": "concession", "B-1": "pass", "A-2": "pass"}
    assert "Granted by Inspector 2." in page.read_text("utf-8")
    assert [command("log", "verify", "--log", log).code for log in (a, url)] == [0, 0]
