"""The keys of the bench screen. Each has one meaning; what has no key is in the menu."""

from collections.abc import Mapping
from enum import Enum

from rich.cells import cell_len

from rig.procedure.view import ANSWERS, Action, Option, Options, Prompt
from rig.setup.languages import Language
from rig_text import joined, phrase


class Command(Enum):
    """What the screen does by itself."""

    MENU = phrase("Menu")
    DETAILS = phrase("Details")
    PICTURE = phrase("Open picture")
    CERTIFICATE = phrase("Certificate")
    HISTORY = phrase("History")
    THEME = phrase("Light/dark")
    QUIT = phrase("Quit")
    LANGUAGE = phrase("Language")


Labels = Mapping[Action | Command, str]
KEYS: Labels = {
    Command.MENU: "F1",
    Action.BACK: "F2",
    Action.REPEAT: "F3",
    Action.OTHER: "F4",
    Command.DETAILS: "F5",
    Action.PARK: "F6",
    Action.CONCEDE: "F7",
    Command.HISTORY: "F8",
    Command.THEME: "F9",
    Action.RAN_OUT: "F10",
    Action.OPERATOR: "F11",
    Action.FAIL: "F12",
    Command.LANGUAGE: "^L",
    Command.PICTURE: "^O",
    Command.QUIT: "^Q",
}
# The footer has one row. These get its room in this order, and the rest are only in the menu.
OF_THE_STEP = (
    Command.MENU,
    Action.BACK,
    Action.REPEAT,
    Action.OTHER,
    Action.CONCEDE,
    Action.RAN_OUT,
    Command.PICTURE,
)
OF_THE_BEARING = (Command.DETAILS, Action.PARK, Action.FAIL)
SPARE = (Action.OPERATOR, Command.QUIT, Command.HISTORY, Command.THEME, Command.LANGUAGE)
MEANINGS = {key.lower().replace("^", "ctrl+"): meaning for meaning, key in KEYS.items()}
_SELDOM = (Action.SERIAL, Action.NOTE, Action.ABANDON, Action.MEASURED, Action.GIVE_UP)
# Technicians learn these numbers, so a new entry takes a free one. F2 to F12 are 32 to 42.
NUMBERS: Mapping[Action | Command, int] = {
    Action.BINDS: 1, Action.FREE: 2, Action.OFF_SCALE: 3, Action.SERIAL: 4, Action.NOTE: 5,
    Action.ABANDON: 6, Command.CERTIFICATE: 7, Action.ORDER: 8, Action.LOT: 9, Action.PART: 10,
    Action.CHECK: 11, Action.TYPED: 12, Action.RESTOCKED: 13, Action.MEASURED: 14,
    Action.TARE: 15, Action.MEAN: 16, Action.SKIP: 17, Action.GIVE_UP: 18, Action.KEEP: 19,
    Action.NEW: 20, Action.CLOSE: 21, Action.RESTORE: 22,
    Action.BACK: 32, Action.REPEAT: 33, Action.OTHER: 34, Command.DETAILS: 35, Action.PARK: 36,
    Action.CONCEDE: 37, Command.HISTORY: 38, Command.THEME: 39, Action.RAN_OUT: 40,
    Action.OPERATOR: 41, Action.FAIL: 42,
    Command.LANGUAGE: 43, Command.PICTURE: 44, Command.QUIT: 45,
}  # fmt: skip


def offered(prompt: Prompt, next_language: str, last_serial: str = "") -> Labels:
    """Give what can be done now, with labels. `last_serial` is of the last finished bearing."""
    labels = {one: label for one, label in prompt.actions.items() if one not in ANSWERS}
    commands = {one: one.value for one in Command} | {
        Command.CERTIFICATE: phrase("Certificate of {serial}", serial=last_serial),
        Command.LANGUAGE: next_language,  # which is found by someone who cannot read the rest
    }
    possible = {
        Command.DETAILS: bool(prompt.details),
        Command.PICTURE: bool(prompt.photo),
        Command.CERTIFICATE: bool(last_serial),
    }
    return dict([*labels.items(), *(one for one in commands.items() if possible.get(one[0], True))])


def in_the_menu(labels: Labels) -> Labels:
    return {meaning: labels[meaning] for meaning in NUMBERS if meaning in labels}


def numbered(labels: Labels, number: str) -> Action | Command | None:
    """Give the entry that has this number, if it is on offer."""
    return next((one for one in in_the_menu(labels) if str(NUMBERS[one]) == number), None)


def menu(labels: Labels, say: Language) -> Options:
    said = {one: say(label) for one, label in in_the_menu(labels).items()}
    width = max(map(cell_len, said.values()))
    rows = (
        Option(
            str(NUMBERS[one]), f"{label}{' ' * (width - cell_len(label))}  {KEYS.get(one, ''):3}"
        )
        for one, label in said.items()
    )
    return Options(tuple(rows))


def menu_labels(labels: Labels, *, between_bearings: bool = False) -> list[str]:
    """Give labels for F1 that name more and more entries, since nobody would look for them."""
    unnamed = (*KEYS, *_SELDOM, *(() if between_bearings else (Command.CERTIFICATE,)))
    own = [
        one.value if isinstance(one, Command) else label
        for one, label in in_the_menu(labels).items()
        if one not in unnamed
    ]
    return [
        phrase("Menu ({items})", items=joined([*own[:count], "…" if own[count:] else ""]))
        for count in range(1, len(own) + 1)
    ]
