"""The adviser's predictions against a shop's records, and what those show of the part."""

import json
import lzma
import math
import random
import re
from pathlib import Path

import pytest

from rig.adjust.estimates import Estimate, Estimates, estimates_of
from rig.adjust.history import bearing_of
from rig.adjust.replay import Prediction
from rig.adjust.savings import savings_of
from rig.adjust.tries import Gauging, Try
from rig.quality.advice import Review, review_of
from rig.quality.advice_text import on_savings, on_the_fit, on_the_records
from tests.adjust.bearings import usual_curve
from tests.cli.command import command
from tests.log.outputs import page_of
from tests.quality.advised_lots import COARSE, FINE, Truth, advised_lot, part, part_file
from tests.quality.lots import record, write_log

PLAY = 'gauging = { by = "play" }'
RUNOUT = 'runout = { radial = "0.04 mm", axial = "0.04 mm" }'


def advice(log, *more):
    done = command("log", "advice", "--json", "--log", log, *more)
    assert done.code == 0, done.err
    return json.loads(done.out)


def test_the_predictions_are_those_that_the_bench_showed_even_under_a_filter(open_bench, log):
    shown = []
    for number, operator in enumerate(("Operator 1", "Operator 2")):
        with open_bench(operator=operator) as bench:
            bench.type(f"A-{number}")
            for newtons in (52, 40):
                bench.enter_until("adjust.fit")
                shown += re.findall(r"Chance to pass: (\d+) %", repr(bench.prompt))[:1]
                bench.pull(newtons)
            bench.finish()
    found = advice(log)
    assert [f"{100 * one['chance']:.0f}" for one in found["each"]] == shown
    assert (found["observed"], found["fits"], found["slope_nm_per_mm"]) == (0.5, None, None)
    assert advice(log, "--operator", "Operator 2")["each"] == found["each"][2:]


@pytest.mark.parametrize("name", ["log-1", "log-2", "log-3"])
def test_logs_of_older_formats_are_reviewed(log, name):
    sample = Path(__file__).parents[1] / "formats" / f"{name}.db.xz"
    log.write_bytes(lzma.decompress(sample.read_bytes()))
    found = advice(log)
    assert 0 < found["predicted"] < 1
    assert found["start_mm"] > 0
    assert "not known yet" in command("log", "advice", "--log", log).out


def test_records_without_tries_get_a_clear_error(log):
    done = command("log", "advice", "--log", write_log(log, [record(1)]))
    assert (done.code, "had its preload set" in done.err) == (2, True)


def test_what_is_left_out_is_counted():
    tries = ((0.3, 10.0, 0.1, 0.0),)
    records = [
        *(record(n, tries=tries) for n in range(2)),
        record(2, tries=tries, rework_of="job"),
        record(3, tries=tries, limits=(18, 22)),
        record(4, tries=((0.3, -1.0, 0.1, 0.0),)),
        record(5),
    ]
    assert on_the_records(review_of(part(), records, records, 1)).endswith(
        "rework (1), another part, target or method (1), impossible values (1), no tries (1), "
        "older (1)."
    )


def test_the_estimates_hold_for_two_lots_whose_first_settings_followed_the_play():
    rng, recipe, bearings = random.Random(1), part(more=PLAY), []
    for centre in [0.3, 0.4] * 15:
        ideal = rng.gauss(centre, 0.015)
        play = Gauging(rng.gauss(ideal + 0.1, 0.004), 0.004)
        tries = [
            Try(mm, 10 * usual_curve(ideal - rng.gauss(mm, 0.002)) * rng.gauss(1, 0.01), 0.1)
            for mm in (play.touch - 0.08, play.touch - 0.1)
        ]
        bearings.append(bearing_of(recipe, [play, *tries]))
    found = estimates_of(recipe, bearings, ["L-1", "L-2"] * 15)
    assert 70 < found.slope.low < Truth().slope < found.slope.high < 110
    assert 0.335 < found.centre.low < 0.35 < found.centre.high < 0.365
    assert 0.008 < found.scatter.low < 0.015 < found.scatter.high < 0.025
    assert found.repeatability.low < 0.002 < found.repeatability.high < 0.004
    assert found.unforeseen < 0.007


def test_tries_far_from_the_target_keep_a_steep_curve_from_looking_flat():
    rng, bearings = random.Random(1), []
    for _ in range(30):
        ideal = rng.gauss(0.3, 0.02)
        settings = dict.fromkeys((0.3, round(ideal / 0.025) * 0.025))
        pulls = [(mm, 10 * math.exp(25 * (ideal - rng.gauss(mm, 0.002)))) for mm in settings]
        bearings.append(bearing_of(part(), [Try(mm, nm, nm / 100) for mm, nm in pulls]))
    slope = estimates_of(part(), bearings, [None] * 30).slope
    assert 200 < slope.low < 250 < slope.high < 300


def predicted(*bearings):
    """Each assembly is a chance, whether it was good, and whether it was a surprise."""
    rows = [[Prediction(0.3, p, 10, 10, good, odd) for p, good, odd in one] for one in bearings]
    return Review(part(), ["S"] * len(rows), rows, None, [], {}, 0)


GOOD, BAD, ODD = (0.5, True, False), (0.5, False, False), (0.5, False, True)


@pytest.mark.parametrize(
    ("bearings", "fits", "said"),
    [
        ([[BAD, GOOD]] * 20, True, "fits these"),
        ([[GOOD]] * 20, True, "cautious"),
        ([[BAD, BAD, GOOD]] * 20, False, "Fewer assemblies were good"),
        ([[ODD, GOOD]] * 20, False, "far from its prediction: 20"),
        ([[BAD, GOOD]] * 20 + [[ODD] * 15], True, "Later ones were good less often"),
        ([[GOOD]] * 3, None, "It takes 10 bearings"),
    ],
)
def test_the_fit_is_said_plainly(bearings, fits, said):
    review = predicted(*bearings)
    assert (review.fits, said in on_the_fit(review)) == (fits, True)


def test_assemblies_that_repeat_badly_do_not_fit_however_vague_the_predictions_were():
    review = predicted(*[[BAD, GOOD]] * 20)
    estimates = Estimates(*[Estimate(0.012, 0.008, 0.02)] * 4, 0.012, 0.001)
    review = Review(review.recipe, review.serials, review.predictions, estimates, [], {}, 0)
    assert (review.fits, "repeat far worse" in on_the_fit(review)) == (False, True)


@pytest.mark.parametrize(
    ("recipe", "centre", "scatter", "best"),
    [
        (part(FINE), 0.4, 0.003, "start"),
        (part(COARSE, 5), 0.3, 0.008, "shim"),
        (part(FINE), 0.3, 0.03, "dimensions"),
        (part(FINE, more=PLAY), 0.3, 0.003, "dimensions"),
    ],
)
def test_the_change_that_saves_the_most_is_found(recipe, centre, scatter, best):
    values = (Estimate(value, value, value) for value in (100, centre, scatter, 0.001))
    savings = savings_of(recipe, Estimates(*values, scatter, 0.001), loose=1)
    most = max(savings, key=lambda one: one.tightenings)
    assert (most.change, most.tightenings > 0.25) == (best, True)


@pytest.mark.long
def test_a_lot_with_known_values_is_described_on_the_terminal_and_in_the_report(open_bench, log):
    """The last bearing is worked at a bench, so that the log has the part file."""
    truth = Truth(centre=0.31, scatter=0.025)
    write_log(log, advised_lot(truth))
    with open_bench(part_file(more=RUNOUT)) as bench:
        bench.work("A-1")
    found = advice(log, "--part", "P-400")
    for key, true in {
        "slope_nm_per_mm": truth.slope,
        "start_mm": 0.31,
        "scatter_mm": 0.025,
    }.items():
        assert found["intervals"][key][0] < true < found["intervals"][key][1]
    assert found["fits"]
    assert found["predicted"] == pytest.approx(found["observed"], abs=0.15)
    assert found["findings"][1].startswith("This would save the most: Measure the parts.")
    for text in (command("log", "advice", "--log", log).out, page_of(log, "/charts?part=P-400")):
        assert all(said in text for said in (*found["findings"], "Slope at the target"))
    assert "Slope at the target" not in page_of(log, "/charts?part=P-400&verdict=pass")


@pytest.mark.long
def test_dirty_bearings_do_not_fit():
    records = advised_lot(Truth(dirt=0.4))
    review = review_of(part(), records, records, None)
    assert on_the_fit(review).startswith("The adviser's model does not fit these bearings.")
    assert "rough" in on_savings(review)[0]
