"""Captured pulls: round the ring, and what is no measurement. The window is 9 to 11 Nm."""

import numpy as np
import pytest

from rig.procedure.view import Action
from tests.procedure.fed import (
    DIAL,
    ENCODER,
    RADIAL_PART,
    TORQUE,
    TYPED_DIALS,
    FedBench,
    pull,
    through,
)

STEP_DOWN = pull(10, (5, 10), (5.2, 7), (9, 7))
PLATEAU = pull(10, (2, 10), (2.2, 17), (4.2, 17), (4.4, 10), (7, 10))
CLIMB = pull(10, (3.5, 10), (5, 18))


@pytest.fixture
def bench(fed):
    bench = fed(TORQUE + TYPED_DIALS)
    bench.zero()
    return bench


@pytest.fixture
def turning(fed):
    bench = fed(TORQUE + TYPED_DIALS + ENCODER)
    bench.zero()
    return bench


def pull_all(bench, *traces):
    for trace in traces:
        assert bench.prompt.key == "adjust.pull.pull"
        bench.feed(resistance=trace)


def resistance_of(bench):
    bench.enter_until("runout.radial")
    bench.type(0, 0.02)
    bench.enter_until("identify")
    return bench.runner.last_record.findings.result("resistance")


def test_one_zero_and_then_four_captures_with_no_key_between(bench):
    titles = []
    for level in (10.4, 9.8, 9.6, 10.2):
        titles.append(bench.prompt.title)
        pull_all(bench, pull(level))
    assert titles[1:] == [f"Turn the ring to position {n} of 4, then pull" for n in (2, 3, 4)]
    result = resistance_of(bench)
    assert (result.value, result.verdict) == (pytest.approx(10, abs=0.02), "pass")
    assert (result.ring.lowest_at, result.ring.highest_at) == ("180°", "0°")
    assert result.ring.covered == "4 places round the ring"


@pytest.mark.parametrize("trace", [STEP_DOWN, CLIMB, PLATEAU])
def test_what_comes_again_is_the_ring_and_enter_does_not_pass_it(bench, trace):
    pull_all(bench, trace)
    assert bench.pull_at == (0, 1)
    pull_all(bench, trace)
    while "review" not in bench.prompt.key:
        pull_all(bench, pull(10))
    assert "at 0°: from" in bench.prompt.lines[0]
    assert Action.CONCEDE in bench.prompt.actions
    bench.type("")
    assert bench.prompt.key == "adjust.clean"


def test_what_does_not_come_again_is_set_aside_and_said(bench):
    pull_all(bench, CLIMB, *[pull(10)] * 4)
    result = resistance_of(bench)
    assert result.value == pytest.approx(10, abs=0.02)
    assert "did not happen again" in result.ring.remarks[0]


def test_a_snag_on_a_bearing_that_is_far_off_costs_no_second_pull(bench):
    pull_all(bench, pull(20, (3.5, 20), (5, 36)))
    assert bench.prompt.key == "adjust.review.adjust"


@pytest.mark.parametrize("load", [0.9, 1.9, -0.3])
def test_the_rest_after_release_must_agree_with_the_zero(fed, load):
    bench = fed(TORQUE + TYPED_DIALS)
    bench.zero(load)
    forces = pull(11.7)
    forces[:25] = np.maximum(forces[:25], load) if load > 0 else forces[:25] + load
    bench.feed(resistance=forces)
    assert "not zero" in bench.refusal
    assert bench.prompt.key == "adjust.pull.zero"


def test_a_hand_that_lets_go_slowly_is_waited_for(bench):
    pull_all(
        bench,
        through(
            (0, 0), (1, 0), (1.5, 12), (1.8, 10), (7, 10), (7.3, 0.8), (9.5, 0.6), (9.6, 0), (12, 0)
        ),
    )
    assert (bench.refusal, bench.pull_at) == ("", (90, 1))


@pytest.mark.parametrize(("load", "key"), [(1.9, "adjust.pull.pull"), (2.1, "adjust.pull.zero")])
def test_a_fifth_of_the_target_is_the_most_that_is_taken_for_a_zero(fed, load, key):
    bench = fed(TORQUE + TYPED_DIALS)
    bench.zero(load)
    assert bench.prompt.key == key


def test_a_gauge_that_freezes_is_refused(bench):
    pull_all(bench, np.append(pull(10)[:36], [10.0] * 1300))
    assert ("froze" in bench.refusal, bench.prompt.key) == (True, "adjust.pull.zero")


def test_a_capture_that_times_out_is_refused_however_good_it_looks(bench):
    pull_all(bench, pull(10, lasts=62))
    assert "more than 60 s" in bench.refusal


def test_after_a_short_pull_the_next_capture_starts_by_itself(bench):
    pull_all(bench, pull(10, lasts=0.6))
    assert "too short" in bench.refusal
    pull_all(bench, pull(10))
    assert (bench.refusal, bench.pull_at) == ("", (90, 1))


def test_a_new_assembly_is_zeroed_anew(bench):
    pull_all(bench, pull(14))
    bench.enter_until("pull.zero")


def test_a_ring_that_turns_freely_is_too_loose_and_gets_no_value(bench):
    bench.feed(resistance=pull(0.2))
    assert bench.pull_at == (0, 0)
    bench.runner.act(Action.FREE)
    assert bench.reviews == (None, "low")
    bench.type("", "")
    assert sum(leaves.thickness * leaves.count for leaves in bench.prompt.picture.leaves) < 0.3


def test_a_seized_ring_is_refused(turning):
    turning.feed(resistance=pull(10))
    assert "did not turn" in turning.refusal


def test_a_ring_that_stalls_under_load_is_refused(turning):
    forces = pull(10)
    turning.feed(resistance=forces, angle=np.interp(range(len(forces)), [30, 90], [0, 40]))
    assert "stood still" in turning.refusal


def test_an_encoder_that_does_not_follow_pulls_is_not_asked(fed):
    bench = fed(TORQUE + TYPED_DIALS + ENCODER + "follows_pulls = false")
    bench.zero()
    pull_all(bench, *[pull(10)] * 4)
    assert bench.prompt.tone == "good"


@pytest.mark.parametrize("sense", [1, -1])
def test_one_whole_turn_is_enough_with_an_encoder(turning, sense):
    waves = [(time, 10 + 1.5 * np.sin(2 * np.pi * time / 20)) for time in range(1, 21)]
    turning.pull_through(pull(10, *waves), 100, 100 + sense * 385)
    result = resistance_of(turning)
    assert result.value == pytest.approx(10, abs=0.1)
    assert result.ring.covered == "a whole turn"
    assert result.ring.highest - result.ring.lowest > 2.4


def test_a_tight_spot_in_a_whole_turn_is_pulled_for_again(turning):
    spot = pull(10, (9.7, 10), (10, 17), (10.3, 10), (20, 10))
    turning.pull_through(spot, 0, 385)
    assert "pull through it again" in turning.prompt.warnings[0]
    turning.pull_through(spot, 360, 745)
    assert turning.prompt.key == "adjust.review.uneven"


def test_the_same_arc_over_and_over_never_passes_with_an_encoder(turning):
    for _ in range(9):
        turning.pull_through(pull(10), 0, 60)
    assert turning.pull_at == (90, 1)


def test_a_part_files_variation_overrules_the_tight_spot(fed):
    part = RADIAL_PART.replace('"10 Nm"', '"10 Nm"\nvariation = "40 %"')
    bench = fed(TORQUE + TYPED_DIALS, part=part)
    bench.zero()
    pull_all(bench, STEP_DOWN, STEP_DOWN, *[pull(10.3)] * 3)
    assert bench.prompt.key == "adjust.review.accept"


def whole_turn(*spots, level=10, width=0.3):
    """20 s for 385°, with a spot of some height at each of the given seconds."""
    corners = [
        c for at, top in spots for c in ((at - width, level), (at, top), (at + width, level))
    ]
    return pull(level, *corners, (20, level))


def test_only_a_pull_that_crosses_a_snag_clears_it(turning):
    turning.pull_through(whole_turn((5, 17)), 0, 385)
    ring = turning.prompt.picture.ring
    spot = turning.angle + (ring.wanted - ring.now) % 360
    assert spot % 360 == pytest.approx(103, abs=5)
    turning.pull_through(pull(10), spot, spot + 50)
    assert turning.prompt.picture.ring.wanted == ring.wanted
    turning.pull_through(pull(10), spot - 30, spot + 30)
    assert turning.prompt.tone == "good"


@pytest.mark.parametrize("at", [4, 5, 6, 7])
def test_a_wide_tight_spot_is_seen_wherever_the_turn_began(turning, at):
    turning.pull_through(whole_turn((at, 15), level=9.3, width=1.7), 0, 385)
    assert "pull through it again" in turning.prompt.warnings[0]


def test_every_snag_of_a_turn_is_followed_up(turning):
    turning.pull_through(whole_turn((5, 18), (13, 16)), 0, 385)
    turning.pull_through(pull(10), 430, 490)
    assert "pull through it again" in turning.prompt.warnings[0]


def test_pulls_that_are_refused_again_and_again_are_in_the_record(bench):
    pull_all(bench, *[pull(10, lasts=0.6)] * 3, *[pull(10)] * 4)
    resistance_of(bench)
    assert bench.runner.last_record.findings.remarks[0][0] == "Refused 3 times"


def test_only_the_gauges_in_use_are_read_at_their_full_rate(log):
    with FedBench(log, TORQUE + DIAL + ENCODER) as bench:
        asked = []
        bench.runner.station.listen = asked.append

        def pace():
            bench.runner.poll()
            return set(asked[-1]), bench.runner.step.in_motion

        assert pace() == (set(), False)
        bench.zero()
        assert pace() == ({"resistance"}, False)
        bench.feed(resistance=[2.0, 4.0])
        assert pace() == ({"resistance", "angle"}, True)


def test_that_the_gauge_gives_no_reading_is_said_only_until_it_is_back(log):
    with FedBench(log, f"{TORQUE}{TYPED_DIALS}") as bench:
        bench.enter_until("pull.zero")
        bench.type("")
        assert "gives no reading" in bench.refusal
        bench.feed(resistance=[0.0])
        assert not bench.refusal
