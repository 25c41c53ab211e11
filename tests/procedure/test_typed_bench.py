import pytest

from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.procedure.view import Action, Leaves
from tests.bench import PART, TYPED_BENCH, records_in
from tests.log.rows import job_rows


def test_a_good_bearing_passes_with_force_times_lever(open_bench, log):
    bench = open_bench()
    bench.type("007")
    bench.enter_until("pull.typed")
    bench.type("40", "40,4", "39.6 N", "40")
    bench.finish(radial=0.02, axial=0.04)
    [record] = records_in(log)
    row = json_row(record)
    assert (row["serial"], row["verdict"], row["simulated"]) == ("007", "pass", False)
    assert (row["resistance_nm"], row["radial_mm"], row["axial_mm"]) == (10, 0.02, 0.04)
    assert (record.findings.stack, row["assemblies"], row["operator"]) == ((0.3,), 1, "Operator 7")
    assert bench.prompt.entry.suggestion == "008"


def test_the_steps_follow_the_makers_order(open_bench):
    bench, titles = open_bench(serial="1"), []
    while "pull" not in bench.prompt.key:
        titles.append(" ".join([bench.prompt.title, *bench.prompt.lines]))
        bench.type("")
    expected = [
        "Clean",
        "Grease",
        "180°",
        "balls supplied",
        "Line up the holes",
        "0.3 mm",
        "25 Nm",
        "clockwise",
    ]
    assert [word for word, title in zip(expected, titles, strict=True) if word not in title] == []


def test_too_tight_leads_to_a_thicker_stack_with_order_numbers(open_bench):
    bench = open_bench(serial="1")
    bench.pull(50)
    assert bench.reviews == (12.5, "high")
    bench.type("")
    assert bench.prompt.key == "adjust.apart"
    bench.type("")
    assert bench.prompt.picture.leaves == (Leaves(0.3, 1, "79043A"), Leaves(0.025, 1, "79041A"))
    assert "Add 1 × 0.025 mm." in bench.prompt.lines
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.verdict, findings.assemblies, findings.setting) == ("pass", 2, 0.325)


def test_too_much_runout_fails_whatever_is_pressed(open_bench):
    assert open_bench().work("1", axial=0.041).findings.verdict == "fail"


def test_a_runout_on_its_limit_passes_despite_binary_fractions(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.enter_until("runout.radial")
    bench.type("0.03", "0.07", "0.03", "0.07")
    assert bench.prompt.tone == "good"


def reach_a_dead_end(bench):
    bench.pull(57)
    bench.pull(30)
    assert bench.prompt.key == "adjust.review.unreachable"


def test_a_window_between_two_stacks_is_said_and_fails(open_bench):
    bench = open_bench(serial="1")
    reach_a_dead_end(bench)
    assert "thin shim" in " ".join(bench.prompt.lines)
    bench.runner.act(Action.FAIL)
    assert bench.finish().findings.verdict == "fail"


@pytest.mark.parametrize(("axial", "verdict"), [(0.02, "concession"), (0.05, "fail")])
def test_a_concession_needs_a_name_and_reason_and_covers_no_runout(open_bench, axial, verdict):
    bench = open_bench(serial="1")
    reach_a_dead_end(bench)
    bench.runner.act(Action.CONCEDE)
    bench.pull(30)  # all round
    bench.runner.act(Action.CONCEDE)
    bench.type("")
    assert bench.prompt.key == "concession.name"
    bench.type("Inspector 2", "", "Slow axis")
    findings = bench.finish(axial=axial).findings
    assert (findings.verdict, findings.conceded_by, findings.reason) == (
        verdict,
        "Inspector 2",
        "Slow axis",
    )


@pytest.mark.parametrize(
    ("typed", "stack"),
    [
        ("0,2 + 2x0,025", (0.2, 0.025, 0.025)),
        ("0.35", (0.25, 0.1)),
        ("0", ()),
        ("0.3+10 µm", (0.3, 0.01)),
    ],
)
def test_another_stack_than_advised_is_what_is_logged(open_bench, typed, stack):
    bench = open_bench(serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("30")
    assert "not a possible stack" in bench.refusal
    bench.type(typed)
    bench.pull(40)
    findings = bench.finish().findings
    assert sum(findings.stack) == pytest.approx(sum(stack)) == findings.setting
    assert len(findings.stack) == len(stack)


def test_back_withdraws_a_step_and_the_log_keeps_both(open_bench):
    bench = open_bench(serial="1")
    bench.pull(54)
    bench.runner.act(Action.BACK)
    bench.runner.act(Action.SECOND)
    bench.pull(40)
    record = bench.finish()
    events = job_rows(bench.log, record.subject.job)
    assert json_row(record)["resistance_nm"] == 10
    pulled = [e.content()["resistance"] for e in events if "resistance" in e.content()]
    assert pulled == [13.5, 10, 10, 10, 10]


def test_there_is_no_way_back_to_a_pull_from_before_a_change(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.runner.act(Action.OTHER)
    bench.type("0.2", "")
    for _ in range(3):
        bench.runner.act(Action.BACK)
    assert bench.prompt.key == "adjust.fit"


def test_a_restart_does_not_forget_that_another_stack_was_being_fitted(open_bench):
    with open_bench(serial="1") as bench:
        bench.pull(40)
        bench.runner.act(Action.OTHER)
        bench.type("0.5")
    bench = open_bench()
    bench.type("")
    assert (bench.prompt.title, Action.BACK in bench.prompt.actions) == (
        "Are 0.5 mm of shims fitted?",
        False,
    )


def test_typed_pulls_that_disagree_are_questioned_and_named(open_bench):
    bench = open_bench(PART.replace('"10 Nm"', '"10 Nm"\nplaces = 1'), serial="1")
    bench.enter_until("pull.typed")
    bench.type(40, 40, 22)
    assert "far from the last" in bench.refusal
    bench.type(22)
    assert bench.prompt.title == "Pull, reading 1 of 3"
    assert "disagree: 40 N, 40 N, 22 N" in bench.prompt.warnings[0]


def test_caps_lock_does_not_hide_a_rework(open_bench):
    bench = open_bench()
    bench.work("AB-1")
    bench.type("ab-1")
    assert bench.prompt.key == "identify.rework"


def test_the_record_names_the_lever_that_was_used(open_bench):
    bench = open_bench(PART.replace('"10 Nm"', '"10 Nm"\nlever = "500 mm"'))
    assert bench.work("1", 20).findings.instruments[0].lever == "500 mm"


def test_reassembling_with_the_same_stack_discards_the_earlier_pulls(open_bench):
    bench = open_bench(serial="1")
    bench.pull(50)
    bench.runner.act(Action.OTHER)
    bench.type("0.3")
    bench.pull(39)
    row = json_row(bench.finish())
    assert (row["resistance_nm"], row["assemblies"]) == (9.75, 2)


def test_a_repeated_pull_is_averaged_and_a_repeated_runout_replaces(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.runner.act(Action.REPEAT)
    bench.pull(40.8)
    bench.enter_until("runout.radial")
    bench.type(0, 0.05, 0, 0.02)
    bench.runner.act(Action.REPEAT)
    bench.runner.act(Action.SECOND)
    row = json_row(bench.finish(radial=0.03))
    assert (row["resistance_nm"], row["radial_mm"]) == (pytest.approx(10.025), 0.03)


@pytest.mark.parametrize("slip", ["400", "4"])
def test_a_reading_ten_times_off_counts_only_when_typed_twice(open_bench, slip):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(slip)
    assert "decimal point" in bench.refusal
    bench.type("")
    assert bench.pull_at == (0, 0)
    bench.type(slip)
    assert bench.reviews[1] in ("low", "high")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("abc", "number"),
        ("nan", "number"),
        ("1,250", "ambiguous"),
        ("40 mm", "length"),
        ("0", "Turns freely"),
    ],
)
def test_a_bad_reading_is_refused_with_its_cause(open_bench, typed, cause):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(typed)
    assert cause in bench.refusal
    assert bench.pull_at == (0, 0)


def test_dial_readings_in_the_wrong_order_or_ten_times_off_are_questioned(open_bench):
    bench = open_bench(serial="1")
    bench.pull(40)
    bench.enter_until("runout.radial")
    for highest, cause in [(-0.01, "below the lowest"), (0.0003, "decimal"), (0.3, "decimal")]:
        bench.type(*([0] if bench.prompt.asks == "lowest" else []), highest)
        assert cause in bench.refusal


def test_notes_reach_the_record_and_disturb_no_step(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    bench.type(40)
    bench.runner.act(Action.NOTE)
    bench.type("Burr on the cover", 40, 40, 40)
    bench.enter_until("runout.radial")
    bench.type(0, 0.02, 0, 0.02, "")
    bench.runner.act(Action.NOTE)
    bench.type("Deburred", "")
    assert bench.runner.last_record.findings.notes == ("Burr on the cover", "Deburred")


def test_abandoning_needs_a_reason(open_bench, log):
    bench = open_bench(serial="1")
    bench.runner.act(Action.ABANDON)
    bench.type("")
    assert records_in(log) == []
    bench.type("Ball lost")
    [record] = records_in(log)
    assert (record.findings.verdict, record.findings.reason) == ("abandoned", "Ball lost")


def test_a_scan_at_the_wrong_step_confirms_nothing(open_bench):
    bench = open_bench(serial="1")
    bench.type("", "LOT/42")
    assert bench.prompt.key == "assemble.grease"
    assert "1 is in work" in bench.refusal


def test_a_known_serial_number_is_rework_and_keeps_its_history(open_bench, log):
    bench = open_bench()
    first = bench.work("1", radial=0.06)
    bench.type("1")
    assert bench.prompt.key == "identify.rework"
    bench.work("")
    found = [(r.findings.verdict, r.findings.rework_of) for r in records_in(log, serial="1")]
    assert found == [("fail", None), ("pass", first.subject.job)]


def test_two_benches_cannot_take_one_bearing(open_bench):
    first, second = open_bench(serial="1"), open_bench()
    assert second.prompt.asks == "serial"
    second.type("1", "")
    assert "Another bench" in second.refusal
    first.close()
    second.type("")
    assert second.prompt.key == "assemble.clean"


def test_the_next_bearing_starts_from_what_the_last_taught(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("0.4")
    bench.pull(40)
    bench.finish()
    bench.enter_until("adjust.fit")
    assert bench.prompt.setting == 0.4


def test_simulated_bearings_teach_the_real_bench_nothing(open_bench):
    bench = open_bench(bench="simulated = true\n" + TYPED_BENCH, serial="1")
    bench.enter_until("adjust.fit")
    bench.runner.act(Action.OTHER)
    bench.type("0.4")
    bench.pull(40)
    assert bench.finish().subject.simulated
    bench = open_bench(serial="2")
    bench.enter_until("adjust.fit")
    assert bench.prompt.setting == 0.3


def test_operator_and_part_are_asked_where_they_are_not_given(open_bench):
    bench = open_bench([PART, PART.replace("P-400", "P-500")], operator="")
    bench.type("Badge 12", "P-50")
    assert "Did you mean 'P-500'" in bench.refusal
    bench.type("p-500")
    record = bench.work("1")
    assert (record.subject.part, record.findings.operator) == ("P-500", "Badge 12")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('lever = "250 mm"', "", "needs a lever"),
        (
            'lever = "250 mm"',
            'lever = "250 mm"\nresolution = "20 N"',
            "cannot resolve the tolerance",
        ),
        ('[axial]\ndriver = "manual"', "", r"needs \[axial\]"),
        ("[axial]", '[axial]\nresolution = "0.1 mm"', "cannot resolve a limit"),
        ("[axial]", '[axial]\ncalibration_due = 2020-01-01\noverdue = "refuse"', "calibration"),
    ],
)
def test_an_unfit_bench_is_refused_before_work_starts(open_bench, old, new, cause):
    with pytest.raises(InputError, match=cause):
        open_bench(bench=TYPED_BENCH.replace(old, new))


def test_an_overdue_gauge_is_warned_of_and_recorded(open_bench):
    bench = open_bench(bench=TYPED_BENCH + 'id = "D-2"\ncalibration_due = 2020-01-01')
    assert "2020-01-01" in bench.runner.view().gauges[-1].trouble
    axial = bench.work("1").findings.instruments[-1]
    assert (axial.id, axial.calibration_overdue) == ("D-2", True)


def test_repeating_a_pull_does_not_shrink_the_gauges_and_levers_share(open_bench):
    known = 'lever = "250 mm"\nlever_tolerance = "5 mm"\naccuracy = "1 N"\nresolution = "0.5 N"'
    bench = open_bench(bench=TYPED_BENCH.replace('lever = "250 mm"', known), serial="1")
    for _ in range(8):
        bench.pull(40)
        bench.runner.act(Action.REPEAT)
    bench.pull(40)
    systematic = (0.2**2 / 3 + 0.25**2 / 3 + 0.125**2 / 12) ** 0.5
    assert systematic < bench.finish().findings.result("resistance").uncertainty < 1.1 * systematic


def test_each_prompt_says_as_data_what_it_asks_for(open_bench):
    bench, asked = open_bench(operator=""), []
    answers = {"operator": "7", "serial": "A", "resistance": 40, "lowest": 0, "highest": 0.02}
    while not bench.runner.last_record:
        prompt = bench.prompt
        asked.append((prompt.asks, prompt.entry.unit if prompt.entry else prompt.setting))
        bench.type(answers.get(prompt.asks, ""))
    assert list(dict.fromkeys(asked)) == [
        ("operator", ""), ("serial", ""), ("confirm", None), ("confirm", 0.3), ("resistance", "N"),
        ("lowest", "mm"), ("highest", "mm"),
    ]  # fmt: skip


def test_a_dial_that_is_zeroed_at_its_lowest_takes_one_number(open_bench):
    bench = open_bench(bench=TYPED_BENCH + 'reading = "range"', serial="1")
    bench.carry_on("runout.radial")
    assert any("minus sign" in line for line in bench.prompt.lines)
    bench.type(-0.02, 0.01)
    assert bench.prompt.asks == "range"
    bench.type(-0.05)
    assert "below zero" in bench.refusal
    bench.type(0.05)
    row = json_row(bench.carry_on())
    assert (row["radial_mm"], row["axial_mm"], row["verdict"]) == (0.03, 0.05, "fail")
