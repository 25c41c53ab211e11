"""Rounds, a click wrench, and a wrench that reports each screw."""

import pytest

import rig
from rig.demo.examples import load_part_or_example
from rig.procedure.gauges.station import Station
from rig.procedure.view import Action
from rig_drivers.readings import Fault, Status, Tightening
from tests.bench import PART, TYPED_BENCH, recipe_of
from tests.cli.command import command
from tests.log.outputs import document
from tests.procedure.gauge_checks import check
from tests.procedure.wrench import DIGITAL, IDS, hit, send

FOUR = PART.replace("screws = 12", "screws = 4")
IN_ROUNDS = FOUR.replace("screws = 4", 'screws = 4\nstages = ["40 %", 70, "100 %"]')
CLICK = TYPED_BENCH + '[tightening]\ndriver = "manual"\nid = "TW-1"\ncalibration_due = 2020-01-01\n'


@pytest.fixture
def start(open_bench, monkeypatch):
    """The test sends the wrench's reports itself."""
    monkeypatch.setattr(Station, "listen", lambda *_: None)

    def at_the_screws(part=FOUR, bench=DIGITAL, until=".screw"):
        opened = open_bench(part, bench, serial="A-1")
        opened.enter_until(until)
        return opened

    return at_the_screws


def counted(bench):
    return bench.prompt.picture.done


def test_rounds_by_hand_each_have_their_torque_and_the_picture(start):
    bench, lines = start(IN_ROUNDS, TYPED_BENCH, "adjust.secure"), []
    while bench.prompt.key == "adjust.secure":
        assert bench.prompt.picture.order == (1, 3, 2, 4)
        lines.append(bench.prompt.lines[0].rpartition(" to ")[2])
        bench.type("")
    assert lines == ["10 Nm.", "17.5 Nm.", "25 Nm."]
    bench.runner.act(Action.BACK)
    bench.runner.act(Action.BACK)
    assert bench.prompt.title == "Tighten crosswise, round 3 of 3"
    bench.pull(40)
    findings = bench.finish().findings
    assert (findings.tightenings, dict(findings.remarks)["Screws"]) == (
        1,
        "Tightened to 25 Nm in 3 rounds.",
    )


def test_a_click_wrench_is_on_the_record_falls_due_and_is_recalled_with_no_more_keys(start, log):
    setup = CLICK + 'check = { references = ["25 Nm"], allowed = "4 %" }'
    bench = start(FOUR, setup, "adjust.secure")
    bench.type("")
    assert bench.prompt.key == "adjust.turn"
    bench.pull(40)
    bench.finish()
    assert "OVERDUE since 2020-01-01" in document(log, "report", "A-1")
    assert "A-1" in command("log", "list", "--gauge", "TW-1", "--log", log).out
    assert "A-1" in check(bench, 28, 28).lines[-1]
    with pytest.raises(rig.InputError, match=r"\[tightening\] was due"):
        start(FOUR, CLICK + 'overdue = "refuse"')


def test_the_picture_moves_on_by_itself_and_the_certificate_gives_the_range(start, log):
    bench = start(IN_ROUNDS)
    hit(bench, 10, 10, 10, 10, target=10)
    hit(bench, 17.5, 17.4, 17.6, target=25, ok=False)  # stopped by eye
    assert (bench.prompt.title, bench.prompt.asks) == (
        "Screw 4 of 4: tighten to 17.5 Nm",
        "nothing",
    )
    hit(bench, 17.5, 24.6, 25, 25.4, 25)
    assert bench.prompt.key == "adjust.turn"
    bench.pull(40)
    assert bench.finish().findings.screw_torques == (24.6, 25, 25.4, 25)
    assert "All 4 were measured: 24.6 to 25.4 Nm" in document(log, "report", "A-1")


@pytest.mark.parametrize(
    ("result", "said"),
    [
        ({"torque": 22}, "too little"),
        ({"torque": 28}, "too much"),
        ({"torque": 25, "ok": False}, "has rejected"),
        ({"torque": 26, "target": 27}, "is set to 27 Nm"),
        ({"torque": 25, "angle": 3}, "hardly turned"),
    ],
)
def test_a_bad_screw_does_not_count(start, result, said):
    bench = start()
    hit(bench, 25)
    hit(bench, result.pop("torque"), **result)
    assert (counted(bench), said in bench.prompt.warnings[0]) == (1, True)
    if said != "hardly turned":
        hit(bench, 20, loosens=True)
    hit(bench, 25)
    assert (counted(bench), bench.prompt.warnings) == (2, ())


def test_a_good_screw_that_is_loosened_and_a_result_that_comes_twice(start):
    bench = start()
    hit(bench, 20, loosens=True)  # still from opening it
    send(bench, *[Tightening(25, "same")] * 2)
    hit(bench, 25)
    assert counted(bench) == 2
    hit(bench, 20, loosens=True)
    assert counted(bench) == 1


def test_a_small_angle_is_no_alarm_after_too_little_and_can_be_vouched_for(start):
    bench = start()
    hit(bench, 25, 22)
    hit(bench, 25, 25, angle=3)
    assert counted(bench) == 2
    bench.runner.act(Action.NEW)
    hit(bench, 25)
    bench.pull(40)
    assert "that the operator confirmed: 1" in dict(bench.finish().findings.remarks)["Screws"]


def test_only_a_lost_link_allows_finishing_by_hand_and_the_record_says_which(start):
    bench = start()
    hit(bench, 25, 24.5)
    bench.type("")
    assert (counted(bench), Action.TYPED in bench.prompt.actions) == (2, False)
    send(bench, Fault("port", "Lost."), Status())
    bench.runner.act(Action.TYPED)
    hit(bench, 25, 25)
    assert bench.prompt.asks == "confirm"
    bench.pull(40)
    said = dict(bench.finish().findings.remarks)["Screws"]
    assert ("The first 2 of 4 were measured" in said, "finished by hand" in said) == (True, True)


def test_a_restart_goes_on_at_the_same_screw(start, open_bench):
    with start() as bench:
        send(bench, Tightening(25, "first"))
    again = open_bench(FOUR, DIGITAL)
    again.type("")
    send(again, Tightening(25, "first"))
    assert (counted(again), Action.TYPED in again.prompt.actions) == (1, True)


@pytest.mark.parametrize("until", ["adjust.review", "runout.review", "verdict"])
def test_a_screw_that_is_touched_after_the_pulls_means_measuring_again(start, until):
    bench = start()
    hit(bench, *[25] * 4)
    bench.pull(40)
    bench.carry_on(until, bad="Radial" if until == "runout.review" else "")
    hit(bench, 20, loosens=True)
    bench.type("")
    bench.runner.act(Action.BACK)
    assert bench.prompt.key == "wrench.used"
    bench.type(1)
    assert (bench.runner.job.results, Action.BACK in bench.prompt.actions) == ((), False)
    assert len(bench.runner.job.retests) == (until == "runout.review")
    bench.type(*([1] if until == "runout.review" else []))
    bench.enter_until(".screw")
    hit(bench, *[25] * 4)
    bench.type("")
    assert bench.pull_at == (0, 0)


def test_use_on_something_else_is_noted(start):
    bench = start()
    hit(bench, *[25] * 4)
    bench.pull(40)
    hit(bench, 8, 8)
    bench.type(2)
    assert dict(bench.finish().findings.remarks)["Wrench"].endswith("something else. Screws: 2.")


@pytest.mark.parametrize("told_first", [False, True])
def test_opening_a_bearing_that_is_off_asks_nothing_unless_it_is_pulled_again(start, told_first):
    bench = start()
    hit(bench, *[25] * 4)
    bench.pull(30)
    bench.type(*[""] * told_first)
    hit(bench, 20, loosens=True)
    assert bench.prompt.key == ("adjust.apart" if told_first else "adjust.review.adjust")
    if told_first:
        bench.runner.act(Action.BACK)
    bench.runner.act(Action.REPEAT)
    assert bench.prompt.key == "wrench.used"


def test_a_slewing_rings_screws_count_too(start):
    part = load_part_or_example("slewing-ring")
    bench, torque = start(part.text), part.mounting.full_torque
    for _ in range(2):
        hit(bench, *[torque] * part.mounting.screws, target=torque)
        bench.carry_on("verdict")
        hit(bench, torque)
        bench.type(1)
        assert (counted(bench), bench.runner.job.results) == (0, ())


@pytest.mark.parametrize(
    ("part", "bench", "said"),
    [
        (FOUR.replace('grade = "8.8"', ""), DIGITAL, "give screws, and torque"),
        (IN_ROUNDS.replace('"100 %"', "90"), TYPED_BENCH, "end at 100 %"),
        (FOUR, DIGITAL.replace("open-protocol", "dyn200"), "is no wrench"),
    ],
)
def test_files_that_cannot_work_are_refused(start, part, bench, said):
    with pytest.raises(rig.InputError, match=said):
        start(part, bench)


@pytest.mark.parametrize("driver", ["open-protocol", "tohnichi-cem3"])
def test_three_rounds_and_a_change_of_shims_take_no_key_for_tightening(tmp_path, driver):
    (file := tmp_path / "bench.toml").write_text(DIGITAL.replace("open-protocol", driver))
    bearing = rig.SimulatedBearing(resistance=10, setting=0.325, radial=0.02, axial=0.02)
    record = rig.simulate(recipe_of(IN_ROUNDS), bench=file, bearing=bearing)
    screws = [prompt for prompt in record.prompts if "secure" in prompt.step]
    assert (record.verdict, record.assemblies, len(screws)) == ("pass", 2, 24)
    assert {prompt.asks for prompt in screws} == {"nothing"}
    slipped = rig.simulate(recipe_of(IN_ROUNDS), bench=file, slip="screw-hit-twice")
    assert any("hardly turned" in warning for warning in slipped.warnings)


def test_the_simulated_technician_finishes_by_hand_when_the_link_drops(tmp_path, log):
    (file := tmp_path / "bench.toml").write_text(DIGITAL)
    fault = rig.LineFault("tightening", "unplugged", at="adjust.secure", after=2, lasts=60)
    assert rig.simulate(recipe_of(PART), bench=file, faults=[fault], log=log).verdict == "pass"
    assert "finished by hand" in document(log, "report", "DEMO-0001")


@pytest.mark.parametrize(
    "bad", [{"torque": 30}, {"torque": 25, "ok": False}, {"torque": 27, "target": 27}]
)
@pytest.mark.parametrize("good_before", [0, 1])
def test_a_bad_screw_is_not_mended_by_a_click_without_loosening(start, bad, good_before):
    bench, bad = start(), dict(bad)
    hit(bench, *[25] * good_before)
    hit(bench, bad.pop("torque"), **bad)
    hit(bench, 25, angle=0)
    assert (counted(bench), bench.prompt.actions[Action.NEW]) == (good_before, "I had loosened it")
    assert "Loosen it first" in bench.prompt.warnings[0]
    hit(bench, 20, loosens=True)
    hit(bench, 25)
    assert counted(bench) == good_before + 1


def test_a_screw_with_far_too_little_is_not_mended_by_a_click_on_a_tight_one(start):
    bench = start()
    hit(bench, 25, 10)
    hit(bench, 25, angle=0)
    assert counted(bench) == 1
    hit(bench, 25, angle=9)
    assert counted(bench) == 2


def test_finishing_by_hand_still_asks_for_the_bad_screw(start):
    bench = start()
    hit(bench, 25, 30)
    send(bench, Fault("port", "Lost."), Status())
    bench.runner.act(Action.TYPED)
    assert "30 Nm is too much" in bench.prompt.warnings[0]


def test_a_new_operator_does_not_allow_finishing_by_hand(start):
    bench = start()
    hit(bench, 25)
    bench.runner.act(Action.OPERATOR)
    bench.type("Late shift")
    assert (bench.runner.workplace.operator, Action.TYPED in bench.prompt.actions) == (
        "Late shift",
        False,
    )


def test_the_range_keeps_a_torque_that_may_still_be_on_its_screw(start):
    bench = start()
    hit(bench, 25, 27)
    hit(bench, 20, loosens=True)
    hit(bench, 25, 25, 25)
    bench.pull(40)
    assert "25 to 27 Nm" in dict(bench.finish().findings.remarks)["Screws"]


@pytest.mark.parametrize("while_it_is", ["gone back", "failed", "parked"])
def test_a_loosening_is_never_lost(start, while_it_is):
    bench = start()
    hit(bench, *[25] * 4)
    if while_it_is == "gone back":
        bench.runner.act(Action.BACK)
        hit(bench, 20, loosens=True)
        bench.type("")
    elif while_it_is == "failed":
        bench.pull(40)
        bench.runner.act(Action.FAIL)
        bench.type("By mistake")
        assert bench.runner.job.failed
        hit(bench, 20, loosens=True)
        bench.runner.act(Action.BACK)
    else:
        bench.runner.act(Action.PARK)
        hit(bench, 20, loosens=True)
        bench.type("A-1")
        bench.runner.poll()
    assert bench.prompt.key == "wrench.used"
    bench.type(1)
    bench.enter_until(".screw")
    assert bench.prompt.lines[0] == "First loosen every screw that is still tight."


@pytest.mark.parametrize(("height", "retests"), [(30, 0), (31, 1)])
def test_a_value_of_the_closed_bearing_is_measured_again_but_a_scan_stays(start, height, retests):
    own = '[[steps]]\ntext = "Scan it"\nscan = "Seal"\nbefore = "verdict"\n'
    own += '[[steps]]\ntext = "Measure it"\nvalue = "Height"\nunit = "mm"\nupper = 30.5\n'
    bench = start(FOUR + own + 'before = "verdict"\n')
    hit(bench, *[25] * 4)
    bench.pull(40)
    bench.carry_on("own.seal")
    bench.type("S-1", *[height] * (1 + retests))
    hit(bench, 20, loosens=True)
    bench.type(1)
    job = bench.runner.job
    assert (len(job.under("own.seal")), job.under("own.height")) == (1, [])
    assert len(job.retests) == retests


def test_a_wrong_program_allows_finishing_by_hand(start):
    bench = start()
    hit(bench, 25, target=40)
    assert Action.TYPED in bench.prompt.actions


LOST = Fault("port", "Lost.")


def fetched(bench, *torques, angle=40, loosens=False):
    for torque in torques:
        send(bench, Tightening(torque, f"old {next(IDS)}", loosens, angle, True, missed=True))
    send(bench, Status())


def test_screws_that_were_missed_count_if_the_bench_has_waited_for_them(start):
    bench = start()
    hit(bench, 25)
    send(bench, LOST)
    fetched(bench, 24.5, 25.5)
    hit(bench, 25)
    bench.pull(40)
    assert bench.finish().findings.screw_torques == (25, 24.5, 25.5, 25)


@pytest.mark.parametrize(("torques", "angle"), [((30, 25), 40), ((25, 25), None)])
def test_a_missed_screw_mends_no_bad_one_and_needs_its_angle(start, torques, angle):
    bench = start()
    send(bench, LOST)
    fetched(bench, *torques, angle=angle)
    assert (counted(bench), Action.TYPED in bench.prompt.actions) == (0, True)
    assert "Not all of those screws" in str(bench.runner.refusal)


@pytest.mark.parametrize("now_at", ["the next shims", "the pulls", "the next bearing"])
def test_screws_that_were_finished_by_hand_do_not_count_again_when_they_are_fetched(start, now_at):
    bench = start()
    send(bench, LOST)
    bench.runner.act(Action.TYPED)
    bench.type("")
    if now_at != "the pulls":
        bench.pull(40 if now_at == "the next bearing" else 30)
        if now_at == "the next bearing":
            bench.finish()
            bench.enter_until("identify")
            bench.type("A-2")
        bench.enter_until(".screw")
    before = len(bench.runner.job.done), bench.prompt.key
    fetched(bench, *[25] * 4)
    assert (len(bench.runner.job.done), bench.prompt.key) == before
    assert "Not all of those screws" in str(bench.runner.refusal)


def test_a_missed_loosening_of_a_closed_bearing_is_asked_about(start):
    bench = start()
    hit(bench, *[25] * 4)
    send(bench, LOST)
    bench.pull(40)
    fetched(bench, 20, loosens=True)
    assert bench.prompt.key == "wrench.used"
