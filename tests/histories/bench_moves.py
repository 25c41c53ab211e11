"""What technicians do at the benches."""

from collections.abc import Iterator
from contextlib import contextmanager

from tests.bench import Bench
from tests.histories import computer_moves, office_moves
from tests.histories.plant import BENCHES
from tests.histories.technician import Technician
from tests.histories.truth import TrueBearing
from tests.histories.world import INSPECTORS, World

_TYPO = "TYPO-77"


@contextmanager
def at_the_bench(
    world: World, name: str, bearing: TrueBearing, part_file: str = ""
) -> Iterator[Technician]:
    """Start the program. It ends with the block, whether or not a job is in hand."""
    world.plant.use_the_clock_of(name)
    files = (part_file or world.shop.recipe.text, world.shop.bench_file(name))
    with Bench(world.plant.path(name), *files) as bench:
        bench.log.connection.execute("PRAGMA synchronous = OFF")
        technician = Technician(bench, world.shop, bearing, world.chance)
        began = len(world.story)  # an amendment during the visit is told after it
        try:
            yield technician
        finally:
            visit = f"At {name}, with {bearing.serial}: {'; '.join(technician.remarks)}."
            world.story.insert(began, visit)
            world.cast_doubt(bearing, name)


def finish_a_bearing(
    world: World,
    bearing: TrueBearing | None = None,
    bench: str = "",
    *,
    bad_luck: float = 0.1,
    stays: float = 0.5,
) -> None:
    """`stays` is how likely a rework is to leave the bearing assembled, where that is offered."""
    bearing = bearing or world.any_bearing()
    bench = bench or world.chance.choice(BENCHES)
    is_informed = world.plant.is_informed(bench, bearing)
    with at_the_bench(world, bench, bearing) as technician:
        _take_up(world, technician, bearing.serial, bad_luck, stays)
        is_a_new_job = not (technician.job.resumed_at or technician.job.has_touched)
        technician.work()
    has_passed = technician.records[-1].findings.verdict == "pass"
    bearing.is_owed_a_release = is_informed and is_a_new_job and has_passed and not bearing.defects


def work_for_a_while(world: World, bearing: TrueBearing | None = None, bench: str = "") -> None:
    """Work in stretches, with a slip or an interruption after each."""
    chance = world.chance
    bearing = bearing or world.any_bearing()
    with at_the_bench(world, bench or chance.choice(BENCHES), bearing) as technician:
        _take_up(world, technician, bearing.serial)
        interruptions = [
            technician.loosen_a_screw,
            technician.loosen_a_screw,
            technician.find_damage,
            lambda: technician.go_back(chance.choice([1, 3, 40])),
            lambda: technician.go_back(40),
        ]
        for _ in range(chance.choice([1, 1, 2])):
            _work_a_stretch(world, technician)
            if technician.job and chance.happens(0.5):
                chance.choice(interruptions)()
            if technician.job is None:
                return
        endings = [technician.park, technician.park, technician.abandon, technician.work]
        if chance.happens(0.85):
            chance.choice(endings)()
        else:
            technician.remarks.append("the power fails")


def begin_and_park(world: World, bearing: TrueBearing, bench: str) -> None:
    has_a_gap = "own_gap" in bearing.limits
    if has_a_gap and world.chance.happens(0.5):
        _park_before_the_gap_has_a_limit(world, bearing, bench)
        return
    with at_the_bench(world, bench, bearing) as technician:
        _take_up(world, technician, bearing.serial)
        _work_a_stretch(world, technician)
        if technician.job:
            technician.park()


def open_and_back_out(world: World) -> None:
    """The first steps are really carried out, and then all of them are taken back."""
    bearing = world.any_bearing()
    with at_the_bench(world, world.chance.choice(BENCHES), bearing) as technician:
        _take_up(world, technician, bearing.serial)
        technician.work(steps=world.chance.choice([0, 1, 7]))
        technician.go_back(40)
        if technician.job:
            technician.abandon()


def scan_by_mistake(world: World) -> None:
    """Nothing is done to the bearing, so a bench that knows of its release must leave it that."""
    bearing = world.any_bearing()
    bench = world.chance.choice(BENCHES)
    is_owed = bearing.is_owed_a_release and world.plant.is_informed(bench, bearing)
    with at_the_bench(world, bench, bearing) as technician:
        technician.take_up(bearing.serial, moves=False)
        is_a_new_job = not technician.job.resumed_at
        if is_a_new_job:
            technician.press_enter_by_habit()
        else:
            technician.park()
    bearing.is_owed_a_release = is_owed and is_a_new_job


def work_under_a_wrong_number(world: World) -> None:
    """The technician notices it before the verdict, or just after it."""
    chance = world.chance
    bearing = world.any_bearing()
    [other] = (one for one in world.bearings if one is not bearing)
    wrong = chance.choice([other.serial, f"{_TYPO}{len(world.story)}"])
    bench = chance.choice(BENCHES)
    with at_the_bench(world, bench, bearing) as technician:
        technician.remarks.append(f"scans {wrong} instead")
        technician.take_up_afresh(wrong)
        # Jobs that were abandoned to get there are not about this bearing.
        for _ in technician.records:
            bearing.papers.pop()
        technician.bad_luck = 0.1
        technician.work(until=chance.choice(["adjust.pull", "runout.", "verdict"]))
        if technician.job and chance.happens(0.6):
            _renumber(world, technician, bearing, bench)
        else:
            if technician.job:
                technician.work()
            if not office_moves.correct_the_number(world, bench, bearing, wrong):
                technician.remarks.append("cannot have the number corrected")
                _own_up(technician, bearing)
    if wrong == other.serial:
        world.cast_doubt(other, bench)


def begin_with_a_wrong_label(world: World) -> None:
    """A new bearing is made, and perhaps reworked, before someone finds its label to be wrong."""
    bearing = world.bearings[0]
    true_serial = bearing.serial
    bearing.serial = _TYPO
    bench = world.chance.choice(BENCHES)
    finish_a_bearing(world, bearing, bench)
    computer_moves.sync_everything(world)
    world.chance.choice([finish_a_bearing, work_for_a_while])(world, bearing)
    bearing.serial = true_serial
    bearing.former_labels = (_TYPO,)
    is_corrected = office_moves.correct_the_number(world, bench, bearing, _TYPO, paper=0)
    assert is_corrected, "A wrong number cannot be corrected to one that is free."


def rework_well(world: World, bearing: TrueBearing) -> None:
    """This is the way out for any bearing that is held. Everything must have synced before."""
    with at_the_bench(world, world.chance.choice(BENCHES), bearing) as technician:
        technician.take_up_afresh(bearing.serial)
        technician.work()
    bearing.is_owed_a_release = True


def _park_before_the_gap_has_a_limit(world: World, bearing: TrueBearing, bench: str) -> None:
    part_file = world.shop.part_file_with_no_limit_on_the_gap
    with at_the_bench(world, bench, bearing, part_file) as technician:
        technician.remarks.append("has a part file with no limit on the gap")
        technician.take_up_afresh(bearing.serial)
        technician.bad_luck = 0.5
        technician.work(until="assemble.close")
        if technician.job:
            technician.park()


def _take_up(
    world: World, technician: Technician, serial: str, bad_luck: float = 0.1, stays: float = 0.5
) -> None:
    chance = world.chance
    technician.bad_luck = bad_luck
    technician.granter = chance.choice(INSPECTORS)
    technician.take_up(serial, stays_assembled=chance.happens(stays), moves=chance.happens(0.5))


def _work_a_stretch(world: World, technician: Technician) -> None:
    if world.chance.happens(0.5):
        technician.work(steps=world.chance.randrange(12))
    else:
        technician.work(until=world.chance.choice(["runout.", "verdict"]))


def _renumber(world: World, technician: Technician, bearing: TrueBearing, bench: str) -> None:
    if world.chance.happens(0.5):  # so the bench may hear of work that is later than its readings
        world.plant.sync(bench)
        technician.remarks.append("the bench syncs")
    if technician.renumber(bearing.serial):
        world.chance.choice([technician.work, technician.work, technician.park])()
    else:
        technician.abandon()
        bearing.papers.pop()  # it stays under the wrong number
        _own_up(technician, bearing)


def _own_up(technician: Technician, bearing: TrueBearing) -> None:
    """Begin under the right number, so that the log knows that the bearing was opened."""
    technician.take_up_afresh(bearing.serial)
    technician.work(steps=0)
    technician.park()
