"""A characteristic is declared before it is measured. A result is one with its value."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, Literal, get_args

from rig import figures
from rig.log.model.stored import Stored
from rig.log.model.wording import OUTCOMES
from rig.setup.roles import ROLES, role_word
from rig_text import Text, figure, joined, phrase, phrase_in, sentences, text_of

Verdict = Literal["pass", "fail", "concession", "abandoned", "unjudged"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
# A deviation is the spread of a dial's readings, such as run-out. "own" is the shop's own value.
Quantity = Literal["resistance", "deviation", "setting", "own"]
Source = Literal["gauge", "typed", "imported", "corrected"]
_SOURCES: Mapping[Source, str] = {
    "gauge": phrase_in("source", "gauge"),
    "typed": phrase_in("source", "typed"),
    "imported": phrase_in("source", "imported"),
    "corrected": phrase_in("source", "corrected"),
}

SHOP_PREFIX = "own_"  # keeps the names of a shop's own values apart from ours


def within(value: float, lower: float | None, upper: float | None) -> bool:
    return (lower is None or value >= lower) and (upper is None or value <= upper)


@lru_cache(maxsize=1024)
def _column(name: str, what: str, unit: str) -> str:
    return "_".join(filter(None, [name, what, unit.lower()]))


class Characteristic(Stored, frozen=True):
    name: str
    label: str
    quantity: Quantity
    unit: str
    lower: float | None = None
    upper: float | None = None
    target: float | None = None

    @property
    def limits(self) -> str:
        return figures.limits(self.lower, self.upper, self.unit)

    @property
    def needs_no_verdict(self) -> bool:
        """Say whether this is a value of the shop's own that has no limits."""
        return self.quantity == "own" and self.lower is None and self.upper is None

    @property
    def plausible(self) -> tuple[float, float]:
        """Beyond these, a value is a slip of the hand or of the unit."""
        from rig.setup.parts.common import LARGEST_RUNOUT

        if self.quantity == "own":
            return -math.inf, math.inf
        return 0.0, LARGEST_RUNOUT if self.quantity == "deviation" else math.inf

    @property
    def short_name(self) -> str:
        """In English, its name. Another language has only the role's word, or else the label."""
        if self.quantity == "own":
            return self.label
        if self.name in ROLES or not isinstance(self.label, Text):
            return role_word(self.name)
        return text_of(self.name, self.label.form)

    def column(self, what: str = "") -> str:
        """Its key in JSON and tables, such as `radial_mm` or `radial_upper_mm`."""
        return _column(self.name, what, self.unit)

    def admits(self, value: float) -> bool:
        return within(value, self.lower, self.upper)

    def digits_of(self, value: float) -> str:
        """With more decimals than usual where rounding would carry it across a limit."""
        if self.quantity == "own":  # as it was typed, since only the shop knows what matters
            return figure(f"{value:z.10f}".rstrip("0").removesuffix("."))
        shown = figures.digits(value, self.unit, self.target)
        for decimals in range(len(shown.partition(".")[2]) + 1, 13):
            if self.admits(float(shown)) == self.admits(value):
                break
            shown = f"{value:z.{decimals}f}"
        return figure(shown)

    def amount_of(self, value: float) -> str:
        return figure(f"{self.digits_of(value)} {self.unit}")

    def result(self, value: float, verdict: Verdict | None = None, **more: Any) -> "Result":
        """Judged by the limits, unless a verdict is given."""
        if verdict is None and self.needs_no_verdict:
            verdict = "unjudged"
        verdict = verdict or ("pass" if self.admits(value) else "fail")
        return Result(*self._declared(), value=value, verdict=verdict, **more)

    def missed(self, value: float, event: int) -> "OutOfLimits":
        return OutOfLimits(*self._declared(), value=value, event=event)

    def _declared(self) -> list[Any]:
        return [getattr(self, name) for name in Characteristic.__struct_fields__]


class RingDetails(Stored, frozen=True):
    """How the pulls behind a resistance were spread. Log format 1 has only the first two."""

    pulls: int
    breakaway: float | None
    places: tuple[tuple[float, float], ...] = ()  # degrees and resistance
    covered: str = ""
    remarks: tuple[str, ...] = ()
    lowest: float | None = None
    lowest_at: str = ""
    highest: float | None = None
    highest_at: str = ""


class Shape(Stored, frozen=True):
    """What a run-out is made of. See `rig.measure.runout`."""

    eccentricity: float | None
    direction: float | None
    ovality: float | None
    waviness: float | None
    waves: int | None
    hints: tuple[str, ...]


class Result(Characteristic, frozen=True, kw_only=True):
    value: float
    verdict: Verdict
    uncertainty: float | None = None  # standard
    source: Source = "gauge"
    events: tuple[int, ...] = ()  # those that hold its raw readings
    ring: RingDetails | None = None
    shape: Shape | None = None
    guard_band: float | None = None  # of a corrected value, which has no uncertainty of its own
    last_measured: bool = False  # the job was failed before any decision on this value
    taken_over: bool = False  # by a rework, from the record before

    def __post_init__(self) -> None:
        if self.verdict == "pass" and not self.admits(self.value):
            raise ValueError(f"{self.label} of {self.value} {self.unit} cannot pass its limits")

    @property
    def for_information(self) -> bool:
        """Say whether the value is only recorded, and has no part in the bearing's verdict."""
        return self.needs_no_verdict and self.verdict == "unjudged"

    @property
    def verdict_word(self) -> str:
        """Give the verdict as people read it. "Unjudged" would suggest that work is missing."""
        return phrase("for information") if self.for_information else OUTCOMES[self.verdict]

    @property
    def digits(self) -> str:
        return self.digits_of(self.value)

    @property
    def amount(self) -> str:
        return self.amount_of(self.value)

    @property
    def against_its_limits(self) -> str:
        return phrase(
            "{label}: measured {value}, allowed {limits}.",
            label=self.label,
            value=self.amount,
            limits=self.limits,
        )

    @property
    def origin(self) -> str:
        source = _SOURCES[self.source]
        return phrase("{source}, last measured", source=source) if self.last_measured else source

    @property
    def too_near(self) -> bool:
        """Whether a dial's value has failed by the guard band alone."""
        missed = self.verdict in ("fail", "concession") and self.quantity == "deviation"
        return missed and self.admits(self.value)

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.ring.remarks if self.ring else ()

    @property
    def hints(self) -> tuple[str, ...]:
        return self.shape.hints if self.shape else ()

    @property
    def extremes(self) -> tuple[float, float] | None:
        """The ring's lowest and highest place."""
        if (ring := self.ring) is None or ring.lowest is None or ring.highest is None:
            return None
        return ring.lowest, ring.highest

    @property
    def no_place_within(self) -> bool:
        places = self.ring.places if self.ring else ()
        return bool(places) and not any(self.admits(level) for _, level in places)

    @property
    def round_the_ring(self) -> str:
        """What the pulls covered, and their lowest and highest place; empty if not known."""
        if not ((ring := self.ring) and self.extremes):
            return ""
        if len(ring.places) == 1:
            return phrase("Positions: {covered}.", covered=ring.covered)
        lowest, highest = (figures.amount(end, self.unit, self.target) for end in self.extremes)
        return sentences(
            phrase("Positions averaged: {covered}.", covered=ring.covered),
            phrase("Lowest: {value} ({position}).", value=lowest, position=ring.lowest_at),
            phrase("Highest: {value} ({position}).", value=highest, position=ring.highest_at),
        )


def verdict_of(results: Iterable[Result]) -> Verdict:
    """Give the verdict that these results make. With nothing to judge, that is a fail."""
    verdicts = {result.verdict for result in results if not result.for_information}
    if not verdicts or "fail" in verdicts:
        return "fail"
    if "concession" in verdicts:
        return "concession"
    return "unjudged" if "unjudged" in verdicts else "pass"


class OutOfLimits(Characteristic, frozen=True, kw_only=True):
    """A value out of limits that the record's results do not hold."""

    value: float
    event: int
    reason: str | None = None  # for dropping it
    off_scale: bool = False  # then `value` is only the limit that it was beyond

    def __str__(self) -> str:
        label = self.label
        limits = self.limits
        if self.off_scale:
            return phrase("{label} off the scale ({limits})", label=label, limits=limits)
        amount = self.amount_of(self.value)
        return phrase("{label} {amount} ({limits})", label=label, amount=amount, limits=limits)

    @property
    def explained(self) -> str:
        return joined((str(self), self.reason or phrase("no reason was recorded")), ": ")
