"""`rig gauge-study`"""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated

import typer

from rig.cli.options import Json
from rig.cli.printing import print_table
from rig.cli.table_options import (
    Characteristic,
    Decimal,
    Encoding,
    File,
    Sheet,
    amount_in,
    open_table,
)
from rig.errors import InputError
from rig.quality.gauge_file import USUAL_HEADINGS, gauge_readings
from rig.quality.gauge_study import GaugeStudy
from rig.quality.gauge_study import gauge_study as study_of

ColumnName = Annotated[
    str | None, typer.Option(metavar="COL", help="The column's name, if it is not the usual one.")
]
_LABELS = {"grr": "Gauge R&R", "operator": "  Operator", "interaction": "  Interaction"}
_ORDER = ("repeatability", "reproducibility", "operator", "interaction", "grr", "part", "total")


def gauge_study(
    file: File,
    part: ColumnName = None,
    operator: ColumnName = None,
    trial: ColumnName = None,
    value: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COL",
            help="The column of values, or one column for each trial, if the name is not the "
            "usual one.",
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
) -> None:
    """Calculate gauge R&R by crossed ANOVA, from the columns part, operator, trial and value."""

    chosen = {"part": part, "operator": operator, "trial": trial}
    named = [*USUAL_HEADINGS, *(value or []), *filter(None, chosen.values())]
    table = open_table(file, decimal, sheet, encoding, named=named).of_characteristic(
        characteristic
    )
    readings, unit = gauge_readings(table, chosen, value or [])
    width = None if tolerance is None else amount_in("--tolerance", tolerance, unit, decimal)
    if width is not None and (width <= 0 or "±" in str(tolerance)):
        raise InputError("--tolerance: give the whole width, the upper limit minus the lower.")
    study = study_of(readings, width)
    study = replace(study, warnings=(*table.notes, *study.warnings))
    if as_json:
        print(json.dumps(asdict(study) | {"unit": unit or None}, allow_nan=False))
    else:
        _print_study(study, unit, has_tolerance=width is not None)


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
