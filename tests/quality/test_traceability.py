import csv
import json

import pytest

import rig as api
from rig.procedure.view import Action
from tests.bench import PART, TYPED_BENCH, Bench
from tests.cli.command import command

DRAWN = 'drawing = "4711-A"\nrevision = {}\n' + PART
BENCH = 'name = "Bench {0}"\n' + TYPED_BENCH + 'id = "DG-1{0}"'


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    log = tmp_path_factory.mktemp("traced") / "log.db"
    with Bench(log, DRAWN.format(1), BENCH.format(1), order="WO-7", lot="Lø_1%") as bench:
        bench.work("A")
        bench.work("B", radial=0.06)
    with Bench(log, DRAWN.format(2), BENCH.format(1), operator="Operator 8") as bench:
        bench.work("C")  # the order and the lot stay
        bench.runner.act(Action.ORDER)
        bench.type("WO-8")
        bench.runner.act(Action.LOT)
        bench.type("-")
        bench.work("D")
    with Bench(log, DRAWN.format(2), BENCH.format(2)) as bench:
        bench.work("E")
    return log


def listed(log, *options):
    printed = command("log", "list", "--json", *options, "--log", log).out
    return [json.loads(line) for line in printed.splitlines()]


@pytest.mark.parametrize(
    ("options", "serials"),
    [
        (("--order", "wo-7"), "ABC"),
        (("--lot", "LØ_1%"), "ABC"),
        (("--lot", "L%"), ""),
        (("--gauge", "DG-11"), "ABCD"),
        (("--gauge", "DG-11", "--order", "WO-8"), "D"),
        (("--gauge", "DG-11", "--until", "2020-01-01"), ""),
        (("--gauge", "DG-12", "--since", "2020-01-01", "--until", "2999-01-01"), "E"),
        (("--bench", "Bench 2"), "E"),
        (("--serial", "a"), "A"),
    ],
)
def test_records_are_found_by_what_they_can_be_traced_by(log, options, serials):
    assert "".join(row["serial"] for row in listed(log, *options)) == serials


def test_they_are_in_the_json_the_exports_the_frame_and_the_reports(log, tmp_path):
    keys = ("order", "lot", "drawing", "revision", "gauges", "retests")
    assert [listed(log)[0][key] for key in keys] == ["WO-7", "Lø_1%", "4711-A", "1", ["DG-11"], 0]
    command("export", "--order", "WO-8", "--output", tmp_path / "a.csv", "--log", log)
    [row] = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert [row[key] for key in keys] == ["WO-8", "", "4711-A", "2", "DG-11", "0"]
    assert list(api.read_log(log, gauge="DG-12")["revision"]) == ["2"]
    for about in (("A",), ("--order", "WO-7")):
        assert command("report", *about, "--output", tmp_path / "a.html", "--log", log).code == 0
        assert all(text in (tmp_path / "a.html").read_text("utf-8") for text in ("WO-7", "4711-A"))


def test_show_gives_the_revision_and_the_limits_that_applied(log):
    shown = " ".join(command("log", "show", "C", "--log", log).out.split())
    assert all(text in shown for text in ("Revision 2", "9 to 11 Nm", "at most 0.04 mm"))


@pytest.mark.parametrize(
    ("options", "groups"),
    [
        (("--by", "operator"), {"Operator 7": 2 / 3, "Operator 8": 1}),
        (("--by", "bench"), {"Bench 1": 0.75, "Bench 2": 1}),
        (("--by", "order", "--order", "WO-7"), {"WO-7": 2 / 3}),
        (("--by", "lot"), {None: 1, "Lø_1%": 2 / 3}),
    ],
)
def test_yields_stand_side_by_side(log, options, groups):
    rows = map(
        json.loads, command("log", "yield", *options, "--json", "--log", log).out.splitlines()
    )
    assert {row[options[1]]: row["first_pass_yield"] for row in rows} == groups
    assert (
        " of 3 bearings" in command("log", "yield", *options, "--log", log).out
        or options[1] == "bench"
    )
