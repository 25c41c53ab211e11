"""The people and their rules, as text and as JSON. Neither holds the hash of a PIN."""

from collections.abc import Iterator

from msgspec.structs import asdict

from rig import figures
from rig.log.model.events import DemandsSet, Entry, GrantersNamed, PersonListed, Ruled
from rig.log.model.people import DOES, ROLES, Demands, Person, Signature
from rig.log.model.rule_changes import granters_by_bench
from rig.log.reader import Reader
from rig.log.rules.granters import Names, granters_history
from rig.log.rules.history import history_of
from rig.log.rules.people import PEOPLE, rules_in


def person_line(person: Person) -> str:
    if person.left:
        return f"{person.name} has left."
    facts = [", ".join(person.roles) or "no role", person.badge and f"badge {person.badge}"]
    facts += [person.pin and "has a PIN", person.language and f"language {person.language}"]
    return f"{person.name}: {'; '.join(filter(None, facts))}."


def rule_lines(reader: Reader) -> Iterator[str]:
    rules = rules_in(reader)
    yield from map(person_line, rules.people)
    yield from (f"Anyone may {DOES[role]}." for role in ROLES if rules.is_open_to_all(role))
    if rules.people:
        yield _demands_line(rules.demands)
    for person in rules.people:
        if not (person.left or person.pin) and any(
            rules.wants_pin(person.name, role) for role in person.roles
        ):
            yield f"{person.name} still needs a PIN. Set it with `rig people pin`."
    for person in rules.caretakers:
        yield f"No manager is left, so {person.name} may still change the list of people."
    yield from (_granters_line(bench, names) for bench, names in _granters(reader).items())


def rules_row(reader: Reader) -> dict[str, object]:
    rules = rules_in(reader)
    return {
        "people": [asdict(person) | {"pin": bool(person.pin)} for person in rules.people],
        **asdict(rules.demands),
        "may_concede": _granters(reader),
    }


def history_lines(reader: Reader) -> Iterator[str]:
    for entry, said in _history(reader):
        names = " and ".join(Signature(entry.event.by, entry.event.second).names)
        yield f"{figures.local_time(entry.time)}  {said} Changed by {names or 'the bench file'}."


def history_rows(reader: Reader) -> Iterator[dict[str, object]]:
    for entry, said in _history(reader):
        signed = {"by": entry.event.by or None, "second": entry.event.second}
        yield {"time": entry.time.isoformat(), **signed, "change": said, "hash": entry.hash}


def _history(reader: Reader) -> Iterator[tuple[Entry[Ruled], str]]:
    pins: dict[str, str | None] = {}
    for entry in (*history_of(reader, Ruled, PEOPLE).changes, *granters_history(reader).changes):
        match event := entry.event:
            case PersonListed(person=person):
                is_new, pins[person.name] = person.pin != pins.get(person.name), person.pin
                said = " The PIN is new." if is_new and person.pin else ""
                yield entry, person_line(person) + said
            case DemandsSet():
                yield entry, _demands_line(event.demands)
            case GrantersNamed():
                yield entry, _granters_line(event.bench, event.names)


def _granters(reader: Reader) -> dict[str, Names]:
    history = granters_history(reader)
    return granters_by_bench(history, history.changes)


def _demands_line(demands: Demands) -> str:
    pin, second = (", ".join(roles) or "nothing" for roles in (demands.pin, demands.second_person))
    return f"A PIN is needed for: {pin}. A second person is needed for: {second}."


def _granters_line(bench: str, names: Names) -> str:
    who = "anyone" if names is None else ", ".join(names) or "nobody"
    return f"The bench file of {bench or 'the bench'} lets these concede: {who}."
