"""A record, from its closing event and the amendments that name it."""

from collections.abc import Iterable
from typing import TypeVar

from msgspec.structs import fields, replace

from rig.log.model.events import Amended, Closed, Entry
from rig.log.model.people import Signature
from rig.log.model.records import Amendment, Findings, Record
from rig.log.model.results import Result, verdict_of
from rig_text import phrase, sentences

_T = TypeVar("_T")
_RANKS = {"pass": 2, "concession": 1}
_OVERRULED = phrase("This does not count in full, because another amendment has a worse result.")


def record_of(closed: Entry[Closed], amended: Iterable[Entry[Amended]] = ()) -> Record:
    """Every log that has the same amendments gives the same record, whatever the clocks say."""
    findings = closed.event.findings
    time = findings.started if findings.imported_from and findings.started else closed.time
    record = Record(
        closed.subject, time, findings, closed.hash, closed.log, closed.seq, closed.origin
    )
    versions = [record]  # after each amendment
    left_at: dict[tuple[str, int], Record] = {}  # as each log's own amendment left it
    for entry in sorted(amended, key=lambda entry: (entry.event.number, entry.seq, entry.hash)):
        known = entry.event.number - 1
        seen = record
        if 0 <= known < len(record.amendments):  # it was made unaware of some of those before
            seen = left_at.get((entry.log, known)) or versions[known]
        as_made = replace(
            seen, subject=entry.subject, findings=entry.event.findings or seen.findings
        )
        left_at[entry.log, known + 1] = as_made
        versions.append(record := _amended(record, entry, seen, as_made))
    return record


def _amended(record: Record, entry: Entry[Amended], seen: Record, as_made: Record) -> Record:
    """The entry has changed `seen` into `as_made`. Only that change is applied."""
    change, before, after = entry.event, seen.findings, as_made.findings
    findings = _merged(record.findings, before, after)
    whole = all(one in findings.results for one in after.results if one not in before.results)
    summary = change.summary if whole else sentences(change.summary, _OVERRULED)
    by = Signature(change.by, change.second).in_words
    amendment = Amendment(entry.time, by, change.reason, summary, entry.hash)
    conceded = (before.verdict, after.verdict) == ("fail", "concession")
    if change.void:
        amendment = amendment._replace(kind="voided")
    elif conceded and after.conceded_by != before.conceded_by:
        amendment = amendment._replace(kind="conceded")
    elif after.knew != before.knew:
        amendment = amendment._replace(kind="settled")
    return replace(
        record,
        subject=_changed(record.subject, seen.subject, as_made.subject),
        findings=findings,
        amendments=(*record.amendments, amendment),
        voided=record.voided or change.void,
    )


def _changed(now: _T, before: _T, after: _T) -> _T:
    return now if after == before else after


def _merged(now: Findings, before: Findings, after: Findings) -> Findings:
    if after.verdict == "pass" and before.verdict != "pass":  # only a measurement makes a pass
        return now
    if now == before:
        return after
    merged = {
        field.name: _changed(*(getattr(one, field.name) for one in (now, before, after)))
        for field in fields(Findings)
    }
    merged["results"] = results = tuple(
        _merged_result(one, before.result(one.name), after.result(one.name)) for one in now.results
    )
    if merged["verdict"] in _RANKS:
        merged["verdict"] = verdict_of(results)
    return Findings(**merged)


def _merged_result(now: Result, before: Result | None, after: Result | None) -> Result:
    """Of two changes that knew nothing of each other, the worse counts."""
    if after is None or after == before:
        return now
    is_better = _RANKS.get(after.verdict, 0) > _RANKS.get(now.verdict, 0)
    return now if is_better and now != before else after
