"""Part files that change while the bench runs, and those that must be released."""

import json

import pytest

import rig
from rig.procedure.view import Action
from tests.bench import PART, TYPED_BENCH
from tests.cli.command import command
from tests.log.outputs import document
from tests.log.people import list_people

REVISED = 'revision = "B"\n' + PART
TIGHTER = REVISED.replace('radial = "0.04 mm"', 'radial = "0.01 mm"')
STRICT = "released_only = true\n" + TYPED_BENCH


@pytest.fixture
def file(tmp_path):
    (tmp_path / "part.toml").write_text(REVISED)
    return tmp_path / "part.toml"


@pytest.fixture
def start(open_bench, file):
    return lambda bench=TYPED_BENCH: open_bench(file.read_text(), bench, part_files=file)


def finished(bench):
    bench.pull(40)
    return bench.finish().findings


def test_a_saved_change_is_offered_at_the_next_bearing_and_the_revision_is_remarked_on(start, file):
    bench = start()
    bench.type("A-1")
    file.write_text(TIGHTER)
    assert finished(bench).verdict == "pass"
    bench.type("A-2")
    assert bench.prompt.warnings == ("Part file: runout.radial was 0.04 mm, and is now 0.01 mm.",)
    bench.type("")
    findings = finished(bench)
    assert findings.verdict == "fail"
    assert "The revision is still B." in dict(findings.remarks)["Part file"]
    assert "Part file" not in dict(bench.work("A-3").findings.remarks)


@pytest.mark.parametrize(
    ("text", "warned"), [(TIGHTER, True), (TIGHTER.replace('"B"', '"C"'), False)]
)
def test_the_screen_remarks_on_limits_that_changed_over_a_restart(start, file, text, warned):
    with start() as bench:
        bench.work("A-1")
    file.write_text(text)
    assert bool(start().prompt.warnings) == warned


def test_a_new_comment_asks_nothing(start, file):
    bench = start()
    file.write_text("# Checked\n" + REVISED)
    assert bench.work("A-1").findings.verdict == "pass"


@pytest.mark.parametrize("text", [TIGHTER, "id = "])
def test_the_old_file_is_kept_only_on_purpose_and_the_record_says_so(start, file, text):
    bench = start()
    file.write_text(text)
    bench.type("A-1", *([""] if text != TIGHTER else []))
    assert bench.prompt.key == "identify.part-file"
    bench.runner.act(Action.KEEP)
    findings = finished(bench)
    assert (findings.verdict, "kept the version" in str(findings.remarks)) == ("pass", True)
    bench.type("A-2")
    assert bench.prompt.key == "identify.part-file"


def test_a_parked_bearing_meets_the_change_too(start, file):
    bench = start()
    bench.type("A-1", "")
    bench.runner.act(Action.PARK)
    file.write_text(TIGHTER)
    bench.type("A-1")
    assert "runout.radial" in bench.prompt.warnings[0]


def test_a_program_is_offered_the_change_of_a_family_file(tmp_path, log):
    (tmp_path / "bench.toml").write_text(TYPED_BENCH)
    (tmp_path / "family.toml").write_text(PART)
    (tmp_path / "size.toml").write_text('id = "S"\nbased_on = "family.toml"')
    with rig.open_bench(
        tmp_path / "bench.toml", tmp_path / "size.toml", log=log, operator="7"
    ) as b:
        (tmp_path / "family.toml").write_text(TIGHTER)
        assert b.enter("A-1").step == "identify.part-file"


def test_a_strict_bench_takes_only_the_file_that_was_released(start, file, log):
    bench = start(STRICT)
    bench.type("A-1")
    assert "has not been released" in bench.refusal
    assert command("release", file, "--log", log).code == 1
    assert command("release", file, "--by", "Engineer 4", "--log", log).code == 0
    file.write_bytes(b"# Copied\r\n" + REVISED.replace("\n", "\r\n").encode())
    bench.work("A-1")
    assert "Released by Engineer 4" in document(log, "report", "A-1")
    bench.type("A-2", "")
    bench.runner.act(Action.PARK)
    file.write_text(TIGHTER)
    for serial in ("A-2", "A-3"):
        bench.type(serial, "")
        assert "is not the one that was released by Engineer 4" in bench.refusal
        bench.runner.act(Action.BACK)
    assert command("release", file, "--by", "Engineer 5", "--log", log).code == 0
    bench.type("A-3")
    bench.runner.act(Action.KEEP)
    assert "released by Engineer 5" in bench.refusal
    assert bench.refusal.endswith("Get the newer file.")
    bench.type("")
    assert bench.runner.job.recipe.runout.radial == 0.01
    assert len(json.loads(command("release", file, "--json", "--log", log).out)["releases"]) == 2


def test_a_release_can_demand_the_role_and_a_second_person(file, log):
    list_people(log, "--second-person", "release")
    assert "may not release" in command("release", file, "--by", "Operator 8", "--log", log).err
    signed = ("release", file, "--by", "Inspector 2", "--log", log)
    assert "without a second person" in command(*signed).err
    assert "by Inspector 2 and Operator 7" in command(*signed, "--second", "B-0007").out
