"""These classes hold a gauge as a measurement records it, and its raw readings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from rig.log.model.stored import Stored
from rig.setup.roles import role_word
from rig_text import figure, joined, moment, phrase


class Readings(NamedTuple):
    """These are the readings of one gauge. What is not known is empty."""

    values: Sequence[float] = ()
    seconds: Sequence[float] = ()
    angles: Sequence[float] = ()
    marks: Sequence[float] = ()  # the index of the reading at the end of each turn or pass


Trace = Mapping[str, Readings]  # by the name of what was measured
PULL, PLAY = "values", "readings"  # the names of a pull, and of the play or the gap
CHECK_DUE = phrase("The gauge check is due.")


def role_at_bench(role: str, bench: str) -> str:
    """This is the name of a gauge that has no id."""
    return phrase("{role} at {bench}", role=role, bench=bench)


class GaugeUsed(Stored, frozen=True):
    role: str
    settings: Mapping[str, str]  # as `rig check` prints them for the bench file
    identity: str  # what it says of itself
    warnings: tuple[str, ...]
    calibration_overdue: bool = False
    check_due: bool = False
    at_bench: str | None = None  # where the job was moved from, if it measured there

    @property
    def id(self) -> str:
        return self.settings.get("id", "")

    @property
    def driver(self) -> str:
        return self.settings.get("driver", "")

    @property
    def unit(self) -> str:
        return self.settings.get("unit", "")

    @property
    def lever(self) -> str | None:
        return self.settings.get("lever")

    @property
    def accuracy(self) -> str | None:
        return self.settings.get("accuracy")

    @property
    def calibration_due(self) -> str | None:
        return self.settings.get("calibration_due")

    @property
    def calibration_certificate(self) -> str | None:
        return self.settings.get("calibration_certificate")

    @property
    def make(self) -> str:
        return self.identity or (phrase("read by eye") if self.driver == "manual" else self.driver)

    def known_as(self, bench: str) -> str:
        """A gauge with no id is known by its role and its bench."""
        bench = self.at_bench or bench
        if self.id or not bench:
            return self.id or role_word(self.role)
        return role_at_bench(role_word(self.role), bench)

    def names_at(self, bench: str) -> set[str]:
        """Give the names that it can be searched by, in lower case. A role means every bench's."""
        return {self.known_as(bench).casefold(), (self.id or self.role).casefold()}

    def __str__(self) -> str:
        facts = [self.make, self.id and phrase("id {id}", id=self.id)]
        if due := self.calibration_due:
            with suppress(ValueError):
                due = moment(date.fromisoformat(due))
            facts.append(
                phrase("calibration OVERDUE since {day}", day=due)
                if self.calibration_overdue
                else phrase("calibration due {day}", day=due)
            )
        if number := self.calibration_certificate:
            facts.append(phrase("calibration certificate {number}", number=number))
        return joined((role_word(self.role), joined((*facts, *self.warnings))), ": ")

    def rescaled(self, now: "GaugeUsed") -> dict[str, tuple[str, str]]:
        """Give the old and the new value of each setting that would make `now` read differently."""
        # Another kind of gauge has a unit of its own; but the lever is the same piece of steel.
        keys = ("lever", "unit", "scale") if now.driver == self.driver else ("lever",)
        both = {key: (self._setting(key), now._setting(key)) for key in keys}
        return {key: values for key, values in both.items() if values[0] != values[1]}

    def _setting(self, key: str) -> str:
        return figure(self.settings[key]) if key in self.settings else phrase("not set")


class Comparison(NamedTuple):
    """A comparison holds a gauge's readings of one known reference."""

    reference: float
    allowed: float
    readings: tuple[float, ...]
    written_in: str = ""  # the reference's unit in the bench file

    @property
    def error(self) -> float:
        """Give the largest error of the readings, with its sign."""
        farthest = max(self.readings, key=lambda reading: abs(reading - self.reference))
        return round(farthest - self.reference, 9)
