import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from tests.quality.lots import record, write_log

PUBLISHED = Path(__file__).parents[3] / "shared" / "data"
published = pytest.mark.skipif(not PUBLISHED.is_dir(), reason="../shared/data is absent")
STUDY = ["part,operator,trial,value"] + [
    f"{part},{by},{trial},{part + trial / 10}" for part in (1, 2) for by in "AB" for trial in (1, 2)
]


def text_of(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def json_of(*arguments):
    return json.loads(text_of(*arguments, "--json"), parse_constant=pytest.fail)


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (tmp_path / "table.csv").write_text("\n".join(map(str, lines)), encoding="utf-8")
        return tmp_path / "table.csv"

    return write


@published
def test_the_published_piston_rings():
    options = "--value diameter --subgroup sample --baseline 25 --lsl 73.95 --usl 74.05"
    found = json_of("spc", PUBLISHED / "piston-rings.csv", *options.split())
    ranges = found["range_chart"]
    assert [
        found["centre"],
        found["lcl"],
        found["ucl"],
        ranges["centre"],
        ranges["ucl"],
    ] == pytest.approx([74.00118, 73.98805, 74.01430, 0.02276, 0.04813], abs=5e-6)
    assert found["sigma"] == pytest.approx(0.009785, abs=5e-7)
    indices = [found["cp"], found["cpk"], *found["intervals"]["cpk"]]
    assert indices == pytest.approx([1.703, 1.663, 1.448, 1.878], abs=5e-4)
    assert (found["beyond"], found["warnings"]) == ([37, 38, 39], [])


@published
def test_the_published_gauge_study():
    found = json_of("gauge-study", PUBLISHED / "gauge-study.csv")
    sums = [row["ss"] for row in found["anova"]]
    assert sums == pytest.approx([88.3619, 3.1673, 0.3590, 2.7589], abs=5e-5)
    assert (round(found["grr_percent"], 1), found["ndc"]) == (27.9, 4)


def test_empty_cells_and_subgroups_named_once(table):
    path = table("lot;width [mm]", "a;1,0", ";3,0", "b;2,0", "b;", "b;4,0", "c;6,0")
    found = json_of("spc", path, "--subgroup", "lot", "--usl", "7500 µm", "--lsl", "-0,5")
    assert (found["points"], found["centre"], found["sigma"]) == (
        [2, 3, 6],
        3.2,
        pytest.approx(2 / 1.128),
    )
    assert (found["lsl"], found["usl"], found["cpk"]) == (-0.5, 7.5, None)
    for warning in ("line 5", "subgroup above", "1 to 2 values", "Too few values"):
        assert warning in " ".join(found["warnings"])


def test_subgroups_too_large_for_a_range_are_warned_of(table):
    path = table("lot,x", *(f"{n // 26},{n % 7}" for n in range(52)))
    assert "Take smaller subgroups" in text_of("spc", path, "--subgroup", "lot")


def test_sheet_and_decimal_are_heeded(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet("March")
    for cell in ("force", "1,250", "1,350"):
        sheet.append([cell])
    book.save(path := tmp_path / "book.xlsx")
    found = json_of("spc", path, "--sheet", "March", "--decimal", "comma", "--usl", "1,500")
    assert (found["centre"], found["usl"]) == (pytest.approx(1.3), 1.5)


@pytest.mark.parametrize("values", [[0.1], [0.1] * 30, [0] * 29 + [0.01]])
@pytest.mark.parametrize("kind", ["--normal", "--runout"])
def test_hardly_any_spread_gives_warnings(table, values, kind):
    arguments = "spc", table("x", *values), "--usl", 1, kind
    assert json_of(*arguments)["provisional"]
    assert "Warning" in text_of(*arguments)


def test_a_runout_column_is_known_by_its_name(table):
    path = table("Radial [mm]", *np.random.default_rng(1).rayleigh(0.01, 200).round(4))
    found = json_of("spc", path, "--lsl", 0, "--usl", 0.04)
    assert (found["distribution"], found["lcl"], found["cp"]) == ("Weibull", 0, None)
    assert found["cpk"] < json_of("spc", path, "--usl", 0.04, "--normal")["cpk"]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (["a,b", "1,2"], "", "--value: .* a, b"),
        (["a", "1", "2", "oops"], "", "line 4"),
        (["a", "1"], "--lsl 2 --usl 1", "--lsl"),
        (["a", "1"], "--usl nan", "--usl"),
        (["a [mm]", "1"], "--usl 2N", "--usl"),
        (["a", "-1"], "--runout", "below zero"),
        (["a", "1"], "--part P", "--part"),
        (["part,simulated,value", "P,true,1", "P,false,2"], "", "simulated and real"),
    ],
)
def test_spc_refuses(table, lines, options, message):
    with pytest.raises(InputError, match=message):
        text_of("spc", table(*lines), *options.split())


def test_spc_from_the_log(log):
    values = [9.9, 10.1] * 10 + [12]
    write_log(log, [record(n, value, simulated=True) for n, value in enumerate(values, 1)])
    arguments = "spc", "--log", log, "--baseline", 20
    found = json_of(*arguments)
    assert (found["beyond"], found["simulated"]) == ([21], True)
    assert (found["cp"], found["first_pass_yield"]) == pytest.approx((2 * 1.128 / 1.2, 20 / 21))
    assert all(words in text_of(*arguments) for words in ("SIMULATED", "21 (S-21)", "95.2 %"))
    assert json_of("spc", "--log", log, "--subgroup", 10)["points"] == pytest.approx([10, 10, 12])
    assert json_of("spc", "--log", log, "--value", "axial_mm")["usl"] == 0.04
    assert "first_pass_yield" not in json_of(*arguments, "--verdict", "pass")
    with pytest.raises(InputError, match="Did you mean 'radial'"):
        text_of(*arguments, "--value", "radail")
    with pytest.raises(InputError, match="no finished bearing"):
        text_of(*arguments, "--part", "other")


def test_a_long_log_is_charted_from_its_end_and_says_so(log, monkeypatch):
    monkeypatch.setattr("rig.cli.spc.USUAL_WINDOW", 3)
    write_log(log, [record(n, n) for n in range(1, 6)])
    found = json_of("spc", "--log", log)
    assert (found["points"], found["bearings"]) == ([3, 4, 5], 3)
    assert "latest 3 records" in found["warnings"][0]
    for option in ("--all", "--baseline=2", "--since=2001-01-01", "--last=9"):
        assert json_of("spc", "--log", log, option)["points"] == [1, 2, 3, 4, 5]


def test_a_gauge_study_by_other_names(table):
    expected = json_of("gauge-study", table(*STUDY))
    path = table("Part No.,Appraiser,Repeat,Torque", *STUDY[:0:-1])
    assert json_of("gauge-study", path)["grr_percent"] == pytest.approx(expected["grr_percent"])
    path = table("Teil,Prüfer,Lauf,Wert", *STUDY[1:])
    options = "--part Teil --operator Prüfer --value Wert --tolerance 2"
    shown = text_of("gauge-study", path, *options.split())
    assert f"GRR {expected['grr_percent']:.1f} %" in shown


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (STUDY[:-1], r"part 2 by operator B has 1 of 2 readings \(trial 2 is missing"),
        ([*STUDY[:-1], "2,B,2,"], "trial 2 is missing"),
        (STUDY[:-2], "part 2 by operator B has 0 of 2"),
        ([*STUDY, STUDY[1]], "line 10.*twice"),
        (STUDY[::2], "only one trial"),
        (["part,who,value", "1,A,2", "1,B,3", "2,A,4", "2,B,5"], "--operator"),
    ],
)
def test_a_gauge_study_refuses(table, lines, message):
    with pytest.raises(InputError, match=message):
        text_of("gauge-study", table(*lines))
