"""A front end shows a `View`. That holds only texts and numbers, and no rule."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import Literal, NamedTuple

from rig import figures
from rig.log.model.records import Subject
from rig.log.model.results import Result
from rig.log.model.steps import Window
from rig_text import figure, phrase

Tone = Literal["neutral", "good", "low", "high", "bad", "doubt"]
# What a prompt asks for. Programs depend on these words.
Asks = Literal[
    "confirm", "choice", "nothing", "operator", "part", "serial", "order", "lot", "text", "pin",
    "resistance", "lowest", "highest", "range", "reading", "setting", "thickness", "value",
]  # fmt: skip
GaugeState = Literal["typed", "keyed", "listening", "connecting", "live", "stale", "fault"]


class Keys(Enum):
    """The front end says who gives the answers. A program's answers never change their meaning."""

    PROGRAM = auto()
    PERSON = auto()  # at a terminal that shows plain lines
    PERSON_AT_THE_SCREEN = auto()


class Action(Enum):
    """The technician can do these things beside pressing Enter."""

    BACK = "back"
    REPEAT = "repeat"  # measure again
    OTHER = "other"  # another setting than the advised one
    TYPED = "typed"
    RAN_OUT = "ran-out"
    RESTOCKED = "restocked"
    MEASURED = "measured"
    BINDS = "binds"
    FREE = "free"
    OFF_SCALE = "off-scale"
    TARE = "tare"
    MEAN = "mean"
    SKIP = "skip"
    CONCEDE = "concede"
    GIVE_UP = "give-up"
    ORDER = "order"
    LOT = "lot"
    PART = "part"
    CHECK = "check"
    KEEP = "keep"
    NEW = "new"
    CLOSE = "close"
    RESTORE = "restore"
    PARK = "park"
    OPERATOR = "operator"
    SERIAL = "serial"
    NOTE = "note"
    ABANDON = "abandon"
    FAIL = "fail"
    FIRST = "1"
    SECOND = "2"
    THIRD = "3"
    FOURTH = "4"
    FIFTH = "5"
    SIXTH = "6"

    def among(self, offered: Collection["Action"]) -> "Action | None":
        """Say what this name means now. Scripts for release 0.1 use two names for many things."""
        return next((one for one in (self, *_ALSO_NAMES.get(self, ())) if one in offered), None)


ANSWERS = tuple(action for action in Action if action.value.isdigit())
_ALSO_NAMES = {
    Action.OTHER: (Action.SKIP, Action.GIVE_UP, Action.PART, Action.CLOSE, Action.KEEP),
    Action.REPEAT: (Action.TARE, Action.MEAN, Action.RESTORE),
}


@dataclass(frozen=True)
class Leaves:
    thickness: float
    count: int  # per screw
    order_number: str | None
    inches: bool = False


@dataclass(frozen=True)
class StackPicture:
    leaves: tuple[Leaves, ...]
    screws: int | None
    inches: bool = False
    # The change from the stack that is fitted now. Both are empty for a first stack.
    add: tuple[Leaves, ...] = ()
    take_out: tuple[Leaves, ...] = ()


@dataclass(frozen=True)
class ScrewPicture:
    order: tuple[int, ...]  # positions, counted clockwise from 1, in the order of tightening
    done: int | None = None  # how many of them, where a wrench counts


@dataclass(frozen=True)
class PlaceView:
    degrees: float
    text: str
    tone: Tone


@dataclass(frozen=True)
class RingView:
    """Degrees run clockwise from the first pull. A rail's whole length counts as 360."""

    pulled: tuple[PlaceView, ...]
    wanted: float | None = None  # where to pull next
    now: float | None = None  # where an encoder has the ring
    straight: bool = False


@dataclass(frozen=True)
class SettingsView:
    """Settings are in mm."""

    span: tuple[float, float]
    tries: tuple[tuple[float, float, Tone], ...]  # setting and resistance
    possible: tuple[float, ...]  # the settings that can be made, if they are few
    labels: tuple[tuple[float, str], ...]
    next: tuple[float, float] | None = None  # and what is expected there


class GaugeUnit(NamedTuple):
    """This is the unit that the gauge shows. The technician is answered in it."""

    name: str
    size: float  # of one, in the window's unit
    resolution: float = 0.0  # in its own unit, if it is known

    def digits(self, value: float, window: Window) -> str:
        """Give no more digits than the gauge has, unless rounding would cross a limit."""
        usual = figures.digits(value / self.size, self.name, window.target / self.size)
        if not self.resolution:
            return usual
        fewest = figures.decimals_of(self.resolution)
        for decimals in range(fewest, len(usual.partition(".")[2])):
            shown = round(value / self.size, decimals)
            if window.side_of(round(shown * self.size, 9)) == window.side_of(value):
                return figure(f"{shown:z.{decimals}f}")
        return usual

    def amount(self, value: float, window: Window) -> str:
        return figure(f"{self.digits(value, window)} {self.name}")


@dataclass(frozen=True)
class Meter:
    """Values are in the window's unit."""

    window: Window
    value: float | None  # None where there is no fresh reading
    tone: Tone = "neutral"
    live: bool = False
    uncertainty: float | None = None
    seconds: Sequence[float] = ()
    values: Sequence[float] = ()
    used: tuple[tuple[float, float], ...] = ()  # the spans of time that counted
    ring: RingView | None = None
    settings: SettingsView | None = None
    partial: bool = False  # the value is of part of the ring only
    unit: GaugeUnit | None = None

    def on_the_gauge(self) -> "Meter":
        if self.unit is None or self.unit.name == self.window.unit:
            return self
        name = self.unit.name
        size = self.unit.size
        settings = self.settings and replace(
            self.settings,
            tries=tuple((mm, value / size, tone) for mm, value, tone in self.settings.tries),
            next=self.settings.next and (self.settings.next[0], self.settings.next[1] / size),
        )
        return replace(
            self,
            window=Window(self.window.lower / size, self.window.upper / size, name),
            value=self.value and self.value / size,
            uncertainty=self.uncertainty and self.uncertainty / size,
            values=[value / size for value in self.values],
            settings=settings,
            unit=None,
        )


@dataclass(frozen=True)
class Dial:
    name: str  # of the result
    role: str
    label: str
    lower: float | None
    limit: float | None
    reading: float | None = None  # None where there is no fresh reading
    spread: float | None = None  # highest less lowest, so far or in the end
    tone: Tone = "neutral"
    angles: Sequence[float] = ()  # empty where the angle is not known
    values: Sequence[float] = ()
    live: bool = False


@dataclass(frozen=True)
class Dials:
    dials: tuple[Dial, ...]
    angle: float | None = None  # of the mark that the ring is to be turned to
    division: float = 0.0  # in mm, of the bench's finest dial; 0 if it is not known


@dataclass(frozen=True)
class Summary:
    results: tuple[Result, ...]
    verdict: str
    division: float = 0.0  # as in `Dials`


@dataclass(frozen=True)
class Countdown:
    seconds: int
    unattended: bool = False  # it needs no hands, so it runs on while the bearing is parked


@dataclass(frozen=True)
class Checklist:
    items: tuple[str, ...]
    current: int | None  # None: all of them at once


@dataclass(frozen=True)
class Answers:
    """Enter must not answer this question. Each text goes with one of `ANSWERS`."""

    texts: tuple[str, ...]


class Option(NamedTuple):
    value: str  # what is entered for it
    text: str


@dataclass(frozen=True)
class Options:
    """These can be chosen, beside anything else that can be typed or scanned."""

    rows: tuple[Option, ...]
    heading: str = ""
    chosen: str = ""

    @classmethod
    def numbered(cls, texts: Iterable[str], heading: str = "") -> "Options":
        return cls(tuple(Option(str(n), text) for n, text in enumerate(texts, 1)), heading)


Picture = (
    Answers
    | Options
    | Checklist
    | StackPicture
    | ScrewPicture
    | Meter
    | Dials
    | Summary
    | Countdown
)


@dataclass(frozen=True)
class Sketch:
    """A sketch shows where things go. It says nothing that the text does not."""

    of: Literal["joints", "lever", "dials"]
    label: str = ""  # the lever's length, or what the dials touch
    roles: tuple[str, ...] = ()  # of the dials


@dataclass(frozen=True)
class Photo:
    """This is the shop's own picture. It has not been read yet, and may turn out damaged."""

    path: Path  # absolute


@dataclass(frozen=True)
class Reference:
    """This is to be put on a gauge for its check."""

    role: str
    value: float
    unit: str


@dataclass(frozen=True)
class Field:
    label: str
    asks: Asks = "text"
    unit: str = ""  # of a number that is given without one
    suggestion: str = ""  # what a bare Enter takes
    gauge: str = ""  # the role of the dial whose reading this is; its data key may send it
    is_a_name: bool = False
    # Whether release 0.1 wanted this answer twice, as its scripts still give it.
    once_queried: Callable[[str], bool] = field(default=lambda _: False, compare=False)


@dataclass(frozen=True)
class Prompt:
    key: str
    title: str
    lines: tuple[str, ...] = ()
    enter: str | None = phrase("Done")  # what Enter does; None where the step ends by itself
    entry: Field | None = None
    tone: Tone = "neutral"
    picture: Picture | None = None
    warnings: tuple[str, ...] = ()
    actions: Mapping[Action, str] = field(default_factory=dict)
    sketch: Sketch | None = None
    setting: float | None = None  # in mm, where one is to be made
    torque: float | None = None  # in Nm, where screws are to be tightened to one known torque
    subject: Subject | None = None  # the job, where it is not in hand yet
    data_key: str = ""  # the role of the dial whose key is to be pressed
    reference: Reference | None = None
    ways: tuple[Action | None, ...] = ()  # on from a result out of limits; None is Enter
    details: tuple[str, ...] = ()  # figures that are shown only when they are asked for
    photo: Photo | None = None
    # After a measurement, a person at the screen need not press this. None is Enter.
    pressed_by_itself: tuple[Action | None, ...] = ()
    opens_next: bool = False  # the screws are about to be loosened or tightened anyway
    explains_retests: bool = False  # the answer also says why results are discarded
    is_about_a_scan: bool = False  # another scan takes the place of an answer

    @property
    def asks(self) -> Asks:
        if self.enter is None:
            return "choice" if isinstance(self.picture, Answers) else "nothing"
        return self.entry.asks if self.entry else "confirm"

    @property
    def dispositions(self) -> dict[Action | None, str]:
        """Give the ways on from a result out of limits that are on offer, with their labels."""
        labels = ((way, self.actions.get(way) if way else self.enter) for way in self.ways)
        return {way: label for way, label in labels if label}

    @property
    def waits(self) -> bool:
        """Say whether the step goes on without any key."""
        return self.asks == "nothing"


@dataclass(frozen=True)
class GaugeView:
    role: str
    state: GaugeState
    reading: str  # empty unless live
    trouble: str  # the fault, or the warnings


@dataclass(frozen=True)
class TryView:
    setting: str
    resistance: str
    tone: Tone


@dataclass(frozen=True, kw_only=True)
class View:
    prompt: Prompt
    part: str
    serial: str
    operator: str
    simulated: bool
    stages: tuple[str, ...]
    stage: int
    tries: tuple[TryView, ...]
    gauges: tuple[GaugeView, ...]
    refusal: str  # why the last input was not taken
    unsaved: str  # why the last step is not in the log yet
    batch: str = ""  # the order and lot, if there are any
    questioned: bool = False  # the refused value is taken if it is given again
    skipped: tuple[str, ...] = ()  # those of the stages that were passed over
    setting: float | None = None  # in mm, as it is to be made or was last made
    progress: str = ""  # of a listed order, such as "7 of 20"
