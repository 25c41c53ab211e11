import pytest

from rig.setup.instrument import configure_instrument
from rig_drivers.links.connections import Connections
from rig_drivers.links.ports import Line
from rig_drivers.readings import Status
from rig_simulators.instruments.opto import OptoGauge
from tests.drivers.simplex_cable import GOOD, SimplexCable
from tests.drivers.wire import (
    Watcher,
    answering,
    converse,
    kinds,
    outcome,
    protocol_for,
    simulated,
    values,
)


@pytest.mark.parametrize(
    ("replies", "expected", "faults"),
    [
        ([b"-012.345\r"], {-12.345}, set()),
        ([b" 000.120=\r", b"+000.120<\r"], {0.12}, set()),
        ([b"+9.999\r"] * 12 + [b"+10.000\r"], {9.999, 10}, set()),
        ([b"?\r" + GOOD, b"?" + GOOD, b"\xff" + GOOD], {-112.345}, set()),
        ([b"SY233.1\r" + GOOD], {-112.345}, set()),
        ([b"233.1\r", b"\xad 12.345\r"], set(), {"garbled"}),
        ([b"ERR0\r", b"ERR1\r", b"ERR2\r"], set(), {"gauge"}),
        ([b"ERR3\r"], set(), {"overload"}),
        ([GOOD] * 12 + [b"-4.42303\r"] * 30, {-112.345}, {"garbled", "unit"}),
        ([GOOD, b"", b"+999.000\r" + GOOD], {-112.345}, {"silent"}),
    ],
)
def test_frames(replies, expected, faults):
    assert outcome("opto-rs232", answering(b"?\r", *replies), unit="mm") == (expected, faults)


@pytest.mark.parametrize("good", [GOOD, b"+012.345\r", b"+000.120\r"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_damaged_frame_between_good_ones_is_never_a_number(good, order):
    for place in range(len(good)):
        for rest in (good[place + 1 :], b"", b"\r", b"\xb1" + good[place + 1 :]):
            answer = answering(b"?\r", *[good, good[:place] + rest][::order])
            assert outcome("opto-rs232", answer, 40, unit="mm")[0] == {float(good)}, (place, rest)


def test_the_line_is_4800_7e2():
    assert configure_instrument("opto-rs232", "COM3", {}).line == Line(
        4800, 7, "even", 2, "high", "low"
    )


def test_the_banner_is_its_identity():
    assert protocol_for("opto-rs232").feed(b"SY233.1\r") == [Status("Opto-RS232 gauge SY233.1")]


def test_a_gauge_that_tells_no_unit_needs_the_setting():
    assert outcome("opto-rs232", simulated(OptoGauge(lambda: 1.0, plain=True))) == (set(), {"unit"})


def test_the_unit_that_the_gauge_tells_wins_and_is_followed():
    gauge, protocol = OptoGauge(lambda: 2.54), protocol_for("opto-rs232", unit="mm")
    for gauge.in_inches in (True, False, True):
        assert set(values(converse(protocol, simulated(gauge), 25))) == {2.54}


def test_peak_mode_is_a_fault_until_it_is_left():
    gauge, protocol = OptoGauge(lambda: 1.0), protocol_for("opto-rs232")
    gauge.peak_mode = True
    reports = converse(protocol, simulated(gauge), 25)
    assert (values(reports), kinds(reports)) == ([], {"mode"})
    gauge.peak_mode = False
    assert set(values(converse(protocol, simulated(gauge), 25))) == {1.0}


@pytest.mark.parametrize("found", [0, 20])
def test_it_streams_and_is_left_as_found(found):
    gauge, protocol = OptoGauge(lambda: 1.0), protocol_for("opto-rs232")
    gauge.stream_rate = found
    converse(protocol, simulated(gauge), 15)
    assert gauge.stream_rate
    gauge.hear(protocol.farewell())
    assert gauge.stream_rate == found


def test_a_simplex_cable_asks_by_dropping_dtr(monkeypatch):
    cable, watcher = SimplexCable(), Watcher()
    monkeypatch.setattr("rig_drivers.links.connections.open_port", lambda name, line: cable)
    gauge = configure_instrument("opto-rs232", "COM3", {"cable": "simplex", "unit": "mm"})
    with Connections({"gauge": gauge}, watcher):
        assert watcher.readings(1) == [-112.345]
    assert cable.written == b""


@pytest.mark.parametrize("mode", ["REF", "TOL1"])
def test_other_live_modes_are_read_and_the_mode_is_still_watched(mode):
    gauge, protocol = OptoGauge(lambda: 1.0), protocol_for("opto-rs232")
    gauge.live_mode = mode
    reports = converse(protocol, simulated(gauge), 40)
    assert (set(values(reports)), kinds(reports)) == ({1.0}, set())
    gauge.peak_mode = True
    assert kinds(converse(protocol, simulated(gauge), 20)) == {"mode"}


def test_a_mode_that_we_do_not_know_is_a_fault_and_a_garbled_one_is_asked_again():
    others = {b"MOD?\r": b"N\xcfR\r"}
    protocol, answer = protocol_for("opto-rs232", unit="mm"), answering(b"?\r", GOOD, others=others)
    assert values(converse(protocol, answer, 40))
    others[b"MOD?\r"] = b"XYZ\r"
    assert "mode" in kinds(converse(protocol, answer, 30))


@pytest.mark.parametrize("found", [0, 20])
def test_it_is_never_asked_while_it_streams(found):
    gauge = OptoGauge(lambda: 1.0)
    gauge.stream_rate = found
    assert len(values(converse(protocol_for("opto-rs232"), simulated(gauge), 60))) > 60
    assert gauge.talked_over == 0


def test_a_low_battery_is_warned_of():
    gauge, protocol = OptoGauge(lambda: 1.0), protocol_for("opto-rs232")
    for gauge.battery_low in (True, False):
        converse(protocol, simulated(gauge), 25)
        assert ["battery" in text for text in protocol.status.warnings] == [
            True
        ] * gauge.battery_low
