"""Where the minutes and the shims go, and who stands out."""

import json
import math
import random
from datetime import UTC, datetime, timedelta

import pytest
from msgspec.structs import replace

from rig.procedure.view import Action
from rig.quality.comparison import compare
from rig.quality.shims import _sets_for
from tests.bench import PART
from tests.cli.command import command
from tests.log.clock import set_clock
from tests.log.outputs import page_of
from tests.quality.lots import record, write_log

WITH_PLAY = PART + '[gauging]\nby = "play"\n'


@pytest.fixture
def wait(monkeypatch):
    """The log's clock stands still, but for these minutes."""
    now = datetime(2026, 3, 2, 6, tzinfo=UTC)

    def go_on(minutes):
        nonlocal now
        now += timedelta(minutes=minutes)
        set_clock(monkeypatch, now.isoformat())

    go_on(0)
    return go_on


def report(log, what, *more):
    done = command("log", what, "--json", *more, "--log", log)
    assert done.code == 0, done.err
    return [json.loads(line) for line in done.out.splitlines()]


def build(bench, wait, serial, *, fit=3, play=0, between=lambda: None):
    bench.type(serial)
    wait(10)
    if play:
        bench.carry_on("gauge.secure")
        wait(play)
    bench.carry_on("adjust.fit")
    between()
    wait(fit)
    bench.pull(40)
    bench.enter_until("runout.radial")
    wait(2)
    bench.finish()


def test_minutes_by_stage_leave_out_parked_time_and_breaks(open_bench, log, wait):
    bench = open_bench(lot="L-1")

    def park():
        bench.runner.act(Action.PARK)
        wait(7)
        bench.type("A-2")

    build(bench, wait, "A-1")
    build(bench, wait, "A-2", between=park)
    build(bench, wait, "A-3", fit=48)
    [found] = report(log, "times")
    assert found["stages"] == {"Assemble": 10, "Adjust": 3, "Run-out": 2, "Verdict": 0}
    assert (found["minutes"], found["tightenings"], found["breaks"]) == (15, 1, 1)
    assert found["by_lot"] == [{"name": "L-1", "bearings": 3, "minutes": 15, "tightenings": 1}]
    assert report(log, "times", "--break-after", 60)[0]["minutes"] == 30
    assert "A-3" in command("log", "times", "--each", "--log", log).out
    page = page_of(log, "/times?lot=l-1")
    assert "15.0 minutes and 1.00 tightenings" in page
    assert "Only these records: lot l-1." in page


def test_the_loose_assembly_counts_and_the_shops_own_times_say_whether_it_pays(
    open_bench, log, wait
):
    with open_bench(WITH_PLAY) as bench:
        for n in range(5):
            build(bench, wait, f"A-{n}", play=6 + n / 10)
    [found] = report(log, "times")
    assert found["tightenings"] == 2
    assert "takes 6.2 minutes, and one more adjustment 3.0" in found["play"][0]
    bench = open_bench()
    for n in range(5):
        build(bench, wait, f"B-{n}", fit=3 + n / 10)
    assert "costs time. With it: 21.2 minutes and 2.00" in report(log, "times")[0]["play"][0]


def test_shims_are_counted_for_every_screw_and_a_reworked_bearing_once(open_bench, log):
    bench = open_bench(PART.replace('"0.3 mm"', '"0.3 mm"\nstock = ["0.1 mm"]'))
    bench.work("A-1", radial=0.06)
    for serial in ("A-1", "A-2"):
        bench.work(serial)
    [use] = report(log, "shims", "--next", 10)
    assert (use["thickness_mm"], use["bearings"], use["used"], use["needed"]) == (0.1, 2, 72, 360)
    assert use["order_number"] in command("log", "shims", "--log", log).out


def test_the_forecast_of_shims_is_nearly_always_enough_and_not_lavish():
    rng, enough, spare = random.Random(1), 0, []
    for _ in range(400):
        counts = rng.choices([0, 1, 2], [5, 4, 1], k=70)
        sets = _sets_for(40, counts[:30], 2)
        enough += sets >= sum(counts[30:])
        spare.append(sets / 24)
    assert enough >= 380
    assert sum(spare) / 400 < 1.7


def shop(rng, high=1.0, lots=("L-1", "L-2"), count=45):
    """Each is adjusted until it reads on target. Operator 2 reads `high` times the truth."""
    for n in range(count):
        name = f"Operator {n % 3}"
        gain, right = high if name == "Operator 2" else 1.0, rng.gauss(0.3, 0.004)
        last = right + math.log(gain) / 10 + rng.uniform(-0.005, 0.005)
        tries = [(mm, 10 * gain * math.exp(10 * (right - mm)), 0.1, 0) for mm in (0.26, last)]
        made = record(n, tries[-1][1], setting=last, tries=tuple(tries), lot=lots[n % len(lots)])
        yield replace(made, findings=replace(made.findings, operator=name))


def test_an_operator_who_reads_high_is_named_and_nobody_else(log):
    write_log(log, shop(random.Random(1), 1.12))
    [said] = report(log, "compare")[0]["findings"]
    assert said.startswith("Operator 2: the resistance at the same setting is 1")
    assert said in command("log", "compare", "--log", log).out
    assert said in page_of(log, "/charts?part=P-400")


def test_of_two_operators_neither_is_named_alone():
    two = [one for one in shop(random.Random(1), 1.12) if one.findings.operator != "Operator 1"]
    [said] = compare(two).findings
    assert ("Operator 0" in said, "Operator 2" in said) == (True, True)


def test_an_operator_who_had_a_lot_alone_is_not_blamed_for_it():
    [said] = compare(list(shop(random.Random(1), 1.12, ("L-0", "L-1", "L-2")))).findings
    assert ("Operator 2" in said, "Lot L-2" in said, "same bearings" in said) == (True, True, True)


def test_chance_alone_hardly_ever_names_anyone():
    rng = random.Random(2)
    assert sum(bool(compare(list(shop(rng))).findings) for _ in range(100)) <= 3
    assert "Nothing can be compared" in compare(list(shop(rng, 1.5, count=6))).conclusion[0]


def measured_shop(rng, high=1.08, thicker=0.0, count=30):
    """The parts scatter by 30 µm, and their sum shows that. Operator 1's are `thicker`."""
    for n in range(count):
        gain, parts = high if n % 2 else 1.0, rng.gauss(0.3 + n % 2 * thicker, 0.03)
        right = rng.gauss(parts, 0.003)
        last = right + math.log(gain) / 10 + rng.uniform(-0.005, 0.005)
        settings = (last + rng.gauss(0, 0.02), last)
        read = [10 * gain * math.exp(10 * (right - mm)) * rng.gauss(1, 0.01) for mm in settings]
        tries = tuple((mm, nm, 0.1, 0) for mm, nm in zip(settings, read, strict=True))
        made = record(n, read[-1], setting=last, tries=tries, dimensions=("A - B", 12 + parts))
        yield replace(made, findings=replace(made.findings, operator=f"Operator {n % 2}"))


def test_an_operator_who_reads_high_shows_once_the_dimensions_are_subtracted(log):
    write_log(log, measured_shop(random.Random(1), thicker=-0.025))
    [found] = report(log, "compare")
    [high] = [group for group in found["groups"] if group["name"] == "Operator 1"]
    assert 0.03 < high["interval"][0] < 0.08 < high["interval"][1] < 0.13
    assert found["dimensions_subtracted"]
    assert "Operator 1" in found["findings"][0]
    assert "95 % interval" in page_of(log, "/charts?part=P-400")


def test_the_intervals_cover_the_true_difference_and_thicker_parts_blame_nobody():
    rng = random.Random(3)
    found = [compare(list(measured_shop(rng))) for _ in range(100)]
    intervals = [g.interval for one in found for g in one.groups if g.name == "Operator 1"]
    assert sum(low < 0.08 < high for low, high in intervals) >= 90
    assert sum(bool(one.findings) for one in found) >= 95
    alike = (compare(list(measured_shop(rng, 1.0, thicker=0.06))) for _ in range(100))
    assert sum(bool(one.findings) for one in alike) <= 3


def test_a_mistyped_sum_is_not_subtracted_and_that_is_said():
    first, *others = measured_shop(random.Random(1))
    slip = replace(first, findings=replace(first.findings, dimensions=("A - B", 21.3)))
    assert "1 bearing has no usable sum" in compare([slip, *others]).conclusion[-1]


def test_tries_without_preload_do_not_flatten_the_slope():
    def with_a_loose_try(one):
        tries = ((0.8, 1.5, 0.1, 0), *one.findings.tries)
        return replace(one, findings=replace(one.findings, tries=tries))

    records = list(measured_shop(random.Random(1)))
    assert compare(list(map(with_a_loose_try, records))).groups == compare(records).groups


def test_a_voided_fail_shows_beside_the_yield(log, tmp_path):
    write_log(log, [record(1), record(2, 10.1)], voided=[record(3, 20), record(4)])
    [found] = report(log, "yield", "--by", "operator", "--all")
    assert (found["first_pass_yield"], found["voided_fails"]) == (1, 1)
    texts = [command(*words, "--log", log).out for words in (("log", "yield"), ("spc",))]
    assert all("1 voided fail" in text for text in (*texts, page_of(log, "/")))
    assert "Voided fails 1" in page_of(log, "/charts?part=P-400")


def test_a_value_that_was_only_the_last_one_measured_is_not_compared():
    *records, broken_off = (record(n, 10 if n < 9 else 30, lot="L-1") for n in range(10))
    last = [replace(one, last_measured=True) for one in broken_off.findings.results]
    records.append(replace(broken_off, findings=replace(broken_off.findings, results=tuple(last))))
    assert {group.resistance for group in compare(records).groups} == {10}
