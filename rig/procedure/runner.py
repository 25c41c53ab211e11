"""The runner joins the steps to the instruments and the log. Every front end drives this class.

Nothing counts until it is in the log. A step's event is committed first, and only then does the
job, and with it the view, move on. While the log cannot be written, the event is kept and tried
again, and no other input is taken.
"""

import logging
import uuid
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Self

from rig.errors import InputError
from rig.log.bench.claims import Claims
from rig.log.bench.store import BenchLog
from rig.log.model.events import (
    Cancelled,
    Checked,
    Closed,
    Entry,
    Event,
    Noted,
    Parked,
    Refused,
    Renumbered,
    Resumed,
    Started,
    Stocked,
    Withdrawn,
)
from rig.log.model.job import Job, only
from rig.log.model.records import Record, Subject
from rig.log.model.steps import DialsProven, Measurement
from rig.log.rules.granters import note_granters
from rig.procedure.directory import BenchDirectory
from rig.procedure.flow.next_step import next_step
from rig.procedure.gauge_check import check_subject, update_standing
from rig.procedure.gauge_input import DataKeys, WrenchInput
from rig.procedure.gauges.station import Station
from rig.procedure.gauges.typed import QuestionedError
from rig.procedure.jobs.active_job import ActiveJob
from rig.procedure.jobs.identify import Identification
from rig.procedure.jobs.notices import NOT_POSSIBLE, notice_of, refusal_of
from rig.procedure.jobs.orders import Batch
from rig.procedure.jobs.overview import Overview, overview_of
from rig.procedure.jobs.part_files import PartsInUse
from rig.procedure.jobs.scans import take_as_the_answer
from rig.procedure.jobs.workplace import Workplace
from rig.procedure.loop import StepLoop
from rig.procedure.saving import Saver
from rig.procedure.step import AtOnce, Choices, Outcome, Stage
from rig.procedure.view import ANSWERS, Action, Keys, Prompt, View
from rig.setup.recipe import Recipe
from rig.setup.roles import WRENCH
from rig_drivers.readings import Report
from rig_text import phrase

_log = logging.getLogger(__name__)


class Runner(StepLoop):
    overview: Overview  # it is made anew with each step

    def __init__(
        self,
        log: BenchLog,
        station: Station,
        recipes: Mapping[str, Recipe],
        bad_part_files: Sequence[str] = (),
        *,
        operator: str = "",
        serial: str = "",
        first_serial: str = "",
        order: str = "",
        lot: str = "",
        part_files: Path | None = None,  # where they are looked at again before each bearing
    ) -> None:
        super().__init__(station)
        bench = station.bench
        directory = BenchDirectory(log, bench.simulated)
        self.log = log
        self.workplace = Workplace(
            directory=directory,
            station=station,
            parts=PartsInUse(
                directory, recipes, bad_part_files, part_files, released_only=bench.released_only
            ),
            batch=Batch(directory, bench, order, lot),
            claims=Claims(log.path),
        )
        self.workplace.set_operator(operator)
        self._identification = Identification(
            self.workplace, serial=serial, first_serial=first_serial
        )
        self._active: ActiveJob | None = None
        self.last_record: Record | None = None
        self.just_logged = False  # that record's bearing was the last one in hand
        self.on_record: Callable[[Record], None] = lambda _: None  # it must not take long
        self.refusals = 0  # of measurements, so far
        self._notice = ""  # it is shown until the next input
        self._data_keys = DataKeys(self)
        self._wrench = WrenchInput(self)
        note_granters(log, bench)
        self.saver = Saver(log)
        self._find_step()
        if serial and self.prompt().asks == "serial":
            self.enter(serial)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.workplace.claims.release()

    @property
    def job(self) -> Job | None:
        return self._active.job if self._active else None

    @property
    def stages(self) -> Sequence[Stage]:
        return self._active.stages if self._active else self._identification.stages

    @property
    def part(self) -> str:
        return self.job.subject.part if self.job else self._identification.part

    @property
    def unsaved(self) -> Event | None:
        return self.saver.unsaved

    # What is shown

    def prompt(self) -> Prompt:
        prompt = self.shown.prompt()
        if self.unsaved:
            put_back = {Action.RESTORE: phrase("Put the log back")}
            return Prompt(
                prompt.key,
                phrase("Wait: this step is not saved yet"),
                enter=None,
                tone="bad",
                picture=prompt.picture,
                actions=put_back if self.saver.log_was_moved else {},
            )
        prompt = self._data_keys.shown(prompt)
        if self._notice and not self.question:
            prompt = replace(prompt, warnings=(self._notice, *prompt.warnings))
        shared = {action: label for action, (label, _) in self._shared_choices().items()}
        offered = shared | dict(prompt.actions)
        return replace(prompt, actions={one: offered[one] for one in Action if one in offered})

    def view(self) -> View:
        prompt = self.prompt()
        overview = self.overview
        return View(
            prompt=prompt,
            part=self.part,
            serial=self.job.subject.serial if self.job else "",
            operator=self.workplace.operator,
            simulated=self.station.bench.simulated,
            stages=overview.stages,
            stage=overview.stages.index(overview.stage_name),
            tries=overview.tries,
            gauges=self.station.views(),
            refusal=str(self.refusal) if self.refusal else "",
            unsaved=self.saver.cure,
            batch=overview.batch_in_words,
            questioned=isinstance(self.refusal, QuestionedError),
            skipped=overview.skipped,
            setting=overview.setting if prompt.setting is None else prompt.setting,
            progress=overview.progress,
        )

    # Input

    def enter(self, text: str = "") -> None:
        prompt = self.prompt()
        numbered = {answer.value: answer for answer in ANSWERS if answer in prompt.actions}
        if answer := numbered.get(text.strip()):
            self.act(answer)
        elif not self.unsaved and (not prompt.waits or self.is_a_scan(text)):
            self.respond(lambda: self._answer(prompt, text))

    def _answer(self, prompt: Prompt, text: str) -> Outcome:
        scan = self.workplace.classify(text)
        if self._active and not self.question:
            return self._active.answer(scan, self.step, prompt)
        if prompt.is_about_a_scan and not (self._active or scan.is_short):
            return self.step.enter(scan.text)
        return take_as_the_answer(scan, self.shown, prompt)

    def is_a_scan(self, text: str) -> bool:
        """Say whether the text is surely a badge or a bearing's label."""
        return self._active is not None and self._active.is_a_scan(self.workplace.classify(text))

    def act(self, action: Action) -> None:
        offered = self.prompt().actions
        meant = action.among(offered)
        if self.station.keys is Keys.PERSON_AT_THE_SCREEN and action not in offered:
            meant = None  # a script's name may stand for another action, but a key never does
        if self.unsaved:
            if meant:
                self.attempt(self.saver.put_the_log_back)
        elif meant:
            self.respond(lambda: self._do(meant))
        else:
            self.refusal = InputError(refusal_of(action, self.prompt(), self.job))

    def cancel(self) -> None:
        """Leave the question that is shown, if there is one. Nothing else is undone."""
        prompt = self.prompt()
        if (self.question or prompt.asks == "choice") and Action.BACK in prompt.actions:
            self.act(Action.BACK)

    def set_keys(self, keys: Keys) -> None:
        """Say who gives the answers. Call this before the first input."""
        self.station.keys = keys
        if not self.question:
            self._find_step()

    def _do(self, action: Action) -> Outcome:
        if action not in self.shown.prompt().actions:
            _, do = self._shared_choices()[action]
            return do()
        outcome = self.shown.act(action)
        if isinstance(outcome, Refused):
            self.question = None  # it is answered, and the step stays
        return outcome

    def _shared_choices(self) -> Choices:
        """Give what can be done beside the step's own actions."""

        def fall_back() -> None:
            self.station.fall_back()
            update_standing(self.station, self.log)
            self._find_step()

        if self.question:
            return {Action.BACK: (phrase("Cancel"), lambda: self.step)}
        choices = self._active.choices(self.step.prompt()) if self._active else {}
        if self._active and self.station.replaceable:
            choices[Action.TYPED] = (phrase("Type the readings"), fall_back)
        return choices

    def respond(self, to_the_input: Callable[[], Outcome]) -> None:
        question = self.question
        had_a_job = self.job is not None
        self._notice = ""
        super().respond(to_the_input)
        if self.question is not question or self.unsaved or (question and self.refusal):
            return
        if not (had_a_job or self.job):  # between bearings, an answer makes no event
            self.question = None
            self._find_step()
        elif question and question.prompt().asks == "choice":
            self.question = None

    def _gauges_to_read(self) -> Collection[str]:
        return self.step.reads

    def hear(self, role: str, report: Report) -> None:
        if role == WRENCH:
            self._wrench.hear(report)
            return
        if not self.unsaved:
            super().hear(role, report)
        self._data_keys.hear(role, report)

    def tick(self) -> None:
        self._wrench.pass_on()
        if not self.unsaved:
            super().tick()
        elif self.saver.is_due:
            self.take(self.unsaved)

    # Events

    def take(self, event: Event) -> None:
        subject = self._subject_of(event)
        if not (self.unsaved or isinstance(event, Checked | Stocked | Started)):
            try:
                (self.job or self.log.job(subject.job)).check(event)
            except ValueError as error:  # it would make its job unreadable for good
                _log.error("An event was refused: %s", error)
                self.refusal = InputError(NOT_POSSIBLE)
                return
        if entry := self.saver.save(subject, event):
            self._advance(entry)

    def _subject_of(self, event: Event) -> Subject:
        if isinstance(event, Checked):
            return check_subject(event, self.station)
        if isinstance(event, Stocked):
            return Subject(uuid.uuid4().hex, "", "", self.station.bench.simulated)
        if self.job and not isinstance(event, Renumbered):
            return self.job.subject
        return self.workplace.claims.subject

    def _advance(self, entry: Entry[Event]) -> None:
        event = entry.event
        was_active = self._active
        self._apply(entry)
        if isinstance(event, Refused):
            self.refusal = InputError(event.problems[0])
            self.refusals += 1
            return
        self.question = self.refusal = None
        self._notice = ""
        # These keep what is half done in the step in hand. The verdict must take them in, though.
        drops_steps = isinstance(event, Renumbered) and event.drops
        is_aside = (
            was_active and isinstance(event, Noted | Resumed | Renumbered) and not drops_steps
        )
        if not is_aside or self.overview.stage > len(self.stages):
            self._find_step()
        if isinstance(self.step, AtOnce) and not is_aside:
            self.attempt(self.step.tick)
        if was_active and not self._active and (serial := was_active.next_serial):
            self.respond(lambda: self._identification.scanned(serial))
        if isinstance(event, Parked | Withdrawn):
            self._notice = notice_of(entry, self.job)
        if isinstance(event, Measurement | DialsProven):
            self._press_for_the_technician()

    def _press_for_the_technician(self) -> None:
        if self.station.keys is Keys.PERSON_AT_THE_SCREEN and not self.unsaved:
            step = self.step
            for action in step.prompt().pressed_by_itself:
                self.attempt(partial(step.act, action) if action else partial(step.enter, ""))

    def _apply(self, entry: Entry[Event]) -> None:
        match entry.event:
            case Checked():
                self._identification.checks.show(*only(Checked, [entry]))
            case Stocked():
                pass
            case Closed():
                self._identification.may_autonumber = not (self.job and self.job.parked)
                self._active = None
                self.last_record = self.workplace.directory.record_made_by(entry)
                self.just_logged = True
                self.on_record(self.last_record)
            case Cancelled():
                self._active = None
            case Parked():
                self._active = None
                self.just_logged = self._identification.may_autonumber = False
            case _ if self.job:
                self.job.apply(entry)
            case _:
                self.station.take_back()
                self._active = ActiveJob(
                    self.log.job(entry.subject.job),
                    self.workplace,
                    at=lambda: (self.overview.stage_name, self.step.prompt()),
                )

    def _find_step(self) -> None:
        place = self.workplace
        if self._active:
            stage, self.step = next_step(self._active.context)
            progress = self._active.progress
        else:
            place.claims.release()
            stage = 0
            self.step = self._identification.next_step()
            progress = place.batch.progress(self.part, None)
        self.overview = overview_of(self.job, self.stages, stage, place.batch, progress)
