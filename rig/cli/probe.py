"""`rig probe`: which ports there are, and what is on them."""

import json
import re
import sys
from multiprocessing.pool import ThreadPool  # unlike an executor, it lets Ctrl+C end at once
from typing import Annotated

import typer

from rig.cli.options import Json
from rig.cli.questions import ask, has_terminal
from rig.errors import InputError
from rig.setup.draft import toml_line
from rig.setup.instrument import port_name
from rig_drivers.gauges.modbus import DRIVER
from rig_drivers.gauges.plausibility import LIKE_INCHES
from rig_drivers.instrument import SettingError
from rig_drivers.links.ports import identity
from rig_drivers.links.replay import is_replay
from rig_drivers.links.usb import ListedPort, list_ports
from rig_drivers.probe.requests import Finding
from rig_drivers.probe.search import Outcome, probe_port

_HEADERS = {
    "resistance": "[resistance]",
    "dial": "[radial]  # or [axial]",
    "": "[resistance]  # or [radial], [axial], [angle]",
}


def probe(
    ports: Annotated[
        list[str] | None,
        typer.Argument(
            help="The ports to try. Leave this out to list the ports.", show_default=False
        ),
    ] = None,
    wait: Annotated[float, typer.Option(help="Seconds to wait for each reply.")] = 0.6,
    as_json: Json = False,
) -> None:
    """List the serial ports, and identify the instruments on the ports that you pick.

    The requests are meant to change nothing on a gauge. Pick only ports with a gauge on them,
    because other equipment may treat any byte as a command.
    """
    if not 0 < wait <= 10:
        raise InputError("--wait: must be more than 0 and at most 10. Give it in seconds.")
    listed = list_ports()
    if not ports:
        _print_list(listed, as_json)
        if not listed or as_json:
            return
        if not has_terminal():
            print("Next: rig probe PORT, for each port with a gauge on it.")
            return
        ports = _pick(listed)

    known = {identity(one.port): one for one in listed}
    picked = {identity(name): name for name in map(_checked, ports)}
    usb_ids = {name: known[key].usb_id if key in known else None for key, name in picked.items()}
    outcomes = _probe_all(usb_ids, wait)
    for key, name in picked.items():
        _print_outcome(known.get(key, ListedPort(name)), outcomes[name], as_json)
    if any(outcome.problem for outcome in outcomes.values()):
        raise typer.Exit(1)


def _print_list(listed: list[ListedPort], as_json: bool) -> None:
    if not listed:
        print("No serial port was found. Plug the instrument in.", file=sys.stderr)
    for number, one in enumerate(listed, 1):
        if as_json:
            print(json.dumps(one._asdict()))
            continue
        usb = one.usb_id and f"USB {one.usb_id}"
        serial = one.serial_number and f"serial number {one.serial_number}"
        facts = "  ".join(filter(None, [one.port, one.description, usb, serial]))
        print(f"{number:2}  {''.join(filter(str.isprintable, facts))}")
        if one.stable_name:
            print(f"    {one.stable_name}")


def _pick(listed: list[ListedPort]) -> list[str]:
    choices = {str(number): one.port for number, one in enumerate(listed, 1)}
    choices |= {one.port: one.port for one in listed}
    while True:
        words = ask("Which ports have a gauge on them? Type their numbers [Enter: none]").replace(
            ",", " "
        )
        if all(word in choices for word in words.split()):
            return [choices[word] for word in words.split()]
        print(f"  Give numbers from 1 to {len(listed)}.", file=sys.stderr)


def _checked(port: str) -> str:
    if is_replay(port):
        raise InputError(f"{port}: a recording cannot be probed. Play it with `rig read --port`.")
    try:
        return port_name(port, DRIVER)  # the driver that takes every kind of port
    except SettingError as error:
        raise InputError(f"{port!r}: {error.message}") from None


def _probe_all(usb_ids: dict[str, str | None], wait: float) -> dict[str, Outcome]:
    if not (names := list(usb_ids)):
        return {}
    print(f"Asking, for up to about {40 * wait + 2:.0f} s ...", file=sys.stderr)
    with ThreadPool(len(names)) as pool:
        outcomes = pool.map(lambda name: probe_port(name, wait, usb_ids[name]), names, chunksize=1)
    return dict(zip(names, outcomes, strict=True))


def _print_outcome(listed: ListedPort, outcome: Outcome, as_json: bool) -> None:
    # Adapters with no serial number share one by-id name, which may then lead to the wrong gauge.
    port = (listed.serial_number and listed.stable_name) or listed.port
    found = [
        {
            "driver": finding.driver,
            "reply": finding.reply.decode("latin-1"),
            "settings": finding.settings,
            "needs": list(finding.needs),
            "note": _note(finding) or None,
            "bench": _bench_lines(port, finding),
        }
        for finding in outcome.findings
    ]
    if as_json:
        print(json.dumps({**listed._asdict(), "found": found, "error": outcome.problem or None}))
    elif outcome.problem:
        print(f"\n{listed.port}: {outcome.problem}")
    for finding in () if as_json else outcome.findings:
        is_binary = finding.driver == "modbus"
        reply = finding.reply.hex(" ") if is_binary else repr(finding.reply)[1:]
        print(f"\n{listed.port}: {finding.driver} answers {reply}. For the bench file:\n")
        print(_bench_lines(port, finding))


def _note(finding: Finding) -> str:
    may_be_a_dial = "unit" in finding.needs and finding.role != "resistance"
    is_too_fine = may_be_a_dial and re.search(rb"\d\.\d{5}", finding.reply)
    return "\n".join(filter(None, [finding.note, LIKE_INCHES if is_too_fine else ""]))


def _bench_lines(port: str, finding: Finding) -> str:
    settings = {"driver": finding.driver, "port": port, **finding.settings}
    lines = [_HEADERS[finding.role], *(toml_line(key, str(text)) for key, text in settings.items())]
    lines += [f"# Add {key}: {hint}." for key, hint in finding.needs.items()]
    if finding.role == "resistance":
        lines.append("# For a force gauge, add lever: the distance from the axis to its hook.")
    return "\n".join([*lines, *(f"# {line}" for line in _note(finding).splitlines())])
