"""`rig gauge-study`"""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.options import USUAL_PART, Json, LanguageCode
from rig.cli.printing import print_table
from rig.cli.table_options import (
    Characteristic,
    Decimal,
    Encoding,
    Sheet,
    amount_in,
    open_table,
)
from rig.errors import InputError
from rig.quality.gauge_file import gauge_readings
from rig.quality.gauge_study import GaugeStudy
from rig.quality.gauge_study import gauge_study as study_of
from rig.setup.units import split_quantity
from rig.tables.column import base_of

ColumnName = Annotated[
    str | None, typer.Option(metavar="COL", help="The column's name, if it is not the usual one.")
]
_LABELS = {"grr": "Gauge R&R", "operator": "  Operator", "interaction": "  Interaction"}
_ORDER = ("repeatability", "reproducibility", "operator", "interaction", "grr", "part", "total")


def gauge_study(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE",
            help="A CSV or XLSX file with a header, or the JSON file of a study at the bench. "
            "With --bench, the default is gauge-study.json.",
        ),
    ] = None,
    part: Annotated[
        str | None,
        typer.Option(
            metavar="COL|FILE",
            help="The column's name, if it is not the usual one. With --bench, the part file.",
        ),
    ] = None,
    operator: ColumnName = None,
    trial: ColumnName = None,
    value: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COL",
            help="The column of values, or one column for each trial, if the name is not the "
            "usual one. With --bench, a result to study, such as resistance or radial.",
        ),
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="X", help="The upper limit minus the lower limit.")
    ] = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    as_json: Json = False,
    characteristic: Characteristic = None,
    bench: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Lead the operators through a study at this bench."),
    ] = None,
    trials: Annotated[
        int | None,
        typer.Option(
            min=2, max=10, help="With --bench, how often each measures a bearing. The default is 3."
        ),
    ] = None,
    language: LanguageCode = None,
) -> None:
    """Calculate gauge R&R by crossed ANOVA, from a table or from a study at the bench."""
    if trials and not bench:
        raise InputError("--trials: is for a study at the bench. Add --bench, or use --trial COL.")
    if bench or (file and file.suffix.lower() == ".json"):
        from rig.cli import bench_study
        from rig.setup.study_file import load_study

        for_tables = {
            "operator": operator,
            "trial": trial,
            "tolerance": tolerance,
            "decimal": decimal,
            "sheet": sheet,
            "encoding": encoding,
            "characteristic": characteristic,
        }
        for option in (name for name, given in for_tables.items() if given):
            raise InputError(
                f"--{option}: is only for a table. Leave it out. A study at the bench asks for "
                "its operators, and takes its tolerance from the part file."
            )
        file = file or bench_study.USUAL_FILE
        if bench:
            part_file = Path(part or USUAL_PART)
            done = bench_study.work_through(file, bench, part_file, value or [], trials, language)
        else:
            done = load_study(file)
        bench_study.print_answer(file, done, as_json=as_json)
        return
    if file is None:
        raise InputError("Name a file of readings, or measure them with --bench bench.toml.")
    chosen = {"part": part, "operator": operator, "trial": trial}
    table = open_table(file, decimal, sheet, encoding).of_characteristic(characteristic)
    readings, unit = gauge_readings(table, chosen, value or [])
    notes = list(table.notes)
    if tolerance and not unit and (unit := _unit_of(tolerance)):
        notes.append(f"The values have no unit. They are taken to be in {unit}, like --tolerance.")
    width = None if tolerance is None else amount_in("--tolerance", tolerance, unit, decimal)
    if width is not None and (width <= 0 or "±" in str(tolerance)):
        raise InputError("--tolerance: give the whole width, the upper limit minus the lower.")
    study = study_of(readings, width)
    study = replace(study, warnings=(*notes, *study.warnings))
    if as_json:
        print(json.dumps(asdict(study) | {"unit": unit or None}, allow_nan=False))
    else:
        _print_study(study, unit, has_tolerance=width is not None)


def _unit_of(amount: str) -> str:
    with suppress(InputError):  # `amount_in` says what is wrong
        if base_of(spelling := split_quantity(amount)[1]):
            return spelling
    return ""


def _print_study(study: GaugeStudy, unit: str, *, has_tolerance: bool) -> None:
    operators = f"{study.operators} operator{'s' if study.operators > 1 else ''}"
    print(f"{study.parts} parts, {operators}, {study.trials} trials\n")
    print_table(_anova_rows(study))
    if study.interaction_pooled and study.operators > 1:
        print("The interaction is not significant, so it is pooled with repeatability.")
    print()
    print_table(_variation_rows(study, unit, has_tolerance=has_tolerance))
    print()
    for line in _conclusion(study):
        print(line)


def _anova_rows(study: GaugeStudy) -> Iterator[list[str]]:
    yield ["ANOVA", "DF", "SS", "MS", "F", "p"]
    for row in study.anova:
        numbers = (row.df, "d"), (row.ss, ".6g"), (row.ms, ".6g"), (row.f, ".2f"), (row.p, ".3f")
        yield [row.source.capitalize(), *(_cell(*number) for number in numbers)]


def _variation_rows(study: GaugeStudy, unit: str, *, has_tolerance: bool) -> Iterator[list[str]]:
    yield [
        "Variation",
        f"Sigma {unit}".strip(),
        "% of total",
        "% tolerance" if has_tolerance else "",
    ]
    for name in _ORDER:
        part = study.components[name]
        yield [
            _LABELS.get(name, name.capitalize()),
            _cell(part.sigma, ".5g"),
            _cell(part.percent, ".1f"),
            _cell(part.percent_tolerance, ".1f"),
        ]


def _cell(number: float | None, style: str) -> str:
    return "" if number is None else format(number, style)


def _conclusion(study: GaugeStudy) -> Iterator[str]:
    if study.verdict:
        share = study.components["grr"].percent_tolerance
        both = "" if share is None else f" of the total and {share:.1f} % of the tolerance"
        shares = f"{study.grr_percent:.1f} %{both}"
        yield f"GRR {shares}, distinct categories {study.ndc}: {study.verdict}"
        yield "(Acceptable below 10 %, marginal up to 30 %. Both need 5 categories or more.)"
        if both:
            yield "(The higher of the two percentages counts.)"
    for warning in study.warnings:
        yield f"Warning: {warning}"
