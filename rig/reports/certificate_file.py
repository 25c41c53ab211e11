"""The bench keeps the certificates that it writes in a folder beside its log."""

import os
from contextlib import suppress
from pathlib import Path

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.model.reasons import NOT_INTACT
from rig.log.model.records import Subject
from rig.reports.certificate import certificates
from rig.reports.dossier import find_dossier
from rig.reports.file_names import file_name
from rig.setup.languages import Language
from rig.setup.office import load_issuer
from rig_text import phrase


def write_certificate(log: Path, subject: Subject, language: Language) -> Path:
    """Write the bearing's certificate, and give its path. Any thread may call this."""
    with BenchLog(log, check=False) as reader:
        dossier = find_dossier(reader, subject.serial, subject.part)
        if not dossier.bearing.is_intact:
            raise InputError(NOT_INTACT)
    page = certificates([dossier], load_issuer(None), language=language)
    # The demo's log shares its folder with the real one, and two parts may share a serial number.
    kind = "simulated-certificate" if subject.simulated else "certificate"
    folder = log.absolute().parent / "certificates"
    path = folder / file_name(kind, f"{subject.part}-{subject.serial}")
    draft = folder / f".{os.getpid()}-{path.name}"
    try:
        folder.mkdir(exist_ok=True)
        draft.write_bytes(page.encode())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            phrase(
                "The folder {folder} cannot be written to ({cause}).",
                folder=str(folder),
                cause=error.strerror or str(error),
            )
        ) from None
    return path
