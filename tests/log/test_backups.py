import os
import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import rig
from rig.errors import InputError
from rig.log.bench import backup_folder
from rig.log.bench.background_backup import BackgroundBackup, Timing
from rig.log.bench.backup_folder import BackupFolder
from rig.log.bench.store import BenchLog
from rig.log.model.events import Noted
from rig.log.model.records import Subject
from rig.setup.bench import load_bench
from tests.bench import PART, TYPED_BENCH, Bench, bench_of, records_in, wait_for
from tests.cli.command import command
from tests.log.clock import shift_clock

QUICK = Timing(round=0.01, retry=0.01)
WITH_BACKUP = TYPED_BENCH + '[backup]\nfolder = "copies"\n'


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "copies"


def note(log):
    with BenchLog(log, writable=True) as store:
        store.append(Subject("job", "P", "1", False), Noted("A note."))


def copy(log, folder):
    copies = BackupFolder(log, folder, lambda: None)
    copies.require()
    copies.add_copy()
    return Path(copies.latest.file)


def note_and_copy(log, folder):
    note(log)
    return copy(log, folder)


def test_a_bench_leaves_a_copy_with_its_last_step_when_it_stops(log, folder, tmp_path):
    with Bench(log) as bench:
        bench.work("1")
    (tmp_path / "bench.toml").write_text(WITH_BACKUP)
    (tmp_path / "part.toml").write_text(PART)
    files = tmp_path / "bench.toml", tmp_path / "part.toml"
    with rig.open_bench(*files, log=log, operator="Operator 7"):
        wait_for(lambda: list(folder.glob("*.db")))
        note(log)
    [kept] = folder.iterdir()
    assert len(records_in(kept)) == 1
    with BenchLog(kept) as one, BenchLog(log) as other:
        assert one.table.last_row() == other.table.last_row()
    assert command("log", "verify", "--log", kept).code == 0


@pytest.mark.long
def test_a_simulation_writes_no_backup(tmp_path, folder):
    (tmp_path / "bench.toml").write_text(WITH_BACKUP)
    (tmp_path / "part.toml").write_text(PART)
    assert load_bench(tmp_path / "bench.toml").backup == folder
    rig.simulate(tmp_path / "part.toml", bench=tmp_path / "bench.toml")
    assert not folder.exists()


def test_a_url_is_no_folder():
    with pytest.raises(InputError, match="Mount the share"):
        bench_of(WITH_BACKUP.replace("copies", "smb://server/copies"))


@pytest.mark.parametrize(("hours_ago", "rest"), [(0, 0.02), (21, 3600)])
def test_a_copy_follows_a_rest_or_a_whole_day_of_work(log, folder, monkeypatch, hours_ago, rest):
    shift_clock(monkeypatch, hours=-hours_ago)
    note(log)
    with BackgroundBackup(log, folder, replace(QUICK, rest=rest)):
        [first] = wait_for(lambda: list(folder.glob("*.db")))
        note(log)
        wait_for(lambda: set(folder.glob("*.db")) - {first})


def test_no_work_makes_no_copy_unless_the_last_one_is_gone(log, folder):
    first = note_and_copy(log, folder)
    stamp = first.stat().st_mtime_ns
    with BackgroundBackup(log, folder):
        pass
    assert [file.stat().st_mtime_ns for file in folder.iterdir()] == [stamp]
    first.unlink()
    with BackgroundBackup(log, folder):
        pass
    assert len(list(folder.iterdir())) == 1


@pytest.mark.long
def test_the_latest_days_and_months_are_kept(log, folder, monkeypatch):
    class Then(datetime):
        @classmethod
        def now(cls, tz=None):
            return day.astimezone(tz)

    monkeypatch.setattr(backup_folder, "datetime", Then)
    days = [datetime(2025, month, 15, 12) for month in range(1, 13)]
    days += [datetime(2026, 1, 1, 12) + timedelta(days=n) for n in range(16)]
    for day in days:  # noqa: B007
        note_and_copy(log, folder)
    kept = sorted(file.name[-20:-10] for file in folder.iterdir())
    assert kept == [f"{day:%Y-%m-%d}" for day in days[1:12] + days[-14:]]


def test_only_its_own_unchanged_copies_are_deleted(log, folder):
    first = note_and_copy(log, folder)
    lookalike = shutil.copy(first, first.with_name(first.name[:-20] + "2001-01-01-000000.db"))
    note(first)  # someone has worked with it
    second = note_and_copy(log, folder)
    third = note_and_copy(log, folder)
    assert set(folder.iterdir()) == {first, lookalike, third}
    assert second != third


def test_a_copy_with_events_that_a_restored_log_lacks_is_kept(log, folder, tmp_path):
    old = shutil.copy(note_and_copy(log, folder), tmp_path / "old.db")
    only_copy = note_and_copy(log, folder)
    for ending in ("-wal", "-shm"):
        Path(f"{log}{ending}").unlink(missing_ok=True)
    shutil.copy(old, log)
    note(log)
    assert BackupFolder(log, folder, lambda: None).uncopied_since()
    assert {copy(log, folder), only_copy} == set(folder.iterdir())


def test_an_edited_log_is_reported_and_its_good_copy_is_kept(log, folder):
    good = note_and_copy(log, folder)
    note(log)
    with closing(sqlite3.connect(log)) as outsider, outsider:
        triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        for (name,) in outsider.execute(triggers).fetchall():
            outsider.execute(f"DROP TRIGGER {name}")
        outsider.execute("UPDATE events SET serial = '2' WHERE seq = 1")
    with BackgroundBackup(log, folder) as backup:
        pass
    assert "not intact" in backup.last_words()[0]
    assert good.exists()
    assert len(list(folder.glob("*-not-intact.db"))) == 1


def test_a_copy_that_reads_back_wrong_replaces_nothing(log, folder, monkeypatch):
    good = note_and_copy(log, folder)
    monkeypatch.setattr(os, "fsync", lambda file: os.ftruncate(file, 4096))
    with pytest.raises(InputError, match="differs"):
        note_and_copy(log, folder)
    assert list(folder.iterdir()) == [good]


def test_a_copy_never_fills_the_logs_own_disk(log, folder, monkeypatch):
    usage = shutil.disk_usage(log.parent)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(InputError, match="too full"):
        note_and_copy(log, folder)


def test_a_wrong_folder_is_reported_at_once(log, folder):
    note(log)
    with BackgroundBackup(log, folder / "a" / "b") as backup:
        assert "no backup yet" in wait_for(backup.notices)[0]


@pytest.mark.parametrize("hours_ago", [1, 25])
def test_a_lost_folder_is_mentioned_once_it_is_overdue(log, folder, monkeypatch, hours_ago):
    shift_clock(monkeypatch, hours=-hours_ago)
    note_and_copy(log, folder)
    note(log)
    shutil.rmtree(folder)
    with BackgroundBackup(log, folder) as backup:
        pass
    assert "is missing" in backup.last_words()[0]
    assert ["overdue" in notice for notice in backup.notices()] == [True] * (hours_ago > 24)
    assert not folder.exists()


def test_the_notice_ends_when_the_folder_is_back(log, folder):
    note(log)
    with BackgroundBackup(log, folder / "inner", QUICK) as backup:
        wait_for(backup.notices)
        folder.mkdir()
        wait_for(lambda: not backup.notices())
    assert backup.last_words() == []


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_a_folder_that_does_not_answer_holds_nothing_up(log, folder):
    pipe = note_and_copy(log, folder)
    pipe.unlink()
    os.mkfifo(pipe)  # reading it blocks, as on a dead share
    note(log)
    with BackgroundBackup(log, folder, Timing(silence=0.3, silence_at_the_end=0.3)) as backup:
        assert "does not answer" in wait_for(backup.notices)[0]
        note(log)
        stopped = time.monotonic()
    assert time.monotonic() - stopped < 5
    assert "not finished" in backup.last_words()[0]
    pipe.write_bytes(b"")
    wait_for(lambda: not backup.last_words())
