"""The bench for programs: in Python, and as lines of JSON."""

import json
from pathlib import Path
from typing import get_args

import pytest

import rig
from rig.procedure.view import Asks
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.ports import serve
from tests.api.program import ANSWERS, Program, start, wired
from tests.bench import PART, TYPED_BENCH, records_in
from tests.cli.command import command
from tests.systems import PATIENCE


@pytest.fixture
def opened(tmp_path, log):
    def open_it(bench=TYPED_BENCH, **options):
        (tmp_path / "bench.toml").write_text(bench)
        (tmp_path / "part.toml").write_text(PART)
        files = tmp_path / "bench.toml", tmp_path / "part.toml"
        return rig.open_bench(*files, log=log, **{"operator": "A"} | options)

    return open_it


def go_to(bench, asks):
    while bench.prompt.asks != asks:
        bench.enter(ANSWERS[bench.prompt.asks])
    return bench.prompt


def test_a_program_works_a_bearing_with_data_alone(opened, log):
    with opened() as bench:
        bench.enter("A-1")
        while bench.prompt.stack_mm is None:
            bench.enter()
        assert (bench.prompt.setting_mm, bench.prompt.stack_mm) == (0.3, (0.3,))
        assert len(bench.enter().screw_order) == 12
        prompt = go_to(bench, "resistance")
        assert (prompt.unit, prompt.serial, prompt.setting_mm, prompt.angle) == ("N", "A-1", 0.3, 0)
        assert go_to(bench, "lowest").measures == ("radial",)
        go_to(bench, "serial")
    [record] = bench.records
    assert (record.verdict, record.released, len(record.tries)) == ("pass", True, 4)
    assert record.row["hash"] == records_in(log)[0].hash


def test_an_answer_to_a_stale_prompt_is_refused(opened):
    with opened(serial="A-1") as bench:
        first = bench.prompt
        second = bench.enter(id=first.id)
        for again in (lambda: bench.enter(id=first.id), lambda: bench.act("back", id=first.id)):
            with pytest.raises(rig.RefusedError, match=f"prompt {second.id} is shown"):
                again()
        assert bench.prompt == second


def test_refusals_questions_and_choices(opened):
    with opened(serial="A-1") as bench:
        go_to(bench, "resistance")
        with pytest.raises(rig.RefusedError) as doubt:
            bench.enter(400)
        with pytest.raises(rig.RefusedError) as nonsense:
            bench.enter("forty")
        assert (doubt.value.questioned, nonsense.value.questioned) == (True, False)
        with pytest.raises(rig.RefusedError, match="not possible now"):
            bench.act("concede")
        with pytest.raises(rig.InputError, match="abandon"):
            bench.act("abandn")
        go_to(bench, "highest")
        bench.enter(0.07)
        why = bench.act("back")
        assert (why.asks, len(why.choices)) == ("choice", 3)
        assert bench.enter("2").asks == "lowest"


def test_a_bad_argument_is_named(opened):
    with pytest.raises(rig.InputError, match="operator: must be text"), opened(operator=7):
        pass


def test_live_readings_and_a_step_that_ends_by_itself(opened):
    with serve(Mark10(lambda: 0.5)) as gauge, opened(wired(gauge.port), serial="A-1") as bench:
        assert bench.readings["resistance"].value == 0.5
        while bench.prompt.asks != "nothing":
            bench.enter()
        with pytest.raises(rig.RefusedError, match="by itself"):
            bench.enter()
        if bench.prompt.step.endswith("zero"):
            bench.wait(PATIENCE)
        with pytest.raises(TimeoutError, match="Still at: Pull"):
            bench.wait(0)


def test_the_same_as_lines_of_json_whatever_else_is_sent(run_command, log):
    with start(run_command("--json")) as process:
        program = Program(process)
        *_, prompt = program.until_a_prompt()
        number = prompt["id"]
        bad = [
            b"{",
            b"\xff",
            b"[" * 5000,
            [],
            {"id": number},
            {"enter": "A"},
            {"id": True, "enter": "A"},
            {"id": number, "enter": None},
            {"id": number, "enter": float("nan")},
            {"id": number, "action": "fly"},
            {"id": number, "action": 5},
            {"id": number, "enter": "A", "action": "back"},
        ]
        for line in bad:
            assert [event["event"] for event in program.send(line)] == ["error", "prompt"], line
        for line in ({"id": number + 1, "enter": "A"}, {"id": number, "enter": "\ud800"}):
            refused, again = program.send(line)
            assert (refused["event"], again) == ("refused", prompt)
        events = []
        while "record" not in [event["event"] for event in events]:
            *events, prompt = program.send({"id": prompt["id"], "enter": ANSWERS[prompt["asks"]]})
        process.stdin.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")
    assert events[0] == {
        "event": "record",
        **json.loads(command("log", "list", "--json", "--log", log).out),
    }


@pytest.mark.parametrize("front_end", ["--json", "--plain"])
def test_the_end_of_input_stops_a_step_that_waits_for_a_gauge(run_command, front_end):
    gauge = Mark10(lambda: 0.0)
    with (
        serve(gauge) as served,
        start(run_command(front_end, "--serial", "A-1", bench=wired(served.port))) as process,
    ):
        if front_end == "--json":
            program = Program(process)
            *events, prompt = program.until_a_prompt()
            while prompt["step"] != "adjust.pull.pull":
                waits = prompt["asks"] == "nothing"
                *more, prompt = (
                    program.until_a_prompt()
                    if waits
                    else program.send({"id": prompt["id"], "enter": ""})
                )
                events += more
            assert {"event": "reading", "role": "resistance", "value": 0, "unit": "N"} in events
        out, _ = process.communicate(b"\n" * 9 if front_end == "--plain" else b"", 4 * PATIENCE)
    assert (process.returncode, gauge.stream_rate) == (0, 0)
    assert front_end == "--plain" or all(map(json.loads, out.splitlines()))


def test_the_docs_name_all_that_a_prompt_can_ask_for():
    table = (
        (Path(__file__).parents[2] / "docs/programs.md")
        .read_text("utf-8")
        .partition("| `asks` | Enter")[2]
    )
    assert all(f"`{word}`" in table for word in get_args(Asks))


def test_a_bench_that_is_closed_does_not_call_its_log_damaged(opened):
    with opened() as bench:
        pass
    with pytest.raises(rig.InputError, match="inside its `with` block"):
        bench.enter("A-1")


def test_a_program_gets_the_diagnostic_log_too(opened, log):
    with opened(wired("/nonexistent/gauge")):
        pass
    assert "resistance gauge, port" in Path(f"{log}-diagnostics.txt").read_text("utf-8")


@pytest.mark.parametrize("timeout", ["5", -1, float("nan")])
def test_a_timeout_must_be_seconds(opened, timeout):
    with opened() as bench, pytest.raises(rig.InputError, match="timeout"):
        bench.wait(timeout)


@pytest.mark.parametrize("wrong", [{"simulated": "no"}, {"lot": 7}, {"serial": ["A-1"]}])
def test_a_filter_of_the_wrong_type_is_named(log, wrong):
    with pytest.raises(rig.InputError, match=f"^{next(iter(wrong))}: is"):
        rig.read_log(log, **wrong)
