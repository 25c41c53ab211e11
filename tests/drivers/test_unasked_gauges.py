"""Lutron, Futek and U-WAVE."""

import pytest

from rig.setup.instrument import configure_instrument
from rig_drivers.links.connections import Connections
from rig_drivers.readings import Fault, Status
from rig_simulators.instruments.text import FutekUsb
from rig_simulators.ports import serve
from tests.drivers.wire import Watcher, converse, kinds, outcome, protocol_for, values

RADIO = {"channel": 10000}


@pytest.mark.parametrize(
    ("driver", "settings", "sent", "expected", "faults"),
    [
        ("lutron", {}, b"\x0241591200001234\r", {-12.34}, set()),
        ("lutron", {}, b"\x0241550300001000\r", {9.80665}, set()),
        ("lutron", {}, b"\x0241170300001000\r", set(), {"unit"}),
        ("lutron", {}, b"\x024159120001234\r", set(), {"garbled"}),
        (
            "futek-usb",
            {},
            b"+10.0000 in-lb\r\n+1.0 deg\r\n+2.0 rpm\r\n+0.0 KW\r\n",
            {1.129848},
            set(),
        ),
        ("futek-usb", {}, b"1.23000 N-m\r\n", set(), {"garbled"}),
        ("u-wave", RADIO, b"TI1\rDT10002-0000000.001M\rDT10000+00000011.88M\r", {11.88}, set()),
        ("u-wave", RADIO, b"DT10000+0000000.500I\r", {12.7}, set()),
        ("u-wave", RADIO, b"DT10000+00000011.880\r", set(), {"unit"}),
        ("u-wave", RADIO | {"unit": "mm"}, b"DT10000+00000011.880\r", {11.88}, set()),
        ("u-wave", RADIO, b"RI1\rST10002000092338999\r", set(), set()),
        ("u-wave", RADIO, b"ST10000000092338999\r", set(), {"cancelled"}),
        ("u-wave", RADIO, b"ST100FFFFFFFFFFFF03\r", set(), {"gauge"}),
        ("mt-sics", {}, b"S +\r\n", set(), {"overload"}),
        ("mt-sics", {}, b"S -\r\n", set(), {"gauge"}),
        ("u-wave", RADIO, b"ST1000000092338999\r", set(), {"cancelled"}),
        ("u-wave", RADIO, b"ST1000100092338999\rDT10000+00000004.25M\r", {4.25}, set()),
        ("mt-sics", {}, b"S S     -1.250 N\r\n", {-1.25}, set()),
        (
            "ascii",
            {"unit": "N"},
            b"+  500.0 N  \r\n" * 2 + b"+  612.5    \r\n",
            {500, 612.5},
            set(),
        ),
        ("ascii", {"unit": "N"}, b"+  612    \r\n" * 5 + b"+  500 N  \r\n", {500, 612}, set()),
        ("ascii", {"unit": "N"}, b"+  0.500 kN \r\n" * 3 + b"+  0.612    \r\n", {500, 612}, set()),
        ("ascii", {"unit": "N"}, b"+  500 N  \r\n" * 3 + b"+  50\r\n", {500}, {"garbled"}),
        ("u-wave", RADIO | {"unit": "in"}, b"DT10000+0000000.500I\r", {12.7}, set()),
        ("u-wave", RADIO, b"DT10000+0000001.88M\r", set(), {"garbled"}),
        ("u-wave", RADIO, b"", set(), set()),
    ],
)
def test_frames(driver, settings, sent, expected, faults):
    assert outcome(driver, lambda _: sent, 8, **settings) == (expected, faults)


KEYED = {
    "u-wave": (RADIO, b"DT10000+00000011.88M\r"),
    "ascii": ({"on_key": True, "unit": "mm", "decimals": 2}, b"11.88\r"),
}


@pytest.mark.parametrize("driver", KEYED)
def test_each_press_counts_once_even_as_a_wait_ends_and_a_piece_is_named(driver):
    settings, line = KEYED[driver]
    protocol, sent = (
        protocol_for(driver, **settings),
        [b"", line, b"", line[:3], line[3:], line * 2],
    )
    reports = converse(protocol, lambda _: sent.pop(0), len(sent))
    assert (values(reports), kinds(reports)) == ([11.88] * 4, set())
    sent = [line[:3], b"", line]
    reports = converse(protocol, lambda _: sent.pop(0), len(sent))
    assert (values(reports), kinds(reports)) == ([11.88], {"garbled"})


def test_a_press_that_may_have_lost_its_sign_is_asked_for_again():
    protocol, sent = protocol_for("ascii", **KEYED["ascii"][0]), [b"", b"-1.20\r", *[b"1.20\r"] * 2]
    reports = converse(protocol, lambda _: sent.pop(0), len(sent))
    assert (values(reports), kinds(reports)) == ([-1.2, 1.2], {"garbled"})


def test_one_futek_port_gives_torque_and_angle():
    watcher = Watcher()
    with serve(FutekUsb(lambda: 4.5, lambda: 90.0)) as served:
        pair = {
            u: configure_instrument("futek-usb", served.port, {"unit": u}) for u in ("Nm", "deg")
        }
        with Connections(pair, watcher):
            assert [set(watcher.readings(name=unit)) for unit in pair] == [{4.5}, {90.0}]


def test_a_flat_battery_is_a_warning_until_it_has_long_stopped_coming():
    protocol, reading = protocol_for("u-wave", **RADIO), b"DT10000+00000011.88M\r"
    protocol.request()
    assert "battery" in protocol.feed(b"ST10000000092338900\r")[0].warnings[0]
    assert Status() not in protocol.feed(reading * 26)
    assert Status() in protocol.feed(reading * 26)


@pytest.mark.parametrize(("parity", "ones"), [("even", 0), ("odd", 1)])
def test_seven_bits_that_are_read_as_eight_name_their_parity(parity, ones):
    sent = bytes(byte | (byte.bit_count() + ones) % 2 << 7 for byte in b"+ 12.345 mm\r\n")
    faults = [r for r in converse(protocol_for("ascii"), lambda _: sent, 5) if isinstance(r, Fault)]
    assert f'parity = "{parity}"' in faults[-1].message


def test_an_underload_is_not_cured_by_removing_the_load():
    reports = converse(protocol_for("mt-sics"), lambda _: b"S -\r\n", 4)
    assert "underload" in reports[-1].message
    assert "Remove" not in reports[-1].message


def test_norbars_pause_between_lines_is_no_silence():
    assert configure_instrument("norbar-ttt", "COM3", {}).settings["reply_timeout"] > 2 * 0.5
