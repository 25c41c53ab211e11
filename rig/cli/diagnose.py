"""`rig diagnose`"""

import json
import platform
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Annotated

import typer

from rig import release
from rig.cli.options import USUAL_BENCH, USUAL_PART, Json, Log
from rig.diagnostics import diagnostics_of, without_passwords
from rig.errors import InputError
from rig.log.bench.database import SQLITE_VERSION
from rig.log.location import log_path, open_reader
from rig.setup.bench import load_bench
from rig.setup.understood import understand
from rig_drivers.links.usb import list_ports

_RECENT = 200  # lines


def diagnose(
    bench: Annotated[Path, typer.Option(metavar="FILE", help="The bench file.")] = USUAL_BENCH,
    part: Annotated[Path, typer.Option(metavar="FILE", help="The part file.")] = USUAL_PART,
    as_json: Json = False,
    log: Log = None,
) -> None:
    """Print versions, settings and recent faults, for a bug report. Passwords are left out."""
    sections: dict[str, Callable[[], object]] = {
        "versions": _versions,
        "bench": lambda: understand(bench)[1],
        "part": lambda: understand(part)[1],
        "ports": lambda: [port._asdict() for port in list_ports()],
        "log": lambda: _log_facts(log),
        "recent": lambda: _recent(log, bench),
    }
    found = {name: _or_why_not(gather) for name, gather in sections.items()}
    clean = json.loads(json.dumps(found, default=str), object_hook=_scrubbed(without_passwords))
    print(json.dumps(clean, indent=None if as_json else 2, ensure_ascii=as_json))


def _scrubbed(scrub: Callable[[str], str]) -> Callable[[dict[str, object]], object]:
    def each(value: object) -> object:
        if isinstance(value, list):
            return list(map(each, value))
        return scrub(value) if isinstance(value, str) else value

    return lambda table: {key: each(value) for key, value in table.items()}


def _or_why_not(gather: Callable[[], object]) -> object:
    try:
        return gather()
    except (InputError, OSError) as error:
        return f"Not available: {error}"


def _versions() -> dict[str, str | None]:
    found = {
        "bearing-rig": metadata.version("bearing-rig"),
        "commit": release.commit(),
        "python": platform.python_version(),
        "system": platform.platform(),
        "sqlite": SQLITE_VERSION,
    }
    for need in metadata.requires("bearing-rig") or ():
        if "extra ==" not in need:
            with suppress(metadata.PackageNotFoundError):
                found[name := re.split(r"[^\w-]", need)[0]] = None
                found[name] = metadata.version(name)
    return found


def _log_facts(log: str | None) -> dict[str, object]:
    with open_reader(log) as reader:
        events = reader.count_events()
        return {"name": reader.name, "events": events, "open_jobs": len(reader.open_jobs())}


def _recent(log: str | None, bench: Path) -> list[str]:
    simulated = False
    with suppress(InputError):
        simulated = load_bench(bench).simulated
    newest = diagnostics_of(log_path(log, demo=simulated))
    lines: deque[str] = deque(maxlen=_RECENT)
    for path in filter(Path.exists, (Path(f"{newest}.1"), newest)):
        lines += path.read_text("utf-8", "replace").splitlines()
    return list(lines)
