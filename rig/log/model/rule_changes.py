"""A rule of the shop, from the changes that were made to it at any bench or desk.

A change replaces those that it knew. Changes that knew nothing of each other fold field by field,
and the stricter wins: a removal, a role that is taken away, a demand. Of two different releases of
a part file that knew nothing of each other, neither counts until someone releases it again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from rig.log.model.events import (
    DemandsSet,
    Entry,
    GrantersNamed,
    PartReleased,
    PersonListed,
    Ruled,
)
from rig.log.model.job import only
from rig.log.model.people import ROLES, SIGNED, Demands, Person, Rules

_R = TypeVar("_R", bound=Ruled)
_Fields = Mapping[str, Any]  # a rule's state, as independent values
_Stricter = Callable[[str, Sequence[Any]], Any]  # it chooses among the values of one field


class RuleHistory(Generic[_R]):
    """The changes of one rule, and what each knew."""

    def __init__(self, changes: Iterable[Entry[_R]]) -> None:
        self.changes = sorted(changes, key=lambda entry: (entry.event.number, entry.hash))
        self._known: dict[str, set[str]] = {}
        for at, entry in enumerate(self.changes):
            self._known[entry.hash] = self._known_by(entry, self.changes[:at])

    def _known_by(self, entry: Entry[_R], earlier: Sequence[Entry[_R]]) -> set[str]:
        if entry.event.knew is not None:
            return set().union(*map(self._up_to, entry.event.knew))
        # Before format 4, it knew its own log, and one of the changes with the number before.
        number = entry.event.number
        own = [one for one in earlier if one.log == entry.log and one.event.number < number]
        known: set[str] = self._up_to(own[-1].hash) if own else set()
        if before := [one.hash for one in earlier if one.event.number == number - 1]:
            known |= set.intersection(*map(self._up_to, before))
        return known

    def _up_to(self, hash_: str) -> set[str]:
        return {hash_, *self._known.get(hash_, ())}

    def knows(self, later: Entry[Ruled], earlier: Entry[Ruled]) -> bool:
        return earlier.hash in self._known[later.hash]

    def latest(self, among: Sequence[Entry[_R]] | None = None) -> list[Entry[_R]]:
        """Give the changes that no other of them knew."""
        among = self.changes if among is None else among
        known = set().union(*(self._known[entry.hash] for entry in among))
        return [entry for entry in among if entry.hash not in known]


def rules_from(history: RuleHistory[Ruled]) -> Rules:
    by_name = defaultdict(list)
    for entry in only(PersonListed, history.changes):
        by_name[entry.event.person.name.casefold()].append(entry)
    people = tuple(_person(history, by_name[name]) for name in sorted(by_name))
    demands = _demands(history, only(DemandsSet, history.changes))
    if not people or any("manage" in person.roles and not person.left for person in people):
        return Rules(people, demands)
    # Managers have removed each other. Those who signed that must be able to repair it.
    signers = {entry.event.by.casefold() for entry in history.latest()}
    listed = (entry.event.person for name in signers for entry in by_name.get(name, ()))
    as_managers = {one.name: one for one in listed if "manage" in one.roles and not one.left}
    return Rules(people, demands, caretakers=tuple(as_managers.values()))


def _person(history: RuleHistory[Ruled], changes: Sequence[Entry[PersonListed]]) -> Person:
    def fields(person: Person) -> _Fields:
        roles = {role: role in person.roles for role in ROLES}
        return roles | {key: getattr(person, key) for key in ("badge", "pin", "left", "language")}

    def stricter(field: str, values: Sequence[Any]) -> Any:
        if field in ROLES:
            return all(values)
        return any(values) if field == "left" else values[-1]

    if len(latest := history.latest(changes)) == 1:
        return only(PersonListed, latest)[0].event.person
    states = [(entry, fields(entry.event.person)) for entry in changes]
    now = _folded(history, states, fields(Person("")), stricter)
    has_left = now["left"]
    return Person(
        name=changes[-1].event.person.name,
        roles=tuple(role for role in ROLES if now[role]),
        badge=None if has_left else now["badge"],
        pin=None if has_left else now["pin"],
        left=has_left,
        language=now["language"],
    )


def _demands(history: RuleHistory[Ruled], changes: Sequence[Entry[DemandsSet]]) -> Demands:
    def fields(demands: Demands) -> _Fields:
        pins = {f"pin {role}": role in demands.pin for role in SIGNED}
        return pins | {f"second {role}": role in demands.second_person for role in SIGNED}

    if len(latest := history.latest(changes)) == 1:
        return only(DemandsSet, latest)[0].event.demands
    states = [(entry, fields(entry.event.demands)) for entry in changes]
    now = _folded(history, states, fields(Demands()), lambda _, values: any(values))
    return Demands(
        pin=tuple(role for role in SIGNED if now[f"pin {role}"]),
        second_person=tuple(role for role in SIGNED if now[f"second {role}"]),
    )


def _folded(
    history: RuleHistory[Ruled],
    states: Sequence[tuple[Entry[Ruled], _Fields]],
    first: _Fields,
    stricter: _Stricter,
) -> _Fields:
    """Each event holds a whole state. It changes the fields that differ from what it saw."""
    changed: dict[str, _Fields] = {}

    def fold(entries: Sequence[Entry[Ruled]]) -> _Fields:
        now = dict(first)
        for field in first:
            writers = [entry for entry in entries if field in changed[entry.hash]]
            if values := [changed[entry.hash][field] for entry in history.latest(writers)]:
                now[field] = stricter(field, values)
        return now

    entries = [entry for entry, _ in states]
    for entry, state in states:
        known = [one for one in entries if history.knows(entry, one)]
        seen = fold(known)
        # Whoever lists a person anew decides on all of their fields.
        is_whole = "left" in state and (seen["left"] or not known)
        changed[entry.hash] = {
            k: value for k, value in state.items() if is_whole or value != seen[k]
        }
    return fold(entries)


def granters_by_bench(
    history: RuleHistory[GrantersNamed], changes: Sequence[Entry[GrantersNamed]]
) -> dict[str, tuple[str, ...] | None]:
    """Give each bench's `may_concede`, from some of the rule's changes. None means anyone."""
    found = {}
    for bench in dict.fromkeys(entry.event.bench for entry in changes):
        latest = history.latest([entry for entry in changes if entry.event.bench == bench])
        lists = [entry.event.names for entry in latest if entry.event.names is not None]
        in_all = (name for name in lists[0] if all(name in one for one in lists)) if lists else ()
        found[bench] = tuple(in_all) if lists else None
    return found


def current_release(history: RuleHistory[PartReleased]) -> Entry[PartReleased] | None:
    latest = history.latest()
    agree = len({entry.event.digest for entry in latest}) == 1
    return latest[-1] if agree else None
