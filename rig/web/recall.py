"""The bearings that one failed gauge check puts in doubt, as a list for a page and a file."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from rig.log.bearings import bearing_at, with_status
from rig.log.model.events import Checked, checked_gauge
from rig.log.model.records import Status, Subject
from rig.log.reader import Reader
from rig.log.recall import Recall, recall_after

_COLUMNS = (
    "serial", "part", "status", "released", "order", "lot", "customer", "time", "moved",
    "simulated", "gauge", "failed_check",
)  # fmt: skip


class Recalled(NamedTuple):
    subject: Subject
    status: Status  # as it is now
    order: str | None
    lot: str | None
    customer: str | None
    time: datetime  # of its record, or of the last event of its open job
    has_moved: bool = False


def recall_of(log: Reader, check_hash: str) -> Recall | None:
    checks = log.find(Checked, plant_wide=True, newest_first=True)
    check = next((one for one in checks if one.hash == check_hash), None)
    if check is None or check.event.verdict != "fail":
        return None
    return recall_after(log, check, with_later=True)


def recalled(log: Reader, recall: Recall) -> list[Recalled]:
    """Give each bearing once, with or without a verdict, the oldest first."""
    found = [
        Recalled(r.subject, r.status, r.findings.order, r.findings.lot, r.findings.customer, r.time)
        for r in with_status(log, recall.records)
    ]
    for job in (*recall.in_work, *recall.moved):
        start = job.start.event
        bearing = bearing_at(log, job.subject)
        status = bearing.status if bearing else Status.UNKNOWN
        batch = start.order, start.lot, start.customer
        found.append(Recalled(job.subject, status, *batch, job.last_time, job in recall.moved))
    return list({one.subject.bearing: one for one in sorted(found, key=lambda r: r.time)}.values())


def recall_rows(log: Reader, recall: Recall) -> Iterator[tuple[object, ...]]:
    """The first row holds the headings."""
    yield _COLUMNS
    for subject, status, *details in recalled(log, recall):
        about = subject.simulated, checked_gauge(recall.failed), recall.failed.time
        yield subject.serial, subject.part, status, status.released, *details, *about
