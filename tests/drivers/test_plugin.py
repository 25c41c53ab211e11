import sys

import pytest

from rig.setup.instrument import configure_instrument, driver_names
from rig_drivers.instrument import SettingError
from tests.drivers.plugin import example
from tests.drivers.wire import answering, outcome


def test_the_example_in_the_docs(install):
    install(example("python"))
    assert "acme" in driver_names()
    assert "acme_gauge" not in sys.modules
    answer = answering(b"F?\r", b"F?\rF=-012.50\r\n", b"F=OVER\r\n", b"F=-12.50\r\n")
    assert outcome("ACME", answer) == ({-12.5}, {"overload", "garbled"})


@pytest.mark.parametrize("source", ["import absent", "DRIVER = 5", "", "raise SystemExit", "def"])
def test_a_broken_package_is_named_and_harms_no_other_driver(install, source):
    install(source)
    with pytest.raises(SettingError, match="acme-gauge cannot be loaded"):
        configure_instrument("acme", "COM3", {})
    assert configure_instrument("mark10", "COM3", {}).driver == "mark10"


@pytest.mark.parametrize(
    "result", ["1 / 0", "5.0", "Reading(float('nan'), 'N', 1)", "Reading(1, 'lbf', 1)"]
)
def test_a_parser_at_fault_gives_no_number(install, result):
    install(f"from drivers.plugin import *\nDRIVER = line_driver(lambda _: {result}, measures='N')")
    assert outcome("acme", lambda _: b"1\r") == (set(), {"gauge"})


def test_no_package_replaces_a_driver_of_ours(install):
    install("raise SystemExit", name="mark10")
    assert configure_instrument("mark10", "COM3", {}).measures == {"N", "Nm"}
