"""A `Filter` says which records are wanted, and `record_filter` makes one from a user's input."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from rig import figures
from rig.errors import InputError
from rig.log.model import provenance
from rig.log.model.events import Entry, Event
from rig.log.model.gauges import GaugeUsed
from rig.log.model.job import Job
from rig.log.model.records import Findings, Record
from rig.log.model.results import VERDICTS
from rig.log.model.serials import same_serial, serial_key
from rig.log.model.traceability import GAUGE, SEARCHED, Traced
from rig.log.model.wording import FIELD_WORDS, OUTCOMES
from rig_text import joined, moment, phrase, phrase_in

# What a user can give, as an option or in a form.
FILTERS = ("part", "serial", "verdict", "since", "until", *(field.key for field in SEARCHED))


@dataclass(frozen=True)
class Filter:
    part: str | None = None
    serial: str | None = None
    verdict: str | None = None
    since: datetime | None = None
    before: datetime | None = None
    simulated: bool | None = None
    with_voided: bool = False
    traced: tuple[tuple[Traced, str], ...] = ()
    imported: bool | None = None
    serial_start: str | None = None

    @property
    def in_words(self) -> str:
        """Describe the filter, so that a report can say which records it was given."""
        last = self.before and self.before - timedelta(microseconds=1)
        named = {
            FIELD_WORDS["part"]: self.part,
            phrase_in("field", "serial number"): self.serial,
            phrase_in("field", "serial numbers that start with"): self.serial_start,
            FIELD_WORDS["verdict"]: self.verdict and OUTCOMES[self.verdict],
            **{FIELD_WORDS[field.key]: text for field, text in self.traced},
            phrase_in("field", "from"): self.since and _day_or_time(self.since, "00:00"),
            phrase_in("field", "until"): last and _day_or_time(last, "23:59"),
        }
        said = [phrase("{field} {value}", field=k, value=text) for k, text in named.items() if text]
        return joined((*said, phrase("imported records only") if self.imported else ""), "; ")

    @property
    def notes(self) -> list[str]:
        words = self.in_words
        return [phrase("Only these records: {filters}.", filters=words)] if words else []

    def where(self, field: Traced, text: str | None) -> "Filter":
        return replace(self, traced=(*self.traced, (field, text))) if text else self

    def text_for(self, field: Traced) -> str | None:
        return dict(self.traced).get(field)

    @property
    def indexed(self) -> list[tuple[Traced, str]]:
        return [(field, text) for field, text in self.traced if field.is_indexed(text)]

    @property
    def asks_when_a_gauge_measured(self) -> bool:
        """With a gauge, the dates are those of its readings, and not those of the verdicts."""
        return bool(self.text_for(GAUGE) and (self.since or self.before))

    def admits_time(self, time: datetime) -> bool:
        is_too_early = self.since is not None and time < self.since
        is_too_late = self.before is not None and time >= self.before
        return not (is_too_early or is_too_late)

    def admits_a_reading(self, uses: Iterable[tuple[GaugeUsed, Entry[Event]]], bench: str) -> bool:
        """Say whether the wanted gauge took one of these readings between the dates."""
        name = (self.text_for(GAUGE) or "").casefold()
        return any(
            self.admits_time(step.time) and name in gauge.names_at(bench) for gauge, step in uses
        )

    def admits_job(self, job: Job) -> bool:
        """Say whether a job with no verdict yet is wanted. Its day is that of its start."""
        start = job.start.event
        if self.asks_when_a_gauge_measured:
            was_used = self.admits_a_reading(
                provenance.all_gauge_uses(job), start.bench or job.start.origin
            )
            return was_used and replace(self, since=None, before=None).admits_job(job)
        findings = Findings(
            kind="",
            operator=job.operator,
            verdict="unjudged",
            bench=start.bench,
            order=start.order,
            lot=start.lot,
            work=provenance.work(job, str),
            instruments=provenance.instruments(job),
            also_used=provenance.also_used(job),
        )
        record = Record(job.subject, job.start.time, findings, "", origin=job.start.origin)
        return self.verdict is None and self.admits(record)

    def admits(self, record: Record) -> bool:
        began = record.time
        start = self.serial_start
        if self.before and self.text_for(GAUGE):  # it may have measured at any time during the job
            began = record.findings.started or began
        return (
            self.part in (None, record.subject.part)
            and (self.serial is None or same_serial(self.serial, record.subject.serial))
            and (not start or serial_key(record.subject.serial).startswith(serial_key(start)))
            and self.simulated in (None, record.subject.simulated)
            and self.imported in (None, record.findings.imported_from is not None)
            and self.verdict in (None, record.findings.verdict)
            and (not self.traced or all(field.matches(record, text) for field, text in self.traced))
            and (self.since is None or record.time >= self.since)
            and (self.before is None or began < self.before)
            and (self.with_voided or not record.voided)
        )


def record_filter(
    part: str | None = None,
    serial: str | None = None,
    verdict: str | None = None,
    since: str | date | None = None,
    until: str | date | None = None,
    voided: bool = False,
    *,
    prefix: str = "--",
    **traced: str | None,
) -> Filter:
    """Make a filter from what a user has given, or raise `InputError`.

    `since` and `until` are local days or moments, and both are included. An error message puts
    `prefix` before the name of the value.
    """
    if verdict is not None and verdict.lower() not in VERDICTS:
        raise InputError(
            phrase(
                "{place}: {text} is not known. Use one of: {verdicts}.",
                place=f"{prefix}verdict",
                text=repr(verdict),
                verdicts=", ".join(VERDICTS),
            )
        )
    wanted = Filter(
        part=part and part.strip(),
        serial=serial and serial.strip(),
        verdict=verdict and verdict.lower(),
        since=_moment(f"{prefix}since", since, after=False),
        before=_moment(f"{prefix}until", until, after=True),
        with_voided=voided,
    )
    if wanted.since and wanted.before and wanted.since >= wanted.before:
        raise InputError(
            phrase(
                "{since}: is later than {until}. Swap the two dates.",
                since=f"{prefix}since",
                until=f"{prefix}until",
            )
        )
    for field in SEARCHED:
        wanted = wanted.where(field, (traced.get(field.key) or "").strip())
    return wanted


def _day_or_time(time: datetime, whole_day_at: str) -> str:
    """The time of day is left out where the whole day is meant."""
    local = figures.local(time)
    return moment(local) if f"{local:%H:%M}" == whole_day_at else figures.local_time(time)


def _moment(name: str, given: str | date | None, *, after: bool) -> datetime | None:
    """Give the time at which the given day or moment begins or, with `after`, is over."""
    if given is None:
        return None
    text = given.isoformat() if isinstance(given, date) else str(given).strip()
    length = timedelta(microseconds=1) if ":" in text else timedelta(days=1)
    try:
        return figures.local(datetime.fromisoformat(text) + after * length)
    except (ValueError, OverflowError):
        raise InputError(
            phrase(
                "{place}: {text} is not a date. Write it like 2026-03-31.",
                place=name,
                text=repr(text),
            )
        ) from None
