"""Prints a page to PDF with a browser that the computer has: Windows comes with Edge."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from rig.errors import InputError

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge", "msedge", "chrome")
_WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_MAC = ("Google Chrome", "Microsoft Edge", "Chromium")
_OPTIONS = (
    "--headless", "--disable-gpu", "--no-pdf-header-footer", "--disable-background-networking",
    "--edge-skip-compat-layer-relaunch",
)  # fmt: skip
_PATIENCE = 300  # seconds
_AFTER_THE_END = 15
_LONGEST_TMPDIR = 50  # bytes
_INSTEAD = "Or write it as .html, and print that from any browser."


def as_pdf(page: str, beside: Path) -> bytes:
    """Page and PDF lie `beside` the output, as a confined browser has a /tmp of its own.

    The profile does not: it needs symbolic links, which a FAT stick and many shares lack.
    """
    browser = _browser()
    with _folder(beside) as folder, _folder(None) as profile:
        source, pdf = folder / "page.html", folder / "page.pdf"
        source.write_text(page, "utf-8")
        (profile / "Local State").write_text(_local_state(), "utf-8")
        command = [browser, *_OPTIONS, f"--user-data-dir={profile}"]
        if sys.platform != "win32" and os.geteuid() == 0:  # it will not start as root otherwise
            command.append("--no-sandbox")
        command += [f"--print-to-pdf={pdf}", source.as_uri()]
        try:
            done = subprocess.run(
                command, env=_environment(), capture_output=True, timeout=_PATIENCE, check=False
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(
                f"{browser}: could not print ({type(error).__name__}). {_INSTEAD}"
            ) from None
        # Edge may hand the work to a copy of itself, and end at once.
        if not _comes_true(lambda: _is_whole(pdf), 0 if done.returncode else _AFTER_THE_END):
            said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
            raise InputError(f"{browser}: wrote no PDF ({said or 'it gave no cause'}). {_INSTEAD}")
        return pdf.read_bytes()


def _environment() -> dict[str, str]:
    """The browser makes a socket in TMPDIR, and the path of a socket must be short."""
    environment = dict(os.environ)
    if len(os.fsencode(environment.get("TMPDIR", ""))) > _LONGEST_TMPDIR:
        del environment["TMPDIR"]
    return environment


def _local_state() -> str:
    """Else a fresh profile tries a Windows logon with no password, which can lock the account."""
    now = round((datetime.now(UTC) - datetime(1601, 1, 1, tzinfo=UTC)).total_seconds()) * 10**6
    known = {"os_password_blank": False, "os_password_last_changed": str(now)}
    return json.dumps({"password_manager": known})


def _is_whole(pdf: Path) -> bool:
    with suppress(OSError):
        content = pdf.read_bytes()
        return content.startswith(b"%PDF") and b"%%EOF" in content[-1024:]
    return False


def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    end = time.perf_counter() + seconds
    while not (met := condition()) and time.perf_counter() < end:
        time.sleep(0.05)
    return met


@contextmanager
def _folder(inside: Path | None) -> Iterator[Path]:
    """The browser's helpers may hold its files for a moment after it has ended."""
    folder = Path(tempfile.mkdtemp(prefix="rig-", dir=inside)).resolve()

    def is_removed() -> bool:
        shutil.rmtree(folder, ignore_errors=True)
        return not folder.exists()

    try:
        yield folder
    finally:
        _comes_true(is_removed, _AFTER_THE_END)


def _browser() -> str:
    if chosen := os.environ.get("RIG_BROWSER"):
        return chosen
    folders = filter(
        None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA"))
    )
    installed = [Path(folder, program) for folder in folders for program in _WINDOWS]
    installed += [Path(f"/Applications/{name}.app/Contents/MacOS/{name}") for name in _MAC]
    for found in (*map(shutil.which, _COMMANDS), *(str(p) for p in installed if p.is_file())):
        if found:
            return found
    raise InputError(
        f"A PDF needs Edge, Chrome or Chromium. Install one, or name it in RIG_BROWSER. {_INSTEAD}"
    )
