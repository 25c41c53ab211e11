import sqlite3
from contextlib import closing

import pytest

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.codec.rows import pack_trace, unpack_trace
from rig.log.model.events import Noted
from rig.log.model.records import Findings, Subject
from rig.log.model.steps import Confirmed
from tests.bench import records_in, result_of
from tests.log.rows import job_rows

SUBJECT = Subject("job", "P-400", "007", False)


def test_a_trace_comes_back_to_the_last_bit():
    trace = {"seconds": (0.1, 1 / 3), "values": (-1e-300, 2.5, 7.0), "none": ()}
    assert unpack_trace(pack_trace(trace)) == trace


def test_the_log_is_set_to_survive_a_power_cut(log):
    with BenchLog(log, writable=True) as store:
        assert [
            *store.table.query("PRAGMA journal_mode"),
            *store.table.query("PRAGMA synchronous"),
        ] == [
            ("wal",),
            (2,),
        ]


def test_a_failed_result_can_never_be_stored_as_a_pass():
    with pytest.raises(ValueError, match="cannot pass"):
        result_of("radial", "Radial", 0.05, "mm", "pass", upper=0.04)
    for results in [(), (result_of("radial", "Radial", 0.05, "mm", "fail", upper=0.04),)]:
        with pytest.raises(ValueError, match="do not make a pass"):
            Findings("wire-race", "Operator 7", "pass", results)


def test_a_batch_is_stored_whole_or_not_at_all(log):
    def drafts():
        yield SUBJECT, Noted("first")
        raise InputError("the second is bad")

    with BenchLog(log, writable=True) as store:
        with pytest.raises(InputError):
            store.append_all(drafts())
        assert job_rows(store, "job") == []


@pytest.mark.parametrize("key", ["paint.screw", "paint.round", "paint.open"])
def test_a_step_that_could_not_be_read_back_is_not_stored(log, key):
    with BenchLog(log, writable=True) as store:
        with pytest.raises(ValueError, match=f"'{key}' cannot be read back"):
            store.append(SUBJECT, Confirmed.of(key))
        assert job_rows(store, "job") == []


def execute(log, *statements):
    with closing(sqlite3.connect(log, isolation_level=None)) as other:
        for statement in statements:
            other.execute(statement)


@pytest.mark.parametrize("statement", ["DELETE FROM events", "UPDATE events SET serial = '8'"])
def test_another_program_cannot_change_events_by_accident(open_bench, log, statement):
    open_bench().work("007")
    with pytest.raises(sqlite3.IntegrityError, match="never changed"):
        execute(log, statement)


def test_a_changed_record_is_never_listed(open_bench, log):
    open_bench().work("007")
    execute(log, "DROP TRIGGER no_update", "UPDATE events SET serial = '008'")
    with pytest.raises(InputError, match="was changed"):
        records_in(log)


def overwrite_pages(log):
    with log.open("r+b") as file:
        file.seek(8192)
        file.write(b"\xa5" * 16384)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda log: execute(log, "PRAGMA user_version = 99"), "newer version"),
        (lambda log: execute(log, "PRAGMA application_id = 1"), "another program"),
        (lambda log: log.write_bytes(log.read_bytes()[:20_000]), "damaged"),
        (lambda log: log.write_text("serial,verdict\n" * 100), "not a quality log"),
        (overwrite_pages, "damaged"),
    ],
)
def test_a_damaged_or_newer_log_is_refused_untouched(open_bench, log, spoil, cause):
    with open_bench() as bench:
        bench.work("007")
    spoil(log)
    before = log.read_bytes()
    with pytest.raises(InputError, match=f"{cause}.*backup"):
        open_bench()
    assert log.read_bytes() == before


def test_an_empty_file_from_a_killed_first_start_is_a_new_log(open_bench, log):
    log.touch()
    assert records_in(log) == []
    assert open_bench().work("007").findings.verdict == "pass"


def test_no_other_bench_can_write_during_a_checkpoint(open_bench, log, monkeypatch):
    bench, connect, kept_out = open_bench(), sqlite3.connect, []

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with closing(connect(log, timeout=0)) as other:
                try:
                    other.execute("BEGIN IMMEDIATE")
                except sqlite3.OperationalError:
                    kept_out.append(statement)

    def watched(*arguments, **options):
        (connection := connect(*arguments, **options)).set_trace_callback(try_to_write)
        return connection

    monkeypatch.setattr(sqlite3, "connect", watched)
    bench.work("1")
    assert (
        len(kept_out),
        bench.log.connection.execute("PRAGMA wal_autocheckpoint").fetchone(),
    ) == (1, (0,))
