"""`rig log list` and `rig log show`"""

import json
import sys
from typing import Annotated

import typer
from msgspec.structs import asdict

from rig.cli import options
from rig.errors import InputError
from rig.exchange.columns import held_row, job_row, json_row
from rig.log.bearings import (
    bearings_called,
    held_bearings,
    jobs_in_work,
    open_jobs,
    why_unknown,
    with_status,
)
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.reasons import NOT_INTACT
from rig.log.reader import as_stored
from rig.reports.story import event_lines, held_lines, job_line, record_line, record_lines


@options.filtered("part", "serial", "verdict", "since", "until", "voided")
def list_records(
    wanted: Filter,
    in_work: Annotated[
        bool, typer.Option("--open", help="List the jobs that have no verdict yet.")
    ] = False,
    held: Annotated[
        bool, typer.Option("--held", help="List every bearing that is not released, and say why.")
    ] = False,
    last: Annotated[
        int | None, typer.Option(min=1, help="List only this many, the latest.")
    ] = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """List the records, one line per bearing, oldest first."""
    lines = 0
    if held and in_work:
        raise InputError("--held: cannot be given with --open. It lists bearings in work too.")
    with open_reader(log) as reader:
        is_intact = reader.is_intact()
        if held:
            for bearing in list(held_bearings(reader, wanted))[-(last or 0) :]:
                print(json.dumps(held_row(bearing)) if as_json else "\n".join(held_lines(bearing)))
                lines += 1
        elif in_work:
            for job in jobs_in_work(reader, wanted)[-(last or 0) :]:
                print(json.dumps(job_row(job)) if as_json else job_line(job))
                lines += 1
        else:
            found = reader.latest(wanted, last) if last else reader.records(wanted)
            for record in with_status(reader, found):
                print(json.dumps(json_row(record)) if as_json else record_line(record))
                lines += 1
    if not (lines or as_json):
        print("No bearing matches.")
    if not is_intact:
        print(f"rig: {NOT_INTACT}", file=sys.stderr)


def show(
    serial: Annotated[str, typer.Argument(help="The bearing's serial number.")],
    part: options.Part = None,
    steps: Annotated[bool, typer.Option("--steps", help="List every event too.")] = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Show one bearing's whole history, including rework and corrections."""
    with open_reader(log) as reader:
        serial = serial.strip()
        known = bearings_called(reader, serial).items()
        records = [r for key, one in known if part in (None, key.part) for r in one.records]
        unfinished = [
            e.subject for e in open_jobs(reader, serial) if part in (None, e.subject.part)
        ]
        if not records and not unfinished:
            raise InputError(why_unknown(reader, serial, part))
        for record in records:
            if as_json:
                details = {
                    "findings": as_stored(record.findings),
                    "amendments": [
                        asdict(a) | {"time": a.time.isoformat()} for a in record.amendments
                    ],
                    "events": reader.events_as_json(record.subject.job, record.hash),
                }
                print(json.dumps(json_row(record) | details))
            else:
                entries = reader.entries(record.subject.job, record.hash) if steps else []
                print(*record_lines(record), *event_lines(entries), sep="\n")
        for job, of_part, _, simulated in unfinished:
            if as_json:
                row = {"serial": serial, "verdict": None, "simulated": simulated, "part": of_part}
                events = reader.events_as_json(job)
                print(json.dumps(row | {"events": events}))
            else:
                heading = f"{serial}: not finished{'  SIMULATED' if simulated else ''}"
                print(heading, *event_lines(reader.entries(job)), sep="\n")
