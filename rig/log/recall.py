"""The bearings that a failed gauge check puts in doubt: found by the order of events."""

from dataclasses import dataclass
from itertools import dropwhile, pairwise

from rig import figures
from rig.log.filters import Filter
from rig.log.model.clock import went_back
from rig.log.model.events import Check, Moved, checked_gauge
from rig.log.model.job import Job, only
from rig.log.model.records import Record
from rig.log.model.traceability import GAUGE
from rig.log.reader import Reader
from rig_text import phrase, plural


@dataclass(frozen=True)
class Recall:
    good: Check | None  # the last check that the gauge passed
    records: list[Record]
    in_work: list[Job]
    clock_jumped: bool
    moved: list[Job]  # measured here, and taken on to another bench

    @property
    def serials(self) -> list[str]:
        serials = [record.subject.serial for record in self.records]
        serials += [job.subject.serial for job in (*self.in_work, *self.moved)]
        return list(dict.fromkeys(serials))

    def in_words(self, most: int | None = None) -> list[str]:
        serials = list(dict.fromkeys(record.subject.serial for record in self.records))
        named = serials[-most:] if most else serials
        listed = ", ".join(named) or phrase("no bearing")
        if earlier := len(serials) - len(named):
            listed = plural(
                "{serials}, and {count} earlier bearing",
                "{serials}, and {count} earlier bearings",
                earlier,
                serials=listed,
            )
        lines = [
            phrase(
                "Measured since the gauge last passed a check ({time}): {serials}.",
                time=figures.local_time(self.good.time),
                serials=listed,
            )
            if self.good
            else phrase("Measured before the gauge passed any check: {serials}.", serials=listed)
        ]
        if in_work := ", ".join(job.subject.serial for job in self.in_work):
            lines.append(phrase("Still in work: {serials}.", serials=in_work))
        if moved := ", ".join(job.subject.serial for job in self.moved):
            lines.append(phrase("Moved to another bench since: {serials}.", serials=moved))
        if self.clock_jumped:
            lines.append(
                phrase("The clock has jumped since then, so some of their dates are wrong.")
            )
        return lines


def recall_after(reader: Reader, failed: Check) -> Recall:
    name, simulated = checked_gauge(failed), failed.subject.simulated
    earlier = dropwhile(lambda check: check.hash != failed.hash, reader.checks(newest_first=True))
    good = next(
        (
            check
            for check in earlier
            if (checked_gauge(check).casefold(), check.event.verdict) == (name.casefold(), "pass")
            and check.subject.simulated == simulated
        ),
        None,
    )
    wanted = Filter(simulated=simulated, imported=False).where(GAUGE, name)
    where, parameters = reader.closing_rows(wanted)
    after_good, of_good = reader.since(good) if good else ("TRUE", [])
    after_failed, of_failed = reader.since(failed, "begun")
    begun_later = (
        "SELECT 1 FROM events begun "
        f"WHERE begun.job = events.job AND begun.kind = 'started' AND {after_failed} "
        "AND begun.data NOT LIKE ?"  # a job that was moved had begun before its copy
    )
    closings = reader.rows(
        f"{where} AND {after_good} AND NOT EXISTS ({begun_later})",
        [*parameters, *of_good, *of_failed, '%"moved_times":[%'],
    )

    def used(one: Record | Job) -> bool:
        return name.casefold() in map(str.casefold, one.gauge_names)

    records = list(filter(used, reader.records_in(closings, wanted.admits)))
    times = [good.time] if good and good.log == failed.log else []
    times += [record.time for record in records if record.log == failed.log]
    jumped = any(went_back(*pair) for pair in pairwise(times))
    moves = (
        only(Moved, map(reader.entry, reader.fetched.rows("kind = 'moved'")))
        if reader.fetched
        else []
    )
    moved = [
        reader.job(job)
        for job in dict.fromkeys(move.event.job for move in moves)
        if any(reader.rows(f"job = ? AND kind = 'step' AND {after_good}", [job, *of_good]))
    ]
    in_work = list(filter(used, reader.jobs_in_work(wanted)))
    return Recall(good, records, in_work, jumped, list(filter(used, moved)))
