"""Where the language comes from, and what it leaves alone."""

import json
import os
import re

import pytest

from rig.procedure.view import Action
from rig.setup.languages import Languages
from rig.ui.language_choice import LanguageChoice
from tests.bench import PART, TYPED_BENCH, Bench, records_in, rig
from tests.cli.typed_lines import A_PASS
from tests.log.people import list_people, people
from tests.ui.screen import on_screen
from tests.web.labels import lines_of_zpl

GERMAN_BENCH = 'language = "de"\n' + TYPED_BENCH


def run(folder, *options, bench=TYPED_BENCH, stdin="", **environment):
    (folder / "bench.toml").write_text(bench, "utf-8")
    (folder / "part.toml").write_text(PART, "utf-8")
    options = ("--log", "log.db", "--operator", "Operator 7", *options)
    return rig("run", *options, stdin=stdin, cwd=folder, env=os.environ | environment)


@pytest.mark.parametrize(
    ("options", "bench", "environment", "stage"),
    [
        ((), TYPED_BENCH, {"LANG": "de_DE.UTF-8", "LANGUAGE": "de"}, "Identify"),
        ((), GERMAN_BENCH, {}, "Erfassen"),
        ((), TYPED_BENCH, {"RIG_LANGUAGE": "de"}, "Erfassen"),
        (("--language", "en"), GERMAN_BENCH, {"RIG_LANGUAGE": "de"}, "Identify"),
    ],
)
def test_the_option_comes_first_and_the_locale_never_counts(
    tmp_path, options, bench, environment, stage
):
    assert stage in run(tmp_path, "--plain", *options, bench=bench, **environment).stdout


def test_json_stays_english(tmp_path):
    done = run(tmp_path, "--json", bench=GERMAN_BENCH, RIG_LANGUAGE="de")
    assert "Serial number" in json.loads(done.stdout.splitlines()[0])["text"]


def test_an_unknown_language_names_the_known_ones(tmp_path):
    done = run(tmp_path, "--plain", RIG_LANGUAGE="xx")
    assert done.returncode == 2
    assert "RIG_LANGUAGE: there is no language 'xx'. Use one of: en, de." in done.stderr


def test_plain_switches_and_asks_the_same_again(tmp_path):
    english, german = run(tmp_path, "--plain", stdin="/language de\n").stdout.split("\n[")[1:]
    assert "Identify" in english
    assert "Erfassen" in german


def test_the_language_follows_the_operator_unless_it_was_asked_for(tmp_path):
    log = tmp_path / "log.db"
    list_people(log)
    assert people(log, "set", "Operator 8", "--language", "de").code == 0
    with Bench(log) as bench:
        choice = LanguageChoice(bench.runner)
        asked = LanguageChoice(bench.runner, Languages().get("en"))
        for operator, code in (("Operator 8", "de"), ("Operator 7", "en")):
            bench.runner.act(Action.OPERATOR)
            bench.type(operator)
            assert (choice.now.code, asked.now.code) == (code, "en")


def test_the_key_switches_at_any_step_and_keeps_what_is_typed(tmp_path):
    with Bench(tmp_path / "log.db") as bench:
        bench.type("1")
        bench.enter_until("pull.typed")

        async def scenario(screen):
            screen.send("4", "1", "ctrl+l")
            await screen.sees("Menü", " 41█", "zu lose", without="Menu")
            screen.send("ctrl+l")
            await screen.sees("Menu", " 41█", "too loose", without="Menü")
            await screen.pilot.pause()

        on_screen(bench.runner, scenario)


def test_a_label_follows_the_bench_file_and_not_the_key(tmp_path):
    (device := tmp_path / "lp0").touch()
    bench = f"{GERMAN_BENCH}\n[printer]\nport = {json.dumps(str(device))}"
    run(tmp_path, "--plain", bench=bench, stdin=f"/language en\nWR-1\n{A_PASS}")
    assert lines_of_zpl(device.read_text("utf-8"))[0].upper() == "I.O."


@pytest.mark.long
def test_the_demo_lists_its_bearings_in_the_language(tmp_path):
    done = rig("demo", "--auto", "--language", "de", "--log", tmp_path / "log.db")
    assert re.search(r"DEMO-0001 +i\.O\. .* \d+,\d+ Nm", done.stdout), done.stdout


def test_a_broken_file_does_not_stop_the_bench(tmp_path):
    (tmp_path / "pl.po").write_text("Cancel = Zakończ\n", "utf-8")
    done = run(tmp_path, "--plain", stdin="/language pl\n1\n")
    assert "that file is not used" in done.stdout
    assert "Assemble" in done.stdout


def test_the_log_gives_a_text_back_in_any_language(tmp_path):
    with Bench(log := tmp_path / "log.db") as bench:
        bench.work("1")
    [record] = records_in(log)
    labels = [result.label for result in record.findings.results]
    assert labels[0] == "Rotational resistance"
    assert list(map(Languages().get("de"), labels)) == ["Drehwiderstand", "Rundlauf", "Planlauf"]


def test_the_reason_why_the_bench_does_not_start_is_in_its_language(tmp_path):
    overdue = GERMAN_BENCH + 'calibration_due = 2020-01-01\noverdue = "refuse"\n'
    done = run(tmp_path, "--plain", bench=overdue)
    assert (done.returncode, "Kalibrierung" in done.stderr) == (2, True), done.stderr
