"""`rig read`: what one instrument says."""

import json
import math
import queue
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from rig.errors import InputError
from rig.setup.instrument import BENCH_KEYS, MANUAL, configure_instrument
from rig_drivers.instrument import Instrument, SettingError
from rig_drivers.links.connections import Connections
from rig_drivers.links.recording import FORMAT, Recorder, RecordingError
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
) -> None:
    """Print an instrument's readings in N, Nm, mm, deg or °C, and its faults. Ctrl+C stops."""

    if not timeout > 0:
        raise InputError("--timeout: must be more than zero. Give it in seconds, such as 5.")
    driver, pairs = _as_recorded(driver, port, settings or [])
    instrument = _configure(driver, port, pairs)
    batches: Batches = queue.Queue(_MOST_BATCHES_QUEUED)
    with (
        _recording(record, instrument, pairs) as recorder,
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
            cause = _print_reports(batches, count or math.inf, timeout, as_json)
        except (KeyboardInterrupt, BrokenPipeError):
            return
    if cause:
        print(f"rig: no reading from {port} {cause}", file=sys.stderr)
        raise typer.Exit(1)


@contextmanager
def _recording(
    path: Path | None, instrument: Instrument, pairs: list[str]
) -> Iterator[Recorder | None]:

    if path is None:
        yield None
        return
    if is_replay(instrument.port):
        raise InputError("--record: the port is a recording already. Leave --record out.")
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"--record: {path} is not a file. Choose another name.")
        with path.open("a+b") as former:
            former.seek(0)
            if former.read(len(FORMAT)) not in (b"", FORMAT.encode()):
                raise InputError(f"--record: {path} holds something else. Choose another name.")
        recorder = Recorder(path, instrument.driver, instrument.port, pairs)
    except OSError as error:
        raise InputError(
            f"--record: {path} cannot be written ({error.strerror}). Choose another place."
        ) from None
    try:
        yield recorder
    finally:
        recorder.close()
    if recorder.failure:
        raise InputError(
            f"--record: {path} is incomplete ({recorder.failure.strerror}). Choose another place."
        )


def _as_recorded(driver: str, port: str, pairs: list[str]) -> tuple[str, list[str]]:
    """A recording brings its driver and settings; those given overrule them."""

    if not is_replay(port):
        if not driver:
            raise InputError("--driver: is missing. Give one such as mark10; `rig probe` finds it.")
        return driver, pairs
    try:
        recording = recording_at(port)
    except RecordingError as error:
        raise InputError(f"--port: {error}") from None
    if driver.lower() in ("", recording.driver):
        return recording.driver, [*recording.settings, *pairs]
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


def _print_reports(batches: Batches, count: float, timeout: float, as_json: bool) -> str | None:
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
            _print_report(report, as_json)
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


def _print_report(report: Report, as_json: bool) -> None:
    if isinstance(report, Status):
        for remark in filter(None, [report.identity, *report.warnings]):
            print(remark, file=sys.stderr)
    elif isinstance(report, Fault):
        print(json.dumps({"error": report.message}) if as_json else f"error: {report.message}")
    elif isinstance(report, Tightening):
        if report.loosens:
            print("A screw was loosened.", file=sys.stderr)
    else:
        # Twelve digits drop the binary dust of the conversion; adding zero drops the sign of -0.
        value = float(f"{report.value:.12g}") + 0.0
        if as_json:
            print(json.dumps({"value": value, "unit": report.unit}))
        else:
            decimals = min(max(math.ceil(-math.log10(report.resolution or 1) - 1e-9), 0), 9)
            print(f"{value:.{decimals}f} {report.unit}")
