"""Certificates, labels, lot reports and the browser, in another language than English."""

import html
import json
import re
from urllib.request import urlopen

import pytest

from rig.log.model.steps import Condition
from rig.reports.wording import conditions
from rig.setup.languages import ENGLISH, Languages
from rig.setup.office import Issuer
from rig.web.server import make_app
from rig.web.source import Source
from tests.bench import TYPED_BENCH, Bench
from tests.browser import MARKUP
from tests.cli.command import command
from tests.procedure.gauge_checks import CHECKED, check
from tests.quality.lots import record, write_log
from tests.web.labels import lines_of_zpl
from tests.web.serving import serving

pytestmark = pytest.mark.long

ENGLISH_WORDS = re.compile(
    r"(?i)\b(the|and|of|is|are|to|at|by|for|with|not?|from|pass|fail|gauge|records?|bearings?)\b"
)
PAGES = {
    "/": "Handlungsbedarf",
    "/records": "2 gefunden.",
    "/bearing?serial=A-2": "Alle Schritte",
    "/certificate?serial=A-1": "Prüfprotokoll",
    "/certificate?serial=A-2": "Nicht zur Verwendung freigegeben",
    "/charts?part=P-400": "Datensatz, ältester zuerst",
    "/held": "Gesperrte Lager",
    "/search?q=7": "Teil eines Namens",
    "/gauge?gauge=dg-99": "kennt kein Prüfmittel",
    "/times": "Minuten und",
    "/gauge?gauge=dg-11": "Größte Abweichung",
    "/records?since=2026-05-01&until=2026-04-01": "Von:",
    "/bearing?serial=A-9": "enthält kein Lager",
    "/certificate?serial=A-9": "enthält kein Lager",
    "/charts?part=P-9": "kein passendes fertiges Lager",
    "/nowhere": "nicht gefunden",
}


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    """It is written in English."""
    log = tmp_path_factory.mktemp("languages") / "log.db"
    with Bench(log, bench=CHECKED, order="WO-7") as bench:
        bench.work("A-1")
        bench.work("A-2", radial=0.06)
        check(bench, 1.02, 1.02)
    return log


def client_in(language, log, password=""):
    return make_app(Source(str(log)), Issuer(), password, language).test_client()


def text_in(page):
    text = re.sub(r"(?s)<style.*?</style>|<[^>]+>", " ", page)
    return " ".join(html.unescape(text).replace("bearing-rig", "").split())


def written(path, *words):
    done = command(*words, "--output", path)
    assert done.code == 0, done.err
    return path.read_text("utf-8")


@pytest.mark.parametrize(("address", "said"), PAGES.items())
def test_every_page_is_german_with_its_numbers_and_dates(worked, address, said):
    page = client_in(Languages().get("de"), worked).get(address).text
    text = text_in(page).replace(str(worked), "")
    assert ('<html lang="de"' in page, said in text) == (True, True)
    assert ENGLISH_WORDS.findall(text) == []
    assert re.findall(r"\d{4}-\d\d-\d\d|\d\.\d+ (?:mm|Nm|N|%)", text) == []
    assert '<html lang="en"' in client_in(ENGLISH, worked).get(address).text


def test_what_programs_read_stays_english(worked):
    german, english = (client_in(one, worked) for one in (Languages().get("de"), ENGLISH))
    for address in ("/records.csv", "/records.json", "/status.json?serial=A-2", "/changes.json"):
        assert german.get(address, buffered=True).data == english.get(address, buffered=True).data
    assert '<option value="fail">n.i.O.<' in german.get("/records").text


def test_the_server_takes_the_option_and_asks_for_its_password_in_german(worked):
    with serving(worked, "--language", "de") as address, urlopen(address) as front:
        assert "Handlungsbedarf" in front.read().decode()
    assert "Passwort" in client_in(Languages().get("de"), worked, "sesame open").get("/").text


def test_the_option_comes_before_the_variable_and_json_stays_english(worked, tmp_path, monkeypatch):
    monkeypatch.setenv("RIG_LANGUAGE", "de")
    path, words = tmp_path / "page.html", ("report", "A-2", "--log", worked)
    assert "0,060 mm" in text_in(written(path, *words))
    assert "0.060 mm" in text_in(written(path, *words, "--language", "en"))
    assert json.loads(command(*words, "--json", "--output", path).out)["verdict"] == "fail"
    assert "Prüfprotokolle zu Auftrag WO-7" in written(
        path, "report", "--order", "WO-7", *words[2:]
    )
    assert "no language 'xx'" in command(*words, "--language", "xx").err


def test_a_lots_plots_have_german_words_and_decimal_commas(log, tmp_path):
    write_log(log, [record(n, 10 + n * 7 % 11 / 10) for n in range(1, 41)])
    words = ("report", "--part", "P-400", "--language", "de", "--log", log)
    page = written(tmp_path / "lot.html", *words)
    drawn = " ".join(re.findall(r"<text[^>]*>([^<]*)", page))
    assert ("OEG" in drawn, bool(re.search(r"\d,\d", drawn)), "." in drawn) == (True, True, False)
    assert re.search(r"Cpk\* \d+,\d\d \(\d+,\d\d bis ", text_in(page))
    assert ENGLISH_WORDS.findall(text_in(page)) == []


def test_the_speed_is_translated_but_not_a_shops_own_condition():
    said = conditions([Condition("speed", 2.5, "rpm"), Condition("oil", 21.5, "°C")])
    assert said == "speed 2.5 rpm; oil 21.5 °C"
    assert Languages().get("de")(said) == "Drehzahl 2,5 U/min; oil 21,5 °C"


def test_a_label_is_german_by_the_option_or_the_bench_file(worked, tmp_path):
    words = ("label", "A-2", "--log", worked)
    page = written(tmp_path / "label.html", *words, "--language", "de")
    assert ('<html lang="de"' in page, ">N.I.O.<" in page.upper()) == (True, True)
    zpl = written(tmp_path / "label.zpl", *words, "--language", "de")
    verdict, *_, day = lines_of_zpl(zpl)
    assert (verdict.upper(), bool(re.match(r"\d\d\.\d\d\.\d{4} ", day))) == ("N.I.O.", True)
    (port := tmp_path / "lp0").touch()
    setup = f"language = 'de'\n{TYPED_BENCH}\n[printer]\nport = '{port}'\n"
    (bench := tmp_path / "bench.toml").write_text(setup, "utf-8")
    assert command(*words, "--bench", bench).code == 0
    assert port.read_text("utf-8") == zpl


def test_markup_in_a_translation_stays_text(worked, tmp_path):
    entries = ("Results", "Inspection certificate", "Scan or type a serial number", "Hash", "Part")
    catalogue = [f'msgid "{english}"\nmsgstr {json.dumps(MARKUP)}' for english in entries]
    catalogue += [
        f'msgctxt "axis"\nmsgid "record, oldest first"\nmsgstr {json.dumps(MARKUP)}',
        f'msgid "Page {{page}} of {{pages}}"\nmsgstr {json.dumps(MARKUP + "{page}{pages}")}',
    ]
    (tmp_path / "pl.po").write_text("\n\n".join(catalogue), "utf-8")
    client = client_in(Languages(tmp_path).get("pl"), worked)
    for address in PAGES:
        page = client.get(address).text
        assert MARKUP in html.unescape(page)
        assert re.findall('<b id=x|<img|& "', page) == []
