import io
import json
import os
import shutil
import sqlite3
import ssl
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import urlopen

import openpyxl
import pytest

from rig.procedure.view import Action
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.bench import PART, TYPED_BENCH, Bench
from tests.browser import MARKUP, browser_tab
from tests.cli.command import command
from tests.procedure.gauge_checks import check
from tests.web.serving import behind_tls, serving

pytestmark = pytest.mark.xdist_group("browser")

SMALLEST_TEXT = """Math.min(...[...document.querySelectorAll("p, td, th, dt, small, figcaption")]
    .map(element => parseFloat(getComputedStyle(element).fontSize)))"""
QUOTED = f"'{MARKUP}'"


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    """Markup in every text field."""
    log = tmp_path_factory.mktemp("served") / "log.db"
    part = "".join(
        f"{key} = {QUOTED}\n" for key in ("description", "drawing", "revision")
    ) + PART.replace('"P-400"', QUOTED)
    setup = (
        f"name = {QUOTED}\n{TYPED_BENCH}id = {QUOTED}\n"
        + 'check = {references = ["1 mm"], allowed = "5 µm"}'
    )
    with Bench(log, part, setup, operator=MARKUP, order=MARKUP, lot=MARKUP) as bench:
        bench.work("a/../b?c#d")
        bench.type(MARKUP, 2)  # it is the serial number, though it is the part's id too
        bench.runner.act(Action.NOTE)
        bench.type(MARKUP)
        bench.pull(40)
        bench.finish(radial=0.06)
        check(bench, 1.02, 1.02)
    return log


@pytest.fixture
def client(log):
    return make_app(Source(str(log)), Issuer()).test_client()


@pytest.mark.long
@pytest.mark.parametrize("width", [600, 768, 1280])
def test_every_page_fits_the_window_and_text_stays_text(log, width):
    with serving(log) as address, browser_tab(viewport={"width": width, "height": 1024}) as tab:
        asked = []
        tab.on("request", lambda request: asked.append(request.url))

        def sees(*texts):
            shown = " ".join(tab.inner_text("body").split())
            assert [text for text in (MARKUP, *texts) if text not in shown] == []
            assert tab.locator("body script, img, #x").count() == 0
            assert tab.evaluate("document.documentElement.scrollWidth") == width
            assert tab.evaluate(SMALLEST_TEXT) >= 13

        tab.goto(address)
        sees("The last gauge check failed", "50.0 %", "✗ fail")
        results = tab.locator("td", has_text="radial").last.bounding_box()
        assert results["x"] + results["width"] < width  # beside a long serial number
        tab.keyboard.type("a/../b?c#d")  # as a scanner does
        tab.keyboard.press("Enter")
        tab.wait_for_url("**/bearing?*")
        sees("✓ pass", "4 places round the ring")
        for link, text in [
            ("certificate", "Decision rule"),
            ("charts", "Failed its check"),
            ("b id", "fail"),
        ]:
            tab.locator(".actions a", has_text=link).last.click()
            sees(text)
            tab.go_back()
        tab.locator(".actions a", has_text="certificate").click()
        tab.click("text=Back to the bearing")
        tab.locator(".actions a", has_text="charts").click()
        tab.locator("svg a").nth(1).click()
        sees("✗ fail", "Every step")
        tab.click("text=Bearings in doubt")
        sees("measured 2 bearings")
        tab.click("nav >> text=Held")
        sees("rework it")
        tab.click("nav >> text=Times")
        sees("for each bearing")
        tab.click("nav >> text=Records")
        tab.select_option("[name=verdict]", "fail")
        tab.click("button:has-text('Filter')")
        sees("1 found")
        assert "verdict=fail" in tab.url
        assert [url for url in asked if not url.startswith((address, "data:"))] == []


@pytest.mark.long
def test_a_scan_finds_its_bearing_behind_a_proxy_with_tls(log, tmp_path):
    password = {"RIG_PASSWORD": "sesame open"}
    known = {
        "ignore_https_errors": True,
        "http_credentials": {"username": "q", "password": "sesame open"},
    }
    with (
        serving(log, env=os.environ | password) as inner,
        behind_tls(inner, tmp_path) as address,
        browser_tab(**known) as tab,
    ):
        with pytest.raises(HTTPError, match="401"):
            urlopen(address, context=ssl.create_default_context(cafile=tmp_path / "site.pem"))
        tab.goto(address)
        tab.wait_for_selector("input:focus")
        tab.keyboard.type("a/../b?c#d\n")
        tab.wait_for_url(lambda url: url.startswith(f"{address}bearing?"))
        tab.locator(".actions a", has_text="certificate").click()
        tab.wait_for_url(lambda url: "/certificate?" in url)
        assert (tab.url.startswith("https://"), "PASS" in tab.inner_text("body")) == (True, True)


def test_a_list_comes_as_csv_xlsx_or_json(client):
    assert [row["serial"] for row in json.loads(client.get("/records.json?verdict=fail").text)] == [
        MARKUP
    ]
    assert len(client.get("/records.csv").text.splitlines()) == 3
    assert openpyxl.load_workbook(io.BytesIO(client.get("/records.xlsx").data)).active.max_row == 3


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        ("/bearing?serial=nobody", 404, "no bearing"),
        ("/certificate", 404, "no bearing"),
        ("/records?since=soon", 400, "is not a date"),
        ("/records?lot=%00", 400, "control character"),
        ("/charts?part=none", 404, "no finished bearing"),
        ("/records.exe", 404, "not found"),
    ],
)
def test_a_bad_address_gets_a_message(client, path, status, said):
    response = client.get(path)
    assert (response.status_code, said in response.text) == (status, True)
    assert "rig log" not in response.text


def test_it_answers_only_get_and_head_and_only_to_its_own_name(client, log):
    before = log.read_bytes()
    codes = [
        client.open("/", method=method).status_code
        for method in ("HEAD", "POST", "OPTIONS", "DELETE")
    ]
    assert codes == [200, 405, 405, 405]
    hosts = ("localhost:8000", "[::1]:80", "evil.example", "127.0.0.1.evil.example")
    assert [client.get("/", headers={"Host": host}).status_code for host in hosts] == [
        200,
        200,
        403,
        403,
    ]
    assert log.read_bytes() == before


def test_any_other_address_needs_a_password(log):
    assert "RIG_PASSWORD" in command("serve", "--host", "192.0.2.1", "--log", log).err
    client = make_app(Source(str(log)), Issuer(), "sësame open").test_client()
    tries = [None, ("anyone", "wrong"), ("anyone", "sësame open")]
    codes = [
        client.get("/records.csv", auth=auth, headers={"Host": "plant"}, buffered=True).status_code
        for auth in tries
    ]
    assert codes == [401, 401, 200]


def test_a_chain_that_breaks_while_it_is_served_is_shown_at_once(log, tmp_path):
    client = make_app(Source(str(copy := shutil.copy(log, tmp_path))), Issuer()).test_client()
    assert "NOT INTACT" not in client.get("/").text
    with closing(sqlite3.connect(copy)) as other:
        other.executescript("DROP TRIGGER no_delete; DELETE FROM events WHERE kind = 'note'")
    assert "NOT INTACT" in client.get("/").text
    assert client.get("/certificate", query_string={"serial": "a/../b?c#d"}).status_code == 409
    assert "log_intact" in client.get("/records.csv").text
