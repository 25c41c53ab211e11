"""`rig gauge-check`"""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rig.cli import dialogue, options
from rig.errors import InputError, suggest

if TYPE_CHECKING:
    from rig.log.bench.store import BenchLog
    from rig.log.model.events import Check
    from rig.procedure.gauges.station import Gauge, Station
    from rig.setup.languages import Language


def gauge_check(
    bench: Annotated[Path, typer.Option(metavar="FILE", help="The bench file.")] = Path(
        "bench.toml"
    ),
    gauge: Annotated[str | None, typer.Option(help="Only this role or id.")] = None,
    repeat: Annotated[
        int, typer.Option(min=1, max=100, help="Readings of each reference; 25 for Cg and Cgk.")
    ] = 1,
    operator: Annotated[str, typer.Option(help="Who checks.")] = "",
    history: Annotated[bool, typer.Option("--history", help="Chart the checks so far.")] = False,
    as_json: options.Json = False,
    log: options.Log = None,
    language: options.LanguageCode = None,
) -> None:
    """Compare the gauges with known weights and gauge blocks. Exit 1 if one fails."""
    from rig.log.bench.store import BenchLog
    from rig.log.location import log_path
    from rig.procedure.gauges.station import Station
    from rig.setup.bench import load_bench

    if history:
        _show_history(log, gauge, as_json)
        return
    setup = load_bench(bench)
    operator = operator and options.text("--operator", operator)
    say = setup.chosen_language(language)
    with Station(setup) as station:
        chosen = _chosen(station, gauge)
        with BenchLog(log_path(log, demo=setup.simulated), writable=True) as store:
            passed = [_check(station, one, store, operator, repeat, as_json, say) for one in chosen]
    raise typer.Exit(0 if all(passed) else 1)


def _chosen(station: "Station", wanted: str | None) -> Sequence["Gauge"]:
    from rig.procedure.gauge_check import checkable

    if not (gauges := checkable(station)):
        raise InputError(
            f"{station.bench.place}: names no reference. Add a table such as [radial.check], "
            'with references = ["1 mm"] and allowed = "5 µm".'
        )
    names = {n.casefold(): g for g in gauges for n in (g.setup.role, g.setup.metrology.id) if n}
    if wanted and wanted.casefold() not in names:
        raise InputError(f"--gauge: {wanted!r} has no references. {suggest(wanted, names)}")
    return [names[wanted.casefold()]] if wanted else gauges


def _check(
    station: "Station",
    gauge: "Gauge",
    log: "BenchLog",
    operator: str,
    repeat: int,
    as_json: bool,
    say: "Language",
) -> bool:
    from rig.log.model.wording import OUTCOMES_IN_CAPITALS
    from rig.log.recall import recall_after
    from rig.procedure.gauge_check import GaugeCheck, SingleCheck, findings_of
    from rig.quality.gauge_checks import type_one, type_one_line

    loop = SingleCheck(station, log, GaugeCheck(station, gauge, operator, repeat))
    dialogue.wait_for_gauges(loop)
    dialogue.converse(loop, lambda: loop.check is not None, say)
    entry = loop.check
    assert entry is not None
    plan = gauge.setup.metrology.check
    check = entry.event
    tolerance = plan.tolerance.value if plan and plan.tolerance else None
    studies = [study for one in check.comparisons if (study := type_one(one, tolerance))]
    if as_json:
        recall = recall_after(log, entry) if check.verdict == "fail" else None
        more = {
            "studies": list(map(asdict, studies)),
            "bearings": recall.serials if recall else [],
            "clock_jumped": bool(recall and recall.clock_jumped),
        }
        print(json.dumps(_row(entry) | more))
    else:
        lines = [*findings_of(entry, log, None), *(type_one_line(s, check.unit) for s in studies)]
        print(f"{say(check.name)}: {say(OUTCOMES_IN_CAPITALS[check.verdict])}")
        for line in lines:
            print(" ", say(line))
    return check.verdict == "pass"


def _show_history(log: str | None, wanted: str | None, as_json: bool) -> None:
    from rig.log.location import open_reader
    from rig.log.model.events import checked_gauge
    from rig.quality.gauge_checks import chart_lines

    by_gauge: dict[object, list[Check]] = {}
    with open_reader(log) as reader:
        for entry in reader.checks():
            check = entry.event
            name = checked_gauge(entry).casefold()
            if not wanted or wanted.casefold() in (name, check.instrument.role):
                by_gauge.setdefault((name, entry.subject.simulated), []).append(entry)
    for checks in by_gauge.values():
        print(*(map(json.dumps, map(_row, checks)) if as_json else chart_lines(checks)), sep="\n")
    if not (by_gauge or as_json):
        print("No gauge check matches.")


def _row(entry: "Check") -> dict[str, Any]:
    check = entry.event
    return {
        "gauge": check.name,
        "role": check.instrument.role,
        "verdict": check.verdict,
        "error": check.worst.error,
        "allowed": check.worst.allowed,
        "unit": check.unit,
        "comparisons": [one._asdict() for one in check.comparisons],
        "time": entry.time.isoformat(),
        "operator": check.operator,
        "bench": check.bench,
        "simulated": entry.subject.simulated,
    }
