"""A log's format is raised only once there is a way back."""

import sqlite3
from contextlib import closing

import pytest

from rig.api.notices import log_notices
from rig.errors import InputError
from rig.log.bench import backup
from rig.log.bench.database import FORMAT_VERSION
from rig.log.bench.store import BenchLog
from tests.cli.command import command
from tests.log.office import listed, unpack


def format_of(log):
    with closing(sqlite3.connect(log)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def copies(log):
    return sorted(path.name for path in log.parent.glob("*-format-*"))


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_verified_copy_is_kept_and_the_bench_says_so(open_bench, log, number):
    unpack(f"log-{number}", log)
    before = listed(log, "--voided")
    assert (format_of(log), copies(log)) == (number, [])
    copy = log.with_name(f"log-format-{number}.db")
    with open_bench() as bench:
        notices = log_notices(bench.runner)
        assert copy.name in "".join([*notices(), *notices()])
    assert (format_of(copy), format_of(log)) == (number, FORMAT_VERSION)
    assert command("log", "verify", "--log", copy).code == 0
    assert listed(copy, "--voided") == listed(log, "--voided") == before
    open_bench().close()
    assert copies(log) == [copy.name]


def test_an_earlier_copy_is_never_overwritten(log):
    for _ in range(2):
        unpack("log-3", log)
        BenchLog(log, writable=True).close()
    assert copies(log) == ["log-format-3-2.db", "log-format-3.db"]


def test_without_a_good_copy_the_format_stays(log, monkeypatch):
    copy_log = backup.copy_log

    def copy_badly(table, path):
        copy_log(table, path)
        with closing(sqlite3.connect(path, isolation_level=None)) as copy:
            copy.execute("DROP TRIGGER no_delete")
            copy.execute("DELETE FROM events WHERE seq = 2")

    monkeypatch.setattr(backup, "copy_log", copy_badly)
    unpack("log-3", log)
    with pytest.raises(InputError, match="left as it is"):
        BenchLog(log, writable=True)
    assert (format_of(log), copies(log)) == (3, [])
