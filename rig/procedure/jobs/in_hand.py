"""What can be done at any step of the job in hand, and what a scan means there."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from rig.errors import InputError
from rig.log.model.events import Cancelled, Closed, Noted, Parked
from rig.log.model.job import Job
from rig.log.model.records import Status
from rig.log.model.serials import same_serial
from rig.procedure.gauges.typed import QuestionedError
from rig.procedure.jobs.identify import Identification
from rig.procedure.jobs.scans import spellings, without_identifier
from rig.procedure.jobs.verdict import abandon_step, abandoned, fail_step
from rig.procedure.step import Choices, Outcome, Stage, Step, ask_text, choose
from rig.procedure.view import Action, Countdown, Field, Prompt
from rig.setup.fields import LONGEST_NOTE, SHORTEST_SCAN, clean_text
from rig_text import phrase

_AN_ANSWER = re.compile(r"-?\d+[.,]\d+")


@dataclass
class InHand:
    job: Job
    stages: Sequence[Stage]
    identification: Identification
    at: Callable[[], tuple[str, Prompt]]  # the stage's name, and the step's prompt
    next_serial: str = ""  # to be taken up once this job is put down
    _queried: str = ""

    def choices(self) -> Choices:
        job = self.job
        bench = self.identification.station.bench.name
        choices: Choices = {
            Action.PARK: (phrase("Park"), self._put_down),
            Action.OPERATOR: (phrase("Operator"), self._ask_who),
            Action.SERIAL: (phrase("Change the serial number"), self._ask_for_the_serial),
            Action.NOTE: (phrase("Note"), _ask_for_a_note),
            Action.ABANDON: (phrase("Abandon"), partial(abandon_step, job, self.stages, bench)),
        }
        if job.untouched:
            choices[Action.BACK] = (phrase("Other bearing"), self._back_out)
        elif job.can_go_back:
            choices[Action.BACK] = (phrase("Back"), job.withdrawal)
        if not job.failed:
            choices[Action.FAIL] = (phrase("Fail"), partial(fail_step, job.subject.serial))
        return choices

    def is_a_scan(self, text: str) -> bool:
        """Of a text that the step cannot take for its answer."""
        text = text.strip()
        return (
            len(text) >= SHORTEST_SCAN
            and not _AN_ANSWER.fullmatch(text)
            and (
                self._is_its_own(text)
                or self.identification.is_another_bearing(self.job, text)
                or bool(self.identification.operator_called(without_identifier(text)))
            )
        )

    def scanned(self, text: str) -> Outcome:
        """Where it is not asked for. It is no confirmation, but may be a badge or a bearing."""
        text = clean_text(text)
        job = self.job
        queried = self._queried
        self._queried = ""
        is_short = len(text) < SHORTEST_SCAN
        if self._is_its_own(text) or (is_short and not text.isdecimal()):
            raise InputError(
                phrase("{serial} is in work. This step needs no scan.", serial=job.subject.serial)
            )
        if operator := self.identification.operator_called(without_identifier(text)):
            return self.identification.hand_over(operator)
        if is_short or (_AN_ANSWER.fullmatch(text) and not job.untouched):
            raise InputError(
                phrase("This step needs no reading. Read the screen, then press only Enter.")
            )
        if job.untouched:
            answers = (
                (phrase("{serial}, as scanned", serial=text), partial(self._switch_to, text)),
                (job.subject.serial, lambda: None),
            )
            return choose("identify.which", phrase("Which bearing is on the bench?"), [], *answers)
        if text != queried and not self.identification.is_another_bearing(job, text):
            self._queried = text
            raise QuestionedError(
                phrase(
                    "{serial} is in work. If {scan} is another bearing, scan it again. "
                    "If it is your badge, choose Operator first.",
                    serial=job.subject.serial,
                    scan=text,
                )
            )
        return self._switch_to(text)

    def _is_its_own(self, text: str) -> bool:
        return any(same_serial(self.job.subject.serial, one) for one in spellings(text)[:2])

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

        bearing = self.identification.known.bearing(job.subject.part, job.subject.serial)
        verdicts = (
            [Status(record.findings.verdict) for record in bearing.standing] if bearing else []
        )
        if not (job.has_touched and verdicts and all(verdict.released for verdict in verdicts)):
            return end(Cancelled())
        reason = phrase("The bearing was opened, and the steps were taken back.")
        opened = abandoned(job, self.stages, self.identification.station.bench.name, reason)
        return choose(
            "identify.opened",
            phrase("Was {serial} opened?", serial=job.subject.serial),
            [phrase("It was released before. If it was opened, it must be measured again.")],
            (phrase("Yes, or I am not sure"), partial(end, opened)),
            (phrase("No, it was not touched"), partial(end, Cancelled(unopened=True))),
        )

    def _put_down(self) -> Parked:
        stage, prompt = self.at()
        timer = prompt.picture
        left = timer.seconds if isinstance(timer, Countdown) and timer.unattended else None
        if prompt.key == "verdict":
            return Parked(stage, phrase("{verdict}. Not logged yet", verdict=prompt.title), left)
        return Parked(stage, prompt.title, left)

    def _ask_for_the_serial(self) -> Step:
        known = self.identification
        job = self.job
        take = partial(
            known.as_a_serial,
            job.recipe,
            then=partial(known.jobs.renumber, job),
            badge=known.hand_over,
        )
        line = phrase(
            "The number is now {serial}. The readings stay, and the change is logged.",
            serial=job.subject.serial,
        )
        return ask_text(
            "serial",
            phrase("What is the correct serial number?"),
            Field(phrase("Serial number"), "serial"),
            take,
            line,
        )

    def _ask_who(self) -> Step:
        known = self.identification
        take = partial(known.unless_a_bearing, then=known.hand_over)
        return ask_text(
            "operator",
            phrase("Who goes on with this bearing?"),
            Field(phrase("Name or badge"), "operator"),
            take,
        )


def _ask_for_a_note() -> Step:
    line = phrase("The note is kept with this bearing's record.")
    return ask_text(
        "note", phrase("Add a note"), Field(phrase("Note")), Noted, line, longest=LONGEST_NOTE
    )
