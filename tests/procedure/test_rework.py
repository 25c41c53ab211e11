"""Rework starts from the bearing's own record."""

import pytest
from msgspec import structs

from rig.demo.examples import example_names, load_part_or_example
from rig.procedure.flow.rework import spared
from rig.procedure.view import Action
from tests.bench import PART, TYPED_BENCH, recipe_of
from tests.log.outputs import document
from tests.ui.screen import on_screen

WITH_BEDS = (
    PART + '[wire_bed]\neach_ring = "0.04 mm"\n[[steps]]\ntext = "Scan them"\nscan = "Ball lot"\n'
)
FINE = TYPED_BENCH.replace('l]\ndriver = "manual"', 'l]\ndriver = "manual"\nresolution = "1 µm"')


def failed_on_run_out(bench):
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("0.25 + 0.1")
    bench.pull(40)
    return bench.finish(radial=0.06)


def test_the_stack_that_was_good_is_fitted_again(open_bench):
    bench = open_bench(serial="1")
    failed_on_run_out(bench)
    for serial in "2345":  # the lot has other needs
        bench.work(serial)

    async def scenario(screen):
        screen.type("1")
        await screen.sees(
            "Radial run-out: measured 0.060 mm", "0.25 + 0.1 mm", "F3: It stays assembled"
        )

    on_screen(bench.runner, scenario)
    bench.enter_until("adjust.fit")
    assert [size.thickness for size in bench.prompt.picture.leaves] == [0.25, 0.1]


def test_one_that_stays_assembled_is_only_tightened_and_measured(open_bench, log):
    bench = open_bench(WITH_BEDS, serial="1")
    bench.carry_on("own.")
    bench.type("L-77")
    before = failed_on_run_out(bench).findings
    bench.type("1")
    bench.runner.act(Action.REPEAT)
    assert (bench.prompt.key, bench.prompt.setting) == ("adjust.fit", 0.35)
    bench.pull(41)
    after = bench.finish().findings
    assert (after.verdict, after.skipped, after.entered) == ("pass", (), (("Ball lot", "L-77"),))
    assert after.result("bed_axial").value == before.result("bed_axial").value
    assert (after.result("resistance").value, after.stack) == (10.25, (0.25, 0.1))
    assert "Wire bed, Assemble: taken over" in document(log, "report", "1")


def test_one_that_was_too_tight_is_advised_from_its_own_pulls(open_bench):
    bench = open_bench(serial="1")
    bench.pull(54)
    bench.runner.act(Action.FAIL)
    bench.type("No time", "", "1")
    bench.runner.act(Action.REPEAT)
    assert bench.prompt.key == "adjust.apart"
    bench.type("")
    assert "Add 1 × 0.025 mm." in bench.prompt.lines


@pytest.mark.parametrize("changed", ['revision = "B"\n{}', "tighter", "bad bed"])
def test_nothing_is_taken_over_that_does_not_hold(open_bench, changed):
    part = PART + '[wire_bed]\neach_ring = "0.04 mm"\n'
    with open_bench(part, serial="1") as bench:
        bench.carry_on(bad="Wire bed" if changed == "bad bed" else "Radial")
    now = changed.format(part) if "{}" in changed else part
    now = now.replace('each_ring = "0.04', 'each_ring = "0.01') if changed == "tighter" else now
    assert Action.REPEAT not in open_bench(now, serial="1").prompt.actions


def test_nothing_is_taken_over_if_a_skipped_stage_had_another_name(open_bench):
    former = failed_on_run_out(open_bench(serial="1")).findings
    assert spared(recipe_of(PART), former)
    assert not spared(recipe_of(PART), structs.replace(former, skipped=("Put together",)))


@pytest.mark.parametrize("name", example_names())
def test_every_kind_of_part_can_stay_assembled_and_keeps_all_its_results(open_bench, name):
    bench = open_bench(load_part_or_example(name).text, FINE, serial="1")
    before = bench.carry_on().findings
    bench.type("1")
    bench.runner.act(Action.REPEAT) if Action.REPEAT in bench.prompt.actions else bench.type("")
    after = bench.carry_on().findings
    assert [r.name for r in after.results] == [r.name for r in before.results]
    assert (after.verdict, after.skipped, after.setting) == ("pass", (), before.setting)


def test_a_turn_of_the_ring_that_may_have_been_made_leaves_no_short_way(open_bench):
    bench = open_bench(load_part_or_example("ring").text, serial="1")
    bench.enter_until("pull.typed")
    bench.pull(bench.prompt.picture.on_the_gauge().window.target / 2)
    bench.type("")
    bench.runner.act(Action.FAIL)
    bench.type("No time", "", "1")
    assert (bench.prompt.key, Action.REPEAT in bench.prompt.actions) == ("identify.rework", False)


def test_what_an_abandoned_job_was_left_at_is_shown(open_bench):
    bench = open_bench(serial="1")
    bench.carry_on("runout.review", bad="Radial")
    bench.runner.act(Action.ABANDON)
    bench.type("No time", "1")
    assert any("0.080 mm" in line for line in bench.prompt.lines)


def test_what_failed_is_still_shown_after_an_abandoned_rework(open_bench):
    bench = open_bench(serial="1")
    bench.carry_on(bad="Radial")
    bench.type("1", "")
    bench.enter_until("pull.typed")
    bench.runner.act(Action.ABANDON)
    bench.type("No time", "1")
    assert any("0.080 mm" in line for line in bench.prompt.lines)


def abandon_at_the_pull(bench):
    bench.carry_on("adjust.pull")
    bench.runner.act(Action.ABANDON)
    bench.type("It is the wrong bearing")


@pytest.mark.parametrize(
    "open_work",
    ['[wire_bed]\neach_ring = "0.04 mm"\n', '[[steps]]\ntext = "Scan them"\nscan = "Ball lot"\n'],
)
def test_no_value_is_taken_over_from_a_job_that_was_abandoned(open_bench, open_work):
    bench = open_bench(PART + open_work, serial="1")
    if "scan" in open_work:
        bench.carry_on("own.")
        bench.type("L-77")
    abandon_at_the_pull(bench)
    bench.type("1")
    assert (bench.prompt.key, Action.REPEAT in bench.prompt.actions) == ("identify.rework", False)
    assert any("may be of another bearing" in line for line in bench.prompt.lines)


def test_an_abandoned_job_with_no_such_values_leaves_the_short_way(open_bench):
    bench = open_bench(serial="1")
    abandon_at_the_pull(bench)
    bench.type("1")
    assert Action.REPEAT in bench.prompt.actions


def test_an_abandoned_rework_passes_on_what_it_took_over(open_bench):
    bench = open_bench(PART + '[wire_bed]\neach_ring = "0.04 mm"\n', serial="1")
    bench.carry_on(bad="Radial")
    bench.type("1")
    bench.runner.act(Action.REPEAT)
    abandon_at_the_pull(bench)
    bench.type("1")
    bench.runner.act(Action.REPEAT)
    assert bench.carry_on().findings.result("bed_axial").taken_over
