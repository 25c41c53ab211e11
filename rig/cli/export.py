"""`rig export`"""

import json
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from rig.cli import options
from rig.cli.output import output_path, replacing
from rig.cli.progress import track
from rig.cli.table_options import Mark
from rig.errors import InputError
from rig.exchange.export import write_export
from rig.log.bearings import jobs_in_work, with_status
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.reasons import NOT_INTACT
from rig.log.model.records import Record


class Format(StrEnum):
    csv = "csv"
    xlsx = "xlsx"
    json = "json"
    dfq = "dfq"


@options.filtered("part", "serial", "verdict", "since", "until", "voided")
def export(
    wanted: Filter,
    output: Annotated[
        Path, typer.Option(parser=output_path, metavar="FILE", help="The file to write.")
    ],
    file_format: Annotated[
        Format | None,
        typer.Option(
            "--format", case_sensitive=False, help="The default follows the file name's extension."
        ),
    ] = None,
    decimal: Annotated[
        Mark,
        typer.Option(
            help="The decimal mark for CSV. With commas, semicolons separate the columns."
        ),
    ] = Mark.point,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Write the log as CSV, XLSX, JSON or Q-DAS DFQ."""
    chosen = file_format or _format_of(output)
    if decimal is Mark.comma and chosen is not Format.csv:
        raise InputError(f"--decimal comma: is for CSV only. Leave it out for {chosen.upper()}.")
    tally: Counter[str] = Counter()
    with open_reader(log) as reader, replacing(output) as draft:
        sound = reader.is_intact()
        found = with_status(reader, reader.records(wanted))
        in_work = [job.subject.serial for job in jobs_in_work(reader, wanted)]
        records = track(found, reader.count_at_most(wanted), "Reading")
        writing = partial(track, label="Writing")
        comma = decimal is Mark.comma
        written = write_export(
            draft, chosen, _counted(records, tally), writing, decimal_comma=comma
        )
    counts = {
        "bearings": written,
        "simulated": tally["simulated"],
        "voided": tally["voided"],
        "left_out": tally["all"] - written,
    }
    if as_json:
        about = {"output": str(output), "format": chosen, **counts}
        print(json.dumps(about | {"log_intact": sound, "in_work": in_work}))
    else:
        _tell(output, counts)
        if in_work:
            print(f"Left out, since they have no verdict yet: {', '.join(in_work)}.")
    if not sound:
        print(f"rig: {NOT_INTACT}", file=sys.stderr)
        raise typer.Exit(1)


def _tell(output: Path, counts: dict[str, int]) -> None:
    written = counts["bearings"]
    print(f"Wrote {written} bearing{'s' if written != 1 else ''} to {output}.")
    remarks = {"simulated": "Simulated", "voided": "Voided", "left_out": "Left out, with no value"}
    for key, remark in remarks.items():
        if counts[key]:
            print(f"{remark}: {counts[key]}.")


def _format_of(output: Path) -> Format:
    try:
        return Format(output.suffix.lower().removeprefix("."))
    except ValueError:
        raise InputError(
            f"{output}: the file name does not show the format. Give --format {'|'.join(Format)}."
        ) from None


def _counted(records: Iterable[Record], tally: Counter[str]) -> Iterator[Record]:
    for record in records:
        tally["all"] += 1
        tally["simulated"] += record.subject.simulated
        tally["voided"] += record.voided
        yield record
