"""What the manager decides about people and part files, going by the log that is at hand."""

from msgspec.structs import replace

from rig.log.model.people import ROLES, Person, Signature
from rig.log.rules import releases
from rig.log.rules.people import list_person, rules_in, set_demands
from tests.histories.plant import BENCHES, PLACES
from tests.histories.world import INSPECTORS, INSPECTORS_ROLES, MANAGER, World

REVISIONS = ("A", "B", "C")
_SIGNED = Signature(MANAGER)


def list_the_people(world: World) -> None:
    """Nobody gets the role assemble, so that anyone may work at a bench."""
    managers_roles = tuple(role for role in ROLES if role != "assemble")
    people = [Person(MANAGER, managers_roles)]
    people += [Person(name, INSPECTORS_ROLES) for name in INSPECTORS]
    with world.plant.writer(BENCHES[0]) as log:
        for person in people:
            list_person(log, person.name, _SIGNED, lambda _, person=person: person)
    for bench in BENCHES:
        world.plant.sync(bench)


def change_a_person(world: World) -> None:
    chance = world.chance
    place = chance.choice(PLACES)
    name = INSPECTORS[0]  # the other one keeps amendments going
    role = chance.choice(INSPECTORS_ROLES)
    with world.plant.writer(place) as log:
        person = rules_in(log).person(name)
        if person is None:  # this log was restored, and has not synced since
            return
        if person.left:
            deed = f"lists {name} again, to {role}"
            changed = replace(person, left=False, roles=(role,))
            world.rules.removed.discard(name)
            world.rules.lost_roles.discard((name, role))
        elif chance.happens(0.25):
            deed = f"removes {name}"
            changed = replace(person, left=True)
            world.rules.removed.add(name)
        elif chance.happens(0.4):
            deed = f"changes the badge of {name}"
            changed = replace(person, badge=f"BADGE-{len(world.story)}")
        elif role in person.roles:
            deed = f"takes the role {role} from {name}"
            changed = replace(person, roles=tuple(one for one in person.roles if one != role))
            world.rules.lost_roles.add((name, role))
        else:
            deed = f"gives the role {role} to {name}"
            changed = replace(person, roles=(*person.roles, role))
            world.rules.lost_roles.discard((name, role))
        world.tell(f"At {place}, the manager {deed}.")
        list_person(log, name, _SIGNED, lambda _: changed)


def change_a_demand(world: World) -> None:
    place = world.chance.choice(PLACES)
    role = world.chance.choice(INSPECTORS_ROLES)
    with world.plant.writer(place) as log:
        rules = rules_in(log)
        if not rules.people:
            return
        roles = set(rules.demands.second_person) ^ {role}
        if role in roles:
            world.tell(f"At {place}, the manager demands a second person to {role}.")
            world.rules.second_person.add(role)
        else:
            world.tell(f"At {place}, the manager no longer demands a second person to {role}.")
            world.rules.second_person.discard(role)
        set_demands(log, _SIGNED, replace(rules.demands, second_person=tuple(sorted(roles))))


def release_a_part_file(world: World) -> None:
    place = world.chance.choice(PLACES)
    revision = world.chance.choice(REVISIONS)
    world.tell(f"At {place}, the manager releases revision {revision} of the part file.")
    with world.plant.writer(place) as log:
        releases.release(log, world.shop.revised(revision), _SIGNED)
    world.rules.revision = revision
