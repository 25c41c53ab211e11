"""A person's habits do no harm, and a program's answers keep their meaning."""

import pytest

from rig.procedure.view import Action, Keys
from rig_simulators.bearing import Bearing, Design
from tests.bench import PART, TYPED_BENCH
from tests.parts import gauged

DIVIDED = TYPED_BENCH.replace(
    'l]\ndriver = "manual"', 'l]\ndriver = "manual"\nresolution = "0.01 mm"'
)
FROM_ZERO = DIVIDED.replace("resolution", 'reading = "range"\nresolution')


@pytest.fixture
def at_the_screen(open_bench):
    def start(part=PART, bench=TYPED_BENCH, keys=Keys.PERSON_AT_THE_SCREEN, until="runout.radial"):
        opened = open_bench(part, bench)
        opened.runner.set_keys(keys)
        opened.type("S-1")
        opened.carry_on(until)
        return opened

    return start


def standing(bench):
    return [entry.seq for entry in bench.runner.job.done]


@pytest.mark.parametrize(("reading", "is_questioned"), [(0.006, True), (0.01, False)])
def test_a_reading_below_one_division_is_questioned(at_the_screen, reading, is_questioned):
    bench = at_the_screen(bench=FROM_ZERO, keys=Keys.PROGRAM)
    bench.type(reading)
    assert bench.runner.view().questioned == is_questioned


@pytest.mark.parametrize(("answer", "verdict"), [(1, "fail"), (2, "pass")])
def test_a_person_is_asked_for_a_minus_that_would_change_the_verdict(
    at_the_screen, answer, verdict
):
    bench = at_the_screen(keys=Keys.PERSON)
    bench.type(0.02, 0.04)
    assert bench.prompt.asks == "choice"
    bench.type(answer)
    assert bench.carry_on().findings.verdict == verdict


@pytest.mark.parametrize(
    ("keys", "readings"),
    [(Keys.PROGRAM, (0.02, 0.04)), (Keys.PERSON, (0.01, 0.03)), (Keys.PERSON, (-0.01, 0.02))],
)
def test_otherwise_nobody_is_asked_for_a_minus(at_the_screen, keys, readings):
    bench = at_the_screen(keys=keys)
    bench.type(*readings)
    assert bench.prompt.asks == "lowest"


@pytest.mark.parametrize("discard", [Action.BACK, Action.REPEAT])
@pytest.mark.parametrize("cancel", ["back", "escape"])
def test_back_cancels_the_question_and_nothing_else(at_the_screen, discard, cancel):
    bench = at_the_screen()
    bench.type(0, 0.02, 0, 0.06)
    before = standing(bench)
    for _ in range(3):
        bench.runner.act(discard)
        assert bench.prompt.key == "retest.why"
        bench.runner.act(Action.BACK) if cancel == "back" else bench.runner.cancel()
        assert (bench.prompt.key, standing(bench)) == ("runout.review", before)
    bench.runner.act(Action.FAIL)
    findings = bench.carry_on().findings
    assert (findings.result("axial").value, findings.retests) == (0.06, ())


def test_a_cancelled_question_is_the_same_after_a_restart(at_the_screen, open_bench):
    with at_the_screen() as bench:
        bench.type(0, 0.02, 0, 0.06)
        bench.runner.act(Action.BACK)
        bench.runner.cancel()
        before = standing(bench)
    bench = open_bench()
    bench.type("")
    assert standing(bench) == before


def test_escape_undoes_nothing_where_there_is_no_question(at_the_screen):
    bench = at_the_screen()
    before = standing(bench)
    bench.runner.cancel()
    assert (standing(bench), bench.refusal) == (before, "")


def test_back_says_what_it_has_undone(at_the_screen):
    bench = at_the_screen()
    bench.runner.act(Action.BACK)
    assert bench.prompt.key == "adjust.review.accept"  # it does not go on by itself again
    bench.runner.act(Action.BACK)
    assert bench.prompt.warnings[0] == "Taken back: the pull with 40 N."


@pytest.mark.parametrize(
    ("keys", "then"), [(Keys.PERSON_AT_THE_SCREEN, "retest.why"), (Keys.PROGRAM, "verdict")]
)
def test_on_the_screen_enter_alone_fails_no_bearing(at_the_screen, keys, then):
    bench = at_the_screen(keys=keys)
    bench.type(0, 0.06, 0, 0.02, "")
    assert bench.prompt.key == then


def test_nor_does_it_open_a_new_number_beside_a_parked_bearing(at_the_screen):
    bench = at_the_screen()
    bench.runner.act(Action.PARK)
    bench.type("", "", "")
    assert bench.runner.job is None
    assert [row.value for row in bench.prompt.picture.rows] == ["S-1", "S-2"]


@pytest.mark.parametrize("until", ["runout.radial", "verdict"])
def test_other_shims_can_be_given_until_the_verdict(at_the_screen, until):
    bench = at_the_screen(until=until)
    bench.runner.act(Action.OTHER)
    bench.type("0.2 + 0.15", "")
    assert (bench.prompt.key, bench.runner.job.results) == ("adjust.secure", ())
    findings = bench.carry_on().findings
    assert (findings.stack, findings.assemblies, len(findings.results)) == ((0.2, 0.15), 2, 3)


def test_a_run_out_that_other_shims_overtake_stays_in_the_record(at_the_screen):
    bench = at_the_screen()
    bench.type(0, 0.06, 0, 0.02)
    bench.runner.act(Action.OTHER)
    bench.type("0.35", 2)
    assert [retest.value for retest in bench.carry_on().findings.retests] == [0.06]


def test_a_refused_key_says_what_to_do(at_the_screen):
    bench = at_the_screen(until="assemble")
    bench.runner.act(Action.CONCEDE)
    assert bench.refusal.endswith("A concession is offered when a result is out of limits.")


def test_a_shim_that_has_run_out_is_named_before_the_bearing_is_opened(at_the_screen):
    part = PART.replace('start = "0.3 mm"', 'start = "0.325 mm"')
    bench = at_the_screen(part, until="adjust.fit")
    bench.runner.act(Action.RAN_OUT)
    bench.type(2)
    for stack, newtons in (("0.3", 62), ("0.35", 20)):
        bench.runner.act(Action.OTHER)
        bench.type(stack)
        bench.pull(newtons)
    assert "The 0.025 mm shim has run out" in bench.prompt.lines[0]
    bench.type("")
    assert bench.runner.job is None
    bench.type("S-1")
    bench.runner.act(Action.RESTOCKED)
    assert bench.prompt.lines == ("Next try: 0.325 mm.",)


def test_a_concession_says_what_it_lacks_and_then_goes_on(at_the_screen):
    bench = at_the_screen(until="adjust.pull")
    bench.pull(46)
    missing = 4 - len(bench.prompt.picture.ring.pulled)
    bench.runner.act(Action.CONCEDE)
    assert f"so {missing} more pull" in bench.prompt.warnings[0]
    bench.pull(46)
    assert bench.prompt.key == "concession.name"


def test_what_confirms_nothing_needs_no_enter(at_the_screen):
    bench = at_the_screen(bench=FROM_ZERO, until="adjust.secure")
    bench.type("")
    assert bench.prompt.title.startswith("Turn the bearing 2 or 3 times")
    bench.type(40, 40, 40, 40, 0.02, 0.02)
    assert bench.prompt.picture.verdict == "pass"


@pytest.mark.parametrize(
    ("readings", "shown"),
    [((40, 41), "40 N"), ((40.5, 41.5), "41.0 N"), ((44, 44, 45, 44), "44.2 N")],
)
def test_no_more_digits_are_shown_than_the_scale_has(at_the_screen, readings, shown):
    bench = at_the_screen(keys=Keys.PROGRAM, until="adjust.pull")
    bench.pull(*readings)
    assert bench.runner.view().tries[0].resistance == shown


def test_the_details_say_that_a_mean_is_weighted(at_the_screen):
    bench = at_the_screen(until="adjust.pull")
    bench.pull(47, 45, 47)
    assert "weighted" in bench.prompt.details[-1]


@pytest.mark.long
@pytest.mark.parametrize("setup", [FROM_ZERO, DIVIDED])
def test_honest_readings_are_hardly_ever_questioned(at_the_screen, setup):
    """The dial is zeroed on the ring, and read to the nearest division."""
    bench = at_the_screen(bench=setup)
    questioned = 0
    for number in range(300):
        surface = Bearing(Design(10), "lot", str(number)).surface("radial", "radial", 0.04)
        heights = [surface(angle) - surface(0) for angle in range(0, 360, 5)]
        lowest, highest = min(heights), max(heights)
        readings = [highest - lowest] if setup is FROM_ZERO else [lowest, highest]
        bench.type(*(round(reading, 2) for reading in readings))
        questioned += not bench.prompt.key.startswith("runout.axial")
        while not (bench.prompt.key.startswith("runout.radial") and bench.prompt.asks != "highest"):
            bench.type(2) if bench.prompt.asks == "choice" else bench.runner.act(Action.BACK)
    print(f"{questioned} of 300 were questioned.")
    assert questioned <= 3


def test_a_key_stands_for_no_other_action(at_the_screen):
    bench = at_the_screen(gauged("gap"), until="gauge")
    bench.runner.act(Action.OTHER)
    assert (bench.prompt.key, bool(bench.refusal)) == ("gauge.fit", True)
