"""What the commands share: the record filters, the table printer, and a quick start."""

import subprocess
import sys

import pytest

from rig.cli.printing import print_table
from tests.cli.command import command

HEAVY = {"numpy", "pandas", "scipy", "matplotlib", "psycopg", "textual", "flask", "openpyxl"}


def test_a_table_has_texts_on_the_left_and_numbers_on_the_right(capsys):
    print_table([["Lot", "Bearings", "Share"], ["L-2026", "7"], ["A", "1234567890", "9 %"]])
    assert capsys.readouterr().out.splitlines() == [
        "Lot       Bearings  Share",
        "L-2026           7",
        "A       1234567890    9 %",
    ]


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *((name, "7") for name in ("part", "serial", "order", "lot", "gauge", "operator", "bench")),
        ("verdict", "pass"),
        ("since", "2026-01-01"),
        ("until", "2026-01-01"),
    ],
)
def test_a_filter_is_refused_by_its_name_for_the_chart_of_a_file(option, value):
    done = command("spc", "values.csv", f"--{option}", value)
    assert done.code == 2
    assert done.err.startswith(f"--{option}: chooses records")


@pytest.mark.parametrize("module", ["main", "run", "demo", "log", "calc", "check", "export"])
def test_loading_a_quick_command_loads_no_heavy_library(module):
    script = f"import sys, rig.cli.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert HEAVY.isdisjoint(loaded)
