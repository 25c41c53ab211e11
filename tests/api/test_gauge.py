from itertools import count, islice, pairwise

import pytest

import rig
from rig.api import gauge as module
from rig_drivers.readings import Reading, Status, Tightening
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.wrenches import OpenProtocolTool
from rig_simulators.ports import serve
from tests.bench import wait_for


def test_a_reading_is_never_an_old_one():
    load = [1.0]
    with serve(Mark10(lambda: load[0])) as served, rig.open_gauge("mark10", served.port) as gauge:
        assert (gauge.read().value, gauge.read().unit) == (1, "N")
        wait_for(lambda: gauge._reports.qsize() > 3)
        load[0] = 2.0
        wait_for(lambda: gauge._reports.qsize() > 20)
        assert (gauge.read().value, "Series 5" in gauge.identity) == (2, True)
    with pytest.raises(rig.InputError, match="closed"):
        gauge.read()


def test_a_stream_has_no_gap_and_a_fault_ends_it():
    with serve(Mark10(count(1).__next__)) as served, rig.open_gauge("mark10", served.port) as gauge:
        stream = gauge.stream()
        values = [reading.value for reading in islice(stream, 12)]
        assert all(after > before for before, after in pairwise(values))
        served.unplug()
        with pytest.raises(rig.GaugeError) as fault:
            list(stream)
        assert fault.value.kind == "port"


def test_a_reader_that_falls_behind_is_told(monkeypatch):
    monkeypatch.setattr(module, "_LONGEST_QUEUE", 2)
    with serve(Mark10(lambda: 1.0)) as served, rig.open_gauge("mark10", served.port) as gauge:
        next(stream := gauge.stream())
        wait_for(lambda: gauge._lost)
        with pytest.raises(rig.GaugeError, match="were lost"):
            next(stream)


@pytest.mark.parametrize(("kind", "settings"), [("overload", {"capacity": "5 N"}), ("silent", {})])
def test_faults_have_names(kind, settings):
    with serve(Mark10(lambda: 9.0)) as served:
        served.switch_on("silence" if kind == "silent" else "split")
        with (
            rig.open_gauge("mark10", served.port, **settings) as gauge,
            pytest.raises(rig.GaugeError) as fault,
        ):
            gauge.read(0.3 if kind == "silent" else 30)
    assert fault.value.kind == kind


def test_a_missing_port_is_named_even_if_that_was_found_before_the_read(tmp_path):
    with rig.open_gauge("mark10", str(tmp_path / "missing")) as gauge:
        wait_for(gauge._reports.qsize)
        with pytest.raises(rig.GaugeError) as fault:
            gauge.read(0.01)
    assert fault.value.kind == "port"


def test_a_result_that_a_wrench_has_made_while_it_was_away_is_an_old_reading():
    tool = OpenProtocolTool()
    with serve(tool, "socket") as served, rig.open_gauge("open-protocol", served.port) as gauge:
        wait_for(lambda: gauge.identity)
        gauge._hear("gauge", [Tightening(20, "1", missed=True), Reading(20, "Nm", 0.01), Status()])
        tool.tighten(25)
        assert gauge._next(30, ()).value == 25


def test_a_wrong_setting_names_the_cure():
    with pytest.raises(rig.InputError, match="baud"):
        rig.open_gauge("mark10", "COM3", baudrate=9600)
