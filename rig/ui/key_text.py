"""This module says which character a key types, however the terminal reports the key.

With the kitty protocol, a terminal may send only the name of a key, and no text.
"""

import re

from textual.events import Key
from textual.keys import key_to_character

_JOINERS = "\u200c\u200d"
# Textual cannot turn these names back into signs. The first ones are of the keypad.
_SIGNS = {
    "decimal": ".",
    "separator": ",",
    "subtract": "-",
    "add": "+",
    "multiply": "*",
    "divide": "/",
    "equal": "=",
    "minus": "-",
    "plus": "+",
    "slash": "/",
    "backslash": "\\",
    "underscore": "_",
    "at": "@",
}
# Some terminals send a letter with these keys.
_MODIFIER = re.compile(
    r"(.*\+)?(\w+_lock|iso_level\d_shift|(left|right)_(shift|control|alt|super|hyper|meta))"
)
_UNKNOWN = "\ufffd"


def is_text(character: str) -> bool:
    return character.isprintable() or character in _JOINERS


def text_of(event: Key) -> str:
    """Give the character that the key types, or an empty text."""
    if _MODIFIER.fullmatch(event.key):
        return ""
    if event.character:
        return event.character if is_text(event.character) else ""
    name = event.key.removeprefix("shift+")
    character = _SIGNS.get(name) or key_to_character(name) or ""
    if not (character and is_text(character)):
        return ""
    if name == event.key or character == " ":
        return character
    # What Shift makes of a digit or a sign depends on the keyboard, and a gap would go unseen.
    return character.upper() if character.isalpha() else _UNKNOWN
