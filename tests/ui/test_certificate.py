"""The menu writes the last bearing's certificate, and opens it."""

import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest

from rig.reports import certificate_file
from rig.ui import viewer
from tests.bench import TYPED_BENCH
from tests.systems import PATIENCE
from tests.ui.screen import on_screen


@pytest.fixture(autouse=True)
def start(monkeypatch):
    monkeypatch.delenv("RIG_SETTINGS", raising=False)
    monkeypatch.setattr(viewer, "_start", start := Mock(return_value=None))
    return start


def asked_for(bench, *texts):
    async def scenario(screen):
        await screen.sees("F1")
        screen.send("f1", "7", "enter")
        await screen.sees(*texts)

    on_screen(bench.runner, scenario, (200, 24))


def test_the_certificate_is_written_and_opened_while_the_bench_goes_on(
    open_bench, log, start, monkeypatch
):
    bench = open_bench()
    bench.work("A1")
    may_go_on = threading.Event()
    write = certificate_file.write_certificate
    monkeypatch.setattr(
        certificate_file, "write_certificate", lambda *a: may_go_on.wait(PATIENCE) and write(*a)
    )
    path = log.parent / "certificates" / "certificate-P-400-A1.html"

    async def scenario(screen):
        await screen.sees("Menu (Certificate")
        screen.send("f1")
        await screen.sees("7   Certificate of A1")
        screen.type(7, "A2")
        await screen.sees(" A2  P-400", "The certificate of A1 is being written.")
        may_go_on.set()
        await screen.sees(f"✓ The certificate is saved as {path}")

    on_screen(bench.runner, scenario, (200, 24))
    start.assert_called_once_with(str(path))
    page = path.read_text("utf-8")
    assert ("A1" in page, "Decision rule" in page, "√" in page) == (True, True, False)


def test_there_is_no_certificate_before_the_first_verdict(open_bench):
    asked_for(open_bench(), "The menu has no entry 7")


def test_the_certificate_is_in_the_language_of_the_bench(open_bench, log):
    bench = open_bench(bench=f'language = "de"\n{TYPED_BENCH}')
    bench.work("A/1")
    asked_for(bench, "gespeichert unter")
    [path] = (log.parent / "certificates").iterdir()
    assert "Entscheidungsregel" in path.read_text("utf-8")


@pytest.mark.parametrize("fails", ["to start", "at once"])
def test_without_a_viewer_the_screen_says_where_the_file_is(open_bench, start, fails):
    if fails == "to start":
        start.side_effect = FileNotFoundError
    else:
        start.return_value = subprocess.Popen([sys.executable, "-S", "-c", "raise SystemExit(3)"])
        start.return_value.wait()
    bench = open_bench()
    bench.work("A1")
    asked_for(bench, "No program on this computer opens", "certificate-P-400-A1.html")


def test_the_screen_says_why_a_certificate_was_not_written(open_bench, log, start):
    (log.parent / "certificates").write_text("This file is in the way.")
    bench = open_bench()
    bench.work("A1")
    asked_for(bench, "✗ The certificate of A1 was not written.", "cannot be written to")
    assert not start.called
