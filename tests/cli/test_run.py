import json

import pytest

from tests.bench import PART, TYPED_BENCH, rig
from tests.cli.typed_lines import A_PASS, TO_THE_PULL


@pytest.fixture
def run(tmp_path, log):
    (tmp_path / "part.toml").write_text(PART)
    (tmp_path / "bench.toml").write_text(TYPED_BENCH)

    def run(typed, *more):
        files = ("--bench", "bench.toml", "--part", "part.toml", "--log", log)
        return rig(
            "run", *files, "--operator", "Operator 7", "--plain", *more, stdin=typed, cwd=tmp_path
        )

    return run


def test_plain_text_runs_the_whole_procedure_and_the_log_shows_it(run, log):
    done = run("/note Sticky grease\n/nonsense\n" + A_PASS, "--serial", "007")
    assert (done.returncode, done.stderr) == (0, "")
    for text in (
        "79043A",
        "1, 7, 4, 10",
        "Good: 40 N",
        "not a command",
        "007 is in the log: PASS",
    ):
        assert text in done.stdout
    shown = rig("log", "show", "007", "--steps", "--log", log).stdout
    for text in ("007: PASS", "Sticky grease", "Axial run-out: 0.030 mm", "adjust.fit"):
        assert text in shown
    whole = json.loads(rig("--log", log, "log", "show", "007", "--json").stdout)
    assert {"values": [10.25]} in [event["trace"] for event in whole["events"]]


def test_the_end_of_the_input_leaves_a_job_to_resume(run, log):
    assert "007 is not finished" in run("007\n" + TO_THE_PULL).stdout
    assert "not finished" in rig("log", "show", "007", "--log", log).stdout
    assert "007 is in the log: PASS" in run("\n" + A_PASS.lstrip()).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("check", "missing.toml"),
        ("run", "--bench", "part.toml", "--part", "part.toml"),
        ("run", "--bench", "bench.toml", "--part", "bench.toml"),
        ("run", "--bench", "bench.toml", "--part", "part.toml", "--log", "part.toml"),
        ("demo", "--part", "missing"),
        ("log", "list", "--log", "missing.db"),
    ],
)
def test_bad_usage_exits_2_with_one_message(run, tmp_path, arguments):
    refused = rig(*arguments, cwd=tmp_path)
    assert (refused.returncode, len(refused.stderr.splitlines())) == (2, 1)
    assert (tmp_path / "part.toml").read_text("utf-8") == PART


def test_check_prints_what_it_understood(run, tmp_path):
    assert "window: 9 to 11 Nm" in rig("check", tmp_path / "part.toml").stdout
    bench = json.loads(rig("check", tmp_path / "bench.toml", "--json").stdout)
    assert bench["resistance"] == {"driver": "manual", "unit": "N", "lever": "250 mm"}


def test_a_question_is_answered_by_its_number(run):
    done = run(TO_THE_PULL + "40\n" * 4 + "\n0\n0.06\n0\n0.02\n/repeat\n\n1\n", "--serial", "7")
    for text in ("1: Screws were loosened", "Type the number", "Are 0.3 mm of shims fitted?"):
        assert text in done.stdout
