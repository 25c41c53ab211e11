"""What the hands must do can be read from a metre away."""

from dataclasses import replace

import pytest

from rig.log.model.steps import Window
from rig.procedure.view import (
    Dial,
    Dials,
    GaugeUnit,
    GaugeView,
    Leaves,
    Meter,
    Prompt,
    ScrewPicture,
    StackPicture,
)
from rig.setup.languages import ENGLISH, Languages
from rig.ui.widgets.big_text import block_lines
from tests.bench import TYPED_BENCH
from tests.ui.screen import screens_of


def is_big(text, screen):
    return any(all(row.strip() in screen for row in block_lines(text, n)) for n in (1, 2, 3, 4))


def shims(*sizes):
    return tuple(Leaves(size, 1, "79041A") for size in sizes)


@pytest.fixture
def screen_with(open_bench):
    view = open_bench(serial="1").runner.view()

    def draw(picture, say=ENGLISH, gauges=view.gauges, **more):
        prompt = Prompt("step", "Title", ("One", "Two", "Three"), picture=picture, **more)
        return screens_of([replace(view, prompt=prompt, gauges=gauges)], say)[0]

    return draw


def test_a_first_stack_shows_its_total(screen_with):
    assert is_big("0.300", screen_with(StackPicture(shims(0.2, 0.1), 12)))


def test_a_change_of_shims_is_shown_and_not_the_total(screen_with):
    screen = screen_with(StackPicture(shims(0.3, 0.025), 12, add=shims(0.025)))
    assert is_big("+ 1 × 0.025", screen)
    assert not is_big("0.325", screen)
    assert "The stack is then 1 × 0.3 mm + 1 × 0.025 mm." in screen


def test_four_changes_fit_the_smallest_screen_in_german(screen_with):
    picture = StackPicture(shims(0.5), 12, add=shims(0.5), take_out=shims(0.2, 0.1, 0.025))
    screen = screen_with(picture, Languages().get("de"))
    assert all(is_big(text, screen) for text in ("- 1 × 0,2", "- 1 × 0,025", "+ 1 × 0,5"))
    assert "79041A" in screen


@pytest.mark.parametrize("picture", [None, ScrewPicture((1, 3, 2, 4))])
def test_the_torque_is_big(screen_with, picture):
    assert is_big("8.5", screen_with(picture, torque=8.5))


def test_with_a_wrench_the_screws_number_is_big_too(screen_with):
    screen = screen_with(ScrewPicture((1, 3, 2, 4), done=2), torque=25)
    assert (is_big("3", screen), is_big("25", screen), "▶3◀" in screen) == (True, True, True)


def test_the_target_stands_in_for_a_reading_and_the_bar_names_the_tolerance(screen_with):
    screen = screen_with(Meter(Window(9, 11, "Nm"), None, unit=GaugeUnit("N", 0.25)))
    assert is_big("40", screen)
    assert not is_big("40.00", screen)
    assert "TARGET in N" in screen
    assert "±10 %" in screen


def test_a_resistance_has_the_digits_of_its_gauge(screen_with):
    screen = screen_with(Meter(Window(9, 11, "Nm"), 10.25, unit=GaugeUnit("N", 0.25, 1.0)))
    assert is_big("41", screen)
    assert not is_big("41.00", screen)


def test_a_dial_shows_its_limit_until_it_is_read(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.enter_until("runout.radial")
    [screen] = screens_of([bench.runner.view()], ENGLISH)
    assert is_big("0.04", screen)
    assert "LIMIT in mm" in screen


def test_a_dial_with_two_limits_shows_both(screen_with):
    screen = screen_with(Dials((Dial("play", "radial", "Play", 0.013, 0.028),)))
    assert (is_big("0.013", screen), is_big("0.028", screen)) == (True, True)


def test_five_gauges_keep_to_one_row_in_german(screen_with):
    readings = {"resistance": "0.20 N", "radial": "-0.030 mm", "axial": "-0.077 mm", "angle": "17°"}
    live = [GaugeView(role, "live", reading, "") for role, reading in readings.items()]
    gauges = (*live, GaugeView("tightening", "listening", "", ""))
    assert "Zug" in screen_with(None, Languages().get("de"), gauges).split("\n")[-2]


@pytest.mark.parametrize(("state", "is_shown"), [("typed", False), ("live", True), ("fault", True)])
def test_the_gauges_have_a_line_only_if_it_says_something(screen_with, state, is_shown):
    gauges = (GaugeView("radial", "typed", "", ""), GaugeView("axial", state, "", ""))
    assert ("radial typed" in screen_with(None, gauges=gauges)) == is_shown


@pytest.mark.parametrize(
    ("division", "typed", "shown"),
    [("0.01 mm", 0.06, "0.06"), ("0.01 mm", 0.065, "0.065"), ("1 µm", 0.06, "0.060")],
)
def test_a_run_out_has_the_digits_of_its_dial(open_bench, division, typed, shown):
    dials = TYPED_BENCH.replace(
        'l]\ndriver = "manual"', f'l]\ndriver = "manual"\nresolution = "{division}"'
    )
    bench = open_bench(bench=dials, serial="1")
    bench.pull(40)
    bench.enter_until("runout.radial")
    bench.type(0, typed, 0, 0.02)
    review = bench.runner.view()
    bench.enter_until("verdict")
    at_the_review, at_the_verdict = screens_of([review, bench.runner.view()], ENGLISH)
    assert is_big(shown, at_the_review)
    assert not is_big(shown + "0", at_the_review)
    assert f" {shown} mm " in at_the_verdict
