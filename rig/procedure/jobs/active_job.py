"""What can be done at any step of the job in hand, and what a scan means there.

A scan never confirms a step. A badge hands the job over, and another bearing's number parks this
one and takes that one up.
"""

from collections.abc import Callable, Sequence
from functools import partial

from rig.errors import InputError
from rig.log.bearings import known_at_the_start
from rig.log.model.events import (
    Cancelled,
    Closed,
    Noted,
    Parked,
    Renumbered,
    Restored,
    Resumed,
    Withdrawn,
)
from rig.log.model.job import Job
from rig.log.model.records import Status
from rig.log.model.steps import Repeated
from rig.log.model.wording import OUTCOMES
from rig.procedure.flow.rework import stages_of
from rig.procedure.flow.verdict import abandon_step, abandoned
from rig.procedure.gauges.typed import Queries, QuestionedError
from rig.procedure.invalidation import Change, invalidated
from rig.procedure.jobs.scans import Scan, take_as_a_name, take_as_a_serial, take_as_the_answer
from rig.procedure.jobs.workplace import Workplace
from rig.procedure.review import fail_step
from rig.procedure.step import Basis, Choices, Context, Outcome, Stage, Step, ask_text, choose
from rig.procedure.view import Action, Countdown, Field, Prompt, Summary
from rig.setup.fields import LONGEST_NOTE, clean_text
from rig.setup.parts.wire_race import WireRace
from rig_text import phrase


class ActiveJob:
    def __init__(self, job: Job, place: Workplace, at: Callable[[], tuple[str, Prompt]]) -> None:
        """`at` gives the name of the stage and the prompt that the job has got to."""
        self.job = job
        self.next_serial = ""  # to be taken up once this job is put down
        self.progress = place.batch.progress(job.subject.part, job)
        self._place = place
        self._at = at
        self._stages: dict[tuple[str, bool], Sequence[Stage]] = {}
        self._unknown_scans = Queries("")

    @property
    def stages(self) -> Sequence[Stage]:
        if (state := (self.job.part_file, self.job.was_loosened)) not in self._stages:
            self._stages[state] = stages_of(self.job)
        return self._stages[state]

    @property
    def context(self) -> Context:
        place = self._place
        return Context(
            job=self.job, stages=self.stages, station=place.station, directory=place.directory
        )

    def choices(self, prompt: Prompt) -> Choices:
        job = self.job
        bench = self._place.station.bench.name
        choices: Choices = {
            Action.PARK: (phrase("Park"), self._put_down),
            Action.OPERATOR: (phrase("Operator"), self._ask_who),
            Action.SERIAL: (phrase("Change the serial number"), self._ask_for_the_serial),
            Action.NOTE: (phrase("Note"), _ask_for_a_note),
            Action.ABANDON: (phrase("Abandon"), partial(abandon_step, job, self.stages, bench)),
        }
        if prompt.asks == "choice":
            if cancellation := self._cancellation():
                choices[Action.BACK] = (phrase("Cancel"), lambda: cancellation)
        elif job.untouched:
            choices[Action.BACK] = (phrase("Other bearing"), self._back_out)
        elif job.can_go_back:
            choices[Action.BACK] = (phrase("Back"), job.withdrawal)
        if not job.failed:
            choices[Action.FAIL] = (phrase("Fail"), partial(fail_step, job.subject.serial))
            context = self.context
            for stage in self.stages:
                choices |= stage.choices_afterwards(context)
        return choices

    def _cancellation(self) -> Withdrawn | Restored | None:
        """At a question, Back undoes only what has led to the question."""
        job = self.job
        if withdrawn := job.just_withdrawn:
            return Restored(withdrawn.seq, withdrawn.event.key)
        last = job.done[-1].event if job.can_go_back else None
        if isinstance(last, Repeated) and not last.discards and not job.wrench_uses:
            return job.withdrawal()
        return None

    def answer(self, scan: Scan, step: Step, prompt: Prompt) -> Outcome:
        """A text is the step's answer, unless the step cannot take it and it is surely a scan."""
        if scan.text and prompt.asks == "confirm":
            return self._scanned(scan)
        if prompt.asks == "text":  # it takes anything, so only another open job is meant otherwise
            is_open = not scan.is_short and self._place.directory.open_starts(scan.bare)
            if is_open and not scan.names(self.job.subject.serial):
                return self._scanned(scan)
            return take_as_the_answer(scan, step, prompt)
        try:
            return take_as_the_answer(scan, step, prompt)
        except InputError as error:
            if isinstance(error, QuestionedError) or not self.is_a_scan(scan):
                raise
        return self._scanned(scan)

    def is_a_scan(self, scan: Scan) -> bool:
        """Say whether the text is surely a badge or a bearing's label."""
        if scan.is_short or scan.is_a_number:
            return False
        return scan.names(self.job.subject.serial) or self._is_a_serial(scan) or bool(scan.badge)

    def _is_a_serial(self, scan: Scan) -> bool:
        has_a_pattern = self.job.recipe.serial_pattern
        return scan.is_surely_a_serial(like=None if has_a_pattern else self.job.subject.serial)

    def _scanned(self, scan: Scan) -> Outcome:
        job = self.job
        text = clean_text(scan.text)
        if scan.names(job.subject.serial) or (scan.is_short and not text.isdecimal()):
            raise InputError(
                phrase("{serial} is in work. This step needs no scan.", serial=job.subject.serial)
            )
        if scan.badge:
            return self._hand_over(scan.badge)
        if scan.is_short or (scan.is_a_number and not job.untouched):
            raise InputError(
                phrase("This step needs no reading. Read the screen, then go on without typing.")
            )
        if job.untouched:
            answers = (
                (phrase("{serial}, as scanned", serial=text), partial(self._switch_to, text)),
                (job.subject.serial, lambda: None),
            )
            return choose("identify.which", phrase("Which bearing is on the bench?"), [], *answers)
        doubt = phrase(
            "{serial} is in work. If {scan} is another bearing, scan it again. "
            "If it is your badge, choose Operator first.",
            serial=job.subject.serial,
            scan=text,
        )
        self._unknown_scans.question(text, None if self._is_a_serial(scan) else doubt)
        return self._switch_to(text)

    def _switch_to(self, serial: str) -> Outcome:
        if self.job.untouched:
            return self._back_out(serial)
        self.next_serial = serial
        return self._put_down()

    def _back_out(self, next_serial: str = "") -> Outcome:
        """No step stands. One that was taken back may still have opened a released bearing."""
        job = self.job

        def end(event: Closed | Cancelled) -> Outcome:
            self.next_serial = next_serial
            return event

        bearing = self._place.directory.bearing(job.subject.part, job.subject.serial)
        verdicts = (
            [Status(record.findings.verdict) for record in bearing.standing] if bearing else []
        )
        if not (job.has_touched and verdicts and all(verdict.released for verdict in verdicts)):
            return end(Cancelled())
        reason = phrase("The bearing was opened, and the steps were taken back.")
        opened = abandoned(job, self.stages, self._place.station.bench.name, reason)
        return choose(
            "identify.opened",
            phrase("Was {serial} opened?", serial=job.subject.serial),
            [phrase("It was released before. If it was opened, it must be measured again.")],
            (phrase("Yes, or I am not sure"), partial(end, opened)),
            (phrase("No, it was not touched"), partial(end, Cancelled(unopened=True))),
        )

    def _put_down(self) -> Parked:
        stage, prompt = self._at()
        timer = prompt.picture
        left = timer.seconds if isinstance(timer, Countdown) and timer.unattended else None
        if isinstance(prompt.picture, Summary):
            return Parked(stage, phrase("{verdict}. Not logged yet", verdict=prompt.title), left)
        return Parked(stage, prompt.title, left)

    def _ask_for_the_serial(self) -> Step:
        def take(text: str) -> Outcome:
            scan = self._place.classify(text)
            return take_as_a_serial(scan, self.job.recipe, self._renumber, self._hand_over)

        line = phrase(
            "So far the number is {serial}. The readings will stay, and the change is logged.",
            serial=self.job.subject.serial,
        )
        title = phrase("What is the correct serial number?")
        return ask_text("serial", title, Field(phrase("Serial number"), "serial"), take, line)

    def _renumber(self, serial: str) -> Outcome:
        """The readings stay, so the job must not rest on the wrong bearing's history."""
        job = self.job
        self._place.check_serial(job.recipe, serial)
        part = job.subject.part
        start = job.start.event
        subject = job.subject._replace(serial=self._place.directory.spelling(part, serial))
        if subject.bearing == job.subject.bearing:
            raise InputError(
                phrase("The bearing already has that number. Scan the correct number.")
            )
        bearing = self._place.directory.bearing(part, serial)
        last = bearing.last_worked if bearing else None
        if bearing and bearing.in_work:
            raise InputError(
                phrase(
                    "{serial} is open too. Finish or abandon one of the two first.", serial=serial
                )
            )
        ground = [start.former_setting, last and last.findings.setting]
        is_ground = isinstance(job.recipe, WireRace) and job.recipe.adjustment.method == "grinding"
        if start.stays_assembled or (is_ground and (any(ground) or start.former_unsure)):
            raise InputError(
                phrase(
                    "The work depends on an earlier record, so the number cannot be changed. "
                    "Abandon this job, and scan the right bearing."
                )
            )

        def change() -> Renumbered:
            try:
                self._place.claims.take(subject)
            except InputError:
                self._place.claims.take(job.subject)
                raise
            rework_of = last.subject.job if last else None
            knew = (
                known_at_the_start(self._place.directory.log, job.start, bearing) if bearing else ()
            )
            drops = invalidated(job, self.stages, Change(bases=[Basis.SERIAL]))
            return Renumbered(job.subject.serial, rework_of, knew, drops)

        if last is None:
            return change()
        return choose(
            "serial.known",
            phrase(
                "{serial} has a record already: {verdict}",
                serial=subject.serial,
                verdict=OUTCOMES[last.findings.verdict],
            ),
            [phrase("This job would become its rework, and would replace that verdict.")],
            (phrase("Keep the number {serial}", serial=job.subject.serial), lambda: None),
            (phrase("It is {serial}", serial=subject.serial), change),
        )

    def _ask_who(self) -> Step:
        def take(text: str) -> Outcome:
            return take_as_a_name(self._place.classify(text), self._hand_over)

        title = phrase("Who goes on with this bearing?")
        return ask_text("operator", title, Field(phrase("Name or badge"), "operator"), take)

    def _hand_over(self, name_or_badge: str) -> Resumed:
        self._place.set_operator(name_or_badge)
        return Resumed(*self._place.attendance(), handed_over=True)


def _ask_for_a_note() -> Step:
    line = phrase("The note is kept with this bearing's record.")
    return ask_text(
        "note", phrase("Add a note"), Field(phrase("Note")), Noted, line, longest=LONGEST_NOTE
    )
