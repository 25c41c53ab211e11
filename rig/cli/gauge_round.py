"""`rig gauge-check` takes a person from gauge to gauge, and offers to correct the bench file.

A gauge gets the whole proof, unless it has references in the bench file and has already passed.
On a pipe, a bench with references gets only those, because scripts depend on the order of answers.
Each gauge is connected alone, so that its recording can be replayed.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from rig.cli import dialogue
from rig.cli.output import replacing
from rig.cli.questions import ask, has_terminal
from rig.cli.traffic import recording
from rig.errors import InputError, suggest
from rig.log.bench.store import BenchLog
from rig.log.model.events import Check
from rig.procedure.gauge_check import (
    GaugeCheck,
    SingleCheck,
    mismatch_in,
    takes_a_reference,
    update_standing,
)
from rig.procedure.gauge_proof import SKIP, GaugeProof
from rig.procedure.gauges.mismatch import Mismatch
from rig.procedure.gauges.station import Station
from rig.procedure.view import Prompt
from rig.setup.bench import Bench, load_bench
from rig.setup.bench_edit import with_setting
from rig.setup.languages import Language
from rig.setup.roles import gauge_name, table_of
from rig.setup.toml_file import TomlFile
from rig_text import phrase

if TYPE_CHECKING:
    from rig.demo.practice import Practice

_Follow = Callable[[Prompt], Prompt]


class GaugeRound:
    def __init__(
        self,
        bench: Bench,
        wanted: str | None,
        operator: str,
        repeats: int,
        say: Language,
        recordings: Path | None,
        practice: "Practice | None",
    ) -> None:
        self._bench = bench
        self._operator = operator
        self._repeats = repeats
        self._say = say
        self._recordings = recordings
        self._practice = practice
        self._lever: float | None = None  # once it is measured
        self._is_for_one = wanted is not None
        self._has_plans = any(gauge.metrology.check for gauge in bench.gauges.values())
        self._is_scripted = self._has_plans and not (has_terminal() or practice)
        self._roles = [_role_called(wanted, bench)] if wanted else list(bench.gauges)
        if recordings and not recordings.is_dir():
            raise InputError(f"--record: {recordings} is not a folder. Name one that exists.")

    def run(self, log: BenchLog, show: Callable[[Check], None]) -> bool:
        """Say whether a gauge was checked, and each that was checked has passed in the end."""
        standing = Station(self._bench)
        update_standing(standing, log)
        verdicts = []
        for role in self._roles:
            gauge = standing.gauges[role]
            is_new = takes_a_reference(gauge.setup) and not (gauge.is_proven or self._is_scripted)
            is_asked_for = self._is_for_one or not self._has_plans
            if gauge.setup.metrology.check:
                verdicts.append(self._check(role, log, show, is_whole=is_new))
            elif is_new or (is_asked_for and takes_a_reference(gauge.setup)):
                verdicts.append(self._check(role, log, show, is_whole=True))
            elif not takes_a_reference(gauge.setup):
                self._left_out(role, phrase("A weight or a gauge block cannot prove it here."))
            else:
                self._left_out(role, phrase("It has no references. Name it with --gauge."))
        if len(self._roles) > 1:
            summary = phrase(
                "Passed: {passed}. Failed: {failed}. Not checked: {others}.",
                passed=verdicts.count("pass"),
                failed=verdicts.count("fail"),
                others=len(self._roles) - verdicts.count("pass") - verdicts.count("fail"),
            )
            dialogue.say("", self._say(summary))
        return "pass" in verdicts and "fail" not in verdicts

    def _left_out(self, role: str, why: str) -> None:
        line = phrase("{gauge}: NOT CHECKED. {why}", gauge=gauge_name(role), why=why)
        dialogue.say(self._say(line))

    def _check(
        self, role: str, log: BenchLog, show: Callable[[Check], None], *, is_whole: bool
    ) -> str | None:
        """Check one gauge, and again after each correction. Give its last verdict."""
        verdict = None
        while True:
            check, mismatch = self._converse(role, log, is_whole=is_whole)
            if check is None:
                self._left_out(role, phrase("Only a known reference can prove a gauge."))
                return verdict
            show(check)
            verdict = check.event.verdict
            if not (mismatch and mismatch.correction):
                return verdict
            if not self._correct(role, *mismatch.correction, may_ask=is_whole or has_terminal()):
                return verdict
            dialogue.say(self._say(phrase("The file is corrected. Now check the gauge again.")))

    def _converse(
        self, role: str, log: BenchLog, *, is_whole: bool
    ) -> tuple[Check | None, Mismatch | None]:
        with self._connect(role) as (station, follow):
            gauge = station.gauges[role]
            loop = SingleCheck(station, log)
            dialogue.wait_for_gauges(loop, for_the_rate=is_whole)
            if not is_whole:
                loop.step = GaugeCheck(station, gauge, self._operator, self._repeats)
                dialogue.converse(loop, lambda: loop.check is not None, self._say, follow)
                return loop.check, loop.check and mismatch_in(loop.check.event, gauge)
            heading = phrase(
                "{gauge}. To leave it out, type {word}.", gauge=gauge_name(role), word=SKIP
            )
            dialogue.say("", self._say(heading))
            lever = self._lever if role == "resistance" else None
            loop.step = proof = GaugeProof(station, gauge, self._operator, self._repeats, lever)
            dialogue.converse(loop, lambda: bool(loop.check or proof.is_left), self._say, follow)
            self._lever = proof.lever
            return loop.check, proof.mismatch

    @contextmanager
    def _connect(self, role: str) -> Iterator[tuple[Station, _Follow]]:
        alone = replace(self._bench, gauges={role: self._bench.gauges[role]})
        if self._practice:
            with self._practice.station(alone) as simulated:
                yield simulated, simulated.follow
            return
        instrument = alone.gauges[role].instrument
        if not (instrument and self._recordings):
            with Station(alone) as station:
                yield station, lambda prompt: prompt
            return
        name = re.sub(r"\W", "-", role)
        paths = (self._recordings / f"{name}-{number}.txt" for number in count(1))
        path = next(path for path in paths if not path.exists())
        with (
            recording(path, instrument, self._settings_as_written(role)) as recorder,
            Station(alone, recorder) as station,
        ):
            dialogue.say(self._say(phrase("The recording is {file}.", file=str(path))))
            yield station, lambda prompt: prompt

    def _settings_as_written(self, role: str) -> list[str]:
        table = TomlFile.read(Path(self._bench.place)).tables()
        for name in table_of(role):
            table = table[name]
        known = self._bench.instruments[role].settings
        return [
            f"{key}={'|'.join(map(str, value)) if isinstance(value, list) else value}"
            for key, value in table.items()
            if key.replace("-", "_") in known
        ]

    def _correct(self, role: str, key: str, value: str | float, *, may_ask: bool) -> bool:
        """Offer the correction, and say whether it was made."""
        path = Path(self._bench.place)
        cure = phrase(
            "The correction for {file} is {line}, under [{table}].",
            file=str(path),
            line=f'{key} = "{value}"' if isinstance(value, str) else f"{key} = {value}",
            table=".".join(table_of(role)),
        )
        dialogue.say(self._say(cure))
        question = phrase("Type 1 to correct the file and check again, or 2 to leave it as it is")
        answer = "" if may_ask else "2"
        while answer not in ("1", "2"):  # a habitual Enter changes no file
            answer = ask(self._say(question))
        if answer == "2":
            return False
        text = with_setting(TomlFile.read(path), role, key, value)
        with replacing(path.resolve()) as draft:
            draft.write_text(text, "utf-8")
        self._bench = load_bench(path)
        return True


def _role_called(wanted: str, bench: Bench) -> str:
    names = {
        name.casefold(): role
        for role, gauge in bench.gauges.items()
        for name in (role, gauge.metrology.id)
        if name and (gauge.metrology.check or takes_a_reference(gauge))
    }
    if wanted.casefold() not in names:
        raise InputError(f"--gauge: {wanted!r} cannot be checked. {suggest(wanted, names)}")
    return names[wanted.casefold()]
