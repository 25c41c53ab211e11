"""`rig read`: what one instrument says."""

import json
import math
import queue
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.traffic import as_keys, as_text, recording
from rig.errors import InputError
from rig.setup.instrument import BENCH_KEYS, MANUAL, configure_instrument
from rig.setup.units import parse_quantity
from rig_drivers.gauges.plausibility import LIKE_INCHES, looks_like_inches
from rig_drivers.instrument import Instrument, SettingError
from rig_drivers.links.connections import Connections
from rig_drivers.links.recording import RecordingError
from rig_drivers.links.replay import is_replay, recording_at
from rig_drivers.readings import Fault, Reading, Report, Status, Tightening

_MOST_BATCHES_QUEUED = 10_000

# Text marks the end of a replay: the cause, if it ended early.
Batches = queue.Queue[Sequence[Report] | str]


def read(
    driver: Annotated[
        str, typer.Option(help="The driver, such as mark10, mitutoyo, dyn200 or modbus.")
    ] = "",
    port: Annotated[
        str,
        typer.Option(help="A device; socket://, rfc2217:// or tcp://host:port; or replay:FILE."),
    ] = "",
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A bench-file setting, such as unit=mm."),
    ] = None,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many readings.")] = None,
    timeout: Annotated[
        float, typer.Option(help="Give up after this many seconds without a good reading.")
    ] = 5.0,
    record: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Record the port's traffic, to play it back with --port replay:FILE.",
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object per line.")
    ] = False,
    bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Read all the connected gauges of this bench file."),
    ] = None,
) -> None:
    """Print an instrument's readings in N, Nm, mm, deg or °C, and its faults. Ctrl+C stops."""
    if not timeout > 0:
        raise InputError("--timeout: must be more than zero. Give it in seconds, such as 5.")
    if bench:
        if driver or port or settings or record:
            raise InputError(
                "--bench: it names the gauges. Leave out --driver, --port, --set and --record."
            )
        _read_bench(bench, count or math.inf, timeout, as_json)
        return
    if not (port or driver):
        raise InputError(
            "Give --driver and --port, or give --bench FILE. `rig probe` finds gauges."
        )
    driver, pairs = _as_recorded(driver, port, settings or [])
    instrument = _configure(driver, port, pairs)
    printer = _Printer(instrument, pairs, as_json)
    batches: Batches = queue.Queue(_MOST_BATCHES_QUEUED)
    with (
        recording(record, instrument, pairs) as recorder,
        Connections(
            {driver: instrument},
            lambda _, got: batches.put(got),
            recorder=recorder,
            on_replayed=batches.put,
        ),
    ):
        try:
            if instrument.on_key:
                is_a_wrench = instrument.family.is_a_wrench
                print(
                    "Tighten a screw." if is_a_wrench else "Press the gauge's data key.",
                    file=sys.stderr,
                )
            cause = _print_reports(batches, count or math.inf, timeout, printer)
        except (KeyboardInterrupt, BrokenPipeError):
            return
    if cause:
        print(f"rig: no reading from {port} {cause}", file=sys.stderr)
        raise typer.Exit(1)


def _read_bench(path: Path, count: float, timeout: float, as_json: bool) -> None:
    from rig.cli.read_bench import read_bench  # one gauge alone starts sooner without it

    try:
        failures = read_bench(path, count, timeout, as_json)
    except (KeyboardInterrupt, BrokenPipeError):
        return
    for failure in failures:
        print(f"rig: {failure}", file=sys.stderr)
    if failures:
        raise typer.Exit(1)


class _Printer:
    """Of the keys that a bench file adds to a driver's, this uses `lever` and `resolution`."""

    def __init__(self, instrument: Instrument, pairs: list[str], as_json: bool) -> None:
        self._instrument = instrument
        self._as_json = as_json
        self._lever = _length(pairs, "lever")
        self._resolution = _length(pairs, "resolution") if instrument.measures == {"mm"} else None
        self._has_warned = False

    def print(self, report: Report) -> None:
        if (
            isinstance(report, Reading)
            and not self._has_warned
            and looks_like_inches(self._instrument, report, self._resolution)
        ):
            self._has_warned = True
            print(f"Warning: {LIKE_INCHES}", file=sys.stderr)
        _print_report(report, self._lever, self._as_json)


def _length(pairs: list[str], key: str) -> float | None:
    given = {name.strip().lower(): text for name, _, text in (p.partition("=") for p in pairs)}
    if key not in given:
        return None
    try:
        return parse_quantity(given[key].strip(" '\""), "mm")
    except InputError as error:
        # Earlier releases took any text here, and a script may still give it.
        print(f"Warning: --set {key} is not used. {error}", file=sys.stderr)
        return None


def _as_recorded(driver: str, port: str, pairs: list[str]) -> tuple[str, list[str]]:
    """A recording brings its driver and settings; those given overrule them."""
    if not is_replay(port):
        if not driver:
            raise InputError("--driver: is missing. Give one such as mark10; `rig probe` finds it.")
        return driver, pairs
    try:
        recorded = recording_at(port)
    except RecordingError as error:
        raise InputError(f"--port: {error}") from None
    if driver.lower() in ("", recorded.driver):
        return recorded.driver, [*recorded.settings, *pairs]
    return driver, pairs


def _configure(driver: str, port: str, pairs: list[str]) -> Instrument:
    if driver.strip().lower() == MANUAL:
        raise InputError(
            "--driver: there is nothing to read from a manual instrument. "
            "Its values are typed in during `rig run`."
        )
    settings = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--set {pair}: has no value. Write it like --set unit=mm.")
        if key.strip().lower() not in BENCH_KEYS:
            value = value.strip()
            is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
            settings[key.strip().lower()] = value[1:-1] if is_quoted else value
    try:
        return configure_instrument(driver, port, settings, other_keys=BENCH_KEYS)
    except SettingError as error:
        is_option = error.key in ("driver", "port") and error.key not in settings
        place = f"--{error.key}" if is_option else f"--set {error.key}"
        raise InputError(f"{place}: {error.message}") from None


def _print_reports(batches: Batches, count: float, timeout: float, printer: _Printer) -> str | None:
    """When and why, if it gave up."""
    has_read = False
    deadline = time.perf_counter() + timeout
    causes: dict[str, str] = {}  # the last fault of each kind since the last reading
    while (left := deadline - time.perf_counter()) > 0 or not (causes or batches.empty()):
        try:
            reports = batches.get(timeout=min(max(left, 0), 0.5))
        except queue.Empty:
            continue
        if isinstance(reports, str):
            if has_read and count == math.inf and not (reports or causes):
                return None
            return " ".join(["before the replay ended.", *causes.values(), reports]).strip()
        for report in reports:
            printer.print(report)
            if isinstance(report, Fault):
                causes[report.kind] = report.message
            elif isinstance(report, Reading):
                causes.clear()
                has_read = True
                deadline = time.perf_counter() + timeout
                count -= 1
                if count == 0:
                    sys.stdout.flush()
                    return None
        sys.stdout.flush()
    cause = " ".join(causes.values()) or "There was no answer yet. Give a longer --timeout."
    return f"for {timeout:g} s. {cause}"


def _print_report(report: Report, lever: float | None, as_json: bool) -> None:
    if isinstance(report, Status):
        for remark in filter(None, [report.identity, *report.warnings]):
            print(remark, file=sys.stderr)
    elif isinstance(report, Fault):
        print(json.dumps({"error": report.message}) if as_json else f"error: {report.message}")
    elif isinstance(report, Tightening):
        if report.loosens:
            print("A screw was loosened.", file=sys.stderr)
    else:
        print(json.dumps(as_keys(report, lever)) if as_json else as_text(report, lever))
