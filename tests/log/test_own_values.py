"""A shop's own value is a result like any other, with or without limits."""

import csv
import json
from pathlib import Path

import pytest
from msgspec.structs import replace

import rig
from rig.log.model.records import Findings
from rig.log.model.results import Characteristic, verdict_of
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.bench import records_in
from tests.cli.command import command
from tests.quality.lots import record, write_log

SIGNED = ("--by", "Inspector", "--reason", "Checked again")


def own(label, value, unit="mm", **limits):
    name = "own_" + label.lower().replace(" ", "_")
    return Characteristic(name, label, "own", unit, **limits).result(value, source="typed")


def room(value=21.5):
    return own("Room", value, "°C")


def with_values(made, *values):
    """Give the record these values, as the bench would log them."""
    entered = tuple((one.label, one.amount) for one in values if one.verdict == "unjudged")
    findings = replace(
        made.findings,
        results=(*values, *made.findings.results),
        entered=(("Ball batch", "B-77"), *entered),
    )
    return replace(made, findings=findings)


def exported(log, kind="csv"):
    done = command("export", "--format", kind, "--output", path := f"{log}.{kind}", "--log", log)
    assert done.code == 0
    return Path(path).read_text("utf-8-sig")


def rows_in(log):
    return list(csv.DictReader(exported(log).splitlines()))


def certificate(log, serial="S-1"):
    page = log.with_suffix(".html")
    assert command("report", serial, "--output", page, "--log", log).code == 0
    return page.read_text("utf-8")


@pytest.mark.parametrize("verdict", ["pass", "concession", "fail", "unjudged"])
def test_a_value_without_limits_has_no_part_in_the_verdict(verdict):
    gap = replace(own("Gap", 0.5, upper=0.8), verdict=verdict)
    assert room().verdict == "unjudged"
    assert verdict_of([room(), gap]) == verdict


@pytest.mark.parametrize("verdict", ["pass", "concession"])
def test_a_record_with_nothing_judged_releases_nothing(verdict):
    with pytest.raises(ValueError, match="do not make"):
        Findings("wire-race", "Operator 7", verdict, (room(),))


def test_a_value_for_information_does_not_make_an_abandoned_job_count():
    assert Findings("wire-race", "Operator 7", "abandoned", (room(),)).blank


def test_programs_get_the_value(log):
    write_log(log, [with_values(record(1), room())])
    for words in (("log", "list"), ("log", "changes")):
        assert json.loads(command(*words, "--json", "--log", log).out)["own_room_°c"] == 21.5
    [row] = rows_in(log)
    assert (row["verdict"], row["own_room_°c"]) == ("pass", "21.5")
    assert row["entered"] == "Ball batch: B-77 | Room: 21.5 °C"
    dfq = exported(log, "dfq")
    assert "K2001/1 own_room\n" in dfq
    assert "K2111/1" not in dfq


def test_people_see_the_value_once_and_no_warning(log):
    write_log(log, [with_values(record(1), room())])
    browser = make_app(Source(str(log)), Issuer()).test_client()
    views = [
        command("log", "list", "--log", log).out,
        command("log", "show", "S-1", "--log", log).out,
        certificate(log).partition("</style>")[2],
        browser.get("/records").text,
    ]
    for view in views:
        assert view.count("21.5 °C") == 1
        assert "word unjudged" not in view
    assert "Room: 21.5 °C, no limit, typed: for information" in views[1]
    assert all("B-77" in view for view in views[:3])


def test_the_value_is_not_listed_among_what_failed_before(log):
    failed = with_values(record(1, radial=0.09), room())
    write_log(log, [failed, record(2, serial="S-1", rework_of=failed.subject.job)])
    page = certificate(log)
    assert "Failed before" in page
    assert "21.5 °C" not in page


def test_a_correction_changes_the_value_everywhere_and_keeps_the_pass(log):
    write_log(log, [with_values(record(1), room())])
    done = command("log", "correct", "S-1", "--set", "own_room=-3", *SIGNED, "--log", log)
    assert done.code == 0
    [row] = rows_in(log)
    assert (row["status"], row["own_room_°c"]) == ("pass", "-3.0")
    assert row["entered"] == "Ball batch: B-77 | Room: -3 °C"


def test_a_later_concession_is_not_stopped_by_the_value(log):
    write_log(log, [with_values(record(1, radial=0.09, program="0.3.0"), room())])
    assert command("log", "concede", "S-1", *SIGNED, "--log", log).code == 0
    [findings] = (one.findings for one in records_in(log))
    assert (findings.verdict, findings.result("own_room").verdict) == ("concession", "unjudged")


@pytest.mark.parametrize("name", ["own_room", "own_room_°c"])
def test_the_value_is_charted_by_its_name_or_its_key(log, name):
    write_log(log, [with_values(record(n, 10 + n / 50), room(20 + n % 3)) for n in range(9)])
    chart = json.loads(command("spc", "--value", name, "--json", "--log", log).out)
    assert chart["centre"] == pytest.approx(21)
    lot = command("report", "--part", "P-400", "--output", f"{log}.html", "--log", log)
    assert lot.code == 0


def test_the_usual_chart_is_of_a_value_that_was_judged(log):
    made = [record(n, radial=0.02 + n / 1000) for n in range(5)]
    made = [replace(r, findings=replace(r.findings, results=r.findings.results[1:])) for r in made]
    write_log(log, [with_values(one, room(20 + n)) for n, one in enumerate(made)])
    assert "Radial run-out" in command("spc", "--log", log).out


def test_a_record_with_only_this_value_does_not_hide_the_rework_from_the_chart(log):
    first = record(0)
    stopped = replace(first.findings, verdict="fail", results=(room(),), stopped=True)
    rework = record(1, 10.6, serial="S-0", rework_of=first.subject.job)
    write_log(log, [replace(first, findings=stopped), rework, record(2), record(3)])
    assert json.loads(command("spc", "--json", "--log", log).out)["centre"] == pytest.approx(10.2)


def test_an_export_with_own_values_is_known_when_it_comes_back(log):
    values = (room(), own("Gap", 0.5, upper=0.8), own("Gap upper", 0.3, upper=0.9))
    write_log(log, [with_values(record(n), *values) for n in range(3)])
    exported(log)
    done = command("log", "import", f"{log}.csv", "--json", "--log", log)
    assert done.code == 0, done.err
    outcome = json.loads(done.out)
    assert outcome["judged_otherwise_lines"] == []


@pytest.mark.parametrize("what", ["upper", "lower", "target", "uncertainty"])
@pytest.mark.parametrize("places", [(0, 0), (0, 1), (1, 0)])
def test_a_value_keeps_its_column_from_the_limit_of_another(log, what, places):
    details = {"lower": 0.1, "upper": 0.8, "target": 0.4, "uncertainty": 0.01}
    gap = replace(own("Gap", 0.5, upper=1), **details)
    values = [[], []]
    values[places[0]].append(own(f"Gap {what}", 0.77, upper=0.9))
    values[places[1]].append(gap)
    write_log(log, [with_values(record(n), *some) for n, some in enumerate(values)])
    in_frame = rig.read_log(log).to_dict("records")
    for rows in (json.loads(exported(log, "json")), in_frame, rows_in(log)):
        named_alike = rows[places[0]]
        of_the_gap = rows[places[1]]
        assert float(named_alike[f"own_gap_{what}_mm"]) == 0.77
        assert float(named_alike[f"own_gap_{what}_upper_mm"]) == 0.9
        for key, value in details.items():
            column = f"{key}_of_own_gap_mm" if key == what else f"own_gap_{key}_mm"
            assert float(of_the_gap[column]) == value
    assert rows_in(log)[1 - places[0]][f"own_gap_{what}_mm"] == ""
