"""What a scanned or typed text can mean.

A scanner types like a keyboard, so a text can be a badge, a bearing, an order, a part or a reading.
`Classifier.classify` gives a `Scan`, which knows each of these meanings. Where a serial number is
asked for and the text has more than one meaning, the technician is asked.

A serial number that comes from an option of the command line is no scan, and is not classified.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from rig.errors import InputError
from rig.log.model.events import Entry, Started
from rig.log.model.serials import same_serial
from rig.procedure.directory import BenchDirectory
from rig.procedure.jobs.order_list import OrderList
from rig.procedure.jobs.part_files import PartsInUse
from rig.procedure.step import Choice, Outcome, Step, choose_at
from rig.procedure.view import Prompt
from rig.setup.fields import SHORTEST_SCAN
from rig.setup.recipe import Recipe
from rig_text import phrase

_DECIMAL_NUMBER = re.compile(r"-?\d+[.,]\d+")
_CODE_IDENTIFIER = re.compile(r"\A\s*\][A-Za-z][0-9]\s*(?=\S)")
# The same keys, row by row, first without Shift and then with it.
_US_KEYS = (
    "1234567890-=qwertyuiop[]asdfghjkl;'\\zxcvbnm,./"
    '!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:"|ZXCVBNM<>?'
)  # fmt: skip
_GERMAN_KEYS = (
    "1234567890ß´qwertzuiopü+asdfghjklöä#yxcvbnm,.-"
    "!\"§$%&/()=?`QWERTZUIOPÜ*ASDFGHJKLÖÄ'YXCVBNM;:_"
)  # fmt: skip
_FRENCH_KEYS = (
    "&é\"'(-è_çà)=azertyuiop^$qsdfghjklmù*wxcvbn,;:!"
    "1234567890°+AZERTYUIOP¨£QSDFGHJKLM%µWXCVBN?./§"
)  # fmt: skip
# What a scanner that is set to a US keyboard has meant, on a German computer and on a French one.
_LAYOUTS = [str.maketrans(keys, _US_KEYS) for keys in (_GERMAN_KEYS, _FRENCH_KEYS)]
_TELLTALES = "ßéèçà"
# These stand for # and : on a German computer, and for some digits on a French one.
_WEAK_TELLTALES = re.compile(r"[§Ö] ?\d|^\D*[&\"'(]\D*[&\"'(_-]\D*$")
_USUAL_SERIAL = re.compile(r"[A-Za-z0-9 #./:_-]+")
_SURE_DIGITS = 5  # a shorter number may equal a serial number by chance


def without_identifier(scan: str) -> str:
    """Remove a prefix such as `]Q1`, by which a scanner tells the kind of code."""
    return _CODE_IDENTIFIER.sub("", scan) if _CODE_IDENTIFIER.search(scan) else scan


def _in_other_layouts(scan: str) -> dict[str, bool]:
    """Give what the scan may have been meant as, the likely first, and whether each is likely."""
    found = {}
    for layout in _LAYOUTS:
        if (meant := scan.translate(layout)) != scan:
            found[without_identifier(meant)] = _looks_mistyped(scan, meant)
    return dict(sorted(found.items(), key=lambda item: not item[1]))


def spellings(scan: str) -> list[str]:
    bare = without_identifier(scan)
    return list(dict.fromkeys([scan, bare, *_in_other_layouts(bare)]))


def _looks_mistyped(scan: str, meant: str) -> bool:
    if any(letter in scan for letter in _TELLTALES) or without_identifier(meant) != meant:
        return meant.isascii()
    return bool(_WEAK_TELLTALES.search(scan) and _USUAL_SERIAL.fullmatch(meant))


def are_alike(one: str, other: str) -> bool:
    """Say whether letters, numbers and signs follow each other in the same way."""

    def shape(text: str) -> str:
        return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]", "A", text))

    return shape(one) == shape(other) and "9" in shape(one)


@dataclass(frozen=True)
class Classifier:
    directory: BenchDirectory
    parts: PartsInUse
    orders: OrderList
    operator: str  # who is working now

    def classify(self, text: str) -> "Scan":
        stripped = text.strip()
        # A text of the program's own can be translated only as long as it is the same object.
        return Scan(text if stripped == text else stripped, self)


class Scan:
    """A text with its meanings. Each meaning is looked up when it is first asked for."""

    def __init__(self, text: str, bench: Classifier) -> None:
        self.text = text
        self.bare = without_identifier(text)
        self.is_short = len(text) < SHORTEST_SCAN  # it may be a key that was only brushed
        self.is_a_number = bool(_DECIMAL_NUMBER.fullmatch(text))
        self._bench = bench
        self._directory = bench.directory
        self._likely_spellings = spellings(text)[:2]

    @cached_property
    def badge(self) -> str | None:
        """This is the name of the person whose name or badge the text is."""
        if len(self.bare) < SHORTEST_SCAN:
            return None
        if self.bare.casefold() == self._bench.operator.casefold():
            return self._bench.operator
        return self._directory.operator_called(self.bare)

    @cached_property
    def open_job(self) -> Entry[Started] | None:
        """This is the job that can go on at this bench under that serial number."""
        return next(iter(self._directory.to_go_on_with(*self._likely_spellings)), None)

    @cached_property
    def known_bearing(self) -> str | None:
        """An earlier release may have logged a serial number with its code identifier."""
        return next(filter(self._directory.is_a_bearing, (self.text, self.bare)), None)

    @cached_property
    def order(self) -> str | None:
        """This is the listed order that the text is, unless a bearing has that number."""
        listed = filter(self._bench.orders.lines_of, spellings(self.text))
        return next((one for one in listed if not self._directory.is_a_bearing(one)), None)

    @property
    def resembles_an_order(self) -> bool:
        orders = self._bench.orders
        is_alike = any(are_alike(self.text, one) and self.text[0] == one[0] for one in orders.names)
        return is_alike or any(map(orders.may_mean, spellings(self.text)))

    @property
    def may_match_an_order_by_chance(self) -> bool:
        """A short number that is listed only with other leading zeros may be a serial number."""
        order = self.order or ""
        has_other_zeros = self._bench.orders.listed_as(order) != order.casefold()
        return has_other_zeros and len(re.sub(r"\D", "", order).lstrip("0")) < _SURE_DIGITS

    @property
    def is_a_part(self) -> bool:
        ids = map(str.casefold, self._bench.parts.recipes)
        return len(self.bare) >= SHORTEST_SCAN and self.bare.casefold() in ids

    @property
    def is_only_a_bearing(self) -> bool:
        """A text that is given as a name may in truth be a bearing's label."""
        is_a_bearing = self._fits_a_pattern(self.text) or self.known_bearing
        return bool(not self.is_short and is_a_bearing and not self.badge)

    def names(self, serial: str) -> bool:
        return any(same_serial(serial, one) for one in self._likely_spellings)

    def is_surely_a_serial(self, like: str | None) -> bool:
        """`like` is a serial number to compare with, for a part that has no pattern."""
        return any(
            self._directory.is_a_bearing(one)
            or self._fits_a_pattern(one)
            or (like is not None and are_alike(one, like))
            for one in spellings(self.text)
        )

    def as_a_serial(self, recipe: Recipe) -> "list[Meaning]":
        """Give what the text can mean where a serial number of this part is asked for."""
        if self.known_bearing:
            return [Serial(self.known_bearing)]
        scan = self.bare
        as_it_is = [Serial(scan)] if recipe.takes(scan) else []
        for meant, is_likely in _in_other_layouts(scan).items():
            fits_better = recipe.takes(meant) and not as_it_is
            if fits_better or is_likely or self._directory.is_a_bearing(meant):
                return [OtherLayout(meant), *as_it_is]
        if self.is_a_part:
            return [PartId(), *as_it_is]
        if self.badge:
            return [Badge(self.badge), *(as_it_is if any(map(str.isdigit, scan)) else [])]
        return [Serial(scan)]

    def _fits_a_pattern(self, text: str) -> bool:
        recipes = self._bench.parts.recipes.values()
        return any(recipe.serial_pattern and recipe.takes(text) for recipe in recipes)


class Serial(NamedTuple):
    serial: str


class OtherLayout(NamedTuple):
    """The text is this serial number, as a scanner with another keyboard layout types it."""

    serial: str


class Badge(NamedTuple):
    name: str


class PartId(NamedTuple):
    """The text is the id of a part."""


Meaning = Serial | OtherLayout | Badge | PartId


def doubt(title: str, why: str, *answers: Choice) -> Step:
    """Ask what a scan has meant. Another scan takes the place of an answer."""
    return choose_at(Prompt("identify.doubt", title, (why,), is_about_a_scan=True), *answers)


def take_as_a_serial(
    scan: Scan,
    recipe: Recipe,
    on_serial: Callable[[str], Outcome],
    on_badge: Callable[[str], Outcome],
) -> Outcome:
    """Act on the one meaning of a scan, or ask which of its meanings is right."""
    first, *others = scan.as_a_serial(recipe)
    answers: list[Choice] = []
    match first:
        case Serial(serial):
            return on_serial(serial)
        case Badge(name) if not others:
            return on_badge(name)
        case Badge(name):
            why = phrase("That is an operator's name or badge.")
            answers.append((phrase("It is my badge"), partial(on_badge, name)))
        case OtherLayout(meant):
            why = phrase("The scanner and this computer may have different keyboard layouts.")
            label = phrase("It should read {serial}", serial=meant)
            answers.append((label, partial(on_serial, meant)))
        case PartId():
            why = phrase("That is the id of a part, not the serial number of a bearing.")
    answers.append((phrase("I will scan it again"), lambda: None))
    if others:
        label = phrase("{scan} is the serial number", scan=scan.bare)
        answers.append((label, partial(on_serial, scan.bare)))
    return doubt(phrase("What is {scan}?", scan=scan.bare), why, *answers)


def take_as_a_name(scan: Scan, on_name: Callable[[str], Outcome]) -> Outcome:
    if not scan.is_only_a_bearing:
        return on_name(scan.text)
    return doubt(
        phrase("Is {name} your name or badge?", name=scan.text),
        phrase("That is a bearing's serial number."),
        (phrase("No, I will scan my badge"), lambda: None),
        (phrase("Yes, that is me"), partial(on_name, scan.text)),
    )


def take_as_the_answer(scan: Scan, step: Step, prompt: Prompt) -> Outcome:
    """Give the text to the step, if its prompt can take it."""
    if prompt.entry and prompt.entry.is_a_name and scan.is_only_a_bearing:
        raise InputError(phrase("That is a bearing's serial number. Type a name, or scan a badge."))
    if prompt.enter is None:
        raise InputError(phrase("Type the number of an answer."))
    if scan.text and not prompt.entry:
        raise InputError(phrase("Nothing is to be typed or scanned here. Go on without typing."))
    return step.enter(scan.text if prompt.asks in ("serial", "confirm") else scan.bare)
