"""`rig gauge-check` finds what is wrong in a bench file, and the bench warns until it has."""

import json
import tomllib
from pathlib import Path

import pytest

import rig
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.ports import serve
from tests.bench import PART, TYPED_BENCH
from tests.cli.command import command
from tests.cli.commissioning import commission
from tests.procedure.fed import DIAL, RADIAL_PART, TORQUE, TYPED_SCALE, FedBench, pull

SAUTER = '[resistance]\ndriver = "sauter-fh"\nport = "COM3"\nunit = "N"\nlever = "250 mm" # long\n'
CELL = SAUTER.replace('"sauter-fh"', '"modbus"\nregister = 0\ntype = "int32"\nscale = 0.01')
PROBE = DIAL.replace('"mitutoyo"', '"ascii"\npattern = "{value}"')
KEYED = PROBE + "on_key = true\ndecimals = 3\n"
FILES = ("--bench", "bench.toml", "--log", "log.db")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def practise(bench, actual, **person):
    Path("bench.toml").write_text(f"simulated = true\n{bench}", "utf-8")
    done = commission(*FILES, "--json", "--actual", actual, **person)
    return done, [json.loads(line) for line in done.out.splitlines()]


def table(role):
    return tomllib.loads(Path("bench.toml").read_text("utf-8"))[role]


@pytest.mark.parametrize(
    ("bench", "actual", "cause", "key", "value"),
    [
        (DIAL, "radial.unit=in", "show inches", "unit", "in"),
        (DIAL.replace('"mm"', '"in"'), "radial.unit=mm", "show mm", "unit", "mm"),
        (SAUTER, "resistance.unit=lbf", "show lbf", "unit", "lbf"),
        (CELL, "resistance.unit=kgf", "show kgf", "unit", "kgf"),
        (TYPED_SCALE, "resistance.unit=kg", "show kgf", "unit", "kgf"),
        (SAUTER, "resistance.lever=200 mm", "200 mm long", "lever", "200 mm"),
        (CELL, "resistance.scale=0.001", "10 times too high", "scale", 0.001),
        (PROBE, "radial.factor=-1", "sign is reversed", "scale", -1),
        (KEYED, "radial.factor=10", "10 times too high", "scale", 0.1),
    ],
)
def test_the_cause_is_named_and_the_correction_passes(bench, actual, cause, key, value):
    done, checks = practise(bench, actual)
    assert [check["verdict"] for check in checks] == ["fail", "pass"], done
    assert cause in checks[0]["causes"][0]
    assert (table(checks[0]["role"])[key], done.code) == (value, 0)
    assert ("# long" in bench) == ("# long" in Path("bench.toml").read_text("utf-8"))


def test_peak_mode_fails_although_the_weight_is_read_right():
    done, [check] = practise(CELL, "resistance.peak=true")
    assert (done.code, "peak mode" in check["causes"][0]) == (1, True)


def test_kilograms_and_a_factor_of_ten_are_not_told_apart_by_guessing():
    done, [check] = practise(CELL, "resistance.unit=kgf", has_display=False)
    assert ("kgf" in check["causes"][0], "10 times" in check["causes"][0]) == (True, True)
    assert (done.code, table("resistance")["unit"]) == (1, "N")


def test_a_display_can_fail_a_gauge_but_cannot_pass_it():
    done, checks = practise(DIAL, "radial.unit=in", has_reference=False)
    assert ([check["verdict"] for check in checks], done.code) == (["fail"], 1)
    assert "NOT CHECKED" in done.err


def test_a_correction_that_is_declined_changes_nothing():
    done, _ = practise(SAUTER, "resistance.lever=200mm", corrects=False)
    assert (done.code, table("resistance")["lever"]) == (1, "250 mm")


def test_a_fail_on_a_new_bench_says_that_no_bearing_is_in_doubt():
    Path("bench.toml").write_text(f"simulated = true\n{SAUTER}", "utf-8")
    done = commission(*FILES, "--actual", "resistance.lever=200mm")
    assert "No finished bearing is in doubt." in done.out


def test_a_real_bench_file_is_never_corrected_for_an_invented_mistake():
    Path("bench.toml").write_text(SAUTER, "utf-8")
    assert "is a real bench" in commission(*FILES, "--practice").err


def test_a_pipe_gives_only_the_references_of_the_bench_file():
    plan = 'check = {references = ["10 Nm"], allowed = "1 %"}\n[radial]'
    Path("bench.toml").write_text(TYPED_BENCH.replace("[radial]", plan), "utf-8")
    done = command("gauge-check", *FILES, stdin="4.08\n4.08\n")
    assert "That is a mass of 4.079 kg at 250 mm from the axis." in done.err
    assert ("show kgf" in done.out, done.err.count("NOT CHECKED"), done.code) == (True, 2, 1)


@pytest.mark.long
def test_the_recording_of_a_check_can_be_replayed():
    with serve(Multiplexer({1: lambda: 0.25})) as served:
        Path("bench.toml").write_text(DIAL.replace("/nonexistent/dial", served.port), "utf-8")
        done = command("gauge-check", *FILES, "--record", ".", stdin="\n0.25 mm\n")
    assert r"sends '01A+0000.250\r', which is read as 0.250 mm" in done.err
    assert command("read", "--port", "replay:radial-1.txt", "--count", 1).out == "0.250 mm\n"


def test_a_dial_without_a_unit_is_remarked_on_until_it_is_checked_and_when_it_changes():
    def trouble(digit):
        text = f"simulated = true\n{TYPED_SCALE}\n{DIAL}"
        with FedBench(Path("log.db"), text, digit=digit) as bench:
            bench.feed(radial=[0.1] * 3)
            gauge = bench.runner.station.gauges["radial"]
            assert " ".join(gauge.identify().warnings) == gauge.view().trouble
            return gauge.view().trouble

    assert "never been checked" in trouble(0.001)
    practise(DIAL, "radial.factor=1")
    assert trouble(0.001) == ""
    assert "other decimals" in trouble(0.0001)
    assert "inches" in trouble(0.00001)


def test_a_pull_at_ten_times_the_target_is_questioned_once():
    with FedBench(Path("log.db"), f"{TORQUE}{DIAL}") as bench:
        bench.zero()
        bench.feed(resistance=pull(100))
        assert "far from the target" in bench.refusal
        bench.feed(resistance=pull(100))
        assert bench.reviews[1] == "high"


def test_a_simulation_measures_what_is_actually_there():
    Path("part.toml").write_text(RADIAL_PART, "utf-8")
    Path("bench.toml").write_text(f"{TYPED_SCALE}\n{DIAL}", "utf-8")
    actual = {"resistance.lever": "200 mm", "radial.unit": "in"}
    bearing = rig.SimulatedBearing(radial=0.5)
    record = rig.simulate("part.toml", bench="bench.toml", bearing=bearing, actual=actual)
    honest = rig.simulate("part.toml", bench="bench.toml", bearing=bearing)
    assert record.radial_mm == pytest.approx(0.0197, abs=0.002)
    assert any("inches" in warning for warning in record.warnings)
    assert record.tries[0].resistance == pytest.approx(1.25 * honest.tries[0].resistance, rel=0.01)
    with pytest.raises(rig.InputError, match=r"Did you mean 'radial\.unit'"):
        rig.simulate("part.toml", bench="bench.toml", actual={"radial.units": "in"})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('lever = "250 mm"', "", "needs a lever"),
        ('[axial]\ndriver = "manual"', "", "needs [axial]"),
        ('"manual"', '"sauter-fh"\nport = "COM3"\ncapacity = "20 N"', "capacity"),
        ('"manual"', '"sauter-fh"\nport = "COM3"\nrate = 2', "too slow"),
        ("250 mm", "25 mm", "does not fit"),
        ("250 mm", "250 m", "does not fit"),
    ],
)
def test_rig_check_fails_a_bench_that_can_work_no_part(old, new, cause):
    Path("part.toml").write_text(f'ball_race_diameter = "400 mm"\n{PART}', "utf-8")
    Path("bench.toml").write_text(TYPED_BENCH.replace(old, new, 1), "utf-8")
    done = command("check", "--json")
    [part] = json.loads(done.out.splitlines()[1])["parts"]
    assert (done.code, part["can_work"], cause in part["problems"][0]) == (1, False, True)


def test_rig_check_gives_the_share_of_the_uncertainty_and_needs_only_one_part_to_work():
    Path("part.toml").write_text(RADIAL_PART, "utf-8")
    Path("other.toml").write_text(PART, "utf-8")
    Path("bench.toml").write_text(f'{TYPED_SCALE}\naccuracy = "2 %"\n{DIAL}', "utf-8")
    done = command("check", "part.toml", "other.toml", "bench.toml")
    # Twice 0.2 Nm / √3, of ±1 Nm.
    assert (done.code, "takes 23 % of the tolerance" in done.out) == (0, True)
