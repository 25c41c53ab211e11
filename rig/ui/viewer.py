"""A step's picture or a certificate is opened in the computer's own viewer."""

import os
import subprocess
import sys
import threading
from pathlib import Path

from rig.errors import InputError
from rig.procedure.view import Photo
from rig.setup.picture_file import sha256_of
from rig_text import phrase

_NO_VIEWER = phrase("This computer has no program that can open the picture.")
_TIME_TO_FAIL = 2.0  # seconds; a viewer that runs for longer has opened the file


def open_in_viewer(photo: Photo) -> str:
    """Returns at once, with a notice for the technician if it could not be opened, or else ""."""
    try:
        sha256_of(photo.path)  # the computer would run a file that is a program
        _start(str(photo.path.absolute()))
    except InputError as error:
        return str(error)
    except OSError:
        return _NO_VIEWER
    return ""


def open_document(path: Path) -> bool:
    """Open a file that the program has written, and say whether that worked. This may wait."""
    try:
        viewer = _start(str(path))
        return viewer is None or viewer.wait(_TIME_TO_FAIL) == 0
    except subprocess.TimeoutExpired:
        return True
    except (InputError, OSError):
        return False


def _start(path: str) -> "subprocess.Popen[bytes] | None":
    viewer = None
    if sys.platform == "win32":
        os.startfile(path)
    else:
        is_a_mac = sys.platform == "darwin"
        if not (is_a_mac or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            raise InputError(_NO_VIEWER)
        viewer = subprocess.Popen(
            ["open" if is_a_mac else "xdg-open", path],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # so that it cannot take the terminal
        )
        threading.Thread(target=viewer.wait, daemon=True).start()
    return viewer
