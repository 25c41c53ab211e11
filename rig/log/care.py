"""This module verifies a log, and makes a backup of it."""

from pathlib import Path

from rig.log.bench.backup import copy_log
from rig.log.bench.store import BenchLog
from rig.log.reader import Reader
from rig.log.verify import Track, Verification, verify_table


def verify_log(reader: Reader, anchor: str = "", track: Track | None = None) -> Verification:
    return verify_table(reader.table, anchor, track)


def back_up(log: BenchLog, path: Path, track: Track | None = None) -> Verification:
    """Copy the log to a new file, and verify the copy."""
    copy_log(log.table, path)
    with BenchLog(path) as copy:
        return verify_log(copy, track=track)
