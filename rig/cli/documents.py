"""What the commands that write a certificate, a page or a label share."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from rig.cli.output import replacing
from rig.errors import InputError
from rig.log.model.reasons import NOT_INTACT
from rig.log.reader import Reader
from rig.reports.dossier import Dossier, find_dossier
from rig.reports.pdf import as_pdf
from rig.setup.languages import Language, Languages

if TYPE_CHECKING:  # a certificate needs no drivers
    from rig.setup.bench import Bench


def sound_dossiers(reader: Reader, wanted: Sequence[tuple[str, str | None]]) -> list[Dossier]:
    """Find the dossier of each serial number and part. Exit with 1 if the chain is broken."""
    try:
        dossiers = [find_dossier(reader, serial, part) for serial, part in wanted]
    except InputError:
        if reader.is_intact():
            raise
        refuse_broken("Nothing was written.")
    if not all(dossier.bearing.is_intact for dossier in dossiers):
        refuse_broken("Nothing was written.")
    return dossiers


def document_language(code: str | None, bench: "Bench | None" = None) -> Language:
    """Choose by `--language` or `RIG_LANGUAGE`, else by the bench file, and else English."""
    return bench.chosen_language(code) if bench else Languages().chosen(code)


def refuse_broken(consequence: str) -> NoReturn:
    print(f"rig: {NOT_INTACT} {consequence}", file=sys.stderr)
    raise typer.Exit(1)


def write_document(path: Path, text: str) -> None:
    with replacing(path) as draft:
        is_pdf = path.suffix.lower() == ".pdf"
        draft.write_bytes(as_pdf(text, path.parent) if is_pdf else text.encode())
