"""Every result out of limits offers the same three ways on."""

import pytest

from rig.demo.examples import load_part_or_example
from rig.log.model.steps import Pulled
from rig.procedure.view import Action
from tests.bench import PART
from tests.ui.screen import on_screen

WEIGHED = (
    PART + '[[steps]]\ntext = "Weigh it"\nvalue = "Grease"\nunit = "g"\nlower = 4\nupper = 6\n'
)


def run_out(open_bench):
    bench = open_bench(serial="1")
    bench.carry_on("runout.review", bad="Radial")
    return bench


def parallelism(open_bench):
    bench = open_bench(load_part_or_example("linear-guide").text, serial="1")
    bench.carry_on("parallelism.review", bad="Parallelism")
    return bench


def own_value(open_bench):
    bench = open_bench(WEIGHED, serial="1")
    bench.enter_until("own.")
    bench.type(7)
    return bench


def pulled(part, newtons):
    def out_of_limits(open_bench):
        bench = open_bench(load_part_or_example(part).text if part else PART, serial="1")
        while bench.prompt.asks != "resistance":
            bench.step()
        bench.pull(newtons * bench.prompt.picture.on_the_gauge().window.target)
        return bench

    return out_of_limits


CASES = [
    run_out,
    parallelism,
    own_value,
    pulled("", 1.14),
    pulled("slewing-ring", 1.5),
    pulled("linear-guide", 2.5),
]


@pytest.mark.parametrize("out_of_limits", CASES)
def test_it_can_be_corrected_conceded_or_failed(open_bench, out_of_limits):
    bench = out_of_limits(open_bench)
    assert (len(bench.prompt.dispositions), bool(bench.prompt.lines)) == (3, True)

    async def scenario(screen):
        await screen.sees(*(f": {label} " for label in bench.prompt.dispositions.values()))

    if out_of_limits is not own_value:  # a new screen does not keep a value that was only typed
        on_screen(bench.runner, scenario)
    last = bench.runner.job.steps(Pulled)[-1:]
    bench.runner.act(Action.CONCEDE)
    if bench.prompt.asks == "resistance":  # not on part of the ring
        bench.pull(last[0].resistance / last[0].factor)
        bench.runner.act(Action.CONCEDE)
    bench.type("Inspector 2", "The customer agrees")
    findings = bench.carry_on().findings
    assert (findings.verdict, findings.conceded_by) == ("concession", "Inspector 2")


def test_a_shops_own_value_that_is_measured_again_stays_in_the_record(open_bench):
    bench = own_value(open_bench)
    bench.runner.act(Action.REPEAT)
    bench.type(2, 5)
    findings = bench.carry_on().findings
    assert (findings.verdict, [one.value for one in findings.retests]) == ("pass", [7])


def test_so_does_one_for_which_the_bearing_is_failed(open_bench):
    bench = own_value(open_bench)
    bench.runner.act(Action.FAIL)
    bench.type("Too much.")
    assert bench.carry_on().findings.reason == "Grease was 7 g. Too much."
