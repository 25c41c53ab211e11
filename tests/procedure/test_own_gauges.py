"""The shop's own gauges, the sum of dimensions, and the conditions of a pull."""

import json
import math
import random

import pytest

import rig
from rig.procedure.gauges.station import Station
from rig.procedure.view import Action
from rig_drivers.readings import Reading
from tests.api.program import wired
from tests.bench import PART, TYPED_BENCH, recipe_of, records_in
from tests.benchmarks.bench_dimensions import CASES, figures
from tests.cli.command import command
from tests.log.outputs import document, page_of
from tests.procedure.gauge_checks import check
from tests.quality.lots import record, write_log

STEP = '[[steps]]\ntext = "Measure it"\nvalue = "Cover step"\nunit = "mm"\ngauge = "Calliper"\n'
LIMITED = PART + STEP + "lower = 12.2\nupper = 12.4\n"
LIVE = TYPED_BENCH + '[gauges.calliper]\ndriver = "opto-rs232"\nport = "COM9"\nid = "C-1"\n'
FROM_A_FILE = (
    PART
    + '[gauging]\nby = "dimensions"\nadd = ["Cover step"]\nsubtract = ["Bed depth"]\n'
    + '[[steps]]\ntext = "Scan the cover"\nscan = "Cover"\n'
    + STEP.replace("Calliper", "cmm")
    + 'of = "Cover"\nupper = 13\n'
    + '[[steps]]\ntext = "Measure the bed"\nvalue = "Bed depth"\nunit = "µm"\n'
)


@pytest.fixture
def unplugged(monkeypatch):
    monkeypatch.setattr(Station, "listen", lambda *_: None)


def show(bench, *values):
    station = bench.runner.station
    station.gauges["calliper"].recent.clear()
    station.receive("calliper", [Reading(mm, "mm", 0.001, station.now()) for mm in values])
    bench.runner.poll()


@pytest.mark.parametrize(
    ("gauge", "unit", "true"),
    [
        ('driver = "opto-rs232"\nport = "a"', "µm", 12345),
        ('driver = "u-wave"\nport = "a"\nchannel = 10000', "mm", 12.345),
        ('driver = "mt-sics"\nport = "a"', "g", 612.5),
        ('driver = "xy-md02"\nport = "a"', "°C", 23.4),
        ('driver = "manual"', "HRC", 58),
    ],
)
def test_any_gauge_feeds_a_step_through_its_driver(tmp_path, log, gauge, unit, true):
    (file := tmp_path / "bench.toml").write_text(
        f'{TYPED_BENCH}[gauges.calliper]\n{gauge}\nid = "C-1"'
    )
    part = recipe_of(PART + STEP.replace('"mm"', f'"{unit}"') + "upper = 20000\n")
    bearing = rig.SimulatedBearing(values={"Cover step": true})
    found = rig.simulate(part, bench=file, bearing=bearing, log=log)
    assert found.values["own_cover_step"] == pytest.approx(true, rel=1e-4)
    [logged] = records_in(log, gauge="C-1")
    assert logged.findings.results[0].source == ("typed" if "manual" in gauge else "gauge")


@pytest.mark.usefixtures("unplugged")
def test_a_live_value_must_be_there_be_steady_and_be_new(open_bench):
    bench = open_bench(LIMITED, LIVE, serial="A-1")
    bench.enter_until("own.")
    for values, said in (((), "gives no reading"), ((12.2, 12.3), "still changing"), ((12.3,), "")):
        show(bench, *values)
        bench.type("")
        assert (said in bench.refusal, bool(bench.refusal)) == (True, bool(said))
    bench.pull(40)
    bench.finish()
    bench.type("A-2")
    bench.enter_until("own.")
    show(bench, 12.3)
    bench.type("")
    assert "has not moved" in bench.refusal
    show(bench, 12.5)
    bench.type("")
    assert (bench.shows[1], bench.prompt.enter) == ("bad", "Go on, as failed")
    bench.runner.act(Action.CONCEDE)
    bench.type("Q 3", "Agreed")
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.verdict, findings.gauges) == ("concession", ["C-1"])


def test_a_shops_gauge_is_checked_and_recalled_like_any_other(open_bench):
    gauge = '[gauges.calliper]\ndriver = "manual"\n'
    gauge += 'check = { references = ["10 mm"], allowed = "20 µm" }'
    bench = open_bench(PART + STEP, f'name = "B"\n{TYPED_BENCH}{gauge}', serial="A-1")
    bench.enter_until("own.")
    bench.type(12.3)
    bench.pull(40)
    bench.finish()
    assert "A-1" in check(bench, 10.1, 10.1).lines[-1]


@pytest.mark.parametrize(
    ("part", "bench", "said"),
    [
        (PART + STEP, TYPED_BENCH, r"needs \[gauges.calliper\]"),
        (PART + STEP.replace('"mm"', '"g"'), LIVE, "gives mm, but 'Cover step' is in g"),
        (PART, LIVE.replace("gauges.calliper", "gauges.radial"), "is the name of"),
        (FROM_A_FILE.replace('["Bed depth"]', '["Depth"]'), LIVE, "names 'Depth'"),
        (FROM_A_FILE + 'before = "verdict"', LIVE, "must be a length, before"),
        (FROM_A_FILE.replace('of = "Cover"', 'of = "Lid"'), LIVE, "of names 'Lid'"),
    ],
)
def test_files_that_cannot_work_are_refused(open_bench, part, bench, said):
    with pytest.raises(rig.InputError, match=said):
        open_bench(part, bench)


def test_a_value_is_looked_up_by_a_scan_with_no_key_or_else_typed(open_bench, tmp_path):
    rows = "Date;Part;Cover step [mm]\nMon;K-1;12,1\nMon;K-2;13,5\nTue;k-1;12,345\n"
    (file := tmp_path / "cmm.csv").write_text(rows)
    setup = (
        f"{TYPED_BENCH}[gauges.cmm]\ndriver = 'table'\nfile = '{file}'\nkey = 'Part'\nid = 'CMM-1'"
    )
    bench = open_bench(FROM_A_FILE, setup)

    def scan(serial, cover):
        bench.type(serial)
        bench.enter_until("own.cover")
        bench.type(cover)

    for serial, cover, typed, gauges in (
        ("A-1", "K-1", [], ["CMM-1"]),
        ("A-2", "K-9", [12.345], []),
    ):
        scan(serial, cover)
        assert ("has no row for K-9" in str(bench.prompt.warnings)) == bool(typed)
        bench.type(*typed, 12000)
        bench.pull(40)
        findings = bench.finish().findings
        assert (findings.dimensions, findings.gauges) == (("Cover step - Bed depth", 0.345), gauges)
        assert findings.tightenings == 1
    scan("A-3", "K-2")
    assert bench.prompt.title == "Cover step is out of limits: 13.5 mm"


def test_the_next_bearings_shims_follow_its_dimensions(open_bench):
    part = (
        PART
        + '[gauging]\nby = "dimensions"\nadd = ["Cover step"]\n'
        + STEP.replace('gauge = "Calliper"', "")
    )
    bench, advised = open_bench(part), []
    for serial, mm in enumerate((12.3, 12.35, 123.5)):
        bench.type(f"A-{serial}")
        bench.enter_until("own.")
        bench.type(mm)
        bench.enter_until("adjust.fit")
        advised.append(bench.prompt.setting)
        bench.pull(40)
        bench.finish()
    assert advised[:2] == [0.3, 0.35]
    assert 0.3 <= advised[2] <= 0.35  # a slipped decimal point is not believed


@pytest.mark.long
def test_a_good_sum_saves_tightenings_and_a_bad_one_does_no_harm():
    found = {name: figures(CASES[name], 6, 16) for name in CASES if "to 6" not in name}
    without = found.pop("No dimensions")[0]
    assert found["Good to 3 µm"][0] < without - 0.3
    assert max(tightenings for tightenings, _ in found.values()) < without + 0.2


@pytest.mark.parametrize(
    ("times", "said"), [(1, "predicts the setting."), (0, "hardly predicts"), (-1, "wrong sign")]
)
def test_the_process_report_says_how_well_the_sum_foretells(log, times, said):
    rng, records = random.Random(1), []
    for n in range(20):
        right = rng.gauss(0.3, 0.02)
        total = 12 + times * right + rng.gauss(0, 0.004)
        records.append(record(n, rng.gauss(10, 0.1), setting=right, dimensions=("A - B", total)))
    write_log(log, records)
    assert said in json.loads(command("log", "compare", "--json", "--log", log).out)["dimensions"]
    assert said in page_of(log, "/charts?part=P-400")


def test_temperature_and_speed_are_recorded_with_no_step_and_are_plotted(tmp_path, log):
    probe = '[gauges.room]\ndriver = "xy-md02"\nport = "probe"\nid = "T-1"\n'
    (file := tmp_path / "bench.toml").write_text(wired("scale") + probe)
    plain = rig.simulate(recipe_of(PART), bench=file, log=log)
    assert not [prompt for prompt in plain.prompts if prompt.step.startswith("own")]
    assert "During the pulls: room 21 °C." in document(log, "report", plain.serial)
    dead = rig.LineFault("room", "unplugged", at="assemble", after=0, lasts=10_000)
    serial = rig.simulate(recipe_of(PART), bench=file, faults=[dead], log=log).serial
    assert "room not measured" in document(log, "report", serial)
    warm = [record(n, 10 + math.sin(n), conditions=(("room", 18 + n, "°C"),)) for n in range(6)]
    assert "room, °C" in page_of(write_log(tmp_path / "warm.db", warm), "/charts?part=P-400")


def test_a_speed_is_shown_live_and_a_pull_outside_its_range_is_refused(log, monkeypatch):
    part = recipe_of(
        PART.replace("[resistance]", '[resistance]\nplaces = 1\nspeed = ["3 rpm", "5 rpm"]')
    )
    good = rig.simulate(part, log=log)
    [(name, rpm, _)] = records_in(log)[0].findings.conditions
    assert (name, rpm, good.refusals) == ("speed", pytest.approx(4, rel=0.05), ())
    assert any("rpm (3 to 5 rpm)" in prompt.text for prompt in good.prompts)
    monkeypatch.setattr("rig_simulators.technician.at_speed", lambda motion, _: motion)
    slow = rig.simulate(part)
    assert (slow.verdict, slow.refusals[0]) == (
        "fail",
        "That was too slow. Pull again, at 3 to 5 rpm.",
    )


@pytest.mark.usefixtures("unplugged")
@pytest.mark.parametrize("way", [Action.PARK, Action.BACK, Action.REPEAT])
def test_a_gauges_value_out_of_limits_cannot_be_erased(open_bench, way):
    bench = open_bench(LIMITED, LIVE, serial="A-1")
    bench.enter_until("own.")
    show(bench, 12.5)
    bench.type("")
    bench.runner.act(way)
    if way is Action.PARK:
        bench.type("A-1")
        assert bench.prompt.title == "Cover step is out of limits: 12.5 mm"
        bench.runner.act(Action.REPEAT)
    assert [retest.value for retest in bench.runner.job.retests] == [12.5]


@pytest.mark.parametrize(("wrong", "right"), [(12.3, 12.5), (12.5, 12.3)])
def test_a_value_is_looked_up_anew_when_the_serial_number_is_changed(
    open_bench, tmp_path, wrong, right
):
    (file := tmp_path / "cmm.csv").write_text(f"Part,Cover step\nA-1,{wrong}\nA-2,{right}\n")
    setup = f"{TYPED_BENCH}[gauges.calliper]\ndriver = 'table'\nfile = '{file}'\nkey = 'Part'"
    bench = open_bench(LIMITED, setup, serial="A-1")
    bench.enter_until("own." if wrong > 12.4 else "adjust.turn")
    bench.runner.act(Action.SERIAL)
    bench.type("A-2")
    assert ("out of limits" in bench.prompt.title) == (right > 12.4)
    bench.type(*[""] * (right > 12.4))
    job = bench.runner.job
    assert ([result.value for result in job.results], job.retests) == ([right], ())
