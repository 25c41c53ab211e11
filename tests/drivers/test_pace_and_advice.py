"""When a link calls a gauge silent, and what it then advises."""

import pytest

from rig.demo.in_memory import MemoryPort, SimulatedClock
from rig.setup.instrument import configure_instrument
from rig_drivers.links.link import Link, Pace
from rig_drivers.links.participant import Participant
from rig_drivers.readings import Fault
from rig_simulators.instruments.text import FreeRunningGauge
from tests.drivers.gauges import GAUGES
from tests.drivers.wire import kinds, values


class Run:
    def __init__(self, device, driver="ascii", port="simulated", line=MemoryPort, **settings):
        self.clock, self.reports = SimulatedClock(), []
        self.port = line(device, self.clock)
        instrument = configure_instrument(driver, port, settings)
        participant = Participant("gauge", instrument, lambda _, new: self.reports.extend(new))
        self.turns = Link([participant], self.clock, self.port.open, Pace(), self.clock.now).turns()

    def during(self, seconds):
        self.reports.clear()
        end = self.clock.time + seconds
        while self.clock.time < end:
            next(self.turns)
        return self.reports


class PacedPort(MemoryPort):
    """Each line comes at its time, however often the port is read."""

    due = 0.0

    def read(self, timeout):
        self._clock.time += max(timeout, 1e-6)
        if self._clock.time < self.due:
            return b""
        self.due = self._clock.time + 1 / self.device.stream_rate
        return b"".join(self.streamed())


def paced(rate):
    return Run(FreeRunningGauge(lambda: 12.5, rate), line=PacedPort)


@pytest.mark.parametrize("rate", [0.6, 1, 2])
def test_a_slow_gauge_is_not_silent_between_its_readings(rate):
    reports = paced(rate).during(12)
    assert (values(reports)[:4], kinds(reports)) == ([12.5] * 4, set())


@pytest.mark.parametrize("first_at", [0.0, 0.3, 0.8])
def test_a_slow_gauges_third_line_is_its_first_reading(first_at):
    run = paced(1)
    run.port.due = first_at
    while not run.during(0.01):
        pass
    assert (values(run.reports), run.clock.time < first_at + 2.5) == ([12.5], True)


@pytest.mark.parametrize(("rate", "within"), [(20, 0.6), (1, 2.7)])
def test_silence_is_still_noticed_at_the_gauges_own_pace(rate, within):
    run = paced(rate)
    run.during(6)
    run.port.switch_on("silence")
    start = run.clock.time
    while not kinds(run.during(0.01)):
        pass
    assert (kinds(run.reports), run.clock.time - start < within) == ({"silent"}, True)


@pytest.mark.parametrize("fault", ["silence", "wrong-baud"])
@pytest.mark.parametrize("name", ["open protocol", "mark10 polled", "sauter", "dyn200", "mw"])
def test_only_a_serial_port_gets_advice_on_baud_rates(name, fault):
    def advice(port):
        gauge = GAUGES[name]
        run = Run(gauge.device(), gauge.driver, port, **gauge.settings)
        run.port.switch_on(fault)
        return " ".join(r.message for r in run.during(3) if isinstance(r, Fault))

    on_a_socket = advice("socket://127.0.0.1:4545")
    assert ("baud" in on_a_socket, "Check the address" in on_a_socket) == (False, True)
    assert "baud" in advice("simulated")
