from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from rig.setup.instrument import configure_instrument
from rig.setup.units import parse_number, split_quantity
from rig_drivers.readings import Fault, Reading
from rig_drivers.units import find_unit
from rig_simulators.ports import serve
from tests.drivers.contract import assert_contract, record, replay
from tests.drivers.gauges import SERVED
from tests.systems import WINE

REAL = Path(__file__).parent / "recordings" / "real"


@pytest.mark.long
def test_every_driver_keeps_it_and_again_from_its_recording(tmp_path):
    def check(name):
        gauge, path = SERVED[name], tmp_path / f"{name}.txt"
        # The simulators share this computer. If it stalls for longer than a driver waits, the
        # driver rightly calls the gauge silent. So each waits for as long as it can be made to.
        settings = gauge.settings | {"reply_timeout": 10}
        with serve(gauge.device(), gauge.transport) as served:
            record(path, gauge.driver, served.port, settings, gauge.value, count=5)
        replay(path)

    # No setting lengthens this driver's short waits, and the crowd of the others would stall it.
    alone = [name for name, gauge in SERVED.items() if gauge.driver == "opto-rs232"]
    with ThreadPoolExecutor(2 if WINE else len(SERVED)) as pool:  # its sockets bear no crowd
        list(pool.map(check, SERVED.keys() - alone))
    for name in alone:
        check(name)


@pytest.mark.parametrize(
    "spoiler", [Reading(12.5, "N", 0.01), Reading(-12.5, "mm", 0.01), Fault("garbled", "")]
)
def test_it_can_fail(spoiler):
    instrument, good = configure_instrument("mark10", "COM3", {}), [Reading(-12.5, "N", 0.01)] * 3
    assert_contract(instrument, good, -12.5)
    with pytest.raises(AssertionError):
        assert_contract(instrument, [*good, spoiler], -12.5)


@pytest.mark.parametrize("path", sorted(REAL.glob("*.txt")), ids=lambda path: path.stem)
def test_what_a_real_gauge_sent(path):
    replay(path)


def test_the_gauge_on_my_desk(request, tmp_path):
    option = request.config.getoption
    if not option("--gauge"):
        pytest.skip("it needs a real gauge: give --gauge DRIVER@PORT and --shows VALUE")
    driver, _, port = option("--gauge").partition("@")
    assert option("--shows"), 'Say what its display shows, such as --shows "-12.5 N".'
    number, unit = split_quantity(option("--shows"))
    shown = parse_number(number) * find_unit(unit).factor
    assert shown, "Zero proves no unit and no sign. Put a steady load on the gauge."
    path = tmp_path / f"{driver}.txt"
    print(f"The recording is {path}. Name it after the model, and put it in {REAL}.")
    record(path, driver, port, dict(pair.split("=", 1) for pair in option("--set")), shown, 10)
    replay(path)
