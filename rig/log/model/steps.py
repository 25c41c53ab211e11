"""Each step of a job is stored as one of these events once it is done."""

from collections.abc import Mapping
from typing import ClassVar, Literal, NamedTuple, Self

from msgspec import field

from rig.log.model.gauges import PULL, GaugeUsed, Readings, Trace
from rig.log.model.results import Result, Source
from rig.log.model.stored import Stored
from rig.log.model.wording import condition_word
from rig_text import figure, phrase, sentences

Stack = tuple[float, ...]
# `twice`: a good screw was hit again. `tight`: a bad one was, and had not been loosened.
ScrewFault = Literal["low", "high", "rejected", "program", "twice", "tight", "loosened"]
_CLOSINGS = ("adjust.secure", "mount.tighten")  # the stored keys of the steps that close a bearing


class StepEvent(Stored, frozen=True):
    """A step of a job was done."""

    stage: str

    word: ClassVar[str]
    alters: ClassVar[bool] = False  # the bearing itself was changed
    opens: ClassVar[bool] = False  # the next instruction changes it

    @property
    def key(self) -> str:
        """This is the step's name in `rig log show --steps`."""
        return f"{self.stage}.{self.word}"

    @property
    def closes(self) -> bool:
        """Say whether the step leaves the bearing's screws tight."""
        return self.key in _CLOSINGS

    @property
    def fails(self) -> bool:
        """Say whether the step ends the work, with no value to judge."""
        return False


class PictureShown(NamedTuple):
    """The shop's picture was shown at a step."""

    step: str  # its key
    file: str  # from the folder of the part file
    sha256: str | None  # None if it was missing, or could not be shown


class Confirmed(StepEvent, frozen=True):
    """An instruction was carried out."""

    instruction: str
    also: tuple[str, ...] = ()  # the keys of those that were confirmed with it
    seconds: int | None = None  # of a timer
    picture: PictureShown | None = None

    @classmethod
    def of(cls, key: str, also: tuple[str, ...] = (), seconds: int | None = None) -> Self:
        stage, _, instruction = key.partition(".")
        return cls(stage, instruction, also, seconds)

    @property
    def key(self) -> str:
        return f"{self.stage}.{self.instruction}"


class Readjusted(Confirmed, frozen=True):
    alters = True


class Fitted(StepEvent, frozen=True):
    """A setting was made: shims fitted, a ring turned or a cover ground."""

    setting: float
    stack: Stack | None
    advised: bool = False
    measured: float | None = None  # the stack's thickness
    word = "fit"
    alters = True


class Tightened(StepEvent, frozen=True):
    word = "secure"


class Seated(StepEvent, frozen=True):
    word = "turn"


class Opened(StepEvent, frozen=True):
    """The bearing is to be adjusted again: to a setting, or just `tighter` or looser."""

    setting: float = 0.0
    stack: Stack | None = None
    reason: str | None = None  # the adviser's; None for the technician's own choice
    tighter: bool | None = None
    drops: tuple[int, ...] = ()  # if the adjustment was over: the steps that no longer count
    word = "open"
    opens = True


class TakenApart(StepEvent, frozen=True):
    word = "apart"
    opens = True
    alters = True


class Binding(StepEvent, frozen=True):
    """The bearing has a tight spot, and is to be cleaned."""

    reason: str | None = None
    word = "binds"
    opens = True


class Cleaned(StepEvent, frozen=True):
    word = "clean"
    alters = True


class Measurement(StepEvent, frozen=True):
    instruments: tuple[GaugeUsed, ...]


class Screwing(Measurement, frozen=True):
    """Such a step leads towards a tightening, which `Tightened` or its instruction then ends."""

    round: int  # from 1


class ScrewTightened(Screwing, frozen=True):
    """The wrench has reported a screw, and the bench has judged it."""

    torque: float
    angle: float | None
    result: str  # the wrench's id for it
    fault: ScrewFault | None = None
    target: float | None = None  # of the wrench's program
    word = "screw"


class ScrewVouchedFor(Screwing, frozen=True):
    """A screw that hardly turned was loose all the same, on the technician's word."""

    word = "vouched"


class LeftToHand(Screwing, frozen=True):
    """The wrench no longer counts for this tightening."""

    word = "by-hand"


class RoundConfirmed(Screwing, frozen=True):
    word = "round"


class Condition(NamedTuple):
    """A condition, such as the speed or a temperature, was measured during a pull."""

    name: str
    value: float | None  # None if its gauge gave no reading
    unit: str

    def __str__(self) -> str:
        name = condition_word(self.name)
        if self.value is None:
            return phrase("{condition} not measured", condition=name)
        return sentences(name, figure(f"{self.value:.3g}"), condition_word(self.unit))


class Window(NamedTuple):
    lower: float
    upper: float
    unit: str

    @property
    def target(self) -> float:
        return round((self.lower + self.upper) / 2, 12)

    def side_of(self, value: float) -> Literal["low", "good", "high"]:
        return "low" if value < self.lower else "high" if value > self.upper else "good"


class Departure(Stored, frozen=True):
    """A pull had a snag, a climb or a sag. See `rig.measure.departures`."""

    lowest: float
    highest: float
    overall: float
    time: float
    place: float


class Pulled(Measurement, frozen=True):
    """Values are in the window's unit, and places in degrees from the first pull."""

    resistance: float
    uncertainty: float  # standard, of the random part
    systematic: float
    source: Source
    warnings: tuple[str, ...] = ()
    free: bool = False  # the technician's word that it turns freely, and no reading
    window: Window | None = None
    gauge_unit: str = ""
    factor: float = 1.0  # from the gauge's unit
    arcs: tuple[tuple[float, float, float], ...] = ()  # place, resistance and uncertainty
    departures: tuple[Departure, ...] = ()
    breakaway: float | None = None
    zero: float | None = None  # in the gauge's unit
    rest: float | None = None  # what it showed after release
    used: tuple[tuple[float, float], ...] = ()  # the spans of time that counted
    spans: tuple[tuple[float, float], ...] | None = None  # by an encoder: place and length
    encoder: tuple[float, float] | None = None  # its reading at the first place, and its sense
    turned: float = 0.0
    trace: Trace = field(default_factory=dict)
    off_scale: bool = False  # the technician's word that the gauge cannot show it
    conditions: tuple[Condition, ...] = ()
    resolution: float = 0.0  # in the gauge's unit, if it is known
    word = "pull"

    @property
    def unread(self) -> bool:
        """If so, `resistance` is no reading."""
        return self.free or self.off_scale

    @property
    def readings(self) -> Readings:
        return self.trace.get(PULL, Readings())


class DialsRead(Measurement, frozen=True):
    """Dials were read, or another gauge has given a value that awaits a decision."""

    measured: Mapping[str, Result]  # by piece, such as a stretch of a rail
    trace: Trace = field(default_factory=dict)
    may_be_swapped: bool = False  # two live dials, which have not proved which is which
    word = "measured"


class DialsProven(StepEvent, frozen=True):
    """The radial and the axial dial were found to be each in its place."""

    word = "proven"


class Restarted(StepEvent, frozen=True):
    """A sweep was broken off when it had shown too much already."""

    over: Mapping[str, tuple[float, float]]  # the value and the limit, by label
    trace: Trace = field(default_factory=dict)
    word = "restarted"


class PlayRead(Measurement, frozen=True):
    found: tuple[float, float]  # the setting at which the play vanishes, and its uncertainty
    gauging: tuple[float, float] | None = None  # the same, unless the readings are in doubt
    trace: Trace = field(default_factory=dict)
    word = "read"


class PlayDecided(StepEvent, frozen=True):
    gauging: tuple[float, float] | None  # None: go on without
    remark: str | None = None
    word = "decided"


class Repeated(StepEvent, frozen=True):
    """The stage is to be measured again."""

    loose: float | None = None  # at this looser setting, to find the play
    discards: tuple[Result, ...] = ()  # out of limits, and in no other event
    to_concede: bool = False  # nothing is wrong with the pulls, but a concession needs them all
    word = "again"


class Decided(StepEvent, frozen=True):
    """A stage has its results, which go into the verdict."""

    results: tuple[Result, ...]
    reason: str | None = None
    by: str | None = None  # who granted a concession
    drops: tuple[int, ...] = ()  # earlier decisions, under other limits
    instruments: tuple[GaugeUsed, ...] = ()  # where no other event has the measurement
    picture: PictureShown | None = None
    word = "decided"

    @property
    def fails(self) -> bool:
        return not self.results


class ScrewsUntouched(StepEvent, frozen=True):
    """Run-out is measured again, and the preload is as it was."""

    explains: tuple[int, ...] = ()
    why: str | None = None
    word = "untouched"


class ScrewsLoosened(StepEvent, frozen=True):
    drops: tuple[int, ...]  # the steps that no longer count
    explains: tuple[int, ...] = ()
    why: str | None = None

    @property
    def key(self) -> str:
        return "adjust.reopened" if self.stage == "adjust" else f"{self.stage}.loosened"


class TextEntered(StepEvent, frozen=True):
    entered: str
    instruments: tuple[GaugeUsed, ...] = ()
    picture: PictureShown | None = None
    word = "entered"


class ValueEntered(Measurement, frozen=True):
    results: tuple[Result, ...]
    picture: PictureShown | None = None
    word = "entered"


class Failed(StepEvent, frozen=True):
    """The technician has found that the part is bad."""

    reason: str

    @property
    def key(self) -> str:
        return "failed"

    @property
    def fails(self) -> bool:
        return True
