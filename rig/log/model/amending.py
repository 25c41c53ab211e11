"""A record, from its closing event and the amendments that name it.

An amendment holds what it changes, and which other amendments it knew. They fold field by field:

- A change replaces the changes of the same field that it knew.
- Of two changes of a result that knew nothing of each other, the worse counts.
- Only a measurement makes a pass. No correction brings a value back within its limits.
- A concession covers the values that its signer saw, and no others.
- A value that a rework took over follows a correction in the record that it came from.

So every log that has the same amendments gives the same record, whatever the clocks say.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from msgspec import Struct
from msgspec.structs import replace

from rig.log.model.events import Amended, Closed, Entry
from rig.log.model.people import Signature
from rig.log.model.records import Amendment, AmendmentKind, Findings, Record, Settlement
from rig.log.model.results import Result, Verdict, verdict_of
from rig.log.model.serials import serial_key
from rig_text import phrase, sentences

# What an amendment can change, beside the results, which go by their names.
SERIAL = "serial"
OPERATOR = "operator"
PAPERS = ("order", "lot", "customer")
CONCESSION = "concession"
SETTLEMENT = "settlement"

_OVERRULED = phrase("This does not count in full, because another amendment has a worse result.")
_IN_THE_SOURCE = phrase("This change was made in the record that the value was taken over from.")
_MOST_GUESSES = 50


class _Change(Struct, frozen=True, kw_only=True, eq=False):
    """An amendment, with what it knew and what it changes worked out for any format."""

    entry: Entry[Amended]
    findings: Findings  # as its signer left them
    knew: frozenset[str]
    fields: frozenset[str]

    def knows(self, other: "_Change") -> bool:
        return other.entry.hash in self.knew


def record_of(
    closed: Entry[Closed], amended: Sequence[Entry[Amended]] = (), sources: Sequence[Record] = ()
) -> Record:
    """`sources` are the records that a rework has taken values over from."""
    findings = closed.event.findings
    time = findings.started if findings.imported_from and findings.started else closed.time
    original = Record(
        closed.subject, time, findings, closed.hash, closed.log, closed.seq, closed.origin
    )
    if not (amended or sources):
        return original
    changes = [change for source in sources for change in _inherited(original, source)]
    inherited = list(changes)
    for entry in sorted(amended, key=lambda entry: (entry.event.number, entry.seq, entry.hash)):
        earlier = changes if entry.event.knew is not None else changes[len(inherited) :]
        changes.append(_change_of(entry, original, earlier))
    return _folded(original, changes)


def _inherited(rework: Record, source: Record) -> Iterator[_Change]:
    """Turn the source's corrections of values that were taken over into changes of the rework."""
    findings = rework.findings
    now = {
        result.name: replace(found, taken_over=True, verdict=_judged(found, result.verdict))
        for result in findings.results
        if result.taken_over and (found := source.findings.result(result.name))
    }
    results = tuple(now.get(result.name, result) for result in findings.results)
    followed = replace(findings, results=results, verdict="fail")  # the fold gives the verdict
    for amendment in source.amendments:
        if fields := frozenset(now.keys() & amendment.changes):
            summary = sentences(amendment.summary, _IN_THE_SOURCE)
            event = Amended(amendment.by, amendment.reason, False, summary)
            entry = Entry(event, rework.subject, "", 0, amendment.time, amendment.hash)
            yield _Change(entry=entry, findings=followed, knew=frozenset(), fields=fields)


def _judged(result: Result, verdict_if_good: Verdict) -> Verdict:
    """A concession on the source does not reach the rework."""
    return verdict_if_good if result.admits(result.value) else "fail"


def _change_of(entry: Entry[Amended], original: Record, earlier: Sequence[_Change]) -> _Change:
    event = entry.event
    findings = event.findings or original.findings
    at_hand = {change.entry.hash for change in earlier}
    if event.knew is not None and at_hand.issuperset(event.knew):
        knew = frozenset(event.knew)
        return _Change(entry=entry, findings=findings, knew=knew, fields=frozenset(event.changes))
    # Its whole record shows what it changed, if we find the record that its signer saw.
    guesses = (
        _Change(
            entry=entry,
            findings=findings,
            knew=frozenset(change.entry.hash for change in seen),
            fields=_differences(_folded(original, seen), entry) | frozenset(event.changes),
        )
        for seen in islice(_possibly_seen(entry, earlier), _MOST_GUESSES)
    )
    return min(guesses, key=lambda guess: len(guess.fields))


def _possibly_seen(
    entry: Entry[Amended], earlier: Sequence[_Change]
) -> Iterator[Sequence[_Change]]:
    """Format 3 only counts the amendments that it knew. Before that, they never crossed."""
    event = entry.event
    if event.knew is not None:  # this log lacks one of them
        return iter([[change for change in earlier if change.entry.hash in event.knew]])
    before = [change for change in earlier if change.entry.event.number < max(event.number, 1)]
    if not event.number or len(before) < event.number:
        return iter([before])
    own_log_first = sorted(before, key=lambda change: change.entry.log != entry.log)
    choices = combinations(own_log_first, event.number - 1)
    return ([change for change in before if change in chosen] for chosen in choices)


def _differences(seen: Record, entry: Entry[Amended]) -> frozenset[str]:
    before = seen.findings
    after = entry.event.findings
    if after is None:
        return frozenset()
    fields = {key for key in (OPERATOR, *PAPERS) if getattr(before, key) != getattr(after, key)}
    if entry.subject.serial != seen.subject.serial:
        fields.add(SERIAL)
    if after.verdict == "concession" and after.conceded_by != before.conceded_by:
        fields.add(CONCESSION)
    if not set(after.knew or ()) <= set(before.knew or ()):
        fields.add(SETTLEMENT)
    for result in after.results:
        was = before.result(result.name)
        is_conceded_as_it_was = was and result.verdict == "concession" and was.value == result.value
        if result.source == "corrected" and result != was and not is_conceded_as_it_was:
            fields.add(result.name)
    return frozenset(fields)


def _folded(original: Record, changes: Sequence[_Change]) -> Record:
    findings = _with_results(original.findings, changes)
    findings = _with_paperwork(findings, changes)
    settlements = tuple(
        Settlement(change.entry.hash, frozenset(change.findings.knew or ()))
        for change in _of(SETTLEMENT, changes)
    )
    if settlements:
        knew = set(findings.knew or ()).union(*(one.over for one in settlements))
        findings = replace(findings, knew=tuple(sorted(knew)))
    subjects = [change.entry.subject for change in _latest(SERIAL, changes)] or [original.subject]
    serials = [original.subject.serial, *(c.entry.subject.serial for c in _of(SERIAL, changes))]
    serial = serial_key(subjects[-1].serial)
    return replace(
        original,
        subject=subjects[-1],
        findings=findings,
        amendments=tuple(_amendment(change, findings, changes) for change in changes),
        voided=any(change.entry.event.void for change in changes),
        settlements=settlements,
        former_serials=tuple(key for key in map(serial_key, serials) if key != serial),
        rival_serials=tuple(sorted({serial_key(one.serial) for one in subjects} - {serial})),
    )


def _of(field: str, changes: Sequence[_Change]) -> list[_Change]:
    return [change for change in changes if field in change.fields]


def _latest(field: str, changes: Sequence[_Change]) -> list[_Change]:
    """Give the changes of a field that no other change of it knew."""
    own = _of(field, changes)
    return [change for change in own if not any(other.knows(change) for other in own)]


def _with_paperwork(findings: Findings, changes: Sequence[_Change]) -> Findings:
    """Neither of two names or lots is worse, so every log takes the last in the same order."""
    for change in _latest(OPERATOR, changes)[-1:]:
        findings = findings.with_operator(change.findings.operator)
    for key in PAPERS:
        for change in _latest(key, changes)[-1:]:
            findings = replace(findings, **{key: getattr(change.findings, key)})
    return findings


def _with_results(findings: Findings, changes: Sequence[_Change]) -> Findings:
    results = tuple(_folded_result(result, changes) for result in findings.results)
    concessions = _of(CONCESSION, changes)
    verdict = findings.verdict
    has_failed = any(result.verdict == "fail" for result in results)
    if verdict != "abandoned" and has_failed:
        verdict = "fail"
    elif verdict != "abandoned" and concessions and verdict_of(results) == "concession":
        verdict = "concession"
    findings = findings.with_results(results, verdict)
    if _of("resistance", changes):  # the adviser must not learn from the pulls behind it
        findings = replace(findings, tries=(), tried_at=())
    for concession in concessions:
        signed = concession.findings
        signers = Signature(concession.entry.event.by, concession.entry.event.second).names
        granters = (*(findings.granters or filter(None, [findings.conceded_by])), *signers)
        findings = replace(
            findings, granters=granters, conceded_by=", ".join(granters), reason=signed.reason
        )
    return findings


def _folded_result(original: Result, changes: Sequence[_Change]) -> Result:
    name = original.name
    corrections = {change: change.findings.result(name) for change in _of(name, changes)}
    values = {change: result for change, result in corrections.items() if result}
    if _is_bad(original) or any(map(_is_bad, values.values())):
        values = {change: result for change, result in values.items() if _is_bad(result)}
    latest = [change for change in values if not any(other.knows(change) for other in values)]
    if not latest:
        return _conceded(original, None, changes)
    candidates = [_conceded(values[change], change, changes) for change in latest]
    return max(reversed(candidates), key=_badness)


def _is_bad(result: Result) -> bool:
    return result.verdict in ("fail", "concession")


def _badness(result: Result) -> tuple[bool, float]:
    """A fail is worse than anything else. After that, the value that lies farther out is worse."""
    below = [] if result.lower is None else [result.lower - result.value]
    above = [] if result.upper is None else [result.value - result.upper]
    return result.verdict == "fail", max([*below, *above], default=0.0)


def _conceded(result: Result, correction: _Change | None, changes: Sequence[_Change]) -> Result:
    """Give a failed value a concession if a signer saw it, and it was not corrected after that."""
    if result.verdict != "fail":
        return result
    for concession in _of(CONCESSION, changes):
        seen = concession.findings.result(result.name)
        is_outdated = correction is not None and correction.knows(concession)
        if seen and seen.value == result.value and seen.verdict == "concession" and not is_outdated:
            return replace(result, verdict="concession")
    return result


def _amendment(change: _Change, findings: Findings, changes: Sequence[_Change]) -> Amendment:
    entry = change.entry
    event = change.entry.event
    summary = event.summary
    if _is_overruled(change, findings, changes):
        summary = sentences(summary, _OVERRULED)
    return Amendment(
        time=entry.time,
        by=Signature(event.by, event.second).in_words,
        reason=event.reason,
        summary=summary,
        hash=entry.hash,
        kind=_kind(change),
        changes=tuple(sorted(change.fields)),
    )


def _is_overruled(change: _Change, findings: Findings, changes: Sequence[_Change]) -> bool:
    """Say whether a value now stands that neither knew of this change nor agrees with it."""
    for result in findings.results:
        own = change.findings.result(result.name)
        is_its_concern = result.name in change.fields or (
            CONCESSION in change.fields and result.verdict == "fail"
        )
        is_replaced = any(other.knows(change) for other in _of(result.name, changes))
        if own and is_its_concern and own.value != result.value and not is_replaced:
            return True
    return False


def _kind(change: _Change) -> AmendmentKind:
    if change.entry.event.void:
        return "voided"
    if CONCESSION in change.fields:
        return "conceded"
    return "settled" if SETTLEMENT in change.fields else "corrected"
