"""What really happened in the plant. Nothing here reads a log, or knows how a status is made.

A bearing has a true value for each characteristic. Work on the bearing changes those values, and
nobody knows the new ones until they are measured. So a bearing is fit to ship only if each value
has been measured since it last changed, and is either good or was conceded by someone who saw it.

No two values in a history are equal. A number in a record therefore shows which state it is of.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from random import Random
from typing import NamedTuple

# These belong to the single parts, so only taking the bearing apart changes them.
OF_THE_PARTS = frozenset({"bed_radial", "bed_axial", "flatness", "own_gap"})


class Limits(NamedTuple):
    lower: float
    upper: float
    unit: str


@dataclass(eq=False)
class Value:
    number: float
    is_good: bool
    is_conceded: bool = False
    read_in: set[str] = field(default_factory=set)  # the ids of jobs

    def is_shown_as(self, number: float) -> bool:
        return math.isclose(self.number, number, rel_tol=1e-5)


class Chance(Random):
    """The one source of luck in a history."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._drawn: Iterator[int] = count()

    def happens(self, probability: float) -> bool:
        return self.random() < probability

    def value(self, limits: Limits, *, is_good: bool) -> Value:
        """Give a new value that is far enough from the limits to leave no doubt."""
        offset = next(self._drawn) / 1000
        if is_good:
            number = limits.lower + (limits.upper - limits.lower) * (0.4 + offset)
        else:
            number = limits.upper * (1.4 + offset)
        return Value(round(number, 6), is_good)


@dataclass(eq=False)
class Paper:
    """A record that a bench has logged, and what people have done to it since."""

    hash: str
    build: int  # see `TrueBearing.builds`
    measured: Mapping[str, float]  # without the values that a rework took over
    is_set_aside: bool = False  # by a void or a settlement
    amendments: set[str] = field(default_factory=set)  # their hashes


@dataclass(eq=False)
class TrueBearing:
    serial: str  # as its label reads now
    limits: Mapping[str, Limits]
    values: dict[str, Value] = field(default_factory=dict)  # those that someone has measured
    builds: int = 0  # how often it was built from its single parts
    former_labels: tuple[str, ...] = ()
    papers: list[Paper] = field(default_factory=list)
    old_rows: tuple[bool, ...] = ()  # whether it passed, for each inspection before the log began
    is_owed_a_release: bool = False  # it has passed, and nothing has cast doubt on that

    @property
    def is_new(self) -> bool:
        return not (self.builds or self.old_rows)

    def take_apart(self) -> None:
        self.values.clear()
        self.builds += 1

    def disturb(self) -> None:
        """Its screws were turned or it was knocked, but its single parts stay as they are."""
        self.values = {name: one for name, one in self.values.items() if name in OF_THE_PARTS}

    def change_only(self, name: str) -> None:
        self.values.pop(name, None)

    def has(self, name: str, number: float) -> bool:
        return name in self.values and self.values[name].is_shown_as(number)

    def is_described_by(self, numbers: Mapping[str, float]) -> bool:
        return all(name in numbers and self.has(name, numbers[name]) for name in self.limits)

    def concede(self, seen: Mapping[str, float]) -> None:
        for name, number in seen.items():
            if self.has(name, number):
                self.values[name].is_conceded = True

    @property
    def defects(self) -> list[str]:
        """Say why the bearing must not ship. The list is empty if it may."""
        found = []
        for name in self.limits:
            value = self.values.get(name)
            if value is None:
                found.append(f"{name} was not measured since it last changed")
            elif not (value.is_good or value.is_conceded):
                found.append(f"{name} is {value.number}, and nobody has conceded that")
        return found


@dataclass
class TrueRules:
    """What the manager last decided, in the order in which it really happened."""

    removed: set[str] = field(default_factory=set)
    lost_roles: set[tuple[str, str]] = field(default_factory=set)  # a name and a role
    second_person: set[str] = field(default_factory=set)  # the roles that demand one
    revision: str | None = None  # of the part file that was released last
