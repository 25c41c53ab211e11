"""How often `rig log advice` is right, on lots of 30 modelled bearings with known values."""

import argparse
import random
from statistics import fmean

from rig.quality.advice import review_of
from tests.adjust import curve_families as curves
from tests.quality.advised_lots import COARSE, RING, Truth, advised_lot, part

PLAY = 'gauging = { by = "play" }'


def usual(rng, curve=curves.power, **other):
    drawn = {
        "centre": rng.gauss(0.3, 0.03),
        "scatter": rng.uniform(0.008, 0.025),
        "repeatability": rng.uniform(0.001, 0.003),
    }
    return Truth(curve=curve(rng), **drawn | other)


FITTING = {
    "Fine shims": (part(), {}),
    "Coarse shims": (part(COARSE), {}),
    "Ring ±5 %": (part(RING, 5), {}),
    "Play measured": (part(more=PLAY), {"play_to": 0.004}),
}
BREAKING = {
    "Dirt in 30 % of assemblies": (part(), {"dirt": 0.3}),
    "Assemblies scatter by 20 µm": (part(), {"repeatability": 0.02}),
    "Pulls scatter by 10 %, unstated": (part(), {"unstated": 0.1}),
    "A knee in the curve": (part(), {"curve": curves.knee}),
}


def trial(name, recipe, other, seed):
    truth = usual(random.Random(f"{name} {seed}"), **other)
    records = advised_lot(truth, recipe, seed=f"{seed} {name}")
    review = review_of(recipe, records, records, None)
    covered = [
        estimate.low <= getattr(truth, key) <= estimate.high
        for key in ("slope", "centre", "scatter", "repeatability")
        if (estimate := getattr(review.estimates, key, None))
    ]
    return review, covered


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lots", type=int, default=30, help="of each case that fits")
    lots = parser.parse_args().lots
    print("Case | Lots | Does not fit | Predicted, observed | Estimated | Intervals that cover")
    for name, (recipe, other) in (FITTING | BREAKING).items():
        count = lots if name in FITTING else max(1, lots * 2 // 5)
        reviews, covered = zip(*(trial(name, recipe, other, n) for n in range(count)), strict=True)
        tallies, covered = [one.tally() for one in reviews], [one for one in covered if one]
        shares = fmean(one.predicted for one in tallies), fmean(one.observed for one in tallies)
        alarms = sum(not one.fits for one in reviews)
        hits = [sum(column) for column in zip(*covered, strict=True)]
        row = name, count, alarms, "{:.0%}, {:.0%}".format(*shares), len(covered), hits
        print(*row, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
