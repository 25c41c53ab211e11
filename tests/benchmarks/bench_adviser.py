"""The time of one advice, with 10 and with 10,000 earlier bearings. Exits 1 above 100 ms.

With --trials: how the advice fares on lots of modelled bearings.
"""

import argparse
import math
import random
import sys
import time
from statistics import fmean, median

from rig import Gauging, Try, advise
from tests.adjust.bearings import TARGET, TIGHTER, part, usual_curve
from tests.adjust.curve_families import FAMILIES

GOAL = 0.1  # s
RUNS = 15
LOTS = {  # mm: the drawing's setting, the lots' scatter about it, the scatter of one assembly
    "shims": (0.3, 0.05, 0.001),
    "ring": (0.3, 0.05, 0.002),
    "grinding": (0.1, 0.02, 0.0015),
}
THIN = {"foils": ("0.01 mm",)}  # With the standard sizes, this gives steps of 0.005 mm.
CASES = {  # The method, the tolerance in %, more of the part file, and whether play is measured.
    "Shims, ±10 %": ("shims", 10, THIN, False),
    "Shims, ±10 %, play measured": ("shims", 10, THIN, True),
    "Shims, ±10 %, no thin shim": ("shims", 10, {}, False),
    "Shims, ±5 %": ("shims", 5, THIN, False),
    "Threaded ring, ±10 %": ("ring", 10, {}, False),
    "Grinding, ±10 %": ("grinding", 10, {}, False),
}
LOT_SIZE = 12


def bearing(rng):
    """Gauged, and three assemblies that no run has seen, so that no cache can answer."""
    ideal = rng.gauss(0.33, 0.015)
    tries = [
        Try(stack, 10 * usual_curve(ideal - stack), 0.1, place=place)
        for stack in (0.25, 0.4, 0.325)
        for place in range(0, 360, 90)
    ]
    return [Gauging(ideal + 0.12, 0.003), *tries]


def seconds(count, rng):
    recipe, times = part(), []
    for _ in range(RUNS):
        earlier, tries = [bearing(rng) for _ in range(count)], bearing(rng)[:9]
        began = time.perf_counter()
        advise(recipe, tries, earlier)
        times.append(time.perf_counter() - began)
    return median(times)


def follow(recipe, tries, earlier, true_at, ring, hands):
    """Take a bearing to its end. Return its assemblies, its last error and whether it passed."""
    assemblies, true, mark = 0, 0.0, 0.0
    while (advice := advise(recipe, tries, earlier)).action in ("adjust", "remeasure"):
        if advice.action == "adjust":
            assemblies += 1
            true, mark = true_at(advice.setting), hands.uniform(0, 360)
        value = true * ring(mark + advice.place) * hands.gauss(1, 0.01)
        pull = Try(advice.setting, value, 0.01 * value, place=advice.place, assembly=assemblies)
        tries.append(pull)
    return assemblies, true / TARGET - 1, advice.action == "accept"


def work_a_lot(case, seed):
    """Yield the tightenings, pulls, last error and acceptance of each bearing of a new lot."""
    method, percent, more, play = case
    recipe, tighter = part(method, percent, **more), TIGHTER[method]
    drawing, offset, scatter = LOTS[method]
    lot, hands = random.Random(f"{seed} lot"), random.Random(f"{seed} hands")
    centre, curve = lot.gauss(drawing, offset), FAMILIES[seed % len(FAMILIES)](lot)
    depth, uneven, earlier = lot.uniform(0.04, 0.12), lot.uniform(0.03, 0.1), []
    for _ in range(LOT_SIZE):
        ideal = lot.gauss(centre, 0.015)
        touch = ideal - tighter * depth * lot.gauss(1, 0.04)
        waves = [(order, lot.uniform(0, uneven), lot.uniform(0, math.tau)) for order in (1, 2)]

        def true_at(setting, ideal=ideal):
            return TARGET * curve(tighter * (hands.gauss(setting, scatter) - ideal))

        def ring(place, waves=waves):
            return 1 + sum(a * math.cos(k * math.radians(place) + phase) for k, a, phase in waves)

        tries = [Gauging(hands.gauss(touch, 0.003), 0.003)] if play else []
        assemblies, error, passed = follow(recipe, tries, earlier, true_at, ring, hands)
        earlier.append(tries)
        # Measuring the play takes a loose assembly, and is an item of the list but no pull.
        yield assemblies + play, len(tries) - play, error, passed


def trial(case, lots):
    method, percent, *_ = case
    jobs = [job for seed in range(lots) for job in work_a_lot(case, seed)]
    tightenings, pulls, errors, passed = zip(*jobs, strict=True)
    wrong = [abs(error) for _, _, error, ok in jobs if ok and abs(error) > percent / 100]
    line = (
        f"{len(jobs)} bearings, {fmean(tightenings):.2f} tightenings, "
        f"{fmean(tightenings[::LOT_SIZE]):.2f} for a lot's first, {fmean(pulls):.1f} pulls, "
        f"{passed.count(False)} not accepted, {len(wrong)} wrong passes"
    )
    if wrong:
        line += f" (up to {max(wrong):.1%} from the target)"
    if method == "grinding":
        line += f", {sum(error > percent / 100 for error in errors)} ground too far"
    return line


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", action="store_true")
    parser.add_argument("--lots", type=int, default=40)
    given = parser.parse_args()
    if given.trials:
        for title, case in CASES.items():
            print(f"{title}: {trial(case, given.lots)}", flush=True)
        return 0
    rng = random.Random(1)
    few, many = seconds(10, rng), seconds(10_000, rng)
    print(f"10 earlier bearings: {1000 * few:.0f} ms")
    print(f"10,000 earlier bearings: {1000 * many:.0f} ms, {many / few:.1f} times as long")
    return int(many > GOAL)


if __name__ == "__main__":
    sys.exit(main())
