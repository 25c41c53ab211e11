import pytest

from rig.setup.instrument import configure_instrument
from rig_drivers.instrument import SettingError
from rig_drivers.links.connections import Connections, check_sharing
from rig_simulators.instruments.text import MwMultiplexer
from rig_simulators.ports import serve
from tests.drivers.gauges import MW
from tests.drivers.wire import Watcher, answering, converse, outcome, protocol_for, values

MM = {"unit": "mm"}


@pytest.mark.parametrize(
    ("reply", "settings", "expected", "faults"),
    [
        (b"1 MW+003.4665 inch\r\n", MW, {88.0491}, set()),
        (b"1 MW +002.418 mm    \r\n", MW, {2.418}, set()),
        (b"0 MW -0.1000 inch  \r\n", MW | {"channel": 0}, {-2.54}, set()),
        (b"1 MW +002.418 mm    \r\n", MW | {"request": r"C{channel}\r\n"}, {2.418}, set()),
        (b"11 MW+003.4665 inch\r\n", MW | {"echo": True}, {88.0491}, set()),
        (b"2 MW+9.000 mm\r\n3 TO 999999.99 mm\r\n1 MW-1.000 mm\r\n", MW, {-1}, set()),
        (b"3 TO 999999.99 mm\r\n", MW | {"channel": 3}, set(), {"gauge"}),
        (b"3 TO 999999.99 mm\r\n", {"pattern": "{number} TO {value} mm"} | MM, set(), {"gauge"}),
        (b"11 MW+003.4665 inch\r\n", MW, set(), {"garbled"}),
        (b"112.50 N\r\n", {"request": "1", "echo": True}, {12.5}, set()),
        (b" 2.00 lbf\r\n", {}, {8.896443}, set()),
        (b"- 2.00 N\r\n", {}, {-2}, set()),
        (b"2.00 N.m\r\n", {}, {2}, set()),
        (b" 2.00 lbf Peak\r\n", {}, set(), {"mode"}),
        (b" HELP lbf\r\n", {}, set(), {"overload"}),
        (b"12,345\r", MM, {12.345}, set()),
        (b"12.345\n", {}, set(), {"unit"}),
        (b"12.345 furlng\n", {}, set(), {"unit"}),
        (b"12.345 N\n", MM, set(), {"unit"}),
        (b"1,234.5 mm\n", {}, set(), {"garbled"}),
        (b"1e5\n", MM, set(), {"garbled"}),
        (
            b"\x02ST,GS,+001.50\x03",
            MM | {"terminator": r"\x03", "pattern": r"\x02*,{value}"},
            {1.5},
            set(),
        ),
        (b"1\r2.5\r", MM | {"request": r"1\r"}, {2.5}, set()),
        (b"?2.5\r", MM | {"request": "?"}, {2.5}, set()),
        (b"E 17\r", MM | {"errors": ["e {number}"]}, set(), {"gauge"}),
        (b"", MM, set(), {"silent"}),
        (b"11.88M\r", {}, {11.88}, set()),
        (b"11.88 m\r", {}, set(), {"unit"}),
        (b"11.88 G\r", {}, set(), {"unit"}),
        (b"1000 G\r", {"unit": "g"}, {9.80665}, set()),
        (b"2.5 m.N\r", {"unit": "Nm"}, {2.5}, set()),
        (b"40 \xb5m\r", {}, {0.04}, set()),
        (b"-1.250E-02\r", MM, {-0.0125}, set()),
        (b"-.0125 in\r", {}, {-0.3175}, set()),
        (b"10 in-lbs\r", {}, {1.129848}, set()),
        (b"10 ft.lb\r", {}, {13.558179}, set()),
        (b"10 kg\xb7cm\r", {}, {0.980665}, set()),
        (b"4096\r", {"unit": "N", "scale": "1/2048"}, {2}, set()),
        (b"7,12,5\r", MM | {"pattern": "{number},{value},{number}"}, {12}, set()),
        (b"Tare done\r2.5\r", MM | {"ignore": "tare"}, {2.5}, set()),
        (b"S S 2.5 N\rS D 2.6 N\r", {"pattern": "S {letter} {value} {unit}"}, {2.5, 2.6}, set()),
    ],
)
def test_frames(reply, settings, expected, faults):
    assert outcome("ascii", lambda _: reply, 8, **settings) == (expected, faults)


@pytest.mark.parametrize("settings", [{}, {"unit": "N", "decimals": 2}])
def test_joining_a_free_running_gauge_anywhere(settings):
    stream = b"-118.75 N\r\n" * 6
    for start in range(11):
        assert set(values(protocol_for("ascii", **settings).feed(stream[start:]))) == {-118.75}


def test_a_line_that_arrives_before_the_first_request_after_a_reconnection_is_dropped():
    protocol = protocol_for("ascii")
    converse(protocol, lambda _: b"-123.75 N\r\n", 6)
    protocol.restart()
    assert values(protocol.feed(b"8.75 N\r\n")) == []


@pytest.mark.parametrize("settings", [{}, {"unit": "Nm", "decimals": 2}])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("number", [b"-118.75", b"-1.25", b"-.25", b"-1.25E-01"])
def test_a_damaged_line_between_good_ones_is_never_a_number(settings, order, number):
    good = number + b" Nm\r\n"
    for place in range(len(good)):
        for rest in (good[place + 1 :], b"\r\n", good, b"\xb1" + good[place + 1 :]):
            answer = answering(b"", *[good, good[:place] + rest][::order])
            assert outcome("ascii", answer, **settings)[0] == {float(number)}, (place, rest)


def test_with_unit_and_decimals_one_press_of_the_data_key_is_enough():
    replies = iter([b"", b"1.250\r"])
    protocol = protocol_for("ascii", unit="mm", decimals=3)
    assert values(converse(protocol, lambda _: next(replies), 2)) == [1.25]


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        ({"pattern": r"(\d+)+$"}, "pattern", "not a regular expression"),
        ({"pattern": "a*a*a*a*b{value}"}, "pattern", "more than 2"),
        ({"pattern": "* {value}"}, "pattern", "next to"),
        ({"pattern": "{value} {units}"}, "pattern", "{unit}"),
        ({"pattern": "{value},{value}"}, "pattern", "once"),
        ({"pattern": "{value}"}, "unit", "missing"),
        ({"errors": "a*a*b"}, "errors", "more than one"),
        ({"request": r"\q"}, "request", "not known"),
        ({"request": "{channel}"}, "channel", "missing"),
        ({"request": "1"}, "echo", "missing"),
        ({"channel": 2}, "channel", "pattern"),
        ({"scale": 0}, "scale", "zero"),
        ({"dtr": "up"}, "dtr", "high or low"),
        ({"on_key": True}, "decimals", "missing"),
        ({"on_key": True, "request": "?"}, "on_key", "request"),
    ],
)
def test_a_wrong_setting_is_named_with_its_cure(settings, key, words):
    with pytest.raises(SettingError) as caught:
        configure_instrument("ascii", "COM3", settings)
    assert (caught.value.key, words in caught.value.message) == (key, True)


def test_what_would_hang_a_regular_expression_is_only_text():
    settings = MM | {"pattern": "(1+)+" + "{number}" * 8 + "x{value}", "errors": "(1+)+x"}
    assert outcome("ascii", lambda _: b"1" * 150 + b"\r", 4, **settings) == (set(), {"garbled"})


def test_gauges_share_a_port_only_with_channels():
    watcher = Watcher()
    with serve(MwMultiplexer({1: lambda: 0.125, 2: lambda: -3.0})) as served:
        pair = {
            name: configure_instrument("ascii", served.port, MW | {"channel": channel, "rate": 0})
            for name, channel in {"radial": 1, "axial": 2}.items()
        }
        with Connections(pair, watcher):
            assert set(watcher.readings(name="radial")) == {0.125}
            assert set(watcher.readings(name="axial")) == {-3.0}
        with pytest.raises(SettingError, match="cannot share"):
            check_sharing(pair | {"axial": configure_instrument("ascii", served.port, {})})


def test_a_stream_is_started_again_after_silence_and_stopped_at_the_end():
    protocol, sent = protocol_for("shimpo-fg7000t"), []
    converse(protocol, lambda request: sent.append(request) or b"", 4)
    assert (sent, protocol.farewell()) == ([b"?C\x02", b""] * 2, b"?C\xff")


@pytest.mark.parametrize(("between", "read"), [(b"g ", [612.5] * 5), (b"ct", [])])
def test_a_balances_blank_unit_is_the_last_one_unless_that_is_in_doubt(between, read):
    protocol = protocol_for("ascii", unit="g")
    protocol.feed(b"+   500.0 g  \r\n" * 5 + b"+   500.0 " + between + b" \r\n")
    newtons = values(protocol.feed(b"+   612.5    \r\n" * 5))
    assert [round(value / 0.00980665, 1) for value in newtons] == read
