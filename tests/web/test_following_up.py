"""From a search, a failed check or a name on a page to the bearings that it is about."""

import csv
import html
import re
from typing import get_args

import pytest

from rig.log.model import steps
from rig.procedure.view import Action
from rig.setup.languages import ENGLISH, Languages
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from rig.web.steps import _SCREW_FAULTS
from tests.bench import PART, Bench
from tests.cli.command import command
from tests.log.outputs import page_of
from tests.procedure.gauge_checks import CHECKED, check

OWN_WORDS = PART + '[instructions]\n"assemble.close" = "Put the lid on"\n'


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    log = tmp_path_factory.mktemp("following") / "log.db"
    setup = f'name = "Nord"\n{CHECKED}'
    with Bench(log, OWN_WORDS, setup, "Prüfer Süd", order="WO-77", lot="L-77") as bench:
        check(bench, 1.001)
        bench.work("A-1")
        bench.work("A-2", radial=0.06)
        bench.type("OPEN-9", "")
        bench.runner.act(Action.BACK)
        bench.pull(40)
        bench.enter_until("runout.radial")
        bench.type(0, 0.02, 0, 0.03)
        bench.runner.act(Action.PARK)
        check(bench, 1.02, 1.02)
    signed = ("--by", "Q 3", "--reason", "R", "--log", log)
    assert command("log", "correct", "A-2", "--set", "serial==B2", *signed).code == 0
    return log


def client_for(log, language=ENGLISH):
    return make_app(Source(str(log)), Issuer(), "", language).test_client()


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("ope", "/records?serial=ope"),
        ("SÜD", "/records?operator=Pr%C3%BCfer+S%C3%BCd"),
        ("400", "/records?part=P-400"),
        ("g-1", "/records?gauge=DG-11"),
        ("nord", "/records?bench=nord"),
    ],
)
def test_a_search_finds_an_open_jobs_start_or_a_part_of_a_name(log, text, address):
    assert client_for(log).get("/search", query_string={"q": text}).location == address
    assert "OPEN-9" in page_of(log, address)


def test_a_search_offers_several_matches_and_says_when_there_is_none(log):
    assert "These match: Order WO-77 Lot L-77" in page_of(log, "/search?q=77")
    missing = client_for(log).get("/search?q=zz")
    assert (missing.status_code, "holds no bearing" in missing.text) == (404, True)


def test_an_open_job_shows_what_is_known_and_what_was_done(log):
    page = page_of(log, "/bearing?serial=OPEN-9")
    facts = "Operator Prüfer Süd Bench Nord Order WO-77 Lot L-77"
    done = ("Put the lid on", "went back one step", "A pull gave 10.0", "Radial run-out 0.020 mm")
    assert [text for text in (facts, "The job was parked", *done) if text not in page] == []


def test_no_step_is_shown_by_its_key(log):
    assert re.findall(r"[a-z]{3}\.[a-z]{3}", page_of(log, "/bearing?serial=A-1")) == []
    assert {*_SCREW_FAULTS, "loosened"} == set(get_args(steps.ScrewFault))
    assert "assemble.close" in command("log", "show", "A-1", "--steps", "--log", log).out


def test_a_corrected_number_releases_nothing_and_shows_the_right_ones_status(log):
    page = page_of(log, "/bearing?serial=A-2")
    assert "nothing is released under it. The serial number was corrected to: =B2 ✗ fail" in page
    assert "now unknown" not in page


def test_a_recall_is_linked_and_its_download_has_the_open_job_too(log):
    client = client_for(log)
    [address] = re.findall(r'href="(/recall\?[^"]+)"', client.get("/gauge?gauge=DG-11").text)
    assert address in client.get("/bearing?serial=A-1").text
    page = client.get(address).text
    assert re.findall(r"/bearing\?serial=([^&]+)", page) == ["A-1", "%3DB2", "OPEN-9"]
    [download] = re.findall(r'href="(/recall\.csv[^"]+)"', page)
    rows = csv.DictReader(client.get(download).data.decode("utf-8-sig").splitlines())
    assert [(row["serial"], row["status"], row["order"]) for row in rows] == [
        ("A-1", "pass", "WO-77"),
        ("'=B2", "fail", "WO-77"),
        ("OPEN-9", "in-work", "WO-77"),
    ]
    assert client.get("/recall.csv?check=0").status_code == 404


def test_a_recall_goes_on_until_the_gauge_passes_again(tmp_path):
    with Bench(log := tmp_path / "log.db", bench=CHECKED) as bench:
        check(bench, 1.02, 1.02)
        bench.work("LATER")
        check(bench, 1.001)
        bench.work("SOUND")
    [address] = re.findall(
        r'href="(/recall\?[^"]+)"', client_for(log).get("/gauge?gauge=DG-11").text
    )
    page = page_of(log, address)
    assert ("LATER" in page, "SOUND" in page) == (True, False)


@pytest.mark.parametrize("page", ["gauge", "records"])
def test_a_mistyped_gauge_is_called_unknown(log, page):
    response = client_for(log).get(f"/{page}?gauge=DG-12")
    assert (response.status_code, "knows no gauge" in response.text) == (404, True)
    assert "DG-11" in response.text


def test_each_choice_is_taken_as_it_is_shown_in_german(log):
    client = client_for(log, Languages().get("de"))
    lists = dict(re.findall(r'(?s)<datalist id="(\w+)s">(.*?)</data', client.get("/records").text))
    choices = {key: re.findall('value="([^"]+)"', text) for key, text in lists.items()}
    assert choices["gauge"] == ["DG-11", "radial an Nord", "Widerstand an Nord"]
    assert [choices[key] for key in ("bench", "order", "lot")] == [["Nord"], ["WO-77"], ["L-77"]]
    for name in (*choices["gauge"], "widerstand"):
        for page in ("records", "gauge", "records.csv", "search"):
            asked = {"gauge": html.unescape(name), "q": name}
            assert "A-1" in client.get(f"/{page}", query_string=asked, follow_redirects=True).text
    assert 'value="Widerstand an Nord" list' in client.get("/records?gauge=resistance at Nord").text
