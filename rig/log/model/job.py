"""A job's state follows from its events, and from nothing else.

`Job.apply` is the only place where events are added up. A step either stands, and is then in
`done`, or is in `dropped`: the technician went back from it, or a later event names it as no longer
valid. The procedure decides which steps those are, in `rig.procedure.invalidation`, and stores the
answer in the event. So an old log always gives the same job, whatever the procedure does today.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar, assert_never, cast

from msgspec.structs import replace

from rig.log.model import events, retests, steps
from rig.log.model.clock import jump_in_words, went_back
from rig.log.model.events import Entry, Event
from rig.log.model.results import OutOfLimits, Result
from rig.log.model.states import JobState, state_after
from rig.log.model.steps import StepEvent
from rig.log.model.waiting import WaitingClock
from rig_text import phrase, sentences

if TYPE_CHECKING:
    from rig.setup.recipe import Recipe

_E = TypeVar("_E", bound=Event)


def only(kind: type[_E], entries: Iterable[Entry[Event]]) -> list[Entry[_E]]:
    return [cast("Entry[_E]", entry) for entry in entries if isinstance(entry.event, kind)]


class ScrewState(Enum):
    """The screws that hold the bearing together are in one of these states."""

    LOOSE = auto()
    BEING_TIGHTENED = auto()
    TIGHT = auto()
    TO_BE_LOOSENED = auto()  # the technician has just been told to open the bearing


class Job:
    def __init__(self, entries: Sequence[Entry[Event]]) -> None:
        [self.start] = only(events.Started, entries[:1])
        self.subject = self.start.subject
        self.state = JobState.NEW
        self.operator = self.part_file = ""
        self.picture_folder = self.start.event.picture_folder or ""
        self.last_time = self.start.event.clock_was or self.start.time
        self.done: list[Entry[StepEvent]] = []  # the steps that stand
        self.dropped: list[Entry[StepEvent]] = []  # withdrawn, or overtaken
        self.refusals: Counter[str] = Counter()
        self.notes: list[str] = []
        self.remarks: list[tuple[str, str]] = []  # heading and text
        self.parked: Entry[events.Parked] | None = None  # the last time
        self.resumed_at = 0  # the event of the last time that it was taken up again
        self.has_worked_since_a_restart = False
        self.changed_at = 0  # the event since which the part file or a gauge's set-up is another
        self.interrupted = False  # so that the instruction in hand may have been carried out
        self.wrench_uses: list[events.WrenchUsed] = []  # that nobody has accounted for yet
        self.wrench_results: set[str] = set()  # the ids of all that it has reported
        self.just_withdrawn: Entry[StepEvent] | None = None  # while it can still be restored
        self.was_loosened = False  # its screws have moved since they were tight
        self.has_touched = False  # see rule 2 in `status.py`
        self._clock = WaitingClock(self.start)
        self._settled_at = 0  # the last event that cannot be withdrawn
        self._tried: list[Entry[StepEvent]] = []  # every step but those that were undone
        self.withdrawn: set[int] = set()  # the steps that the technician went back from
        self.done_by: dict[int, str] = {}  # the operator of each step
        self._explanations: dict[int, tuple[tuple[int, ...], str | None]] = {}
        for entry in entries:
            self.apply(entry)

    def check(self, event: Event) -> None:
        """Raise ValueError if the event cannot happen now. Ask this before it is stored."""
        state_after(self.state, event)

    def apply(self, entry: Entry[Event]) -> None:
        self.state = state_after(self.state, entry.event)
        self.has_touched |= isinstance(
            entry.event, StepEvent | events.WrenchUsed | events.Renumbered
        )
        self._clock.add(entry)
        if isinstance(
            entry.event, StepEvent | events.Restored | events.Explained | events.Renumbered
        ):
            self.just_withdrawn = None
        if went_back(self.last_time, entry.time) and self.state is JobState.IN_WORK:
            self.remarks.append((phrase("Clock"), jump_in_words(self.last_time, entry.time)))
        self.last_time = entry.time
        match event := entry.event:
            case events.Started():
                self.operator = event.operator
                self.part_file = event.part_file
                self.remarks += event.remarks
            case events.Resumed():
                self._resume(entry.seq, event)
            case events.Renumbered():
                self.start = events.as_renumbered(self.start, cast(Entry[events.Renumbered], entry))
                self.subject = entry.subject
                self._undo(event.drops)
                said = phrase(
                    "Changed from {serial} by {name}, before the verdict.",
                    serial=event.former_serial,
                    name=self.operator,
                )
                self.remarks.append((phrase("Serial number"), said))
            case events.Parked():
                self.parked = cast(Entry[events.Parked], entry)
                return
            case StepEvent():
                self._take(cast(Entry[StepEvent], entry))
            case events.Withdrawn() | events.Restored():
                self._go_back_or_forth(event)
            case (
                events.Refused()
                | events.WrenchUsed()
                | events.UsedElsewhere()
                | events.Noted()
                | events.Explained()
            ):
                self._note(entry.seq, event)
            case (
                events.Closed()
                | events.Cancelled()
                | events.Amended()
                | events.Checked()
                | events.Stocked()
                | events.Forked()
                | events.Moved()
                | events.Returned()
                | events.Ruled()
            ):
                return
            case _:
                assert_never(event)
        self.state = JobState.FAILED if self.failed else JobState.IN_WORK

    def _go_back_or_forth(self, event: events.Withdrawn | events.Restored) -> None:
        if isinstance(event, events.Withdrawn):
            self._drop([event.event])
            self.withdrawn.add(event.event)
            self.interrupted = bool(self.dropped and self.dropped[-1].event.alters)
            self.just_withdrawn = self.last_withdrawn
        else:
            self.done += [entry for entry in self.dropped if entry.seq == event.event]
            self.dropped = [entry for entry in self.dropped if entry.seq != event.event]
            self.withdrawn.discard(event.event)
            self.interrupted = False

    def _note(self, seq: int, event: Event) -> None:
        """Add an event that happens beside the steps."""
        match event:
            case events.Refused():
                self.refusals.update(event.problems[:1])
            case events.WrenchUsed():
                self.wrench_uses.append(event)
                self.wrench_results.add(event.result)
            case events.UsedElsewhere():
                count = len(self.wrench_uses)
                self.wrench_uses = []
                said = phrase(
                    "{name} says that the wrench was used on something else. Screws: {screws}.",
                    name=self.operator,
                    screws=count,
                )
                self.remarks.append((phrase("Wrench"), said))
            case events.Noted():
                self.notes.append(event.text)
            case events.Explained():
                self._explanations[seq] = event.explains, event.why

    def _take(self, entry: Entry[StepEvent]) -> None:
        step = entry.event
        # What was measured before a change says nothing of the bearing after it, so there is no
        # going back to it, even if the change itself is withdrawn.
        if step.alters and only(steps.Measurement, self.done):
            self._settled_at = entry.seq - 1
        if isinstance(step, steps.ScrewsLoosened | steps.Opened | steps.Decided) and step.drops:
            self._drop(step.drops)
            self._settled_at = entry.seq
        if isinstance(step, steps.ScrewsLoosened | steps.ScrewsUntouched):
            self._explanations[entry.seq] = step.explains, step.why
        self.was_loosened |= isinstance(step, steps.ScrewsLoosened)
        if isinstance(step, steps.ScrewTightened):
            self.wrench_results.add(step.result)
        if self.wrench_uses and isinstance(step, steps.ScrewsLoosened):
            self._settled_at = entry.seq
            said = phrase("The wrench was used on the closed bearing. The work was then repeated.")
            self.remarks.append((phrase("Wrench"), said))
        if step.alters or isinstance(step, steps.ScrewsLoosened):
            self.wrench_uses = []
        self.done.append(entry)
        self._tried.append(entry)
        self.done_by[entry.seq] = self.operator
        self.has_worked_since_a_restart = bool(self.resumed_at)
        self.interrupted = False

    def _resume(self, seq: int, resumed: events.Resumed) -> None:
        self._undo(resumed.drops)
        if resumed.changes:
            self.just_withdrawn = None
        self.operator = resumed.operator
        self.interrupted = True
        self.was_loosened |= resumed.retightens
        self.resumed_at = self.resumed_at if resumed.handed_over else seq
        self.part_file = resumed.part_file or self.part_file
        self.picture_folder = resumed.picture_folder or self.picture_folder
        if self.done and self.done[-1].event.opens:  # it may have been done
            self._settled_at = seq
        if resumed.changes:
            self.changed_at = seq
            self.remarks.append((phrase("Changed during the job"), sentences(*resumed.changes)))

    def _undo(self, numbers: Collection[int]) -> None:
        """These say nothing of the bearing, so they are no retests either."""
        self._drop(numbers)
        self._tried = [entry for entry in self._tried if entry.seq not in numbers]

    def _drop(self, numbers: Collection[int]) -> None:
        self.dropped += [entry for entry in self.done if entry.seq in numbers]
        self.done = [entry for entry in self.done if entry.seq not in numbers]

    @property
    def recipe(self) -> "Recipe":
        return _parsed(self.subject.part, self.part_file)

    @property
    def is_parked(self) -> bool:
        return self.state is JobState.PARKED

    @property
    def waited(self) -> float:
        """Count the seconds that have surely passed since the last step, if it was parked since."""
        if not (self.parked and self.done and self.parked.seq > self.done[-1].seq):
            return 0.0
        return self._clock.seconds_since(self.done[-1])

    @property
    def untouched(self) -> bool:
        """Say whether nothing has been done that a record should tell of."""
        worked = any(
            isinstance(entry.event, steps.Measurement | steps.Restarted) or entry.event.alters
            for entry in self.dropped
        )
        return not (self.done or self.notes or worked)

    @property
    def retests(self) -> tuple[OutOfLimits, ...]:
        reasons = {
            explained: why
            for seq, (explains, why) in self._explanations.items()
            if seq not in self.withdrawn
            for explained in explains
        }
        found = retests.dropped(self._tried, self.withdrawn)
        return tuple(replace(one, reason=reasons.get(one.event)) for one in found)

    @property
    def unexplained(self) -> list[OutOfLimits]:
        return [retest for retest in self.retests if retest.reason is None]

    @property
    def left_failing(self) -> tuple[OutOfLimits, ...]:
        return retests.undecided([e for e in self._tried if e.seq not in self.withdrawn])

    @property
    def failed(self) -> bool:
        return any(entry.event.fails for entry in self.done)

    @property
    def can_go_back(self) -> bool:
        return bool(self.done) and self.done[-1].seq > self._settled_at

    @property
    def change_withdrawn(self) -> bool:
        """Say whether the bearing may no longer be as it was last measured."""
        return bool(self.done) and not self.can_go_back

    @property
    def screws(self) -> ScrewState:
        last = self.done[-1].event if self.done else None
        if isinstance(last, steps.ScrewTightened | steps.ScrewVouchedFor):
            return ScrewState.BEING_TIGHTENED
        if last and last.opens and not last.alters:
            return ScrewState.TO_BE_LOOSENED
        for step in (entry.event for entry in reversed(self.done)):
            if step.closes:
                return ScrewState.TIGHT
            if step.opens or step.alters or isinstance(step, steps.ScrewsLoosened):
                return ScrewState.LOOSE
        came_closed = self.start.event.stays_assembled and not self.was_loosened
        return ScrewState.TIGHT if came_closed else ScrewState.LOOSE

    @property
    def last_withdrawn(self) -> Entry[StepEvent] | None:
        """Give the step that the technician went back from, unless others were dropped since."""
        last = self.dropped[-1] if self.dropped else None
        return last if last and last.seq in self.withdrawn else None

    def withdrawal(self) -> events.Withdrawn:
        return events.Withdrawn(self.done[-1].seq, self.done[-1].event.key)

    def has(self, instruction: str) -> bool:
        return any(instruction in (one.key, *one.also) for one in self.steps(steps.Confirmed))

    def under(self, stage: str) -> list[Entry[StepEvent]]:
        return [entry for entry in self.done if entry.event.stage == stage]

    def steps(self, kind: type[_E], stage: str | None = None) -> list[_E]:
        return [entry.event for entry in only(kind, self.under(stage) if stage else self.done)]

    @property
    def results(self) -> tuple[Result, ...]:
        return tuple(
            result
            for entry in self.done
            if isinstance(entry.event, steps.Decided | steps.ValueEntered)
            for result in entry.event.results
        )


@lru_cache(maxsize=16)
def _parsed(part: str, part_file: str) -> "Recipe":
    from rig.setup.recipe import parse_recipe  # few readers of a log need part files
    from rig.setup.toml_file import TomlFile

    return parse_recipe(TomlFile(f"The log's copy of {part}", part_file))
