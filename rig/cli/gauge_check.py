"""`rig gauge-check`"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rig.cli import options
from rig.errors import InputError

if TYPE_CHECKING:
    from rig.log.bench.store import BenchLog
    from rig.log.model.events import Check
    from rig.setup.bench import Bench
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
    record: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Save what each gauge sends, to report a problem."),
    ] = None,
    practice: Annotated[
        bool,
        typer.Option("--practice", help="Simulate the instruments, with two hidden mistakes."),
    ] = False,
    actual: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE.KEY=VALUE",
            help="Practise with this mistake instead, such as radial.unit=in.",
        ),
    ] = None,
) -> None:
    """Prove each gauge, its unit and its lever with a weight or a gauge block.

    Exit 1 if a gauge fails, or if none is checked.
    """
    from rig.cli.gauge_round import GaugeRound
    from rig.log.bench.store import BenchLog
    from rig.log.location import log_path
    from rig.setup.bench import load_bench

    if history:
        _show_history(log, gauge, as_json)
        return
    setup = load_bench(bench)
    operator = operator and options.text("--operator", operator)
    say = setup.chosen_language(language)
    simulation = None
    if practice or actual:
        from rig.demo.practice import Practice

        if record:
            raise InputError("--record: a practice has no port to record. Leave one of them out.")
        pairs = (pair.partition("=") for pair in actual or ())
        simulation = Practice(setup, {key.strip(): value for key, _, value in pairs})
    round_ = GaugeRound(setup, gauge, operator, repeat, say, record, simulation)
    with BenchLog(log_path(log, demo=setup.simulated), writable=True) as store:
        has_passed = round_.run(store, lambda entry: _print(entry, store, setup, as_json, say))
    raise typer.Exit(0 if has_passed else 1)


def _print(entry: "Check", log: "BenchLog", bench: "Bench", as_json: bool, say: "Language") -> None:
    from rig.log.model.wording import OUTCOMES_IN_CAPITALS
    from rig.log.recall import recall_after
    from rig.procedure.gauge_check import findings_of
    from rig.quality.gauge_checks import type_one, type_one_line

    check = entry.event
    plan = bench.gauges[check.instrument.role].metrology.check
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
        "lever_mm": check.lever,
        "causes": list(check.causes),
        "time": entry.time.isoformat(),
        "operator": check.operator,
        "bench": check.bench,
        "simulated": entry.subject.simulated,
    }
