"""What is sent and stuck on: PDF certificates and labels."""

import io
import json
import os
import re
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from rig.reports.file_names import file_name
from rig.reports.pdf import as_pdf
from rig.reports.printer import BackgroundPrinter
from rig.setup.bench import Printer
from tests.bench import PART, TYPED_BENCH, Bench, records_in, rig, wait_for
from tests.browser import browser_tab, chromium
from tests.cli.command import command
from tests.cli.typed_lines import A_PASS
from tests.systems import extra, needs_pty

pytestmark = pytest.mark.xdist_group("browser")

SERIALS = ["007", "Подшипник-轴承", "^XZ~JR_5E <b>", "نیم\u200cفاصله", "W" * 80]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    log = tmp_path_factory.mktemp("documents") / "log.db"
    with Bench(log, 'customer = "Buyer AG"\ndrawing = "4711"\n' + PART, order="WO-7") as bench:
        for serial in SERIALS:
            bench.work(serial)
    return log


@pytest.mark.long
def test_an_orders_certificates_are_one_pdf_with_issuer_logo_and_rule(log, tmp_path):
    chromium()
    Image.new("RGB", (90, 30), "navy").save(tmp_path / "logo.png")
    (settings := tmp_path / "s.toml").write_text('issuer = "Maker & Co"\nlogo = "logo.png"')
    pdf = tmp_path / "order.PDF"
    assert (
        command(
            "report", "--order", "WO-7", "--output", pdf, "--settings", settings, "--log", log
        ).code
        == 0
    )
    pages = extra("pypdf").PdfReader(pdf).pages
    assert (len(pages), len(pages[0].images)) == (len(SERIALS), 1)
    text = " ".join(pages[0].extract_text().split())
    for said in (
        "007",
        "Maker & Co",
        "Buyer AG",
        "WO-7",
        "4711",
        "Signature",
        "Decision rule: a resistance passes if it is inside each limit by a safety margin",
        "no accuracy",
    ):
        assert said in text
    assert sorted(path.name for path in tmp_path.glob("*.*")) == ["logo.png", "order.PDF", "s.toml"]


@pytest.mark.parametrize(("variable", "value"), [("PATH", ""), ("RIG_BROWSER", "missing")])
def test_with_no_browser_it_says_what_to_do_and_writes_nothing(
    log, tmp_path, monkeypatch, variable, value
):
    monkeypatch.setenv(variable, value)
    refused = command("report", "007", "--output", tmp_path / "a.pdf", "--log", log)
    assert (refused.code, "as .html" in refused.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_logo_that_is_no_picture_is_refused(log, tmp_path):
    (settings := tmp_path / "s.toml").write_text('issuer = "M"\nlogo = "s.toml"')
    assert "no PNG" in command("report", "007", "--settings", settings, "--log", log).err


def test_file_names_keep_the_letters_of_any_script():
    assert [file_name("c", text) for text in SERIALS[1::2]] == [
        f"c-{s}.html" for s in SERIALS[1::2]
    ]
    assert re.fullmatch(r"c-\.\._a_b-[0-9a-f]{8}\.html", file_name("c", "../a\\b"))
    assert len(file_name("certificate", "轴" * 160).encode()) < 255


def read_zpl(zpl):
    """Its code as a scanner reads it, and its texts."""
    width, data = re.search(r"\^GFA,\d+,\d+,(\d+),([0-9A-F]+)", zpl).groups()
    dots = np.unpackbits(np.frombuffer(bytes.fromhex(data), np.uint8)).reshape(-1, 8 * int(width))
    texts = [
        bytes.fromhex(field.replace("_", "")).decode()
        for field in re.findall(r"\^FD([_0-9A-F]*)\^FS", zpl)
    ]
    return extra("zxingcpp").read_barcode(255 * (1 - dots)).text, "".join(texts)


@pytest.mark.parametrize("serial", SERIALS)
def test_a_scan_of_the_zpl_label_finds_the_record_and_text_stays_text(log, tmp_path, serial):
    assert command("label", serial, "--output", tmp_path / "a.zpl", "--log", log).code == 0
    zpl = (tmp_path / "a.zpl").read_text("ascii")
    scanned, text = read_zpl(zpl)
    assert [record.subject.serial for record in records_in(log, serial=scanned)] == [serial]
    assert all(
        said.replace(" ", "") in text.replace(" ", "")
        for said in ("PASS", serial, "P-400", "1x0.3 mm")
    )
    assert (zpl.count("^XZ"), "~" in zpl) == (1, False)


@pytest.mark.long
def test_the_printed_page_scans_too(log, tmp_path):
    with browser_tab(offline=True, device_scale_factor=3) as tab:
        for serial in SERIALS:
            command("label", serial, "--output", tmp_path / "a.html", "--log", log)
            tab.goto((tmp_path / "a.html").as_uri())
            shot = Image.open(io.BytesIO(tab.locator("body").screenshot()))
            assert (extra("zxingcpp").read_barcode(shot).text, tab.locator("b").count()) == (
                serial,
                0,
            )


def test_the_bench_sends_a_label_after_each_verdict(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as printer:
        port = f'\n[printer]\nport = "socket://127.0.0.1:{printer.getsockname()[1]}"'
        (tmp_path / "bench.toml").write_text(TYPED_BENCH + port)
        (tmp_path / "part.toml").write_text(PART)
        files = ("--bench", "bench.toml", "--part", "part.toml", "--log", "log.db")
        rig("run", *files, "--operator", "7", "--serial", "A1", stdin=A_PASS, cwd=tmp_path)
        printer.settimeout(10)
        with printer.accept()[0] as line:
            assert read_zpl(line.makefile().read())[0] == "A1"


def test_a_printer_that_fails_or_hangs_is_told_of_and_not_waited_for(log, tmp_path, monkeypatch):
    first, second, *_ = records_in(log)
    with BackgroundPrinter(Printer(port=str(tmp_path / "lp0"))) as printer:
        printer.send(first)
        assert wait_for(printer.notices)[0].startswith("No label for 007")
        assert not (tmp_path / "lp0").exists()
    never, other_end = socket.socketpair()
    monkeypatch.setattr("rig.reports.printer.print_label", lambda *_: never.recv(1))
    with never, BackgroundPrinter(Printer(port="lp0")) as printer, other_end:
        printer.send(first)
        printer.send(second)
        assert "takes no labels" in wait_for(printer.notices)[0]


@needs_pty
@pytest.mark.long
def test_a_blocked_printer_holds_up_neither_the_command_nor_the_bench(
    log, tmp_path, monkeypatch, run_command
):
    os.mkfifo(device := tmp_path / "lp0")  # nobody reads it
    command_line = run_command("--plain")
    (bench := tmp_path / "bench.toml").write_text(f'{TYPED_BENCH}\n[printer]\nport = "{device}"')
    done = subprocess.run(command_line, input=f"WR-1\n{A_PASS}", capture_output=True, text=True)
    assert "No label was printed for WR-1" in done.stderr
    monkeypatch.setattr("rig.reports.printer._PATIENCE", 0.1)
    refused = command("label", "WR-1", "--bench", bench, "--log", log)
    assert (refused.code, "takes no label" in refused.err) == (2, True)


# As Edge may do: it ends at once, and a copy of it prints.
RELAUNCHING = """#!/bin/sh
for word; do case $word in
    --user-data-dir=*) profile=${word#*=} ;;
    --print-to-pdf=*) pdf=${word#*=} ;;
esac; done
(sleep 0.2; { echo "%PDF $profile"; cat "$profile/Local State"; echo %%EOF; } > "$pdf") >&- 2>&- &
"""


@needs_pty
def test_the_browser_gets_a_prepared_profile_elsewhere_and_is_waited_for(tmp_path, monkeypatch):
    (browser := tmp_path / "edge").write_text(RELAUNCHING)
    browser.chmod(0o755)
    monkeypatch.setenv("RIG_BROWSER", str(browser))
    (stick := tmp_path / "stick").mkdir()
    first, state = as_pdf("<p>", stick).decode().removesuffix("%%EOF\n").split("\n")
    profile, known = Path(first.split()[1]), json.loads(state)["password_manager"]
    assert (profile.is_relative_to(stick), profile.exists(), list(stick.iterdir())) == (
        False,
        False,
        [],
    )
    since_1970 = int(known["os_password_last_changed"]) / 1e6 - 11_644_473_600
    assert (known["os_password_blank"], since_1970) == (False, pytest.approx(time.time(), abs=600))


@pytest.mark.long
def test_a_long_tmpdir_does_not_stop_the_pdf(tmp_path, monkeypatch):
    chromium()
    (folder := tmp_path / ("x" * 100)).mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", None)
    assert as_pdf("<p>A page", tmp_path).startswith(b"%PDF")
