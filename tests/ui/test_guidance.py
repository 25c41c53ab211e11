"""What helps a technician beside the words: drawings, and the tools to lay out."""

import asyncio

import pytest
from textual.app import App

from rig.demo.examples import load_part_or_example
from rig.procedure.view import Sketch
from rig.ui.widgets.sketch import SketchPanel
from tests.bench import PART, TYPED_BENCH
from tests.procedure.fed import TORQUE, TYPED_DIALS
from tests.terminal import Terminal
from tests.ui.screen import on_screen


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
def test_steps_with_a_geometry_have_a_drawing(open_bench, size):
    async def scenario(screen):
        screen.type("", "")
        await screen.sees("joints 180° apart", " joint")
        screen.type(*[""] * 5)
        await screen.sees("then pull", "●━━━", "90° └─┨")
        screen.type(40)
        await screen.sees("position 2 of 4", "PULL", without="└─┨")
        screen.type(40, 40, 40)
        await screen.sees("Radial run-out", "│◀──┤")
        screen.type(0, 0.02)
        await screen.sees("Axial run-out", "╰─┬─╯", without="◀──┤")

    on_screen(open_bench(serial="1").runner, scenario, size)


def test_a_torque_gauge_has_no_lever_to_draw(open_bench):
    bench = open_bench(bench=TYPED_BENCH.replace('"N"', '"Nm"'), serial="1")
    bench.enter_until("pull.typed")
    assert bench.prompt.sketch is None


def test_figures_for_the_curious_are_behind_the_details_key(open_bench):
    async def scenario(screen):
        screen.type(*[""] * 5)
        await screen.sees("Fit 0.3 mm", "F5 Details", without="chance")
        screen.type("", "", 54)
        await screen.sees("Too tight: 54 N", "Next try", without="chance")
        assert ("± " in screen.text, "▲1" in screen.text) == (False, False)
        screen.send("f5")
        await screen.sees("Chance to pass", "± ", "▲1", "13.50 Nm")

    on_screen(open_bench(serial="1").runner, scenario)


def test_the_stage_bar_names_seven_stages_at_80_columns(open_bench):
    part = load_part_or_example("sealed").text + '[gauging]\nby = "gap"\n'

    async def scenario(screen):
        await screen.sees(
            "▶ Identify", "Wire bed", "Assemble", "Gauge", "Run-out", "Seal", "Verdict"
        )

    on_screen(open_bench(part).runner, scenario)


def test_the_tools_are_named_once(open_bench):
    bench = open_bench()
    assert bench.prompt.lines[-1] == (
        "You need: cloth, grease, shims, torque wrench for 25 Nm, spring scale, lever (250 mm), "
        "radial dial gauge, axial dial gauge."
    )
    bench.work("1")
    assert "You need" not in str(bench.prompt.lines)


@pytest.mark.parametrize(
    ("part", "tool"),
    [
        ("grinding", "surface grinder"),
        ("sealed", "glue"),
        ("flanged-unit", "hexagon key"),
        ("linear-table", "gauge blocks"),
    ],
)
def test_the_tools_follow_the_part(open_bench, part, tool):
    fine = TYPED_BENCH.replace(
        'l]\ndriver = "manual"', 'l]\ndriver = "manual"\nresolution = "1 µm"'
    )
    assert tool in open_bench(load_part_or_example(part).text, fine).prompt.lines[-1]


def test_the_tools_follow_the_bench_and_the_gauging(open_bench):
    part = PART + '[gauging]\nby = "gap"\n'
    tools = open_bench(part, f'{TORQUE}unit = "Nm"\n{TYPED_DIALS}').prompt.lines[-1]
    assert ("feeler gauge" in tools, "torque gauge" in tools, "lever" in tools) == (
        True,
        True,
        False,
    )


def test_a_plain_xterm_gets_the_colours_that_keep_the_instruction_readable(run_command):
    with Terminal(["env", "-u", "COLORTERM", "TERM=xterm", *run_command()]) as terminal:
        terminal.sees("Serial number?")
        assert b"38;5;" in terminal.output


@pytest.mark.parametrize("size", [(80, 24), (80, 45), (120, 30)])
def test_no_value_round_the_ring_is_cut_short(open_bench, size):
    async def scenario(screen):
        screen.type(*[""] * 7, 40.2, 40.6, 41, 41.4)
        screen.send("f2")
        await screen.sees("Good: 40.8", "✓40.2", "✓40.6", "✓41.0", "✓41.4")

    on_screen(open_bench(serial="1").runner, scenario, size)


def test_a_typed_pull_is_answered_in_the_scale_s_unit(open_bench):
    bench = open_bench(bench=TYPED_BENCH.replace('"N"', '"kg"'), serial="1")
    bench.enter_until("pull.typed")
    lower, upper, unit = bench.prompt.picture.on_the_gauge().window
    assert (round(lower, 3), round(upper, 3), unit) == (3.671, 4.487, "kg")
    bench.pull(4.1)
    assert bench.prompt.title == "Good: 4.1 kg"


def test_a_reading_too_many_gets_the_right_advice(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.type("40.5")
    assert "This step needs no reading" in bench.refusal


def test_the_lever_is_drawn_in_a_single_row_too():
    class OneRow(App):
        CSS = "SketchPanel { height: 1; }"

        def compose(self):
            yield SketchPanel()

    async def draw():
        async with (app := OneRow()).run_test() as pilot:
            await pilot.pause()
            (panel := app.query_one(SketchPanel)).show(Sketch("lever", "250 mm"))
            return panel.render_line(0).text

    assert "└─┨" in asyncio.run(draw())
