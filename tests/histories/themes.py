"""Which moves a history makes, and how often.

A fault needs several rare moves to meet, and any later rework hides it again. Moves that are all
equally likely therefore find little. A theme sets a scene, and makes a few related moves common.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from tests.histories import bench_moves, computer_moves, office_moves, rule_moves
from tests.histories.invariants import sync_and_check
from tests.histories.plant import BENCHES
from tests.histories.world import World

Move = Callable[[World], object]

# These odds add up to about 10. A theme's own odds are added to them.
_EVERY_MOVE: Mapping[Move, float] = {
    bench_moves.finish_a_bearing: 1,
    bench_moves.work_for_a_while: 1.5,
    bench_moves.open_and_back_out: 0.3,
    bench_moves.scan_by_mistake: 0.4,
    bench_moves.work_under_a_wrong_number: 0.3,
    office_moves.correct_a_misreading: 0.5,
    office_moves.confirm_a_reading: 0.2,
    office_moves.correct_the_lot: 0.2,
    office_moves.concede: 0.5,
    office_moves.settle: 0.5,
    office_moves.void_a_record: 0.4,
    office_moves.import_the_old_sheet: 0.2,
    office_moves.withdraw_the_old_pass: 0.2,
    rule_moves.change_a_person: 0.3,
    rule_moves.change_a_demand: 0.1,
    rule_moves.release_a_part_file: 0.1,
    computer_moves.sync_a_bench: 2,
    computer_moves.set_a_clock: 0.4,
    computer_moves.back_up_the_benches: 0.4,
    computer_moves.restore_or_clone_a_bench: 0.5,
    computer_moves.rebuild_a_bench_from_the_server: 0.2,
    computer_moves.back_up_the_server: 0.2,
    computer_moves.restore_the_server: 0.4,
}


class Theme(NamedTuple):
    name: str
    set_the_scene: Move
    most_moves: int
    odds: Mapping[Move, float]

    def play(self, world: World) -> None:
        self.set_the_scene(world)
        odds = [usual + self.odds.get(move, 0) for move, usual in _EVERY_MOVE.items()]
        number = world.chance.randint(self.most_moves // 2, self.most_moves)
        for move in world.chance.choices(list(_EVERY_MOVE), odds, k=number):
            move(world)


def _no_scene(world: World) -> None:
    pass


def _a_pass(world: World) -> None:
    """The other bench may or may not have heard of it."""
    bench_moves.finish_a_bearing(world, world.bearings[0], bad_luck=0)
    if world.chance.happens(0.5):
        computer_moves.sync_everything(world)


def _a_verdict_that_all_know(world: World) -> None:
    bench_moves.finish_a_bearing(world, world.bearings[0], bad_luck=0.3)
    computer_moves.sync_everything(world)


def _two_verdicts(world: World) -> None:
    for bench in BENCHES:
        bench_moves.finish_a_bearing(world, world.bearings[0], bench, bad_luck=0.2)
    computer_moves.sync_everything(world)


def _a_rework_that_stays_assembled(world: World) -> None:
    bench = world.chance.choice(BENCHES)
    for _ in range(2):
        bench_moves.finish_a_bearing(world, world.bearings[0], bench, bad_luck=0, stays=1)


def _a_job_that_another_bench_overtakes(world: World) -> None:
    bearing = world.bearings[0]
    first, second = world.chance.sample(BENCHES, 2)
    bench_moves.begin_and_park(world, bearing, first)
    computer_moves.sync_everything(world)
    bench_moves.finish_a_bearing(world, bearing, second, bad_luck=0)
    bench_moves.work_for_a_while(world, bearing, first)


def _a_finished_job_that_a_backup_reopens(world: World) -> None:
    bearing = world.bearings[0]
    bench = world.chance.choice(BENCHES)
    bench_moves.begin_and_park(world, bearing, bench)
    computer_moves.back_up_the_benches(world)
    bench_moves.finish_a_bearing(world, bearing, bench)
    restored = world.chance.choice([bench, *BENCHES])
    computer_moves.restore_or_clone_a_bench(world, restored, source=bench)
    bench_moves.work_for_a_while(world, bearing, restored)


def _perhaps_a_wrong_label(world: World) -> None:
    if world.bearings[0].is_new and world.chance.happens(0.5):
        bench_moves.begin_with_a_wrong_label(world)
        sync_and_check(world)
    else:
        _a_pass(world)


def _an_old_sheet(world: World) -> None:
    if world.bearings[0].is_new:
        office_moves.give_a_past(world, world.bearings[0])


THEMES = (
    Theme("a bit of everything", _a_pass, most_moves=10, odds={}),
    Theme(
        "unfinished work",
        _a_pass,
        most_moves=2,
        odds={
            bench_moves.work_for_a_while: 10,
            bench_moves.open_and_back_out: 10,
            bench_moves.scan_by_mistake: 4,
        },
    ),
    Theme("two benches on one job", _a_job_that_another_bench_overtakes, most_moves=1, odds={}),
    Theme(
        "restores",
        _a_finished_job_that_a_backup_reopens,
        most_moves=3,
        odds={
            computer_moves.restore_or_clone_a_bench: 3,
            computer_moves.rebuild_a_bench_from_the_server: 3,
            computer_moves.restore_the_server: 6,
        },
    ),
    Theme(
        "amendments",
        _a_verdict_that_all_know,
        most_moves=6,
        odds={
            office_moves.correct_a_misreading: 12,
            office_moves.confirm_a_reading: 5,
            office_moves.correct_the_lot: 5,
            office_moves.concede: 14,
            computer_moves.restore_the_server: 2,
        },
    ),
    Theme(
        "values that are taken over",
        _a_rework_that_stays_assembled,
        most_moves=2,
        odds={office_moves.correct_a_misreading: 20},
    ),
    Theme(
        "conflicts",
        _two_verdicts,
        most_moves=4,
        odds={office_moves.settle: 10, office_moves.void_a_record: 4, office_moves.concede: 3},
    ),
    Theme(
        "wrong numbers",
        _perhaps_a_wrong_label,
        most_moves=2,
        odds={bench_moves.work_under_a_wrong_number: 12},
    ),
    Theme(
        "old sheets",
        _an_old_sheet,
        most_moves=5,
        odds={office_moves.import_the_old_sheet: 15, office_moves.withdraw_the_old_pass: 12},
    ),
    Theme(
        "rules",
        _no_scene,
        most_moves=10,
        odds={
            rule_moves.change_a_person: 20,
            rule_moves.change_a_demand: 10,
            rule_moves.release_a_part_file: 10,
        },
    ),
)
