import json
import lzma
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from urllib.request import urlopen

import psycopg
import pytest

from rig.errors import InputError
from rig.log.bearings import logged_as
from rig.log.bench.store import BenchLog
from rig.log.location import open_reader
from rig.log.plant import sync
from rig.log.plant.background import BackgroundSync
from rig.quality.yields import yields_of
from rig.setup.server_url import parse_server_url
from tests import postgres
from tests.bench import PART, TYPED_BENCH, Bench, records_in, rig, wait_for
from tests.cli.command import command
from tests.cli.typed_lines import A_PASS
from tests.log.clock import set_clock
from tests.log.filled import fill
from tests.log.on_server import on_server
from tests.log.rows import job_rows
from tests.web.serving import serving

pytestmark = pytest.mark.xdist_group("postgres")


def send(path, url):
    with BenchLog(path) as log, sync.Sync(log, parse_server_url(url)) as link:
        return len(list(link.send(link.common_start())))


def test_a_sync_can_be_repeated_and_every_reader_takes_the_url(open_bench, log, url, tmp_path):
    bench = open_bench()
    bench.work("007")
    bench.work("'; DROP TABLE events; -- 100% ?")
    assert json.loads(rig("log", "sync", url, "--log", log, "--json").stdout)["sent"] > 20
    assert send(log, url) == 0
    assert on_server(url) == records_in(log)
    for words in (
        ["log", "show", "007", "--json"],
        ["spc", "--json"],
        ["log", "verify", "--json"],
    ):
        there, here = command(*words, "--log", url), command(*words, "--log", log)
        assert (there.code, there.out) == (0, here.out)
    for words in (["export", "--format", "csv"], ["report", "007"]):
        assert command(*words, "--output", tmp_path / "out", "--log", url).code == 0
        assert "007" in (tmp_path / "out").read_text("utf-8")


@pytest.mark.long
def test_four_benches_sync_at_once_while_the_server_is_killed(server, url, tmp_path, monkeypatch):
    monkeypatch.setattr(sync, "_BATCH_EVENTS", 20)
    with Bench(tmp_path / "template.db") as bench:
        template = job_rows(bench.log, bench.work("1").subject.job)
    logs = [tmp_path / f"{name}.db" for name in "ABCD"]
    for path in logs:
        fill(path, template, 80, prefix=path.stem)
    with ExitStack() as stack:
        syncs = [
            stack.enter_context(BackgroundSync(path, parse_server_url(url), 0.02)) for path in logs
        ]
        wait_for(lambda: all(0 < one.waiting < 80 * len(template) for one in syncs))
        server.kill()
        wait_for(lambda: all(one.trouble for one in syncs))
        assert all(one.waiting and "wait for the plant" in one.notices()[0] for one in syncs)
        with Bench(logs[0]) as bench:
            bench.work("while-away")
        server.start()
        wait_for(lambda: not any(one.trouble or one.waiting for one in syncs))
    expected = sorted(record.hash for path in logs for record in records_in(path))
    assert sorted(record.hash for record in on_server(url)) == expected
    assert len(expected) == 321


def test_one_log_sent_twice_at_once_is_not_doubled(open_bench, log, url):
    open_bench().work("1")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(send, [log] * 3, [url] * 3))
    assert on_server(url) == records_in(log)


@pytest.mark.long
def test_the_bench_file_turns_on_the_background_sync(tmp_path, log, url):
    (tmp_path / "part.toml").write_text(PART)
    (tmp_path / "bench.toml").write_text(f'{TYPED_BENCH}[plant]\nurl = "{url}"')
    files = ("--bench", "bench.toml", "--part", "part.toml", "--log", log)
    done = rig(
        "run", *files, "--operator", "Operator 7", "--serial", "1", stdin=A_PASS, cwd=tmp_path
    )
    checked = rig("check", tmp_path / "bench.toml")
    assert on_server(url) == records_in(log) != []
    assert postgres.PASSWORD not in done.stdout + checked.stdout
    assert postgres.PASSWORD.encode() not in b"".join(
        f.read_bytes() for f in tmp_path.glob("log.db*") if f.is_file()
    )


def test_a_restored_backup_forks_and_the_server_keeps_both_ways(open_bench, log, url, tmp_path):
    with open_bench() as bench:
        bench.work("1")
    shutil.copy(log, tmp_path / "backup.db")
    with open_bench() as bench:
        bench.work("lost")
    send(log, url)
    with Bench(tmp_path / "backup.db") as bench:
        bench.work("new")
    assert json.loads(rig("log", "sync", url, "--log", tmp_path / "backup.db", "--json").stdout)[
        "forked"
    ]
    assert [record.subject.serial for record in on_server(url)] == ["1", "lost", "new"]
    assert "two branches" in rig("log", "verify", "--log", url).stdout


def test_a_clock_set_back_reorders_nothing(open_bench, log, url, monkeypatch):
    bench = open_bench()
    bench.work("1")
    send(log, url)
    set_clock(monkeypatch, "2001-01-01T00:00:00+00:00")
    bench.work("2")
    send(log, url)
    for records in (records_in(log), on_server(url)):
        assert [record.subject.serial for record in records] == ["1", "2"]
        assert records[1].time < records[0].time


def test_a_gap_on_the_server_is_named_and_can_be_filled(open_bench, log, url):
    open_bench().work("007")
    send(log, url)
    with psycopg.connect(url) as connection:
        connection.execute("DELETE FROM bearing_rig.events WHERE seq = 3")
    found = rig("log", "verify", "--log", url)
    assert (found.returncode, "Row 3 was removed" in found.stdout) == (1, True)
    rig("log", "sync", url, "--all", "--log", log)
    assert on_server(url) == records_in(log)


def test_a_wrong_password_is_never_shown(server, open_bench, log):
    open_bench().work("1")
    wrong = server.url().replace(postgres.PASSWORD, "hunter2")
    for arguments in (
        ["log", "sync", wrong, "--log", log],
        ["log", "list", wrong],
        ["check", wrong],
    ):
        refused = rig(*arguments)
        assert refused.returncode in (1, 2)
        assert "hunter2" not in refused.stdout + refused.stderr


@pytest.mark.parametrize("password", ["hun@ter2", "hun/ter2", "hun#ter2", "hun?ter2", "hun%zzter2"])
def test_a_password_that_breaks_the_url_is_never_shown(password):
    with pytest.raises(InputError, match="%") as refusal:
        open_reader(f"postgresql://rig:{password}@127.0.0.1:1/plant")
    assert "ter2" not in str(refusal.value)
    assert "hun" not in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(postgres.PASSWORD, "wrong", "authentication"), ("plant_", "plnt_", "does not exist")],
)
def test_a_server_that_refuses_is_not_called_away(url, log, old, new, cause):
    BenchLog(log, writable=True).close()
    with BackgroundSync(log, parse_server_url(url.replace(old, new)), every=0.01) as background:
        assert cause in wait_for(background.notices)[0]


def test_a_bearing_that_failed_at_another_bench_is_rework_and_one_bearing(url, tmp_path):
    one, two = tmp_path / "one.db", tmp_path / "two.db"
    with Bench(one, bench='name = "Bench 1"\n' + TYPED_BENCH + 'id = "DG-11"', lot="Lø 1") as bench:
        bench.work("P-4", radial=0.07)
    send(one, url)
    with Bench(two) as bench:
        with BackgroundSync(two, parse_server_url(url), every=0.01):
            wait_for(lambda: logged_as(bench.log, "p-4"))
        bench.type("p-4")
        assert (bench.prompt.title, "fail" in bench.prompt.lines[0]) == (
            "p-4 has been at Bench 1 before",
            True,
        )
        bench.work("")
    send(two, url)
    found = yields_of(on_server(url))
    assert (found.bearings, found.first_pass_yield, len(on_server(url, serial="P-4"))) == (1, 0, 2)
    assert len(on_server(url, gauge="dg-11", lot="LØ 1", bench="Bench 1")) == 1
    assert command("report", "P-4", "--output", tmp_path / "a.html", "--log", url).code == 0
    assert "at Bench 1" in (tmp_path / "a.html").read_text("utf-8")
    with psycopg.connect(url, autocommit=True) as server:
        server.execute("DELETE FROM bearing_rig.events WHERE seq = 3")
    assert command("report", "P-4", "--output", tmp_path / "b.html", "--log", url).code == 1


def test_a_log_of_format_1_shows_its_retests_on_the_server_too(url, log):
    sample = Path(__file__).parents[1] / "formats" / "log-1-retests.db.xz"
    log.write_bytes(lzma.decompress(sample.read_bytes()))
    send(log, url)
    assert [len(record.findings.retests) for record in on_server(url)] == [0, 2, 1, 0, 0]


@pytest.mark.long
def test_the_plants_pages_show_two_benches(url, tmp_path):
    for name in ("North", "South"):
        with Bench(
            path := tmp_path / f"{name}.db", bench=f'name = "{name}"\n{TYPED_BENCH}'
        ) as bench:
            bench.work(f"{name}-1")
        assert command("log", "sync", url, "--log", path).code == 0
    with serving(url) as address:
        pages = (
            "",
            "search?q=north-1",
            "certificate?serial=South-1",
            "charts?part=P-400",
            "records.csv",
        )
        front, *others = (urlopen(address + page).read().decode() for page in pages)
    assert all(text in front for text in (">North<", ">South<", "North-1", "South-1"))
    assert ("none known" in front, postgres.PASSWORD in front) == (False, False)
    assert all("th-1" in page for page in others)
