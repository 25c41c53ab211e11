"""Gauging before the first stack, and the shims that a shop really has."""

import pytest

from rig.errors import InputError
from rig.procedure.view import Action
from tests.bench import PART, recipe_of
from tests.parts import GRINDING, RING, gauged

INCH = PART.replace(
    'start = "0.3 mm"', """start = '0.013"'\nstock = ['0.003"', '0.005"', '0.010"']"""
)


def stack_of(bench):
    return sum(leaves.thickness * leaves.count for leaves in bench.prompt.picture.leaves)


def gauge(bench, *readings):
    bench.enter_until("gauge.typed")
    bench.type(*readings)


@pytest.mark.parametrize(
    ("by", "readings"), [("play", (0.1, 0.102, 0.098)), ("gap", (0.4, 0.41, 0.39))]
)
def test_the_first_stack_comes_from_the_gauged_point(open_bench, by, readings):
    bench = open_bench(gauged(by), serial="1")
    gauge(bench, *readings)
    assert bench.prompt.key == "adjust.apart"
    bench.type("")
    assert stack_of(bench) == pytest.approx(0.35)
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.gauging[0], findings.assemblies) == (pytest.approx(0.4), 1)


@pytest.mark.parametrize(("part", "touch"), [(RING, 0.15), (GRINDING, 0.05)])
def test_the_play_of_a_ring_or_an_unground_cover_is_added(open_bench, part, touch):
    bench = open_bench(gauged("play", part), serial="1")
    gauge(bench, 0.05, 0.05, 0.05)
    bench.pull(40)
    assert bench.finish().findings.gauging[0] == pytest.approx(touch)


def test_the_next_bearing_is_gauged_with_what_the_last_taught_of_any_lot(open_bench):
    bench = open_bench(gauged("gap", more=""), serial="1", lot="L1")
    gauge(bench, 0.4, 0.4, 0.4)
    bench.enter_until("adjust.fit")
    assert "careful" in bench.prompt.details[0]
    bench.runner.act(Action.OTHER)
    bench.type("0.3")
    bench.pull(40)
    bench.finish()
    bench.runner.act(Action.LOT)
    bench.type("L2", "2")
    gauge(bench, 0.6, 0.6, 0.6)
    bench.type("")
    assert stack_of(bench) == pytest.approx(0.5)


def test_readings_that_disagree_mean_a_tilted_cover(open_bench):
    bench = open_bench(gauged("gap"), serial="1")
    gauge(bench, 0.36, 0.4, 0.44)
    assert (bench.prompt.title, bench.prompt.enter) == ("The cover is tilted", "Measure again")
    bench.runner.act(Action.REPEAT)
    bench.pull(40)
    assert "0.360 to 0.440" in dict(bench.finish().findings.remarks)["Play or gap"]


def test_with_no_play_it_is_made_looser_and_gauging_can_be_skipped(open_bench):
    bench = open_bench(gauged("play"), serial="1")
    gauge(bench, 0, 0, 0, "")
    assert stack_of(bench) == pytest.approx(0.7)
    bench.runner.act(Action.OTHER)
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.gauging, dict(findings.remarks)["Play or gap"]) == (None, "Skipped.")


def test_a_slipped_point_in_a_gap_is_questioned(open_bench):
    bench = open_bench(gauged("gap"), serial="1")
    gauge(bench, 0.4, 0.04)
    assert "decimal point" in bench.refusal


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (gauged("gap", RING), "has a gap to feel"),
        (gauged("gap", more='loose = "1 mm"'), "loose is for"),
        (
            PART.replace("[runout]", 'measured = {"0.11 mm" = "0.1 mm"}\n[runout]'),
            "not in the stock",
        ),
        (PART.replace("[runout]", 'measured = {"0.1 mm" = "1.06 mm"}\n[runout]'), "cannot measure"),
    ],
)
def test_a_part_file_that_makes_no_sense_is_refused(part, cause):
    with pytest.raises(InputError, match=cause):
        recipe_of(part)


def test_a_stacks_measured_thickness_is_checked_and_recorded(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.MEASURED)
    bench.type("0.37")
    assert "Count the shims" in bench.refusal
    bench.type("0.307")
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.setting, findings.measured_stacks) == (0.3, ((1, 0.307),))


def test_measured_leaves_are_called_by_their_label_and_counted_by_their_size(open_bench):
    stock = 'stock = ["0.1 mm"]\nmeasured = {"0.1 mm" = "0.106 mm"}\n[runout]'
    bench = open_bench(PART.replace("[runout]", stock), serial="1")
    bench.enter_until("adjust.fit")
    assert bench.prompt.title == "Fit 0.3 mm of shims"
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.stack, findings.setting) == ((0.1, 0.1, 0.1), 0.318)


def test_inch_stock_is_shown_and_typed_in_inches(open_bench):
    bench = open_bench(INCH, serial="1")
    bench.enter_until("adjust.fit")
    assert bench.prompt.title == 'Fit 0.013" of shims'
    bench.runner.act(Action.OTHER)
    bench.type("0.010 + 0.005")
    assert (bench.prompt.title, bench.prompt.warnings) == ('Are 0.015" of shims fitted?', ())


def test_enter_fits_the_foil_that_would_save_a_bearing(open_bench):
    bench = open_bench(serial="1")
    bench.pull(57)
    bench.pull(30)
    assert bench.prompt.enter.endswith("mm shim")
    bench.enter_until("adjust.fit")
    assert 0.3 < stack_of(bench) < 0.325
    bench.pull(40)
    assert bench.finish().findings.verdict == "pass"


def test_a_cover_ground_too_far_is_saved_with_shims_in_the_same_job(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("0.1")
    bench.pull(50)
    assert bench.prompt.enter == "Correct it with shims"
    bench.enter_until("adjust.fit")
    assert "1 × 0.025 mm of shims" in " ".join(bench.prompt.lines)
    bench.pull(33)
    bench.enter_until("adjust.fit")
    assert bench.prompt.title.startswith("Grind 0.0")
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.verdict, findings.stack) == ("pass", (0.025,))
    assert findings.setting == pytest.approx(findings.tries[-1][0] + 0.025)


def test_the_lot_stays_until_it_is_changed_and_a_new_one_is_ground_carefully(open_bench):
    def first_cut(bench):
        bench.enter_until("adjust.fit")
        return float(bench.prompt.title.split()[1].replace("nothing", "0"))

    with open_bench(GRINDING, lot="L1") as bench:
        for serial in "123456":
            bench.type(serial)
            bench.enter_until("adjust.fit")
            bench.runner.act(Action.OTHER)
            bench.type("0.15")
            bench.pull(40)
            bench.finish()
    same, new = open_bench(GRINDING, serial="7"), open_bench(GRINDING, serial="8", lot="L2")
    assert (same.runner.view().batch, new.runner.view().batch) == ("lot L1", "lot L2")
    assert first_cut(new) < 0.05 < 0.11 < first_cut(same)


def test_advice_to_build_the_same_stack_again_says_why(open_bench):
    bench = open_bench(serial="1")
    bench.pull(57)
    assert "the same setting again" not in bench.prompt.details[0]
    bench.pull(34)
    assert bench.prompt.lines[0] == "Next try: 0.325 mm."
    assert "the same setting again" in bench.prompt.details[0]
