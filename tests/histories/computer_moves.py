"""What happens to the computers: syncs, wrong clocks, backups, restores and clones."""

from rig.errors import InputError
from tests.histories.plant import BENCHES, PLACES
from tests.histories.world import World


def sync_a_bench(world: World) -> None:
    bench = world.chance.choice(BENCHES)
    world.tell(f"{bench} syncs.")
    world.plant.sync(bench)


def sync_everything(world: World) -> None:
    world.tell("Everything syncs.")
    world.plant.sync_everything()


def set_a_clock(world: World) -> None:
    place = world.chance.choice(PLACES)
    days = world.chance.choice([0, -0.01, 365, -365])
    world.tell(f"The clock of {place} is set to be wrong by {days} days.")
    world.plant.clock_errors[place] = days


def back_up_the_benches(world: World) -> None:
    world.tell("The benches are backed up.")
    for bench in BENCHES:
        world.plant.back_up(bench)


def restore_or_clone_a_bench(world: World, bench: str = "", source: str = "") -> None:
    chance = world.chance
    bench = bench or chance.choice(BENCHES)
    source = source or chance.choice([bench, *BENCHES])
    if not world.plant.has_a_backup(source):
        return
    keeps_its_copy = chance.happens(0.3)
    copy = "keeps" if keeps_its_copy else "loses"
    world.tell(f"{bench} syncs, gets the backup of {source}, and {copy} its copy of the plant's.")
    world.plant.restore(bench, source, keeps_its_copy=keeps_its_copy)


def rebuild_a_bench_from_the_server(world: World) -> None:
    bench = world.chance.choice(BENCHES)
    try:
        world.plant.restore_from_the_server(bench)
    except InputError:  # the server has no whole log of that name, or several
        world.tell(f"{bench} syncs.")
    else:
        world.tell(f"{bench} syncs, and its log is rebuilt from the server.")


def back_up_the_server(world: World) -> None:
    world.tell("The server is backed up.")
    world.plant.back_up_the_server()


def restore_the_server(world: World) -> None:
    witness = world.chance.choice(BENCHES)
    world.tell(f"{witness} syncs, and the server goes back to its last backup.")
    world.plant.restore_the_server(witness)
