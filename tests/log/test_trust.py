import json
import os
import sqlite3
import threading
from contextlib import closing

import pytest

from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.log.amend import amend
from rig.log.bench.network_share import share_warning
from rig.log.bench.store import BenchLog
from rig.log.codec.rows import COLUMNS, Row
from rig.log.filters import record_filter
from rig.log.model.people import Signature
from rig.log.verify import verify
from tests.bench import Bench, records_in, rig
from tests.log.clock import set_clock


@pytest.fixture
def three(open_bench, log):
    with open_bench() as bench:
        return [bench.work("A1"), bench.work("B2", radial=0.06), bench.work("C3")]


def tamper(log, script):
    with closing(sqlite3.connect(log)) as other:
        other.executescript(f"DROP TRIGGER no_update; DROP TRIGGER no_delete; {script}")


def problems(path, anchor=""):
    with BenchLog(path) as log:
        return verify(log.table.chain(), log.table.last_seq(), anchor).problems


def test_an_untouched_log_verifies(three, log):
    verified = rig("log", "verify", "--json", "--anchor", three[1].hash, "--log", log)
    assert (verified.returncode, json.loads(verified.stdout)["records"]) == (0, 3)


@pytest.mark.parametrize(
    "change",
    [
        "data = replace(data, '0.06', '0.03')",
        "time = '2020-01-01T00:00:00+00:00'",
        "simulated = 1",
        "part = 'other'",
        "trace = x'00'",
        "trace = 'text'",
        "data = CAST(x'ff' AS TEXT)",
        "hash = 'abc'",
    ],
)
def test_a_change_to_any_field_names_the_record(three, log, change):
    tamper(log, f"UPDATE events SET {change} WHERE serial = 'B2' AND kind = 'closed'")
    assert [(problem.kind, problem.serial) for problem in problems(log)] == [("changed", "B2")]


def test_a_change_with_its_hash_made_anew_is_found_by_the_next_event(three, log):
    with closing(sqlite3.connect(log)) as other:
        event = Row(
            *other.execute(
                f"SELECT {COLUMNS} FROM events WHERE hash = ?", [three[1].hash]
            ).fetchone()
        )
    forged = event._replace(part="other").true_hash()
    tamper(log, f"UPDATE events SET part = 'other', hash = '{forged}' WHERE seq = {event.seq}")
    assert [(problem.kind, problem.serial) for problem in problems(log)] == [("changed", "B2")]


@pytest.mark.parametrize(
    ("removed", "named"),
    [
        ("serial = 'A1'", "A1"),
        ("serial = 'B2'", "B2"),
        ("seq = 3", "A1"),
        ("serial = 'C3' AND kind = 'closed'", "C3"),
    ],
)
def test_a_removed_record_is_named(three, log, removed, named):
    tamper(log, f"DELETE FROM events WHERE {removed}")
    [problem] = problems(log)
    assert (problem.kind, named in problem.message) == ("removed", True)


def test_a_cut_end_with_its_counter_reset_needs_an_anchor(three, log):
    tamper(
        log,
        "DELETE FROM events WHERE serial = 'C3';"
        "UPDATE sqlite_sequence SET seq = (SELECT max(seq) FROM events)",
    )
    assert problems(log) == []
    assert [problem.kind for problem in problems(log, three[2].hash[:12])] == ["removed"]


def test_reordered_events_are_named_and_the_command_exits_1(three, log):
    tamper(
        log,
        "UPDATE events SET seq = 999 WHERE seq = 2; UPDATE events SET seq = 2 WHERE seq = 20;"
        "UPDATE events SET seq = 20 WHERE seq = 999",
    )
    assert {(p.kind, p.serial) for p in problems(log)} == {("reordered", "A1"), ("reordered", "B2")}
    assert rig("log", "verify", "--log", log).returncode == 1


def change(log, serial, hash_start="", **changes):
    with BenchLog(log, writable=True) as store:
        return amend(
            store,
            record_filter(serial=serial),
            hash_start,
            changes,
            Signature("Inspector 2"),
            "Typo",
        )


def test_a_correction_is_a_new_event_with_name_and_reason(three, log):
    arguments = (
        "--set",
        "radial=25 µm",
        "--set",
        "serial=A7",
        "--by",
        "Inspector 2",
        "--reason",
        "Typo",
    )
    assert rig("log", "correct", "A1", *arguments, "--log", log).returncode == 0
    [record] = records_in(log, serial="A7")
    assert (json_row(record)["radial_mm"], record.hash, records_in(log, serial="A1")) == (
        0.025,
        three[0].hash,
        [],
    )
    [amendment] = record.amendments
    assert (amendment.by, amendment.reason) == ("Inspector 2", "Typo")
    assert amendment.summary == "Corrected radial 0.02 to 0.025 mm, serial A1 to A7."
    assert problems(log) == []


def test_a_correction_can_fail_a_bearing_but_never_pass_one(three, log):
    assert change(log, "A1", axial="0.05 mm").findings.verdict == "fail"
    for serial, changes in (("B2", {"radial": "0.02 mm"}), ("A1", {"axial": "0.03 mm"})):
        with pytest.raises(InputError, match="only a measurement"):
            change(log, serial, **changes)
    with pytest.raises(InputError, match="cannot be corrected"):
        change(log, "B2", verdict="pass")


def test_a_voided_record_leaves_the_lists_but_not_the_log(three, log):
    assert rig("log", "void", "B2", "--by", " ", "--reason", "x", "--log", log).returncode == 2
    change(log, "B2")
    assert [record.subject.serial for record in records_in(log)] == ["A1", "C3"]
    assert "VOIDED" in rig("log", "show", "B2", "--log", log).stdout


def test_one_of_several_records_must_be_chosen(three, log, open_bench):
    bench = open_bench(serial="B2")
    bench.work("")
    with pytest.raises(InputError, match=f"--hash {three[1].hash[:8]}"):
        change(log, "B2")
    assert change(log, "B2", three[1].hash[:8]).hash == three[1].hash


def test_a_backup_during_work_verifies_and_never_overwrites(three, log, tmp_path):
    stop = threading.Event()

    def work():
        with Bench(log) as bench:
            while not stop.is_set():
                bench.work("")

    worker = threading.Thread(target=work)
    worker.start()
    try:
        done = rig("log", "backup", tmp_path / "copy.db", "--log", log)
    finally:
        stop.set()
        worker.join()
    copied = records_in(tmp_path / "copy.db")
    assert (done.returncode, problems(tmp_path / "copy.db")) == (0, [])
    assert len(copied) >= 3
    assert copied == records_in(log)[: len(copied)]
    assert rig("log", "backup", log, "--log", tmp_path / "copy.db").returncode == 2


def test_times_are_stored_in_utc_and_shown_and_filtered_in_local_time(open_bench, log, monkeypatch):
    set_clock(monkeypatch, "2026-03-01T23:30:00+00:00")
    open_bench().work("1")
    east = {"env": os.environ | {"TZ": "EET-2"}}
    assert (
        "2026-03-02 01:30"
        in rig("log", "list", "--since", "2026-03-02", "--log", log, **east).stdout
    )
    assert rig("log", "list", "--until", "2026-03-01", "--json", "--log", log, **east).stdout == ""
    assert json_row(records_in(log)[0])["time"] == "2026-03-01T23:30:00+00:00"


@pytest.mark.parametrize(
    ("wanted", "serials"),
    [
        ({"verdict": "FAIL"}, ["B2"]),
        ({"operator": "operator 7", "serial": "C3"}, ["C3"]),
        ({"part": "P"}, []),
        ({"operator": "x"}, []),
    ],
)
def test_filters(three, log, wanted, serials):
    with BenchLog(log) as store:
        assert [
            record.subject.serial for record in store.records(record_filter(**wanted))
        ] == serials


@pytest.mark.parametrize(("kind", "warned"), [("nfs4", True), ("cifs", True), ("ext4", False)])
def test_a_log_on_a_network_share_is_warned_of(tmp_path, kind, warned):
    mounts = tmp_path / "mounts"
    mounts.write_text(
        f"/dev/sda1 / ext4 rw 0 0\nserver:/q {tmp_path}/plant\\040share {kind} rw 0 0\n"
    )
    assert bool(share_warning(tmp_path / "plant share" / "log.db", mounts)) == warned
    assert share_warning(tmp_path / "log.db", mounts) is None


def test_a_correction_keeps_the_guard_band_and_leaves_a_trail(open_bench, log):
    open_bench().work("A-1")

    def correct(serial, change):
        return rig(
            "log", "correct", serial, "--set", change, "--by", "B", "--reason", "R", "--log", log
        )

    assert correct("A-1", "resistance=10.1 Nm").returncode == 0
    assert "too near a limit" in correct("A-1", "resistance=11 Nm").stderr
    assert "Check the unit" in correct("A-1", "radial=21 mm").stderr
    assert "11.002 Nm" in correct("A-1", "resistance=11.002 Nm").stdout
    assert correct("A-1", "serial=A-2").returncode == 0
    assert "corrected to 'A-2'" in rig("log", "show", "A-1", "--log", log).stderr
