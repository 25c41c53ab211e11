from datetime import UTC, datetime

import pytest

from rig.errors import InputError
from rig.log.bearings import only_records
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
from rig.quality.selection import for_charts, select, series_of
from rig.quality.yields import Yields, yields_by, yields_of
from tests.bench import records_in
from tests.quality.lots import record, write_log


def serials(log, last=None, **wanted):
    with BenchLog(log) as reader:
        records, _ = for_charts(select(reader, Filter(**wanted), last))
    return [each.subject.serial for each in records]


def test_voided_abandoned_and_simulated_records_stay_out(log):
    records = [record(1), record(2, 20), record(3, verdict="abandoned"), record(4, simulated=True)]
    write_log(log, records, voided=[record(5)])
    assert serials(log) == serials(log, with_voided=True) == ["S-1", "S-2"]
    assert serials(log, last=1) == ["S-2"]
    assert serials(log, simulated=True) == ["S-4"]


def test_parts_are_never_pooled(log):
    write_log(log, [record(1, part="A"), record(2, part="B"), record(3, part="C")])
    assert serials(log, part="B") == ["S-2"]
    with pytest.raises(InputError, match=r"--part.*A, B, C"):
        serials(log)


def test_old_sheets_go_in_by_their_dates(log):
    days = {number: datetime(2000 + number, 1, 1, tzinfo=UTC) for number in (3, 2)}
    old = [record(number, imported_from="old.csv", started=day) for number, day in days.items()]
    write_log(log, [record(1), *old])
    assert serials(log) == ["S-2", "S-3", "S-1"]


def test_changes_of_limits_and_unit_are_noticed():
    records = [record(1, unit="N"), record(2), record(3, 9.9, limits=(9.5, 10.5))]
    series = series_of(records)
    assert (series.values, series.lower, series.upper) == ((10, 9.9), 9.5, 10.5)
    assert "not in Nm" in series.warnings[0]
    assert "from 9 to 11 Nm to 9.5 to 10.5 Nm with S-3" in series.warnings[1]
    assert series_of(records, "radial").warnings == ()


def test_a_reworked_bearing_counts_once_and_not_as_a_first_pass():
    records = [
        record(1),
        record(2, assemblies=2),
        record(3, 20, assemblies=3),
        record(4, serial="S-3", rework_of="3"),
        record(5, radial=0.05),
        record(6, rework_of="one before the period"),
    ]
    assert yields_of(records) == Yields(4, 0.5, 2.0, 0.25)


def test_all_yields_keep_only_reworked_bearings_in_memory(open_bench, log):
    bench = open_bench()
    bench.work("A", radial=0.06)
    bench.type("a", "")
    bench.carry_on()
    bench.work("B")
    records = records_in(log)
    is_alone = only_records(bench.log)
    assert list(map(is_alone, records)) == [False, False, True]
    assert yields_by(records, None, is_alone) == yields_by(records) != {}
