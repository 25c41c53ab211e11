"""A random history of a small plant, judged by what really happened in it.

A seed chooses a part, two themes, and their moves. Each move drives the real product, and notes in
`truth.py` what it did to the bearings and the people. After each theme everything syncs, and
`invariants.py` compares the logs with the truth. In the end, each held bearing is reworked.

A seed gives the same moves each time, except where the product breaks a tie by a hash.
"""

import os
import tempfile
from pathlib import Path

import pytest

from tests.histories import bench_moves, rule_moves
from tests.histories.invariants import sync_and_check
from tests.histories.plant import Plant
from tests.histories.shop import choose_a_shop
from tests.histories.themes import THEMES, Theme
from tests.histories.truth import Chance, TrueBearing
from tests.histories.world import World

_SERIALS = ("X-101", "Ж-205")
# Where there is a disk in memory, no commit waits for a real one.
_FOLDER = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


class HistoryFailedError(AssertionError):
    """Its message tells the history step by step. Its cause is what went wrong."""


def play(seed: int, url: str) -> list[str]:
    """Play one history, and give its story. Whatever the database at `url` holds is deleted."""
    chance = Chance(seed)
    shop = choose_a_shop(chance)
    bearings = [TrueBearing(serial, shop.limits) for serial in _SERIALS]
    # The first themes take turns, so that even a short run has them all.
    themes = [THEMES[seed % len(THEMES)], chance.choice(THEMES)]
    with tempfile.TemporaryDirectory(dir=_FOLDER) as folder, pytest.MonkeyPatch.context() as patch:
        world = World(chance, shop, Plant(url, Path(folder), patch), bearings)
        try:
            _live_through(world, themes)
        except Exception as error:
            heading = f"History {seed} ({'; '.join(theme.name for theme in themes)}) on {shop}:"
            steps = [f"{number:3}. {step}" for number, step in enumerate(world.story, 1)]
            ending = f"{type(error).__name__}: {error}"
            raise HistoryFailedError("\n".join([heading, *steps, ending])) from error
    return world.story


def _live_through(world: World, themes: list[Theme]) -> None:
    rule_moves.list_the_people(world)
    world.plant.back_up_the_server()
    for theme in themes:
        theme.play(world)
        held = sync_and_check(world)
    # Whatever has happened to a bearing, an honest rework must release it.
    to_rework = [bearing for bearing in held if not bearing.is_new]
    for bearing in to_rework:
        bench_moves.rework_well(world, bearing)
    if to_rework:
        sync_and_check(world)
