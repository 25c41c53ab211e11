"""`rig label`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from rig.cli import options
from rig.cli.documents import document_language, sound_dossiers, write_document
from rig.cli.output import output_path
from rig.errors import InputError
from rig.exchange.columns import json_row
from rig.log.location import open_reader
from rig.reports.file_names import file_name
from rig.reports.label import label_page, label_zpl
from rig.reports.printer import print_now
from rig.setup.bench import load_bench


def label(
    serial: Annotated[str, typer.Argument(help="The bearing's serial number.")],
    output: Annotated[
        Path | None,
        typer.Option(parser=output_path, metavar="FILE", help="A .zpl, .html or .pdf file."),
    ] = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Send it to this bench's printer instead.")
    ] = None,
    dpi: Annotated[
        int, typer.Option(min=150, max=600, help="The printer's resolution, for ZPL.")
    ] = 203,
    part: options.Part = None,
    language: options.LanguageCode = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Write or print a bearing's label, with a QR code of its serial number."""
    setup = load_bench(bench) if bench else None
    chosen = document_language(language, setup)
    with open_reader(log) as reader:
        [dossier] = sound_dossiers(reader, [(serial.strip(), part)])
    record = dossier.record
    path = output or Path(file_name("label", serial.strip()))
    if setup:
        if (printer := setup.printer) is None or output:
            raise InputError(f"--bench: needs a [printer] in {bench}, and no --output.")
        print_now(printer, record, chosen)
        where = printer.port
    else:
        zpl = path.suffix.lower() == ".zpl"
        write_document(path, label_zpl(record, dpi, chosen) if zpl else label_page(record, chosen))
        where = str(path)
    print(json.dumps({"output": where, **json_row(record)}) if as_json else f"Wrote to {where}.")
