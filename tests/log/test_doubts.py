"""Which bearings a gauge has measured, and what its failed check puts in doubt."""

import pytest

from rig.log.model import provenance
from rig.procedure.view import Action
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.log.clock import set_clock
from tests.log.office import json_lines, listed
from tests.log.outputs import document, page_of
from tests.procedure.gauge_checks import CHECKED, check

DOUBT = "The gauge DG-11 failed its check"
IN_MARCH = ("--gauge", "DG-11", "--since", "2026-03-01", "--until", "2026-03-31")


def test_a_failed_check_stays_with_its_bearings_after_the_gauge_passes_again(open_bench, log):
    bench = open_bench(bench=CHECKED)
    bench.work("BEFORE")
    check(bench, 1.001)
    bench.work("BETWEEN")
    check(bench, 1.02, 1.02)
    check(bench, 1.001)
    bench.work("AFTER")
    for serial in ("BEFORE", "BETWEEN", "AFTER"):
        is_in_doubt = serial == "BETWEEN"
        [answer] = json_lines(log, "log", "status", serial)
        assert answer["released"]
        assert [doubt["gauge"] for doubt in answer["doubts"]] == ["DG-11"] * is_in_doubt
        assert (DOUBT in document(log, "report", serial)) == is_in_doubt
        assert (DOUBT in page_of(log, f"/bearing?serial={serial}")) == is_in_doubt
    assert "): BETWEEN." in page_of(log, "/gauge?gauge=DG-11")


@pytest.fixture
def three_months(open_bench, log, monkeypatch):
    """DG-11 is the axial dial. In March it reads all of these bearings but IDLE."""
    set_clock(monkeypatch, "2026-02-10T12:00Z")
    bench = open_bench(bench=CHECKED)
    for serial, step in (("IDLE", "verdict"), ("PARKED", "runout.radial")):
        bench.type(serial)
        bench.carry_on(step)
        bench.runner.act(Action.PARK)
    set_clock(monkeypatch, "2026-03-10T12:00Z")
    bench.type("PARKED")
    bench.carry_on("verdict")
    bench.runner.act(Action.PARK)
    bench.type("DISCARDED")
    bench.carry_on("verdict")
    while provenance.instruments(bench.runner.job)[-1].role != "resistance":
        bench.runner.act(Action.BACK)
    bench.runner.act(Action.ABANDON)
    bench.type("No time")
    set_clock(monkeypatch, "2026-04-10T12:00Z")
    bench.type("IDLE")
    bench.carry_on()
    return log


def test_a_gauges_bearings_go_by_when_it_measured(three_months):
    assert [row["serial"] for row in listed(three_months, *IN_MARCH)] == ["DISCARDED"]
    assert [row["serial"] for row in listed(three_months, "--open", *IN_MARCH)] == ["PARKED"]


def test_a_download_says_that_it_leaves_open_jobs_out(three_months, tmp_path):
    [summary] = json_lines(three_months, "export", *IN_MARCH, "--output", tmp_path / "march.csv")
    assert summary["in_work"] == ["PARKED"]
    browser = make_app(Source(str(three_months)), Issuer()).test_client()
    with browser.get("/records.csv?gauge=DG-11") as response:
        assert "without-1-in-work" in response.headers["Content-Disposition"]
