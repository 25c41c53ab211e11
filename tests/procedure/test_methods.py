import math

import pytest

from rig.calc.fixing_screws import crosswise
from rig.procedure.view import Action
from tests.bench import PART
from tests.parts import GRINDING, RING


def test_a_ring_is_turned_by_degrees_and_arc_then_locked(open_bench):
    bench = open_bench(RING, serial="1")
    bench.enter_until("adjust.fit")
    degrees = int(
        bench.prompt.title.removeprefix("Turn the threaded ring in by ").removesuffix("°")
    )
    assert f"{degrees / 360 * math.pi * 400:.1f} mm along the edge" in " ".join(bench.prompt.lines)
    bench.runner.act(Action.OTHER)
    bench.type("72°")
    assert bench.prompt.title == "Is the threaded ring 72° in from its mark?"
    bench.type("")
    assert bench.prompt.key == "adjust.secure"
    bench.pull(50)
    bench.type("")
    assert bench.prompt.title.startswith("Turn the threaded ring out by")


def test_grinding_shows_its_risk_and_never_goes_back(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.pull(10)
    bench.pull(20)
    bench.type("", "")
    assert "Risk of grinding" in bench.prompt.details[0]
    bench.runner.act(Action.OTHER)
    bench.type("0")
    assert "ground off already" in bench.refusal


def test_a_cut_that_is_reported_is_not_ordered_again(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.pull(10)
    bench.runner.act(Action.OTHER)
    bench.type("0.85")
    assert bench.prompt.title == "Is 0.85 mm ground off in total?"
    assert "far beyond the oversize" in bench.prompt.warnings[0]


def test_rework_knows_what_was_ground_off_before(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("0.1")
    bench.pull(40)
    bench.finish(radial=0.06)
    bench.type("1")
    bench.enter_until("adjust.fit")
    assert bench.prompt.title == "Do not grind the cover"


@pytest.mark.parametrize(
    ("change", "torque"),
    [
        ('grade = "12.9"', "41 Nm."),
        ('grade = "8.8"\ntorque = "22 Nm"', "22 Nm."),
        ("", "25 Nm (grade 8.8) or 41 Nm (grade 12.9)."),
    ],
)
def test_the_torque_is_the_part_files_or_else_the_catalogues(open_bench, change, torque):
    bench = open_bench(PART.replace('grade = "8.8"', change), serial="1")
    bench.enter_until("adjust.secure")
    assert bench.prompt.lines[0].endswith(torque)


@pytest.mark.parametrize("count", [1, 2, 3, 5, 6, 8, 9, 12, 16, 30, 48])
def test_crosswise_takes_each_screw_once_and_then_its_opposite(count):
    order = crosswise(count)
    assert sorted(order) == list(range(1, count + 1))
    for first, second in zip(order[::2], order[1::2], strict=False):
        assert (second - first) % count == count // 2


def test_eight_screws_go_in_the_usual_star():
    assert crosswise(8)[:4] == (1, 5, 3, 7)
