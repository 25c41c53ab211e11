"""The shop's own pictures: from the part file to the prompt and the record."""

import json
import shutil
import threading

import pytest

from rig.demo.examples import load_part_or_example
from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.log.rules.releases import digest_of
from rig.procedure.instructions import illustration
from rig.procedure.plans import plan_for
from rig.procedure.view import Action, Checklist, Countdown
from rig.setup.recipe import load_recipe
from tests.bench import PART, RIG, recipe_of, records_in, rig
from tests.cli.command import command
from tests.procedure.pictures import LOOK, draw, spoil
from tests.systems import PATIENCE

SCAN = '[[steps]]\ntext = "Scan the balls"\nscan = "Ball batch"\npicture = "a.png"\n'
GAP = '[[steps]]\ntext = "Feel"\nvalue = "Gap"\nunit = "mm"\nupper = 0.8\npicture = "a.png"\n'
GREASE = '[instructions]\ngrease = { picture = "b.png" }\n'


@pytest.fixture(autouse=True)
def in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(illustration, "_TO_FIND", 30)  # a busy machine is no slow disk
    monkeypatch.setattr(illustration, "_TO_READ", 30)


def test_each_kind_of_step_shows_its_picture_and_the_record_has_the_hash(open_bench, log, tmp_path):
    a, b = draw(tmp_path / "a.png"), draw(tmp_path / "b.png", "blue")
    bench = open_bench(PART + LOOK + SCAN + GAP + GREASE, serial="A1")
    seen = []
    for answer in ("", "", "", "", "", "B-77", "0.5"):
        seen.append(bench.prompt.photo and bench.prompt.photo.path)
        bench.type(answer)
    assert seen == [n and tmp_path / f"{n}.png" for n in ("a", None, "b", None, None, "a", "a")]
    bench.carry_on()
    assert json.loads(command("log", "list", "--json", "--log", log).out)["pictures"] == [
        {"step": "assemble.own-look_at_the_seat", "file": "a.png", "sha256": a},
        {"step": "assemble.grease", "file": "b.png", "sha256": b},
        {"step": "own.ball_batch", "file": "a.png", "sha256": a},
        {"step": "own.gap", "file": "a.png", "sha256": a},
    ]
    assert b in command("log", "show", "A1", "--log", log).out
    for kind in ("csv", "xlsx", "json"):
        assert command("export", "--log", log, "--output", tmp_path / f"t.{kind}").code == 0


def test_a_part_without_pictures_stores_no_folder_and_no_key(open_bench):
    bench = open_bench(serial="A1")
    assert bench.runner.job.start.event.picture_folder is None
    assert "pictures" not in json_row(bench.carry_on())


def test_a_picture_alone_keeps_our_wording_and_takes_the_place_of_the_list(open_bench, tmp_path):
    draw(tmp_path / "b.png")
    bench = open_bench(PART + GREASE, serial="A1")
    assert isinstance(bench.prompt.picture, Checklist)
    bench.type("")
    assert (bench.prompt.title, bench.prompt.picture) == ("Grease the seats", None)
    assert bench.prompt.lines


def test_a_conceded_value_keeps_its_hash(open_bench, tmp_path):
    sha256 = draw(tmp_path / "a.png")
    bench = open_bench(PART + GAP, serial="A1")
    bench.enter_until("own.gap")
    bench.type(0.9)
    bench.runner.act(Action.CONCEDE)
    assert bench.prompt.photo is None
    bench.type("Engineer 4", "It will do")
    assert bench.carry_on().findings.pictures == (("own.gap", "a.png", sha256),)


def test_tightening_in_rounds_and_a_timer_can_have_a_picture(open_bench, tmp_path):
    sha256 = draw(tmp_path / "a.png")
    ring = load_part_or_example("slewing-ring").text
    ring = ring.replace("screws = 12", 'screws = 12\nstages = ["50 %", "100 %"]')
    with open_bench(ring + '[instructions]\ntighten.picture = "a.png"', serial="A1") as bench:
        bench.type("", "")
        assert "round 2" in bench.prompt.title
        assert bench.prompt.photo
        bench.type("")
        assert bench.prompt.key == "mount.turn"
        assert bench.carry_on().findings.pictures == (("mount.tighten", "a.png", sha256),)
    sealed = load_part_or_example("sealed")
    prompts = [one for stage in plan_for(sealed) for one in getattr(stage, "prompts", ())]
    timer = next(one.key for one in prompts if isinstance(one.picture, Countdown))
    with pytest.raises(InputError, match="names no instruction"):
        plan_for(recipe_of(f'{sealed.text}[instructions]\n"{timer}".text = "No need to wait"'))
    bench = open_bench(f'{sealed.text}[instructions]\n"{timer}".picture = "a.png"', serial="A2")
    assert bench.carry_on().findings.pictures == ((timer, "a.png", sha256),)


def test_a_practised_operator_gets_one_list_for_each_picture(open_bench, log, tmp_path):
    draw(tmp_path / "a.png"), draw(tmp_path / "b.png", "blue")
    bench = open_bench(PART + GREASE + 'balls = { picture = "a.png" }')
    bench.work("A")
    bench.type("B")
    for name, items in (("b.png", 3), ("a.png", 2)):
        assert (bench.prompt.photo.path.name, len(bench.prompt.picture.items)) == (name, items)
        bench.type("")
    bench.carry_on()
    first, second = records_in(log)
    assert first.findings.pictures == second.findings.pictures


FAULTS = {
    "missing": "is missing",
    "folder": "cannot be read",
    "pipe": "cannot be read",
    "bytes": "is too large",
    "pixels": "is too large",
    "text": "cannot be read",
    "cut": "cannot be read",
}


@pytest.mark.parametrize("how", FAULTS)
def test_check_reports_a_bad_picture_and_the_bench_goes_on(open_bench, tmp_path, how):
    spoil(tmp_path / "a.png", how)
    (tmp_path / "part.toml").write_text(PART + LOOK)
    done = command("check", "part.toml")
    assert (done.code, f"part.toml: The picture a.png {FAULTS[how]}" in done.err) == (2, True)
    bench = open_bench(PART + LOOK, serial="A1")
    if how in ("missing", "folder", "pipe", "bytes"):  # of the others, the picture's place tells
        assert bench.prompt.photo is None
        assert FAULTS[how] in bench.prompt.warnings[0]
    findings = bench.carry_on().findings
    assert findings.verdict == "pass"
    assert (findings.pictures[0].sha256 is None) == (how != "cut")


@pytest.mark.parametrize("slow", ["check_without_reading", "sha256_of"])
def test_a_disk_that_does_not_answer_holds_nothing_up(open_bench, tmp_path, monkeypatch, slow):
    draw(tmp_path / "a.png")
    finished = threading.Event()
    gave_up = threading.Event()

    def stall(_):
        if not finished.wait(PATIENCE):
            gave_up.set()

    monkeypatch.setattr(illustration, slow, stall)
    monkeypatch.setattr(illustration, "_TO_FIND", 0.01)
    monkeypatch.setattr(illustration, "_TO_READ", 0.01)
    findings = open_bench(PART + LOOK, serial="A1").carry_on().findings
    finished.set()
    assert not gave_up.is_set(), "the bench waited for the disk"
    assert findings.pictures[0].sha256 is None


def test_a_path_starts_from_the_file_that_names_it(tmp_path):
    shop = tmp_path / "shop"
    for folder in ("all", "all/rings", "parts"):
        draw(shop / folder / "a.png")
    draw(shop / "all/b.png")
    (shop / "all/all.toml").write_text(PART + LOOK + GREASE)
    (shop / "all/rings/rings.toml").write_text('based_on = "../all.toml"\n' + SCAN)
    own = "id = 'P'\nbased_on = '..\\all\\rings\\rings.toml'\n" + GAP
    (shop / "parts/p.toml").write_text(own + '[instructions]\ngrease = "Use grease 7"')
    recipe = load_recipe(shop / "parts/p.toml")
    assert [(shop / "parts" / name).resolve() for name in recipe.pictures] == [
        shop / name for name in ("all/a.png", "all/rings/a.png", "parts/a.png", "all/b.png")
    ]
    assert recipe.instructions["grease"].text == "Use grease 7"
    assert command("check", shop / "parts/p.toml").code == 0
    shutil.copytree(shop, tmp_path / "copy")
    assert digest_of(load_recipe(tmp_path / "copy/parts/p.toml")) == digest_of(recipe)


@pytest.mark.parametrize("part_there", [PART.replace("P-400", "Other"), PART + LOOK])
def test_a_resumed_job_finds_its_picture(open_bench, tmp_path, monkeypatch, part_there):
    draw(tmp_path / "a.png"), draw(tmp_path / "moved/a.png")
    with open_bench(PART + LOOK, serial="A1"):
        pass
    monkeypatch.chdir(tmp_path / "moved")
    bench = open_bench(part_there)
    bench.type("")
    assert bench.prompt.photo.path == tmp_path / ("moved/a.png" if LOOK in part_there else "a.png")


def test_another_picture_is_a_change_but_undoes_no_measurement(open_bench):
    with open_bench(PART + GAP, serial="A1") as bench:
        bench.enter_until("own.gap")
        bench.type(0.7)
    bench = open_bench(PART + GAP.replace("a.png", "b.png"))
    assert "b.png" in bench.prompt.warnings[0]
    bench.type("")
    assert bench.prompt.key == "assemble.close"


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (LOOK.replace('"a.png"', "3"), "must name a file"),
        (LOOK.replace("a.png", " "), "must name a file"),
        (LOOK.replace("a.png", "a\\u0000.png"), "must name a file"),
        (GREASE.replace("picture", "pictur"), "Did you mean 'picture'"),
        (GREASE.replace("picture", "pic"), "not a known key"),
        (GREASE.replace("{", '{ de = "Fetten",'), "a table like"),
        ("[instructions]\ngrease = {}", "a table like"),
        ("[instructions]\ngrease = 3", "a table like"),
        (GREASE.replace("grease", "grase"), "names no instruction"),
    ],
)
def test_a_wrong_entry_is_named(more, words):
    with pytest.raises(InputError, match=words):
        plan_for(recipe_of(PART + more))


@pytest.mark.parametrize("front_end", ["--plain", "--json"])
def test_the_other_front_ends_give_the_path(run_command, tmp_path, front_end):
    draw(tmp_path / "a.png")
    words = run_command("--serial", "A1", front_end)[len(RIG) :]
    (tmp_path / "part.toml").write_text(PART + LOOK)
    assert str(tmp_path / "a.png") in rig(*words).stdout.replace("\\\\", "\\")
