"""What real tools do beyond the usual case of the specification."""

import pytest

from rig_drivers.readings import Fault, Status, Tightening
from rig_simulators.instruments.wrenches import OpenProtocolTool, _message
from tests.drivers.wire import converse, kinds, protocol_for, simulated, values


class Line:
    def __init__(self, tool, **settings):
        self.tool, self.answer = tool, simulated(tool)
        self.protocol = protocol_for("open-protocol", "socket://127.0.0.1:4545", **settings)

    def listen(self, turns=20):
        return converse(self.protocol, self.answer, turns)

    def lose(self):
        self.tool.lose_the_client()
        self.protocol.restart()


def connected(settings=None, **tool):
    line = Line(OpenProtocolTool(**tool), **settings or {})
    line.listen()
    return line


def screws(reports):
    return [report for report in reports if isinstance(report, Tightening)]


def ignoring(answer, message):
    return lambda request: b"" if request[4:8] == message else answer(request)


@pytest.mark.parametrize("revision", [1, 3])
@pytest.mark.parametrize(
    "field", ["angle", "target", "id", "time", "ok", "lowest", "highest", "unit", "kind"]
)
def test_a_blank_field_costs_no_screw(field, revision):
    line = connected({"unit": "Nm"}, lacks=(field,), revisions=(revision,))
    line.tool.tighten(25)
    line.tool.tighten(25)
    reports = line.listen()
    assert (values(reports), kinds(reports)) == ([25, 25], set())
    assert getattr(screws(reports)[0], field, None) is None or field == "id"


@pytest.mark.parametrize(("field", "kind"), [("torque", "gauge"), ("unit", "unit")])
def test_a_blank_torque_or_unit_is_named_and_never_made_up(field, kind):
    line = connected(lacks=(field,))
    line.tool.tighten(25)
    reports = line.listen()
    assert (screws(reports), kinds(reports)) == ([], {kind})


@pytest.mark.parametrize(("sent", "meant"), [(5, None), (99, None), (26, 26)])
def test_a_target_outside_the_tools_own_limits_is_none(sent, meant):
    line = connected()
    line.tool.stray_target = sent
    line.tool.tighten(25)
    assert screws(line.listen())[0].target == meant


@pytest.mark.parametrize("refusal", [97, 74, 99, 16])
@pytest.mark.parametrize("revision", range(1, 7))
def test_the_tools_only_revision_is_found_whatever_it_refuses_with(revision, refusal):
    line = connected({"unit": "Nm"}, revisions=(revision,), refusal=refusal)
    line.tool.tighten(25)
    assert values(line.listen()) == [25]
    line.lose()
    line.tool.tighten(24, angle=33)
    [screw] = screws(line.listen())
    assert (screw.torque, screw.angle, screw.ok, screw.missed) == (24, 33, True, True)


def test_a_revision_that_tells_a_loosening_is_preferred_even_if_the_tool_was_busy():
    line = Line(OpenProtocolTool(revisions=(1, 3)))
    line.listen(1)
    converse(line.protocol, lambda _: _message(4, "006016"), 1)
    for each in (line, connected(revisions=(1, 2, 5))):
        each.listen()
        each.tool.loosen(20)
        assert screws(each.listen())[0].loosens


def test_a_setting_forces_the_revision():
    line = connected({"revision": 1})
    line.tool.tighten(25)
    assert kinds(line.listen()) == {"unit"}
    faults = [r for r in connected({"revision": 5}).listen() if isinstance(r, Fault)]
    assert "refuses revision 5" in faults[0].message


def test_a_tool_that_refuses_every_revision_is_named():
    faults = [r for r in connected(revisions=(), refusal=99).listen() if isinstance(r, Fault)]
    assert "message 0060" in faults[0].message


@pytest.mark.parametrize("lacks", [(), ("id",)])
def test_equal_results_at_different_times_are_different_screws(lacks):
    line = connected(lacks=lacks)
    line.tool.tighten(25)
    frame = line.tool.streamed_frame()
    later = frame.replace(b"2026-01-02:09", b"2026-01-02:10")
    assert values(line.protocol.feed(frame + frame + later + later)) == [25, 25]


@pytest.mark.parametrize("before", ["nothing", "another day's work", "a screw"])
def test_what_was_missed_is_fetched_in_order_and_nothing_older(before):
    line = Line(tool := OpenProtocolTool())
    if before != "nothing":
        tool.tighten(10)
    assert values(line.listen()) == []
    if before == "a screw":
        tool.tighten(11)
        line.listen()
    line.lose()
    tool.tighten(21)
    tool.loosen(22)
    tool.tighten(23)
    reports = line.listen(3)
    tool.tighten(24)  # while the others are fetched
    reports += line.listen()
    found = [(round(one.torque), one.loosens, one.missed) for one in screws(reports)]
    assert found == [(21, False, True), (22, True, True), (23, False, True), (24, False, False)]
    assert isinstance(reports[reports.index(screws(reports)[2]) + 2], Status)


def test_a_result_that_is_both_fetched_and_sent_counts_once():
    line = connected(lacks=("time",))
    line.lose()
    line.listen(2)
    line.tool.tighten(25)
    assert values(line.listen()) == [25]


def test_a_second_loss_while_fetching_loses_nothing():
    line = connected()
    line.lose()
    for torque in (21, 22, 23):
        line.tool.tighten(torque)
    reports = line.listen(6)
    assert values(reports) == [21]
    line.lose()
    assert values(line.listen()) == [22, 23]


def test_what_could_not_be_fetched_does_not_come_after_a_later_loss():
    line = connected()
    line.lose()
    line.tool.tighten(21)
    converse(line.protocol, ignoring(line.answer, b"0064"), 6)
    line.lose()
    assert values(line.listen()) == []


def test_the_history_of_another_tool_is_not_taken():
    line = connected()
    line.lose()
    for _ in range(200):
        line.tool.tighten(25)
    assert values(line.listen(700)) == []


@pytest.mark.parametrize("how", ["refuses", "ignores", "hangs up"])
def test_a_tool_that_gives_no_old_results_still_works(how):
    line = Line(tool := OpenProtocolTool())
    tool.gives_old_results = False
    if how == "ignores":
        line.answer = ignoring(line.answer, b"0064")
    if how == "hangs up":
        line.listen(2)
        assert line.protocol.request()[4:8] == b"0064"
        line.lose()
    reports = line.listen()
    tool.tighten(25)
    reports += line.listen()
    assert (values(reports), kinds(reports)) == ([25], set())
    assert (64 in tool.heard) == (how == "refuses")


def test_fetching_can_be_switched_off():
    assert 64 not in connected({"fetch_missed": False}).tool.heard
