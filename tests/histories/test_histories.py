"""Random histories of a plant must never release a bearing that is not truly fit to ship.

`RIG_HISTORIES_SEED` gives the long test its first seed, and `RIG_HISTORIES_COUNT` its number of
histories. To play one again: `python -m tests.histories --seed SEED --count 1 --tell`.
"""

import os
import secrets
import time
from itertools import count, takewhile

import pytest

from tests.histories.history import play

pytestmark = pytest.mark.xdist_group("postgres")

QUICK_SEEDS = (0, 1)
LONG_SEEDS = range(2, 16)
FRESH_RUN = 300  # seconds


@pytest.mark.parametrize("seed", QUICK_SEEDS)
def test_a_known_history_keeps_every_promise(seed, url):
    play(seed, url)


@pytest.mark.long
def test_more_known_histories_keep_every_promise(url):
    for seed in LONG_SEEDS:
        play(seed, url)


@pytest.mark.full
def test_fresh_histories_keep_every_promise(url, capsys):
    first = int(os.environ.get("RIG_HISTORIES_SEED") or secrets.randbelow(10**9))
    with capsys.disabled():
        print(f"\nThe first seed of the histories is {first}.")
    for seed in seeds_from(first):
        play(seed, url)


def seeds_from(first):
    if wanted := os.environ.get("RIG_HISTORIES_COUNT"):
        return range(first, first + int(wanted))
    end = time.monotonic() + FRESH_RUN
    return takewhile(lambda _: time.monotonic() < end, count(first))
