"""The axial dial of this bench is checked against a gauge block."""

from rig.procedure.view import Action
from tests.bench import TYPED_BENCH

BLOCK = '\nid = "DG-11"\ncheck = {references = ["1 mm"], allowed = "5 µm", '
BLOCK += 'every = "1 day", tolerance = "0.04 mm"}'
CHECKED = TYPED_BENCH + BLOCK


def check(bench, *typed):
    bench.runner.act(Action.CHECK)
    bench.type(*typed)
    shown = bench.prompt
    bench.type("")
    return shown


def trouble(bench):
    return bench.runner.view().gauges[-1].trouble
