"""`rig gauge-study --bench`"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

from rig.cli import dialogue
from rig.cli.output import replacing
from rig.cli.printing import print_table
from rig.cli.questions import InputEndedError, ask, has_terminal
from rig.errors import InputError
from rig.procedure.gauges.station import Station
from rig.procedure.study import Measurements, Studying
from rig.procedure.view import Keys
from rig.quality.study_answer import Finding, findings_of, warnings_of, worst_of
from rig.setup.bench import load_bench
from rig.setup.fields import clean_text
from rig.setup.recipe import load_recipe
from rig.setup.study_file import Conditions, Study, load_study, random_turns
from rig_text import phrase

USUAL_FILE = Path("gauge-study.json")
_USUAL_TRIALS = 3
_CHANGES = {
    "part": "another part",
    "studied": "other results or limits",
    "places": "another number of positions",
    "lever": "another lever",
    "gauges": "other settings of the gauges",
    "simulated": "another bench",
}


def work_through(
    file: Path,
    bench: Path,
    part: Path,
    wanted: Sequence[str],
    trials: int | None,
    language: str | None,
) -> Study:
    """Begin the study in that file or resume it, and return it once it is complete."""
    if file.suffix.lower() != ".json":
        raise InputError(f"{file}: with --bench, name a file that ends in .json, or name none.")
    setup = load_bench(bench)
    say = setup.chosen_language(language)
    study = load_study(file) if file.exists() else None
    if study and not wanted:
        wanted = [one.name for one in study.conditions.studied]
    with Station(setup) as station:
        station.keys = Keys.PERSON if has_terminal() else Keys.PROGRAM
        recipe = load_recipe(part)
        if study and study.conditions.part != recipe.id:
            raise _another_study(file, _CHANGES["part"])
        measurements = Measurements(recipe, station, wanted)
        measurements.check()
        if study:
            _check_resumable(file, study, measurements.conditions, trials)
        else:
            operators = _names(say, phrase("The operators, with commas between them"), 1)
            bearings = _names(say, phrase("The serial numbers, with commas between them"), 2)
            turns = random_turns(operators, bearings, trials or _USUAL_TRIALS)
            study = Study(measurements.conditions, turns)
        if study.left:
            _lead(
                Studying(station, measurements, study, partial(_save, file, study)),
                file,
                study,
                say,
            )
        else:
            dialogue.say(f"The study in {file} is complete. For a new study, name another file.")
    return study


def _lead(loop: Studying, file: Path, study: Study, say: Callable[[str], str]) -> None:
    _save(file, study)
    rules = (
        phrase("Measure as you always do. Do not adjust the parts, and do not note any value."),
        phrase("To stop, press Ctrl+C. The same command resumes the study."),
    )
    dialogue.say(*map(say, rules))
    try:
        dialogue.wait_for_gauges(loop)
        while not loop.is_over:
            dialogue.say("")
            left = len(study.left)
            dialogue.converse(loop, partial(_has_moved_on, loop, study, left), say)
    except (InputEndedError, KeyboardInterrupt) as stop:
        if not study.left:
            return
        saved = phrase(
            "{done} of {total} measurements are saved in {file}. "
            "The same command resumes the study.",
            done=len(study.turns) - len(study.left),
            total=len(study.turns),
            file=str(file),
        )
        dialogue.say("")
        if isinstance(stop, InputEndedError):
            raise InputError(say(saved)) from None
        dialogue.say(say(saved))
        raise


def _has_moved_on(loop: Studying, study: Study, left: int) -> bool:
    if len(study.left) < left:
        dialogue.clear_screen()  # what was typed must not guide the next measurement
    return loop.is_over or len(study.left) != left


def _save(file: Path, study: Study) -> None:
    with replacing(file) as draft:
        draft.write_bytes(study.encoded())


def _check_resumable(file: Path, study: Study, now: Conditions, trials: int | None) -> None:
    for field, change in _CHANGES.items():
        if getattr(study.conditions, field) != getattr(now, field):
            raise _another_study(file, change)
    if trials not in (None, max(turn.trial for turn in study.turns)):
        raise _another_study(file, "another number of trials")


def _another_study(file: Path, change: str) -> InputError:
    return InputError(
        f"{file}: holds a study with {change}. Undo that change, or name another file for a new "
        "study, such as study-2.json."
    )


def _names(say: Callable[[str], str], question: str, least: int) -> list[str]:
    while True:
        written = [name for name in re.split("[,;]", ask(say(question))) if name.strip()]
        try:
            names = [clean_text(name) for name in written]
            if len({name.casefold() for name in names}) < max(least, len(names)):
                raise InputError(phrase("Give at least {least}, and each only once.", least=least))
        except InputError as error:
            dialogue.say(f"✗ {say(str(error))}")
        else:
            return names


def print_answer(file: Path, study: Study, *, as_json: bool) -> None:
    if study.left:
        raise InputError(
            f"{file}: {len(study.left)} of {len(study.turns)} measurements are still to do, and no "
            "value is shown until then. Add --bench to resume the study."
        )
    findings = findings_of(study)
    worst = worst_of(findings)
    warnings = warnings_of(study, findings)
    if as_json:
        found = {
            "answer": worst.answer,
            "verdict": worst.verdict,
            "advice": worst.advice,
            "part": study.conditions.part,
            "simulated": study.conditions.simulated,
            "results": {one.studied.name: _as_json(one) for one in findings},
            "readings": json.loads(study.encoded())["turns"],
            "warnings": warnings,
        }
        print(json.dumps(found, allow_nan=False))
        return
    print(*filter(None, [worst.answer, worst.advice]), "", sep="\n")
    print_table(_rows(findings))
    print("(Acceptable below 10 %, marginal up to 30 %.)")
    for warning in warnings:
        print(f"Warning: {warning}")


def _as_json(finding: Finding) -> dict[str, object]:
    return asdict(finding.analysis) | {
        "unit": finding.studied.unit,
        "verdict": finding.verdict,
        "largest_source": finding.largest_source,
    }


def _rows(findings: Sequence[Finding]) -> Iterator[list[str]]:
    yield ["% of the tolerance", "Repeats", "Operators", "Interaction", "All", "Verdict"]
    for one in findings:
        shares = map(one.share, ("repeatability", "operator", "interaction", "grr"))
        yield [one.studied.label, *(f"{s:.1f}" for s in shares), one.verdict or "unknown"]
