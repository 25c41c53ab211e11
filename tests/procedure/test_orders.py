import re

import openpyxl
import pytest

from rig.errors import InputError
from rig.procedure.view import Action
from rig.tables.order_list import OrderLine, read_orders
from tests.bench import PART, TYPED_BENCH
from tests.cli.command import command

PARTS = [PART, PART.replace("P-400", "P-600")]
ORDERS = """\
Order;Part;Quantity;Lot;Customer
WO-7;p-600;2;L-1;Customer <9>
WO-8;P-400;5 pcs;;
WO-9;P-400;1;L-3;
WO-9;P-600;1;L-4;
WO-10;P-999;1;;
0815;P-400;1;;
"""


@pytest.fixture
def orders(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    return tmp_path / "orders.csv"


@pytest.fixture
def start(open_bench, orders):
    return lambda **more: open_bench(PARTS, f"orders = '{orders}'\n{TYPED_BENCH}", **more)


def test_an_order_picks_the_part_and_only_released_bearings_count(start, log, tmp_path):
    bench = start()
    bench.type("wo-7")
    view = bench.runner.view
    assert (view().part, view().batch) == ("P-600", "order WO-7  ·  lot L-1")
    assert view().progress == "0 of 2 done"
    bench.work("A-1")
    bench.work("A-2", radial=0.06)
    bench.type("A-3")
    assert view().progress == "2 of 2"
    bench.pull(40)
    bench.finish()
    bench.type("A-4")
    assert (view().questioned, view().progress, bench.runner.job) == (True, "2 of 2 done", None)
    bench.type("A-4")
    assert view().progress == "3 of 2"
    page = tmp_path / "order.html"
    assert command("report", "--order", "WO-7", "--output", page, "--log", log).code == 0
    assert page.read_text("utf-8").count("Customer &lt;9&gt;") == 3


def test_the_next_order_changes_part_lot_and_customer(start, log):
    bench = start(order="WO-7")
    bench.work("A-1")
    bench.type("WO-8")
    record = bench.work("B-1")
    assert (record.subject.part, record.findings.lot, record.findings.customer) == (
        "P-400",
        None,
        None,
    )
    signed = ("--by", "Q 3", "--reason", "R", "--log", log)
    assert (
        "customer Customer <9> to none"
        in command("log", "correct", "A-1", "--set", "order=X", *signed).out
    )


def test_an_order_with_several_parts_asks_which(start):
    bench = start(order="WO-8")
    bench.type("WO-9")
    assert bench.prompt.asks == "part"
    bench.type("P-600")
    assert bench.runner.view().batch == "order WO-9  ·  lot L-4"


def test_a_wrong_order_is_noticed(start, open_bench, orders):
    bench = start(order="WO-8")
    bench.type("WO-10")
    assert ("no part file for it" in bench.refusal, bench.runner.part) == (True, "P-400")
    bench.runner.act(Action.ORDER)
    bench.type("WO-77")
    assert bench.prompt.warnings == ("Order WO-77 is not in the list of orders.",)
    alone = open_bench(PART, f"orders = '{orders}'\n{TYPED_BENCH}", order="WO-7", serial="A-1")
    assert "is for p-600, not for P-400" in alone.refusal


def test_an_unlisted_order_does_not_inherit_a_listed_orders_lot(start):
    bench = start(order="WO-7")
    bench.runner.act(Action.ORDER)
    bench.type("WO-77")
    assert bench.runner.workplace.batch.texts == {"order": "WO-77", "lot": None}
    bench.type("WO-78")
    assert (bench.prompt.key, bench.runner.job) == ("identify.doubt", None)


def test_an_order_that_looks_like_the_next_serial_number_is_queried(start):
    bench = start(order="WO-8")
    bench.type("0814", 2)
    bench.pull(40)
    bench.finish()
    bench.type("0815", 2)
    assert (bench.runner.job.subject.serial, bench.runner.workplace.batch.texts["order"]) == (
        "0815",
        "WO-8",
    )


def test_a_new_list_is_read_and_a_bad_one_stops_no_work(start, orders):
    bench = start()
    orders.write_text(ORDERS + "WO-11;P-400;3;;\n")
    bench.type("WO-11")
    orders.write_text("half a fi")
    bench.work("A-1")
    assert bench.runner.view().progress == "1 of 3 done"
    assert "orders.csv" in bench.prompt.warnings[0]
    with pytest.raises(InputError, match=r"orders\.csv"):
        start()


def test_a_german_workbook_keeps_its_numbers_as_they_show(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Offene Aufträge"], [], ["Auftrag", "Artikel", "Menge"], [4711, 600, 2000]):
        book.active.append(row)
    book.active["A4"].number_format = "000000"
    book.active["C4"].number_format = "#,##0.000"
    book.save(tmp_path / "orders.xlsx")
    assert read_orders(tmp_path / "orders.xlsx").lines == [
        OrderLine("004711", "600", 2000, None, None)
    ]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("WO-8;P-400;1;;", "again"),
        ("WO-1;P-400;2,5;;", "whole number"),
        ("WO-1;P-400;1.000;;", "not clear"),
        ("WO-1;;2;;", "no part"),
    ],
)
def test_a_bad_line_is_named(orders, row, said):
    orders.write_text(f"{ORDERS}{row}\n")
    read = read_orders(orders)
    [bad] = read.bad_lines
    assert (len(read.lines), bad.order) == (6, row.split(";")[0])
    assert re.search(f"line 8: .*{said}", bad.problem)


def test_the_bench_names_a_bad_line_only_when_its_order_is_scanned(start, orders):
    orders.write_text(f"{ORDERS}FA 31;P-400;2,5 kg;;\n")
    bench = start(order="WO-8")
    assert bench.prompt.warnings == ()
    bench.type("FA 31")
    assert (bench.prompt.key, bench.runner.job) == ("identify.doubt", None)
    bench.runner.act(Action.FIRST)
    assert "line 8: the quantity '2,5 kg'" in bench.prompt.warnings[-1]


@pytest.mark.parametrize(
    ("text", "lot", "customer"),
    [
        ("Sales Order,Order,Item,Material,Target quantity (GMEIN),Batch\n5,7,10,P,4,L", "L", None),
        ("Reference,Product,Quantity To Produce,Lot/Serial Number\n7,[P] Ring,4.0,L", "L", None),
        ("Fertigungsauftrag;Artikel-Nr.;Sollmenge;Chargen-Nr.;Kundenname\n7;P;4;L;K", "L", "K"),
        ("Order;Part;Qty;Batch No;Customer Name\n7;P;4,000;L;K\n8;Oil;0,500;;", "L", "K"),
        ("order,part,quantity\n6,Q,n/a\n7,P,4\n8,Q,1,5", None, None),
        ("order,part,quantity\nA,Q,n/a\n7,P,4", None, None),
        ("order,part,quantity,,Lot,Stock\n7,P,4,,L-9,2\n8,Q,x", None, None),
        ("order,part,quantity\n8,Q,x\npart,order,quantity\nP,7,4", None, None),
    ],
)
def test_the_lists_of_erp_systems_are_read(orders, text, lot, customer):
    orders.write_text(text, "utf-8")
    assert read_orders(orders).lines == [OrderLine("7", "P", 4, lot, customer)]


def test_a_space_between_thousands_is_clear(orders):
    orders.write_text("order;part;quantity\n7;P;1\xa0200\n", "utf-8")
    assert read_orders(orders).lines[0].quantity == 1200


def test_a_list_with_no_open_order_stops_no_bench(start, orders):
    orders.write_text("order,part,quantity\n")
    assert start().prompt.warnings == ()


def test_check_shows_the_columns_and_the_bench_file_names_others(orders, tmp_path):
    orders.write_bytes("Заказ,Part,Qty,Lot,Срок\n7,P,4,L,\n8,Q,2.5,L,\n".encode("cp1251"))

    def check(keys):
        (file := tmp_path / "bench.toml").write_text(
            f"orders = 'orders.csv'\n{keys}\n{TYPED_BENCH}", "utf-8"
        )
        return command("check", file)

    encoding = "order_encoding = 'cp1251'"
    assert "is not known" in check("order_encoding = 'klingon'").err
    assert "Correct order_encoding in the bench file" in check("order_encoding = 'ascii'").err
    assert 'order_columns = { order = "..." }' in check(encoding).err
    done = check(f"{encoding}\norder_columns = {{ order = 'Заказ', lot = '' }}")
    assert "  order: Заказ\n  part: Part\n  quantity: Qty\n  not used: Lot, Срок" in done.out
    assert (done.code, "line 3: the quantity '2.5'" in done.err) == (0, True)


@pytest.mark.parametrize(
    ("listed", "scan"),
    [("1000123", "0001000123"), ("01000123", "1000123"), ("1000123.0", "1000123")],
)
def test_an_order_is_known_with_other_leading_zeros(start, orders, listed, scan):
    orders.write_text(f"{ORDERS}{listed};P-400;1;;\n")
    bench = start(order="WO-8")
    bench.type(scan)
    assert (bench.runner.workplace.batch.texts["order"], bench.runner.job) == (listed, None)


def test_but_a_short_number_may_be_a_serial_number(start):
    bench = start(order="WO-8")
    bench.type("000815")
    assert bench.prompt.key == "identify.doubt"
    bench.runner.act(Action.FIRST)
    assert bench.runner.workplace.batch.texts["order"] == "0815"


def papers(record):
    return record.findings.order, record.findings.lot, record.findings.customer


@pytest.fixture
def after_a_fail(start):
    bench = start()
    bench.type("WO-7")
    bench.work("A-1", radial=0.06)
    return bench


def test_rework_keeps_the_bearings_own_order_and_the_bench_keeps_its_own(after_a_fail, start):
    bench = after_a_fail
    bench.type("WO-9", "P-600")
    bench.work("A-2")
    bench.type("A-1")
    assert bench.prompt.warnings == ()
    assert papers(bench.work("")) == ("WO-7", "L-1", "Customer <9>")
    again = start()
    again.type("P-600")
    assert (
        again.runner.workplace.batch.texts
        == bench.runner.workplace.batch.texts
        == {"order": "WO-9", "lot": "L-4"}
    )


@pytest.mark.parametrize("keeps", [False, True])
def test_an_order_that_was_given_just_before_a_rework_is_named_and_can_be_declined(
    after_a_fail, keeps
):
    bench = after_a_fail
    bench.type("WO-9", "P-600", "A-1")
    assert "belongs to order WO-7" in bench.prompt.warnings[0]
    if keeps:
        bench.runner.act(Action.KEEP)
    wanted = ("WO-7", "L-1", "Customer <9>") if keeps else ("WO-9", "L-1", None)
    assert papers(bench.work("")) == wanted


@pytest.mark.parametrize(("answer", "part"), [(1, "P-600"), (2, "P-400")])
def test_a_failed_bearing_is_not_begun_as_another_size_unasked(after_a_fail, answer, part):
    bench = after_a_fail
    bench.work("A-2")
    bench.type("WO-8", "A-2")
    assert bench.runner.job.subject.part == "P-400"  # many shops count each part from 1
    bench.runner.act(Action.BACK)
    bench.type("A-1", "")
    assert (bench.prompt.asks, bench.runner.job) == ("choice", None)
    bench.type(answer, "")
    assert bench.runner.job.subject.part == part


def test_an_orders_certificates_name_the_bearings_that_are_still_in_work(after_a_fail, log):
    after_a_fail.type("A-2", "")
    done = command("report", "--order", "WO-7", "--output", log.with_name("o.html"), "--log", log)
    assert (done.code, done.err) == (0, "These bearings of the order are in work: A-2.\n")


@pytest.mark.parametrize("is_finished", [False, True])
def test_the_order_that_was_begun_last_outlasts_a_restart(open_bench, is_finished):
    with open_bench(order="WO-1", serial="A-1") as bench:
        bench.type("")
        bench.runner.act(Action.PARK)
        bench.runner.act(Action.ORDER)
        bench.type("WO-2", "A-2")
        bench.carry_on() if is_finished else bench.runner.act(Action.PARK)
        bench.type("A-1")
        bench.carry_on()
    assert open_bench(serial="A-3").runner.job.start.event.order == "WO-2"
