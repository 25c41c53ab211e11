import json
import random
import re
from pathlib import Path

import numpy as np
import pytest

from rig.demo.examples import example_names, load_part_or_example
from rig.errors import InputError
from rig.procedure.gauges.station import Station
from rig.procedure.study import Measurements, Studying
from rig.quality.study_answer import findings_of, warnings_of, worst_of
from rig.setup.study_file import Conditions, Studied, Study, load_study, random_turns
from tests.bench import PART, TYPED_BENCH, bench_of, recipe_of
from tests.cli.command import command
from tests.procedure.fed import RADIAL_PART, TORQUE, FedBench, pull

FILE = Path("gauge-study.json")
NAMES = ("Operator 1, Operator 2", "S1, S2")


@pytest.fixture(autouse=True)
def _shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RIG_LOG", str(tmp_path / "log.db"))
    Path("bench.toml").write_text(TYPED_BENCH)
    Path("part.toml").write_text(PART.replace('"10 Nm"', '"10 Nm"\ntolerance = "5 %"'))


def study(*typed, more=("--trials", 2)):
    lines = "".join(f"{line}\n" for line in typed)
    return command("gauge-study", "--bench", "bench.toml", *more, stdin=lines)


def turn(newtons):
    return ["", *[newtons] * 4, 0, 0.02, 0, 0.03]


def test_a_resumed_study_finds_the_operator_who_reads_high_and_writes_no_log():
    assert "0 of 8 measurements are saved" in study(*NAMES).err
    for number, planned in enumerate(load_study(FILE).turns):
        newtons = 40.37 + planned.trial / 10 + 3.2 * (planned.operator == "Operator 2")
        done = study(*turn(f"{newtons:.2f}"))
        assert done.code == (0 if number == 7 else 2)
    assert done.out.startswith("No, these 2 operators cannot resolve ±5 % of rotational resistance")
    assert "Operator 2 reads 0.80 Nm higher than Operator 1" in done.out
    assert {path.name for path in Path().iterdir()} == {"bench.toml", "part.toml", FILE.name}
    found = json.loads(command("gauge-study", FILE, "--json").out)
    assert found["results"]["resistance"]["largest_source"] == "operator"
    assert found["readings"][0]["values"] == pytest.approx(
        {"resistance": 40.47 / 4, "radial": 0.02, "axial": 0.03}
    )


def test_no_value_is_shown_before_the_end(monkeypatch):
    monkeypatch.setattr("rig.cli.dialogue.clear_screen", lambda: print("CLEARED"))
    done = study(*NAMES, *(line for n in range(8) for line in turn(f"41.{n}3")), "")
    assert (done.code, done.out.count("CLEARED")) == (0, 8)
    assert not re.search(r"41\.\d|10\.[23]", done.err)
    FILE.unlink()
    study(*NAMES, *turn(40))
    assert "no value is shown" in command("gauge-study", FILE).err


def test_a_mistake_is_repeated_and_counted():
    study(*NAMES, "", 44, "/again", *turn(43), "/again", *turn(40))
    first, second, *_ = load_study(FILE).turns
    assert (first.values["resistance"], first.restarts, second.values) == (10, 2, {})


def test_an_absent_operator_comes_last_and_a_wrong_scan_is_refused():
    study(*NAMES, "/later", "S9", *turn(40))
    turns = load_study(FILE).turns
    assert [one.operator[-1] for one in turns] == list("22221111")
    assert turns[0].values["resistance"] == 10


def test_a_numbered_question_of_a_step_can_be_answered(monkeypatch):
    monkeypatch.setattr("rig.cli.bench_study.has_terminal", lambda: True)
    study(*NAMES, "", *[40] * 4, 0.02, 0.03, "", "1", 0, 0.03)
    assert load_study(FILE).turns[0].values["radial"] == 0.05


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("bench.toml", "250 mm", "200 mm", "other settings of the gauges"),
        ("part.toml", "5 %", "8 %", "other results or limits"),
        ("part.toml", "P-400", "P-500", "another part"),
        (FILE, '"trial": 2', '"trial": 1', "or it was edited"),
        (FILE, "{", "", "is not a study"),
    ],
)
def test_a_study_is_not_resumed_after_a_change(file, old, new, said):
    study(*NAMES, *turn(40))
    Path(file).write_text(Path(file).read_text().replace(old, new))
    before = FILE.read_bytes()
    assert said in study(*turn(40)).err
    assert FILE.read_bytes() == before


def test_names_are_asked_again_until_they_make_a_study():
    study("", "A, a", "A", "S1", "S1; S2", more=("--value", "radial"))
    planned = load_study(FILE)
    assert (len(planned.turns), [one.name for one in planned.conditions.studied]) == (6, ["radial"])


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (("--tolerance", "1"), "only for a table"),
        (("--value", "colour"), "Choose from resistance, radial, axial"),
        (("old.csv",), "ends in .json"),
    ],
)
def test_bad_options_are_refused(more, said):
    assert said in study(more=more).err


@pytest.mark.parametrize("name", example_names())
def test_each_example_part_is_studied_or_refused(name):
    station = Station(bench_of(TYPED_BENCH))
    try:
        measurements = Measurements(load_part_or_example(name), station)
    except InputError:
        assert name == "linear-table"
        return
    first = measurements.conditions.studied[0].name
    assert first == {"sealed": "sealed", "flanged-unit": "radial"}.get(name, first)
    assert all(one.width > 0 for one in measurements.conditions.studied)


def test_the_order_is_random_and_no_bearing_comes_twice_in_a_row():
    orders = {tuple(t.bearing for t in random_turns("AB", "123", 3)) for _ in range(20)}
    assert len(orders) > 10
    assert not any(re.search(r"(.)\1", "".join(order)) for order in orders)


def test_a_live_gauge_is_zeroed_and_pulled_all_round():
    class Fed:
        feed, clock, digits = FedBench.feed, 0.0, {"resistance": 0.01}

    fed, station = Fed(), Station(bench_of(TORQUE))
    station.listen = lambda _: None
    measurements = Measurements(recipe_of(RADIAL_PART), station, ["resistance"])
    planned = Study(measurements.conditions, random_turns("A", "12", 2))
    fed.runner = loop = Studying(station, measurements, planned, lambda: None)
    loop.enter()
    fed.feed(resistance=[0.0] * 40)
    loop.enter()
    for level in (10.2, 10.4, 10.2, 10.4):
        fed.feed(resistance=pull(level))
    assert planned.turns[0].values == pytest.approx({"resistance": 10.3}, rel=0.005)
    loop.enter()
    assert loop.prompt().key == "study.pull.zero"


def modelled(repeat=0.0, operator=0.0, interaction=0.0):
    """Make a study of ±5 % with these standard deviations, on bearings that are all alike."""
    noise = random.Random(1)
    studied = (Studied("resistance", "Resistance", "Nm", 9.5, 10.5),)
    turns = random_turns("ABC", "0123456789", 3)
    cells = np.random.default_rng(1).normal(0, interaction, (3, 10))
    for one in sorted(turns, key=lambda t: (t.operator, t.bearing, t.trial)):
        who = "ABC".index(one.operator)
        error = (who - 1) * operator + cells[who, int(one.bearing)] + noise.gauss(0, repeat)
        one.values = {"resistance": 10 + error}
    return Study(Conditions("P", studied, 4, None, {}, False), turns)


@pytest.mark.parametrize(
    ("sigmas", "share", "answer", "advice"),
    [
        ((0.01, 0, 0), 6, "Yes", ""),
        ((0.035, 0, 0), 21, "Only just", "Fix repeatability"),
        ((0.01, 0.1, 0), 60, "No", "Fix the difference between the operators first: C reads 0.20"),
        ((0.01, 0, 0.1), 60, "No", "Fix the method"),
        ((0, 0.1, 0), 60, "No", "Fix the difference"),
        ((0, 0, 0), 0, "The study cannot tell", "Fix the resolution"),
    ],
)
def test_known_scatter_gives_its_answer_and_its_source(sigmas, share, answer, advice):
    found = worst_of(findings_of(modelled(*sigmas)))
    assert found.share() == pytest.approx(share, rel=0.25)
    assert found.answer.startswith(answer)
    assert (found.advice or "").startswith(advice)


def test_one_slip_is_named():
    done = modelled(0.03)
    assert warnings_of(done, findings_of(done)) == []
    slip = done.turns[40]
    slip.values["resistance"] += 1
    [warning] = warnings_of(done, findings_of(done))
    assert f"of {slip.operator} on {slip.bearing} differ" in warning


def test_values_with_no_unit_take_that_of_the_tolerance_with_a_warning():
    rows = (f"{n % 5},{'AB'[n % 2]},{n % 5 + n * 7 % 11 / 100}\n" for n in range(30))
    Path("s.csv").write_text("part,operator,value\n" + "".join(rows))
    done, bare = (command("gauge-study", "s.csv", "--tolerance", t, "--json") for t in ("2 Nm", 2))
    assert json.loads(done.out)["components"] == json.loads(bare.out)["components"]
    assert "taken to be in Nm" in done.out


def test_the_stored_sample_still_opens():
    sample = load_study(Path(__file__).parents[1] / "formats" / "gauge-study.json")
    assert (len(sample.left), sample.turns[0].values["radial"]) == (11, 0.02)
