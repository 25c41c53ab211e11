"""Slips of an honest, hurried person that once gave a wrong result."""

import subprocess

import numpy as np
import pytest

from rig.demo.examples import load_part_or_example
from rig.exchange.columns import json_row
from rig.procedure.view import Action
from tests.bench import TYPED_BENCH, records_in
from tests.log.outputs import document
from tests.parts import GRINDING
from tests.procedure.fed import DIAL, ENCODER, RATE, TYPED_SCALE, FedBench


@pytest.mark.parametrize("encoder", [True, False])
@pytest.mark.parametrize(("every", "refused"), [(10, True), (2, False)])
def test_readings_that_lie_too_far_apart_are_no_full_turn(log, encoder, every, refused):
    with FedBench(log, f"{TYPED_SCALE}\n{DIAL}{ENCODER if encoder else ''}") as bench:
        bench.pull(40)
        bench.enter_until("runout.ready")
        bench.feed(radial=[0.0])
        bench.type("")
        for angle in np.arange(0, 730 + 3.6 * every * encoder, 3.6 * every):  # 5 s a turn
            bench.clock += (every - 1) / RATE
            bench.feed(
                radial=[0.01 * np.sin(np.radians(angle))], **({"angle": [angle]} if encoder else {})
            )
            if not encoder and round(angle) in (360, 720):
                bench.type("")
        assert bool(bench.runner.refusals) == refused
        assert not refused or "seconds for each turn" in bench.refusal


def test_one_pull_orders_no_cut(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.enter_until("pull.typed")
    bench.type(20)
    assert (bench.prompt.asks, bench.pull_at) == ("resistance", (90, 1))
    bench.type(21)
    assert bench.prompt.key == "adjust.review.adjust"


def test_a_mean_with_no_position_in_tolerance_does_not_pass_on_enter(open_bench, log):
    bench = open_bench(serial="S-1")
    bench.pull(35, 45, 34, 46)
    assert bench.shows == ("adjust.review.accept", "doubt")
    assert (bench.prompt.picture.tone, bench.runner.view().tries[-1].tone) == ("doubt", "doubt")
    assert "from 34 N to 46 N" in bench.prompt.warnings[0]
    bench.type("", "")
    assert (bench.prompt.asks, bench.runner.job.results) == ("choice", ())
    bench.type(3)
    assert bench.finish().findings.verdict == "pass"
    assert "but no single position is" in document(log, "report", "S-1")


@pytest.mark.parametrize("word", [Action.FREE, Action.OFF_SCALE])
@pytest.mark.parametrize(("answer", "then"), [(1, "resistance"), (2, "confirm")])
def test_a_word_against_a_reading_is_queried(open_bench, word, answer, then):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(41)
    bench.runner.act(word)
    assert bench.prompt.asks == "choice"
    bench.type(answer)
    assert bench.prompt.asks == then


def test_a_pull_off_the_scale_is_too_tight_and_puts_no_number_in_the_record(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.runner.act(Action.OFF_SCALE)
    assert bench.reviews == (None, "high")
    bench.enter_until("adjust.fit")
    assert bench.prompt.setting > 0.3
    bench.pull(40)
    findings = bench.finish().findings
    assert ({one[1] for one in findings.tries}, findings.assemblies) == ({10.0}, 2)
    assert "At 0.300 mm" in dict(findings.remarks)


def test_a_ring_that_is_off_the_scale_fails_with_no_value(open_bench):
    bench = open_bench(load_part_or_example("slewing-ring").text, serial="1")
    bench.enter_until("pull.typed")
    bench.runner.act(Action.OFF_SCALE)
    findings = bench.carry_on().findings
    assert (findings.verdict, findings.results) == ("fail", ())


def test_a_tight_spot_that_is_felt_between_the_pulls_is_cleaned(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(40, 40)
    bench.runner.act(Action.BINDS)
    assert bench.prompt.key == "adjust.clean"


@pytest.mark.parametrize(
    ("highest", "queried"), [(0.004, False), (0.0004, True), (0, True), (0.4, True)]
)
def test_only_an_unlikely_run_out_is_queried(open_bench, highest, queried):
    bench = open_bench(serial="1")
    bench.carry_on("runout.radial")
    bench.type(0, highest)
    assert bench.runner.view().questioned == queried


@pytest.mark.parametrize("radial", ["0.004\n", "0.004\n0.004\n"])
def test_a_script_may_still_confirm_what_is_no_longer_queried(run_command, log, radial):
    script = "1\n" + "\n" * 8 + "40\n" * 4 + f"\n0\n{radial}0\n0.03\n\n\n"
    subprocess.run(run_command("--plain"), input=script, text=True, check=True, capture_output=True)
    [row] = map(json_row, records_in(log))
    assert (row["radial_mm"], row["axial_mm"]) == (0.004, 0.03)


def test_a_slow_dial_says_beforehand_how_slowly_to_turn(log):
    with FedBench(log, f"{TYPED_SCALE}\n{DIAL}") as bench:
        bench.pull(40)
        bench.enter_until("runout.ready")
        for _ in range(6):
            bench.clock += 9 / RATE
            bench.feed(radial=[0.0])
        assert "22 seconds for each turn" in bench.prompt.lines[-1]


@pytest.mark.parametrize(("dials", "keys"), [("extremes", 16), ("range", 14)])
def test_the_usual_typed_bearing_needs_no_more_keys_than_before(open_bench, dials, keys):
    bench = open_bench(bench=TYPED_BENCH.replace("l]\n", f'l]\nreading = "{dials}"\n'))
    before, presses = bench.work("1"), 0
    while bench.runner.last_record is before:
        bench.step()
        presses += 1
    assert presses == keys


def test_a_position_that_was_off_the_scale_is_pulled_again_and_counts_as_a_retest(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.runner.act(Action.REPEAT)
    there = bench.pull_at
    bench.runner.act(Action.OFF_SCALE)
    bench.type(2)
    bench.runner.act(Action.REPEAT)
    assert bench.prompt.key == "retest.why"
    bench.type(1)
    assert bench.pull_at == there != (0, 0)
    bench.pull(40)
    assert "off the scale" in str(*bench.finish().findings.retests)


def test_a_serial_number_grants_no_concession(open_bench):
    bench = open_bench(serial="WR-1")
    bench.carry_on("runout.review", bad="run-out")
    assert bench.prompt.title == "Radial and axial run-out are out of limits"
    bench.runner.act(Action.CONCEDE)
    bench.type("WR-1")
    assert (bench.prompt.key, "serial number" in bench.refusal) == ("concession.name", True)


@pytest.mark.parametrize(("second", "cure"), [(48, "Look at the scale"), (340, "decimal point")])
def test_only_a_tenfold_reading_is_taken_for_a_slipped_decimal_point(open_bench, second, cure):
    bench = open_bench(serial="S-1")
    bench.enter_until("pull.typed")
    bench.type(34, second)
    assert cure in bench.refusal


def test_a_number_at_a_step_that_needs_none_is_not_called_a_scan(open_bench):
    bench = open_bench(serial="S-1")
    bench.type(34)
    assert "needs no reading" in bench.refusal
