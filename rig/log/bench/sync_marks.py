"""A mark says how far a server had got. It only serves to count what waits while that is away."""

import json
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from rig.setup.server_url import ServerUrl


def _marks(log: Path) -> dict[str, int]:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        stored = json.loads(Path(f"{log}-synced").read_text())
        return {server: int(seq) for server, seq in stored.items()}
    return {}


def last_synced(log: Path, url: ServerUrl) -> int:
    return _marks(log).get(url.name, 0)


def note_synced(log: Path, url: ServerUrl, seq: int) -> None:
    if (marks := _marks(log)).get(url.name) != seq:
        with suppress(OSError):
            Path(f"{log}-synced").write_text(json.dumps(marks | {url.name: seq}))


def synced_at(log: Path) -> datetime | None:
    """Give the time at which events last reached a server."""
    with suppress(OSError):
        return datetime.fromtimestamp(Path(f"{log}-synced").stat().st_mtime, UTC)
    return None
