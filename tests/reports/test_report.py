"""Reports as a reader gets them: written by the command, opened and printed by a real browser."""

import json
import os
import re
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from random import Random

import pytest
from msgspec.structs import replace
from typer.testing import CliRunner

from rig.cli.main import app
from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.model.events import Closed, Started
from rig.log.model.gauges import PULL, Readings
from rig.log.model.records import Findings, Subject
from rig.log.model.results import verdict_of, within
from rig.log.model.steps import Confirmed, DialsRead, Pulled
from rig.quality.capability import capability_of
from rig.quality.selection import series_of
from rig.reports.lot_plots import bar_edges
from tests.bench import PART, TYPED_BENCH, records_in, result_of, rig
from tests.browser import MARKUP, browser_tab

pytestmark = pytest.mark.xdist_group("browser")

A4 = pytest.approx([595.3, 841.9], abs=1.5)  # points


@pytest.fixture(scope="module")
def tab():
    with browser_tab(offline=True) as tab:
        yield tab


@pytest.fixture(scope="module")
def demo_log(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    assert rig("demo", "--auto", "--count", 1, "--log", path).returncode == 0
    return path


@pytest.fixture
def demo(demo_log, log):
    """One simulated bearing with all its traces, in the test's log."""
    with closing(sqlite3.connect(demo_log)) as source, closing(sqlite3.connect(log)) as copy:
        source.backup(copy)
    return records_in(log)[0]


@pytest.fixture
def command(log, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        arguments = [*map(str, arguments), "--log", str(log), "--json"]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run


@pytest.fixture
def read(command, tab):
    """Writes a report, opens and prints it, and gives its text. Checks what holds for them all."""

    def open_report(*arguments, pages=1):
        address = Path(command("report", *arguments)["output"]).resolve().as_uri()
        requests = []

        def note(request):
            requests.append(request.url)

        tab.on("request", note)
        tab.goto(address)
        tab.remove_listener("request", note)
        assert requests == [address]
        assert tab.locator("script, img, link, iframe, #x").count() == 0
        assert tab.evaluate("document.body.scrollWidth <= document.body.clientWidth")
        pdf = tab.pdf(prefer_css_page_size=True, print_background=False)
        sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
        assert [list(map(float, sheet)) for sheet in sheets] == [A4] * pages
        return " ".join(tab.inner_text("body").split())

    return open_report


def result(value, name="resistance", unit="Nm", lower=9.0, upper=11.0, **more):
    verdict = "pass" if within(value, lower, upper) else "fail"
    made = result_of(name, name.capitalize(), value, unit, verdict, lower, upper)
    return replace(made, **more)


def closed(serial, *results, part="P-400", simulated=False, verdict=None, **findings):
    results = results or (result(10.0),)
    subject = Subject(os.urandom(8).hex(), part, serial, simulated)
    operator = findings.pop("operator", "Operator 7")
    made = Findings("wire-race", operator, verdict or verdict_of(results), results, **findings)
    return subject, Closed(made)


def store(log, *drafts):
    with BenchLog(log, writable=True) as writer:
        return [writer.append(*draft) for draft in drafts]


def test_a_measured_bearing_has_all_on_one_page(demo, read, tab):
    text = read(demo.subject.serial)
    resistance, radial, _ = demo.findings.results
    assert f"{resistance.value:.2f} Nm ± {2 * resistance.uncertainty:#.2g} Nm 9 to 11 Nm" in text
    assert f"Eccentricity {radial.shape.eccentricity:.4f} mm" in text
    for expected in ("✓ PASS", demo.hash, "order no. 790", "mark10"):
        assert expected in text
    assert radial.shape.hints[0] not in text  # it passed
    assert tab.locator(".tries li").count() == demo.findings.assemblies
    assert tab.locator("figure svg").count() == 3
    assert "certifies no real bearing" in text
    assert tab.title().startswith("SIMULATED")


def test_typed_readings_and_an_overdue_calibration(open_bench, read, tab):
    overdue = TYPED_BENCH.replace("[radial]", '[radial]\nid = "D-12"\ncalibration_due = 2020-01-31')
    open_bench(PART, overdue).work("S1", radial=0.05)
    text = read("S1")
    assert tab.locator("figure svg").count() == 0
    for expected in ("10.00, 10.00, 10.00 Nm", "0.000, 0.050 mm", "D-12 OVERDUE since 2020-01-31"):
        assert expected in text
    assert "past its calibration date: radial." in text
    assert "✗ FAIL" in text
    assert "FAILED Radial run-out." in text
    assert "SIMULATED" not in text


def test_every_verdict_and_an_import_are_plain(log, read):
    conceded = result(11.4, verdict="concession")
    store(
        log,
        closed("C", conceded, conceded_by="Badge 12", reason="Slow axis"),
        closed("A", verdict="abandoned", reason="Race cracked", tries=((0.3, 14.0, 0.1, 0.0),)),
        closed("I", imported_from="old.xlsx, row 4", started=datetime(2019, 5, 6, 12, tzinfo=UTC)),
        closed("U", result(10.0, lower=None, upper=None, verdict="unjudged"), verdict="unjudged"),
    )
    assert "? UNJUDGED Not judged against limits" in read("U")
    assert "Granted by Badge 12. Reason: Slow axis" in read("C")
    assert "ABANDONED Not released for use. Reason: Race cracked" in read("A")
    assert re.search("IMPORTED Taken over from old.xlsx, row 4.* 2019-05-0. Operator", read("I"))


@pytest.mark.long
def test_six_results_fit_on_one_page(read, log, tab):
    assert rig("demo", "--auto", "--part", "sealed", "--log", log).returncode == 0
    assert "Resistance with seals" in read("DEMO-0001")
    assert tab.locator("figure svg").count() == 6


def test_a_correction_is_named_and_its_old_trace_left_out(demo, command, read, tab):
    serial = demo.subject.serial
    command("log", "correct", serial, "--set", "radial=0.05 mm", "--by", "Q 3", "--reason", "Slip")
    text = read(serial)
    assert re.search("CORRECTED .* by Q 3: .* Reason: Slip", text)
    assert "0.050 mm not stated at most 0.04 mm corrected ✗ fail" in text
    assert "✗ FAIL" in text
    assert tab.locator("figure svg").count() == 2


def test_the_latest_real_record_counts_and_the_others_are_named(log, command, read):
    [first] = store(log, closed("S1", result(12.0)))
    second, wrong, _ = store(
        log,
        closed("S1", result(10.5), rework_of=first.subject.job),
        closed("S1", result(9.5)),
        closed("S1", result(9.9), simulated=True),
    )
    command("log", "void", "S1", "--hash", wrong.hash[:12], "--by", "Q 3", "--reason", "Mix-up")
    store(
        log, (Subject("again", "P-400", "S1", False), Started("Operator 7", "", (), "", None, PART))
    )
    assert "BEING REWORKED" not in read("S1")  # it was only opened
    store(log, (Subject("again", "P-400", "S1", False), Confirmed.of("assemble.clean")))
    text = read("S1")
    assert second.hash in text
    fate = "That record was replaced by this record after rework."
    assert f"fail – {fate} Hash {first.hash[:16]}" in text
    assert f"pass – That record was voided by Q 3 (Mix-up). Hash {wrong.hash[:16]}" in text
    assert "BEING REWORKED" in text


def test_rounding_never_carries_a_value_across_its_limit(log, read):
    store(log, closed("S1", result(11.0004), result(0.04002, "radial", "mm", None, 0.04)))
    text = read("S1")
    assert "11.0004 Nm" in text
    assert "0.04002 mm" in text


def test_other_kinds_of_result_and_markup_as_text(log, read, tab):
    subject, _ = closed(MARKUP, part=MARKUP)
    dial = {"play": Readings([0.0, 0.01, 0.02, 0.0], [0, 1, 2, 3], marks=[3])}
    pull = {PULL: Readings([0, -30, -30], [0, 1, 2])}
    steps = [
        DialsRead("play", (), {}, dial),
        Pulled("push", (), 30.0, 0.0, 0.0, "gauge", used=((1, 2),), trace=pull),
    ]
    first, second = store(log, *((subject, step) for step in steps))
    results = (
        result(0.02, "play", "$\\x$<b>", None, 0.05, events=(first.seq,), label=MARKUP),
        result(30.0, "push", "N", 20.0, 40.0, events=(second.seq,)),
    )
    texts = {"operator": MARKUP, "notes": (MARKUP,), "remarks": (("Greasing", MARKUP),)}
    store(log, (subject, closed(MARKUP, *results, **texts)[1]))
    text = read(MARKUP)
    assert text.count(MARKUP) == 7  # serial, part, operator, label twice, note, remark
    assert "$\\x$<b>" in tab.locator("figure text").all_text_contents()
    assert "In the order of reading. Upright lines" in text
    assert "30.00 N not stated 20 to 40 N" in text
    assert "TRIES" not in text
    assert MARKUP in read("--part", MARKUP)


@pytest.mark.parametrize(("notes", "pages"), [(1, 1), (4, 2)])
def test_many_tries_and_the_longest_notes_are_printed_whole(demo, log, read, notes, pages):
    note = ("The race was lapped again, and the seat cleaned. " * 41)[:1995] + " End."
    tries = tuple((0.3 + 0.01 * n, 14.0 - 0.3 * n, 0.05, 0.0) for n in range(14))
    findings = replace(
        demo.findings, tries=tries, tried_at=(), assemblies=14, notes=(note,) * notes, remarks=()
    )
    store(log, (demo.subject, Closed(findings)))
    text = read(demo.subject.serial, pages=pages)
    assert text.count("End.") == notes
    assert "14 0.430 mm 10.10 Nm in limits" in text


def test_what_cannot_be_certified_says_why(log, command, tmp_path):
    store(log, closed("V"), closed("T"), closed("T", part="P-500"))
    store(
        log, (Subject("open", "P-400", "U", False), Started("Operator 7", "", (), "", None, PART))
    )
    command("log", "void", "V", "--by", "Q 3", "--reason", "Twice")
    for arguments, message in [
        (["V"], "every record of 'V' is voided"),
        (["T"], "'P-400', 'P-500'. Choose one with --part"),
        (["U"], "no verdict yet"),
        (["X"], "holds no bearing 'X'"),
        ([], "Give a serial number"),
        (["T", "--since", "2026-01-01"], "choose a lot"),
        (["--part", "P-400", "--until", "2001-01-01"], "no finished bearing .* on those days"),
        (["T", "--part", "P-500", "--output", log], "is a log"),
    ]:
        with pytest.raises(InputError, match=message):
            command("report", *arguments)
    assert not list(tmp_path.glob("*.html"))
    assert command("report", "T", "--part", "P-500")["part"] == "P-500"


def test_each_serial_number_gets_a_safe_file_name_of_its_own(log, command, tmp_path):
    serials = ["A-1", "../A/1", "../A:1", "軸受", "軸" * 80]
    store(log, *map(closed, serials))
    names = [command("report", serial)["output"] for serial in serials]
    assert names[0] == "certificate-A-1.html"
    assert sorted(names) == sorted(path.name for path in tmp_path.glob("*.html"))
    assert all(re.fullmatch(r"[\w.-]{1,120}", name) for name in names)
    assert "certificate-軸受.html" in names
    assert max(len(name.encode()) for name in names) < 255


def lot_of(count):
    random = Random(1)
    for number in range(count):
        radial = result(round(random.weibullvariate(0.012, 2), 3), "radial", "mm", None, 0.04)
        yield closed(f"L{number}", result(random.gauss(10, 0.2)), radial, assemblies=2)


def test_a_lot_shows_counts_yield_charts_and_capability(log, read, tab):
    store(log, *lot_of(59), closed("BAD", result(12.0), assemblies=8))
    store(log, closed("A", verdict="abandoned"), closed("SIM", simulated=True))
    text = read("--part", "P-400")
    assert "Pass 59 Fail 1 Concession 0 Abandoned 1 First-pass yield 98.3 %" in text
    assert "Assemblies per bearing 2.10" in text
    assert "Beyond the control limits: BAD." in text
    counted = records_in(log, simulated=False)[:60]
    for name in ("resistance", "radial"):
        assert str(capability_of(series_of(counted, name)).ppk) in text
    assert tab.locator("figure svg").count() == 4
    assert "SIMULATED" not in text


def test_a_lot_of_one_simulated_bearing_claims_no_capability(demo, read):
    text = read("--part", demo.subject.part)
    assert "SIMULATED These readings" in text
    assert text.count("Too few values (1)") == 3
    assert "Ppk" not in text


@pytest.mark.long
def test_a_large_lot_makes_a_small_page(log, command):
    with BenchLog(log, writable=True) as writer:
        writer.append_all(lot_of(3000))
    written = command("report", "--part", "P-400")
    assert written["bearings"] == 3000
    assert Path(written["output"]).stat().st_size < 100_000


@pytest.mark.parametrize("values", [[0.04], [0.0, 0.0], [0.012, 0.013, 0.02, 0.033, 0.04]])
def test_the_histogram_holds_every_value_and_no_good_one_beyond_the_limit(log, values):
    store(log, *(closed(f"S{v}", result(v, "radial", "mm", None, 0.04)) for v in values))
    edges = bar_edges(series_of(records_in(log), "radial"))
    assert edges[0] <= min(values) <= max(values) <= edges[-1] < 0.041
