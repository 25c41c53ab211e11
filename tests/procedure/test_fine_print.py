"""Figures and wording that are easy to misread in the makers' documents."""

import pytest

from rig import calc
from rig.procedure.dials.readings import DialTask
from rig.procedure.dials.runout import RING, Runout
from rig.procedure.plans import wire_race
from tests.bench import recipe_of
from tests.parts import example
from tests.procedure.shown import limits, texts_until


def remarks(bench):
    return dict(bench.runner.last_record.findings.remarks)


@pytest.mark.parametrize(("inner", "outer"), [(0.021, 0.01), (0.01, 0.021)])
def test_either_wire_bed_fails_beyond_half_the_tolerance(open_bench, inner, outer):
    bench = open_bench(example("sealed"), serial="1")
    for ring, radial in (("inner", inner), ("outer", outer)):
        assert f"{ring} wire bed" in bench.prompt.lines[0]
        bench.type(0, radial, 0, 0.02)
    assert (
        f"ring counts ({'inner' if inner > outer else 'outer'} wire bed)" in bench.prompt.lines[0]
    )
    bench.type("", "")
    assert limits(bench.runner.last_record) == {
        "bed_radial": (0.021, None, 0.02, "fail"),
        "bed_axial": (0.02, None, 0.02, "pass"),
    }
    assert f"Outer ring: radial {outer:g}" in remarks(bench)["Wire beds"]


@pytest.mark.parametrize("key", ["limit", "each_ring"])
def test_a_given_wire_bed_limit_is_for_one_ring(key):
    part = example("sealed", "[wire_bed]", f'[wire_bed]\n{key} = "0.03 mm"')
    assert recipe_of(part).wire_bed.each_ring == 0.03


@pytest.mark.parametrize(
    ("left_at", "radial", "verdict"),
    [
        ("bed.review", 0.03, "fail"),
        ("assemble", 0.03, "fail"),
        ("pull", 0.03, "fail"),
        ("pull", 0.02, "pass"),
    ],
)
def test_an_open_job_is_not_passed_under_the_whole_tolerance(
    open_bench, monkeypatch, left_at, radial, verdict
):
    tasks = [DialTask(f"bed_{r}", r, f"Wire bed, {r}", 0.04) for r in ("radial", "axial")]
    part = example("sealed").partition("[seal]")[0]
    with monkeypatch.context() as release_1:
        release_1.setattr(wire_race, "WireBeds", lambda _: Runout("Wire bed", "bed", tasks, RING))
        with open_bench(part, serial="1") as bench:
            bench.type(0, radial, 0, 0.01)
            bench.enter_until(left_at)
    bench = open_bench(part, serial="1")
    bench.type("")
    if left_at == "pull":
        bench.pull(40)
        bench.finish()
        assert "Only one ring" in remarks(bench)["Wire beds"]
    else:
        assert "other wire bed" in bench.prompt.lines[0]
        bench.type(0, 0.01, 0, 0.01)
        bench.enter_until("identify")
    findings = bench.runner.last_record.findings
    assert [r.upper for r in findings.results if r.name == "bed_radial"] == [0.02]
    assert findings.verdict == verdict


def test_a_threaded_ring_has_a_zero_mark_and_no_hole_pattern(open_bench):
    bench = open_bench(example("ring"), serial="1")
    texts = texts_until(bench, "pull")
    assert "Line up the holes" not in texts
    for words in ("a line across ring and housing", "Gadus S3 V220 C2", "Turn the bearing 2 or 3"):
        assert words in texts
    bench.pull(8)
    bench.finish()
    assert "3.68 g if monthly" in remarks(bench)["Relubrication"]  # 200 × 9.2 × 2 / 3 × 0.003
    assert "corrosion every 6 months" in remarks(bench)["Checks"]


@pytest.mark.parametrize(("series", "teeth"), [("LVA", ""), ("LVD", "pinion"), ("LVE", "belt")])
def test_a_slewing_rings_plan_has_its_checks_and_teeth(open_bench, series, teeth):
    bench = open_bench(example("slewing-ring", '"LVA"', f'"{series}"'), serial="1")
    bench.pull(60)
    bench.finish()
    plan = remarks(bench)
    assert "corrosion every 6 months. Check the seals" in plan["Checks"]
    assert ("Teeth" in plan, teeth in plan.get("Teeth", "")) == (bool(teeth), True)


@pytest.mark.parametrize(
    ("kind", "stroke", "running", "positioning", "made"),
    [
        ("FTB", 150, 0.015, 0.026, True),
        ("FTB", 20, 0.002, 0.003467, False),
        ("FTH", 500, 0.02, 0.01, True),
        ("FTH", 5300, 0.04, 0.01, True),
        ("FTH", 7000, 0.04, 0.01, False),
    ],
)
def test_a_tables_limits_follow_its_stroke(open_bench, kind, stroke, running, positioning, made):
    part = example("linear-table", "FTB", kind, "500", str(stroke))
    found = recipe_of(part).limits
    assert (found["running_mm"], found["positioning_mm"]) == (running, positioning)
    assert bool(recipe_of(part).warnings) != made
    if stroke == 7000:
        assert "200 to 5300 mm" in open_bench(part, serial="1").prompt.warnings[0]


def test_two_rails_are_mounted_aligned_and_compared_in_height(open_bench):
    part = example("linear-guide", "1500", "900", "rails = 2", 'height_difference = "0.05 mm"')
    bench = open_bench(part, serial="1")
    bench.type(0, 0.03)
    texts = texts_until(bench, "parallelism")
    assert texts.index("first rail") < texts.index("second rail") < texts.index("cassette")
    bench.type(0, 0.046)
    assert "Loosen the second rail" in " ".join(bench.prompt.lines)
    bench.type("", 1, 1.02, 1.2, 1.14)
    bench.pull(2)
    bench.enter_until("identify")
    assert limits(bench.runner.last_record)["height"] == (0.06, None, 0.05, "fail")


@pytest.mark.parametrize("own", [False, True])
def test_the_doubt_about_c3_is_named_unless_the_part_file_overrules_it(open_bench, own):
    table = '[clearance]\nleast = "5 um"\nmost = "20 um"\n' * own
    bench = open_bench(example("flanged-unit", '025"', '025-co"') + table, serial="1")
    assert bench.runner.job.recipe.product == "L1872.025-CO"
    bench.enter_until("clearance")
    bench.type(0, 0.01)
    assert ("cast-iron" in " ".join(bench.prompt.lines)) != own
    bench.type("", 0, 0.02, "", "")
    assert bench.runner.last_record.findings.verdict == ("pass" if own else "fail")
    assert ("Clearance limits" in remarks(bench)) != own


def test_the_axial_limit_of_a_flanged_unit_names_its_doubt():
    assert "cast-iron" in calc.flanged("L1872.025", axial=800).notes[-1]


@pytest.mark.parametrize(
    ("series", "axial", "ok"),
    [("LEL 1.5", 100, None), (None, 100, None), ("LVA", 100, True), ("LEL 1.5", 900, False)],
)
def test_a_safety_for_large_balls_is_not_ticked_for_small_ones(series, axial, ok):
    found = calc.bearing(100, series=series, axial=axial, static_axial_rating=1000)
    assert (found.static_ok, "over 6 mm" in " ".join(found.notes)) == (ok, ok is None)
