"""`rig init`: a first part file and bench file."""

import json
import re
import shlex
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import typer

from rig.cli.options import Json
from rig.cli.output import replacing
from rig.cli.questions import ask, ask_entries, ask_entry, has_terminal
from rig.errors import InputError
from rig.setup.draft import AnswerError, Draft, Entry
from rig.setup.draft_entries import bench_draft, part_draft, role_question

_ROLES = ("resistance", "radial", "axial", "angle")
_GAUGE = "DRIVER[@PORT]"


def _flag(meaning: str, *names: str, metavar: str = "TEXT") -> Any:
    return typer.Option(*names, help=meaning, metavar=metavar, show_default=False)


def init(
    part: Annotated[
        Path | None, _flag("The part file to write. The default is part.toml.", metavar="FILE")
    ] = None,
    part_id: Annotated[str, _flag("The part's name in the log.", "--id")] = "",
    ball_race_diameter: Annotated[
        str, _flag('The ball race diameter, such as "400 mm". Every quantity needs its unit.')
    ] = "",
    target: Annotated[
        str, _flag("The rotational resistance (running torque) on the drawing.")
    ] = "",
    tolerance: Annotated[str, _flag("The tolerance of the resistance, in %.")] = "",
    method: Annotated[str, _flag("How the preload is adjusted: shims, ring or grinding.")] = "",
    start: Annotated[str, _flag("The shim stack, or the ring's travel, for the first try.")] = "",
    pitch: Annotated[str, _flag("The pitch of the ring's thread.")] = "",
    diameter: Annotated[str, _flag("The diameter at which the ring's arc is measured.")] = "",
    step: Annotated[str, _flag("The grinder's finest cut.")] = "",
    oversize: Annotated[str, _flag("The drawing's estimate of how much must be ground off.")] = "",
    screw: Annotated[str, _flag("The screw size, such as M8.")] = "",
    screws: Annotated[str, _flag("The number of screws.")] = "",
    grade: Annotated[str, _flag("The screw grade, such as 8.8.")] = "",
    torque: Annotated[
        str, _flag("The tightening torque, if it differs from the manufacturer's.")
    ] = "",
    radial_limit: Annotated[str, _flag("The largest radial run-out allowed.")] = "",
    axial_limit: Annotated[str, _flag("The largest axial run-out allowed.")] = "",
    bench: Annotated[
        Path | None, _flag("The bench file to write. The default is bench.toml.", metavar="FILE")
    ] = None,
    resistance: Annotated[
        str, _flag("The force or torque gauge, such as manual or mark10@COM3.", metavar=_GAUGE)
    ] = "",
    radial: Annotated[str, _flag("The radial dial gauge.", metavar=_GAUGE)] = "",
    axial: Annotated[str, _flag("The axial dial gauge.", metavar=_GAUGE)] = "",
    angle: Annotated[str, _flag("The angle encoder.", metavar=_GAUGE)] = "",
    lever: Annotated[str, _flag("The distance from the axis to the force gauge's hook.")] = "",
    settings: Annotated[
        list[str] | None,
        _flag("A setting of a gauge, such as radial.unit=mm.", "--set", metavar="ROLE.KEY=VALUE"),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    gauging: Annotated[str, _flag("What to measure before the first try: play or gap.")] = "",
    as_json: Json = False,
) -> None:
    """Write a commented part file and bench file, from questions or from flags.

    If you give flags for only one of the files, only that file is written.
    """
    of_part = _given({
        "id": part_id, "ball_race_diameter": ball_race_diameter, "resistance.target": target,
        "resistance.tolerance": tolerance, "adjustment.method": method, "adjustment.start": start,
        "adjustment.pitch": pitch, "adjustment.diameter": diameter, "adjustment.step": step,
        "adjustment.oversize": oversize, "adjustment.screw": screw, "adjustment.screws": screws,
        "adjustment.grade": grade, "adjustment.torque": torque, "runout.radial": radial_limit,
        "runout.axial": axial_limit, "gauging.by": gauging,
    })  # fmt: skip
    of_bench = _bench_answers([resistance, radial, axial, angle], lever, settings or [])
    both = not (part or of_part or bench or of_bench)
    files = {}
    if both or part or of_part:
        files["part"] = (part or Path("part.toml"), part_draft(of_part))
    if both or bench or of_bench:
        files["bench"] = (bench or Path("bench.toml"), bench_draft(of_bench))
    _check_places([path for path, _ in files.values()], force)
    for kind, (path, draft) in files.items():
        if has_terminal() and not (of_part if kind == "part" else of_bench):
            print(f"\nThe {kind} file, {path}. Ctrl+C leaves without writing.", file=sys.stderr)
            _interview(kind, draft)
        _complete(kind, draft)
    if len(files) == 2:
        _match_dials(files["part"][1], files["bench"][1])
    _check_places([path for path, _ in files.values()], force)  # the questions may have taken long
    with ExitStack() as both_or_neither:
        for path, draft in files.values():
            both_or_neither.enter_context(replacing(path)).write_text(draft.text(), "utf-8")
    _say_what_is_next({kind: str(path) for kind, (path, _) in files.items()}, as_json)
    if "bench" in files and has_terminal() and not (of_bench or as_json):
        _offer_the_gauge_check(files["bench"][0])


def _given(answers: dict[str, str]) -> dict[str, str]:
    return {key: answer.strip() for key, answer in answers.items() if answer.strip()}


def _bench_answers(gauges: list[str], lever: str, pairs: list[str]) -> dict[str, str]:
    answers = {"resistance.lever": lever}
    for role, gauge in zip(_ROLES, gauges, strict=True):
        answers[f"{role}.driver"], _, answers[f"{role}.port"] = gauge.partition("@")
    for pair in pairs:
        key, _, value = pair.partition("=")
        key = key.strip().lower()
        if not (value and re.fullmatch(rf"name|({'|'.join(_ROLES)})\.[a-z0-9_-]+", key)):
            raise InputError(f"--set {pair!r}: write it like --set radial.unit=mm.")
        answers[key] = value
    return _given(answers)


def _check_places(paths: list[Path], force: bool) -> None:
    try:
        if len({path.resolve() for path in paths}) < len(paths):
            raise InputError(
                "--part and --bench: both name the same file. Give two different names."
            )
        for path in paths:
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                raise InputError(f"{path}: cannot be written. Name a file in a folder that exists.")
            if not force and (path.exists() or path.is_symlink()):
                raise InputError(f"{path}: exists. Choose another name, or give --force.")
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Choose another place.") from None


def _interview(kind: str, draft: Draft) -> None:
    if kind == "part":
        ask_entries(draft)
        return
    for role in _ROLES[:3]:
        ask_entry(draft, role_question(role))
        ask_entries(draft, f"{role}.")
        _complete(kind, draft)


def _complete(kind: str, draft: Draft) -> None:
    """Until the real loader accepts it."""
    while problem := draft.problem():
        if not has_terminal():
            raise InputError(f"{_flag_for(kind, problem)}: {problem.message}")
        print(f"  {problem}", file=sys.stderr)
        ask_entry(draft, draft.all_entries().get(problem.key, Entry(problem.key, "")))


def _match_dials(part: Draft, bench: Draft) -> None:
    for role in ("radial", "axial"):
        gauged = role == "axial" and part.answers.get("gauging.by", "").lower() == "play"
        if (gauged or f"runout.{role}" in part.answers) and not bench.answers.get(f"{role}.driver"):
            bench.answers[f"{role}.driver"] = "manual"
            print(
                f"The part needs the {role} dial, so its readings will be typed.", file=sys.stderr
            )


def _flag_for(kind: str, problem: AnswerError) -> str:
    table, _, key = problem.key.rpartition(".")
    if table == "gauging" or key == "gauging":
        return "--gauging"
    if kind == "part":
        return f"--{key.replace('_', '-')}{'-limit' if table == 'runout' else ''}"
    own = {"driver": f"--{table}", "port": f"--{table} DRIVER@PORT", "lever": "--lever"}
    return own.get(key, f"--set {problem.key}")


def _say_what_is_next(written: dict[str, str], as_json: bool) -> None:
    paths = {kind: written.get(kind, f"{kind}.toml") for kind in ("bench", "part")}
    command = shlex.join(["rig", "run", "--bench", paths["bench"], "--part", paths["part"]])
    for kind, path in paths.items():
        if not Path(path).exists():
            command = f"rig init --{kind} {path}"
    if as_json:
        print(json.dumps({**written, "next": command}))
    else:
        print(f"Wrote {' and '.join(written.values())}.\nNext: {command}")
        if "bench" in written:
            print("Before you trust the bench, prove each gauge with a weight or a feeler gauge:")
            print(shlex.join(["rig", "gauge-check", "--bench", paths["bench"]]))


def _offer_the_gauge_check(bench: Path) -> None:
    try:
        answer = ask("Check the gauges now? Type yes [Enter: later]")
    except InputError:  # the input has ended, but the files are written
        return
    if answer.lower() in ("y", "yes"):
        from rig.cli.gauge_check import gauge_check

        gauge_check(bench)
