import json
from datetime import timedelta

import pytest

from rig.demo.session import open_demo
from rig.errors import InputError
from rig.log.codec.layout import from_json, to_json
from rig.log.model.records import Findings
from rig.procedure.view import Action
from tests.bench import PART, TYPED_BENCH, bench_of, recipe_of, wait_for
from tests.cli.command import command
from tests.procedure.fed import DIAL, TYPED_SCALE, FedBench
from tests.procedure.gauge_checks import BLOCK, CHECKED, check, trouble


def test_a_bench_with_no_references_never_hears_of_checks(open_bench):
    bench = open_bench()
    assert (Action.CHECK in bench.prompt.actions, trouble(bench)) == (False, "")


def test_a_check_that_is_due_is_warned_of_and_recorded_until_it_is_made(open_bench):
    bench = open_bench(bench=CHECKED)
    assert (
        bench.work("A").findings.instruments[-1].warnings
        == (trouble(bench),)
        == ("The gauge check is due.",)
    )
    assert check(bench, 1.004).title == "DG-11 has passed its check"
    assert trouble(open_bench(bench=CHECKED)) == ""
    for hours, said in ((23, ""), (2, "The gauge check is due.")):
        bench.runner.station.gauges["axial"].checked_at -= timedelta(hours=hours)
        assert trouble(bench) == said
    assert trouble(open_bench(bench=CHECKED + '\nunit = "in"')) == "The gauge check is due."


def test_an_older_record_that_has_only_the_words_still_has_its_check_due(open_bench):
    findings = open_bench(bench=CHECKED).work("A").findings
    for warnings, due in ((["Its check is due."], True), ([], False)):
        stored = to_json(findings)
        stored["instruments"] = [stored["instruments"][-1] | {"warnings": warnings}]
        del stored["instruments"][0]["check_due"]
        assert from_json(Findings, stored).instruments[0].check_due == due


def test_a_failed_check_names_the_bearings_since_the_last_good_one_and_can_stop_work(open_bench):
    bench = open_bench(bench=CHECKED + '\noverdue = "refuse"')
    bench.type("A")
    assert "check is due" in bench.refusal
    for serials in ("A", "BC"):
        check(bench, 1)
        for serial in serials:
            bench.work(serial)
    failed = check(bench, 1.02, 1.02)
    assert (failed.tone, failed.lines[-1].endswith(": B, C.")) == ("bad", True)
    bench.type("D")
    assert "last gauge check failed" in bench.refusal


@pytest.mark.parametrize(("lever", "verdict"), [("250 mm", "pass"), ("200 mm", "fail")])
def test_a_weight_is_compared_through_the_unit_and_the_lever(open_bench, lever, verdict):
    scale = (
        f'unit = "kgf"\nlever = "{lever}"\ncheck = {{references = ["9.81 Nm"], allowed = "1 %"}}'
    )
    bench = open_bench(bench=TYPED_BENCH.replace('unit = "N"\nlever = "250 mm"', scale))
    check(bench, *[4] * (1 + (verdict == "fail")))
    assert [one.event.verdict for one in bench.log.checks()] == [verdict]


def test_a_live_dial_must_have_moved_and_settled(log):
    with FedBench(log, TYPED_SCALE + "\n" + DIAL + BLOCK) as bench:
        bench.runner.act(Action.BACK)
        bench.runner.act(Action.CHECK)
        for readings, refusal in [
            ([2.0] * 20, ""),
            ([2.0] * 20, "not changed"),
            ([2.5, 3] * 10, "still changing"),
            ([3.001] * 20, ""),
        ]:
            bench.feed(radial=readings)
            bench.type("")
            assert refusal in bench.refusal
        assert [one.event.worst.error for one in bench.log.checks()] == [0.001]


def test_the_simulated_bench_has_references_for_all_its_gauges(log):
    def step():
        demo.poll()
        if demo.follower.world.still:
            demo.enter()

    with open_demo(log, recipe_of(PART), seed=1, fast=True) as demo:
        demo.act(Action.CHECK)
        wait_for(lambda: demo.prompt().key == "identify.serial", step)
        assert [(one.event.verdict, one.subject.simulated) for one in demo.log.checks()] == [
            ("pass", True)
        ] * 3


def test_the_command_gives_a_type_1_study_and_a_chart(log, tmp_path):
    (bench := tmp_path / "bench.toml").write_text(CHECKED, "utf-8")
    run = ("gauge-check", "--bench", bench, "--log", log)
    done = command(*run, "--repeat", 26, "--json", stdin="1.000\n1.002\n" * 13)
    [study] = json.loads(done.out)["studies"]
    deviation = 0.001 * (26 / 25) ** 0.5
    assert (study["cg"], study["cgk"]) == pytest.approx(
        (0.008 / 6 / deviation, 0.003 / 3 / deviation)
    )
    assert (done.code, command(*run, stdin="0.99\n0.99\n").code) == (0, 1)
    _, good, bad = command(*run, "--history").out.splitlines()
    assert (
        good.index("|") < good.index("o") < good.rindex("|"),
        bad.index("X") < bad.index("|"),
    ) == (True, True)
    assert command("log", "verify", "--log", log).code == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"5 µm"', '"5 N"', "of one kind"),
        ('"1 day"', '"often"', "every"),
        ('"1 mm"', '"0 mm"', "more than zero"),
    ],
)
def test_references_that_make_no_sense_are_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        bench_of(CHECKED.replace(old, new))


def test_a_reference_is_named_in_its_own_unit(open_bench):
    check = 'check = { references = ["2 kg"], allowed = "2 %" }\n'
    bench = open_bench(bench=TYPED_BENCH.replace('unit = "N"\n', f'unit = "kg"\n{check}'))
    bench.runner.act(Action.CHECK)
    assert bench.prompt.title.endswith(" 2 kg")
    bench.type(2.01)
    assert bench.prompt.lines[0].startswith("2.0000 kg: the error is 0.0100 kg")
