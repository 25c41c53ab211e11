"""A random history of a small plant, judged by what really happened in it.

A seed chooses a part, a theme, and a row of moves. Each move drives the real product, and notes in
`truth.py` what it did to the bearings and the people. `invariants.py` then compares the two.

A seed gives the same moves each time, except where the product breaks a tie by a hash.
"""

import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import pytest

from tests.histories import bench_moves, computer_moves, office_moves, rule_moves
from tests.histories.invariants import sync_and_check
from tests.histories.plant import BENCHES, Plant
from tests.histories.shop import choose_a_shop
from tests.histories.truth import Chance, TrueBearing
from tests.histories.world import World

Move = Callable[[World], object]

_SERIALS = ("X-101", "Ж-205")
_MOVES = 12
# Where there is a disk in memory, no commit waits for a real one.
_FOLDER = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None

_USUAL: Mapping[Move, float] = {
    bench_moves.finish_a_bearing: 3,
    bench_moves.work_for_a_while: 3,
    bench_moves.scan_by_mistake: 0.7,
    bench_moves.work_under_a_wrong_number: 0.7,
    office_moves.correct_a_misreading: 1,
    office_moves.confirm_a_reading: 0.5,
    office_moves.correct_the_lot: 0.5,
    office_moves.concede: 1,
    office_moves.settle: 1,
    office_moves.void_a_record: 0.7,
    office_moves.import_the_old_sheet: 0.5,
    office_moves.withdraw_the_old_pass: 0.5,
    rule_moves.change_a_person: 0.5,
    rule_moves.change_a_demand: 0.2,
    rule_moves.release_a_part_file: 0.2,
    computer_moves.sync_a_bench: 4,
    computer_moves.set_a_clock: 0.5,
    computer_moves.back_up_the_benches: 0.7,
    computer_moves.restore_or_clone_a_bench: 0.7,
    computer_moves.rebuild_a_bench_from_the_server: 0.3,
    computer_moves.back_up_the_server: 0.3,
    computer_moves.restore_the_server: 0.5,
    sync_and_check: 1.5,
}
# A fault needs several rare moves to meet. So each theme makes a few of them common.
_THEMES: Mapping[str, Mapping[Move, float]] = {
    "a bit of everything": {},
    "restores": {
        computer_moves.back_up_the_benches: 2,
        computer_moves.restore_or_clone_a_bench: 6,
        computer_moves.restore_the_server: 2,
    },
    "amendments": {
        office_moves.correct_a_misreading: 8,
        office_moves.confirm_a_reading: 6,
        office_moves.correct_the_lot: 3,
        office_moves.concede: 8,
    },
    "conflicts": {office_moves.settle: 8, office_moves.void_a_record: 3, sync_and_check: 4},
    "wrong numbers": {bench_moves.work_under_a_wrong_number: 5},
    "old sheets": {office_moves.import_the_old_sheet: 12, office_moves.withdraw_the_old_pass: 12},
    "rules": {
        rule_moves.change_a_person: 16,
        rule_moves.change_a_demand: 8,
        rule_moves.release_a_part_file: 5,
    },
}


class HistoryFailedError(AssertionError):
    """Its message tells the history step by step. Its cause is what went wrong."""


def play(seed: int, url: str) -> list[str]:
    """Play one history, and give its story. Whatever the database at `url` holds is deleted."""
    chance = Chance(seed)
    shop = choose_a_shop(chance)
    bearings = [TrueBearing(serial, shop.limits) for serial in _SERIALS]
    theme = chance.choice(list(_THEMES))
    with tempfile.TemporaryDirectory(dir=_FOLDER) as folder, pytest.MonkeyPatch.context() as patch:
        world = World(chance, shop, Plant(url, Path(folder), patch), bearings)
        try:
            _begin(world, theme)
            _go_on(world, theme)
            _end(world)
        except Exception as error:
            heading = f"History {seed}, of {theme}, on {shop}:"
            steps = [f"{number:3}. {step}" for number, step in enumerate(world.story, 1)]
            ending = f"{type(error).__name__}: {error}"
            raise HistoryFailedError("\n".join([heading, *steps, ending])) from error
    return world.story


def _begin(world: World, theme: str) -> None:
    """Give the theme something to work on."""
    rule_moves.list_the_people(world)
    world.plant.back_up_the_server()
    bearing = world.bearings[0]
    if theme == "old sheets":
        office_moves.give_a_past(world, bearing)
    elif theme == "wrong numbers" and world.chance.happens(0.5):
        bench_moves.begin_with_a_wrong_label(world)
        sync_and_check(world)
    elif theme == "restores":
        bench = world.chance.choice(BENCHES)
        bench_moves.work_for_a_while(world, bearing, bench)
        computer_moves.back_up_the_benches(world)
        bench_moves.finish_a_bearing(world, bearing, bench)
    elif theme != "rules":
        bench_moves.finish_a_bearing(world, bearing)
        if theme == "amendments":
            sync_and_check(world)


def _go_on(world: World, theme: str) -> None:
    odds = {**_USUAL, **_THEMES[theme]}
    for move in world.chance.choices(list(odds), list(odds.values()), k=_MOVES):
        move(world)


def _end(world: World) -> None:
    """Whatever has happened to a bearing that is held, an honest rework must release it."""
    held = [bearing for bearing in sync_and_check(world) if bearing.builds or bearing.old_rows]
    for bearing in held:
        bench_moves.rework_well(world, bearing)
    if held:
        sync_and_check(world)
