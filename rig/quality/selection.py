"""Which records count for statistics, and one characteristic's values from them.

Voided and abandoned records give no values. Simulated and real ones are never mixed, and neither
are parts. Whatever shows a result of simulated records must say so.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from heapq import merge

from rig import figures
from rig.errors import InputError, suggest
from rig.log.filters import Filter
from rig.log.model.records import Record
from rig.log.model.results import Characteristic, Result
from rig.log.model.status import histories
from rig.log.model.traceability import BATCH
from rig.log.reader import Reader
from rig.quality.errors import NothingToReportError
from rig_text import phrase, plural, sentences

SETTING = "setting"  # the final setting, which can be charted like a result
_FINAL_SETTING = Characteristic(SETTING, phrase("Final setting"), "setting", "mm")
_RUNOUTS = ("radial", "axial")
USUAL_WINDOW = 2000  # records, so that the usual chart stays quick as the log grows
WORK_WINDOW = 500  # for a report that reads every step of every job


Limits = tuple[float | None, float | None]


@dataclass(frozen=True)
class Series:
    """One characteristic of one part, oldest first."""

    name: str
    label: str
    unit: str
    part: str
    simulated: bool
    values: tuple[float, ...]
    serials: tuple[str, ...]
    times: tuple[datetime, ...]
    limits: tuple[Limits, ...]  # what each value was judged against
    lower: float | None  # the latest limits
    upper: float | None
    target: float | None
    warnings: tuple[str, ...]

    @property
    def skewed(self) -> bool:
        """Run-out and its like: never below zero, and limited from above only."""
        one_sided = self.unit == "mm" and self.upper is not None and self.lower is None
        return self.name in _RUNOUTS or (one_sided and min(self.values) >= 0)

    @property
    def outdated(self) -> frozenset[int]:
        """The indices of the values that were judged by other limits than the latest."""
        current = ((self.lower, self.upper), (None, None))
        return frozenset(at for at, limits in enumerate(self.limits) if limits not in current)


def counts(record: Record) -> bool:
    return not record.voided and record.findings.verdict != "abandoned"


def real_or_simulated(reader: Reader, wanted: Filter, last: int | None = None) -> list[Record]:
    """Oldest first, with the abandoned. Unless `wanted` decides, the real ones if any."""
    found = reader.newest(replace(wanted, simulated=is_of_rehearsals(reader, wanted)))
    return _in_order_of_measuring(_latest(found, last)[::-1])


@dataclass(frozen=True)
class Window:
    """The records of a report, and what it must say of them."""

    records: list[Record]
    latest: int | None  # their number, if older ones were left out
    sound: bool
    wanted: Filter

    @property
    def simulated(self) -> bool:
        return any(record.subject.simulated for record in self.records)

    @property
    def notes(self) -> list[str]:
        notes = {
            plural(
                "This is the latest {count} record.",
                "These are the latest {count} records.",
                self.latest or 0,
            ): self.latest,
            phrase("SIMULATED: these are no real bearings."): self.simulated,
        }
        return [*self.wanted.notes, *(note for note, applies in notes.items() if applies)]

    def as_json(self) -> dict[str, object]:
        return {
            "simulated": self.simulated,
            "latest": self.latest,
            "log_intact": self.sound,
            "filters": self.wanted.in_words or None,
        }


def is_narrow(wanted: Filter) -> bool:
    """If so, a report takes all that matches, and not just the latest."""
    return bool(wanted.since or any(map(wanted.text_for, BATCH)))


def window_of(reader: Reader, wanted: Filter, last: int | None, sound: bool) -> Window:
    records = real_or_simulated(reader, wanted, last)
    return Window(records, last if sum(map(counts, records)) == last else None, sound, wanted)


def is_of_rehearsals(reader: Reader, wanted: Filter) -> bool:
    """Unless `wanted` decides, simulated records count only where no real one does."""
    if wanted.simulated is not None:
        return wanted.simulated
    real = reader.newest(replace(wanted, simulated=False))
    return not any(counts(record) or record.findings.went_wrong for record in real)


def select(reader: Reader, wanted: Filter, last: int | None = None) -> list[Record]:
    """As above, of one part. Yields need them all, and charts those that `for_charts` leaves."""
    return of_one_part(real_or_simulated(reader, wanted, last))


def of_one_part(records: Sequence[Record]) -> list[Record]:
    if len(parts := sorted({record.subject.part for record in records if counts(record)})) > 1:
        some = ", ".join(parts[:20])
        raise NothingToReportError(
            "--part: the log holds several parts, which cannot be pooled. "
            f"Name one, such as: {some}.",
            phrase(
                "The log holds several parts. Choose one of them, such as: {parts}.", parts=some
            ),
        )
    return [record for record in records if record.subject.part in parts or not parts]


def for_charts(records: Sequence[Record], which: str = "first") -> tuple[list[Record], str]:
    """Each bearing's "first" or "last" record, or "every"; and a line to say so."""
    counted = [record for record in records if counts(record) and _was_measured(record)]
    if which == "every":
        return counted, "Every record, so a reworked bearing counts more than once."
    kept = {id(each.records[-1 if which == "last" else 0]) for each in histories(counted)}
    one = [record for record in counted if id(record) in kept]
    more = len(counted) - len(one)
    taken = (
        phrase("One value a bearing, from its last record.")
        if which == "last"
        else phrase("One value a bearing, from its first record.")
    )
    left_out = plural(
        "Left out: {count} more record of reworked bearings.",
        "Left out: {count} more records of reworked bearings.",
        more,
    )
    return one, sentences(taken, left_out if more else "")


def _was_measured(record: Record) -> bool:
    """A record with only values for information must not hide the bearing's measured record."""
    return any(not result.for_information for result in record.findings.judged)


def _latest(records: Iterator[Record], count: int | None) -> list[Record]:
    found, counted = [], 0
    for record in records:
        found.append(record)
        if (counted := counted + counts(record)) == count:
            break
    return found


def characteristics(records: Iterable[Record]) -> list[str]:
    """List the names of the records' results. Those that are only for information come last."""
    results = sorted(
        (result for record in records for result in record.findings.judged),
        key=lambda result: result.for_information,
    )
    return list(dict.fromkeys(result.name for result in results))


def name_of_result(records: Sequence[Record], written: str) -> str:
    """Find the result that a user means by its name, or by its key in JSON."""
    wanted = written.strip().lower()
    results = [result for record in records for result in record.findings.judged]
    if any(result.name == wanted for result in results):
        return wanted
    without_unit = wanted.removesuffix("_nm").removesuffix("_mm")
    return next((result.name for result in results if result.column() == wanted), without_unit)


def chartable(records: Sequence[Record]) -> list[str]:
    """Those names, with the shop's own values after ours, and then the final setting."""
    results = sorted(
        (result for record in records for result in record.findings.judged),
        key=lambda result: result.quantity == "own",
    )
    names = list(dict.fromkeys(result.name for result in results))
    return [*names, SETTING] if any(r.findings.setting is not None for r in records) else names


def series_of(records: Sequence[Record], name: str = "resistance") -> Series:
    """`records` are from `for_charts`. Those without this characteristic are passed over."""
    found = [(record, result) for record in records if (result := _result(record, name))]
    if not found:
        known = chartable(records)
        raise InputError(f"these records hold no {name!r} for --value. {suggest(name, known)}")
    newest, latest = found[-1]
    kept = [(record, result) for record, result in found if result.unit == latest.unit]
    warnings = []
    if left_out := len(found) - len(kept):
        warnings.append(
            phrase(
                "Left out: {number} of the values, which are not in {unit}.",
                number=left_out,
                unit=latest.unit,
            )
        )
    limited = [(record, r) for record, r in kept if _limits(r) != (None, None)]
    judged = limited[-1][1] if limited else latest
    if changes := [at for at, (_, r) in enumerate(limited) if _limits(r) != _limits(judged)]:
        before, first = limited[changes[-1]][1], limited[changes[-1] + 1][0]
        warnings.append(
            phrase(
                "The limits changed from {before} to {after} with {serial} ({time}).",
                before=figures.limits(*_limits(before), latest.unit),
                after=figures.limits(*_limits(judged), latest.unit),
                serial=first.subject.serial,
                time=figures.local_time(first.time),
            )
        )
    return Series(
        name,
        latest.label,
        latest.unit,
        newest.subject.part,
        newest.subject.simulated,
        tuple(result.value for _, result in kept),
        tuple(record.subject.serial for record, _ in kept),
        tuple(record.time for record, _ in kept),
        tuple(_limits(result) for _, result in kept),
        *_limits(judged),
        judged.target,
        tuple(warnings),
    )


def _limits(result: Result) -> Limits:
    return result.lower, result.upper


def _result(record: Record, name: str) -> Result | None:
    if name == SETTING and record.findings.setting is not None:
        return _FINAL_SETTING.result(record.findings.setting)
    return next((result for result in record.findings.judged if result.name == name), None)


def _in_order_of_measuring(records: Sequence[Record]) -> list[Record]:
    """Old sheets go in by their dates. The bench's records keep their order, whatever its clock."""
    imported = sorted((r for r in records if r.findings.imported_from), key=lambda r: r.time)
    measured = (r for r in records if not r.findings.imported_from)
    return list(merge(imported, measured, key=lambda r: r.time))
