import asyncio
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from rig.demo.session import open_demo
from rig.ui.key_guard import KeyGuard
from tests.bench import PART, recipe_of, records_in
from tests.ui.screen import on_screen

TO_THE_STACK, TO_THE_PULL = [""] * 5, [""] * 2


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
def test_a_pass_by_keys(open_bench, log, size):
    async def scenario(screen):
        screen.type("0042", *TO_THE_STACK)
        await screen.sees(
            "Fit 0.3 mm of shims", "79043A", "12 in all", "▶ Adjust", "F4 Other stack"
        )
        screen.type("")
        await screen.sees("Tighten crosswise", "25 Nm", " 11 ")
        screen.type("", 40, 40)
        await screen.sees(
            "Turn the ring to position 3 of 4, then pull",
            "PULL",
            "✓40",
            "±10 %",
            "Menu (Tight spot, ",
            "F12 Fail",
        )
        screen.type(40, 40)
        await screen.sees("Radial run-out", "40 N ✓ good")
        screen.type(0, 0.02, 0, 0.03)
        await screen.sees("Pass: 0042", "0.030 mm", "Enter: Log the verdict")
        screen.type("")
        await screen.sees("0042 is in the log: PASS", "0043")

    on_screen(open_bench().runner, scenario, size)
    assert [record.findings.verdict for record in records_in(log)] == ["pass"]


def test_the_usual_typed_bearing_needs_at_most_11_enters(open_bench):
    readme = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    part, typed_bench = re.findall(r"(?s)```toml\n(.*?)```", readme)[:2]
    bench = open_bench(part, typed_bench)
    first = bench.work("0041")
    answers = {"resistance": 40, "range": 0.02}

    async def scenario(screen):
        for _ in range(11):
            before = bench.prompt
            screen.type(answers.get(before.asks, ""))
            await screen.until(lambda before=before: bench.prompt != before)
            if bench.runner.last_record is not first:
                break
        assert bench.runner.last_record.subject.serial == "0042"

    on_screen(bench.runner, scenario)
    assert bench.runner.last_record.findings.verdict == "pass"


def test_a_readjustment_and_a_failed_runout(open_bench, log):
    async def scenario(screen):
        screen.type(*TO_THE_STACK, *TO_THE_PULL, 54)
        await screen.sees("▲ Too tight", "▲ TOO TIGHT", "Enter: Readjust")
        screen.type("", "")
        await screen.sees("Add 1 × 0.025 mm", "79041A")
        screen.type(*TO_THE_PULL, 40, 40, 40, 40, 0, 0.06, 0, 0.02)
        await screen.sees("✗ Radial run-out is out of limits", "▲ tight", "✓ good")
        await screen.sees("Enter: Fix it", without="F3 Fix it")
        screen.send("f12", "enter")
        await screen.sees("1 is in the log: FAIL")

    on_screen(open_bench(serial="1").runner, scenario)
    [record] = records_in(log)
    assert (record.findings.verdict, record.findings.assemblies) == ("fail", 2)


def test_a_resume(open_bench):
    async def before(screen):
        screen.type(*TO_THE_STACK, "")
        await screen.sees("Tighten crosswise")

    async def after(screen):
        await screen.sees("Resume 1?")
        screen.type("")
        await screen.sees("Tighten crosswise")

    with open_bench(serial="1") as bench:
        on_screen(bench.runner, before)
    on_screen(open_bench().runner, after)


def test_a_dead_end_shows_every_way_out_at_80_by_24(open_bench):
    async def scenario(screen):
        screen.type(*TO_THE_STACK, *TO_THE_PULL, 55, "", "", *TO_THE_PULL, *[33] * 4)
        await screen.sees("thin shim", "rind", "F7: Concession", "mm shim", "TOO LOOSE")
        screen.send("f5")
        await screen.sees("▲1", "▼2")
        screen.send("f7")
        await screen.sees("Who grants the concession?")
        screen.send("escape")
        await screen.sees("Enter: Fit a")

    on_screen(open_bench(serial="1").runner, scenario)


def test_a_held_key_takes_one_step(open_bench):
    bench = open_bench(serial="1")

    async def scenario(screen):
        screen.send(*["enter"] * 20, "f12")
        await screen.sees("Why does 1 fail?")

    on_screen(bench.runner, scenario, guard=KeyGuard)
    assert len(bench.runner.job.done) == 1


def test_markup_in_a_users_text_stays_text(open_bench):
    async def scenario(screen):
        screen.type("[b]7[/x]")
        await screen.sees(" [b]7[/x] ", "[red]Op", "Clean the races")
        screen.send("f9")
        screen.type("")
        await screen.sees("A little grease")
        await screen.until(lambda: screen.app.theme == "light")

    on_screen(open_bench(operator="[red]Op").runner, scenario)


def test_a_locked_log_is_shown_and_the_step_is_saved_once_it_can_be(open_bench, log):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(40, 40, 40)

    async def scenario(screen):
        with closing(sqlite3.connect(log, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            screen.type(40)
            await screen.sees("NOT SAVED", "locked")
            assert "good" not in screen.text
            screen.send("ctrl+q")
            await screen.sees("Quit again")
        await screen.sees("40 N ✓ good")
        assert "NOT SAVED" not in screen.text

    on_screen(bench.runner, scenario)


@pytest.mark.long
def test_enter_alone_works_the_demo_and_a_lost_gauge_never_looks_live(log):
    async def enter_until(screen, key):
        while (prompt := runner.prompt()).key != key:
            if prompt.enter and runner.follower.world.still:
                screen.send("enter")
            await asyncio.sleep(0.05)

    async def scenario(screen):
        await asyncio.wait_for(enter_until(screen, "adjust.pull.zero"), 30)
        await screen.sees("SIMULATED", "● pull")
        runner.served.ports["resistance"].unplug()
        await screen.sees("NO SIGNAL", "✗ pull")
        runner.served.ports["resistance"].plug()
        await asyncio.wait_for(enter_until(screen, "identify.serial"), 60)
        await screen.sees("DEMO-0001 is in the log: PASS (simulated)")

    with open_demo(log, recipe_of(PART), seed=2, fast=True) as runner:
        on_screen(runner, scenario)


def test_a_question_is_answered_by_its_number_and_not_by_enter(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.type("", 0, 0.06, 0, 0.02)

    async def scenario(screen):
        screen.send("enter", "enter")
        await screen.sees(
            "Why is this result discarded?", "1   Screws", "2   Dirt", "Type the number"
        )
        screen.send("down", "down")
        await screen.sees("2 ▶ Dirt")
        screen.send("enter")
        await screen.sees("type the lowest")

    on_screen(bench.runner, scenario)
