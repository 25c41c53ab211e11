"""This module warns of a log that lies on a network share.

SQLite's locks and its write-ahead log do not work over a network file system.
"""

import os
import re
from pathlib import Path

from rig_text import phrase

_NETWORK = re.compile(
    r"nfs\d?|cifs|smb.*|afs|ceph|9p|davfs|glusterfs|fuse\.(sshfs|rclone|gvfs.*|glusterfs)"
)


def share_warning(log: Path, mounts: Path = Path("/proc/mounts")) -> str | None:
    path = log.resolve()
    is_windows_share = os.fspath(path).startswith("\\\\")
    if not (is_windows_share or _is_on_network_mount(path, mounts)):
        return None
    return phrase(
        "The log is on a network share, which can damage it. Keep it on this computer, and sync."
    )


def _is_on_network_mount(path: Path, mounts: Path) -> bool:
    try:
        lines = mounts.read_text(errors="replace").splitlines()
    except OSError:  # not Linux
        return False
    kinds = {
        Path(fields[1].replace("\\040", " ")): fields[2]
        for fields in map(str.split, lines)
        if len(fields) > 2
    }
    kind = next((kinds[folder] for folder in path.parents if folder in kinds), "")
    return _NETWORK.fullmatch(kind) is not None
