"""`make endurance` works 1,000 bearings with slips, and 200 without. CI works fewer."""

import json

import pytest

from rig.demo import follower
from rig.demo.auto import work
from rig.demo.bench import usual_bench
from rig.demo.examples import load_part_or_example
from rig.demo.mishaps import Mishap
from rig.demo.screwing import WrenchSlip
from rig.demo.session import TwinRunner, open_demo, open_twin
from rig.exchange.columns import json_row
from tests.bench import rig
from tests.log.rows import rows_of

CLEARLY = 0.03  # of the target, or a tenth of a run-out's limit


def clearly_bad(truth):
    resistance = abs(truth["true_resistance_nm"] / 10 - 1) > 0.1 + CLEARLY
    return resistance or max(truth["true_radial_mm"], truth["true_axial_mm"]) > 1.1 * 0.04


def check(record, truth):
    row = json_row(record)
    assert row["verdict"] != "pass" or not clearly_bad(truth), row
    for key in ("radial_mm", "axial_mm"):
        assert row[key] is None or row[key] == pytest.approx(truth[f"true_{key}"], abs=0.003), row
    if row["verdict"] == "pass":
        assert row["resistance_nm"] == pytest.approx(truth["true_resistance_nm"], rel=0.05), row


@pytest.mark.long
def test_each_kind_of_slip_is_made_and_none_gets_a_wrong_number_logged(log, monkeypatch):
    kinds, made = iter([Mishap, *Mishap.kinds]), set()
    monkeypatch.setattr(follower, "draw_mishap", lambda _: next(kinds)())
    with open_demo(log, load_part_or_example("lel4-400"), seed=1, fast=True, mishaps=True) as demo:
        for record in work(demo, len(Mishap.kinds) + 1):
            check(record, demo.follower.truth)
            made.add(demo.follower.mishap.happened)
    need_other_files = {"dials-swapped", "minus-forgotten", "mistyped-pull", "zero-too-many"}
    assert {kind.name for kind in Mishap.kinds} - made == need_other_files


@pytest.mark.long
def test_the_json_tells_the_slip_and_the_truth(log):
    row = json.loads(rig("demo", "--auto", "--mishaps", "--json", "--log", log).stdout)
    assert row["mishap"] in (None, *(kind.name for kind in Mishap.kinds))
    assert row["radial_mm"] == pytest.approx(row["true_radial_mm"], abs=0.003)


@pytest.mark.parametrize(
    "seed", [11, *(pytest.param(seed, marks=pytest.mark.full) for seed in (12, 13, 14))]
)
@pytest.mark.long
def test_no_clearly_bad_bearing_passes_a_long_shift(log, seed, effort):
    bearings = effort(long=20, full=250)
    with open_demo(
        log, load_part_or_example("lel4-400"), seed=seed, fast=True, mishaps=True
    ) as demo:
        bad = 0
        for record in work(demo, bearings):
            check(record, demo.follower.truth)
            bad += clearly_bad(demo.follower.truth)
    assert bad > bearings / 10  # else the test would prove nothing


@pytest.mark.long
def test_honest_pulls_and_sweeps_are_hardly_ever_refused(log, effort):
    bearings = effort(long=15, full=200)
    with open_demo(log, load_part_or_example("lel4-400"), seed=15, fast=True) as demo:
        list(work(demo, bearings))
        measured = sum("instruments" in e.content() for e in rows_of(demo.log, "step"))
        refused = len(list(rows_of(demo.log, "refused")))
    print(f"{refused} refused, {measured} taken")
    assert measured >= 3 * bearings  # else the test would prove nothing
    assert refused <= effort(long=0.05, full=0.01) * measured  # a small sample scatters more


@pytest.mark.long
def test_no_bearing_with_a_missed_or_wrong_screw_passes(log, effort):
    part, made = load_part_or_example("lel4-400", in_rounds=True), set()
    with open_twin(TwinRunner, log, part, usual_bench(wrench=True), seed=16, mishaps=True) as demo:
        # Each kind of slip comes first, so that a short shift has them all too.
        slips = (kind() for kind in WrenchSlip.kinds)
        draw = demo.follower.next_mishap
        demo.follower.next_mishap = lambda serial: next(slips, None) or draw(serial)
        for record in work(demo, effort(long=5, full=80)):
            truth = demo.follower.truth
            check(record, truth)
            assert record.findings.verdict != "pass" or truth["true_screws_right"]
            assert "by hand" not in str(record.findings.remarks)
            made.add(demo.follower.mishap.happened)
    assert {kind.name for kind in WrenchSlip.kinds} <= made
