import pytest

from rig_drivers.readings import Status, Tightening
from rig_simulators.instruments.wrenches import OpenProtocolTool, _message
from tests.drivers.wire import converse, kinds, protocol_for, simulated, values


def subscribed(tool, **settings):
    protocol = protocol_for("open-protocol", "socket://127.0.0.1:4545", **settings)
    converse(protocol, simulated(tool), 10)
    return protocol, lambda: converse(protocol, simulated(tool), 8)


def screws(reports):
    return [
        (r.loosens, round(r.torque, 2), r.angle, r.ok, r.target)
        for r in reports
        if isinstance(r, Tightening)
    ]


def test_each_result_comes_once_with_all_that_the_tool_tells_and_it_is_only_listened_to():
    protocol, listen = subscribed(tool := OpenProtocolTool())
    tool.tighten(25.1, 38, 25)
    tool.tighten(25.1, 38, 25)
    tool.loosen(20)
    tool.tighten(19, 12, 25)
    reports = listen()
    good = (False, 25.1, 38, True, 25)
    assert screws(reports) == [good, good, (True, 20, 360, True, 20), (False, 19, 12, False, 25)]
    assert values(reports) == [25.1, 25.1, 19]
    assert Status("Simulated tool, SIM-1") in reports
    tool.hear(protocol.farewell())
    assert set(tool.heard) == {1, 60, 62, 64, 9999, 63, 3}


def test_a_result_that_is_sent_again_over_a_new_connection_counts_once():
    protocol, listen = subscribed(tool := OpenProtocolTool())
    tool.tighten(25)
    assert values(protocol.feed(tool.streamed_frame())) == [25]
    protocol.restart()  # before it was acknowledged
    assert (values(listen() + listen()), list(tool.waiting)) == ([], [])


@pytest.mark.parametrize(
    ("tool", "settings", "found"),
    [
        ({"unit": 2}, {"unit": "Nm"}, [27.116359]),
        ({"unit": 4}, {}, [196.133]),
        ({"unit": 8}, {}, [0.2]),
        ({"unit": 7}, {}, {"unit"}),
        ({"revisions": (1,)}, {}, {"unit"}),
        ({"revisions": (1,)}, {"unit": "lbf ft"}, [27.116359]),
    ],
)
def test_the_unit_is_never_guessed(tool, settings, found):
    _, listen = subscribed(tool := OpenProtocolTool(**tool), **settings)
    tool.tighten(20)
    reports = listen()
    assert (values(reports) or kinds(reports)) == found


def test_a_result_that_is_no_screw_or_is_shifted_gives_no_torque():
    protocol, _ = subscribed(tool := OpenProtocolTool())
    tool.tighten(25)
    frame = tool.streamed_frame()
    assert protocol.feed(frame[:417] + b"04\0") == []
    assert kinds(protocol.feed(frame[:60] + frame[61:-1] + b"1\0")) == {"garbled"}


def test_a_tool_that_refuses_is_named():
    protocol = protocol_for("open-protocol", "socket://127.0.0.1:4545")
    [fault] = converse(protocol, lambda _: _message(4, "000116"), 1)
    assert "code 16" in fault.message


@pytest.mark.parametrize(
    ("line", "settings", "found"),
    [
        ("RE,999,100.0,16/12/31,12:59:59", {"unit": "Nm"}, [(False, 100, None, None, None)]),
        ("RE,999,100.0,16/12/31,12:59:59", {}, {"unit"}),
        (
            "RE,001,+100.0,nm  ,+090,deg,OO,123456A,16/12/31,12:59:59",
            {},
            [(False, 100, 90, None, None)],
        ),
        (
            "RE,002,-020.0,nm,-090,deg,OO,123456A,16/12/31,12:59:59",
            {},
            [(True, 20, 90, None, None)],
        ),
        ("00.0,16/12/31,12:59:59", {"unit": "Nm"}, {"garbled"}),
    ],
)
def test_the_cem3s_lines_each_count_once(line, settings, found):
    reports = converse(
        protocol_for("tohnichi-cem3", **settings), lambda _: f"{line}\r\n".encode(), 3
    )
    assert (screws(reports) or kinds(reports)) == found


def test_a_thermometer_may_send_its_unit():
    reports = converse(protocol_for("ascii"), lambda _: b"+21.5 \xb0C\r\n", 6)
    assert (reports[-1].value, reports[-1].unit) == (21.5, "°C")
