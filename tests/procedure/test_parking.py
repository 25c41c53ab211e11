"""Several bearings at once."""

import json
import subprocess

import pytest

from rig.demo.examples import load_part_or_example
from rig.procedure.view import Action
from tests.api.program import ANSWERS, Program, start
from tests.bench import PART, records_in
from tests.cli.command import command
from tests.log.clock import shift_clock
from tests.parts import GRINDING
from tests.ui.screen import on_screen

SERIALS = [f"WR-{n}" for n in range(1, 6)]


def assemble(bench, serial):
    bench.type(serial)
    presses = 0
    while bench.prompt.key.startswith("assemble"):
        bench.type("")
        presses += 1
    return presses


def test_five_are_assembled_and_then_measured_in_another_order_by_two_people(open_bench, log):
    with open_bench() as first:
        assert [assemble(first, serial) for serial in SERIALS] == [5, 1, 1, 1, 1]
        first.runner.act(Action.PARK)
    second = open_bench(operator="Operator 8")
    listed = [row.value for row in second.prompt.picture.rows if "Fit 0.3 mm" in row.text]
    assert (second.prompt.asks, listed) == ("serial", SERIALS)
    for index, serial in enumerate(["WR-3", "wr-5", "WR-1", "WR-4", "WR-2"]):
        second.type(serial)
        second.pull(38 + index)
        second.finish()
    found = {r.subject.serial: r.findings for r in records_in(log)}
    assert [found[serial].result("resistance").value for serial in SERIALS] == [
        10,
        10.5,
        9.5,
        10.25,
        9.75,
    ]
    assert {tuple(findings.operators) for findings in found.values()} == {
        ("Operator 7", "Operator 8")
    }


def test_a_scan_at_a_reading_switches_only_if_it_cannot_be_the_reading(open_bench, log):
    bench = open_bench()
    for serial in ("WR-1", "040", "WR-2"):
        assemble(bench, serial)
        bench.runner.act(Action.PARK)
    bench.type("WR-2")
    bench.enter_until("pull.typed")
    bench.type("forty", "040")
    assert (bench.runner.job.subject.serial, bench.pull_at) == ("WR-2", (90, 1))
    bench.type("WR-1")
    assert bench.runner.job.subject.serial == "WR-1"
    rows = map(
        json.loads, command("log", "list", "--open", "--json", "--log", log).out.splitlines()
    )
    assert [row["parked"] for row in rows] == [False, True, True]
    bench.type("WR-2")
    assert bench.pull_at == (90, 1)


def test_a_parked_bearing_of_another_part_is_found_by_its_number(open_bench):
    bench = open_bench([PART, GRINDING.replace("P-400", "G-400")])
    bench.type("G-400")
    assemble(bench, "G-1")
    bench.runner.act(Action.PARK)
    bench.runner.act(Action.PART)
    bench.type("P-400", "G-1", "")
    assert (bench.runner.job.subject.part, bench.prompt.key) == ("G-400", "adjust.fit")


@pytest.mark.parametrize(
    ("parks", "minutes", "left"), [(True, 60, False), (True, -60, True), (False, 60, True)]
)
def test_glue_cures_while_it_is_parked(open_bench, monkeypatch, parks, minutes, left):
    part = load_part_or_example("sealed").text
    with open_bench(part, serial="S-1") as bench:
        bench.carry_on("seal.outer.cure")
        if parks:
            bench.runner.act(Action.PARK)
    shift_clock(monkeypatch, minutes=minutes)
    bench = open_bench(part, serial="S-1")
    if not parks:
        bench.type("")
    bench.runner.poll()
    assert bench.prompt.key.startswith("seal.outer.cure") == left


def test_the_operator_changes_by_key_or_by_a_known_badge(open_bench):
    bench = open_bench()
    assemble(bench, "WR-1")
    bench.runner.act(Action.OPERATOR)
    bench.type("Operator 8")
    bench.enter_until("pull.typed")
    bench.type("operator 7")
    bench.pull(40)
    assert [name for name, _ in bench.finish().findings.work] == [
        "Operator 7",
        "Operator 8",
        "Operator 7",
    ]


def test_on_the_smallest_screen(open_bench):
    bench = open_bench()
    for number in range(9):
        assemble(bench, f"WR-{number}")

    async def scenario(screen):
        await screen.sees("F6 Park")
        screen.send("f6")
        await screen.sees("not finished", "WR-0", "WR-8", "since", "Adjust: Fit 0.3 mm of shims")
        screen.send("up", "up", "up", "enter")  # the last row is a new bearing
        await screen.sees(" WR-7  P-400", "Fit 0.3 mm of shims", "▶ Adjust")

    on_screen(bench.runner, scenario)


@pytest.mark.long
def test_with_plain_text_and_json_and_a_kill_in_between(run_command, log):
    script = "WR-1\n" + "\n" * 5 + "WR-2\n\n/park\n"
    subprocess.run(run_command("--plain"), input=script, text=True, check=True, capture_output=True)
    for serial, is_killed in (("WR-2", True), ("WR-1", False), ("WR-2", False)):
        with start(run_command("--json", "--serial", serial)) as process:
            program = Program(process)
            *events, prompt = program.until_a_prompt()
            while not (
                any(e["event"] == "record" for e in events)
                or (is_killed and prompt["asks"] == "lowest")
            ):
                *events, prompt = program.send(
                    {"id": prompt["id"], "enter": ANSWERS[prompt["asks"]]}
                )
            process.kill()
    assert [(r.subject.serial, r.findings.verdict) for r in records_in(log)] == [
        ("WR-1", "pass"),
        ("WR-2", "pass"),
    ]


def test_an_enter_by_habit_opens_no_new_number_beside_parked_ones(open_bench):
    bench = open_bench()
    assemble(bench, "WR-1")
    bench.runner.act(Action.PARK)
    bench.type("")
    assert (bench.runner.job, bench.runner.view().questioned) == (None, True)
    bench.work("")
    bench.type("")  # one that lies at the grinder costs no key for each bearing
    assert bench.runner.job.subject.serial == "WR-3"


def test_a_scan_that_is_like_no_serial_number_parks_nothing_at_once(open_bench):
    bench = open_bench()
    assemble(bench, "WR-1")
    bench.type("Badge 0815")
    assert (bench.runner.job.subject.serial, bench.prompt.key) == ("WR-1", "adjust.fit")
    bench.type("Badge 0815")
    assert bench.runner.job.subject.serial == "Badge 0815"


def test_a_change_of_the_part_file_is_shown_to_whoever_scans_a_parked_bearing(open_bench):
    with open_bench() as bench:
        assemble(bench, "WR-1")
        bench.runner.act(Action.PARK)
    bench = open_bench(PART.replace('"10 Nm"', '"11 Nm"'), serial="WR-1")
    assert (bench.prompt.key, "resistance.target" in bench.prompt.warnings[0]) == (
        "identify.resume",
        True,
    )


def test_a_verdict_that_is_parked_releases_nothing_and_is_listed(open_bench, log):
    bench = open_bench(serial="WR-1")
    bench.carry_on("verdict")
    bench.runner.act(Action.PARK)
    assert bench.prompt.picture.rows[0].text.endswith("Not logged yet")
    assert command("log", "status", "WR-1", "--log", log).code == 1


def test_a_hand_over_keeps_what_is_half_typed(open_bench):
    bench = open_bench(serial="WR-1")
    bench.carry_on("runout.radial")
    bench.type(0)
    bench.runner.act(Action.OPERATOR)
    bench.type("Operator 8")
    assert (bench.prompt.asks, bench.runner.job.operator) == ("highest", "Operator 8")


def test_a_cover_that_was_parked_at_the_grinder_is_not_cut_twice(open_bench):
    bench = open_bench(GRINDING, serial="G-1")
    bench.pull(20)
    bench.enter_until("adjust.fit")
    bench.type("G-2", "", "G-1")
    assert (bench.runner.job.subject.serial, bench.prompt.key) == ("G-1", "adjust.made")


def test_an_open_bearing_can_be_scanned_in_place_of_its_part(open_bench):
    parts = [PART, GRINDING.replace("P-400", "G-400")]
    with open_bench(parts) as bench:
        bench.type("G-400")
        assemble(bench, "G-1")
        bench.runner.act(Action.PARK)
    bench = open_bench(parts)
    assert (bench.prompt.asks, "G-1" in bench.prompt.lines[-1]) == ("part", True)
    bench.type("G-1")
    assert bench.runner.job.subject.serial == "G-1"


def test_whoever_has_taken_over_is_suggested_after_a_restart(open_bench):
    with open_bench(serial="A-1") as bench:
        bench.runner.act(Action.OPERATOR)
        bench.type("Operator 8")
    assert open_bench(operator="").prompt.entry.suggestion == "Operator 8"
