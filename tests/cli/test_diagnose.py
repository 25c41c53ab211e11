import json
import logging
import os
import subprocess

from rig import diagnostics
from rig.setup.instrument import configure_instrument
from rig_drivers.links.connections import Connections
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.ports import serve
from tests.api.program import wired
from tests.bench import rig, wait_for

PLANT = '[plant]\nurl = "postgresql://bench:hunter22@127.0.0.1:1/quality"\n'


def test_a_report_has_versions_settings_and_faults_but_no_password(run_command, log, tmp_path):
    words = run_command(
        "--json", "--verbose", "--serial", "A-1", bench=wired("/nonexistent") + PLANT
    )
    verbose = subprocess.run(words, input="", capture_output=True, text=True).stderr
    assert "Saved event 1: Started" in verbose
    done = rig("diagnose", "--log", log, cwd=tmp_path, env=os.environ | {"PGPASSWORD": "P-400"})
    report = json.loads(done.stdout)
    assert (report["bench"]["resistance"]["driver"], report["log"]["open_jobs"]) == ("mark10", 1)
    assert report["versions"]["pyserial"]
    assert any("resistance gauge, port" in line for line in report["recent"])
    assert ("hunter22" in done.stdout + verbose, "P-400" in done.stdout) == (False, False)


def test_it_works_with_no_files_at_all(tmp_path):
    report = json.loads(rig("diagnose", "--json", cwd=tmp_path).stdout)
    assert (report["bench"].startswith("Not available"), report["recent"]) == (True, [])


def test_a_links_traceback_is_kept_in_a_file_that_does_not_grow_for_ever(log, monkeypatch):
    def listener(*_):
        raise ZeroDivisionError("postgresql://bench:hunter22@server/quality")

    for logger in diagnostics._OURS:
        monkeypatch.setattr(logger, "handlers", [])
        monkeypatch.setattr(logger, "level", logger.level)
    monkeypatch.setattr(diagnostics, "_LARGEST", 5000)
    kept = diagnostics.diagnostics_of(log)
    with (
        diagnostics.keep_diagnostics(log),
        serve(Mark10(float)) as gauge,
        Connections({"g": configure_instrument("mark10", gauge.port, {})}, listener),
    ):
        wait_for(lambda: "ZeroDivisionError: postgresql://bench:***@" in kept.read_text("utf-8"))
        for _ in range(500):
            logging.getLogger("rig.test").warning("x" * 100)
    assert sum(path.stat().st_size for path in log.parent.glob(f"{kept.name}*")) < 16_000
