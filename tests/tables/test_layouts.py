from itertools import zip_longest

import pytest

from rig.errors import InputError
from rig.tables.table import read_table
from rig.tables.trace import pull_trace, runout_traces

PLAIN = "time [s],force [N]\n0,1.5\n0.5,2.5\n1,3.5\n"
BARE = "time,load\n0,1.5\n0.5,2.5\n1,3.5\n"
ALONE = "1.5\n2.5\n3.5\n"
RUNS = (
    "Time (s) Run #1,Force (N) Run #1,Time (s) Run #2,Force (N) Run #2\n"
    "0,9.0,0,1.5\n2,9.0,0.5,2.5\n4,9.0,1,3.5\n6,9.0,,\n"
)


@pytest.fixture
def table(tmp_path):
    def read(content, **options):
        path = tmp_path / "trace.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("Units: kN\nTime unit: ms\nload\ttime\n.0015\t0\n.0025\t500\n.0035\t1000", {}, ""),
        ("3.4.2026 9:30\nA pull\nUnit: N\nRate: 2 Hz\n" + ALONE, {}, ""),
        ("Ann; Unit: N  Rate: 2 Hz\nforce\n" + ALONE, {}, ""),
        ("By: Ann,Units:,N\n" + BARE, {}, ""),
        ("n,time,load\nUnit,s,N\n1,0,1.5\n2,0.5,2.5\n3,1,3.5", {}, ""),
        (BARE.replace("load", "load,,Unit: N"), {}, ""),
        ("by,time,load\nA,0,1.5\nA,0.5,2.5,,Unit: N\nA,1,3.5", {"unit": "N"}, "line 3"),
        ("Unit,N\n" + BARE, {"unit": "n"}, ""),
        ("All values in N\n" + BARE, {}, ""),
        ("Force unit = N\nTravel unit = mm\n" + BARE, {}, ""),
        ("Units: stone\n" + BARE, {"unit": "N"}, "'stone', which is unknown"),
        (PLAIN, {"unit": "lbf", "rate": 2}, "is in N, so the option's lbf is not used"),
        ("UNIT = mm,N\nRATE = 0.5,\nNOTE = a,b\n0.0,1.5\n0.0,2.5\n0.0,3.5", {}, ""),
        ("Sample rate (Hz);2\nforce [N]\n1,5\n2,5\n3,5", {}, ""),
        ("Interval: 500 ms\nUnit: N\n" + ALONE, {"rate": 2}, ""),
        ("Rate: 20\n" + ALONE, {"rate": 2, "unit": "N"}, "line 1 is unclear"),
        (ALONE, {"rate": 2, "unit": "N"}, ""),
        ("1,5\n2,5\n3,5\n", {"rate": 2, "unit": "N"}, ""),
        ("1.5 N\n2.5 N\n3.5 N\n", {"rate": 2}, ""),
        ("7.0,1.5\n7.0,2.5\n7.0,3.5\n", {"rate": 2, "unit": "N", "column": "2"}, ""),
        (RUNS, {"column": "Force Run #2"}, "Not analysed: 'Force (N) Run #1'"),
        ("U,t,F,T\nmV/V,s,N,°C\n1,0,1.5,20\n1,0.5,2.5,20\n1,1,3.5,20", {}, ""),
        (PLAIN + "Mean,2.5\nMax,3.5\n", {}, "'Mean 2.5' is left out: line 5, 6"),
        (PLAIN + "\nDuration\n00:00:01\n", {}, "line 6, 7"),
        (PLAIN + "\nChecked by:,Ann\nSamples: 3\n", {}, "line 6, 7"),
        (PLAIN.replace("2.5", "2.5,,limit,4"), {}, "beside the table are left out: line 3"),
        (PLAIN.replace("2.5", "2.5,wobbles"), {}, "beside the table are left out: line 3"),
        (PLAIN + ",,,signed\n", {}, "beside the table are left out: line 5"),
        (PLAIN.replace("[N]", "[N],,limit,4"), {}, ""),
        (PLAIN.replace(",", " "), {}, ""),
        ("A pull\n  elapsed time  force\n s   N\n 0,0   1,5\n 0,5   2,5\n 1,0   3,5\n", {}, ""),
    ],
)
def test_layouts_give_the_same_pull(table, content, options, note):
    read = table(content, needs_header=False)
    trace = pull_trace(read, **options)
    assert (trace.seconds, trace.values, trace.unit) == ([0, 0.5, 1], [1.5, 2.5, 3.5], "N")
    notes = " ".join([*read.notes, *trace.notes])
    assert note in notes
    assert bool(note) == bool(notes)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (BARE, {}, r"has no unit[^\[]*--unit\.$"),
        ("Units: lbF\n" + BARE, {"unit": "N"}, "line 1: gives the unit lbF, but the option says N"),
        ("Unit: N\nUnit: kgf\n" + BARE, {}, "both N and kgf"),
        (PLAIN.replace("\n", "\ns,lbf\n", 1), {}, "line 2: gives lbf.*says N"),
        (PLAIN, {"rate": 10}, "--rate: disagrees"),
        ("Rate: 2 Hz\n" + ALONE, {"rate": 10, "unit": "N"}, "line 1: gives 2 readings"),
        ("Rate: 20\nUnit: N\n" + ALONE, {}, "no column of times.*--rate"),
        ("Rate: 0 Hz\nUnit: N\n" + ALONE, {}, "no column of times.*--rate"),
        (ALONE, {}, "no header.*--rate"),
        ("Rate = 0.5,\nUnit = N,\n1,5\n2,5\n3,5\n", {}, "no header"),
        (RUNS, {}, "could be meant.*--column"),
        (RUNS.replace("(s) Run #2", "(s) Run #3"), {"column": "Force Run #2"}, "could be meant"),
        (PLAIN + "1.5,\n", {}, "line 5.*is empty"),
        (PLAIN + "Mean,2.5\n1.5,4.5\n", {}, "line 5.*'Mean'"),
        ("force [N]\n" + ALONE + "\nOVERLOAD\n", {"rate": 2}, "line 6.*OVERLOAD"),
        (PLAIN.replace("2.5", "2.5,kN"), {}, "line 3: has 3 cells"),
        (PLAIN.replace("0.5,2.5", "1,2,ok"), {}, "line 3: has 3 cells"),
        ("time  force [N]  x\n0  1.5  7\n0.5       7\n1  3.5  7\n", {}, "line 3: has 2 cells"),
    ],
)
def test_what_is_in_doubt_is_refused(table, content, options, message):
    with pytest.raises(InputError, match=message):
        pull_trace(table(content, needs_header=False), **options)


@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize("named", [None, ["bore"]])
@pytest.mark.parametrize(
    "side",
    [
        ["Statistics", "Mean,2.5", "Range,2.0"],
        ["Statistics", "Mean,2.5", "Range,2.0", "Count,3"],
        ["Statistics", "Mean,2.5", "Range,2.0", "Count,3", "Min,1.5", "Max,3.5"],
        [",Limit", "Upper,4.0", "Lower,1.0"],
        ["Mean,2.5", "Range,2.0", "Count,3"],
        ["", "Size,Bore", "400,12.5", "600,14.5", "800,16.5"],
        ["Name,Shift", "A,early", "B,late", "C,late", "D,night"],
        ["No,Bore", "7,9.5", "8,9.5", "9,9.5"],
    ],
)
def test_a_table_beyond_an_empty_column_is_left_out(table, side, named, separator):
    rows = zip_longest(["No,Bore", "1,1.5", "2,2.5", "3,3.5"], side)
    text = "\n".join(f"{left or ','},,{right or ''}" for left, right in rows)
    read = table(text.replace(",", separator), named=named)
    assert [column.numbers() for column in read.columns] == [[1, 2, 3], [1.5, 2.5, 3.5]]
    assert "left out" in read.notes[0]


@pytest.mark.parametrize(("last", "named"), [("2.5", []), ("", ["Bore"]), ("", None)])
def test_an_empty_column_may_be_mere_spacing(table, last, named):
    read = table(f"No,,Bore\n1,,1.5\n2,,{last}\n", named=named)
    assert (read.column("bore").texts(), read.notes) == (["1.5", last], ())


def test_rows_of_limits_are_no_readings_but_measured_rings_are(table):
    read = table("No,Bore\nNominal,2\nUSL,3\nLSL,1\n,in\n1,1.5\n")
    assert (read.column("bore").quantities("mm"), "line 2, 3, 4" in read.notes[0]) == ([38.1], True)
    assert len(table("Ring,Bore\nUpper,1\nLower,2\nUpper,3\nLower,4\n").lines) == 4


def test_a_header_with_other_columns_is_refused(table):
    with pytest.raises(InputError, match="line 3: a header with other columns"):
        table("No,Bore,Width\n1,2,3\nNo,Width,Bore\n2,3,2\n")


def test_a_heading_may_read_like_a_title(table):
    assert table("Force in kN\n1\n2\n").column("force").quantities("N") == [1000, 2000]


def test_a_space_between_thousands_is_no_separator(table):
    assert table("force N\n1 250\n1 300\n").column("force").numbers() == [1250, 1300]


@pytest.mark.parametrize("last", ["Max,2", "\nA17,2", "MAX-2,2", "B:,2"])
def test_a_last_row_with_a_name_is_no_footer(table, last):
    assert table(f"who,x\nAnn,1\n{last}\n").column("x").numbers() == [1, 2]


def test_a_run_out_takes_its_own_run_and_the_titles_units(table):
    read = table("Units: um\nAngle 1 (deg),Dial 1,Angle 2 (deg),Dial 2\n0,1,0,5\n10,2,90,6\n20,3")
    (trace,) = runout_traces(read, "Dial 2")
    assert (trace.angles, trace.values) == ([0, 90], [0.005, 0.006])


@pytest.mark.parametrize(("name", "encoding"), [("荷重測定値", "shift-jis"), ("Усилие", "cp1251")])
def test_another_encoding_is_asked_for_and_read(table, name, encoding):
    content = f"{name} [N]\n1.5\n".encode(encoding)
    with pytest.raises(InputError, match="--encoding"):
        table(content)
    assert table(content, encoding=encoding).column(name).numbers() == [1.5]


def test_a_named_encoding_is_used_as_it_is(table):
    content = "①荷重\n1.5\n".encode("cp932")
    assert table(content, encoding="cp932").column("①荷重").numbers() == [1.5]
    with pytest.raises(InputError, match="is not shift-jis text"):
        table(content, encoding="shift-jis")


def test_polish_text_is_not_read_as_windows_1252(table):
    with pytest.raises(InputError, match="--encoding"):
        table("Łożysko średnica [N]\n1.5\n".encode("cp1250"))


@pytest.mark.parametrize(
    ("encoding", "message"), [("klingon", "not known"), ("hex", "not known"), ("ascii", "another")]
)
def test_a_wrong_encoding_is_refused(table, encoding, message):
    with pytest.raises(InputError, match=message):
        table("µm\n1\n", encoding=encoding)


@pytest.mark.parametrize("text", ["Batch: 7 | Room: 21 °C", "Hans; Maria"])
def test_a_bar_or_a_semicolon_in_every_row_does_not_split_a_file_with_commas(table, text):
    content = f"serial,remark,value\nA,{text},1.5\nB,{text},2.5\n"
    assert table(content).column("value").numbers() == [1.5, 2.5]
