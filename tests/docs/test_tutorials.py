"""Each tutorial is followed from top to bottom, in an empty folder, as its reader would.

| The page has                                       | The test                               |
|----------------------------------------------------|----------------------------------------|
| "Save this text as `NAME`:" and a block            | writes the file                        |
| "In `NAME`, change `OLD` to `NEW`."                | edits the file                         |
| A block of `sh`                                    | runs each line; "# exit code 1" counts |
| A block of `text`                                  | finds it in the last command's output  |
| A table "The screen says", after `rig run`         | sees each text, and presses its keys   |
| `rig gauge-check --practice`                       | answers as the simulated bench shows   |
| A block of `sql`                                   | runs it as the server's administrator  |
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest

from tests.cli.command import command
from tests.cli.commissioning import commission
from tests.web.serving import serving

TUTORIALS = Path(__file__).parents[2] / "docs" / "tutorials"
PIECES = re.compile(
    r"(?:Save\s+this\s+text\s+as\s+`(?P<file>[^`]+)`:\s+)?```(?P<kind>\w+)\n(?P<block>.*?)```"
    r"|In\s+`(?P<edited>[^`]+)`,\s+change\s+`(?P<old>[^`]+)`\s+to\s+`(?P<new>[^`]+)`",
    re.S,
)
ROW = re.compile(r"^\| (?!The screen says)(.+?) \| .+ \| (.+) \|$", re.M)
WITH_PLAIN = {"Enter": "", "F6": "/park", "Ctrl+Q": "/quit"}
AS_ON_THE_SCREEN = """
from rig.cli.main import main
from rig.procedure.runner import Runner
from rig.procedure.view import Keys

enter = Runner.__enter__
Runner.__enter__ = lambda runner: runner.set_keys(Keys.PERSON_AT_THE_SCREEN) or enter(runner)
main()
"""
INSTALLING = ("python -m venv", "source ", "python -m pip")  # see tests/test_installed.py


def lines_for(keys):
    if typed := re.fullmatch(r"`(.+)` Enter", keys):
        return [typed[1]]
    key, times = re.fullmatch(r"(.+?)(?:, (\d+) times)?", keys).groups()
    return [WITH_PLAIN[key]] * int(times or 1)


class Reader:
    def __init__(self, monkeypatch, server=None):
        self.monkeypatch, self.server, self.output = monkeypatch, server, ""

    def follow(self, page):
        text = (TUTORIALS / page).read_text("utf-8")
        if self.server:
            text = text.replace("@plant-server", f"@127.0.0.1:{self.server.port}")
        for piece in PIECES.finditer(text):
            if piece["file"]:
                Path(piece["file"]).write_text(piece["block"], "utf-8")
            elif piece["edited"]:
                before = Path(piece["edited"]).read_text("utf-8")
                assert before.count(piece["old"]) == 1
                Path(piece["edited"]).write_text(before.replace(piece["old"], piece["new"]))
            elif piece["kind"] == "text":
                assert piece["block"].strip() in self.output
            elif piece["kind"] == "sql":
                with psycopg.connect(self.server.url(), autocommit=True) as administrator:
                    for statement in piece["block"].splitlines():
                        administrator.execute(statement)
            else:
                assert piece["kind"] == "sh", "a block that is neither saved nor run"
                rows = ROW.findall(text[piece.end() :].partition("```")[0])
                for line in piece["block"].splitlines():
                    self.run(line, rows)

    def run(self, line, rows):
        words, code = shlex.split(line, comments=True), int(line.endswith("# exit code 1"))
        match words:
            case _ if line.startswith(INSTALLING):
                pass
            case ["export", assignment]:
                self.monkeypatch.setenv(*assignment.split("="))
            case ["rig", "serve", "--log", log]:
                with serving(log) as address:
                    assert address
            case ["rig", "run", *rest]:
                self.work(rest, rows)
            case ["rig", "gauge-check", *rest] if "--practice" in rest:
                done = commission(*rest)
                self.output = done.out
                assert done.code == code, done
            case _:
                assert words[0] == "rig"
                done = command(*words[1:])
                self.output = done.out
                assert done.code == code, (line, done)

    def work(self, options, rows):
        """With no terminal, the bench shows the screen's steps as lines of text."""
        lines = [line for _, keys in rows for line in lines_for(keys)]
        done = subprocess.run(
            [sys.executable, "-c", AS_ON_THE_SCREEN, "run", *options],
            input="\n".join([*lines, ""]),
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        titles = re.findall(r"^\[.*?\] (.*)", done.stdout, re.M)
        assert len(titles) == len(lines), done.stdout
        for says, keys in rows:
            assert says in titles[0], done.stdout
            del titles[: len(lines_for(keys))]


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_first_bearing(monkeypatch):
    Reader(monkeypatch).follow("first-bearing.md")
    assert "A-001" in Path("certificate.html").read_text("utf-8")


def test_proving_a_bench(monkeypatch):
    (reader := Reader(monkeypatch)).follow("prove-your-bench.md")
    assert (reader.output.count("fail"), reader.output.count("pass")) == (2, 3)
    corrected = Path("practice.toml").read_text("utf-8")
    assert ('"250 mm"' in corrected, corrected.count('unit = "in"')) == (False, 1)


@pytest.mark.long
@pytest.mark.xdist_group("postgres")
def test_a_second_bench(monkeypatch, server):
    (reader := Reader(monkeypatch, server)).follow("second-bench.md")
    assert "Operator 7" in reader.output
    assert "Operator 8" in reader.output
