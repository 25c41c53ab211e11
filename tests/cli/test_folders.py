"""Commands that are given a folder, or a path that is meant as one."""

import os
import socket
import sqlite3
from types import SimpleNamespace

import pytest

from rig.log.bench import backup
from tests.bench import PART, TYPED_BENCH, records_in, rig
from tests.cli.command import command
from tests.cli.typed_lines import A_PASS


@pytest.fixture
def parts(tmp_path):
    (folder := tmp_path / "parts").mkdir()
    (folder / "good.toml").write_text(PART)
    (folder / "bench.toml").write_text(TYPED_BENCH)
    return folder


def test_check_takes_a_folder_and_names_every_bad_file(parts):
    assert command("check", parts).code == 0
    (parts / "bad.toml").write_text(PART.replace("P-400", "B").replace("target", "taget"))
    (parts / "twin.toml").write_text(PART)
    (parts / "empty.toml").write_text("# nothing yet")
    done = command("check", parts)
    assert (done.code, "good.toml: a valid part file" in done.out) == (2, True)
    assert all(text in done.err for text in ("bad.toml", "empty.toml: is empty"))
    (parts / "bad.toml").unlink(), (parts / "empty.toml").unlink()
    assert "has 'P-400' too" in command("check", parts).err


def test_a_bad_part_file_blocks_no_other_and_the_good_one_is_not_taken_unasked(parts, log):
    (parts / "bad.toml").write_text("id = ")
    files = ("--bench", parts / "bench.toml", "--part", parts, "--log", log)
    done = rig("run", "--plain", "--operator", "A", *files, stdin=f"P-400\nWR-1\n{A_PASS}")
    assert ("Not in the list" in done.stdout, "bad.toml" in done.stdout) == (True, True)
    assert [record.subject.serial for record in records_in(log)] == ["WR-1"]


@pytest.mark.parametrize(
    "words",
    [("log", "backup"), ("export", "--format", "csv", "--output"), ("report", "1", "--output")],
)
def test_a_missing_folder_does_not_become_a_file(open_bench, log, tmp_path, words):
    open_bench().work("1")
    done = command(*words, f"{tmp_path / 'nightly'}{os.sep}", "--log", log)
    assert "Value error" not in done.err
    assert (done.code, "no such folder" in done.err, (tmp_path / "nightly").exists()) == (
        2,
        True,
        False,
    )


def test_a_failed_backup_leaves_nothing(open_bench, log, tmp_path, monkeypatch):
    def full_disk(path):
        for ending in ("", "-journal"):
            path.with_name(path.name + ending).write_bytes(b"half")
        raise sqlite3.OperationalError("database or disk is full")

    open_bench().work("1")
    (nightly := tmp_path / "nightly").mkdir()
    monkeypatch.setattr(backup, "sqlite3", SimpleNamespace(connect=full_disk, Error=sqlite3.Error))
    assert (command("log", "backup", nightly, "--log", log).code, list(nightly.iterdir())) == (
        2,
        [],
    )


def test_serve_notices_a_port_that_is_taken(open_bench, log):
    open_bench().work("1")
    with socket.socket() as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # as Waitress does
        other.bind(("127.0.0.1", 0))
        other.listen()
        done = rig("serve", "--port", other.getsockname()[1], "--log", log)
    assert (done.returncode, "Choose another" in done.stderr) == (2, True)
