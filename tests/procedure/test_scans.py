"""What a scanner sends is not always the serial number."""

import pytest

from rig.errors import InputError
from rig.procedure.view import Action
from tests.bench import PART


def test_a_code_identifier_is_no_part_of_the_serial_number(open_bench):
    bench = open_bench()
    assert bench.work("]Q1WR-0042").subject.serial == "WR-0042"
    bench.type("]C0WR-0042")
    assert bench.prompt.key == "identify.rework"


@pytest.mark.parametrize(
    ("scan", "meant"),
    [
        ("WRß0042", "WR-0042"),
        ('é(à"&è', "250317"),
        ("+Q1WRß0042", "WR-0042"),
        ("+C0WR42", "WR42"),
        ("$A&ZR)àà'é", "WR-0042"),
        ("?,)é:&!à", "Mm-2.1/0"),
        ("SNÖ12", "SN:12"),
        ("ZR)&'(", "WR-145"),
    ],
)
def test_a_scan_in_another_keyboard_layout_is_queried(open_bench, scan, meant):
    bench = open_bench()
    bench.type(scan)
    assert (bench.prompt.asks, bench.runner.job) == ("choice", None)
    bench.runner.act(Action.FIRST)
    assert bench.runner.job.subject.serial == meant


@pytest.mark.parametrize("scan", ["GRÖSSE-1", "N°12", "A&B-7", "WR-7 (2)", "+49-7"])
def test_an_unusual_serial_number_is_not(open_bench, scan):
    bench = open_bench()
    bench.type(scan)
    assert bench.runner.job.subject.serial == scan


@pytest.mark.parametrize("scan", ["operator 7", "P-400"])
def test_a_badge_or_the_parts_id_as_the_serial_number_is_queried(open_bench, scan):
    bench = open_bench()
    bench.type(scan)
    assert bench.prompt.asks == "choice"
    bench.runner.act(Action.FIRST)
    assert (bench.prompt.asks, bench.log.open_jobs()) == ("serial", [])


def test_so_is_a_serial_number_as_the_operator(open_bench):
    open_bench().work("WR-1")
    bench = open_bench(operator="")
    bench.type("WR-1")
    bench.runner.act(Action.FIRST)
    assert bench.prompt.asks == "operator"


def test_the_part_files_pattern_refuses_the_rest(open_bench):
    bench = open_bench(f"serial_pattern = 'WR-[0-9]{{4}}'\n{PART}")
    bench.type("WR-42")
    assert ("is not a serial number of P-400" in bench.refusal, bench.runner.job) == (True, None)
    assert bench.work("WR-0042").subject.serial == "WR-0042"
    with pytest.raises(InputError, match=r"serial_pattern.*no regular expression"):
        open_bench(f"serial_pattern = 'WR-[0'\n{PART}")


def test_a_badge_with_no_digit_changes_the_operator_between_bearings(open_bench):
    open_bench(operator="Early shift").work("WR-1")
    bench = open_bench(operator="Late shift")
    bench.type("early shift")
    assert (bench.prompt.asks, bench.runner.view().operator) == ("serial", "Early shift")


def test_an_open_bearings_label_is_no_answer_to_the_shops_own_scan(open_bench):
    bench = open_bench(
        PART + '[[steps]]\ntext = "Scan the balls"\nscan = "Ball lot"\n', serial="WR-1"
    )
    bench.type("", "WR-2")
    bench.enter_until("own.")
    bench.type("WR-1")
    assert bench.runner.job.subject.serial == "WR-1"


def test_the_right_label_can_be_scanned_at_the_question(open_bench):
    bench = open_bench()
    bench.type("P-400", "WR-1")
    assert bench.runner.job.subject.serial == "WR-1"


def test_a_lots_label_parks_nothing_and_a_bearings_says_what_it_parks(open_bench):
    bench = open_bench(serial="WR-0001")
    bench.type("", "LOT-7712")
    assert bench.runner.job.subject.serial == "WR-0001"
    bench.type("WR-0002")
    assert bench.prompt.warnings[0].startswith("WR-0001 is parked")
    bench.type("")
    assert not bench.prompt.warnings


@pytest.mark.parametrize("parts", [[PART], [PART, PART.replace("P-400", "P-600")]])
@pytest.mark.parametrize("serial", ["X-100", "P-400", "WRß1"])
def test_an_option_is_no_scan(open_bench, parts, serial):
    bench = open_bench(parts, operator="X-100", serial=serial)
    if bench.prompt.asks == "part":
        bench.type("P-400", "")
    assert bench.runner.job.subject.serial == serial
