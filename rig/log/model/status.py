"""Whether a bearing may ship. Everything that says so asks `bearing_of`.

Records are ordered by what each knew of the others. A clock never decides.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from msgspec import Struct

from rig.log.model.events import Entry, Started
from rig.log.model.records import Record, Status
from rig_text import phrase

_WORST_FIRST = (Status.FAIL, Status.ABANDONED, Status.UNJUDGED, Status.CONCESSION, Status.PASS)
MEANINGS = {
    Status.PASS: phrase("The bearing has passed, and is released."),
    Status.CONCESSION: phrase("The bearing is released by concession only."),
    Status.FAIL: phrase("The bearing has failed, and is not released."),
    Status.CONFLICT: phrase(
        "Records that were made independently disagree, so the bearing is not "
        "released. Measure it again as rework, or have the conflict settled."
    ),
    Status.IN_WORK: phrase(
        "Work on the bearing has no verdict yet, so the bearing is not released."
    ),
    Status.ABANDONED: phrase("The inspection was not finished, so the bearing is not released."),
    Status.UNJUDGED: phrase("The bearing was not judged against limits, and is not released."),
    Status.VOIDED: phrase("Every record of the bearing is voided, so the bearing is not released."),
}


class Bearing(Struct, frozen=True):
    status: Status
    records: Sequence[Record]  # all of them, each after those that it knew
    standing: Sequence[Record]  # those that no later one replaces, the worst first
    in_work: Sequence[Entry[Started]]

    @property
    def record(self) -> Record | None:
        """The one to show. In a conflict, that is the worst."""
        return self.standing[0] if self.standing else None

    @property
    def last_worked(self) -> Record | None:
        """The last that says how the bearing was left, even if that job was abandoned."""
        return next(filter(_tells, reversed(self.records)), None)


class History:
    """Which of a bearing's records follow which."""

    def __init__(self, records: Sequence[Record], apart: Collection[tuple[str, str]] = ()) -> None:
        """`apart` are pairs of hashes that share a log's id, but not surely a branch of it."""
        self._before = {
            id(later): {
                id(one)
                for one in records
                if one is not later and _knew(later, one, (one.hash, later.hash) in apart)
            }
            for later in records
        }
        for between, earlier in self._before.items():
            for known in self._before.values():
                if between in known:
                    known |= earlier
        self.in_order = sorted(records, key=lambda record: len(self._before[id(record)]))

    def follows(self, later: Record, earlier: Record) -> bool:
        """Two people who settle a conflict in opposite ways settle nothing."""
        before = self._before
        return id(earlier) in before[id(later)] and id(later) not in before[id(earlier)]

    def latest(self, records: Sequence[Record]) -> list[Record]:
        return [one for one in records if not any(self.follows(other, one) for other in records)]

    def first(self, records: Sequence[Record]) -> list[Record]:
        return [one for one in records if not any(self.follows(one, other) for other in records)]


def histories(records: Iterable[Record]) -> list[History]:
    """One for each bearing."""
    by_bearing = defaultdict(list)
    for record in records:
        by_bearing[record.bearing].append(record)
    return list(map(History, by_bearing.values()))


def _knew(later: Record, earlier: Record, apart: bool) -> bool:
    if later.findings.imported_from:  # an old sheet has nothing but its dates
        sooner = (earlier.time, earlier.seq) < (later.time, later.seq)
        return bool(earlier.findings.imported_from) and sooner
    if earlier.findings.imported_from:
        return True
    if later.findings.knew is not None:
        return earlier.hash in later.findings.knew
    # Before format 3, a record names only the job before it.
    same_log = earlier.log == later.log and earlier.seq < later.seq and not apart
    return same_log or later.findings.rework_of == earlier.subject.job


def bearing_of(
    records: Sequence[Record],
    in_work: Sequence[Entry[Started]] = (),
    apart: Collection[tuple[str, str]] = (),
) -> Bearing:
    """From every record of one bearing, voided ones too, and its jobs that have no verdict."""
    if len(records) == 1 and not (in_work or records[0].voided):  # most are, and exports are long
        return Bearing(_verdict(records[0]), records, records, ())
    history = History(records, apart)
    standing = _standing(history)
    verdicts = {_verdict(record) for record in standing}
    if len(verdicts) > 1:
        status = Status.CONFLICT
    elif in_work and verdicts != {Status.FAIL}:
        status = Status.IN_WORK
    else:
        status = verdicts.pop() if verdicts else Status.VOIDED
    return Bearing(status, history.in_order, standing, in_work)


def _standing(history: History) -> list[Record]:
    valid = [record for record in reversed(history.in_order) if not record.voided]
    telling = list(filter(_tells, valid)) or valid[:1]
    judged = history.latest([r for r in telling if r.findings.verdict != "abandoned"])
    # An abandoned rework takes a release away, but clears no fail and settles no conflict.
    verdicts = set(map(_verdict, judged))
    settled = len(verdicts) < 2 and verdicts != {Status.FAIL}
    standing = history.latest(telling) if settled else judged
    return sorted(standing, key=lambda record: _WORST_FIRST.index(_verdict(record)))


def _tells(record: Record) -> bool:
    return not (record.voided or record.findings.blank)


def _verdict(record: Record) -> Status:
    """Earlier releases took a concession for a bearing on which stages were skipped."""
    status = Status(record.findings.verdict)
    return Status.FAIL if status.released and record.findings.skipped else status
