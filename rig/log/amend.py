"""Corrects, voids, concedes or settles a record by a new event. The old one stays as it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from rig import figures
from rig.errors import InputError, suggest
from rig.log.bearings import bearing_at, logged_as, open_jobs, with_status
from rig.log.bench.store import BenchLog
from rig.log.codec.older import is_older
from rig.log.filters import Filter
from rig.log.model.events import Amended, Closed
from rig.log.model.job import only
from rig.log.model.people import Role, Signature
from rig.log.model.records import Findings, Record, Status, Subject
from rig.log.model.results import Result, verdict_of
from rig.log.model.status import History
from rig.log.model.traceability import BATCH, NONE
from rig.log.model.wording import FIELD_WORDS, OUTCOMES
from rig.log.rules.granters import granters_for
from rig.log.rules.people import demand_a_second
from rig.setup.bench import among_granters
from rig.setup.decision_rule import ISO, ISO_BAND, DecisionRule
from rig.setup.fields import clean_text
from rig.setup.units import parse_number, parse_quantity, split_quantity
from rig_text import figure, joined, phrase, phrase_in

Change = Callable[[BenchLog, Record], tuple[Subject, Findings | None, str]]  # with a summary
_PAPERS = (*(field.key for field in BATCH), "customer")


def amend(
    log: BenchLog,
    wanted: Filter,
    hash_start: str,
    changes: Mapping[str, str],
    by: Signature,
    reason: str,
) -> Record:
    """With no `changes`, the record is voided."""

    def change(log: BenchLog, record: Record) -> tuple[Subject, Findings | None, str]:
        return (
            _corrected(log, record, changes)
            if changes
            else (record.subject, None, phrase("Voided."))
        )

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

    def change(log: BenchLog, record: Record) -> tuple[Subject, Findings, str]:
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
        return record.subject, conceded, phrase("Conceded: it was logged as fail.")

    return _append(log, wanted, hash_start, change, by, reason, "concede")


def settle(log: BenchLog, wanted: Filter, hash_start: str, by: Signature, reason: str) -> Record:
    """Says which of the records in a conflict tells the bearing's present state."""

    def change(log: BenchLog, record: Record) -> tuple[Subject, Findings, str]:
        bearing = bearing_at(log, record.subject)
        if not (bearing and bearing.status is Status.CONFLICT):
            raise InputError(f"{record.subject.serial!r} has no conflict. See `rig log status`.")
        rivals = [one for one in bearing.standing if one.hash != record.hash]
        if len(rivals) == len(bearing.standing):
            raise InputError(
                f"A later record has replaced that record. Choose with {_choices(rivals)}."
            )
        history = History(bearing.records)
        [own] = (one for one in bearing.records if one.hash == record.hash)
        known = [r.hash for r in bearing.records if r is not own and not history.follows(r, own)]
        over = joined(
            phrase("{hash} ({verdict})", hash=one.hash[:8], verdict=OUTCOMES[one.findings.verdict])
            for one in rivals
        )
        summary = phrase("Settled a conflict: this record counts, and not {others}.", others=over)
        return record.subject, replace(record.findings, knew=tuple(known)), summary

    return _append(log, wanted, hash_start, change, by, reason)


def _append(
    log: BenchLog,
    wanted: Filter,
    hash_start: str,
    change: Change,
    by: Signature,
    reason: str,
    role: Role = "amend",
) -> Record:
    found: list[Record] = []

    def amendment() -> Iterator[tuple[Subject, Amended]]:
        # Runs inside the transaction, so that two corrections cannot undo each other.
        record = _only_record(log, wanted, hash_start)
        demand_a_second(log, role, by, _operators_ever(log, record))
        subject, findings, summary = change(log, record)
        found.append(replace(record, subject=subject))
        number = len(record.amendments) + 1
        yield (
            subject,
            Amended(by.by, reason, not findings, summary, findings, record.hash, number, by.second),
        )

    log.append_all(amendment())
    now = logged_as(log, found[0].subject.serial)
    return next(with_status(log, (record for record in now if record.hash == found[0].hash)))


def _operators_ever(log: BenchLog, record: Record) -> set[str]:
    """A corrected name does not make it someone else's work."""
    closed = only(Closed, log.entries(record.subject.job, record.hash))
    return {*record.findings.operators, *(n for e in closed for n in e.event.findings.operators)}


def _why_no_concession(log: BenchLog, record: Record) -> str | None:
    findings, cure = (
        record.findings,
        "Measure the bearing again as rework, and grant the concession at the bench.",
    )
    if findings.verdict != "fail":
        return f"its verdict is {findings.verdict}, not fail."
    if findings.skipped:
        return f"its inspection was not finished. Skipped: {', '.join(findings.skipped)}. {cure}"
    if findings.stopped or not any(result.verdict == "fail" for result in findings.results):
        return f"its inspection was not finished. {cure}"
    if is_older(findings) and not log.has_steps_of(record):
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
    own = [record for record in records if log.holds(record.seq, record.hash)]
    if len(own or records) > 1:
        raise InputError(f"{wanted.serial!r} has several records. Choose with {_choices(records)}.")
    return (own or records)[0]


def _choices(records: Sequence[Record]) -> str:
    return " or ".join(
        f"--hash {r.hash[:8]} ({figures.local_time(r.time)}, {r.findings.verdict})" for r in records
    )


def _corrected(
    log: BenchLog, record: Record, changes: Mapping[str, str]
) -> tuple[Subject, Findings, str]:
    subject, findings, said = record.subject, record.findings, []
    results = {result.name: result for result in findings.results}
    for key, text in changes.items():
        try:
            if key == "serial":
                subject = subject._replace(serial=clean_text(text))
                if _is_taken(log, subject, record):
                    raise InputError(f"{subject.serial!r} is in the log already. Check the number.")
                said.append(_change(FIELD_WORDS[key], record.subject.serial, subject.serial))
            elif key == "operator":
                findings = findings.with_operator(clean_text(text))
                said.append(_change(FIELD_WORDS[key], record.findings.operator, findings.operator))
            elif key in _PAPERS:
                was, now = getattr(findings, key), clean_text(text)
                findings = replace(findings, **{key: None if now == NONE else now})
                said.append(_change(FIELD_WORDS[key], was, getattr(findings, key)))
            elif key in results:
                old, results[key] = (
                    results[key],
                    _corrected_result(results[key], text, findings.decision_rule),
                )
                _refuse_while_copied(log, record, old, results[key])
                new = figure(f"{results[key].value:.5g} {old.unit}")
                name = key if old.quantity == "own" else old.short_name
                said.append(_change(name, figure(f"{old.value:.5g}"), new))
            else:
                known = ["serial", "operator", *_PAPERS, *results]
                raise InputError(f"cannot be corrected. {suggest(key, known)}")
        except InputError as error:
            raise InputError(f"--set {key}: {error}") from None
    if findings.customer and findings.order != record.findings.order and "customer" not in changes:
        # The customer came with the wrong order.
        said.append(_change(FIELD_WORDS["customer"], findings.customer, None))
        findings = replace(findings, customer=None)
    verdict = findings.verdict
    if verdict not in ("fail", "abandoned") and verdict_of(results.values()) == "fail":
        verdict = "fail"
        said.append(_change(FIELD_WORDS["verdict"], OUTCOMES[findings.verdict], OUTCOMES[verdict]))
    findings = replace(findings, results=tuple(results.values()), verdict=verdict)
    if "resistance" in changes:  # the adviser must not learn from them
        findings = replace(findings, tries=(), tried_at=())
    return subject, findings, phrase("Corrected {changes}.", changes=joined(said))


def _change(field: str, old: str | None, new: str | None) -> str:
    none = phrase_in("corrected", "none")
    return phrase("{field} {old} to {new}", field=field, old=old or none, new=new or none)


def _is_taken(log: BenchLog, subject: Subject, record: Record) -> bool:
    """A fail can always go to the bearing that it is about. So can that bearing's own history."""
    others = [
        other
        for other in logged_as(log, subject.serial)
        if other.bearing == subject.bearing
        and other.subject.job != subject.job
        and not other.voided
    ]
    history = History([*others, record])
    related = any(history.follows(record, one) or history.follows(one, record) for one in others)
    return bool(others) and not related and record.findings.verdict != "fail"


def _refuse_while_copied(log: BenchLog, record: Record, old: Result, new: Result) -> None:
    """Rework on a bearing that stays assembled takes values over. The copy decides its status."""
    bearing, job = bearing_at(log, record.subject), record.subject.job
    for later in bearing.records if bearing else ():
        copy = later.findings.result(old.name)
        is_a_copy = copy and copy.taken_over and copy.value != new.value
        if is_a_copy and later.findings.rework_of == job and not later.voided:
            raise InputError(
                "a later record has taken this value over. "
                f"Correct that record first, with {_choices([later])}."
            )
    for start in open_jobs(log, record.subject.serial):
        former = start.event.former if start.event.stays_assembled else None
        if former and former.result(old.name) == old and old.verdict == "pass":
            raise InputError(
                "a rework that is not finished may take this value over. "
                "Finish or abandon that job first."
            )


def _value_of(result: Result, text: str) -> float:
    number, unit = split_quantity(text)
    if result.quantity == "own" and unit in ("", result.unit):
        return parse_number(number)
    try:
        return parse_quantity(text, result.unit)
    except KeyError:  # a unit of the shop's own, to which nothing can be converted
        raise InputError(f'is measured in {result.unit}. Write "{number} {result.unit}".') from None


def _corrected_result(result: Result, text: str, rule: DecisionRule) -> Result:
    value, (least, most) = _value_of(result, text), result.plausible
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
