"""Whether a bearing may ship. Everything that says so asks `bearing_of`.

A release needs proof. These are the rules:

1. A *line of work* is one job on one branch of a log. A job that goes on after a restore is two
   lines. Work that a record or a move accounts for makes no line of its own.
2. A line has *touched* the bearing once any step was confirmed, even if Back withdrew it. Only
   the technician's word that the bearing was not opened takes that back.
3. A line is *replaced* only by a later line that touched the bearing, and that knew all of its
   work when it began. A person can also set a line aside, by a void or a settlement.
4. A bearing is released only if the log is intact, and the lines that touched it and are not
   replaced all end in a pass, or all end in a concession. There must be at least one.
5. A record whose serial number was corrected takes its history along. Work that followed it
   under the wrong number can hold the bearing, but can never release it.
6. Every other bearing is held. So is one with an event that this version does not understand.

The answer depends on the set of events alone. It does not depend on which log holds them, or on
the order in which they arrived. No clock can give a release.

Imported rows and older formats do not name what they knew. `_knew` says what is assumed of them.
`amending.py` makes a record from its amendments, and `reasons.py` puts a status into words.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from rig.log.model.events import Entry, Started, short_hash
from rig.log.model.records import BearingKey, Record, Status, Subject
from rig.log.model.serials import serial_key

_WORST_FIRST = (Status.FAIL, Status.ABANDONED, Status.UNJUDGED, Status.CONCESSION, Status.PASS)


class Touch(Struct, frozen=True, kw_only=True):
    """An event that shows work on a bearing: a step, a use of the wrench, or a new number."""

    subject: Subject
    log: str
    seq: int
    hash: str
    renumbers: bool = False


class Ending(Struct, frozen=True, kw_only=True):
    """An event that ends a job on one branch: its record, its move, or its cancellation."""

    covers: frozenset[str]  # the short hashes of the job's events on that branch
    accounts_for_them: bool  # a plain cancellation does not: it leaves the work with no result
    is_older: bool = False  # written before format 4


class JobWork(Struct, frozen=True, kw_only=True):
    """The work in one job, on all of its branches."""

    start: Entry[Started]
    touches: Sequence[Touch]
    endings: Sequence[Ending]


class Line(Struct, frozen=True, kw_only=True, eq=False):
    """One job on one branch of a log."""

    subject: Subject
    outcome: Status  # with no record, it is IN_WORK, or ABANDONED if the job was cancelled
    touched: bool
    work: frozenset[str]  # the hashes that a later line must name in order to replace it
    knew: frozenset[str] | None  # None in formats 1 and 2
    rework_of: str | None
    bench: str
    time: datetime
    log: str
    seq: int
    record: Record | None = None
    start: Entry[Started] | None = None  # of a line that has no record
    last_touch: str = ""  # the hash, for a line that has no record
    is_stranded: bool = False  # it is open, although the job has ended on another branch
    is_unnamed: bool = False  # the release that wrote it never named such a line as known

    @property
    def is_open(self) -> bool:
        return self.outcome is Status.IN_WORK

    @property
    def is_imported(self) -> bool:
        return bool(self.record and self.record.findings.imported_from)

    @property
    def first_serial(self) -> str:
        """The key of the serial number under which the line was logged."""
        former = self.record.former_serials if self.record else ()
        return former[0] if former else serial_key(self.subject.serial)


class Bearing(Struct, frozen=True, kw_only=True):
    """All that a log knows of one bearing."""

    subject: Subject  # of any of its jobs
    status: Status
    records: Sequence[Record]  # all of them, each after those that it knew
    standing: Sequence[Record]  # those that the status rests on, the worst first
    in_work: Sequence[Line] = ()  # the open lines that count
    unreplaced: Sequence[Line] = ()  # the lines that rules 4 and 5 look at
    lines: Sequence[Line] = ()  # all of them
    is_intact: bool = True
    is_understood: bool = True

    @property
    def record(self) -> Record | None:
        """The record to show. In a conflict, that is the worst."""
        return self.standing[0] if self.standing else None

    @property
    def exists(self) -> bool:
        """A serial number that was only opened by mistake, and then cancelled, is no bearing."""
        return bool(self.records or self.in_work)

    @property
    def last_worked(self) -> Record | None:
        """The last record that says how the bearing was left, even if that job was abandoned."""
        telling = (r for r in reversed(self.records) if not (r.voided or r.findings.blank))
        return next(telling, None)

    @property
    def is_as_recorded(self) -> bool:
        """Whether no other line may have changed the bearing since `last_worked`."""
        last = self.last_worked
        return last is not None and all(last.hash in line.work for line in self.unreplaced)

    @property
    def known_work(self) -> tuple[str, ...]:
        """The hashes with which a job that begins now says what it knows."""
        return tuple(sorted({hash_ for line in self.lines for hash_ in line.work}))


def bearing_of(
    key: BearingKey,
    records: Sequence[Record],
    jobs: Sequence[JobWork] = (),
    *,
    is_intact: bool = True,
    is_understood: bool = True,
) -> Bearing | None:
    """Apply the rules. The answer is None if no line is about this bearing.

    `records` are all that have or had this serial number or, for rule 5, one of their former
    numbers. `jobs` are the jobs under those numbers whose work may not all be in a record.
    """
    lines = lines_of(records, jobs)
    history = History(lines)
    own = [line for line in history.in_order if line.subject.bearing == key]
    if not own:
        return None
    counted = _not_set_aside(own, lines)
    touching = [line for line in counted if line.touched]
    own_touching = [line for line in touching if line in own]
    others = _under_other_numbers(key, own, touching, history)
    latest = history.latest([*own_touching, *others])
    unreplaced = [
        *history.latest(own_touching),
        *(line for line in others if line in latest and not line.outcome.released),
    ]
    standing = _standing([line for line in counted if line in own], history)
    in_work = _open_lines(own, [*own_touching, *others], history)
    if not (is_intact and is_understood):
        status = Status.UNKNOWN
    elif _is_proven(unreplaced):
        status = unreplaced[0].outcome
    else:
        status = _kind_of_hold(own, standing, unreplaced, in_work)
    return Bearing(
        subject=next((line for line in own if line.record), own[0]).subject,
        status=status,
        records=[line.record for line in own if line.record],
        standing=[line.record for line in standing if line.record],
        in_work=in_work,
        unreplaced=unreplaced,
        lines=[*own, *others],
        is_intact=is_intact,
        is_understood=is_understood,
    )


def status_of_only(record: Record) -> Status:
    """Do quickly what `bearing_of` does, if an unamended record is all that an intact log has."""
    status = Status(record.findings.verdict)
    # Earlier releases took a concession for a bearing on which stages were skipped.
    return Status.FAIL if record.findings.skipped and status.released else status


def _is_proven(unreplaced: Sequence[Line]) -> bool:
    """This is rule 4."""
    outcomes = {line.outcome for line in unreplaced}
    is_disputed = any(line.record and line.record.rival_serials for line in unreplaced)
    return outcomes in ({Status.PASS}, {Status.CONCESSION}) and not is_disputed


# Rules 1 and 2: the lines of work


def lines_of(records: Sequence[Record], jobs: Sequence[JobWork] = ()) -> list[Line]:
    touched_jobs = {job.start.subject.job for job in jobs if job.touches}
    lines = [_recorded_line(record, record.subject.job in touched_jobs) for record in records]
    for job in jobs:
        lines += _unrecorded_lines(job)
    return lines


def _recorded_line(record: Record, has_steps: bool) -> Line:
    findings = record.findings
    return Line(
        subject=record.subject,
        outcome=status_of_only(record),
        touched=has_steps or not findings.blank,
        work=frozenset([record.hash]),
        knew=None if findings.knew is None else frozenset(findings.knew),
        rework_of=findings.rework_of,
        bench=findings.bench,
        time=record.time,
        log=record.log,
        seq=record.seq,
        record=record,
        is_unnamed=findings.program is None and (record.voided or findings.blank),
    )


def _unrecorded_lines(job: JobWork) -> Iterator[Line]:
    """Give a line for each branch whose work no record and no move accounts for."""
    branches: dict[tuple[Subject, Ending | None], list[Touch]] = defaultdict(list)
    for touch in sorted(job.touches, key=lambda touch: (touch.seq, touch.hash)):
        endings = [ending for ending in job.endings if short_hash(touch.hash) in ending.covers]
        if not any(ending.accounts_for_them for ending in endings):
            cancellation = endings[0] if endings else None
            branches[_true_subject(touch, job), cancellation].append(touch)
    if not (branches or job.endings):  # the job was only opened
        branches[job.start.subject, None] = []
    start = job.start
    for (subject, cancellation), touches in branches.items():
        last = touches[-1] if touches else start
        is_as_started = subject.bearing == start.subject.bearing
        knew = start.event.knew if is_as_started else ()
        yield Line(
            subject=subject,
            outcome=Status.ABANDONED if cancellation else Status.IN_WORK,
            touched=bool(touches),
            work=frozenset(touch.hash for touch in touches),
            knew=None if knew is None else frozenset(knew),
            rework_of=start.event.rework_of,
            bench=start.event.bench,
            time=start.time,
            log=last.log,
            seq=last.seq,
            start=start,
            last_touch=last.hash,
            is_stranded=bool(job.endings) and not cancellation,
            is_unnamed=bool(cancellation and cancellation.is_older),
        )


def _true_subject(touch: Touch, job: JobWork) -> Subject:
    """A step that was done under a wrong number belongs to the bearing that was named later."""
    later = [one for one in job.touches if one.renumbers and one.seq > touch.seq]
    return max(later, key=lambda one: (one.seq, one.hash), default=touch).subject


# Rule 3: which lines are replaced


class History:
    """Which lines of work follow which."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._before = {
            later: {one for one in lines if one is not later and _knew(later, one)}
            for later in lines
        }
        for between, earlier in self._before.items():
            for known in self._before.values():
                if between in known:
                    known |= earlier
        self.in_order = sorted(lines, key=lambda line: len(self._before[line]))

    def follows(self, later: Line, earlier: Line) -> bool:
        """Two lines that each claim to be the later one replace nothing."""
        return earlier in self._before[later] and later not in self._before[earlier]

    def latest(self, lines: Sequence[Line]) -> list[Line]:
        return [one for one in lines if not any(self.follows(other, one) for other in lines)]

    @property
    def records(self) -> list[Record]:
        return [line.record for line in self.in_order if line.record]

    def first_of(self, records: Sequence[Record]) -> list[Record]:
        """Give those of the records that follow none of the others."""
        lines = [line for line in self.in_order if any(line.record is one for one in records)]
        first = (one for one in lines if not any(self.follows(one, other) for other in lines))
        return [line.record for line in first if line.record]


def histories(records: Iterable[Record]) -> list[History]:
    """Give the order of each bearing's records, for statistics."""
    by_bearing = defaultdict(list)
    for record in records:
        by_bearing[record.bearing].append(_recorded_line(record, has_steps=False))
    return list(map(History, by_bearing.values()))


def is_related(one: Record, other: Record) -> bool:
    """Say whether either record follows the other, and not just by what is assumed of old ones."""
    first, second = lines_of([one, other])
    pairs = ((first, second), (second, first))
    if first.first_serial == second.first_serial:
        return any(_knew(*pair) for pair in pairs)
    return any(earlier.work <= (later.knew or set()) for later, earlier in pairs)


def _knew(later: Line, earlier: Line) -> bool:
    """Say whether one line knew all the work of another when it began."""
    if later.knew is not None and earlier.work and earlier.work <= later.knew:
        return True
    if later.knew is None and earlier.record and later.rework_of == earlier.subject.job:
        return True  # formats 1 and 2 name only the job before
    # The rest is assumed, so it must never let a pass from another bearing take over.
    if later.outcome.released and later.first_serial != earlier.first_serial:
        return False
    in_one_log = earlier.log == later.log and earlier.seq < later.seq
    if later.is_imported:  # an old sheet has nothing but its dates and the order of its rows
        is_sooner = earlier.time < later.time or (earlier.time == later.time and in_one_log)
        return earlier.is_imported and is_sooner
    if earlier.is_imported:  # a sheet is history, unless it tells of a fail after this work
        is_dated = bool(earlier.record and earlier.record.findings.started)
        return not (earlier.outcome is Status.FAIL and is_dated and earlier.time > later.time)
    is_older_hold = later.knew is None and not later.outcome.released
    return in_one_log and (earlier.is_unnamed or is_older_hold)


def _not_set_aside(own: Sequence[Line], lines: Sequence[Line]) -> list[Line]:
    """Leave out the lines that a person has voided, or has settled against."""
    voided = [line for line in lines if line.record and line.record.voided]
    settled = _settled_against([line.record for line in own if line.record and line not in voided])
    # The same row of a sheet can be imported at two benches. What withdraws one withdraws both.
    withdrawn = {line.subject.job for line in lines if line in voided or line not in own}

    def counts(line: Line) -> bool:
        if line in voided or (line.work and line.work <= settled):
            return False
        return not (line.is_imported and line.outcome.released and line.subject.job in withdrawn)

    return list(filter(counts, lines))


def _settled_against(records: Sequence[Record]) -> set[str]:
    """Two people who settle in opposite ways settle nothing, until someone has seen both."""
    settlements = [(record.hash, one) for record in records for one in record.settlements]
    named = {hash_ for _, one in settlements for hash_ in one.over}
    latest = [(chosen, one) for chosen, one in settlements if one.hash not in named]
    opposed = {hash_ for _, one in latest for hash_ in one.over}
    return {hash_ for chosen, one in latest if chosen not in opposed for hash_ in one.over}


# Rule 5: corrected serial numbers


def _under_other_numbers(
    key: BearingKey, own: Sequence[Line], lines: Sequence[Line], history: History
) -> list[Line]:
    """Find the lines that are logged under another number, but may be about this bearing."""

    def may_be_about_it(line: Line) -> bool:
        other = line.subject.bearing
        if line in own or (other.part, other.simulated) != (key.part, key.simulated):
            return False
        if line.record and key.serial in line.record.rival_serials:
            return True
        moved = (one for one in own if one.record and other.serial in one.record.former_serials)
        return any(history.follows(line, one) for one in moved)

    return list(filter(may_be_about_it, lines))


# Rule 6: the word for a bearing that is held. Nothing below can give a release.


def _standing(own: Sequence[Line], history: History) -> list[Line]:
    """Choose the records to show, the worst first."""
    recorded = [line for line in reversed(own) if line.record]
    telling = [line for line in recorded if line.touched] or recorded[:1]
    judged = history.latest([line for line in telling if line.outcome is not Status.ABANDONED])
    # An abandoned rework takes a release away, but clears no fail and settles no conflict.
    outcomes = {line.outcome for line in judged}
    is_bad = len(outcomes) > 1 or outcomes == {Status.FAIL}
    standing = judged if is_bad else history.latest(telling)
    newest_first = sorted(standing, key=lambda line: (line.time, min(line.work)), reverse=True)
    return sorted(newest_first, key=lambda line: _WORST_FIRST.index(line.outcome))


def _open_lines(own: Sequence[Line], touching: Sequence[Line], history: History) -> list[Line]:
    """A job that was only opened counts only while the bearing has no record."""
    recorded = [line for line in touching if line.record and line in own]
    candidates = touching if any(line.record for line in own) else own
    return [
        line
        for line in candidates
        if line.is_open and not any(history.follows(later, line) for later in recorded)
    ]


def _kind_of_hold(
    own: Sequence[Line],
    standing: Sequence[Line],
    unreplaced: Sequence[Line],
    in_work: Sequence[Line],
) -> Status:
    outcomes = {line.outcome for line in standing}
    if len(outcomes) > 1:
        return Status.CONFLICT
    if in_work and outcomes != {Status.FAIL}:
        return Status.IN_WORK
    if not outcomes:
        return Status.VOIDED if any(line.record for line in own) else Status.UNKNOWN
    [outcome] = outcomes
    if not outcome.released:
        return outcome
    was_abandoned = any(line.outcome is Status.ABANDONED for line in unreplaced)
    return Status.ABANDONED if was_abandoned else Status.CONFLICT
