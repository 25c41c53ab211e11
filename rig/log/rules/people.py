"""This module reads and changes the list of people, and checks a signature against it."""

from collections.abc import Callable, Collection

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.model.events import DemandsSet, PersonListed, Ruled
from rig.log.model.people import DOES, Demands, Person, Role, Rules, Signature
from rig.log.model.records import Subject
from rig.log.model.rule_changes import rules_from
from rig.log.reader import Reader
from rig.log.rules.history import change, history_of
from rig.log.rules.pins import check_pin, must_have_one

PEOPLE = Subject(job="people", part="", serial="", simulated=False)
AskPin = Callable[[str], str]  # it is given the person's name


def rules_in(reader: Reader) -> Rules:
    return rules_from(history_of(reader, Ruled, PEOPLE))


def sign(reader: Reader, role: Role, by: str, second: str | None, ask_pin: AskPin) -> Signature:
    rules = rules_in(reader).for_role(role)
    signature = Signature(rules.name_of(by, role), second and rules.name_of(second, role))
    _check_pins(rules, signature, lambda name: rules.wants_pin(name, role), ask_pin)
    return signature


def sign_for_a_pin(
    reader: Reader, name: str, by: str, second: str | None, ask_pin: AskPin
) -> Signature:
    """Check who signs for a new PIN of the person `name`.

    A manager may set any PIN, and its owner may change it with the old one. Any two people may set
    a manager's, in case it is lost.
    """
    rules = rules_in(reader)
    signer = rules.person(by)
    other = second and rules.person(second)
    if signer and not signer.left:
        owner = rules.person(name)
        is_own_pin = signer.pin and signer.is_called(name)
        is_a_managers_pin = owner and "manage" in owner.roles and owner.pin
        if is_own_pin or (is_a_managers_pin and other and not other.left):
            signature = Signature(signer.name, other.name if other else None)
            _check_pins(rules, signature, lambda _: True, ask_pin)
            return signature
    return sign(reader, "manage", by, second, ask_pin)


def _check_pins(
    rules: Rules, signature: Signature, is_wanted: Callable[[str], bool], ask_pin: AskPin
) -> None:
    if signature.second and signature.by.casefold() == signature.second.casefold():
        raise InputError("--second: is the same person as --by. Name someone else.")
    for person in [must_have_one(rules.person(n)) for n in signature.names if is_wanted(n)]:
        check_pin(person, ask_pin(person.name))


def demand_a_second(
    reader: Reader, role: Role, signature: Signature, involved: Collection[str]
) -> None:
    if rules_in(reader).lacks_a_second(role, signature, involved):
        raise InputError(
            f"{signature.by} may not {DOES[role]} without a second person, since it is their own "
            "work. Name another person with --second."
        )


def list_person(
    log: BenchLog, name: str, signature: Signature, changed: Callable[[Person], Person]
) -> Person:
    def event(number: int) -> PersonListed:
        rules = rules_in(log)
        before = rules.person(name) or Person(name)
        person = changed(before)
        others = [one for one in rules.people if one.name != before.name]
        for other in others:
            if person.badge and other.is_called(person.badge):
                raise InputError(
                    f"--badge: {other.name} already has this badge. Use another badge."
                )
        _keep_a_manager(replace(rules, people=(*others, person)))
        return PersonListed(*signature, number, person)

    if known := rules_in(log).person(name):
        name = known.name  # it may have been given as a badge, which may change
    change(log, PEOPLE, event)
    return next(one for one in rules_in(log).people if one.name == name)


def set_demands(log: BenchLog, signature: Signature, demands: Demands) -> None:
    def event(number: int) -> DemandsSet:
        _keep_a_manager(replace(rules_in(log), demands=demands))
        return DemandsSet(*signature, number, demands)

    change(log, PEOPLE, event)


def _keep_a_manager(rules: Rules) -> None:
    managers = [one for one in rules.people if "manage" in one.roles and not one.left]
    if not managers:
        raise InputError(
            "Nobody would be able to change the list of people. First give someone the role "
            "manage, with `rig people set NAME --roles manage`."
        )
    if rules.demands.pin and not any(one.pin for one in managers):
        raise InputError(
            "No manager would have a PIN, so no manager could change the list. "
            "First set one with `rig people pin`."
        )
