"""Each thing that can happen has a type here. `states.py` says what may follow what."""

from datetime import datetime
from typing import Generic, NamedTuple, TypeVar

from msgspec import field
from msgspec.structs import replace

from rig.log.model.gauges import Comparison, GaugeUsed, Trace
from rig.log.model.people import Demands, Person
from rig.log.model.records import Findings, Subject
from rig.log.model.results import Verdict
from rig.log.model.steps import StepEvent
from rig.log.model.stored import Stored


def short_hash(hash_: str) -> str:
    """This much of a hash tells the events of one job apart."""
    return hash_[:12]


class Covering(Stored, frozen=True, kw_only=True):
    """Such an event names all the earlier events of its job, and so says which branch it is on."""

    covers: tuple[str, ...] | None = None  # short hashes, which the log fills in; since format 4


class Attended(Stored, frozen=True):
    """Such an event says who took the job up, where, and with what."""

    operator: str
    bench: str
    instruments: tuple[GaugeUsed, ...]
    program: str
    commit: str | None


class Started(Attended, frozen=True):
    part_file: str
    follows: str | None = None  # the serial number of the event before
    rework_of: str | None = None  # the job before
    former_setting: float | None = None
    former_unsure: bool = False
    order: str | None = None
    lot: str | None = None
    knew: tuple[str, ...] | None = None  # `Bearing.known_work`; None before format 3
    clock_was: datetime | None = None  # at the event before, if it has gone back since
    former: Findings | None = None  # of the job before, which a rework starts from
    stays_assembled: bool = False  # so that what only assembly needs is taken over from `former`
    customer: str | None = None  # of the order
    remarks: tuple[tuple[str, str], ...] = ()  # heading and text
    # Of a job that was moved here: when this event, and each copy after it, first happened.
    moved_times: tuple[datetime, ...] | None = None
    picture_folder: str | None = None  # the part file's, if that names a picture
    heard: str | None = None  # how far the bench's copy of the plant's log had got


class Resumed(Attended, frozen=True):
    part_file: str | None = None  # if anything has changed
    changes: tuple[str, ...] = ()
    drops: tuple[int, ...] = ()  # the steps that no longer count
    picture_folder: str | None = None  # as in `Started`, if this bench has the part file
    handed_over: bool = False  # only the operator has changed, and the job was never put down
    retightens: bool = False  # the new part file has the screws tightened again


class Parked(Covering, frozen=True):
    """The bearing was put aside. The words are for the list of open jobs."""

    stage: str
    waits_for: str
    seconds_left: int | None = None  # of a timer that runs on


class Renumbered(Stored, frozen=True):
    """The job was begun under a wrong serial number. Its entry has the right one."""

    former_serial: str
    rework_of: str | None  # as in `Started`, for the right bearing
    knew: tuple[str, ...]
    drops: tuple[int, ...] = ()  # the steps whose values were looked up by the wrong number


class Withdrawn(Stored, frozen=True):
    """The technician went back."""

    event: int
    step: str


class Restored(Stored, frozen=True):
    """The technician cancelled going back, so the step that was just withdrawn stands again."""

    event: int
    step: str


class Refused(Stored, frozen=True):
    """A measurement could not be trusted."""

    step: str
    problems: tuple[str, ...]
    trace: Trace = field(default_factory=dict)


class WrenchUsed(Stored, frozen=True):
    """The wrench was used while the bearing in hand was closed. Going back cannot undo that."""

    torque: float
    loosens: bool
    result: str  # the wrench's id for it


class UsedElsewhere(Stored, frozen=True):
    """The technician says that the wrench has not touched this bearing."""


class Noted(Stored, frozen=True):
    text: str


class Explained(Stored, frozen=True):
    """The technician says why results that were out of limits are discarded."""

    explains: tuple[int, ...]
    why: str


class Closed(Covering, frozen=True):
    findings: Findings


class Cancelled(Covering, frozen=True):
    """The serial number was opened by mistake, or the job has moved. That leaves no record."""

    unopened: bool = False  # the technician's word, where steps were confirmed and taken back


class Amended(Stored, frozen=True):
    """A record is corrected, conceded or voided. Its entry names the bearing anew."""

    by: str
    reason: str
    void: bool
    summary: str
    findings: Findings | None = None
    # Before format 3, it is for the job's record on its own branch of the log.
    record: str | None = None  # the hash
    number: int = 0  # 1 more than the amendments of that record that it knew of
    second: str | None = None  # the person who signed it too
    # Since format 4, it says what it changes, and the hashes of the amendments that it knew.
    changes: tuple[str, ...] = ()
    knew: tuple[str, ...] | None = None


class Forked(Stored, frozen=True):
    """The log was restored or copied, and goes on under a new id from this event."""

    former_log: str


class Moved(Covering, frozen=True):
    """Another bench's parked job goes on in this log, as a copy. See `rig.log.moving`."""

    job: str
    after: str  # the hash of its last event; if it has a later one, it is still open there


class Returned(Stored, frozen=True):
    """The plant's server had lost these events of other logs, and this bench gave them back."""

    events: tuple[str, ...]  # their hashes


class Stocked(Stored, frozen=True):
    """A size of shim has run out at this bench, or is back. That is of no job."""

    thickness: float  # nominal, in mm
    screw: str | None  # that the shim is made for
    in_stock: bool
    operator: str


class _Change(Stored, frozen=True, kw_only=True):
    knew: tuple[str, ...] | None = None  # the latest changes of its rule; None before format 4


class Ruled(_Change, frozen=True):
    """A rule of the shop has changed. That is of no bearing, and holds at every bench."""

    by: str
    second: str | None
    number: int  # 1 more than that of the last change that it knew of; a clock never decides


class PersonListed(Ruled, frozen=True):
    person: Person  # as they are from now on


class DemandsSet(Ruled, frozen=True):
    demands: Demands


class GrantersNamed(Ruled, frozen=True):
    """A bench file's `may_concede` has changed."""

    bench: str
    names: tuple[str, ...] | None  # None: anyone


class PartReleased(Ruled, frozen=True):
    """A part file was released. That takes the place of the part's earlier releases."""

    revision: str | None
    digest: str
    part_file: str


class Checked(Stored, frozen=True):
    """A gauge was compared with known references. That is a job of its own, of no part."""

    instrument: GaugeUsed
    unit: str
    comparisons: tuple[Comparison, ...]
    operator: str
    bench: str
    hours: float | None = None  # until the next is due
    digit: float | None = None  # the size of the last digit that the gauge sent
    lever: float | None = None  # in mm, as it was measured
    causes: tuple[str, ...] = ()  # of a mismatch, and other remarks

    @property
    def name(self) -> str:
        return self.instrument.id or self.instrument.role

    @property
    def worst(self) -> Comparison:
        return max(self.comparisons, key=lambda one: abs(one.error) / one.allowed)

    @property
    def verdict(self) -> Verdict:
        return "pass" if abs(self.worst.error) <= self.worst.allowed else "fail"


Event = (
    Started | Parked | Resumed | Renumbered | StepEvent | Withdrawn | Restored | Refused | Noted
    | Explained | WrenchUsed | UsedElsewhere | Closed | Cancelled | Amended
    | Checked | Stocked | Forked | Moved | Returned | Ruled
)  # fmt: skip
E_co = TypeVar("E_co", bound=Event, covariant=True)


class Entry(NamedTuple, Generic[E_co]):
    """An entry is an event as it stands in the log."""

    event: E_co
    subject: Subject
    log: str
    seq: int
    time: datetime
    hash: str
    origin: str = ""  # among several logs, it stands in for the name of a bench that has none


Check = Entry[Checked]


def checked_gauge(check: Check) -> str:
    return check.event.instrument.known_as(check.event.bench or check.origin)


def as_renumbered(start: Entry[Started], change: Entry[Renumbered]) -> Entry[Started]:
    """Nothing that the job knew of the wrong bearing holds for the right one."""
    rework_of = change.event.rework_of
    knew = change.event.knew
    event = replace(start.event, rework_of=rework_of, knew=knew, former=None, stays_assembled=False)
    return start._replace(subject=change.subject, event=event)


def with_own_times(entries: list[Entry[Event]]) -> list[Entry[Event]]:
    """Give one job's events that were copied from another bench their true times back."""
    start = entries[0].event if entries else None
    if not (isinstance(start, Started) and start.moved_times):
        return entries
    times = dict(enumerate(start.moved_times, entries[0].seq))
    return [entry._replace(time=times.get(entry.seq, entry.time)) for entry in entries]


def kind_of(event: Event) -> str:
    """Name the event's kind as `rig log show --steps` does."""
    if isinstance(event, StepEvent | Noted | Explained):
        return "step" if isinstance(event, StepEvent) else "note"
    return {WrenchUsed: "wrench", UsedElsewhere: "elsewhere"}.get(
        type(event), type(event).__name__.lower()
    )
