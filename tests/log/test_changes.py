"""Other systems get every change once and in order."""

import json
import shutil
import subprocess

import psycopg
import pytest

import rig
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.bench import RIG, Bench
from tests.bench import rig as run
from tests.cli.command import command
from tests.log.clock import shift_clock

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]
SIGNED = ("--by", "Q 3", "--reason", "Misread")


def changes(log, after="0"):
    done = command("log", "changes", "--after", after, "--json", "--log", log)
    assert done.code == 0, done.err
    return list(map(json.loads, done.out.splitlines()))


def told(rows):
    return [(row["change"], row["serial"], row["verdict"]) for row in rows]


def work(log, *serials):
    with Bench(log) as bench:
        for serial in serials:
            bench.work(serial)


@pytest.mark.parametrize("at_the_plant", [False, True])
def test_every_kind_of_change_with_the_verdict_after_it(log, request, at_the_plant):
    work(log, "A-1", "A-2")
    for words in (
        ("correct", "A-1", "--set", "radial=0.07 mm"),
        ("concede", "A-1"),
        ("correct", "A-2", "--set", "serial=A-3"),
        ("void", "A-3"),
    ):
        assert command("log", *words, *SIGNED, "--log", log).code == 0
    if at_the_plant:
        command("log", "sync", url := request.getfixturevalue("url"), "--log", log)
        log = url
    rows = changes(log)
    assert told(rows) == [
        ("verdict", "A-1", "pass"), ("verdict", "A-2", "pass"), ("correction", "A-1", "fail"),
        ("concession", "A-1", "concession"), ("correction", "A-3", "pass"), ("void", "A-3", None),
    ]  # fmt: skip
    assert [(row["status"], row["former_serial"]) for row in rows[1::3]] == [
        ("unknown", None),
        ("voided", "A-2"),
    ]
    for index, row in enumerate(rows, 1):
        assert changes(log, row["cursor"]) == rows[index:]


def test_a_bench_that_syncs_late_or_was_restored_is_not_missed(url, tmp_path, monkeypatch):
    late, busy, backup = (tmp_path / f"{name}.db" for name in ("late", "busy", "backup"))
    with monkeypatch.context() as past:
        shift_clock(past, days=-3)
        work(late, "LATE")
    work(busy, "B-1")
    shutil.copy(busy, backup)
    work(busy, "B-2", "B-3")
    work(backup, "BRANCH")
    seen = []
    for log in (busy, late, backup, late):
        command("log", "sync", url, "--all", "--log", log)
        seen += changes(url, seen[-1]["cursor"] if seen else "")
    assert [row["serial"] for row in seen] == ["B-1", "B-2", "B-3", "LATE", "BRANCH"]
    for log, cursor in ((url, "7"), (url, "x"), (backup, changes(busy)[1]["cursor"])):
        refused = command("log", "changes", "--after", cursor, "--log", log)
        assert (refused.code, "is not a cursor" in refused.err) == (2, True)


def test_a_server_of_an_earlier_release_numbers_what_it_has_at_the_next_sync(url, log):
    work(log, "A-1", "A-2")
    command("log", "sync", url, "--log", log)
    with psycopg.connect(url, autocommit=True) as server:
        server.execute("ALTER TABLE bearing_rig.events DROP COLUMN arrived")
        server.execute("UPDATE bearing_rig.format SET version = 2")
    assert "Run `rig log sync` once" in command("log", "changes", "--log", url).err
    work(log, "A-3")
    command("log", "sync", url, "--log", log)
    assert [row["serial"] for row in changes(url)] == ["A-1", "A-2", "A-3"]


def test_follow_waits_for_more(log):
    work(log, "A-1")
    with subprocess.Popen(
        [*RIG, "log", "changes", "--follow", "--log", log], stdout=subprocess.PIPE
    ) as feed:
        assert b"A-1  pass" in feed.stdout.readline()
        work(log, "A-2")
        assert b"A-2  pass" in feed.stdout.readline()
        feed.terminate()


def test_the_browsers_server_offers_the_feed_and_the_status(log):
    work(log, "A-1", "A-2")
    get = make_app(Source(str(log)), Issuer()).test_client().get
    feed = get("/changes.json").json
    assert (feed["changes"], feed["more"]) == (changes(log), False)
    assert get(f"/changes.json?after={feed['cursor']}").json == feed | {"changes": []}
    assert [get(f"/status.json?serial={s}").json["released"] for s in ("a-1", "B")] == [True, False]
    for address in ("/status.json", "/changes.json?after=9-z"):
        assert (get(address).status_code, "error" in get(address).json) == (400, True)


def test_tries_steps_and_traces_as_tables(open_bench, log):
    bench = open_bench(serial="007")
    bench.pull(50)
    bench.pull(40)
    bench.finish()
    tries, steps, traces = (rig.read_log(log, table=name) for name in ("tries", "steps", "traces"))
    assert tries.groupby("assembly").resistance_nm.mean().to_dict() == {1: 12.5, 2: 10}
    assert (set(steps.serial), list(steps.kind[:2])) == ({"007"}, ["started", "step"])
    assert steps.seconds.sum() == pytest.approx(
        (steps.time.max() - steps.time.min()).total_seconds()
    )
    assert list(traces[traces.of == "radial"].value) == [0, 0.02]
    assert list(rig.read_log(log, serial="none", table="steps").columns) == list(steps.columns)
    with pytest.raises(rig.InputError, match="tries"):
        rig.read_log(log, table="trys")


@pytest.mark.parametrize(
    ("words", "start"),
    [
        (("export", "--format", "json"), "["),
        (("report", "A-1"), "<!DOCTYPE"),
        (("label", "A-1", "--json"), "<!DOCTYPE"),
    ],
)
def test_a_dash_for_the_output_is_standard_output(log, tmp_path, words, start):
    work(log, "A-1")
    done = run(*words, "--output", "-", "--log", log, cwd=tmp_path)
    assert (done.stdout.startswith(start), done.stdout.rstrip()[-1] in "]>") == (True, True)
    assert (done.returncode, bool(done.stderr), (tmp_path / "-").exists()) == (0, True, False)


def test_a_bench_tells_what_was_amended_in_its_records_at_the_desk(logs, url, sync):
    def amend(log, *words):
        assert command("log", *words, *SIGNED, "--log", log).code == 0
        sync(*logs[:2])

    a, b, _ = logs
    work(a, "A-1")
    work(b, "B-1")
    sync(a, b)
    [first] = changes(a)
    amend(url, "void", "B-1")
    amend(url, "correct", "A-1", "--set", "radial=0.07 mm")
    amend(a, "concede", "A-1")
    amend(url, "void", "A-1")
    work(a, "A-2")
    rows = changes(a)
    assert told(rows) == [
        ("verdict", "A-1", "pass"), ("correction", "A-1", "fail"),
        ("concession", "A-1", "concession"), ("void", "A-1", None), ("verdict", "A-2", "pass"),
    ]  # fmt: skip
    assert rows[0]["cursor"] == first["cursor"]
    for at, row in enumerate(rows, 1):
        assert changes(a, row["cursor"]) == rows[at:]
