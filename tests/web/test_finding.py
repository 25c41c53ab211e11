"""Lists, filters and failures, as quality staff meet them."""

import re
import sqlite3
from contextlib import closing

import pytest

from rig.log.bench.store import BenchLog
from rig.log.model.events import Closed
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.bench import PART, TYPED_BENCH
from tests.cli.command import command
from tests.log.outputs import document, page_of
from tests.procedure.gauge_checks import CHECKED, check
from tests.quality.lots import record, write_log

SIGNED = ("--by", "Q 3", "--reason", "R")


def client_for(log):
    return make_app(Source(str(log)), Issuer()).test_client()


def test_a_list_has_a_total_and_further_pages(log):
    write_log(log, map(record, range(1, 151)), voided=[record(151)])
    for filters in ("part=p-400", "verdict=pass"):
        first, second = (page_of(log, f"/records?{filters}&page={n}") for n in ("x", 2))
        assert "150 found. These are 1 to 100" in first
        assert ("Older records" in first, "Older records" in second) == (True, False)
        assert ("These are 101 to 150" in second, " S-50 " in second, " S-51 " in second) == (
            True,
            True,
            False,
        )
    form = client_for(log).get("/records").text
    assert '<option value="P-400">' in form
    assert '<option value="Operator 7">' in form


def test_serial_numbers_are_found_by_their_start_also_once_corrected(log):
    write_log(log, [record(1), record(12), record(2), record(3, serial="Ü-1")])
    assert command("log", "correct", "S-2", "--set", "serial=S-19", *SIGNED, "--log", log).code == 0
    client = client_for(log)
    assert "3 found" in client.get("/records?serial=s-1").text
    assert 'records.json?by_start=1&amp;serial=s-1"' in client.get("/records?serial=s-1").text
    downloads = (client.get(f"/records.json?serial=s-1{more}").json for more in ("", "&by_start=1"))
    assert list(map(len, downloads)) == [1, 3]
    assert "1 found" in client.get("/search?q=ü", follow_redirects=True).text
    assert client.get("/search?q=s-1").location.startswith("/bearing")
    assert client.get("/search?q=p-400").location == "/records?part=p-400"


def test_swapped_dates_keep_the_form(log):
    response = client_for(write_log(log, [record(1)])).get(
        "/records?since=2026-05-01&until=2026-04-01&lot=L-9"
    )
    assert response.status_code == 400
    assert all(
        text in response.text
        for text in ("Swap the two dates", 'value="2026-05-01"', 'value="L-9"')
    )


def test_a_report_names_its_filters_and_passes_alone_have_no_yield(log, tmp_path):
    write_log(log, [record(1), record(2, 10.2), record(3, 20)])
    page = page_of(log, "/charts?part=P-400&verdict=pass&operator=Operator 7&until=2999-01-31")
    assert "Only these records: verdict pass; operator Operator 7; until 2999-01-31." in page
    assert "First-pass yield" not in page
    for words in (("log", "yield"), ("spc",), ("log", "compare")):
        assert (
            "operator Operator 7" in command(*words, "--operator", "Operator 7", "--log", log).out
        )


def test_a_parts_page_is_drawn_anew_after_a_failed_check_or_a_late_record(open_bench, log):
    bench = open_bench(bench=CHECKED)
    bench.work("A-1")
    client = client_for(log)
    assert "Failed its check" not in client.get("/charts?part=P-400").text
    check(bench, 1.02, 1.02)
    assert "Failed its check" in client.get("/charts?part=P-400").text
    late = record(1, serial="LATE-1")
    with BenchLog(log, writable=True) as store:
        store.append(late.subject, Closed(late.findings))
    assert "LATE-1" in client.get("/charts?part=P-400").text


def test_a_gauges_page_plots_its_checks_and_shows_a_calibration_that_is_due(open_bench, log):
    setup = CHECKED.replace("[axial]\n", "[axial]\ncalibration_due = 2020-01-31\n")
    bench = open_bench(bench=setup)
    check(bench, 1.001)
    check(bench, 1.02, 1.02)
    page = client_for(log).get("/gauge?gauge=dg-11").text
    assert re.findall('<circle class="(\\w+)"', page) == ["pass", "fail"]
    assert "Calibration was due on 2020-01-31. The last gauge check failed." in page


@pytest.mark.long
def test_an_edited_record_gets_the_banner_and_an_outage_its_status(log):
    client = client_for(write_log(log, [record(1)]))
    front = client.get("/").text
    assert ('http-equiv="refresh"' in front, "As of" in front) == (True, True)
    with closing(sqlite3.connect(log)) as other:
        other.executescript("DROP TRIGGER no_update; UPDATE events SET time = time || '0'")
    edited = client.get("/")
    log.rename(log.with_name("away.db"))
    away = client.get("/")
    assert (
        edited.status_code,
        away.status_code,
        client.get("/status.json?serial=S-1").status_code,
    ) == (500, 503, 503)
    assert all(text in edited.text for text in ("NOT INTACT", "The record of", "S-1"))
    for page in (edited.text, away.text):
        assert 'http-equiv="refresh"' in page
        assert not re.search(r"rig log|--log|log\.db", page)


def test_two_benches_on_one_log_are_two_and_a_later_concession_is_no_correction(open_bench, log):
    for name in ("North", "South"):
        open_bench(bench=f'name = "{name}"\n{TYPED_BENCH}').work(name[0] + "-1", radial=0.06)
    assert command("log", "concede", "N-1", *SIGNED, "--log", log).code == 0
    front = page_of(log, "/")
    assert re.search(r"Last sync North .* South ", front)
    assert ("conceded later" in front, "corrected" in front) == (True, False)
    assert "Corrected" not in document(log, "report", "N-1")


@pytest.mark.parametrize("advice", ["Look for unequal stacks", "documents disagree"])
def test_a_certificate_leaves_the_shops_advice_in_the_record(open_bench, log, advice):
    bench = open_bench('series = "LEL 4"\nball_race_diameter = "400 mm"\n' + PART)
    bench.type("A-1")
    bench.pull(35, 45, 40, 40)
    bench.carry_on()
    assert advice in command("log", "show", "A-1", "--log", log).out
    page = document(log, "report", "A-1")
    assert (advice in page, "The resistance is uneven" in page, "Relubrication" in page) == (
        False,
        True,
        True,
    )


@pytest.mark.parametrize("page", ["bearing", "certificate"])
def test_a_parts_id_in_an_address_is_not_case_sensitive(log, page):
    write_log(log, [record(1)])
    assert "0.020 mm" in page_of(log, f"/{page}?serial=S-1&part=p-400")
