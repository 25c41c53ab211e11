"""Hands a runner to the front end that the terminal allows."""

import json
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

import typer

from rig.errors import InputError
from rig_text import phrase

if TYPE_CHECKING:
    from rig.procedure.runner import Runner
    from rig.ui.language_choice import LanguageChoice


def on_a_terminal() -> bool:
    return all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def _tell(stream: TextIO, text: str) -> None:
    with suppress(OSError, InputError):  # the terminal may have gone
        print(text, file=stream, flush=True)


def work_at(
    runner: "Runner",
    *,
    plain: bool,
    light: bool,
    as_json: bool = False,
    language: str | None = None,
) -> None:
    from rig.diagnostics import keep_diagnostics
    from rig.setup.languages import ENGLISH, Languages
    from rig.ui.language_choice import LanguageChoice

    asked_for = ENGLISH if as_json else Languages(runner.station.bench.folder).asked_for(language)
    with keep_diagnostics(runner.log.path):
        _work_at(
            runner,
            LanguageChoice(runner, asked_for),
            language,
            plain=plain,
            light=light,
            as_json=as_json,
        )


def _work_at(
    runner: "Runner",
    choice: "LanguageChoice",
    language: str | None,
    *,
    plain: bool,
    light: bool,
    as_json: bool,
) -> None:
    from rig.api.services import Services
    from rig.diagnostics import leave_the_terminal
    from rig.log.plant.background import FORKED
    from rig.log.reader import as_stored

    status = 0
    services = Services(runner, language)
    notices = services.notices
    aside = sys.stderr if as_json else sys.stdout
    try:
        if as_json:
            from rig.api.json_lines import run_json

            run_json(runner, notices)
        elif plain or not on_a_terminal():
            from rig.ui.plain import run_plain

            run_plain(runner, notices, choice)
        else:
            from rig.ui.app import BenchApp
            from rig.ui.terminal import run_on_terminal

            leave_the_terminal()
            app = BenchApp(runner, notices, light=light, choice=choice)
            run_on_terminal(app)
            status = app.return_code or 0
    finally:
        services.close()
        say = choice.now
        for words in services.last_words():
            _tell(sys.stderr, f"rig: {say(words)}")
        if services.sync and services.sync.forked:
            _tell(aside, say(FORKED))
        if copy := runner.log.rescue():
            status = 1
            moved = phrase(
                "{log} was moved or deleted. It is saved as {copy}.",
                log=str(runner.log.path),
                copy=str(copy),
            )
            _tell(sys.stderr, f"rig: {say(moved)}")
        if runner.unsaved:
            step = json.dumps(as_stored(runner.unsaved), ensure_ascii=False)
            lost = phrase("This step is NOT in the log. Do it again: {step}", step=step)
            _tell(sys.stderr, f"rig: {say(lost)}")
    if runner.job:
        left = phrase(
            "{serial} is not finished. The next start offers to resume it.",
            serial=runner.job.subject.serial,
        )
        _tell(aside, say(left))
    raise typer.Exit(status or int(runner.unsaved is not None))
