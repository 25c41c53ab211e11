"""A workbook is read as it shows, and our own exports come back as they were."""

import json
import os

import pytest
from openpyxl import Workbook

from rig.errors import InputError
from rig.tables.table import read_table
from tests.bench import records_in, rig
from tests.cli.command import command
from tests.systems import WINDOWS

needs_zones = pytest.mark.skipif(WINDOWS, reason="Windows takes no zone from TZ")


@pytest.fixture
def book(tmp_path):
    def write(rows, merged=(), formats=None):
        page = (workbook := Workbook()).active
        for row in rows:
            page.append(row)
        for cells in merged:
            page.merge_cells(cells)
        for cell, number_format in (formats or {}).items():
            page[cell].number_format = number_format
        workbook.save(path := tmp_path / "sheet.xlsx")
        return path

    return write


def test_a_merged_limit_holds_for_each_of_its_rows_and_columns(book, log):
    header = ["Serial", "Date", "Part", "Radial [mm]", "Axial [mm]", "Radial limit", "Axial limit"]
    rows = [["A", "2025-02-10", "ring", 0.01, 0.01, 0.04], ["B", "2025-02-10", None, 0.01, 0.05]]
    path = book([["Inspection sheet"], header, *rows], ["A1:G1", "C3:C4", "F3:G4"])
    assert command("log", "import", path, "--log", log).code == 0
    found = [(r.subject.part, r.findings.verdict) for r in records_in(log)]
    assert found == [("ring", "pass"), ("ring", "fail")]


def test_a_merged_heading_stays_above_its_unit_and_a_merged_reading_counts_once(book):
    rows = [["No", "Bore"], [None, "mm"], [1, 12.1], [2], [3, 12.3]]
    column = read_table(book(rows, ["A1:A2", "B3:B4"])).column("bore")
    assert (column.unit, column.filled().numbers()) == ("mm", [12.1, 12.3])


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (31, '"WR-"0000', "WR-0031"),
        (31, r"\W\R000\/\2\5;[Red]-0", "WR031/25"),
        (250031, "00-000", "250-031"),
        (31, "00000", "00031"),
        (1234, "#,##0", "1234"),
        (31, '"SN "General', "SN 31"),
        (31, "0_ ;[Red]-0 ", "31"),
        (2025.01, "0000.000", "2025.010"),
        (1234, '[<1000]"A-"000;"B-"0000', "B-1234"),
        (31, "[$WR-407]0000", "WR0031"),
        ("A7", '"WR-"@', "WR-A7"),
    ],
)
def test_a_serial_number_is_what_its_cell_shows(book, value, number_format, text):
    path = book([["Serial", "Radial"], [value, 0.1]], formats={"A2": number_format})
    assert read_table(path).column("serial").texts() == [text]


@pytest.mark.parametrize(
    ("value", "number_format", "base", "read"),
    [
        (21, '0 "µm"', "mm", 0.021),
        (0.0404, '0.00" mm"', "mm", 0.0404),
        (12500, '0.0,"kN"', "N", 12500),
        (-0.02, "+0.000;-0.000", "mm", -0.02),
        (0.05, "0%", "%", 0.05),
        (-0.5, '"Ø"0.0E+00', "mm", -0.5),
    ],
)
def test_a_unit_in_the_format_counts_and_no_decimal_is_lost(book, value, number_format, base, read):
    path = book([["No", f"Value [{base}]"], [1, value]], formats={"B2": number_format})
    assert read_table(path).column("value").quantities(base) == [pytest.approx(read)]


def test_an_unknown_unit_in_the_format_is_refused(book):
    path = book([["No", "Radial [mm]"], [1, 2]], formats={"B2": '0" thou"'})
    with pytest.raises(InputError, match="'thou' is not a known unit"):
        read_table(path).column("radial").quantities("mm")


def test_a_number_beside_the_table_is_left_out_with_a_note(book):
    table = read_table(book([["No", "Bore"], [1, 12.1], [2, 12.2, 12.2], [3, 12.3]]))
    assert (table.column("bore").numbers(), "line 3" in table.notes[0]) == (
        [12.1, 12.2, 12.3],
        True,
    )


@pytest.mark.parametrize(
    "text",
    [
        "Time,Force\ns,N\nSample 1,\n0,1\n1,2\n2,3\n3,4\n",
        "Page 1\nTime\tForce\ns\tN\n0\t1\n1\t2\n2\t3\n\nPage 2\nTime\tForce\ns\tN\n3\t4\n",
        "Time [s];Force [N]\n0;1\n1;2\nTime [s];Force [N]\n2;3\n3;4\n",
    ],
)
def test_a_caption_or_a_header_that_comes_again_is_left_out_with_a_note(tmp_path, text):
    (path := tmp_path / "pull.txt").write_text(text)
    table = read_table(path)
    assert (table.column("force").quantities("N"), len(table.notes)) == ([1, 2, 3, 4], 1)


@pytest.mark.parametrize("rest", ["Time,Force\ns,lbf\n3,4\n", "OVERLOAD\n3,4\n"])
def test_but_not_another_unit_or_a_word_among_the_readings(tmp_path, rest):
    (path := tmp_path / "pull.csv").write_text(f"Time,Force\ns,N\n0,1\n1,2\n2,3\n2.5,3\n{rest}")
    with pytest.raises(InputError, match="line"):
        read_table(path).column("force").quantities("N")


def test_one_of_several_characteristics_is_chosen(tmp_path):
    rows = [
        f"{name},{part},A,{size + part / 10 + trial / 100}"
        for name, size in (("Bore", 12), ("Width", 30))
        for part in range(3)
        for trial in range(2)
    ]
    (path := tmp_path / "study.csv").write_text("\n".join(["Feature,Part,Operator,Value", *rows]))
    assert "Bore, Width. Choose one with --characteristic" in command("gauge-study", path).err
    for option in ("width", "Feature=Bore"):
        study = json.loads(command("gauge-study", path, "--characteristic", option, "--json").out)
        assert (study["parts"], study["trials"]) == (3, 2)


def in_zone(zone, *arguments):
    done = rig(*arguments, env=os.environ | {"TZ": zone})
    assert done.returncode == 0, done.stderr
    return done.stdout


@needs_zones
def test_a_day_with_no_midnight_is_still_that_day(tmp_path, log):
    zone = "CLT4CLST,M9.1.6/24,M4.1.6/24"
    (path := tmp_path / "old.csv").write_text(
        "Serial,Date,Radial [mm]\nN-1,2025-09-07,0.02\nN-0,2025-09-06 23:30,0.02\n"
    )
    in_zone(zone, "log", "import", path, "--log", log)
    for option, day, listed in (
        ("--since", "07", "2025-09-07 01:00  N-1"),
        ("--until", "06", "2025-09-06 23:30  N-0"),
    ):
        [line] = in_zone(zone, "log", "list", option, f"2025-09-{day}", "--log", log).splitlines()
        assert line.startswith(listed)


@needs_zones
@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_our_export_comes_back_the_same_in_another_zone(open_bench, log, tmp_path, kind):
    bench = open_bench()
    sent = [bench.work(serial) for serial in ("'=x", "=y", "<r>a&</r>", "A_x0041_")]
    in_zone("JST-9", "export", "--output", tmp_path / f"out.{kind}", "--log", log)
    in_zone("EST5", "log", "import", tmp_path / f"out.{kind}", "--log", tmp_path / "other.db")
    for before, after in zip(sent, records_in(tmp_path / "other.db"), strict=True):
        assert after.subject.serial == before.subject.serial
        assert abs(after.time - before.time).total_seconds() < 1


DAY = "2025-02-10"


@pytest.mark.parametrize(
    ("rows", "merged", "said"),
    [
        (
            [
                ["Serial", "Date", "Radial [mm]", "Limit"],
                ["A", DAY, 0.09, 0.04],
                [None] * 2 + [0.01],
            ],
            ["A2:A3", "B2:B3", "D2:D3"],
            "shares its serial number with line 2",
        ),
        (
            [["Serial", "Date", "Radial [mm]", None, "Limit"], ["A", DAY, 0.01, 0.09, 0.04]],
            ["C1:D1"],
            "has 2 columns 'radial'",
        ),
        (
            [
                ["Serial", "Date", "Radial [mm]", None, "Size", "Axial [mm]"],
                ["A", DAY, 0.05, None, 400, 0.08],
                ["B", DAY, 0.05, None, 200, 0.04],
                ["C", DAY, 0.05],
            ],
            [],
            "may be another table",
        ),
    ],
)
def test_a_layout_that_could_hide_a_fail_is_refused(book, log, rows, merged, said):
    assert said in command("log", "import", book(rows, merged), "--log", log).err


@pytest.mark.parametrize(
    ("top", "merged"),
    [
        (
            [["Serial", "Date", "Run-out [mm]"], [None, None, "Radial", "Axial"]],
            ["A1:A2", "B1:B2", "C1:D1"],
        ),
        ([["Serial", "Date", "Radial", "Axial"], [None, None, "mm"]], ["C2:D2"]),
        ([["Serial", "Date", "Radial [mm]", "Axial [mm]"], ["February"]], ["A2:D2"]),
    ],
)
def test_merged_headings_units_and_captions_are_read_as_they_look(book, log, top, merged):
    done = command("log", "import", book([*top, ["A", DAY, 0.01, 0.02]], merged), "--log", log)
    [record] = records_in(log)
    assert (done.code, [one.value for one in record.findings.results]) == (0, [0.01, 0.02])


def test_a_bound_in_the_format_is_no_reading_but_a_diameter_sign_is(book):
    rows, formats = [["Bore", "Radial [mm]"], [12.5, 0.05]], {"A2": '"Ø"0.0', "B2": '">"0.00'}
    table = read_table(book(rows, formats=formats))
    assert (table.column("bore").written_unit(), table.column("bore").numbers()) == ("", [12.5])
    with pytest.raises(InputError, match="line 2"):
        table.column("radial").quantities("mm")


def test_a_column_with_no_heading_is_named_in_a_note(book):
    table = read_table(book([["No", None, "Bore"], [1, 0.09, 12.1], [2, 0.01, 12.2]]))
    assert table.notes == ("These columns have no heading: 2.",)


@pytest.mark.parametrize(
    "text",
    [
        "No;Bore\n1;1\n2;2\nMean;1.5\nNO;BORE\n3;3\n4;4\nMean;3.5\n",
        "No;Bore\n1;1\n2;2\n3;3\n4;4\n;10\n",
        "No;Bore\n1;1\n2;2\n3;3\n4;4\n;2,5\n",
    ],
)
def test_a_subtotal_or_a_total_with_no_label_is_no_reading(tmp_path, text):
    (path := tmp_path / "bores.csv").write_text(text)
    table = read_table(path)
    assert (table.column("bore").numbers(), bool(table.notes)) == ([1, 2, 3, 4], True)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Units: mm", "Units: in"),
        ("Characteristic: Bore", "Characteristic: Width"),
        ("Sample rate: 10 Hz", "Sample rate: 50 Hz"),
    ],
)
def test_a_caption_that_changes_what_the_rows_mean_is_refused(tmp_path, first, second):
    page = "{}\nNo;Value\n1;1\n2;2\n3;3\n"
    (path := tmp_path / "pages.csv").write_text(page.format(first) * 2)
    assert len(read_table(path).lines) == 6
    path.write_text(page.format(first) + page.format(second))
    with pytest.raises(InputError, match=r"line 6: .* changes here"):
        read_table(path)
