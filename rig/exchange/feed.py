"""A change of the log, as another system gets it."""

from rig.exchange.columns import Row, json_row
from rig.log.changes import Change
from rig.log.model.events import Amended

_CHANGES = {
    "corrected": "correction",
    "conceded": "concession",
    "settled": "settlement",
    "voided": "void",
}


def change_row(change: Change) -> Row:
    record, event = change.record, change.entry.event
    amendment = event if isinstance(event, Amended) else None
    moved = change.before and change.before.subject.serial != record.subject.serial
    return {
        "cursor": change.cursor,
        "change": _kind(change),
        **json_row(record),
        "verdict": None if record.voided else record.findings.verdict,
        "changed": change.entry.time.isoformat(),
        "by": amendment.by if amendment else None,
        "reason": amendment.reason if amendment else record.findings.reason,
        "former_serial": change.before.subject.serial if change.before and moved else None,
    }


def _kind(change: Change) -> str:
    kinds = {one.hash: one.kind for one in change.record.amendments}
    return _CHANGES[kinds[change.entry.hash]] if change.before else "verdict"
