"""`rig report`"""

import json
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from rig.cli import options
from rig.cli.documents import (
    document_language,
    refuse_broken,
    sound_dossiers,
    write_document,
)
from rig.cli.output import output_path
from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.log.bearings import jobs_in_work
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.traceability import LOT, ORDER
from rig.log.reader import Reader
from rig.quality.selection import real_or_simulated
from rig.reports.certificate import certificates
from rig.reports.dossier import Dossier
from rig.reports.file_names import file_name
from rig.setup.languages import Language
from rig.setup.office import load_issuer
from rig_text import phrase


@options.filtered("part", "since", "until")
def report(
    wanted: Filter,
    serial: Annotated[
        str | None, typer.Argument(help="The bearing to certify. Leave it out for a lot's page.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            parser=output_path,
            metavar="FILE",
            help="The .pdf or .html file to write. The default is named after its contents.",
        ),
    ] = None,
    customer: Annotated[
        str,
        typer.Option(
            help="The customer on a certificate. The default is the order's, or the part's."
        ),
    ] = "",
    settings: options.Settings = None,
    language: options.LanguageCode = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Write a certificate, all those of an --order, or the charts of a --part or --lot."""
    part = wanted.part
    order = wanted.text_for(ORDER)
    lot = wanted.text_for(LOT)
    if serial is not None and (wanted.since or wanted.before or wanted.traced):
        raise InputError(
            "--since and the other filters choose a lot. Leave them or the serial out."
        )
    if serial is None and part is None and not (order or lot):
        raise InputError("Give a serial number for a certificate, or --part ID for a lot's page.")
    issuer = load_issuer(settings)
    customer = customer and options.text("--customer", customer)
    chosen = document_language(language)
    about: dict[str, object]
    with open_reader(log) as reader:
        if serial is not None:
            [dossier] = dossiers = sound_dossiers(reader, [(serial.strip(), part)])
            name = file_name(
                "certificate", serial.strip() if part is None else f"{part}-{serial.strip()}"
            )
            page = certificates(dossiers, issuer, customer, language=chosen)
            about = json_row(dossier.record)
        elif order and not part:
            dossiers = sound_dossiers(reader, _bearings(reader, wanted))
            more = replace(wanted, traced=tuple(t for t in wanted.traced if t[0] != ORDER)).in_words
            about_it = (
                phrase("{order} (only {filters})", order=order, filters=more) if more else order
            )
            page = certificates(dossiers, issuer, customer, about_it, language=chosen)
            name = file_name("certificates", order)
            # Where two parts share a serial number, these two keys must show the one that is held.
            by_serial = {d.record.subject.serial: d for d in dossiers}
            by_serial |= {d.record.subject.serial: d for d in dossiers if not d.status.released}
            about = {
                "order": order,
                "verdicts": {key: d.record.findings.verdict for key, d in by_serial.items()},
                "statuses": {key: d.status for key, d in by_serial.items()},
                "bearings": list(map(_bearing_row, dossiers)),
                "in_work": (
                    in_work := [job.subject.serial for job in jobs_in_work(reader, wanted)]
                ),
            }
            if in_work:
                print(
                    f"These bearings of the order are in work: {', '.join(in_work)}.",
                    file=sys.stderr,
                )
        else:
            page, name, about = _lot(reader, wanted, chosen)
    path = output or Path(name)
    write_document(path, page)
    print(json.dumps({"output": str(path), **about}) if as_json else f"Wrote {path}.")
    if about.get("log_intact") is False:
        refuse_broken("The page says so.")


def _bearing_row(dossier: Dossier) -> dict[str, object]:
    return {
        "serial": dossier.record.subject.serial,
        "part": dossier.record.subject.part,
        "verdict": dossier.record.findings.verdict,
        "status": dossier.status,
        "released": dossier.status.released,
    }


def _bearings(reader: Reader, wanted: Filter) -> list[tuple[str, str | None]]:
    found = {
        r.bearing: r.subject for r in real_or_simulated(reader, wanted) if not r.findings.blank
    }
    if not found:
        order = wanted.text_for(ORDER)
        raise InputError(f"{reader.name}: holds no bearing of order {order!r}. See `rig log list`.")
    return [(subject.serial, subject.part) for subject in found.values()]


def _lot(reader: Reader, wanted: Filter, language: Language) -> tuple[str, str, dict[str, object]]:
    from rig.reports.lot import find_lot, lot_page  # a certificate needs no matplotlib

    lot = find_lot(reader, wanted)
    sound = reader.is_intact()
    about = {
        "part": lot.part,
        "simulated": lot.simulated,
        "verdicts": lot.verdicts,
        "log_intact": sound,
        "filters": wanted.in_words,
    }
    return (
        lot_page(lot, sound=sound, language=language),
        file_name("lot", wanted.text_for(LOT) or lot.part),
        about | asdict(lot.yields),
    )
