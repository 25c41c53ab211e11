"""What must hold once everything has synced. Each check compares the logs with the truth."""

from contextlib import ExitStack
from itertools import islice

from rig.errors import InputError
from rig.log.bearings import find_bearing, held_bearings, logged_as, with_status
from rig.log.filters import Filter
from rig.log.model.people import Role
from rig.log.model.reasons import reason_for
from rig.log.model.records import Status
from rig.log.reader import Reader
from rig.log.rules.people import rules_in, sign
from rig.log.rules.releases import release_of
from tests.histories.computer_moves import sync_everything
from tests.histories.plant import PLACES, SERVER
from tests.histories.rule_moves import REVISIONS
from tests.histories.truth import TrueBearing
from tests.histories.world import INSPECTORS_ROLES, World


class BrokenPromiseError(AssertionError):
    """The logs contradict the truth, or each other."""


def sync_and_check(world: World) -> list[TrueBearing]:
    """Give the bearings that are held."""
    sync_everything(world)
    held = []
    with ExitStack() as stack:
        logs = {place: stack.enter_context(world.plant.reader(place)) for place in PLACES}
        for bearing in world.bearings:
            status = _agreed_status(logs, bearing)
            _check_the_release(bearing, status)
            _check_that_nothing_is_lost(logs, bearing)
            if not status.released:
                _check_the_reason(logs[SERVER], bearing)
                held.append(bearing)
        _check_the_watches(world, logs)
        _check_the_people(world, logs)
        _check_the_part_file(world, logs)
    return held


def _promise(is_kept: object, otherwise: str) -> None:
    if not is_kept:
        raise BrokenPromiseError(otherwise)


def _agreed_status(logs: dict[str, Reader], bearing: TrueBearing) -> Status:
    """A list of records gets its statuses by a shortcut, so that is asked too."""
    answers = {}
    for place, log in logs.items():
        found = find_bearing(log, bearing.serial)
        answers[place] = found.status if found else Status.UNKNOWN
        records = log.records(Filter(serial=bearing.serial), plant_wide=True)
        for record in with_status(log, islice(records, 1)):
            answers[f"the list at {place}"] = record.status
    said = ", ".join(f"{place} says {status}" for place, status in answers.items())
    _promise(len(set(answers.values())) == 1, f"The logs disagree on {bearing.serial}: {said}.")
    return answers[SERVER]


def _check_the_release(bearing: TrueBearing, status: Status) -> None:
    serial = bearing.serial
    if status.released:
        _promise(not bearing.defects, f"{serial} is released, but {'; '.join(bearing.defects)}.")
    else:
        _promise(not bearing.is_owed_a_release, f"{serial} has honestly passed, but is {status}.")


def _check_that_nothing_is_lost(logs: dict[str, Reader], bearing: TrueBearing) -> None:
    for place, log in logs.items():
        serials = (bearing.serial, *bearing.former_labels)
        records = {one.hash: one for serial in serials for one in logged_as(log, serial)}
        for number, paper in enumerate(bearing.papers, 1):
            name = f"record {number} of {bearing.serial}"
            _promise(paper.hash in records, f"At {place}, {name} is lost.")
            amendments = {one.hash for one in records[paper.hash].amendments}
            _promise(paper.amendments <= amendments, f"At {place}, {name} lacks an amendment.")


def _check_the_reason(log: Reader, bearing: TrueBearing) -> None:
    found = find_bearing(log, bearing.serial)
    if found is None:  # only a bearing with no record can be unheard of, as checked before
        return
    _promise(found.is_intact, "The server's log is not intact.")
    _promise(reason_for(found), f"{bearing.serial} is held for no reason.")
    listed = {one.subject.bearing for one in held_bearings(log, Filter())}
    _promise(found.subject.bearing in listed, f"{bearing.serial} is held, but not listed as held.")


def _check_the_watches(world: World, logs: dict[str, Reader]) -> None:
    for place in (SERVER, PLACES[0]):
        log = logs[place]
        watched = {one.subject.bearing: one.status for one in world.watches[place].held(log)}
        listed = {one.subject.bearing: one.status for one in held_bearings(log, Filter())}
        _promise(watched == listed, f"At {place}, the browser holds {watched}, not {listed}.")


def _check_the_people(world: World, logs: dict[str, Reader]) -> None:
    truth = world.rules
    rules = [rules_in(log) for log in logs.values()]
    _promise(all(one == rules[0] for one in rules), f"The logs disagree on the rules: {rules}.")
    barred = truth.lost_roles | {(n, role) for n in truth.removed for role in INSPECTORS_ROLES}
    for name, role in sorted(barred):
        _promise(not _may_sign(logs[SERVER], name, role), f"{name} may {role} again.")
    for role in sorted(truth.second_person):
        is_demanded = role in rules[0].demands.second_person
        _promise(is_demanded, f"The demand for a second person to {role} is lost.")


def _may_sign(log: Reader, name: str, role: Role) -> bool:
    try:
        sign(log, role, name, None, ask_pin=str)
    except InputError:
        return False
    return True


def _check_the_part_file(world: World, logs: dict[str, Reader]) -> None:
    if world.rules.revision is None:
        return
    outdated = [revision for revision in REVISIONS if revision != world.rules.revision]
    for place, log in logs.items():
        for revision in outdated:
            is_released = release_of(log, world.shop.revised(revision))
            _promise(not is_released, f"At {place}, the outdated revision {revision} is released.")
