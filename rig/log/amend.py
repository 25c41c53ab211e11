"""Corrects, voids, concedes or settles a record by a new event. The old one stays as it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from rig import figures
from rig.errors import InputError, suggest
from rig.log.bearings import bearing_at, logged_as, with_status
from rig.log.bench.store import BenchLog
from rig.log.codec.older import is_older
from rig.log.filters import Filter
from rig.log.model.amending import CONCESSION, OPERATOR, PAPERS, SERIAL, SETTLEMENT
from rig.log.model.events import Amended, Attended, Closed
from rig.log.model.job import only
from rig.log.model.people import Role, Signature
from rig.log.model.records import Findings, Record, Status, Subject
from rig.log.model.results import Result, verdict_of
from rig.log.model.status import Bearing, History, Line, is_related
from rig.log.model.traceability import NONE
from rig.log.model.wording import FIELD_WORDS, OUTCOMES
from rig.log.rules.granters import granters_for
from rig.log.rules.people import demand_a_second
from rig.setup.bench import among_granters
from rig.setup.decision_rule import ISO, ISO_BAND, DecisionRule
from rig.setup.fields import clean_text
from rig.setup.units import parse_number, parse_quantity, split_quantity
from rig_text import figure, joined, phrase, phrase_in


class _Change(Struct, frozen=True, kw_only=True):
    """What an amendment does to a record."""

    subject: Subject
    findings: Findings | None  # None for a void
    fields: tuple[str, ...]
    summary: str
    also_involves: tuple[str, ...] = ()  # the operators of the other work that it sets aside


def amend(
    log: BenchLog,
    wanted: Filter,
    hash_start: str,
    changes: Mapping[str, str],
    by: Signature,
    reason: str,
) -> Record:
    """With no `changes`, the record is voided."""

    def change(record: Record) -> _Change:
        if changes:
            return _corrected(log, record, changes)
        return _Change(subject=record.subject, findings=None, fields=(), summary=phrase("Voided."))

    return _append(log, wanted, hash_start, change, by, reason)


def left_behind(log: BenchLog, serial: str, moved: Record) -> str | None:
    """What to say after one record's serial number was corrected, if others still have it."""
    bearing = bearing_at(log, moved.subject._replace(serial=serial.strip()))
    others = [r for r in bearing.records if not r.voided] if bearing else []
    if not others or others[0].bearing == moved.bearing:
        return None
    return (
        f"Other records still have the number {serial!r}, so they do not count for "
        f"{moved.subject.serial!r}. If they are of the same bearing, correct them too, with "
        f"{_choices(others)}."
    )


def concede(log: BenchLog, wanted: Filter, hash_start: str, by: Signature, reason: str) -> Record:
    """A concession that arrives after the bearing was logged as failed."""

    def change(record: Record) -> _Change:
        if why := _why_no_concession(log, record):
            raise InputError(f"{record.subject.serial!r} cannot be conceded: {why}")
        for name in by.names:
            among_granters(name, granters_for(log, record))
        findings = record.findings
        results = tuple(
            replace(r, verdict="concession") if r.verdict == "fail" else r for r in findings.results
        )
        granters = (*(findings.granters or filter(None, [findings.conceded_by])), *by.names)
        conceded = replace(findings, verdict="concession", results=results, reason=reason)
        conceded = replace(conceded, granters=granters, conceded_by=", ".join(granters))
        summary = phrase("Conceded: it was logged as fail.")
        return _Change(
            subject=record.subject, findings=conceded, fields=(CONCESSION,), summary=summary
        )

    return _append(log, wanted, hash_start, change, by, reason, "concede")


def settle(log: BenchLog, wanted: Filter, hash_start: str, by: Signature, reason: str) -> Record:
    """Say which record tells the bearing's present state. A job that is open still holds it."""

    def change(record: Record) -> _Change:
        bearing = bearing_at(log, record.subject)
        assert bearing is not None
        over = _lines_to_set_aside(bearing, record)
        standing = {one.hash for one in bearing.standing}
        rivals = [line for line in over if line in bearing.unreplaced or line.work <= standing]
        if bearing.status not in (Status.CONFLICT, Status.ABANDONED):
            raise InputError(f"{record.subject.serial!r} has no conflict. See `rig log status`.")
        if record.hash not in standing:
            raise InputError(
                "A later record has replaced that record. "
                f"Choose with {_choices(bearing.standing)}."
            )
        if not rivals:
            raise InputError(f"{record.subject.serial!r} has no conflict. See `rig log status`.")
        known = {hash_ for line in over for hash_ in line.work}
        known.update(one.hash for other in bearing.records for one in other.settlements)
        summary = phrase(
            "Settled a conflict: this record counts, and not {others}.",
            others=joined(map(_line_in_words, rivals)),
        )
        return _Change(
            subject=record.subject,
            findings=replace(record.findings, knew=tuple(sorted(known))),
            fields=(SETTLEMENT,),
            summary=summary,
            also_involves=tuple(name for line in rivals for name in _operators_of(log, line)),
        )

    return _append(log, wanted, hash_start, change, by, reason)


def _lines_to_set_aside(bearing: Bearing, chosen: Record) -> list[Line]:
    """A later record of the bearing itself stays. It must be voided if it is wrong."""
    history = History(bearing.lines)
    [own] = (line for line in bearing.lines if chosen.hash in line.work)

    def stays(line: Line) -> bool:
        is_its_record = line.record and line.record.bearing == chosen.bearing
        return line is own or line.is_open or bool(is_its_record and history.follows(line, own))

    return [line for line in bearing.lines if not stays(line)]


def _line_in_words(line: Line) -> str:
    hash_ = line.record.hash if line.record else line.last_touch
    return phrase("{hash} ({verdict})", hash=hash_[:8], verdict=OUTCOMES[line.outcome])


def _operators_of(log: BenchLog, line: Line) -> set[str]:
    if line.record:
        return _operators_ever(log, line.record)
    events = (entry.event for entry in log.entries(line.subject.job, line.last_touch))
    return {event.operator for event in events if isinstance(event, Attended)}


def _append(
    log: BenchLog,
    wanted: Filter,
    hash_start: str,
    make_change: Callable[[Record], _Change],
    by: Signature,
    reason: str,
    role: Role = "amend",
) -> Record:
    found: list[Record] = []

    def amendment() -> Iterator[tuple[Subject, Amended]]:
        # This runs inside the transaction, so that two corrections cannot undo each other.
        record = _only_record(log, wanted, hash_start)
        change = make_change(record)
        demand_a_second(log, role, by, {*_operators_ever(log, record), *change.also_involves})
        found.append(replace(record, subject=change.subject))
        event = Amended(
            by=by.by,
            second=by.second,
            reason=reason,
            void=change.findings is None,
            summary=change.summary,
            findings=change.findings,
            record=record.hash,
            number=len(record.amendments) + 1,
            changes=change.fields,
            knew=tuple(earlier.hash for earlier in record.amendments),
        )
        yield change.subject, event

    log.append_all(amendment())
    now = logged_as(log, found[0].subject.serial)
    return next(with_status(log, (record for record in now if record.hash == found[0].hash)))


def _operators_ever(log: BenchLog, record: Record) -> set[str]:
    """A corrected name does not make it someone else's work."""
    closed = only(Closed, log.entries(record.subject.job, record.hash))
    return {*record.findings.operators, *(n for e in closed for n in e.event.findings.operators)}


def _why_no_concession(log: BenchLog, record: Record) -> str | None:
    findings = record.findings
    cure = "Measure the bearing again as rework, and grant the concession at the bench."
    if findings.verdict != "fail":
        return f"its verdict is {findings.verdict}, not fail."
    if findings.skipped:
        return f"its inspection was not finished. Skipped: {', '.join(findings.skipped)}. {cure}"
    if findings.stopped or not any(result.verdict == "fail" for result in findings.results):
        return f"its inspection was not finished. {cure}"
    if is_older(findings) and not log.stored.holder_of(record).has_steps:
        return (
            "this log does not hold its steps, which show whether its inspection was finished. "
            "Grant the concession in the log of its bench."
        )
    return None


def _only_record(log: BenchLog, wanted: Filter, hash_start: str) -> Record:
    known = filter(wanted.admits, logged_as(log, wanted.serial or ""))
    records = [record for record in known if record.hash.startswith(hash_start)]
    if not records:
        raise InputError(
            f"{log.name}: has no such record of {wanted.serial!r} that is not voided. "
            "See `rig log list`."
        )
    # Without a hash, it is about this bench's own record.
    own = [record for record in records if log.holds(record)]
    if len(own or records) > 1:
        raise InputError(f"{wanted.serial!r} has several records. Choose with {_choices(records)}.")
    return (own or records)[0]


def _choices(records: Sequence[Record]) -> str:
    return " or ".join(
        f"--hash {r.hash[:8]} ({figures.local_time(r.time)}, {r.findings.verdict})" for r in records
    )


def _corrected(log: BenchLog, record: Record, changes: Mapping[str, str]) -> _Change:
    subject = record.subject
    findings = record.findings
    said = []
    results = {result.name: result for result in findings.results}
    for key, text in changes.items():
        try:
            if key == SERIAL:
                subject = subject._replace(serial=clean_text(text))
                if _is_taken(log, subject, record):
                    raise InputError(f"{subject.serial!r} is in the log already. Check the number.")
                said.append(_change(FIELD_WORDS[key], record.subject.serial, subject.serial))
            elif key == OPERATOR:
                findings = findings.with_operator(clean_text(text))
                said.append(_change(FIELD_WORDS[key], record.findings.operator, findings.operator))
            elif key in PAPERS:
                was = getattr(findings, key)
                now = clean_text(text)
                findings = replace(findings, **{key: None if now == NONE else now})
                said.append(_change(FIELD_WORDS[key], was, getattr(findings, key)))
            elif key in results:
                old = results[key]
                results[key] = _corrected_result(results[key], text, findings.decision_rule)
                new = figure(f"{results[key].value:.5g} {old.unit}")
                name = key if old.quantity == "own" else old.short_name
                said.append(_change(name, figure(f"{old.value:.5g}"), new))
            else:
                known = [SERIAL, OPERATOR, *PAPERS, *results]
                raise InputError(f"cannot be corrected. {suggest(key, known)}")
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    if findings.customer and findings.order != record.findings.order and "customer" not in changes:
        # The customer came with the wrong order.
        said.append(_change(FIELD_WORDS["customer"], findings.customer, None))
        findings = replace(findings, customer=None)
        changes = {**changes, "customer": NONE}
    verdict = findings.verdict
    if verdict not in ("fail", "abandoned") and verdict_of(results.values()) == "fail":
        verdict = "fail"
        said.append(_change(FIELD_WORDS["verdict"], OUTCOMES[findings.verdict], OUTCOMES[verdict]))
    findings = findings.with_results(tuple(results.values()), verdict)
    if "resistance" in changes:  # the adviser must not learn from them
        findings = replace(findings, tries=(), tried_at=())
    summary = phrase("Corrected {changes}.", changes=joined(said))
    return _Change(subject=subject, findings=findings, fields=tuple(changes), summary=summary)


def _change(field: str, old: str | None, new: str | None) -> str:
    none = phrase_in("corrected", "none")
    return phrase("{field} {old} to {new}", field=field, old=old or none, new=new or none)


def _is_taken(log: BenchLog, subject: Subject, record: Record) -> bool:
    """A fail can always go to the bearing that it is about. So can that bearing's own history."""
    if subject.bearing == record.bearing or record.findings.verdict == "fail":
        return False
    others = [
        other
        for other in logged_as(log, subject.serial)
        if other.bearing == subject.bearing
        and other.subject.job != subject.job
        and not other.voided
        and not (other.findings.imported_from and other.findings.verdict == "pass")
    ]
    return bool(others) and not any(is_related(record, other) for other in others)


def _value_of(result: Result, text: str) -> float:
    number, unit = split_quantity(text)
    if result.quantity == "own" and unit in ("", result.unit):
        return parse_number(number)
    try:
        return parse_quantity(text, result.unit)
    except KeyError:  # a unit of the shop's own, to which nothing can be converted
        raise InputError(f'is measured in {result.unit}. Write "{number} {result.unit}".') from None


def _corrected_result(result: Result, text: str, rule: DecisionRule) -> Result:
    value = _value_of(result, text)
    (least, most) = result.plausible
    if value < least:
        raise InputError("cannot be negative. Check the value.")
    inside = result.admits(value)
    if inside and result.verdict in ("fail", "concession"):
        raise InputError(
            f"would turn a {result.verdict} into a pass, which only a measurement can. "
            "Measure the bearing again as rework, and void this record if it is wrong."
        )
    if value > most:
        raise InputError(f"is more than {most:g} {result.unit}. Check the unit.")
    factor = ISO_BAND if rule == ISO else result.target is not None  # as at the bench
    guard_band = (result.uncertainty or 0) * factor
    margin = guard_band if result.guard_band is None else result.guard_band
    if inside and not all(result.admits(value + m) for m in (-margin, margin)):
        raise InputError("is too near a limit to pass. Measure the bearing again as rework.")
    verdict = result.verdict if inside else "fail"
    return replace(
        result,
        value=value,
        verdict=verdict,
        source="corrected",
        events=(),
        uncertainty=None,
        ring=None,
        shape=None,
        guard_band=margin,
    )
