"""A PIN is kept only as a salted hash, by scrypt."""

from rig.errors import InputError
from rig.log.model.people import Person
from rig_text import phrase, sentences

SHORTEST_PIN = 6
_LONGEST_PIN = 20


def hash_of(pin: str) -> str:
    from werkzeug.security import generate_password_hash

    if not (pin.isascii() and pin.isdecimal() and SHORTEST_PIN <= len(pin) <= _LONGEST_PIN):
        raise InputError(f"A PIN has {SHORTEST_PIN} to {_LONGEST_PIN} digits. Choose another.")
    return generate_password_hash(pin, "scrypt")


def must_have_one(person: Person | None) -> Person:
    if not (person and person.pin):
        said = (
            phrase("{name} has no PIN yet.", name=person.name)
            if person
            else phrase("That person has no PIN yet.")
        )
        raise InputError(sentences(said, phrase("A manager sets one with `rig people pin`.")))
    return person


def check_pin(person: Person, pin: str) -> None:
    from werkzeug.security import check_password_hash

    if not (person.pin and pin.isascii() and check_password_hash(person.pin, pin.strip())):
        raise InputError(phrase("That is not the PIN of {name}. Try again.", name=person.name))
