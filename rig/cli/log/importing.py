"""`rig log import`"""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from rig import figures
from rig.cli import options, table_options
from rig.cli.progress import track
from rig.errors import InputError

if TYPE_CHECKING:
    from datetime import datetime

    from rig.exchange.import_sheet import OldSheet
    from rig.exchange.importing import Outcome

T = TypeVar("T")

_ROWS_SHOWN = 5

Limit = Annotated[
    str | None, typer.Option(metavar="LENGTH", help='Such as "0.04 mm", for rows without a limit.')
]


def import_sheet(
    file: table_options.File,
    part: Annotated[
        str | None,
        typer.Option(
            metavar="ID|FILE",
            help="The part, for rows without one. A part file also gives the limits.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=HEADING", help='Such as radial="Gauge 1". May be repeated.'),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="The unit of run-out, if the sheet has none.")
    ] = None,
    resistance_unit: Annotated[
        str | None, typer.Option(help="The unit of resistance, if the sheet has none.")
    ] = None,
    radial_limit: Limit = None,
    axial_limit: Limit = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The date, for rows without one.")
    ] = None,
    remeasured: Annotated[
        bool,
        typer.Option(
            "--remeasured", help="Import rows that resemble imported rows as new measurements."
        ),
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show, but store nothing.")] = False,
    decimal: table_options.Decimal = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    date_order: table_options.DateOrder = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Import an old run-out sheet. Either all its rows are imported or none, and no row twice."""
    from rig.exchange.import_headers import NEVER_LEFT_OUT
    from rig.exchange.import_sheet import Given, OldSheet
    from rig.setup.fields import clean_text
    from rig.setup.recipe import load_recipe
    from rig.setup.units import parse_unit

    recipe = load_recipe(part) if part and part.lower().endswith(".toml") else None
    _option("--unit", unit, lambda text: parse_unit(text, "mm"))
    _option("--resistance-unit", resistance_unit, lambda text: parse_unit(text, "Nm"))
    limits = {"radial-limit": radial_limit, "axial-limit": axial_limit}
    given = Given(
        columns=dict(map(_role_and_heading, column or [])),
        part=recipe.id if recipe else _option("--part", part, clean_text),
        recipe=recipe,
        units={"mm": unit, "Nm": resistance_unit},
        limits={
            role: limit
            for role, text in limits.items()
            if (limit := _option(f"--{role}", text, _limit)) is not None
        },
        date=_option("--date", date, _day),
    )
    named = [*NEVER_LEFT_OUT, *filter(None, given.columns.values())]
    table = table_options.open_table(file, decimal, sheet, encoding, date_order, named=named)
    old = OldSheet(table, given)
    summary = _summary(old, _import(old, log, dry_run, remeasured), dry_run)
    print(json.dumps(summary) if as_json else "\n".join(_lines(old, summary)))


def _option(name: str, text: str | None, parse: Callable[[str], T]) -> T | None:
    try:
        return None if text is None else parse(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _role_and_heading(text: str) -> tuple[str, str]:
    role, equals, heading = text.partition("=")
    if not equals:
        raise InputError(f'--column: {text!r} has no "=". Write it like radial="Gauge 1".')
    return role.strip().lower().replace("_", "-"), heading.strip()


def _limit(text: str) -> float:
    from rig.setup.units import parse_quantity

    if (limit := parse_quantity(text, "mm")) <= 0:
        raise InputError("must be more than zero.")
    return limit


def _day(text: str) -> "datetime":
    from datetime import datetime

    from rig.exchange.import_cells import is_past

    try:
        if is_past(day := datetime.fromisoformat(text.strip())):
            return day
    except ValueError:
        pass
    raise InputError(f"{text!r} is not a date in the past. Write it like 2019-03-31.")


def _import(old: "OldSheet", log: str | None, dry_run: bool, remeasured: bool) -> "Outcome":
    from rig.exchange.importing import plan, store
    from rig.log.bench.store import BenchLog
    from rig.log.location import log_path

    path = log_path(log)
    if dry_run and not path.exists():
        return plan(old, None)
    with BenchLog(path, writable=not dry_run) as bench_log:
        if dry_run:
            return plan(old, bench_log, remeasured=remeasured)
        return store(
            old, bench_log, remeasured=remeasured, track=lambda new: track(new, len(new), "Storing")
        )


def _summary(old: "OldSheet", outcome: "Outcome", dry_run: bool) -> dict[str, Any]:
    first_rows = [
        {
            "line": row.line,
            "serial": row.serial,
            "part": row.part,
            "time": row.time.isoformat(timespec="milliseconds"),
        }
        | {result.column(): result.value for result in row.findings.results}
        | {"verdict": row.findings.verdict, "simulated": row.simulated}
        for row in old.rows[:_ROWS_SHOWN]
    ]
    return {
        "file": str(old.path),
        "dry_run": dry_run,
        "rows": len(old.rows),
        "new": len(outcome.new),
        "imported": 0 if dry_run else len(outcome.new),
        "already_in_log": len(outcome.known),
        "repeated_lines": outcome.repeated,
        "judged_otherwise_lines": outcome.judged_otherwise,
        "verdicts": Counter(row.findings.verdict for _, row in outcome.new),
        "columns": {role: column.header for role, column in old.columns.items()},
        "units": {role: unit for role, unit in old.units.items() if unit},
        "ignored": old.ignored,
        "warnings": old.warnings,
        "first_rows": first_rows,
    }


def _lines(old: "OldSheet", summary: dict[str, Any]) -> Iterator[str]:
    yield f"{old.path}: {_rows(summary['rows'])}"
    for role, heading in summary["columns"].items():
        unit = summary["units"].get(role)
        yield f"  {role:17} from {heading!r}{f', in {unit}' if unit else ''}"
    if old.ignored:
        yield f"  {'Ignored':17} {', '.join(map(repr, old.ignored))}"
    yield from (f"Warning: {warning}" for warning in old.warnings)
    yield from _first_rows(old)
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in summary["verdicts"].items())
    verb = "Would import" if summary["dry_run"] else "Imported"
    yield f"{verb} {_rows(summary['new'])}{f': {verdicts}' if verdicts else ''}."
    if "unjudged" in summary["verdicts"]:
        yield "Unjudged rows have no verdict, and lack the limit or the value that a verdict needs."
    if summary["already_in_log"]:
        yield f"Already in the log: {_rows(summary['already_in_log'])}."
    remarks = {
        "repeated_lines": "Left out as copies of an earlier line",
        "judged_otherwise_lines": "In the log with another verdict, value or limit, which stays",
    }
    for key, remark in remarks.items():
        if lines := summary[key]:
            more = ", …" if len(lines) > 20 else ""
            yield f"{remark}: line {', '.join(map(str, lines[:20]))}{more}."
    if summary["dry_run"]:
        yield "Nothing was stored."


def _first_rows(old: "OldSheet") -> Iterator[str]:
    yield "First rows:"
    for row in old.rows[:_ROWS_SHOWN]:
        values = [
            f"{r.name} {figures.amount(r.value, r.unit)} "
            f"({figures.limits(r.lower, r.upper, r.unit)})"
            for r in row.findings.results
        ]
        time = figures.local_time(row.time)
        cells = [time, row.serial, f"part {row.part}", row.findings.verdict, *values]
        yield "  ".join(["", *cells, *(["SIMULATED"] if row.simulated else [])])


def _rows(count: int) -> str:
    return f"{count} row{'s' if count != 1 else ''}"
