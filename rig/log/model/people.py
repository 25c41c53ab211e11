"""This module says who may do what. A shop that lists nobody has no rules."""

from collections.abc import Callable, Collection, Mapping
from typing import Literal, NamedTuple, get_args

from msgspec import Struct

from rig.errors import InputError
from rig.log.model.stored import Stored
from rig_text import phrase, sentences

Role = Literal["assemble", "concede", "amend", "release", "manage"]
ROLES: tuple[Role, ...] = get_args(Role)
SIGNED: tuple[Role, ...] = ("concede", "amend", "release")  # these can demand more than a name
DOES: Mapping[Role, str] = {
    "assemble": "assemble bearings",
    "concede": "grant a concession",
    "amend": "correct, void or settle a record",
    "release": "release a part file",
    "manage": "change the list of people and its rules",
}
_MAY_NOT: Mapping[Role, Callable[[str], str]] = {
    "assemble": lambda name: phrase("{name} may not assemble bearings.", name=name),
    "concede": lambda name: phrase("{name} may not grant a concession.", name=name),
    "amend": lambda name: phrase("{name} may not correct, void or settle a record.", name=name),
    "release": lambda name: phrase("{name} may not release a part file.", name=name),
    "manage": lambda name: phrase(
        "{name} may not change the list of people and its rules.", name=name
    ),
}


class Person(Stored, frozen=True):
    name: str
    roles: tuple[Role, ...] = ()
    badge: str | None = None
    pin: str | None = None  # its hash
    left: bool = False
    language: str | None = None  # the code of the language that a bench shows them

    def __repr__(self) -> str:
        """The hash of the PIN is left out."""
        return f"Person({self.name!r}, {self.roles!r})"

    def is_called(self, text: str) -> bool:
        return text.casefold() in (self.name.casefold(), self.badge and self.badge.casefold())


class Demands(Stored, frozen=True):
    pin: tuple[Role, ...] = ()
    second_person: tuple[Role, ...] = ()


class Signature(NamedTuple):
    """A signature names people whose role and PIN have been checked."""

    by: str
    second: str | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return (self.by, self.second) if self.second else (self.by,)

    @property
    def in_words(self) -> str:
        if not self.second:
            return self.by
        return phrase("{first} and {second}", first=self.by, second=self.second)


class Rules(Struct, frozen=True):
    people: tuple[Person, ...] = ()
    demands: Demands = Demands()
    # If managers have removed each other, these are those managers, as they were before.
    caretakers: tuple[Person, ...] = ()

    def for_role(self, role: Role) -> "Rules":
        """A caretaker may change the list of people, and nothing else."""
        return Rules((*self.caretakers, *self.people), self.demands) if role == "manage" else self

    def person(self, name_or_badge: str) -> Person | None:
        return next((one for one in self.people if one.is_called(name_or_badge)), None)

    def is_open_to_all(self, role: Role) -> bool:
        """Say whether anyone may act in this role.

        A shop may list only its inspectors, and let anyone assemble.
        """
        if role == "assemble":
            return not any(role in one.roles for one in self.people)
        return not self.people

    def name_of(self, name_or_badge: str, role: Role) -> str:
        """Give the person's name for the record. Raise `InputError` unless they have the role."""
        person = self.person(name_or_badge)
        if person and person.left:
            raise InputError(
                phrase(
                    "{name} is no longer in the list of people. Enter another name.",
                    name=person.name,
                )
            )
        if self.is_open_to_all(role) or (person and role in person.roles):
            return person.name if person else name_or_badge
        if person is None:  # it is not repeated, since it may be a PIN that was typed too early
            raise InputError(phrase("That name or badge is not in the list of people. Check it."))
        raise InputError(
            sentences(_MAY_NOT[role](person.name), phrase("Ask a person who has that role."))
        )

    def wants_pin(self, name: str, role: Role) -> bool:
        """Say whether this person must give a PIN to sign in this role.

        Whoever manages the list could give themselves any role, so their PIN always counts.
        """
        if role == "manage":
            return bool(self.demands.pin or ((person := self.person(name)) and person.pin))
        return role in self.demands.pin

    def lacks_a_second(self, role: Role, signature: Signature, involved: Collection[str]) -> bool:
        """Say whether the signature still needs a second person.

        `involved` are the people whose own work is signed for.
        """
        own = {(p.name if (p := self.person(name)) else name).casefold() for name in involved}
        others = [name for name in signature.names if name.casefold() not in own]
        return role in self.demands.second_person and not others
