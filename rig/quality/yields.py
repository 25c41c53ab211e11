"""How often bearings come out right, and how much work they take."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rig.log.model.records import Findings, Record
from rig.log.model.status import histories
from rig.log.model.traceability import Traced
from rig_text import plural


@dataclass(frozen=True)
class Yields:
    bearings: int  # that were judged
    first_pass_yield: float | None  # the share that passed without retest, rework or concession
    assemblies_per_bearing: float | None  # rework included
    one_assembly: float | None  # the share that passed first time, and with one assembly
    voided_fails: int = 0  # records that would have counted against the yield

    @property
    def voided(self) -> str:
        count = self.voided_fails
        return plural("{count} voided fail", "{count} voided fails", count) if count else ""


def yields_of(records: Iterable[Record]) -> Yields:
    """Abandoned records belong among them. A rework whose first job does not is left out.

    Voided records are only counted apart.
    """
    tally, records = _Tally(""), list(records)
    for jobs in _bearings(record for record in records if not record.voided):
        tally.add(jobs)
    tally.voided_fails = sum(map(_is_a_voided_fail, records))
    return tally.yields()


def yields_by(
    records: Iterable[Record],
    field: Traced | None = None,
    is_alone: Callable[[Record], bool] = lambda _: False,
) -> dict[str, Yields]:
    """By part, unless a field is given. A bearing counts for each of its first job's operators.

    A record that `is_alone` is its bearing's only one, and need not be kept in memory.
    """
    groups: dict[str, _Tally] = {}

    def tallies(record: Record) -> list[_Tally]:
        names = (field.values(record) or [""]) if field else [record.subject.part]
        return [groups.setdefault(name.casefold(), _Tally(name)) for name in names]

    def count(some: Iterable[Record]) -> None:
        for jobs in _bearings(some):
            for tally in tallies(jobs.all[0]):
                tally.add(jobs)

    reworked = []
    for record in records:
        if record.voided:
            for tally in tallies(record) if _is_a_voided_fail(record) else ():
                tally.voided_fails += 1
        elif is_alone(record):
            count([record])
        else:
            reworked.append(record)
    count(reworked)
    return {tally.name: tally.yields() for _, tally in sorted(groups.items())}


class _Jobs(NamedTuple):
    all: list[Record]  # from the first that says anything of the bearing
    first_pass: bool


def _bearings(records: Iterable[Record]) -> Iterator[_Jobs]:
    for history in histories(records):
        telling = [record for record in history.records if _tells(record.findings)]
        if telling and history.records[0].findings.rework_of is None:
            # In a conflict, more than one record was the first.
            firsts = [record.findings for record in history.first_of(telling)]
            yield _Jobs(telling, all(f.verdict == "pass" and not f.retests for f in firsts))


def _is_a_voided_fail(record: Record) -> bool:
    return record.voided and (record.findings.verdict == "fail" or record.findings.went_wrong)


def _tells(findings: Findings) -> bool:
    return findings.verdict != "unjudged" and (
        findings.verdict != "abandoned" or findings.went_wrong
    )


@dataclass
class _Tally:
    name: str
    bearings: int = 0
    first_passes: int = 0
    counted: int = 0  # those whose assemblies are known
    assemblies: int = 0
    at_once: int = 0
    voided_fails: int = 0

    def add(self, jobs: _Jobs) -> None:
        self.bearings += 1
        self.first_passes += jobs.first_pass
        if (first := jobs.all[0].findings.assemblies) is not None:
            self.counted += 1
            self.assemblies += sum(job.findings.assemblies or 0 for job in jobs.all)
            self.at_once += jobs.first_pass and first == 1

    def yields(self) -> Yields:
        shares = (
            (self.first_passes, self.bearings),
            (self.assemblies, self.counted),
            (self.at_once, self.counted),
        )
        first, each, at_once = (part / whole if whole else None for part, whole in shares)
        return Yields(self.bearings, first, each, at_once, self.voided_fails)
