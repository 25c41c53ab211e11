"""Taking up a job again, and getting the right bearing."""

import pytest

from rig.procedure.view import Action
from rig.quality.yields import yields_of
from tests.bench import PART, TYPED_BENCH, records_in
from tests.parts import GRINDING, RING


@pytest.fixture
def left_open(open_bench):
    def leave(*typed, part=PART, bench=TYPED_BENCH):
        with open_bench(part, bench, serial="OLD-1") as before:
            before.pull(40)
            before.type(*typed)

    return leave


@pytest.mark.parametrize("further", [(), ("",), ("", 0, 0.02, 0, 0.02, "")])
def test_a_pull_with_a_wrong_lever_no_longer_counts(left_open, open_bench, further):
    left_open(*further)
    bench = open_bench(bench=TYPED_BENCH.replace("250 mm", "200 mm"))
    assert bench.prompt.warnings == ("Resistance gauge: lever was 250 mm, and is now 200 mm.",)
    bench.type("")
    assert bench.pull_at == (0, 0)
    bench.pull(51)
    findings = bench.finish(radial=0.03).findings
    assert [result.value for result in findings.results] == [10.2, 0.03, 0.03]
    assert {one[1] for one in findings.tries} == {10.2}
    assert "lever was 250 mm" in findings.remarks[0][1]


@pytest.mark.parametrize(
    ("part", "bench"),
    [
        (PART.replace('"10 Nm"', '"10 Nm"\nlever = "200 mm"'), TYPED_BENCH),
        (PART, TYPED_BENCH.replace('"N"', '"kgf"')),
    ],
)
def test_nor_does_one_with_the_parts_lever_or_the_unit_wrong(left_open, open_bench, part, bench):
    left_open("")
    bench = open_bench(part, bench)
    assert Action.OTHER not in bench.prompt.actions
    bench.type("")
    assert bench.pull_at == (0, 0)


def test_a_cut_that_was_advised_on_a_wrong_lever_is_not_ordered(open_bench):
    with open_bench(GRINDING, serial="1") as before:
        before.pull(20)
        before.type("")
    bench = open_bench(GRINDING, TYPED_BENCH.replace("250 mm", "500 mm"))
    bench.type("")
    bench.runner.act(Action.FIRST)
    assert bench.prompt.title.endswith("ground off in total?")


def test_a_changed_target_is_said_and_judged_by(left_open, open_bench):
    left_open("")
    bench = open_bench(PART.replace("10 Nm", "20 Nm"))
    assert bench.prompt.warnings == ("Part file: resistance.target was 10 Nm, and is now 20 Nm.",)
    bench.type("")
    assert bench.reviews == (10, "low")


def test_the_old_part_file_can_be_kept(left_open, open_bench):
    left_open()
    bench = open_bench(PART.replace("10 Nm", "20 Nm"), operator="Operator 8")
    bench.runner.act(Action.OTHER)
    assert bench.reviews == (10, "good")
    assert bench.finish().findings.operator == "Operator 8"


def test_a_tightened_runout_limit_judges_what_was_measured(left_open, open_bench):
    left_open("", 0, 0.03, 0, 0.02, "")
    bench = open_bench(PART.replace('radial = "0.04', 'radial = "0.025'))
    bench.type("")
    assert bench.shows == ("runout.review", "bad")


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [
        (PART, RING, "Was the threaded ring turned in by"),
        (RING, RING.replace("1.5 mm", "1 mm"), "Was the threaded ring turned in by"),
        (PART, PART.replace("8.8", "12.9"), "Tighten crosswise"),
    ],
)
def test_work_that_the_new_part_file_wants_otherwise_is_done_again(
    left_open, open_bench, old, new, title
):
    left_open("", 0, 0.02, 0, 0.02, "", part=old)
    bench = open_bench(new)
    bench.type("")
    assert (bench.prompt.title.startswith(title), bench.runner.job.results) == (True, ())


def test_the_question_of_the_screws_outlasts_a_change_of_the_part_file(open_bench):
    with open_bench(serial="1") as before:
        before.pull(40)
        before.type("", 0, 0.07, 0, 0.02)
        before.runner.act(Action.REPEAT)
    bench = open_bench(PART.replace("0.3 mm", "0.4 mm"))
    bench.type("")
    assert bench.prompt.key == "retest.why"


def test_the_rework_of_a_job_given_up_at_a_cut_asks_what_is_ground_off(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.pull(20)
    bench.type("")
    bench.runner.act(Action.ABANDON)
    bench.type("End of shift", "1")
    bench.enter_until("adjust.")
    assert bench.prompt.asks == "setting"


@pytest.mark.parametrize("typed", ["y", "Yes", "no"])
def test_a_typed_yes_is_no_serial_number(left_open, open_bench, typed):
    left_open()
    bench = open_bench()
    bench.type(typed)
    assert (bench.prompt.key, "without typing" in bench.refusal) == ("identify.resume", True)


@pytest.mark.parametrize("part", [GRINDING, RING])
@pytest.mark.parametrize(
    ("answer", "key"), [(Action.FIRST, "adjust.fit"), (Action.SECOND, "adjust.secure")]
)
def test_whether_a_cut_or_turn_was_made_is_asked(open_bench, part, answer, key):
    with open_bench(part, serial="1") as before:
        before.pull(20)
        before.enter_until("adjust.fit")
        amount = next(word for word in before.prompt.title.split() if word[0].isdigit())
    bench = open_bench(part)
    bench.type("", "")
    assert (bench.prompt.key, amount in bench.prompt.title) == ("adjust.made", True)
    bench.runner.act(answer)
    assert bench.prompt.key == key


def test_so_it_is_when_a_cut_is_taken_back(open_bench):
    bench = open_bench(GRINDING, serial="1")
    bench.pull(20)
    bench.enter_until("adjust.secure")
    bench.runner.act(Action.BACK)
    assert bench.prompt.key == "adjust.made"


@pytest.mark.parametrize("parts", [PART, [PART, PART.replace("P-400", "P-500")]])
def test_a_scan_at_the_offer_to_resume_opens_the_scanned_serial(left_open, open_bench, parts):
    left_open()
    bench = open_bench(parts)
    bench.type("NEW-7")
    if parts != PART:
        bench.type("P-400", "")
    assert bench.runner.view().serial == "NEW-7"
    assert len(bench.log.open_jobs()) == 2


@pytest.mark.parametrize(("scan", "serial"), [("NEW-7", "NEW-7"), ("old-1", "OLD-1")])
def test_so_does_one_at_the_rework_question(open_bench, scan, serial):
    bench = open_bench()
    bench.work("OLD-1")
    bench.type("OLD-1", scan)
    assert (bench.runner.view().serial, bool(bench.runner.job.start.event.rework_of)) == (
        serial,
        scan == "old-1",
    )


@pytest.mark.parametrize(("answer", "serial"), [(Action.FIRST, "NEW-7"), (Action.SECOND, "A2")])
def test_a_scan_on_a_job_with_nothing_done_asks_which_bearing_it_is(open_bench, answer, serial):
    bench = open_bench()
    bench.work("A1")
    bench.type("", "NEW-7", "")
    assert bench.prompt.key == "identify.which"
    bench.runner.act(answer)
    assert (bench.runner.view().serial, bench.prompt.key) == (serial, "assemble.clean")
    assert [started.subject.serial for started in bench.log.open_jobs()] == [serial]


@pytest.mark.parametrize("way", [Action.BACK, Action.ABANDON])
def test_one_enter_too_many_leaves_no_mark(open_bench, log, way):
    bench = open_bench()
    bench.work("A1")
    bench.type("")
    bench.runner.act(way)
    if way is Action.ABANDON:
        bench.type("Opened by mistake")
    assert bench.prompt.entry.suggestion == "A2"
    assert bench.work("").findings.rework_of is None
    yields = yields_of(records_in(log))
    assert (yields.bearings, yields.first_pass_yield) == (2, 1)
