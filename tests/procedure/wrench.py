"""A digital wrench whose reports a test sends itself."""

from itertools import count

from rig_drivers.readings import Tightening
from tests.bench import TYPED_BENCH

DIGITAL = TYPED_BENCH + '[tightening]\ndriver = "open-protocol"\nport = "socket://127.0.0.1:1"\n'
IDS = count()


def send(bench, *reports):
    bench.runner.station.receive("tightening", reports)
    bench.runner.poll()


def hit(bench, *torques, angle=40, target=25, ok=True, loosens=False):
    send(bench, *(Tightening(nm, str(next(IDS)), loosens, angle, ok, target) for nm in torques))
