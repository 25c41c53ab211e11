"""Questions to a log, with typed answers. A bench's file and the plant's server answer alike."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, Self, TypeVar

from rig.errors import DamagedLogError, InputError
from rig.log.codec.events import encode, kinds_of
from rig.log.codec.kinds import Kind
from rig.log.codec.layout import to_json
from rig.log.filters import Filter
from rig.log.model.events import Check, Checked, Entry, Event, Started, with_own_times
from rig.log.model.job import Job
from rig.log.model.provenance import gauge_uses
from rig.log.model.records import Findings, Record
from rig.log.soundness import SoundnessWatch, are_intact
from rig.log.storage import jobs
from rig.log.storage.query import Query
from rig.log.storage.records import records_in
from rig.log.storage.sources import Sources, has_imports
from rig.log.storage.table import EventTable, WholeLog
from rig_text import phrase

_E = TypeVar("_E", bound=Event)


class Reader:
    """Lists of records and jobs hold the log's own. `rig.log.bearings` adds the other benches'."""

    def __init__(self, table: WholeLog, watch: SoundnessWatch | None = None) -> None:
        self.name = table.name
        self.table = table
        self._watch = watch or SoundnessWatch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.table.close()

    @property
    def stored(self) -> Sources:
        """The rows behind the answers. Only `rig.log` may use them."""
        return Sources(self.name, self.table, self._fetched())

    def _fetched(self) -> EventTable | None:
        return None

    def is_intact(self, *job_ids: str) -> bool:
        """Take the quick look at the whole log, and check every event of these jobs."""
        tables = [table for table in self.stored.tables if isinstance(table, WholeLog)]
        is_sound = self._watch.is_sound(tables)
        return is_sound and all(are_intact(table, job_ids) for table in tables)

    def holds(self, event: Entry[Event] | Record) -> bool:
        """Say whether it is this log's own, and not fetched."""
        return self.table.holds(event.seq, event.hash)

    def find(
        self,
        kind: type[_E],
        *,
        job: str | None = None,
        job_start: str | None = None,
        simulated: bool | None = None,
        plant_wide: bool = False,
        newest_first: bool = False,
    ) -> Iterator[Entry[_E]]:
        """Give the events of one type. With `plant_wide`, the fetched ones follow the log's own."""
        stored = self.stored
        wanted = Query(
            kinds=kinds_of(kind),
            jobs=None if job is None else [job],
            job_start=job_start,
            simulated=simulated,
            newest_first=newest_first,
        )
        for row in stored.rows(wanted) if plant_wide else self.table.rows(wanted):
            yield from stored.entries(kind, [row])

    def checks(self, *, newest_first: bool = False) -> Iterator[Check]:
        return self.find(Checked, newest_first=newest_first)

    def open_jobs(self, *serials: str) -> list[Entry[Started]]:
        """Give the start of each job that can go on, oldest first. With no serials, give all."""
        stored = self.stored
        starts = jobs.unended_starts(stored, self.table, serials or None)
        return [start for start in starts if not jobs.has_moved(stored, start.subject.job)]

    def entries(self, job: str, last: str = "") -> list[Entry[Event]]:
        """Give the intact events on the branch that leads to that hash, or else on the longest."""
        return jobs.job_entries(self.stored, job, last)

    def events_as_json(self, job: str, last: str = "") -> list[dict[str, Any]]:
        """Give the same events as they are stored, whether they are intact or not."""
        return [row.as_json() for row in jobs.job_rows(self.stored, job, last)]

    def job(self, job: str, last: str = "") -> Job:
        stored = self.stored
        try:
            return Job(with_own_times(list(map(stored.entry, jobs.job_rows(stored, job, last)))))
        except InputError:
            raise
        except ValueError as error:
            raise DamagedLogError(
                phrase(
                    "{log}: a job's events are out of order ({cause}). Run `rig log verify`.",
                    log=self.name,
                    cause=str(error),
                )
            ) from None

    def records(
        self, wanted: Filter, *, newest_first: bool = False, plant_wide: bool = False
    ) -> Iterator[Record]:
        """Give them in the order of writing. With `plant_wide`, the fetched ones follow."""
        stored = self.stored
        closings = stored.closings(wanted, newest_first=newest_first, plant_wide=plant_wide)
        records = filter(wanted.admits, records_in(stored, closings))
        if wanted.asks_when_a_gauge_measured:
            return (record for record in records if self._was_measured_then(record, wanted))
        return records

    def _was_measured_then(self, record: Record, wanted: Filter) -> bool:
        """The job was open between the filter's dates, but it may only have been parked."""
        if all(map(wanted.admits_time, (record.findings.started or record.time, record.time))):
            return True
        uses = gauge_uses(self.entries(record.subject.job, record.hash))
        # With no steps at hand, it may have been.
        return not uses or wanted.admits_a_reading(uses, record.findings.bench or record.origin)

    def newest(self, wanted: Filter) -> Iterator[Record]:
        """Give the newest first. Imported rows are history, so they follow all measured ones."""
        for imported in (False, True) if wanted.imported is None else (wanted.imported,):
            yield from self.records(replace(wanted, imported=imported), newest_first=True)

    def latest(self, wanted: Filter, count: int) -> list[Record]:
        """Give the last `count` records, oldest first."""
        return list(islice(self.newest(wanted), count))[::-1]

    def count_at_most(self, wanted: Filter) -> int:
        """Give a quick upper bound on the number of records, for a progress bar."""
        return self.table.count(self.stored.closing_condition(self.table, wanted))

    def count_of_part(self, part: str | None, *, with_voided: bool) -> int:
        """Count the records exactly. Only those that have a void are read."""
        count = self.count_at_most(Filter(part))
        if with_voided:
            return count
        stored = self.stored
        amendments = stored.rows(Query(kinds=[Kind.AMENDED], part=part))
        voided = {row.job for row in amendments if '"void":true' in row.data}
        closings = self.table.rows(Query(kinds=[Kind.CLOSED], jobs=voided))
        return count - sum(record.voided for record in records_in(stored, closings))

    def count_events(self) -> int:
        return self.table.count()

    def parts(self) -> list[str]:
        """Give the parts that have a record."""
        return self.table.parts()

    def has_imports(self) -> bool:
        return has_imports(self.table)


def as_stored(value: Event | Findings) -> Mapping[str, Any]:
    """Give the JSON that the log holds of an event or of findings, to be printed."""
    return to_json(value) if isinstance(value, Findings) else encode(value).data
