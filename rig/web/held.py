"""The held bearings as the pages list them: the most urgent first, each with its reason."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rig.log.bearings import bearing_at
from rig.log.held import Held
from rig.log.model.reasons import MEANINGS, reason_for
from rig.log.model.records import Status
from rig.log.model.status import Bearing
from rig.log.reader import Reader
from rig_text import joined, phrase, sentences

_URGENT = (Status.CONFLICT, Status.FAIL, Status.UNKNOWN)
_IN_ORDER = (*_URGENT, Status.ABANDONED, Status.UNJUDGED, Status.VOIDED, Status.IN_WORK)


class Explained(NamedTuple):
    held: Held
    finding: str  # in a few words
    reason: str  # with the way out


def by_urgency(held: Iterable[Held]) -> list[Held]:
    """Simulated bearings and old sheets come last. Within a status, the latest is first."""
    return sorted(
        held,
        key=lambda one: (
            one.subject.simulated,
            one.is_imported,
            _IN_ORDER.index(one.status),
            -one.time.timestamp(),
            one.subject.serial,
        ),
    )


def counted(held: Iterable[Held]) -> dict[Status, int]:
    counts = Counter(one.status for one in held)
    return {status: counts[status] for status in _IN_ORDER if counts[status]}


def needs_attention(held: Held) -> bool:
    """A bearing that is only in work, or was given up with nothing wrong, can wait."""
    return held.status in _URGENT or (held.status is Status.ABANDONED and held.is_suspect)


def explained(log: Reader, held: Held) -> Explained:
    # An imported row with no serial number has no history to look up.
    bearing = bearing_at(log, held.subject) if held.subject.serial else None
    if bearing is None:
        return Explained(held, "", MEANINGS[held.status])
    return Explained(held._replace(status=bearing.status), _finding(bearing), reason_for(bearing))


def _finding(bearing: Bearing) -> str:
    if bearing.status is Status.CONFLICT:
        return phrase("The records of this bearing disagree.")
    if bearing.record is None:
        return ""
    findings = bearing.record.findings
    missed = [
        sentences(result.label, result.amount)
        for result in findings.results
        if result.verdict in ("fail", "concession")
    ]
    return joined((*missed, findings.reason or ""), "; ")
