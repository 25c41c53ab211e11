"""What was stored with a release, or written against it, goes on working. Never edit a sample."""

import inspect
import json
import lzma
import sqlite3
from contextlib import closing
from dataclasses import fields, is_dataclass
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
import typer

import rig
from drivers import plugin
from rig.cli.main import app
from rig.exchange.columns import json_row
from rig.log.bench.store import BenchLog
from rig.procedure.gauges.station import Station
from rig.procedure.view import Action
from rig.setup.languages import OURS, read_catalogue
from rig.setup.picture_file import sha256_of
from rig.setup.understood import understand
from tests.bench import PART, records_in
from tests.bench import rig as run
from tests.drivers.contract import replay
from tests.log.office import listed, unpack
from tests.parts import GRINDING, gauged
from tests.procedure.gauge_checks import CHECKED

HERE = Path(__file__).parent
UNDERSTOOD = json.loads((HERE / "understood.json").read_text("utf-8"))


def holds(now, then):
    """Whether all that was there still is. More may have been added."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    return now == then


@pytest.mark.parametrize("name", UNDERSTOOD)
def test_a_part_or_bench_file_means_what_it_meant(name):
    assert holds(understand(HERE / name)[1], UNDERSTOOD[name])


@pytest.fixture
def old_log(log):
    log.write_bytes(lzma.decompress((HERE / "log-1.db.xz").read_bytes()))
    return log


def test_a_log_of_format_1_opens_whole(old_log, tmp_path):
    stored = map(json.loads, (HERE / "log-1.jsonl").read_text("utf-8").splitlines())
    records = records_in(old_log, with_voided=True)
    assert all(holds(json_row(now), then) for now, then in zip(records, stored, strict=True))
    assert run("log", "verify", "--log", old_log).returncode == 0
    with BenchLog(old_log) as log:
        assert max(len(event.columns().get("values", ())) for event in log.table.chain()) > 200
    assert run("report", "DEMO-0001", "--log", old_log, cwd=tmp_path).returncode == 0


def test_its_open_job_resumes(old_log, open_bench):
    bench = open_bench()
    bench.type("")
    bench.pull(40)
    record = bench.finish()
    assert (record.subject.serial, record.findings.assemblies) == ("0006", 2)


def python_names():
    public = [(f"rig.{name}", getattr(rig, name)) for name in rig.__all__ if name != "calc"]
    for module in (rig.calc, plugin):
        public += [(f"{module.__name__}.{name}", getattr(module, name)) for name in module.__all__]
    for name, thing in public:
        if inspect.isfunction(thing):
            signature = inspect.signature(thing)
            result = signature.return_annotation
            yield name, list(signature.parameters)
            if is_dataclass(result) and name.startswith("rig.calc"):
                yield f"{name}()", [field.name for field in fields(result)]
        else:
            yield name, [field.name for field in fields(thing)] if is_dataclass(thing) else []


def commands(command, name):
    yield name, [word for option in command.params for word in option.opts if word[0] == "-"]
    for inner in getattr(command, "commands", ()):
        found = command.resolve_command(typer.Context(command), [inner])[1]
        yield from commands(found, f"{name} {inner}")


def public_names():
    return dict([*python_names(), *commands(typer.main.get_command(app), "rig")])


def test_every_public_name_is_still_there():
    now = public_names()
    for line in (HERE / "public-names.txt").read_text("utf-8").splitlines():
        name, _, words = line.partition(":")
        if name.split(" ")[0] == "rig":
            assert set(words.split()) <= set(now[name]), name
        else:  # their order counts too
            assert now[name][: len(words.split())] == words.split(), name


@pytest.mark.parametrize(
    ("serial", "title"),
    [
        ("PULLED", "Turn the ring to position 2 of 4, then pull"),
        ("AGAIN", "Turn the ring to position 2 of 4, then pull"),
        ("RUNOUT", "Axial run-out: type the lowest reading"),
        ("VERDICT", "Pass: VERDICT"),
        ("CUT", "Was the cover already ground by"),
    ],
)
def test_a_job_of_format_1_resumes_at_any_step(log, open_bench, serial, title):
    log.write_bytes(lzma.decompress((HERE / "log-1-open-jobs.db.xz").read_bytes()))
    bench = open_bench(
        GRINDING.replace("P-400", "G-400") if serial == "CUT" else PART, serial=serial
    )
    bench.type("")
    assert bench.prompt.title.startswith(title)
    if serial == "CUT":
        bench.runner.act(Action.SECOND)
    if serial in ("RUNOUT", "VERDICT"):
        bench.type(*[0, 0.03] * (serial == "RUNOUT"))
        bench.enter_until("identify")
    else:
        bench.pull(40)
        bench.finish()
    assert bench.runner.last_record.findings.verdict == "pass"


def test_a_log_of_format_2_opens_whole_and_its_job_resumes(log, open_bench):
    log.write_bytes(lzma.decompress((HERE / "log-2.db.xz").read_bytes()))
    stored = map(json.loads, (HERE / "log-2.jsonl").read_text("utf-8").splitlines())
    records = records_in(log, with_voided=True)
    assert all(holds(json_row(now), then) for now, then in zip(records, stored, strict=True))
    assert run("log", "verify", "--log", log).returncode == 0
    bench = open_bench(gauged("gap"), CHECKED)
    bench.type("")
    assert bench.pull_at == (180, 2)
    bench.pull(40)
    assert bench.finish().subject.serial == "OPEN"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("1-laumas", -12.5),
        ("1-opto-rs232", 1.25),
        ("2-laumas", -12.5),
        ("2-open-protocol", 25),
        ("3-open-protocol", 25),
    ],
)
def test_a_recording_plays_to_its_end(name, shown):
    replay(HERE / "recordings" / f"{name}.txt", shown)


def test_a_log_of_format_3_opens_whole_and_its_job_resumes(log, open_bench):
    """It was restored once, and holds a concession, a settled conflict and two operators."""
    log.write_bytes(lzma.decompress((HERE / "log-3.db.xz").read_bytes()))
    stored = map(json.loads, (HERE / "log-3.jsonl").read_text("utf-8").splitlines())
    now_listed = map(
        json.loads, run("log", "list", "--voided", "--json", "--log", log).stdout.splitlines()
    )
    assert all(holds(now, then) for now, then in zip(now_listed, stored, strict=True))
    assert run("log", "verify", "--log", log).returncode == 0
    bench = open_bench()
    bench.type("")
    assert bench.prompt.asks == "lowest"
    assert bench.finish().subject.serial == "OPEN"


def test_a_shift_in_format_3_opens_whole_and_its_parked_job_goes_on(log, open_bench):
    """A shim has run out, a pull was off the scale, and one rework stayed assembled."""
    log.write_bytes(lzma.decompress((HERE / "log-3-shift.db.xz").read_bytes()))
    assert [(r.subject.serial, r.findings.verdict) for r in records_in(log)] == [
        ("WR-1", "fail"),
        ("WR-1", "pass"),
    ]
    assert run("log", "verify", "--log", log).returncode == 0
    bench = open_bench(serial="WR-3")  # begun as WR-2
    assert (bench.prompt.key, "0.1 mm" in bench.prompt.warnings[0]) == ("adjust.fit", True)
    assert bench.carry_on().subject.serial == "WR-3"


def test_rules_and_screws_in_format_3_open_whole_and_the_count_goes_on(
    log, open_bench, monkeypatch
):
    monkeypatch.setattr(Station, "listen", lambda *_: None)
    log.write_bytes(lzma.decompress((HERE / "log-3-wrench.db.xz").read_bytes()))
    [findings] = (record.findings for record in records_in(log))
    assert findings.screw_torques == (25, 25, 24.6, 25.4)
    assert findings.dimensions == ("Cover step", 12.3)
    assert run("log", "verify", "--log", log).returncode == 0
    assert "B-0007" in run("people", "list", "--log", log).stdout
    files = [HERE / "parts/measured.toml", HERE / "benches/wrench.toml"]
    assert run("release", files[0], "--log", log).returncode == 0
    bench = open_bench(*(file.read_text("utf-8") for file in files), serial="A-2")
    assert bench.prompt.picture.done == 2


def stored_templates(form):
    """Of a stored text, and of the texts within it."""
    english, stored = form
    if not stored.keys() & {"figure", "parts", "day", "languages"}:
        yield stored.get("id", english), stored.get("context")
    for inner in (*stored.get("values", {}).values(), *stored.get("parts", ())):
        if isinstance(inner, list):
            yield from stored_templates(inner)


def test_texts_in_format_3_can_still_be_translated(log, open_bench, tmp_path):
    log.write_bytes(lzma.decompress((HERE / "log-3-german.db.xz").read_bytes()))
    with closing(sqlite3.connect(log)) as database:
        events = [json.loads(data) for [data] in database.execute("SELECT data FROM events")]
    templates = {
        template
        for data in events
        for place, form in data.get("texts", ())
        for template in stored_templates((reduce(getitem, place, data), form))
    }
    german = read_catalogue(OURS / "de.po")
    assert len(templates) > 5
    assert [one for one in templates if german.get(*one) is None] == []
    [record] = records_in(log)
    assert record.findings.pictures[0].sha256 == sha256_of(HERE / "parts/spacer.png")
    run("report", "WR-1", "--language", "de", "--output", "c.html", "--log", log, cwd=tmp_path)
    assert "Drehtischlager" in (tmp_path / "c.html").read_text("utf-8")
    bench = open_bench((HERE / "parts/translated.toml").read_text("utf-8"), serial="OPEN")
    assert bench.runner.workplace.operators_language() == "de"
    bench.type("")
    assert bench.carry_on().subject.serial == "OPEN"


def test_a_log_of_format_4_opens_whole_and_its_parked_job_goes_on(log, open_bench):
    """It holds amendments, a rule, a cancelled Back, and two reworks that were backed out of."""
    unpack("log-4", log)
    stored = map(json.loads, (HERE / "log-4.jsonl").read_text("utf-8").splitlines())
    assert all(holds(now, then) for now, then in zip(listed(log, "--voided"), stored, strict=True))
    assert run("log", "verify", "--log", log).returncode == 0
    assert {row["serial"] for row in listed(log, "--held")} == {"OPENED", "PARKED"}
    bench = open_bench(serial="PARKED")
    bench.type("")
    assert bench.carry_on().findings.verdict == "pass"
