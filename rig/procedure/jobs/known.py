"""What a bench's log knows of bearings and people, real or simulated as the bench is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from rig.log.bearings import bearing_at, bearings_called, logged_as, open_elsewhere
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
from rig.log.model.events import Entry, Started
from rig.log.model.job import Job
from rig.log.model.people import Rules
from rig.log.model.records import Record, Subject
from rig.log.model.serials import same_serial, serial_key
from rig.log.model.status import Bearing
from rig.log.model.traceability import OPERATOR
from rig.log.moving import is_parked_elsewhere
from rig.log.rules.people import rules_in

_RECENT = 20  # records
_MOST_TRIED = 1000  # following numbers, in the search for a free one


@dataclass(frozen=True)
class Known:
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
        """The latest that say something of a bearing, newest first."""
        records = self.log.newest(Filter(part or None, simulated=self.simulated))
        return islice((r for r in records if not r.findings.blank), _RECENT)

    def logged(self, serial: str) -> list[Record]:
        return [r for r in logged_as(self.log, serial) if same_serial(r.subject.serial, serial)]

    def bearing(self, part: str, serial: str) -> Bearing | None:
        """A number that was only opened and cancelled has an answer too, for `known_work`."""
        return bearing_at(self.log, Subject("", part, serial, self.simulated))

    def held_as_other_parts(self, part: str, serial: str) -> list[Record]:
        """The standing record of each bearing of that number that is not released."""
        return [
            bearing.record
            for (other, _, simulated), bearing in bearings_called(self.log, serial).items()
            if other != part and simulated == self.simulated and not bearing.status.released
            if bearing.record and bearing.last_worked and not bearing.record.findings.imported_from
        ]

    def spelling(self, part: str, serial: str) -> str:
        """In the letter case that the log has it in."""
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
        """The name as the log has it, if that person is listed or has worked at this bench."""
        if person := self.rules().person(text):
            return person.name
        wanted = Filter(simulated=self.simulated, imported=False).where(OPERATOR, text)
        records = self.log.latest(wanted, 1)
        names = [name for record in records for name in record.findings.operators]
        names += [n for job in self.open_jobs() for n in (job.start.event.operator, *job.operators)]
        return next((name for name in names if name.casefold() == text.casefold()), None)

    def last_operator(self) -> str:
        last = self.log.latest(Filter(simulated=self.simulated), 1)
        unfinished = [started.event.operator for started in self.open_starts()]
        finished = [r.findings.operator for r in last if not r.findings.imported_from]
        return ["", *finished, *unfinished][-1]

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
    """The serial number with its last digits counted up, zeros kept; empty if it has none."""
    if (match := re.fullmatch(r"(.*?)([0-9]+)([^0-9]*)", serial)) is None:
        return ""
    return f"{match[1]}{int(match[2]) + 1:0{len(match[2])}d}{match[3]}"
