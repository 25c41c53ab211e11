"""The table `tags` indexes what each record can be traced by. It is derived, and proves nothing."""

import sqlite3
from datetime import UTC, datetime

from rig.log.codec.events import decode
from rig.log.codec.older import OLDER_RESUMED
from rig.log.codec.rows import Row
from rig.log.filters import Filter
from rig.log.model.amending import record_of
from rig.log.model.events import Closed
from rig.log.model.job import only
from rig.log.model.traceability import OPERATOR, SEARCHED

_ANY = ("any", "record")
SCHEMA = (
    """CREATE TABLE tags (
        key TEXT NOT NULL, value TEXT NOT NULL, closed TEXT NOT NULL, seq INTEGER NOT NULL,
        started TEXT NOT NULL, PRIMARY KEY (key, value, closed, seq)
    ) WITHOUT ROWID""",
    "CREATE INDEX closed_by_any_case ON events (lower(serial)) WHERE kind = 'closed'",
    "CREATE INDEX checked ON events (seq) WHERE kind = 'checked'",
)


def tag(connection: sqlite3.Connection, closed: Row) -> None:
    record = record_of(only(Closed, [decode(closed)])[0])
    tags = [_ANY, ("verdict", record.findings.verdict)]
    for field in SEARCHED:
        tags += [(field.key, text) for text in field.values(record) if field.is_indexed(text)]
    closed_at = _utc(record.time)
    started_at = _utc(record.findings.started or record.time)
    connection.executemany(
        "INSERT OR IGNORE INTO tags VALUES (?, ?, ?, ?, ?)",
        [(key, text.casefold(), closed_at, closed.seq, started_at) for key, text in tags],
    )


def tagged(wanted: Filter) -> tuple[str, list[object]] | None:
    """Make a query for the numbers of the closing events that match, unless they are amended."""
    tags = [(field.key, text.casefold()) for field, text in wanted.indexed]
    # Most bearings pass, so that verdict is found sooner by reading from the end.
    if wanted.verdict and wanted.verdict != "pass":
        tags.append(("verdict", wanted.verdict))
    if not (tags or wanted.since or wanted.before):
        return None
    query = "SELECT seq FROM tags WHERE key = ? AND value = ?"
    parameters: list[object] = [*(tags[0] if tags else _ANY)]
    for condition, moment in (("closed >= ?", wanted.since), ("started <= ?", wanted.before)):
        if moment:
            query += f" AND {condition}"
            parameters.append(_utc(moment))
    if wanted.text_for(OPERATOR):  # before format 3, only the last operator has a tag
        resumed = f"SELECT job FROM events WHERE {OLDER_RESUMED}"
        query += f" UNION ALL SELECT seq FROM events WHERE job IN ({resumed})"
    return query, parameters


def _utc(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="milliseconds")
