"""Every driver meets every line fault. All the gauges run at once, since they mostly wait."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from rig.setup.instrument import configure_instrument, driver_names
from rig_drivers.links.connections import Connections
from rig_drivers.readings import Reading
from rig_simulators.line import LINE_FAULTS
from rig_simulators.ports import serve
from tests.drivers.gauges import SERVED
from tests.drivers.wire import Watcher, kinds, values

# What must be seen while the fault lasts; "reading" is the right one.
EXPECTED = {
    "echo": {"reading"},
    "split": {"reading"},
    "garble": {"garbled", "silent"},
    "cut": {"garbled", "silent", "reading"},  # a whole frame may be found after a cut one
    "late": {"reading", "silent"},
    "wrong-baud": {"garbled"},
    "babble": {"garbled"},
    "silence": {"silent"},
    "unplugged": {"port"},
}


@pytest.fixture(scope="module")
def bench():
    with ExitStack() as stack:
        ports = {
            name: stack.enter_context(serve(gauge.device(), gauge.transport))
            for name, gauge in SERVED.items()
        }
        instruments = {
            name: configure_instrument(
                gauge.driver, ports[name].port, {"reply_timeout": 0.08} | gauge.settings
            )
            for name, gauge in SERVED.items()
        }
        watcher = Watcher()
        stack.enter_context(Connections(instruments, watcher))
        for name in SERVED:
            watcher.readings(1, name)
        yield ports, watcher


def test_no_driver_and_no_fault_is_left_out():
    assert {gauge.driver for gauge in SERVED.values()} == set(driver_names())
    assert set(EXPECTED) == {*LINE_FAULTS, "unplugged"}


@pytest.mark.long
@pytest.mark.parametrize("fault", EXPECTED)
def test_the_right_reading_or_a_named_fault_and_then_recovery(bench, fault):
    ports, watcher = bench

    def shown(reports):
        return EXPECTED[fault] & (kinds(reports) | ({"reading"} if values(reports[3:]) else set()))

    def suffer(name):
        served = ports[name]
        if fault in ("garble", "cut") and SERVED[name].transport == "tcp":
            return  # Modbus TCP has no checksum: it leaves damaged bytes to TCP
        if fault == "silence" and name in ("u-wave", "cem3"):
            return  # nobody presses its key
        served.unplug() if fault == "unplugged" else served.switch_on(fault)
        try:
            watcher.until(shown, name)
        finally:
            served.plug() if fault == "unplugged" else served.switch_off(fault)
        watcher.readings(2, name)

    with ThreadPoolExecutor(len(SERVED)) as pool:
        list(pool.map(suffer, SERVED))
    for name in SERVED:
        readings = [report for report in watcher.reports[name][:] if isinstance(report, Reading)]
        assert set(values(readings)) == {SERVED[name].value}, name
        assert readings == sorted(readings, key=lambda reading: reading.time), name
