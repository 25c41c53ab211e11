"""Finds the record that a certificate is about, and what else the log holds of that bearing."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from rig.errors import InputError
from rig.log.bearings import find_bearing, moved_away, why_unknown
from rig.log.model.events import Attended, Check, Entry, Event
from rig.log.model.job import Job
from rig.log.model.reasons import reason_for
from rig.log.model.records import Record, Status
from rig.log.model.status import Bearing, Line
from rig.log.reader import Reader
from rig.log.recall import doubt_in_words, doubts_about
from rig.quality.errors import NothingToReportError
from rig.setup.recipe import Recipe
from rig_text import joined, phrase, sentences


@dataclass(frozen=True)
class Dossier:
    bearing: Bearing
    record: Record  # the one that the certificate shows
    doubts: Sequence[Check]  # the failed gauge checks that bear on it
    others: tuple[Record, ...]  # of the same bearing, oldest first, voided ones too
    events: Mapping[int, Event]  # of the record's job, by number
    recipe: Recipe | None  # the part file that the job ran with

    @property
    def status(self) -> Status:
        return self.bearing.status

    @property
    def reopened(self) -> Line | None:
        """Give the work on the bearing that has no verdict yet."""
        return next(iter(self.bearing.in_work), None)

    @property
    def why_held(self) -> str:
        """Give the reason, where neither the record nor open work shows it."""
        is_plain = self.status == self.record.findings.verdict or len(self.bearing.standing) > 1
        return "" if is_plain or self.reopened else reason_for(self.bearing)

    @property
    def doubts_in_words(self) -> list[str]:
        return list(map(doubt_in_words, self.doubts))

    @property
    def lacks_readings(self) -> bool:
        """As for another bench's record, of which a bench fetches only the verdict."""
        return any(seq not in self.events for r in self.record.findings.results for seq in r.events)

    def fate_of(self, other: Record) -> str:
        """What became of another record, so that no fail vanishes behind this one."""
        record, last = self.record, other.amendments[-1] if other.amendments else None
        if last and other.voided:
            return phrase(
                "That record was voided by {name} ({reason}).", name=last.by, reason=last.reason
            )
        if last and other.bearing != record.bearing:
            return phrase(
                "That record was moved to serial number {serial} by {name} ({reason}).",
                serial=other.subject.serial,
                name=last.by,
                reason=last.reason,
            )
        if other.stands:
            return phrase("That record was made with no knowledge of this record.")
        if (file := other.findings.imported_from) and not record.findings.imported_from:
            return phrase(
                "That record was imported from {file}, and replaces no measured record.", file=file
            )
        if other.findings.verdict == "abandoned" and record.findings.verdict == "fail":
            return phrase("That job was not finished, so this fail stands.")
        if file := record.findings.imported_from:
            return phrase("That record was replaced by a row imported from {file}.", file=file)
        changed = joined(
            phrase("{label} now {limits}", label=now.label, limits=now.limits)
            for then in other.findings.results
            if (now := record.findings.result(then.name))
            and (now.lower, now.upper) != (then.lower, then.upper)
        )
        return sentences(
            phrase("That record was replaced by this record after rework.")
            if record.findings.rework_of
            else phrase("That record was replaced by this record."),
            changed
            and phrase("This record was judged under other limits ({limits}).", limits=changed),
        )


def find_dossier(reader: Reader, serial: str, part: str | None = None) -> Dossier:
    if (bearing := _the_only_bearing(reader, serial, part)) is None:
        for_readers = phrase("The log holds no bearing {serial}.", serial=repr(serial))
        if moved := moved_away(reader, serial):
            for_readers = phrase(
                "The serial number {wrong} was corrected to {right}. Search for that.",
                wrong=repr(serial),
                right=repr(moved[0].subject.serial),
            )
        raise NothingToReportError(why_unknown(reader, serial, part), for_readers)
    if (record := bearing.record) is None and bearing.in_work:
        raise NothingToReportError(
            f"{reader.name}: {serial!r} has no verdict yet. Finish it at the bench first.",
            phrase(
                "{serial} has no verdict yet. Finish the bearing at the bench first.",
                serial=repr(serial),
            ),
        )
    if record is None:
        raise NothingToReportError(
            f"{reader.name}: every record of {serial!r} is voided. "
            "`rig log show` says by whom and why.",
            phrase("Every record of {serial} is voided.", serial=repr(serial)),
        )
    moved = [r for r in moved_away(reader, serial) if r.bearing[::2] == record.bearing[::2]]
    others = [r for r in (*moved, *bearing.records) if r.hash != record.hash]
    entries = reader.entries(record.subject.job, record.hash)
    return Dossier(
        bearing=bearing,
        record=record,
        doubts=doubts_about(reader, bearing),
        others=tuple(other for other in others if not other.findings.blank),
        events={entry.seq: entry.event for entry in entries},
        recipe=recipe_in(entries),
    )


def _the_only_bearing(reader: Reader, serial: str, part: str | None) -> Bearing | None:
    try:
        return find_bearing(reader, serial, part)
    except InputError as error:
        if type(error) is not InputError:  # the log is away or damaged
            raise
        several = phrase(
            "Several parts have a bearing {serial}. Search for the serial number, and choose one.",
            serial=repr(serial),
        )
        raise NothingToReportError(str(error), several) from None


def recipe_in(entries: Sequence[Entry[Event]]) -> Recipe | None:
    if attended := [entry for entry in entries if isinstance(entry.event, Attended)]:
        with suppress(InputError):  # from a later version: the record stands without it
            return Job(attended).recipe
    return None
