"""Dials that send on a key press, and cables that type."""

import math

import pytest

from rig.errors import InputError
from rig_drivers.readings import CANCELLED, Fault, Reading, Status
from rig_simulators.instruments.text import UWave
from rig_simulators.ports import serve
from tests.bench import PART, TYPED_BENCH, bench_of
from tests.procedure.fed import RADIAL_PART, TYPED_SCALE
from tests.ui.screen import on_screen

RADIO = '\n[{}]\ndriver = "u-wave"\nport = "{}"\nchannel = {}\n'
DIALS = RADIO.format("radial", "/nonexistent", 1) + RADIO.format("axial", "/nonexistent", 2)
ROUND = [round(1.25 + 0.01 * math.cos(math.tau * n / 12), 3) for n in range(13)]


def at_the_dials(open_bench, part=PART, dials=DIALS):
    bench = open_bench(part, TYPED_SCALE + dials, serial="1")
    if "/nonexistent" in dials:
        bench.runner.station.listen = lambda _: None
    bench.pull(40)
    bench.enter_until("runout")
    bench.now = 0.0
    return bench


def press(bench, role, value, after=2.0):
    bench.now += after
    bench.runner.station.receive(role, [Reading(value, "mm", 0.001, bench.now)])
    bench.runner.poll()


def test_run_out_is_read_at_marks_through_a_port(open_bench, monkeypatch):
    monkeypatch.setattr("rig.procedure.gauge_input._BOUNCE", 0)
    receiver = UWave({1: iter(ROUND).__next__})
    receiver.stream_rate = 500
    with serve(receiver) as served:
        bench = at_the_dials(open_bench, RADIAL_PART, RADIO.format("radial", served.port, 1))
        gauge = bench.runner.station.gauges["radial"]
        gauge.status = Status("not yet heard")
        bench.wait_for(lambda: gauge.status == Status())
        assert bench.prompt.lines[0] == "Press the data key of the radial dial gauge."
        for _ in ROUND:
            receiver.press(1)
        bench.wait_for(lambda: "stop" not in bench.prompt.key)
    bench.enter_until("identify")
    result = bench.runner.last_record.findings.results[-1]
    assert (result.value, result.source) == (pytest.approx(0.02, abs=0.001), "gauge")


def test_a_double_press_the_wrong_dial_and_typing_take_no_stop(open_bench):
    bench = at_the_dials(open_bench)
    press(bench, "axial", 1.0)
    assert "Press the data key of the radial dial" in bench.refusal
    bench.type("1.0")
    press(bench, "radial", 1.0)
    press(bench, "axial", 1.0)
    assert (bench.prompt.title, bench.refusal) == ("Turn to mark 2 (2 of 13)", "")
    bench.now -= 2
    press(bench, "radial", 1.0, after=0.1)
    assert ("twice" in bench.refusal, "radial" in bench.prompt.lines[0]) == (True, True)


def test_a_press_at_another_step_confirms_nothing(open_bench):
    bench = open_bench(PART, TYPED_SCALE + DIALS, serial="1")
    bench.runner.station.listen, bench.now, before = lambda _: None, 0.0, bench.prompt.key
    press(bench, "radial", 1.0)
    assert (bench.prompt.key, "needs no data key" in bench.refusal) == (before, True)


def test_a_ring_that_was_never_turned_is_refused(open_bench):
    bench = at_the_dials(open_bench, RADIAL_PART)
    for _ in ROUND:
        press(bench, "radial", 1.0)
    assert bench.refusal.startswith("Radial:")


def test_silence_is_no_trouble_but_a_lost_port_is_until_it_is_back(open_bench):
    bench = at_the_dials(open_bench)
    states = []
    for reports in ([], [Fault("port", "Gone.")], [Status()]):
        bench.runner.station.receive("axial", reports)
        bench.runner.poll()
        states.append(bench.runner.view().gauges[-1].state)
    assert states == ["keyed", "fault", "keyed"]


def test_a_pull_cannot_be_read_by_key():
    scale = '[resistance]\ndriver = "ascii"\nport = "COM3"\nunit = "N"\ndecimals = 1\non_key = true'
    with pytest.raises(InputError, match="suits a dial alone"):
        bench_of(scale)


@pytest.mark.parametrize(("form", "end"), [("{:+08.3f}", "enter"), ("{:.3f}", "tab")])
@pytest.mark.parametrize("mark", ".,")
def test_a_cable_that_acts_as_a_keyboard(open_bench, form, end, mark):
    stops = '\n[angle]\ndriver = "manual"\nstops = 12\n'
    bench = open_bench(RADIAL_PART, TYPED_BENCH + stops, serial="1")
    bench.pull(40)
    bench.enter_until("runout")

    async def scenario(screen):
        await screen.sees("Turn to mark 1")
        for value in ROUND:
            screen.send(*form.format(value).replace(".", mark), end)
        await screen.sees("0.04 mm", "Pass: 1")

    on_screen(bench.runner, scenario)
    bench.enter_until("identify")
    assert bench.runner.last_record.findings.results[-1].value == pytest.approx(0.02, abs=0.001)


def cancel(bench, role):
    bench.runner.station.receive(role, [CANCELLED])
    bench.runner.poll()


def test_a_reading_that_is_cancelled_on_the_dial_is_not_in_the_run_out(open_bench):
    bench = at_the_dials(open_bench)
    for mark, value in enumerate(ROUND):
        if mark == 3:
            press(bench, "radial", value)
            press(bench, "axial", value + 0.015)
            press(bench, "radial", value)
            cancel(bench, "axial")
            assert bench.prompt.key == "runout.stop.3"
        press(bench, "radial", value)
        press(bench, "axial", value)
    assert [dial.spread for dial in bench.prompt.picture.dials] == [pytest.approx(0.02)] * 2


def test_nor_is_the_last_one_though_the_turn_was_complete(open_bench):
    bench = at_the_dials(open_bench, RADIAL_PART)
    for value in ROUND:
        press(bench, "radial", value)
    bench.type("")
    cancel(bench, "radial")
    assert (bench.prompt.key, len(bench.runner.job.results)) == ("runout.stop.0", 1)


def test_after_the_verdict_it_is_said_to_be_too_late(open_bench):
    bench = at_the_dials(open_bench, RADIAL_PART)
    for value in ROUND:
        press(bench, "radial", value)
    bench.enter_until("identify")
    cancel(bench, "radial")
    assert "still counts" in bench.refusal
