import re

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.demo.auto import work
from rig.demo.bench import usual_bench
from rig.demo.examples import example_names, load_part_or_example
from rig.demo.session import TwinRunner, open_twin
from rig.errors import InputError
from rig.procedure.view import Action
from rig.reports.for_the_customer import for_the_customer
from tests.bench import recipe_of, records_in
from tests.parts import example
from tests.procedure.shown import limits, texts_until


@pytest.mark.parametrize("name", example_names())
@pytest.mark.long
def test_each_example_runs_from_the_demo_to_a_certificate(log, tmp_path, name):
    with open_twin(TwinRunner, log, load_part_or_example(name), usual_bench(), seed=1) as runner:
        [record] = work(runner, 1)
    page = tmp_path / "certificate.html"
    done = CliRunner().invoke(
        app, ["report", "DEMO-0001", "--output", str(page), "--log", str(log)]
    )
    assert (done.exit_code, record.findings.verdict) == (0, "pass")
    headings = [heading for heading, text in record.findings.remarks if for_the_customer(text)]
    for text in (record.hash, "SIMULATED", *headings, *(r.label for r in record.findings.results)):
        assert text in page.read_text("utf-8")
    assert (load_part_or_example(name).product or "") in page.read_text("utf-8")
    assert ("lever" in page.read_text("utf-8")) == (
        record.findings.result("resistance") is not None
    )

    def run(*words):
        return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout

    run("export", "--output", sheet := tmp_path / "export.csv", "--log", log)
    assert '"judged_otherwise_lines": []' in run("log", "import", sheet, "--json", "--log", log)
    run("log", "import", sheet, "--log", tmp_path / "other.db")
    [imported] = records_in(tmp_path / "other.db")
    assert limits(imported) == {k: pytest.approx(v) for k, v in limits(record).items()}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("sealed", '"LEL 4"', '"lel 1,5"', "line 5: ball_race_diameter: LEL 1.5 is made from 70"),
        ("sealed", 'radial = "0.04 mm"', 'radial = "40 mm"', "radial: is more than 5 mm"),
        ("sealed", '"LEL 4"', '"LEL 3"', "line 4: series"),
        ("sealed", 'ball_race_diameter = "400 mm"', "", "wire_bed: needs a limit"),
        ("sealed", 'outer = "420 mm"', "", "seal: needs the diameter"),
        ("slewing-ring", '"LVA"', '"LVF"', "series: 'LVF' is not known"),
        ("slewing-ring", '"400 mm"', '"2 m"', "LVA is made from 100 to 1800 mm"),
        ("linear-guide", '"FDA"\nsize = 25', '"FDD"\nsize = 20', "FDD is not made in size 20"),
        ("linear-guide", "size = 25", "size = 30", "line 5: size: FDA is not made in size 30"),
        ("linear-table", '"FTB"', '"FTC"', "type: 'FTC' is not known"),
        ("flanged-unit", "025", "026", "order_number: 'L1872.026' is not known"),
        ("flanged-unit", '025"', '025-CX"', "order_number: 'L1872.025-CX' is not known"),
        (
            "flanged-unit",
            "[runout]",
            '[clearance]\nleast="9 um"\nmost="8 um"\n[runout]',
            "less than",
        ),
        ("linear-guide", "rails = 2", 'rails = 1\nheight_difference = "1 mm"', "between two rails"),
        ("sealed", "[wire_bed]", '[wire_bed]\nlimit="1 mm"\neach_ring="1 mm"', "Leave out limit"),
    ],
)
def test_what_the_maker_does_not_make_is_refused(name, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        recipe_of(example(name, old, new))


@pytest.mark.parametrize(("material", "primed"), [("Viton", True), ("NBR", False)])
def test_a_seal_is_cut_glued_timed_and_checked_in_its_own_window(open_bench, material, primed):
    bench, now = open_bench(example("sealed", "FKM", material), serial="1"), [0.0]
    bench.runner.station.clock = lambda: now[0]
    bench.type(*[0, 0.02] * 4)
    bench.pull(40)
    bench.enter_until("runout.radial")
    bench.type(0, 0.02, 0, 0.02)
    texts = texts_until(bench, "press-running")
    assert ("1344 mm" in texts, "Trim" in texts, "Loctite 770" in texts) == (True, True, primed)
    for seconds, running in [(19.9, "press"), (0.1, "cure"), (299.9, "cure"), (0.2, "fit")]:
        now[0] += seconds
        bench.runner.poll()
        assert running in bench.prompt.key
        bench.type("")
    bench.pull(40)
    assert bench.reviews == (10, "low")
    bench.enter_until("identify")
    assert limits(bench.runner.last_record)["sealed"] == (10, 11.9, 16.1, "fail")


@pytest.mark.parametrize(("screws", "warned"), [(12, False), (8, True)])
def test_a_slewing_ring_is_inspected_and_gets_its_service_plan(open_bench, screws, warned):
    bench = open_bench(example("slewing-ring", "= 12", f"= {screws}"), serial="1")
    texts = texts_until(bench, "pull")
    assert ("49 Nm" in texts, "mm apart" in texts) == (True, warned)
    bench.pull(60)
    remarks = dict(bench.finish().findings.remarks)
    assert "after about 100 operating hours, then every 600" in remarks["Retightening"]
    assert "5000 h at 60 rpm" in remarks["Relubrication"]
    assert "14 g if monthly" in remarks["Relubrication"]  # 400 × 17.5 × 2 / 3 × 0.003
    assert ("Screw spacing" in remarks) == warned


def test_a_guide_is_set_by_its_pin_until_it_is_in_the_catalogues_window(open_bench):
    bench = open_bench(example("linear-guide"), serial="1")
    bench.type(0, 0.03, 0, 0.08)
    assert "500 to 1500 mm" in bench.prompt.lines[0]
    assert "8.5 Nm" in texts_until(bench, "parallelism")
    bench.type(0, 0.04, 0, 0.02)
    assert "wipers" in texts_until(bench, "pull")
    bench.pull(4)
    assert re.search("Loosen.*less preload.*Tighten", texts_until(bench, "pull"))
    bench.pull(2)
    bench.enter_until("identify")
    assert bench.runner.last_record.findings.assemblies == 2
    assert limits(bench.runner.last_record) == {
        "flatness": (0.08, None, 0.1, "pass"),
        "parallelism": (0.04, None, 0.05, "pass"),
        "slide_resistance": (2, 1.5, 3, "pass"),
    }


def test_a_long_rail_is_coupled_and_a_guide_that_will_not_be_set_can_be_failed(open_bench):
    bench = open_bench(
        example("linear-guide", "1500 mm", "4.5 m", "rails = 2", "rails = 1"), serial="1"
    )
    bench.type(*[0, 0.03] * 5)
    assert "16 mm auxiliary cylinders" in texts_until(bench, "pull")
    bench.pull(4)
    bench.runner.act(Action.OTHER)
    bench.enter_until("identify")
    assert bench.runner.last_record.findings.verdict == "fail"


def test_a_table_is_judged_by_its_worst_stretch(open_bench):
    bench = open_bench(example("linear-table"), serial="1")
    bench.type("", 0, 0.02, 0, 0.025, "", 0, 0.031, 0, 0.01, "")
    bench.type(1, 1.05, 0.96, 0, 0.01, 0.02, "")
    bench.type(0, 0.004, -0.004, 0.007, 0, "", "")
    assert limits(bench.runner.last_record) == {
        "running": (0.025, None, 0.03, "pass"),
        "running_side": (0.031, None, 0.03, "fail"),
        "positioning": (0.05, None, 0.052, "pass"),
        "repeatability": (0.011, None, 0.01, "fail"),
    }


@pytest.mark.parametrize(("play", "verdict"), [(0.012, "fail"), (0.013, "pass"), (0.029, "fail")])
def test_a_flanged_unit_needs_its_c3_clearance(open_bench, play, verdict):
    bench = open_bench(example("flanged-unit"), serial="1")
    assert re.search("5.5 Nm.*8.5 Nm", texts_until(bench, "clearance"))
    bench.type(0, play, "", 0, 0.02, "", "")
    assert limits(bench.runner.last_record)["clearance"] == (play, 0.013, 0.028, verdict)
