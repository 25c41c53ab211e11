"""A gauge that sends about once a second, as the bench sees it."""

import pytest

from rig.errors import InputError
from rig.procedure.gauges.station import BenchGauge
from rig.setup.bench import load_bench
from rig_drivers.readings import Reading

DIAL = '[radial]\ndriver = "ascii"\nport = "unused"\n'


@pytest.fixture
def heard(tmp_path):
    (file := tmp_path / "bench.toml").write_text(
        DIAL + '[resistance]\ndriver = "manual"\nunit = "N"\nlever = "250 mm"\n'
    )

    def gauge_after(values, gap, waited):
        gauge = BenchGauge(load_bench(file).gauges["radial"], lambda: len(values) * gap + waited)
        for number, value in enumerate(values, 1):
            gauge.hear(Reading(value, "mm", 0.001, number * gap), number * gap)
        return gauge

    return gauge_after


@pytest.mark.parametrize(
    ("gap", "waited", "state"), [(1, 1.1, "live"), (1, 1.6, "stale"), (0.05, 1.1, "stale")]
)
def test_it_is_stale_only_once_a_reading_is_overdue(heard, gap, waited, state):
    assert heard([1, 1], gap, waited).state == state


def test_it_has_settled_only_if_two_readings_agree(heard):
    assert heard([1, 2, 2], 1, 0).settled().value == 2
    with pytest.raises(InputError, match="still changing"):
        heard([1, 1, 2], 1, 0).settled()
