"""Cuts a log off after each event, resumes the job, and prints what the bench asks then.

It runs under this release and under the one before.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from rig.log.bench.store import BenchLog
from rig.procedure.gauges.station import Station
from rig.procedure.runner import Runner
from rig.setup.bench import parse_bench
from rig.setup.toml_file import TomlFile

BENCH = """simulated = true
resistance = { driver = "manual", unit = "N", lever = "250 mm" }
radial = { driver = "manual" }
axial = { driver = "manual" }
"""


def cut_off(source, copy, seq, job):
    shutil.copyfile(source, copy)
    with closing(sqlite3.connect(copy)) as log, log:
        log.execute("DROP TRIGGER no_delete")
        for table in ("events", "tags"):
            log.execute(f"DELETE FROM {table} WHERE seq > ?", [seq])
        log.execute("UPDATE sqlite_sequence SET seq = ?", [seq])
        started = "SELECT seq, job FROM events WHERE job = ? AND kind = 'started'"
        log.execute(f"INSERT INTO open_jobs {started}", [job])


def main(source, copy):
    with closing(sqlite3.connect(source)) as log:
        query = "SELECT seq, job FROM events WHERE kind NOT IN ('closed', 'cancelled')"
        places = log.execute(query).fetchall()
    for seq, job in places:
        cut_off(source, copy, seq, job)
        station = Station(parse_bench(TomlFile("bench.toml", BENCH)))
        with (
            BenchLog(Path(copy), writable=True) as log,
            Runner(log, station, {}, operator="7") as runner,
        ):
            runner.enter()
            assert runner.job, runner.view().refusal
            prompt = runner.prompt()
        may = {action.value: True for action in prompt.actions}
        if prompt.asks == "choice":  # there, Back used to undo steps unseen
            may.pop("back", None)
        for kept in Path().glob("*-format-*"):
            kept.unlink()
        title = prompt.title if prompt.key.endswith(".fit") else ""  # its figure is the setting
        print(json.dumps({"seq": seq, "key": prompt.key, "title": title, "may": may}))
