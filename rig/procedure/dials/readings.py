"""These steps take a dial's readings one by one: at given places, or the lowest and highest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rig.errors import InputError
from rig.log.model.results import Characteristic
from rig.log.model.steps import DialsRead
from rig.procedure.dials.contact import Contacts
from rig.procedure.gauges.fitness import check_dial
from rig.procedure.gauges.station import BenchGauge, NoReadingError, Station
from rig.procedure.gauges.typed import TypedNumbers
from rig.procedure.step import Choices, Outcome, Step, choose
from rig.procedure.view import Action, Dial, Dials, Keys, Prompt, Sketch
from rig.setup.roles import gauge_name
from rig_drivers.readings import Report
from rig_text import phrase

_SETTLED = 0.1  # of the limit: a dial that moves more is not at rest yet
_SETTLING_TIME = 0.3  # seconds
_ZERO_IT = phrase(
    "Zero the dial gauge at the lowest point. Then find the highest reading, and type it."
)
_BELOW_ZERO = phrase("If the needle goes below zero, type a minus sign, as in -0.02.")


@dataclass(frozen=True)
class DialTask:
    name: str  # of the result
    role: str  # of the gauge
    label: str
    limit: float
    lower: float | None = None
    stretch: tuple[float, float] = (0.0, 0.0)  # from and to, where a way is measured in pieces
    judged: bool = True  # if not, `limit` only says how still the dial must stand

    @property
    def piece(self) -> str:
        """This name tells the tasks of one stage apart."""
        return f"{self.name} from {self.stretch[0]:g}" if self.stretch[0] else self.name

    @property
    def span(self) -> float:
        """This is the width that the dial must resolve."""
        return self.limit - (self.lower or 0.0)

    @property
    def characteristic(self) -> Characteristic:
        return Characteristic(self.name, self.label, "deviation", "mm", self.lower, self.limit)

    def on(self, stretch: tuple[float, float]) -> "DialTask":
        return replace(self, stretch=stretch)

    def dial(self, **state: Any) -> Dial:
        return Dial(
            self.name,
            self.role,
            self.label,
            self.lower,
            self.limit if self.judged else None,
            **state,
        )


def spread(values: Sequence[float]) -> float:
    """Give the highest less the lowest, rounded so that a value on its limit does not fail."""
    return round(max(values) - min(values), 9)


def live_dial(
    station: Station,
    task: DialTask,
    values: Sequence[float],
    angles: Sequence[float] = (),
    value_of: Callable[[Sequence[float]], float] = spread,
) -> Dial:
    gauge = station.gauges[task.role]
    reading = gauge.reading
    so_far = value_of(values) if len(values) > 1 else None
    return task.dial(
        reading=reading.value if reading else None,
        spread=so_far,
        tone="bad" if task.judged and so_far is not None and so_far > task.limit else "neutral",
        angles=angles[: len(values)],
        values=values,
        live=gauge.live,
    )


def require_live(station: Station, tasks: Sequence[DialTask]) -> None:
    for task in tasks:
        if station.gauges[task.role].reading is None:
            raise NoReadingError(task.role)
        check_dial(station, task.role, task.span)


def _doubt_of(so_far: float, task: DialTask, numbers: TypedNumbers, *, last: bool) -> str | None:
    """A good part may well have a tenth of its limit. None at all is a dial that does not touch."""
    if so_far >= 5 * task.limit or (last and so_far <= task.limit / 50):
        return phrase(
            "The readings differ by {difference}, and the limit is {limit}.",
            difference=numbers.shown(so_far),
            limit=numbers.shown(task.limit),
        )
    return None


def _doubt_of_digits(value: float, gauge: BenchGauge, numbers: TypedNumbers) -> str | None:
    """A reading that is too small for the dial to show may have a zero too many."""
    division = gauge.resolution("mm")
    if not (gauge.typed and 0 < abs(value) < division - 1e-9):
        return None
    return phrase(
        "{value} is less than one division of the dial gauge, {division}.",
        value=numbers.shown(value),
        division=numbers.shown(division),
    )


class TypedExtremes(Step):
    """This step asks for a mechanical dial's lowest and highest reading, or for its range."""

    def __init__(
        self,
        key: str,
        station: Station,
        task: DialTask,
        lines: tuple[str, ...],
        finish: Callable[[float, float], DialsRead],
        sketch: Sketch | None,
    ) -> None:
        self._key = key
        self._station = station
        self._task = task
        self._lines = lines
        self._finish = finish
        self._sketch = sketch
        self._numbers = TypedNumbers(station.gauges[task.role].setup.typed_unit, "mm")
        self._from_zero = station.gauges[task.role].setup.metrology.reading == "range"
        self._lowest: float | None = 0.0 if self._from_zero else None

    def prompt(self) -> Prompt:
        label = self._task.label
        if self._from_zero:
            return Prompt(
                f"{self._key}.typed",
                phrase("{label}: zero, then type the highest reading", label=label),
                (*self._lines, _ZERO_IT),
                phrase("OK"),
                self._numbers.field(phrase("Highest reading"), "range"),
                picture=Dials((self._task.dial(),)),
                sketch=self._sketch,
            )
        if self._lowest is None:
            title = phrase("{label}: type the lowest reading", label=label)
            line = _BELOW_ZERO
            entry = self._numbers.field(phrase("Lowest reading"), "lowest")
        else:
            title = phrase("{label}: type the highest reading", label=label)
            line = phrase(
                "The lowest reading was {value}.", value=self._numbers.shown(self._lowest)
            )
            entry = self._numbers.field(phrase("Highest reading"), "highest")
        return Prompt(
            f"{self._key}.typed",
            title,
            (*self._lines, line),
            enter=phrase("OK"),
            entry=replace(entry, once_queried=self._once_queried),
            picture=Dials((self._task.dial(),)),
            actions={} if self._lowest is None else {Action.BACK: phrase("Back")},
            sketch=self._sketch,
        )

    def _once_queried(self, text: str) -> bool:
        if self._lowest is None:
            return False
        so_far = spread([self._lowest, self._numbers.parse(text)])
        return self._task.limit / 50 < so_far <= self._task.limit / 10

    def act(self, action: Action) -> Outcome:
        self._lowest = None
        return None

    def enter(self, text: str) -> Outcome:
        check_dial(self._station, self._task.role, self._task.span)
        value = self._numbers.parse(text)
        doubt = _doubt_of_digits(value, self._station.gauges[self._task.role], self._numbers)
        if self._lowest is None:
            self._numbers.question(value, doubt)
            self._lowest = value
            return None
        if value < self._lowest and self._from_zero:
            raise InputError(
                phrase(
                    "That value is below zero. Zero the dial gauge at the lowest point, "
                    "and measure again."
                )
            )
        if value < self._lowest:
            raise InputError(
                phrase(
                    "That value is below the lowest reading, {lowest}. Type the highest reading, "
                    "or go back. A reading below zero needs a minus sign.",
                    lowest=self._numbers.shown(self._lowest),
                )
            )
        doubt = doubt or _doubt_of(
            spread([self._lowest, value]), self._task, self._numbers, last=True
        )
        self._numbers.question(value, doubt)
        return self._unless_the_minus_is_missing(self._lowest, value)

    def _unless_the_minus_is_missing(self, lowest: float, highest: float) -> Outcome:
        """A person is asked about the sign, but only if the verdict depends on it."""
        as_typed = self._finish(lowest, highest)
        if lowest <= 0 or self._station.keys is Keys.PROGRAM:
            return as_typed
        with_a_minus = self._finish(-lowest, highest)
        [result] = as_typed.measured.values()
        [other] = with_a_minus.measured.values()
        if result.verdict == other.verdict:
            return as_typed
        shown = self._numbers.shown
        return choose(
            f"{self._key}.sign",
            phrase("Did the needle go below zero?"),
            [phrase("To avoid this question, zero the dial gauge before you turn the part.")],
            (phrase("Yes, the lowest was {value}", value=shown(-lowest)), lambda: with_a_minus),
            (phrase("No, the lowest was {value}", value=shown(lowest)), lambda: as_typed),
        )


class Stops(Step):
    """This step takes one reading of each dial at each of several places, live or typed."""

    def __init__(
        self,
        key: str,
        station: Station,
        tasks: Sequence[DialTask],
        places: Sequence[str],
        contacts: Contacts,
        finish: Callable[[Mapping[str, list[float]]], Outcome],
        *,
        lines: tuple[str, ...] = (),
        angles: Sequence[float] = (),
        value_of: Callable[[Sequence[float]], float] = spread,
        choices: Choices | None = None,
        sketch: Sketch | None = None,
    ) -> None:
        self._sketch = sketch
        self._value_of = value_of
        self._contacts = contacts
        self._choices = choices or {}
        self._key = key
        self._station = station
        self._tasks = tasks
        self._places = places
        self._finish = finish
        self._lines = lines
        self._angles = angles
        self._values: dict[str, list[float]] = {task.role: [] for task in tasks}
        self._typed = {
            task: TypedNumbers(gauge.setup.typed_unit, "mm", keyed=gauge.keyed)
            for task in tasks
            if not (gauge := station.gauges[task.role]).live
        }

    @property
    def reads(self) -> list[str]:
        return list(self._values)

    @property
    def _place(self) -> int:
        return min(map(len, self._values.values()))

    def _to_type(self) -> list[DialTask]:
        return [task for task in self._typed if len(self._values[task.role]) == self._place]

    def prompt(self) -> Prompt:
        typing = next(iter(self._to_type()), None)
        picture = Dials(
            tuple(
                live_dial(self._station, t, self._values[t.role], self._angles, self._value_of)
                for t in self._tasks
            ),
            self._angles[self._place] if self._angles else None,
            self._station.dial_division,
        )
        if not self._place and (proof := self._contacts.prompt(self._key, self._lines, picture)):
            return replace(proof, sketch=self._sketch)
        return Prompt(
            f"{self._key}.stop.{self._place}",
            phrase(
                "{instruction} ({number} of {total})",
                instruction=self._places[self._place],
                number=self._place + 1,
                total=len(self._places),
            ),
            self._lines,
            enter=phrase("OK") if typing else phrase("Take the reading"),
            entry=self._typed[typing].field(gauge_name(typing.role), "reading", typing.role)
            if typing
            else None,
            picture=picture,
            actions={action: label for action, (label, _) in self._choices.items()}
            | ({Action.BACK: phrase("Back")} if any(self._values.values()) else {}),
            sketch=None if self._place else self._sketch,
        )

    def hear(self, role: str, report: Report) -> Outcome:
        # Between stops, a table that leaves the dial and comes back proves it too.
        if not (self._place and role in self._values and self._contacts.touches(role)):
            self._contacts.hear(role, report)
        return None

    def act(self, action: Action) -> Outcome:
        if action in self._choices:
            return self._choices[action][1]()
        keep = max(map(len, self._values.values())) - 1
        for values in self._values.values():
            del values[keep:]
        return None

    def enter(self, text: str) -> Outcome:
        to_type = self._to_type()
        # Live dials are read with the last Enter at this place.
        taken = self._read_live() if len(to_type) <= 1 else {}
        if to_type:
            taken[to_type[0].role] = self._read_typed(to_type[0], text)
        for role, value in taken.items():
            self._values[role].append(value)
        if self._place < len(self._places):
            return None
        values = self._values
        self._values = {role: [] for role in self._values}
        return self._finish(values)

    def _read_typed(self, task: DialTask, text: str) -> float:
        check_dial(self._station, task.role, task.span)
        numbers = self._typed[task]
        before = self._values[task.role]
        value = numbers.parse(text)
        doubt = _doubt_of_digits(value, self._station.gauges[task.role], numbers)
        so_far = spread([*before[-1:], value])
        numbers.question(value, doubt or _doubt_of(so_far, task, numbers, last=False))
        return value

    def _read_live(self) -> dict[str, float]:
        live = [task for task in self._tasks if task not in self._typed]
        require_live(self._station, live)
        taken = {}
        for task in live:
            gauge = self._station.gauges[task.role]
            latest = gauge.recent[-1]
            settling = [r.value for r in gauge.recent if r.time >= latest.time - _SETTLING_TIME]
            if spread(settling) > max(_SETTLED * task.limit, 2.5 * latest.resolution):
                raise InputError(
                    phrase(
                        "{gauge}: the reading is still changing. Wait until it is steady, "
                        "then try again.",
                        gauge=gauge_name(task.role),
                    )
                )
            taken[task.role] = latest.value
        return taken
