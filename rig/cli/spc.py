"""`rig spc`"""

import gc
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rig.cli import options
from rig.cli.table_options import (
    Characteristic,
    Decimal,
    Encoding,
    Mark,
    Sheet,
    amount_in,
    open_table,
)
from rig.errors import InputError
from rig.log.filters import Filter
from rig.log.location import open_reader
from rig.log.model.reasons import NOT_INTACT
from rig.quality.selection import (
    USUAL_WINDOW,
    characteristics,
    counts,
    for_charts,
    name_of_result,
    select,
    series_of,
)
from rig.quality.spc import Sample, series_sample, study, study_json
from rig.quality.spc_file import table_sample
from rig.quality.spc_text import study_lines
from rig.quality.yields import Yields, yields_of


class Values(StrEnum):
    first = "first"
    last = "last"
    every = "every"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Records hold no cycles, and searching them for some takes as long as reading them."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_collector_paused()
@options.filtered("part", "serial", "verdict", "since", "until")
def spc(
    wanted: Filter,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A CSV or XLSX file. The default is the log."),
    ] = None,
    value: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COL",
            help="The column, or several columns if each row is a subgroup. "
            "For the log, give resistance, radial, axial, setting, or one of your own values.",
        ),
    ] = None,
    subgroup: Annotated[
        str | None,
        typer.Option(
            metavar="COL",
            help="The column that names the subgroups. For the log, give 'day' or a subgroup size.",
        ),
    ] = None,
    baseline: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help="Calculate the limits and capability from the first N points."
        ),
    ] = None,
    lsl: Annotated[str | None, typer.Option(metavar="X", help="Lower specification limit.")] = None,
    usl: Annotated[str | None, typer.Option(metavar="X", help="Upper specification limit.")] = None,
    runout: Annotated[
        bool | None,
        typer.Option(
            "--runout/--normal",
            help="Treat the values as run-out (skewed, never below zero) or as normally "
            "distributed. The default depends on their name.",
        ),
    ] = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    characteristic: Characteristic = None,
    last: Annotated[
        int | None, typer.Option(min=1, help="Use only this number of the latest records.")
    ] = None,
    everything: options.Everything = False,
    simulated: Annotated[
        bool,
        typer.Option("--simulated", help="Use simulated bearings, even if there are real ones."),
    ] = False,
    values: Annotated[
        Values, typer.Option(help="Which records of a reworked bearing to use.")
    ] = Values.first,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Show a control chart and the process capability, from the log or from a file."""
    if file is None:
        _refuse(
            "is for a FILE. Name one, or leave the option out.",
            sheet=sheet,
            encoding=encoding,
            characteristic=characteristic,
        )
        name, *more = value or [""]
        _refuse("the log charts one value at a time. Give it once.", value=more)
        wanted = replace(wanted, simulated=simulated or None)
        window = None if everything or last or wanted.since or baseline else USUAL_WINDOW
        sample, yields = _from_log(log, wanted, last, window, name, subgroup, values)
    else:
        _refuse(
            "chooses records of the log. Leave it out, or leave out the file.",
            part=wanted.part,
            serial=wanted.serial,
            verdict=wanted.verdict,
            since=wanted.since,
            until=wanted.before,
            **{field.key: text for field, text in wanted.traced},
            last=last,
            simulated=simulated,
        )
        named = [*(value or ["value", "resistance"]), *filter(None, [subgroup])]
        table = open_table(file, decimal, sheet, encoding, named=named)
        sample = table_sample(table.of_characteristic(characteristic), value or [], subgroup)
        yields = None
    found = study(_specified(sample, lsl, usl, runout, decimal), baseline)
    if as_json:
        print(json.dumps(study_json(found, yields), allow_nan=False))
    else:
        print(*study_lines(found, yields), sep="\n")


def _refuse(reason: str, **given: object) -> None:
    for name, value in given.items():
        if value:
            raise InputError(f"--{name}: {reason}")


def _from_log(
    log: str | None,
    wanted: Filter,
    last: int | None,
    window: int | None,
    value: str | None,
    subgroup: str | None,
    which: Values,
) -> tuple[Sample, Yields | None]:
    with open_reader(log) as reader:
        every = select(reader, replace(wanted, with_voided=True), window + 1 if window else last)
        notes = [] if reader.is_intact() else [NOT_INTACT]
    if window and sum(map(counts, every)) > window:
        del every[0]
        notes.append(f"These are the latest {window} records. For more, give --since or --all.")
    records, taken = for_charts(every, which)
    if not records:
        raise InputError(f"{reader.name}: no finished bearing matches. See `rig log list`.")
    notes += replace(wanted, part=None).notes
    if wanted.verdict:
        notes.append(
            "These values were chosen by verdict, so they show neither the whole process nor a "
            "yield."
        )
    if not value:
        known = characteristics(records)
        value = known[0] if known and "resistance" not in known else "resistance"
    name = name_of_result(records, value)
    sample = series_sample(series_of(records, name), subgroup)
    yields = None if wanted.verdict else yields_of(every)
    return replace(sample, taken=taken, warnings=(*notes, *sample.warnings)), yields


def _specified(
    sample: Sample, lsl: str | None, usl: str | None, runout: bool | None, mark: Mark | None
) -> Sample:
    lower = sample.lower if lsl is None else amount_in("--lsl", lsl, sample.unit, mark)
    upper = sample.upper if usl is None else amount_in("--usl", usl, sample.unit, mark)
    if lower is not None and upper is not None and lower >= upper:
        raise InputError(f"--lsl: {lower:.10g} must be below the upper limit, {upper:.10g}.")
    if runout and lower:
        raise InputError("--runout: run-out has no lower limit. Leave out one or the other.")
    if runout and min(sample.values) < 0:
        raise InputError("--runout: some values are below zero, so they are not run-out.")
    skewed = sample.skewed and not lower if runout is None else runout
    outdated = sample.outdated if lsl is None and usl is None else frozenset()
    lower = None if skewed else lower
    return replace(sample, lower=lower, upper=upper, skewed=skewed, outdated=outdated)
