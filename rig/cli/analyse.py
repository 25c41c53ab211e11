"""`rig analyse`: the bench's own analysis, for a saved trace."""

import json
import math
from dataclasses import asdict, replace
from typing import Annotated, Any

import typer

from rig.cli.options import Json
from rig.cli.table_options import DateOrder, Decimal, Encoding, File, Sheet, open_table
from rig.errors import InputError
from rig.measure.pull import analyse_pull
from rig.measure.runout import Runout, analyse_runout
from rig.setup.units import parse_quantity
from rig.tables.trace import pull_trace, runout_traces

app = typer.Typer(
    help="Analyse a saved trace.", no_args_is_help=True, add_completion=False, rich_markup_mode=None
)

ColumnName = Annotated[str | None, typer.Option(help="The column to analyse, if several fit.")]
UnitName = Annotated[str | None, typer.Option(help="The readings' unit, if the file has none.")]


@app.command()
def pull(
    file: File,
    lever: Annotated[
        str | None,
        typer.Option(help='The lever length, such as "250 mm". It turns force into torque.'),
    ] = None,
    column: ColumnName = None,
    unit: UnitName = None,
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="Readings per second, if the file has no times."),
    ] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Find the rotational resistance (running torque) in a saved pull.

    The file has columns such as 'time [s],force [N]'. The exit code is 1 if the pull is not valid.
    """
    metres = None if lever is None else _metres(lever)
    if rate is not None and not (math.isfinite(rate) and rate >= 0.001):
        raise InputError("--rate: must be at least 0.001. Give the readings per second.")
    table = open_table(file, decimal, sheet, encoding, date_order, needs_header=False)
    trace = pull_trace(table, column, unit, rate)
    if metres and trace.unit == "Nm":
        raise InputError(f"--lever: {file} holds a torque already. Leave the option out.")
    shown = "Nm" if metres else trace.unit
    result = analyse_pull(trace.seconds, [value * (metres or 1) for value in trace.values])
    result = replace(result, warnings=(*table.notes, *trace.notes, *result.warnings))
    if as_json:
        # Where nothing counted, a zero could be taken for a result.
        found = asdict(result) | ({} if result.used else {"running": None, "uncertainty": None})
        del found["departure"], found["detrended"]  # for the bench; `warnings` tell of the first
        found["used"] = [[round(time, 3) for time in span] for span in result.used]
        print(json.dumps(_rounded(found) | {"unit": shown}))
    else:
        if result.used:
            spans = ", ".join(f"{start:.1f} to {stop:.1f} s" for start, stop in result.used)
            _line("Running", f"{result.running:#.4g} {shown}")
            _line("Uncertainty", f"{result.uncertainty:.2g} {shown} (standard, from scatter alone)")
            _line("Breakaway", f"{result.breakaway:#.4g} {shown}")
            _line("Used", spans)
        _line("Warning", *result.warnings)
        _line("Refused", *result.problems)
    raise typer.Exit(1 if result.problems else 0)


@app.command()
def runout(
    file: File,
    screws: Annotated[
        int | None,
        typer.Option(
            min=3, help="The number of screws, to recognise the waviness that they cause."
        ),
    ] = None,
    column: ColumnName = None,
    unit: UnitName = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Find the run-out in a dial gauge's saved readings.

    The file has columns such as 'angle [deg],radial [mm]'. The exit code is 1 if the readings
    are not valid.
    """
    table = open_table(file, decimal, sheet, encoding)
    traces = runout_traces(table, column, unit)
    notes = list(dict.fromkeys([*table.notes, *(n for trace in traces for n in trace.notes)]))
    results = {
        trace.name: analyse_runout(
            trace.values, trace.angles, screws=screws, axial=trace.name == "axial"
        )
        for trace in traces
    }
    problems = [
        f"{name}: {problem}" if len(results) > 1 else problem
        for name, result in results.items()
        for problem in result.problems
    ]
    if as_json:
        each = {name: _runout_json(result) for name, result in results.items()}
        first = traces[0].name
        whole = {"problems": problems, "warnings": notes, "column": first, "columns": each}
        print(json.dumps(each[first] | whole))
    else:
        for name, result in results.items():
            _print_runout(name, result)
        _line("Warning", *notes)
        if traces[0].angles is None:
            _line("Note", "Without a column of angles, a full turn and drift cannot be checked.")
    raise typer.Exit(1 if problems else 0)


def _metres(lever: str) -> float:
    try:
        length = parse_quantity(lever, "mm")
    except InputError as error:
        raise InputError(f"--lever: {error}") from None
    if length <= 0:
        raise InputError('--lever: must be longer than zero. Write it like "250 mm".')
    return length / 1000


def _rounded(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        key: float(f"{value:.7g}") if isinstance(value, float) else value
        for key, value in fields.items()
    }


def _runout_json(result: Runout) -> dict[str, Any]:
    units = dict.fromkeys(("tir", "eccentricity", "ovality", "waviness"), "_mm")
    units["direction"] = "_deg"
    return {
        key + units.get(key, ""): round(value, 7) if isinstance(value, float) else value
        for key, value in asdict(result).items()
    }


def _print_runout(name: str, result: Runout) -> None:
    _line("Run-out", f"{result.tir:.4f} mm {name} (highest minus lowest)")
    if result.direction is not None:
        high = round(result.direction) % 360
        _line("Eccentricity", f"{result.eccentricity:.4f} mm, high at {high}°")
        _line("Ovality", f"{result.ovality:.4f} mm")
        _line("Waviness", f"{result.waviness:.4f} mm, {result.waves} waves")
    _line("Hint", *result.hints)
    _line("Refused", *result.problems)


def _line(label: str, *texts: str) -> None:
    for text in texts:
        print(f"{label:14}{text}")
