"""The shop's picture for a step is shown on the screen, and its hash goes into the record.

It is read in a thread, so a large file or a server that does not answer cannot hold the bench up.
"""

import threading
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import (
    Confirmed,
    Decided,
    PictureShown,
    StepEvent,
    TextEntered,
    ValueEntered,
)
from rig.procedure.step import AtOnce, Outcome, Step
from rig.procedure.view import Action, Photo, Prompt
from rig.setup.picture_file import PictureError, check_without_reading, sha256_of
from rig_drivers.readings import Report

# Seconds: until the step is shown without knowing if the file is there, and until it is stored
# without the hash.
_TO_FIND = 0.05
_TO_READ = 1.0


class _Picture:
    def __init__(self, step: str, file: str, folder: str) -> None:
        self._shown = PictureShown(step, file, None)
        self.photo = Photo(Path(folder, file))
        self._problem = ""
        self._looked = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._looked.wait(_TO_FIND)
        self.problem = self._problem  # a prompt must not change under a script that answers it

    def _read(self) -> None:
        try:
            check_without_reading(self.photo.path)
        except PictureError as error:
            self._problem = str(error)
            return
        finally:
            self._looked.set()
        with suppress(PictureError):  # the screen says so in the picture's place
            self._shown = self._shown._replace(sha256=sha256_of(self.photo.path))

    def noted_in(self, outcome: Outcome) -> Outcome:
        if not isinstance(outcome, Confirmed | Decided | TextEntered | ValueEntered):
            return outcome
        self._reader.join(_TO_READ)
        return structs.replace(outcome, picture=self._shown)


class _Illustrated(Step):
    """A question that opens over the step shows no picture, but its answer may end the step."""

    def __init__(self, step: Step, picture: _Picture, *, shows: bool) -> None:
        self._step = step
        self._picture = picture
        self._shows = shows

    @property
    def reads(self) -> Collection[str]:
        return self._step.reads

    @property
    def in_motion(self) -> bool:
        return self._step.in_motion

    def prompt(self) -> Prompt:
        prompt = self._step.prompt()
        if not self._shows:
            return prompt
        if problem := self._picture.problem:
            return replace(prompt, warnings=(*prompt.warnings, problem))
        return replace(prompt, photo=self._picture.photo)

    def enter(self, text: str) -> Outcome:
        return self._passed_on(self._step.enter(text))

    def act(self, action: Action) -> Outcome:
        return self._passed_on(self._step.act(action))

    def hear(self, role: str, report: Report) -> Outcome:
        return self._passed_on(self._step.hear(role, report))

    def tick(self) -> Outcome:
        return self._passed_on(self._step.tick())

    def _passed_on(self, outcome: Outcome) -> Outcome:
        if isinstance(outcome, Step):
            return _Illustrated(outcome, self._picture, shows=False)
        return self._picture.noted_in(outcome)


def illustrated(step: Step, job: Job, key: str, file: str | None) -> Step:
    """`key` is that of the instruction which the picture belongs to."""
    if file is None:
        return step
    picture = _Picture(key, file, job.picture_folder)
    if isinstance(step, AtOnce) and isinstance(event := picture.noted_in(step.tick()), StepEvent):
        return AtOnce(step.prompt(), event)
    return _Illustrated(step, picture, shows=True)


def with_pictures(findings: Findings, steps: Iterable[StepEvent]) -> Findings:
    shown = (getattr(step, "picture", None) for step in steps)
    return structs.replace(findings, pictures=(*findings.pictures, *filter(None, shown)))
