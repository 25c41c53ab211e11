"""What the commands that write a certificate, a page or a label share."""

import hashlib
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import typer

from rig.cli.output import replacing
from rig.errors import InputError
from rig.log.model.reasons import NOT_INTACT
from rig.log.reader import Reader
from rig.reports.dossier import Dossier, find_dossier
from rig.reports.pdf import as_pdf
from rig.setup.bench import Bench
from rig.setup.languages import Language, Languages

_LONGEST_NAME = 160  # bytes


def sound_dossiers(reader: Reader, wanted: Sequence[tuple[str, str | None]]) -> list[Dossier]:
    """For each serial number and part. Exits 1 if the chain is broken."""

    try:
        dossiers = [find_dossier(reader, serial, part) for serial, part in wanted]
    except InputError:
        if reader.is_intact():
            raise
        refuse_broken("Nothing was written.")
    if not all(dossier.bearing.is_intact for dossier in dossiers):
        refuse_broken("Nothing was written.")
    return dossiers


def document_language(code: str | None, bench: Bench | None = None) -> Language:
    """By `--language` or `RIG_LANGUAGE`, or else the bench file's, or else English."""

    return bench.chosen_language(code) if bench else Languages().chosen(code)


def refuse_broken(consequence: str) -> NoReturn:

    print(f"rig: {NOT_INTACT} {consequence}", file=sys.stderr)
    raise typer.Exit(1)


def write_document(path: Path, text: str) -> None:

    with replacing(path) as draft:
        is_pdf = path.suffix.lower() == ".pdf"
        draft.write_bytes(as_pdf(text, path.parent) if is_pdf else text.encode())


def file_name(kind: str, text: str) -> str:
    """Safe on any system, with the letters of any script. A changed text gets a name of its own."""
    kept = (c if unicodedata.category(c)[0] in "LNM" or c in "._-\u200c" else " " for c in text)
    safe = "_".join(f".{''.join(kept)}.".split())[1:-1]
    safe = safe[:80].encode()[:_LONGEST_NAME].decode(errors="ignore")
    if safe != text:
        safe += "-" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
    return f"{kind}-{safe}.html"
