"""`rig log verify`, `backup`, `sync` and `restore`"""

import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from rig import figures
from rig.cli.options import Json, Log, text
from rig.cli.output import output_path, replacing
from rig.cli.progress import track
from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.care import back_up, verify_log
from rig.log.location import log_path, open_bench_log, open_reader
from rig.log.plant.background import FORKED
from rig.log.plant.errors import ServerAwayError
from rig.setup.server_url import parse_server_url

_T = TypeVar("_T")


def verify(
    anchor: Annotated[
        str,
        typer.Option(
            metavar="HASH", help="A hash that you noted earlier. It must still be in the log."
        ),
    ] = "",
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Name any record that was changed, removed or reordered. Exit 1 if there is one."""
    if anchor and len(anchor.strip()) < 12:
        raise InputError("--anchor: is too short to prove anything. Give 12 characters or more.")
    with open_reader(log) as reader:
        found = verify_log(reader, anchor.strip().lower(), _verifying)
    if as_json:
        print(json.dumps({"ok": not found.problems, **asdict(found)}))
    else:
        for line in [
            *(problem.message for problem in found.problems),
            *found.forks,
            *found.gaps,
            *found.clock_jumps,
        ]:
            print(line)
        state = "NOT INTACT. Compare with a backup" if found.problems else "intact"
        print(f"{reader.name}: {found.records} records in {found.events} events: {state}.")
        for head in () if found.problems else found.heads.values():
            print(f"Last hash, to note elsewhere: {head}")
    raise typer.Exit(1 if found.problems else 0)


def backup(
    destination: Annotated[
        Path,
        typer.Argument(
            parser=output_path,
            metavar="DESTINATION",
            help="A new file, or a folder for a dated one.",
        ),
    ],
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Copy the log, even during work, and verify the copy."""
    with open_bench_log(log_path(log)) as source:
        if destination.is_dir():
            destination /= f"{source.path.stem}-{datetime.now():%Y-%m-%d-%H%M%S}.db"
        if destination.exists():
            raise InputError(f"{destination}: exists already. Name a new file, or a folder.")
        with replacing(destination) as draft:
            found = back_up(source, draft, _verifying)
    if as_json:
        print(
            json.dumps(
                {"backup": str(destination), "records": found.records, "ok": not found.problems}
            )
        )
    else:
        print(f"{destination}: {found.records} records.")
    if found.problems:
        print(
            "rig: the copy is not intact. Keep older backups; run `rig log verify`.",
            file=sys.stderr,
        )
        raise typer.Exit(1)


def sync(
    url: Annotated[str, typer.Argument(help="postgresql://user@host/database")],
    everything: Annotated[
        bool, typer.Option("--all", help="Send every event again, to fill gaps on the server.")
    ] = False,
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Copy new events to the plant's database. Exit 1 if the server is away."""
    from rig.log.plant.sync import Sync

    server = parse_server_url(url)
    try:
        with BenchLog(log_path(log)) as source, Sync(source, server) as link:
            after = 0 if everything else link.common_start()
            sent = sum(1 for _ in track(link.send(after), source.count_events() - after, "Sending"))
            link.fetch()
    except ServerAwayError as error:
        print(f"rig: {error} Nothing is lost.", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        about = {"server": server.name, "sent": sent, "forked": link.forked}
        print(json.dumps(about | {"given_back": link.given_back}))
        return
    print(f"{server} is up to date. Events sent: {sent}.")
    if link.given_back:
        print(f"The server had lost events of other logs. Events given back: {link.given_back}.")
    if link.forked:
        print(FORKED)


def restore(
    url: Annotated[str, typer.Argument(help="postgresql://user@host/database")],
    bench: Annotated[
        str, typer.Option(metavar="NAME", help="The bench's name, as in its bench file.")
    ],
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Rebuild a bench's log, with its open jobs, from the plant's database."""
    from rig.log.plant.restore import chains_of, write_log
    from rig.log.plant.server import PlantLog
    from rig.log.plant.sync import Sync

    server = parse_server_url(url)
    path = log_path(log)
    if taken := [one for one in (path, Path(f"{path}-wal")) if one.exists()]:
        raise InputError(f"{taken[0]}: exists already. Move it away, or name another with --log.")
    with PlantLog(server) as plant:
        chain, *others = chains_of(plant, text("--bench", bench))
        with replacing(path) as draft:
            write_log(plant, chain, draft)
    with BenchLog(path) as restored, Sync(restored, server) as link:
        link.send_new()  # there is nothing to send, and it notes that
        link.fetch()
        found = verify_log(restored, track=_verifying)
        serials = [start.subject.serial for start in restored.open_jobs()]
    if as_json:
        about = {"log": str(path), "records": found.records, "events": found.events}
        print(
            json.dumps(
                about
                | {
                    "open": serials,
                    "last_event": chain.last_time.isoformat(timespec="milliseconds"),
                }
            )
        )
        return
    when = figures.local_time(chain.last_time)
    print(
        f"{path}: {found.records} records are restored. Open jobs: {', '.join(serials) or 'none'}."
    )
    print(f"The last event that reached the server is dated {when}. Do any later work again.")
    if others:
        print(f"That bench has older logs too. Give --bench one of: {'; '.join(map(str, others))}.")


def _verifying(events: Iterable[_T], count: int) -> Iterable[_T]:
    return track(events, count, "Verifying")
