"""Plays many histories: `python -m tests.histories --seed 1 --count 5000`."""

import argparse
import secrets
import sys
import time

from tests import postgres
from tests.histories.history import HistoryFailedError, play


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.histories", description=__doc__)
    parser.add_argument(
        "--seed", type=int, help="The first seed. Without it, a fresh one is drawn."
    )
    parser.add_argument("--count", type=int, default=100, help="How many histories to play.")
    parser.add_argument("--tell", action="store_true", help="Print the histories that pass too.")
    options = parser.parse_args()
    if not postgres.programs():
        parser.error(postgres.MISSING)
    first = secrets.randbelow(10**9) if options.seed is None else options.seed
    print(f"The first seed is {first}.", flush=True)
    failures = 0
    with postgres.Postgres() as server:
        url = server.new_database()
        began = time.perf_counter()
        for seed in range(first, first + options.count):
            try:
                story = play(seed, url)
            except HistoryFailedError as failure:
                failures += 1
                print(failure, end="\n\n", flush=True)
            else:
                if options.tell:
                    print(f"History {seed}:", *story, sep="\n    ", flush=True)
        each = (time.perf_counter() - began) / max(options.count, 1)
    print(f"{failures} of {options.count} histories failed. Each took {each:.2f} s.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
