"""What no longer counts after a change, whatever the kind of part or of rework."""

import pytest

from rig.demo.examples import load_part_or_example
from rig.log.model.steps import Confirmed
from rig.procedure.gauges.station import Station
from rig.procedure.plans import slewing_ring
from rig.procedure.step import Stage, confirm
from rig.procedure.view import Action, Prompt
from rig_drivers.readings import Tightening
from tests.bench import PART
from tests.parts import GRINDING, SLEWING_RING
from tests.procedure.wrench import DIGITAL, hit

LOOSENING = Tightening(25, "1", True, 40, True, 25)
GAP = PART + '[[steps]]\ntext = "Measure"\nvalue = "Gap"\nunit = "mm"\nbefore = "balls"\n'


def come_back_assembled(bench):
    bench.type("S-1")
    bench.runner.act(Action.REPEAT)


def keys_until(bench, key):
    keys = []
    while not bench.prompt.key.startswith(key):
        keys.append(bench.prompt.key)
        bench.step()
    return list(dict.fromkeys(keys))


@pytest.fixture
def failed_ring(open_bench, monkeypatch):
    monkeypatch.setattr(Station, "listen", lambda *_: None)
    with open_bench(SLEWING_RING, serial="S-1") as bench:
        bench.carry_on(bad="Radial")


def test_the_wrench_is_heard_in_a_rework_that_stays_assembled(failed_ring, open_bench):
    bench = open_bench(SLEWING_RING, DIGITAL)
    come_back_assembled(bench)
    bench.carry_on("runout.radial")
    hit(bench, 25, loosens=True)
    assert bench.prompt.key == "wrench.used"
    bench.type(1)
    assert (bench.prompt.key, bench.runner.job.results) == ("mount.tighten.screw", ())
    hit(bench, 25, 25, 25, 25)
    assert keys_until(bench, "runout")[:2] == ["mount.turn", "resistance.pull.typed"]
    findings = bench.carry_on().findings
    assert (findings.verdict, findings.screw_torques) == ("pass", (25,) * 4)


def test_screws_that_are_said_to_be_loosened_in_it_are_tightened(failed_ring, open_bench):
    with open_bench(SLEWING_RING) as bench:
        come_back_assembled(bench)
        bench.carry_on("runout.review", bad="Radial")
        bench.runner.act(Action.REPEAT)
        bench.type(1)  # screws were loosened
    bench = open_bench(SLEWING_RING)
    bench.type("")
    assert keys_until(bench, "runout")[:3] == [
        "mount.tighten",
        "mount.turn",
        "resistance.pull.typed",
    ]


def test_a_new_torque_in_the_part_file_is_applied_in_it_too(failed_ring, open_bench):
    with open_bench(SLEWING_RING) as bench:
        come_back_assembled(bench)
        bench.carry_on("runout.radial")
    bench = open_bench(SLEWING_RING.replace("25 Nm", "30 Nm"))
    bench.type("")
    assert (bench.prompt.key, bench.runner.job.results) == ("mount.tighten", ())


def test_a_new_part_file_takes_no_fail_away(open_bench):
    with open_bench(SLEWING_RING, serial="S-1") as bench:
        bench.carry_on("mount.turn")
        bench.runner.act(Action.BINDS)
    bench = open_bench(SLEWING_RING.replace("25 Nm", "30 Nm"))
    bench.type("")
    assert bench.prompt.picture.verdict == "fail"


def test_a_stage_that_declares_nothing_rests_on_the_screws(open_bench, monkeypatch):
    class Sealing(Stage):
        name = key = "paint"

        def next_step(self, context):
            step = confirm(Prompt("paint.heads", "Mark the heads"), Confirmed.of("paint.heads"))
            return None if self.is_finished(context.job) else step

        def is_finished(self, job):
            return job.has("paint.heads")

    plan = slewing_ring.plan
    monkeypatch.setattr(slewing_ring, "plan", lambda recipe: [*plan(recipe), Sealing()])
    monkeypatch.setattr(Station, "listen", lambda *_: None)
    bench = open_bench(SLEWING_RING, DIGITAL, serial="S-1")
    bench.carry_on("mount.tighten")
    hit(bench, 25, 25, 25, 25)
    bench.carry_on("verdict")
    hit(bench, 25, loosens=True)
    bench.type(1)
    hit(bench, 25, 25, 25, 25)
    assert "paint.heads" in keys_until(bench, "verdict")


def test_seals_come_out_and_go_in_again_when_the_screws_have_moved(open_bench, monkeypatch):
    monkeypatch.setattr(Station, "listen", lambda *_: None)
    bench = open_bench(load_part_or_example("sealed").text, serial="S-1")
    bench.carry_on("verdict")
    bench.runner.hear("tightening", LOOSENING)
    bench.runner.poll()
    bench.type(1)
    assert bench.prompt.warnings == ("Take the seals out first.",)
    sealing = [key for key in keys_until(bench, "verdict") if key.startswith("seal.")]
    assert sealing == ["seal.outer.fit", "seal.turn"]


def test_a_guide_that_stays_assembled_loses_its_wipers_before_it_is_measured(open_bench):
    part = load_part_or_example("linear-guide").text.replace("rails = 2", "rails = 1")
    bench = open_bench(part, serial="S-1")
    bench.carry_on()
    come_back_assembled(bench)
    assert bench.prompt.key == "slide.unload"


def park_with_a_gap(open_bench, value):
    with open_bench(GAP, serial="S-1") as bench:
        bench.carry_on("own.gap")
        bench.type(value)
        bench.runner.act(Action.PARK)


@pytest.mark.parametrize(("value", "verdict"), [(0.5, "pass"), (5, "fail")])
def test_a_value_is_judged_when_the_part_file_gains_a_limit(open_bench, value, verdict):
    park_with_a_gap(open_bench, value)
    bench = open_bench(GAP + "upper = 1", serial="S-1")
    bench.type("")
    findings = bench.carry_on().findings
    [gap] = (result for result in findings.results if result.name == "own_gap")
    assert (findings.verdict, gap.value, gap.upper, findings.entered) == (verdict, value, 1, ())


def test_a_value_is_taken_anew_when_its_unit_changes(open_bench):
    park_with_a_gap(open_bench, 0.5)
    bench = open_bench(GAP.replace('unit = "mm"', 'unit = "µm"') + "upper = 800", serial="S-1")
    bench.type("")
    assert bench.prompt.asks == "value"


def test_a_value_without_limits_is_a_result(open_bench):
    park_with_a_gap(open_bench, 0.5)
    findings = open_bench(GAP, serial="S-1").carry_on().findings
    assert (findings.verdict, findings.result("own_gap").value) == ("pass", 0.5)


@pytest.mark.parametrize(
    "change", ["", "[instructions]\nclose = false", '[[steps]]\ntext = "Wipe it"\nbefore = "close"']
)
def test_rework_asks_what_was_ground_whatever_came_before_the_cut(open_bench, change):
    bench = open_bench(GRINDING + change, serial="S-1")
    bench.carry_on("adjust.fit")
    bench.runner.act(Action.ABANDON)
    bench.type("The grinder broke down", "S-1", "")
    bench.carry_on("adjust")
    assert bench.prompt.asks == "setting"
