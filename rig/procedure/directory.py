"""The procedure asks the log its questions here, and nowhere else.

A real bench hears only of real bearings, and a simulated bench only of simulated ones.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import islice

from rig.log.bearings import (
    bearing_at,
    bearings_called,
    latest_to_learn_from,
    logged_as,
    open_elsewhere,
    with_status,
)
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
from rig.log.model import provenance
from rig.log.model.events import Attended, Entry, Event, Started, Stocked
from rig.log.model.job import Job
from rig.log.model.people import Rules
from rig.log.model.records import Findings, Record, Subject
from rig.log.model.serials import same_serial, serial_key
from rig.log.model.status import Bearing
from rig.log.model.traceability import OPERATOR
from rig.log.moving import is_parked_elsewhere
from rig.log.rules.people import rules_in
from rig.setup.parts.wire_race import Shims, WireRace
from rig.setup.recipe import Recipe

_RECENT = 20  # records
_MOST_TRIED = 1000  # following numbers, in the search for a free one


@dataclass(frozen=True)
class BenchDirectory:
    log: BenchLog
    simulated: bool

    def open_starts(self, *serials: str) -> list[Entry[Started]]:
        starts = self.log.open_jobs(*serials)
        return [started for started in starts if started.subject.simulated == self.simulated]

    def starts_elsewhere(self, *serials: str) -> list[Entry[Started]]:
        starts = open_elsewhere(self.log, *serials)
        return [started for started in starts if started.subject.simulated == self.simulated]

    def parked_elsewhere(self, *serials: str) -> list[Entry[Started]]:
        return [s for s in self.starts_elsewhere(*serials) if is_parked_elsewhere(self.log, s)]

    def to_go_on_with(self, *serials: str) -> list[Entry[Started]]:
        return self.open_starts(*serials) or self.parked_elsewhere(*serials)

    def open_jobs(self) -> list[Job]:
        return [self.log.job(started.subject.job) for started in self.open_starts()]

    def recent(self, part: str) -> Iterator[Record]:
        """Give the latest records that say something of a bearing, newest first."""
        records = self.log.newest(Filter(part or None, simulated=self.simulated))
        return islice((r for r in records if not r.findings.blank), _RECENT)

    def logged(self, serial: str) -> list[Record]:
        return [r for r in logged_as(self.log, serial) if same_serial(r.subject.serial, serial)]

    def bearing(self, part: str, serial: str) -> Bearing | None:
        """A number that was only opened and cancelled has an answer too, for `known_work`."""
        return bearing_at(self.log, Subject("", part, serial, self.simulated))

    def held_as_other_parts(self, part: str, serial: str) -> list[Record]:
        """Give the standing record of each other part's bearing of that number that is held."""
        return [
            bearing.record
            for (other, _, simulated), bearing in bearings_called(self.log, serial).items()
            if other != part and simulated == self.simulated and not bearing.status.released
            if bearing.record and bearing.last_worked and not bearing.record.findings.imported_from
        ]

    def spelling(self, part: str, serial: str) -> str:
        """Give the serial number in the letter case that the log has it in."""
        in_work = [s.subject.serial for s in self.open_starts(serial) if s.subject.part == part]
        logged = self.log.latest(Filter(part, serial, simulated=self.simulated), 1)
        return [*in_work, *(record.subject.serial for record in logged), serial][0]

    def is_a_bearing(self, serial: str) -> bool:
        return bool(
            self.open_starts(serial) or self.logged(serial) or self.starts_elsewhere(serial)
        )

    def rules(self) -> Rules:
        return rules_in(self.log)

    def operator_called(self, text: str) -> str | None:
        """Give the name as the log has it, if that person is listed or has worked at this bench."""
        if person := self.rules().person(text):
            return person.name
        wanted = Filter(simulated=self.simulated, imported=False).where(OPERATOR, text)
        records = self.log.latest(wanted, 1)
        names = [name for record in records for name in record.findings.operators]
        names += [
            n
            for job in self.open_jobs()
            for n in (job.start.event.operator, *provenance.operators(job))
        ]
        return next((name for name in names if name.casefold() == text.casefold()), None)

    def last_operator(self) -> str:
        """Give whoever last began, resumed, took over or finished a job here."""
        names = {
            entry.seq: entry.event.operator
            for started in self.open_starts()
            for entry in self.log.entries(started.subject.job)
            if isinstance(entry.event, Attended)
        }
        for record in self.log.latest(Filter(simulated=self.simulated, imported=False), 1):
            names[record.seq] = record.findings.operator
        return names[max(names)] if names else ""

    def last_begun(self, part: str, bench: str) -> Started | Findings | None:
        """Give the new bearing that was begun last at this bench, for its order and its lot."""
        begun: dict[int, Started | Findings] = {
            started.seq: started.event
            for started in self.open_starts()
            if started.subject.part == part
        }
        for record in self.recent(part):  # a record has its order and its lot as corrected
            start = next(self.log.find(Started, job=record.subject.job), record)
            begun[start.seq] = record.findings
        own = [seq for seq, one in begun.items() if one.bench == bench and not one.rework_of]
        return begun[max(own)] if own else None

    def record_made_by(self, closed: Entry[Event]) -> Record:
        """Give the record that has just been written, with its bearing's status."""
        records = self.log.records(Filter(serial=closed.subject.serial, with_voided=True))
        [record] = with_status(self.log, [one for one in records if one.hash == closed.hash])
        return record

    def earlier(self, part: str, count: int, before: datetime | None = None) -> list[Findings]:
        """Give the part's last bearings that the adviser can learn from, oldest first."""
        wanted = Filter(part, before=before, simulated=self.simulated)
        return [record.findings for record in latest_to_learn_from(self.log, wanted, count)]

    def missing_shims(self, recipe: Recipe) -> frozenset[float]:
        """Give the sizes of the part's shims that have run out at this bench."""
        if not (isinstance(recipe, WireRace) and isinstance(recipe.adjustment, Shims)):
            return frozenset()
        screw = recipe.adjustment.screw
        changes = [entry.event for entry in self.log.find(Stocked, simulated=self.simulated)]
        in_stock = {one.thickness: one.in_stock for one in changes if one.screw == screw}
        return frozenset(size for size, is_there in in_stock.items() if not is_there)

    def next_serial(self, part: str, first: str) -> str:
        """`first` is offered where the log has none to count on from."""
        last = next((r for r in self.recent(part) if not r.findings.rework_of), None)
        starts = self.log.open_jobs()
        serial = _following(last.subject.serial) if last else first
        begun = [started.subject.serial for started in starts if started.subject.part == part]
        serial = serial or _following(begun[-1] if begun else "")
        in_work = {
            started.subject.bearing.serial for started in (*starts, *self.starts_elsewhere())
        }
        for _ in range(_MOST_TRIED):
            is_open = serial_key(serial) in in_work
            unused = not is_open and all(r.findings.blank for r in self.logged(serial))
            if not serial or unused:
                return serial
            serial = _following(serial)
        return ""


def _following(serial: str) -> str:
    """Count the last digits of a serial number up. The answer is empty if it has no digits."""
    if (match := re.fullmatch(r"(.*?)([0-9]+)([^0-9]*)", serial)) is None:
        return ""
    return f"{match[1]}{int(match[2]) + 1:0{len(match[2])}d}{match[3]}"
