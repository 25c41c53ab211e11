"""Servers as administrators set them up."""

import re
import shutil
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from rig.log.location import open_reader
from rig.log.plant.background import BackgroundSync
from rig.log.plant.server import connect
from rig.setup.server_url import parse_server_url
from tests import postgres
from tests.bench import TYPED_BENCH, filter_for, records_in, wait_for
from tests.cli.command import command
from tests.log.office import amend
from tests.log.on_server import on_server
from tests.log.outputs import status_of

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]


def sync(log, url):
    done = command("log", "sync", url, "--log", log)
    assert done.code == 0, done.err


@pytest.mark.parametrize("encoding", ["WIN1252", "LATIN1", "EUC_JP", "SQL_ASCII"])
def test_a_database_in_any_encoding_takes_any_name(open_bench, log, server, encoding, tmp_path):
    url = server.new_database(encoding)
    record = open_bench(operator="Łącznik ü 2", lot="批-1").work("Ł-€1")
    sync(log, url)
    [found] = on_server(url, serial="Ł-€1", lot="批-1")
    assert (found.hash, found.findings.operator) == (record.hash, "Łącznik ü 2")
    shutil.copyfile(log, other := tmp_path / "other.db")
    sync(other, url)
    assert status_of(other, "Ł-€1") == "pass"


@pytest.mark.skipif(not shutil.which("pgbouncer"), reason="it needs pgbouncer")
def test_behind_pgbouncer_in_transaction_mode(open_bench, log, server, url):
    bench = open_bench()
    with server.pooled(url) as pooled:
        for count in range(1, 4):
            bench.work(f"WR-{count}")
            sync(log, pooled)
            assert len(command("log", "list", "--log", pooled).out.splitlines()) == count
        assert command("log", "changes", "--log", pooled).code == 0
        amend(pooled, "void", "WR-1")
        assert status_of(pooled, "WR-1") == "voided"


def test_a_sync_sets_its_own_isolation_level(url):
    with psycopg.connect(url, autocommit=True) as administrator:
        database = url.rpartition("/")[2]
        level = "default_transaction_isolation = 'repeatable read'"
        administrator.execute(f"ALTER DATABASE {database} SET {level}")
    with closing(connect(parse_server_url(url), create=True)) as server, server.transaction():
        assert server.execute("SHOW transaction_isolation").fetchone() == ("read committed",)


def test_the_documented_rights_are_enough(open_bench, log, url):
    page = (Path(__file__).parents[2] / "docs" / "plant.md").read_text("utf-8")
    [sql] = re.findall(r"```sql\n(.*?)```", page, re.S)
    database = url.rpartition("/")[2]
    with psycopg.connect(url, autocommit=True) as superuser:
        superuser.execute(f"CREATE ROLE rig_hosted LOGIN CREATEROLE PASSWORD '{postgres.PASSWORD}'")
        superuser.execute(f"ALTER DATABASE {database} OWNER TO rig_hosted")
    with psycopg.connect(url.replace("//rig:", "//rig_hosted:"), autocommit=True) as administrator:
        administrator.execute(f"REVOKE ALL ON DATABASE {database} FROM PUBLIC")
        administrator.execute(
            sql.replace("quality ", f"{database} ").replace("...", postgres.PASSWORD)
        )
    owner, at_the_bench, office = (
        url.replace("//rig:", f"//rig_{user}:") for user in ("owner", "bench", "office")
    )
    bench = open_bench()
    for serial, user in (("WR-1", owner), ("WR-2", at_the_bench)):
        bench.work(serial)
        sync(log, user)
    assert len(on_server(office)) == 2
    assert "rights" in command("log", "sync", office, "--all", "--log", log).err


def test_a_locked_table_is_named_by_the_command_and_at_the_bench(open_bench, log, url, monkeypatch):
    monkeypatch.setattr("rig.log.plant.connection._LOCK_TIMEOUT", 0.05)
    bench = open_bench()
    bench.work("WR-1")
    sync(log, url)
    bench.work("WR-2")
    with psycopg.connect(url) as other:
        other.execute("LOCK bearing_rig.events")
        done = command("log", "sync", url, "--log", log)
        assert (done.code, "has locked" in done.err) == (1, True)
        with BackgroundSync(log, parse_server_url(url), every=0.01) as background:
            assert re.match(r"[1-9]\d* events? waits? .* locked", wait_for(background.notices)[0])


@pytest.mark.parametrize(
    "wanted", [{"order": "wo-7"}, {"lot": "L 3"}, {"gauge": "DG-11"}, {"bench": "North"}]
)
def test_filters_use_an_index(open_bench, log, url, wanted):
    open_bench(order="Other").work("WR-1")
    named = f'name = "North"\n{TYPED_BENCH}id = "DG-11"'
    open_bench(bench=named, order="WO-7", lot="L 3").work("WR-2")
    sync(log, url)
    assert [record.hash for record in on_server(url, **wanted)] == [records_in(log)[1].hash]
    with open_reader(url) as plant:
        where, parameters = plant.stored.closing_condition(plant.table, filter_for(**wanted))
    with psycopg.connect(url, options="-c search_path=bearing_rig") as server:
        server.execute(
            "INSERT INTO events SELECT log, seq, time, job, kind, part, serial, simulated, '{}', "
            "trace, previous, n, ordered, -n FROM events, generate_series(1, 3000) n "
            "WHERE kind = 'closed' AND serial = 'WR-1'; ANALYZE events"
        )
        plan = server.execute(
            f"EXPLAIN SELECT * FROM events WHERE {where}".replace("?", "%s"), parameters
        )
        assert "Index Scan on traced" in str(plan.fetchall())
