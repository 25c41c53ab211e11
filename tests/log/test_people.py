"""Who may do what, from any folder."""

import json
from pathlib import Path

import pytest

from rig.errors import InputError
from rig.ui.widgets import status
from tests.bench import TYPED_BENCH, records_in
from tests.cli.command import command
from tests.log.outputs import document, status_of
from tests.log.people import PINS, at_a_concession, list_people, people, signed


@pytest.fixture
def failed(open_bench, log):
    open_bench().work("A-1", radial=0.06)
    return log


def test_may_concede_holds_from_any_folder_and_its_changes_are_events(open_bench, log):
    with open_bench(bench='may_concede = ["Inspector 2"]\n' + TYPED_BENCH) as bench:
        bench.work("A-1", radial=0.06)
    assert "not among those who may grant a concession" in signed(log, "concede", "Operator 7").err
    for _ in range(2):
        open_bench(bench='may_concede = ["Inspector 3"]\n' + TYPED_BENCH).close()
    assert signed(log, "concede", "Inspector 2").code == 2
    assert signed(log, "concede", "inspector 3").code == 0
    open_bench().close()
    history = command("people", "list", "--history", "--log", log).out.splitlines()
    assert [line.split(": ")[1].split(".")[0] for line in history] == [
        "Inspector 2", "Inspector 3", "anyone"
    ]  # fmt: skip


@pytest.mark.parametrize("what", ["void", "concede"])
def test_only_a_listed_person_with_the_role_signs(failed, what):
    list_people(failed)
    assert "not in the list" in signed(failed, what, "Visitor").err
    assert "Operator 8 may not" in signed(failed, what, "Operator 8").err
    assert "by Inspector 2" in signed(failed, what, "b-0002").out


def test_nobody_voids_their_own_fail_without_a_second_person(failed):
    list_people(failed, "--second-person", "amend")
    assert "without a second person" in signed(failed, "void", "Operator 7").err
    assert "same person" in signed(failed, "void", "Operator 7", "--second", "B-0007").err
    assert "may not" in signed(failed, "void", "Operator 7", "--second", "Operator 8").err
    assert signed(failed, "correct", "Inspector 2", "--set", "operator=Operator 8").code == 0
    assert "without a second person" in signed(failed, "void", "Operator 7").err
    done = signed(failed, "void", "Operator 7", "--second", "Inspector 2")
    assert "by Operator 7 and Inspector 2: Voided" in done.out


def test_a_pin_is_demanded_and_is_nowhere_to_be_found(failed):
    list_people(failed, "--pin", "concede")
    assert "PIN of Inspector 2: is needed" in signed(failed, "concede", "Inspector 2").err
    wrong = signed(failed, "concede", "Inspector 2", pins=[PINS["Operator 7"]])
    assert (wrong.code, status_of(failed, "A-1")) == (2, "fail")
    assert signed(failed, "concede", "Inspector 2", pins=[PINS["Inspector 2"]]).code == 0
    shown = [
        command("people", "list", *more, "--log", failed).out
        for more in ([], ["--json"], ["--history"], ["--history", "--json"])
    ]
    assert "scrypt" not in "".join(shown)
    stored = b"".join(
        path.read_bytes() for path in Path(failed).parent.glob("log.db*") if path.is_file()
    )
    assert b"scrypt:" in stored
    for pin in PINS.values():
        assert f'"{pin}"'.encode() not in stored
        assert pin not in wrong.err
    assert "PIN of Manager 1: is needed" in people(failed, "demand", "--pin", "-").err


@pytest.mark.long
def test_a_lost_pin_is_replaced_by_a_manager_and_a_managers_by_two_others(log):
    list_people(log, "--pin", "amend")
    manager, inspector, operator = PINS.values()
    assert "6 to 20 digits" in people(log, "pin", "Operator 7", pins=[manager, "1234"]).err
    assert people(log, "pin", "Manager 1", by="Operator 7", pins=[operator, "111222"]).code == 2
    two = ("pin", "Manager 1", "--second", "Inspector 2")
    assert people(log, *two, by="Operator 7", pins=[operator, manager, "111222"]).code == 2
    assert people(log, *two, by="Operator 7", pins=[operator, inspector, "111222"]).code == 0
    assert people(log, "pin", "Operator 7", pins=["111222", "333444"]).code == 0
    assert people(log, "pin", "Operator 7", by="Operator 7", pins=["333444", "555666"]).code == 0


@pytest.mark.parametrize(
    ("words", "by", "said"),
    [
        (("remove", "Manager 1"), "Manager 1", "Nobody would be able"),
        (("demand", "--pin", "amend"), "Manager 1", "No manager would have a PIN"),
        (("set", "Operator 8", "--roles", "amend"), "Operator 8", "Operator 8 may not"),
        (
            ("set", "Operator 8", "--badge", "B-0007"),
            "Manager 1",
            "Operator 7 already has this badge",
        ),
        (("set", "Operator 9"), "Manager 1", "--roles: is missing"),
        (("set", "Operator 9", "--roles", "asemble"), "Manager 1", "Did you mean 'assemble'"),
        (("remove", "Operator 9"), "Manager 1", "not in the list"),
    ],
)
def test_a_change_that_would_do_harm_is_refused(log, words, by, said):
    list_people(log)
    assert said in people(log, *words, by=by).err


def test_a_badge_gives_the_name_and_a_leavers_records_stay(open_bench, log):
    list_people(log)
    with pytest.raises(InputError, match="Inspector 2 may not assemble"):
        open_bench(operator="Inspector 2")
    bench = open_bench(operator="B-0008", serial="A-1")
    bench.pull(40)
    bench.type("B-0002")
    assert "may not assemble" in bench.refusal
    bench.type("B-0007")
    assert people(log, "remove", "Operator 7").code == 0
    bench.finish()
    assert bench.prompt.asks == "operator"
    assert bench.prompt.entry.suggestion == ""
    bench.type("Operator 7")
    assert "is no longer in the list" in bench.refusal
    assert records_in(log)[0].findings.operators == ["Operator 8", "Operator 7"]
    listed = json.loads(command("people", "list", "--json", "--log", log).out)["people"]
    assert [one["name"] for one in listed if one["left"]] == ["Operator 7"]


def test_a_shop_that_lists_only_inspectors_lets_anyone_assemble(open_bench, log):
    assert people(log, "set", "Manager 1", "--roles", "manage,concede").code == 0
    assert open_bench().work("A-1").findings.operator == "Operator 7"


def test_a_concession_at_the_bench_takes_a_second_person_and_their_pin(open_bench, log):
    list_people(log, "--pin", "concede", "--second-person", "concede")
    bench = at_a_concession(open_bench())
    assert "Radial run-out: measured 0.060 mm, allowed at most 0.04 mm." in bench.prompt.lines
    bench.type("B-0007")
    assert "A second person must grant the concession" in bench.refusal
    bench.type("B-0002", PINS["Operator 7"])
    assert (bench.prompt.asks, bench.refusal[:19]) == ("pin", "That is not the PIN")
    assert "2468" not in str(status.entry(bench.prompt, "246801", 80))
    bench.type(PINS["Inspector 2"], PINS["Inspector 2"])
    assert "without the PIN" in bench.refusal
    bench.type("Customer agrees")
    bench.enter_until("identify")
    assert "Granted by Inspector 2." in document(log, "report", "A-1")


def test_order_and_lot_can_be_corrected_and_are_found(open_bench, log):
    open_bench(order="WO-1", lot="L-1").work("A-1")
    done = signed(log, "correct", "Q 3", "--set", "order=WO-2", "--set", "lot=-")
    assert "order WO-1 to WO-2, lot L-1 to none" in done.out
    found = [
        len(records_in(log, **one))
        for one in ({"order": "wo-2"}, {"order": "WO-1"}, {"lot": "L-1"})
    ]
    assert found == [1, 0, 0]


def test_a_persons_language_is_kept_until_it_is_changed_and_reaches_the_bench(open_bench, log):
    list_people(log)
    said = "; language de_AT."
    assert said in people(log, "set", "Operator 7", "--language", "DE-at").out
    assert people(log, "set", "Operator 7", "--badge", "B-0070").code == 0
    assert said in command("people", "list", "--log", log).out
    listed = json.loads(command("people", "list", "--json", "--log", log).out)["people"]
    assert {one["name"]: one["language"] for one in listed if one["language"]} == {
        "Operator 7": "de_AT"
    }
    for operator, language in (("B-0070", "de_AT"), ("Operator 8", None)):
        with open_bench(operator=operator) as bench:
            assert bench.runner.workplace.operators_language() == language
    refused = people(log, "set", "Operator 7", "--language", "German")
    assert (refused.code, "not the code of a language" in refused.err) == (2, True)
    assert people(log, "set", "Operator 7", "--language", "-").code == 0
    assert "language" not in command("people", "list", "--log", log).out


@pytest.mark.parametrize("mark", ["\ufeff", "ï»¿"])
def test_a_pin_after_powershells_byte_order_mark_is_taken(failed, mark):
    list_people(failed, "--pin", "concede")
    assert signed(failed, "concede", "Inspector 2", pins=[mark + PINS["Inspector 2"]]).code == 0
