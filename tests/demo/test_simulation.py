"""A user's files, on a bearing with true values of its own."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
import tomlkit

import rig
from rig.demo.examples import load_part_or_example
from rig.demo.simulation import FAULTS
from rig.demo.standalone import SimulatedBench
from rig.setup.bench import load_bench
from rig.setup.instrument import driver_names
from tests.bench import PART, TYPED_BENCH, recipe_of, records_in
from tests.cli.command import command
from tests.drivers.plugin import example
from tests.procedure.gauge_checks import BLOCK

GOOD = rig.SimulatedBearing(resistance=10.0, setting=0.3, radial=0.021, axial=0.033)
QUICK = PART.replace("[resistance]", "[resistance]\nplaces = 2")
TYPED = tomlkit.loads(TYPED_BENCH).unwrap()
LEVER = {"lever": "250 mm"}
PULLING = [
    {"driver": "mark10", "unit": "lbF", **LEVER},
    {"driver": "mark10", "stream": False},
    {"driver": "sauter-fh", "unit": "kgf", "decimals": 3, **LEVER},
    {"driver": "imada-zt", "unit": "Nm"},
    {"driver": "shimpo-fgv", "unit": "N", **LEVER},
    {"driver": "laumas", "unit": "kg", "decimals": 2, **LEVER},
    {"driver": "hp-force", "unit": "N", **LEVER},
    {"driver": "ascii", "request": r"R\r", "pattern": r"F:{value};*#\*", "unit": "Ncm",
     "echo": True},
    {"driver": "modbus", "port": "tcp://gauge", "register": 4, "type": "uint16", "scale": 0.01,
     "byte_order": "low-first", "unit": "Nm"},
    *({"driver": name, **LEVER} for name in ("imada-ds2", "lutron", "wagner", "mecmesin", "hx711")),
    {"driver": "mt-sics", **LEVER},
    *({"driver": name} for name in ("futek-usb", "dyn200", "norbar-ttt", "shimpo-fg7000t")),
]  # fmt: skip
DIALS = [
    {"driver": "mitutoyo", "unit": "in", "channel": 3},
    {"driver": "opto-rs232"},
    {"driver": "opto-rs232", "cable": "simplex", "unit": "in", "decimals": 5},
    {"driver": "u-wave", "channel": 10000},
    {"driver": "ascii", "on_key": True, "unit": "mm", "decimals": 3},
    *({"driver": name} for name in ("mw-multiplexer", "mahr-millimar", "mahr-c1202", "rs485-dial")),
]


@pytest.fixture
def bench_with(tmp_path):
    def write(**tables):
        for role, table in tables.items():
            tables[role] = (
                table if table["driver"] == "manual" else {"port": f"/dev/{role}", **table}
            )
        (path := tmp_path / "bench.toml").write_text(tomlkit.dumps(TYPED | tables), "utf-8")
        return path

    return write


def simulate(part=QUICK, bearing=GOOD, **options):
    return rig.simulate(recipe_of(part), bearing=bearing, **options)


def assert_true_values(record):
    assert (record.verdict, record.refusals) == ("pass", ())
    assert record.resistance_nm == pytest.approx(10, rel=0.025)
    assert (record.radial_mm, record.axial_mm) == pytest.approx((0.021, 0.033), abs=0.0025)


def test_every_driver_is_among_those_tried_below():
    elsewhere = {"open-protocol", "tohnichi-cem3", "xy-md02"}  # in tests/procedure
    assert {table["driver"] for table in (*PULLING, *DIALS)} == set(driver_names()) - elsewhere


@pytest.mark.long
@pytest.mark.parametrize("table", [*PULLING, *DIALS], ids=lambda table: table["driver"])
def test_each_instrument_is_read_through_its_driver_with_its_settings(bench_with, log, table):
    role = "resistance" if table in PULLING else "radial"
    assert_true_values(simulate(bench=bench_with(**{role: table}), log=log))
    [record] = records_in(log, simulated=True)
    assert (role, table["driver"]) in [(g.role, g.driver) for g in record.findings.instruments]


def test_typed_gauges_in_other_units_and_at_marked_stops(bench_with):
    tables = {
        "resistance": {"driver": "manual", "unit": "kg", **LEVER},
        "radial": {"driver": "manual", "unit": "µm"},
        "angle": {"driver": "manual", "stops": 24},
    }
    assert_true_values(simulate(bench=bench_with(**tables)))


@pytest.mark.long
def test_a_tighter_limit_does_not_shrink_the_runout_and_a_seed_repeats():
    part = QUICK.replace('axial = "0.04 mm"', 'axial = "0.02 mm"')
    one, same, other = (simulate(part, seed=seed) for seed in (1, 1, 2))
    assert (one.failed, one.axial_mm) == (("axial",), pytest.approx(0.033, abs=0.001))
    assert one.tries == same.tries != other.tries


def test_slope_unevenness_and_tight_spot_are_the_bearings_own(bench_with):
    steep = simulate(bearing=replace(GOOD, setting=0.31, slope=200), bench=bench_with())
    assert steep.tries[0].resistance == pytest.approx(12, rel=0.06)
    uneven = simulate(PART, replace(GOOD, unevenness=0.15), bench=bench_with()).row
    assert uneven["resistance_highest_nm"] - uneven["resistance_lowest_nm"] > 2
    dented = simulate(bearing=replace(GOOD, tight_spot=1.0))
    assert (dented.verdict, "even" in dented.reason) == ("fail", True)


def test_the_shape_of_the_runout_reaches_the_record(log):
    simulate(bearing=replace(GOOD, shape={2: 1}), log=log)
    shape = records_in(log)[0].findings.result("radial").shape
    assert shape.ovality > 10 * shape.eccentricity


@pytest.mark.parametrize(
    ("part", "name", "value"),
    [
        ("linear-guide", "parallelism", 0.5),
        ("linear-table", "repeatability", 0.3),
        ("flanged-unit", "clearance", 0.2),
        ("slewing-ring", "resistance", 200),
        ("sealed", "sealed", 100),
    ],
)
def test_other_kinds_of_part_have_true_values_too(bench_with, part, name, value):
    recipe, bench = load_part_or_example(part), bench_with()
    good = rig.simulate(recipe, bench=bench)
    assert (good.verdict, name in good.notices[0]) == ("pass", True)
    bad = rig.simulate(recipe, bench=bench, bearing=rig.SimulatedBearing(values={name: value}))
    assert (bad.failed, bad.values[name]) == ((name,), pytest.approx(value, rel=0.03))


def test_a_shops_own_steps_and_a_due_gauge_check_are_worked(tmp_path):
    steps = '[[steps]]\ntext = "Scan"\nscan = "Batch"\n'
    steps += '[[steps]]\ntext = "Warm?"\nvalue = "Room air"\nunit = "°C"\nupper = 25\n'
    (bench := tmp_path / "bench.toml").write_text(
        TYPED_BENCH + BLOCK + '\noverdue = "refuse"', "utf-8"
    )
    warm = simulate(QUICK + steps, replace(GOOD, values={"Room air": 31}), bench=bench)
    assert (warm.failed, "check.result" in warm.dialogue) == (("own_room_air",), True)


def test_a_lot_teaches_the_adviser(bench_with):
    lot = [replace(GOOD, setting=0.4, serial=f"L-{n}") for n in range(3)]
    first, _, last = simulate(bearing=lot, bench=bench_with())
    assert (first.advice[0], last.serial) == (0.3, "L-2")
    assert last.assemblies < first.assemblies


@pytest.mark.long
@pytest.mark.parametrize("fault", FAULTS)
def test_no_line_fault_in_mid_pull_gives_a_wrong_number(bench_with, fault):
    bench = bench_with(resistance={"driver": "mark10", "stream": False, **LEVER})
    record = simulate(bench=bench, faults=[rig.LineFault("resistance", fault)])
    assert f"{fault} begins" in record.dialogue
    assert record.resistance_nm == pytest.approx(10, rel=0.025)


@pytest.mark.long
def test_a_slip_is_caught_or_said_to_be_impossible(bench_with):
    slipped = simulate(bearing=replace(GOOD, radial=0.06), slip="dial-not-touching")
    assert (slipped.failed, len(slipped.refusals)) == (("radial",), 1)
    assert "cannot happen" in simulate(slip="short-pull", bench=bench_with()).notices[0]


@pytest.mark.parametrize("own_simulator", [True, False])
def test_a_plug_in_brings_its_simulator_or_is_stood_in_for(install, bench_with, own_simulator):
    source = example("python")
    assert "simulate=" in source
    install(source if own_simulator else source.replace("simulate=send", "simulate=None"))
    record = simulate(bench=bench_with(resistance={"driver": "acme", **LEVER}))
    assert_true_values(record)
    assert any("acme itself is not tested" in notice for notice in record.notices) != own_simulator


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: rig.SimulatedBearing(resistance=-1), "resistance: -1 cannot be used"),
        (lambda: rig.SimulatedBearing(radial="0.02 mm"), "Give a number"),
        (lambda: rig.SimulatedBearing(axial=float("nan")), "axial"),
        (lambda: rig.SimulatedBearing(shape={}), "shape"),
        (lambda: rig.LineFault("radial", "unpluged"), "unplugged"),
        (lambda: rig.simulate("absent.toml"), "absent.toml"),
        (lambda: rig.simulate(5), "path"),
        (lambda: simulate(bearing=6.0), "SimulatedBearing"),
        (lambda: simulate(bearing=replace(GOOD, values={"radil": 1})), "radial"),
        (lambda: simulate(slip="short"), "short-pull"),
        (lambda: simulate(faults=[rig.LineFault("force", "cut")]), "no connected gauge 'force'"),
        (lambda: simulate(faults=[rig.LineFault("radial", "cut", at="lunch")]), "never began"),
        (
            lambda: simulate(faults=[rig.LineFault("resistance", "unplugged", lasts=1e9)]),
            "cannot go on",
        ),
    ],
)
def test_bad_input_names_the_cure(call, cure):
    with pytest.raises(rig.InputError, match=cure):
        call()


@pytest.mark.long
def test_a_mistake_in_the_bench_file_shows(bench_with):
    with pytest.raises(rig.InputError, match="needs a lever"):
        simulate(bench=bench_with(resistance={"driver": "mark10", "unit": "N"}))
    with pytest.raises(rig.InputError, match="Overload"):
        simulate(bench=bench_with(resistance={"driver": "mark10", "capacity": "0.1 N", **LEVER}))


@pytest.mark.long
def test_the_demo_and_the_served_bench_take_a_bench_file(bench_with, log, tmp_path):
    bench = bench_with(resistance={"driver": "dyn200", "id": "T-1"})
    bench.write_text(bench.read_text("utf-8") + '[plant]\nurl = "postgresql://u@127.0.0.1:1/q"\n')
    row = json.loads(command("demo", "--auto", "--json", "--bench", bench, "--log", log).out)
    assert (row["gauges"], row["simulated"]) == (["T-1"], True)
    with SimulatedBench(
        served := Path(tmp_path, "sim.toml"), log, recipe_of(PART), like=bench
    ) as sim:
        twin = load_bench(served)
        assert (twin.simulated, twin.plant, "radial" not in twin.instruments) == (True, None, True)
        sim.hold("resistance", 7.5)
        with rig.open_gauge("dyn200", twin.instruments["resistance"].port) as gauge:
            assert gauge.read().value == pytest.approx(7.5)


@pytest.mark.long
def test_an_overloaded_gauge_is_named_as_the_cause(tmp_path):
    bench = tmp_path / "small.toml"
    bench.write_text(
        '[resistance]\ndriver = "sauter-fh"\nport = "COM3"\nunit = "N"\n'
        'lever = "250 mm"\ncapacity = "100 N"\n'
    )
    part = recipe_of(PART.partition("[runout]")[0])
    with pytest.raises(rig.InputError, match=r"(?i)cannot go on.*overload"):
        rig.simulate(part, bench=bench, bearing=rig.SimulatedBearing(resistance=40, setting=0.3))


def test_swapped_dials_do_not_pass_a_bad_radial_run_out():
    part = recipe_of(PART.replace('axial = "0.04', 'axial = "0.08'))
    record = rig.simulate(
        part, bearing=rig.SimulatedBearing(radial=0.06, axial=0.02), slip="dials-swapped"
    )
    assert (record.failed, record.radial_mm) == (("radial",), pytest.approx(0.06, abs=0.002))


@pytest.mark.parametrize(
    "slip",
    [
        "quick-turn",
        "wrong-word",
        "code-identifier",
        "other-keyboard-layout",
        "badge-as-serial",
        "parked",
    ],
)
@pytest.mark.long
def test_a_slip_that_the_bench_catches_leaves_a_true_record(slip):
    bearing = rig.SimulatedBearing(
        resistance=10, setting=0.3, radial=0.005, axial=0.005, serial="WR-7"
    )
    record = rig.simulate(recipe_of(PART), bearing=bearing, slip=slip)
    assert not any(slip in notice for notice in record.notices)
    assert (record.serial, record.assemblies) == ("WR-7", 1)
    assert record.resistance_nm == pytest.approx(10, rel=0.03)
    assert bool(record.refusals) == (slip == "quick-turn")


def test_a_mistyped_target_fails_the_bearing_even_on_a_display_of_four_digits(tmp_path):
    gauges = TYPED | {"resistance": {"driver": "imada-ds2", "port": "a"} | LEVER}
    (file := tmp_path / "bench.toml").write_text(tomlkit.dumps(gauges))
    part, bearing = recipe_of(QUICK.replace("10 Nm", "60 Nm")), replace(GOOD, resistance=6)
    assert rig.simulate(part, bench=file, bearing=bearing).verdict == "fail"
