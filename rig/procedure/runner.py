"""Joins the steps to the instruments and the log. Every front end drives this one class.

Nothing counts until it is in the log: a step's event is committed first, and only then does the
job, and with it the view, move on. While the log cannot be written, the event is kept and tried
again, and no other input is taken.
"""

import logging
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from rig import adjust
from rig.errors import InputError
from rig.log.bearings import latest_to_learn_from, with_status
from rig.log.bench.claims import Claims
from rig.log.bench.database import LogUnavailableError
from rig.log.bench.rescue import LogMovedError
from rig.log.bench.store import BenchLog
from rig.log.filters import Filter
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
)
from rig.log.model.job import Job, only
from rig.log.model.records import Findings, Record, Subject
from rig.log.model.steps import Fitted
from rig.log.rules.granters import note_granters
from rig.procedure.gauges.check import check_subject, update_standing
from rig.procedure.gauges.data_keys import DataKeys, Press
from rig.procedure.gauges.station import NoReadingError, Station
from rig.procedure.gauges.typed import QuestionedError
from rig.procedure.jobs.batch import Batch
from rig.procedure.jobs.identify import Identification
from rig.procedure.jobs.in_hand import InHand
from rig.procedure.jobs.known import Known
from rig.procedure.jobs.part_files import PartsInUse
from rig.procedure.jobs.retest import reason_step
from rig.procedure.jobs.rework import stages_of
from rig.procedure.jobs.scans import without_identifier
from rig.procedure.jobs.verdict import skipped_stages, verdict_step
from rig.procedure.jobs.wrench_use import unasked_use, where_was_it_used
from rig.procedure.preload.history import for_the_adviser
from rig.procedure.step import AtOnce, Choices, Context, Outcome, Stage, Step
from rig.procedure.view import ANSWERS, Action, Prompt, TryView, View
from rig.setup.fields import SHORTEST_SCAN
from rig.setup.parts.wire_race import WireRace
from rig.setup.recipe import Recipe
from rig.setup.roles import WRENCH, gauge_name
from rig_drivers.readings import CANCELLED, Reading, Tightening
from rig_text import joined, phrase

_log = logging.getLogger(__name__)

_RETRY_AFTER = 0.5  # seconds between attempts to save
_PATIENCE = 0.25  # seconds that the screen may wait for another program's lock


class Runner:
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
        self.log = log
        self.station = station
        self._in_hand: InHand | None = None
        self.last_record: Record | None = None
        self.just_logged = False  # whether that record's bearing was the last one in hand
        self.on_record: Callable[[Record], None] = lambda _: None  # it must not take long
        self.unsaved: Event | None = None
        self._data_keys = DataKeys(station)
        self._screws = list[Tightening]()
        self._strays: list[Tightening] = []  # heard between bearings
        self._claims = Claims(log.path)
        known = Known(log, station.bench.simulated)
        strict = station.bench.released_only
        parts = PartsInUse(known, recipes, bad_part_files, part_files, released_only=strict)
        self._batch = Batch(known, station.bench, order, lot)
        self._identification = Identification(
            known, station, parts, self._batch, self._claims, operator, serial, first_serial
        )
        self._progress = ""  # of the order
        self.stage = 0  # 0 between bearings, then counting the plan's stages from 1
        self._dialog: Step | None = None
        self._refusal = self._why_unsaved = ""
        self._just_parked = ""  # said until the next input
        self._error: InputError | None = None  # behind the refusal
        self.refusals = 0  # of measurements, so far
        self._retry_at = 0.0
        self._log_moved = False
        note_granters(log, station.bench)
        log.wait_for_locks(_PATIENCE)
        self._find_step()
        if serial and self.prompt().asks == "serial":
            self.enter(serial)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._claims.release()

    @property
    def job(self) -> Job | None:
        return self._in_hand.job if self._in_hand else None

    @property
    def _stages(self) -> Sequence[Stage]:
        return self._in_hand.stages if self._in_hand else self._identification.stages

    @property
    def part(self) -> str:
        return self.job.subject.part if self.job else self._identification.part

    @property
    def operator(self) -> str:
        return self._identification.operator

    def operators_language(self) -> str | None:
        """From their entry in the list of people."""
        try:
            person = self.operator and self._identification.known.rules().person(self.operator)
        except InputError:  # the next step reports what is wrong with the log
            return None
        return person.language if person else None

    @property
    def batch(self) -> Mapping[str, str | None]:
        return (
            {"order": self.job.start.event.order, "lot": self.job.start.event.lot}
            if self.job
            else self._batch.texts
        )

    def outlook(self) -> list[str]:
        """What earlier bearings say of the part's stock and gauging."""
        recipe = self.job.recipe if self.job else self._identification.recipes.get(self.part)
        if not isinstance(recipe, WireRace):
            return []
        wanted = Filter(self.part, simulated=self.station.bench.simulated)
        records = [r.findings for r in latest_to_learn_from(self.log, wanted, adjust.REMEMBERED)]
        return adjust.outlook(recipe, *for_the_adviser(records, recipe, self.batch.get("lot")))

    @property
    def in_motion(self) -> bool:
        return self._step.in_motion

    def prompt(self) -> Prompt:
        prompt = (self._dialog or self._step).prompt()
        if self.unsaved:
            title = phrase("Wait: this step is not saved yet")
            waiting = Prompt(prompt.key, title, enter=None, tone="bad")
            put_back = {Action.RESTORE: phrase("Put the log back")} if self._log_moved else {}
            return replace(waiting, picture=prompt.picture, actions=put_back)
        prompt = self._data_keys.shown(prompt)
        shared = {action: label for action, (label, _) in self._shared().items()}
        if self._just_parked and not self._dialog:
            prompt = replace(prompt, warnings=(self._just_parked, *prompt.warnings))
        offered = shared | dict(prompt.actions)
        return replace(prompt, actions={a: offered[a] for a in Action if a in offered})

    @property
    def _stage_names(self) -> list[str]:
        return [phrase("Identify"), *(stage.name for stage in self._stages), phrase("Verdict")]

    def view(self) -> View:
        job = self.job
        names = self._stage_names
        shown = tuple(dict.fromkeys(names))
        return View(
            prompt := self.prompt(),
            self.part,
            job.subject.serial if job else "",
            self.operator,
            self.station.bench.simulated,
            shown,
            shown.index(names[self.stage]),
            self._tries,
            self.station.views(),
            self._refusal,
            self._why_unsaved,
            self._batch_in_words(),
            isinstance(self._error, QuestionedError) and bool(self._refusal),
            skipped_stages(job, self._stages) if job and self.stage > len(self._stages) else (),
            self._setting(prompt),
            self._progress,
        )

    def _batch_in_words(self) -> str:
        order = self.batch.get("order")
        lot = self.batch.get("lot")
        words = [
            order and phrase("order {order}", order=order),
            lot and phrase("lot {lot}", lot=lot),
        ]
        return joined(filter(None, words), "  ·  ")

    def _setting(self, prompt: Prompt) -> float | None:
        fits = self.job.steps(Fitted) if self.job and prompt.setting is None else ()
        return fits[-1].setting if fits else prompt.setting

    def poll(self) -> None:
        """Take in what the instruments have sent. Call it many times a second."""
        self.station.listen(self._step.reads)
        for role, report in self.station.drain():
            if role == WRENCH:
                self._screws += [report] if isinstance(report, Tightening) else []
                continue
            if not self.unsaved:
                self._attempt(self._step.hear, role, report)
            if isinstance(report, Reading) and self.station.gauges[role].keyed:
                self._keyed(role, report)
            elif report == CANCELLED and (press := self._data_keys.last_taken.pop(role, None)):
                self._take_back(role, press)
        while self._strays and self.job and not self.unsaved:
            self._attempt(unasked_use, self.job, self._strays.pop(0))
        while self._screws and not self.unsaved:  # none may be lost while the log is away
            self._attempt(self._hear_the_wrench, self._screws.pop(0))
        if (
            isinstance(error := self._error, NoReadingError)
            and self.station.gauges[error.role].reading
        ):
            self._refusal = ""
            self._error = None
        if not self.unsaved:
            self._attempt(self._step.tick)
        elif time.perf_counter() >= self._retry_at:
            self._save(self.unsaved)

    def _hear_the_wrench(self, result: Tightening) -> Outcome:
        if (outcome := self._step.hear(WRENCH, result)) or self._step.reads == (WRENCH,):
            return outcome
        if self.job:
            return unasked_use(self.job, result)
        self._strays.append(result)  # it may have been on the bearing that is scanned next
        return None

    def _keyed(self, role: str, reading: Reading) -> None:
        step = self._dialog or self._step
        keys = self._data_keys
        job = self.job
        press = Press(step, step.prompt().key, job, len(job.done) if job else 0)
        refusals = self.refusals
        keys.last_taken.pop(role, None)
        if not self.unsaved:
            self._input(lambda: step.enter(keys.as_typed(step.prompt(), role, reading)))
            if not self._refusal and self.refusals == refusals:
                keys.last_taken[role] = press

    def _take_back(self, role: str, press: Press) -> None:
        """A reading that was cancelled on the dial, with all that came after it."""
        self._dialog, job = None, self.job
        if job is None or job is not press.job or self.unsaved:
            self._refusal = phrase(
                "{gauge}: The reading was cancelled too late, and still counts.",
                gauge=gauge_name(role),
            )
        elif self._step is press.step:
            while Action.BACK in self._step.prompt().actions:
                self.act(Action.BACK)
                if self._step.prompt().key == press.key:
                    break
        else:
            while len(job.done) > press.steps_done and job.can_go_back and not self.unsaved:
                self._save(job.withdrawal())

    def enter(self, text: str = "") -> None:
        prompt = self.prompt()
        numbered = {answer.value: answer for answer in ANSWERS if answer in prompt.actions}
        if answer := numbered.get(text.strip()):
            self.act(answer)
        elif self.unsaved or (prompt.waits and not self.is_a_scan(text)):
            return
        else:
            self._input(lambda: self._answer(prompt, text))

    def _answer(self, prompt: Prompt, text: str) -> Outcome:
        in_hand = None if self._dialog else self._in_hand
        step = self._dialog or self._step
        if in_hand and text.strip() and prompt.asks == "confirm":
            return in_hand.scanned(text)
        if in_hand and prompt.asks == "text" and self._is_another_open_job(text):
            return in_hand.scanned(text)
        if (
            self._dialog
            and prompt.key == "identify.doubt"
            and not self.job
            and text.strip()[SHORTEST_SCAN - 1 :]
        ):
            return self._step.enter(text)  # it is scanned again
        if (
            prompt.entry
            and prompt.entry.is_a_name
            and self._identification.is_only_a_bearing(text.strip())
        ):
            raise InputError(
                phrase("That is a bearing's serial number. Type a name, or scan a badge.")
            )
        try:
            if prompt.enter is None:
                raise InputError(phrase("Type the number of an answer."))
            if text.strip() and not prompt.entry:
                raise InputError(
                    phrase("Nothing is to be typed or scanned here. Press Enter alone.")
                )
            # An earlier release may have logged a serial number with its code identifier.
            return step.enter(
                text if prompt.asks in ("serial", "confirm") else without_identifier(text)
            )
        except InputError as error:
            if (
                in_hand
                and prompt.asks != "text"
                and not isinstance(error, QuestionedError)
                and self.is_a_scan(text)
            ):
                return in_hand.scanned(text)
            raise

    def is_a_scan(self, text: str) -> bool:
        """Whether it is surely a badge or a bearing's label."""
        return self._in_hand is not None and self._in_hand.is_a_scan(text)

    def _is_another_open_job(self, text: str) -> bool:
        jobs = self.log.open_jobs(without_identifier(text.strip()))
        return len(text.strip()) >= SHORTEST_SCAN and any(
            self.job and one.subject.job != self.job.subject.job for one in jobs
        )

    def act(self, action: Action) -> None:
        meant = action.among(self.prompt().actions)
        if self.unsaved and meant:
            self._attempt(self.log.put_back)
            self._retry_at = 0.0
        elif meant:
            self._input(lambda: self._do(meant))
        elif not self.unsaved:
            self._refusal = phrase("That is not possible at this step.")

    def cancel(self) -> None:
        """Leave a question that was opened over the step, such as a note."""
        if self._dialog:
            self.act(Action.BACK)

    def _input(self, respond: Callable[[], Outcome]) -> None:
        self._refusal = ""
        self._error = None
        self._just_parked = ""
        before = self._dialog
        had_a_job = self.job is not None
        self._attempt(respond)
        if self._dialog is not before or self.unsaved or (before and self._refusal):
            return
        if not (had_a_job or self.job):
            self._dialog = None
            self._find_step()
        elif before and before.prompt().asks == "choice":  # answered, with nothing to store
            self._dialog = None

    def _do(self, action: Action) -> Outcome:
        step = self._dialog or self._step
        if action in step.prompt().actions:
            outcome = step.act(action)
            if isinstance(outcome, Refused):
                self._dialog = None  # the question is answered, and the step stays
            return outcome
        return self._shared()[action][1]()

    def _shared(self) -> Choices:
        """What can be done beside the step's own actions."""
        if self._dialog:
            return {Action.BACK: (phrase("Cancel"), lambda: self._step)}
        typed: Choices = {Action.TYPED: (phrase("Type the readings"), self._fall_back)}
        own = self._in_hand.choices() if self._in_hand else {}
        return own | typed if self._in_hand and self.station.replaceable else own

    def _fall_back(self) -> Outcome:
        self.station.fall_back()
        update_standing(self.station, self.log)
        self._find_step()
        return None

    def _attempt(self, respond: Callable[..., Outcome], *arguments: object) -> None:
        try:
            outcome = respond(*arguments)
        except InputError as error:
            self._refusal = str(error)
            self._error = error
            return
        if isinstance(outcome, Step):
            self._dialog = None if outcome is self._step else outcome
        elif outcome is not None:
            self._save(outcome)

    def _save(self, event: Event) -> None:
        if isinstance(event, Checked):
            subject = check_subject(event, self.station)
        elif isinstance(event, Stocked):
            subject = Subject(uuid.uuid4().hex, "", "", self.station.bench.simulated)
        elif self.job and not isinstance(event, Renumbered):
            subject = self.job.subject
        else:
            subject = self._claims.subject
        if not self.unsaved and (refusal := self._why_not(subject, event)):
            self._refusal = refusal
            return
        try:
            entry = self.log.append(subject, event)
        except InputError as error:
            cure = error.cure + "." if isinstance(error, LogUnavailableError) else str(error)
            if self.unsaved is None:
                _log.error("A step is not saved: %s", error)
            self.unsaved = event
            self._why_unsaved = cure
            self._log_moved = isinstance(error, LogMovedError)
            self._retry_at = time.perf_counter() + _RETRY_AFTER
            return
        self.unsaved = None
        self._why_unsaved = ""
        _log.debug("Saved event %d: %s", entry.seq, type(entry.event).__name__)
        self._advance(entry)

    def _why_not(self, subject: Subject, event: Event) -> str:
        """An event that cannot follow those before it would make its job unreadable for good."""
        if isinstance(event, Checked | Stocked | Started):
            return ""
        try:
            (self.job or self.log.job(subject.job)).check(event)
        except ValueError as error:
            _log.error("An event was refused: %s", error)
            return phrase("That is not possible at this step.")
        return ""

    def _advance(self, entry: Entry[Event]) -> None:
        event = entry.event
        was_in_hand = self._in_hand
        self._take_in(entry)
        if isinstance(event, Refused):
            self._refusal, self.refusals = event.problems[0], self.refusals + 1
            return
        self._dialog = None
        self._refusal = ""
        # These leave the step in hand as it is; but the verdict must take them in.
        undoes = isinstance(event, Renumbered) and event.drops
        aside = was_in_hand and isinstance(event, Noted | Resumed | Renumbered) and not undoes
        if not aside or self.stage > len(self._stages):
            self._find_step()
        if isinstance(self._step, AtOnce) and not aside:
            self._attempt(self._step.tick)
        if was_in_hand and not self._in_hand and (serial := was_in_hand.next_serial):
            self._input(lambda: self._identification.scanned(serial))
        if isinstance(event, Parked):
            self._just_parked = phrase(
                "{serial} is parked. Its verdict is not in the log yet.",
                serial=entry.subject.serial,
            )

    def _take_in(self, entry: Entry[Event]) -> None:
        match entry.event:
            case Checked():
                self._identification.checked(*only(Checked, [entry]))
            case Closed():
                self._identification.counts_on = not (self.job and self.job.parked)
                records = self.log.records(Filter(serial=entry.subject.serial, with_voided=True))
                [record] = (one for one in records if one.hash == entry.hash)
                self._in_hand = None
                self.just_logged = True
                [self.last_record] = with_status(self.log, [record])
                self.on_record(self.last_record)
            case Stocked():
                pass
            case Cancelled():
                self._in_hand = None
            case Parked():
                self._in_hand = None
                self.just_logged = self._identification.counts_on = False
            case _ if self.job:
                self.job.apply(entry)
            case _:
                self.station.take_back()
                job = self.log.job(entry.subject.job)
                self._in_hand = InHand(job, stages_of(job), self._identification, self._at)
                self._progress = self._batch.progress(self.part, job)

    def _at(self) -> tuple[str, Prompt]:
        return self._stage_names[self.stage], self._step.prompt()

    def _find_step(self) -> None:
        self._find_work()
        self._ask_about_the_wrench()
        self._ask_for_reasons()

    def _find_work(self) -> None:
        self._tries: tuple[TryView, ...] = ()
        if (job := self.job) is None:
            self._claims.release()
            self.stage, self._step = 0, self._identification.next_step()
            self._progress = self._batch.progress(self.part, None)
            return
        self._tries = tuple(shown for stage in self._stages for shown in stage.tries(job))
        known = self._identification.known
        stock = self._identification.stock(job.recipe)
        context = Context(job, self.station, self._earlier, known.open_jobs, stock, known.rules)
        for number, stage in enumerate(() if job.failed else self._stages, 1):
            if step := stage.next_step(context):
                if stage.wasted_on_a_failure and any(r.verdict == "fail" for r in job.results):
                    break
                self.stage = number
                self._step = step
                return
        self.stage = len(self._stages) + 1
        self._step = verdict_step(job, self._stages, self.station.bench.name)

    def _ask_about_the_wrench(self) -> None:
        """Not of a bearing that is to be opened anyway."""
        job = self.job
        is_in_doubt = job and job.wrench_uses and job.is_closed and not job.failed
        if job and is_in_doubt and self._step.prompt().key != "adjust.review.adjust":
            self._step = where_was_it_used(job)

    def _ask_for_reasons(self) -> None:
        if self.job and not self.job.failed and (dropped := self.job.unexplained):
            asked = self._step.prompt().key in ("retest.why", "wrench.used")
            self._step = self._step if asked else reason_step(dropped)

    def _earlier(self, count: int) -> list[Findings]:
        assert self.job is not None
        subject = self.job.subject
        # As at the last step, so that an instruction is the same when the job is resumed.
        then = self.job.done[-1].time if self.job.interrupted and self.job.done else None
        wanted = Filter(subject.part, before=then, simulated=subject.simulated)
        return [record.findings for record in latest_to_learn_from(self.log, wanted, count)]
