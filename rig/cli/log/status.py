"""`rig log status`"""

import json
from typing import Annotated

import typer

from rig import figures
from rig.cli import options
from rig.exchange.status import ask_status
from rig.log.location import open_reader
from rig.log.recall import doubt_in_words


def status(
    serial: Annotated[str, typer.Argument(help="The bearing's serial number.")],
    part: options.Part = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Say whether a bearing may be shipped. Exit 0 only if it is released."""
    with open_reader(log) as reader:
        answer = ask_status(reader, serial.strip(), part)
    if as_json:
        print(json.dumps(answer.as_json()))
    else:
        simulated = "  SIMULATED" if answer.simulated else ""
        print(f"{answer.serial}: {answer.status.upper()}{simulated}", answer.reason, sep="\n")
        for record in answer.standing:
            facts = [record.findings.verdict, record.findings.bench, f"hash {record.hash[:12]}"]
            print(f"  {figures.local_time(record.time)}", *filter(None, facts), sep="  ")
        for check in answer.doubts:
            print(doubt_in_words(check))
        if answer.status == "conflict":
            print("To say which record counts, run `rig log settle`.")
    raise typer.Exit(0 if answer.status.released else 1)
