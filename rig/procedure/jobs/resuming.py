"""An open job goes on: after a restart, after parking, or from another bench."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from rig import figures
from rig.errors import InputError
from rig.log.model.events import Cancelled, Entry, Resumed, Started
from rig.log.model.records import Record
from rig.log.model.wording import OUTCOMES
from rig.log.moving import end_moved_jobs, move_here
from rig.procedure.jobs.changes import Resumption, a_few, resumption
from rig.procedure.jobs.workplace import ANOTHER_SERIAL, Workplace, offer
from rig.procedure.step import Choices, Outcome, Step
from rig.procedure.view import Action, Prompt
from rig.setup.recipe import Recipe
from rig.setup.understood import differences
from rig_text import phrase

_OVERTAKEN = phrase(
    "The plant knows of later work on this bearing. Close this job, and scan it again."
)


class JobResumer:
    def __init__(
        self, place: Workplace, on_scan: Callable[[str], Outcome], choices: Callable[[], Choices]
    ) -> None:
        """`on_scan` takes another serial number, and `choices` are offered beside a resumption."""
        self._place = place
        self._directory = place.directory
        self._on_scan = on_scan
        self._choices = choices
        self._put_off: set[str] = set()

    def broken_off(self) -> Step | None:
        """Offer to go on with a job that a restart has left open."""
        with suppress(InputError):  # it is tried again before the next bearing
            end_moved_jobs(self._directory.log)
        for started in reversed(self._directory.open_starts()):
            waits = (
                started.subject.job in self._put_off
                or self._directory.log.job(started.subject.job).is_parked
            )
            if not waits and self._place.claims.is_free(started.subject):
                return self.offer_to_resume(started)
        return None

    def go_on_with(self, started: Entry[Started]) -> Outcome:
        """A parked bearing that is scanned needs no question, unless something has changed."""
        if not self._directory.log.holds(started):
            return self.offer_to_move(started)
        question = self.offer_to_resume(started)
        as_left = (
            self._directory.log.job(started.subject.job).is_parked
            and not question.prompt().warnings
        )
        return question.enter("") if as_left else question

    def offer_to_move(self, started: Entry[Started], more: Choices | None = None) -> Step:
        log = self._directory.log
        serial = started.subject.serial

        def move() -> Outcome:
            self._place.check_for(log.job(started.subject.job).recipe)
            return self.go_on_with(move_here(log, started, self._place.station.bench.name))

        if there := started.event.bench:
            title = phrase("{serial} is parked at {bench}", serial=serial, bench=there)
        else:
            title = phrase("{serial} is parked at another bench", serial=serial)
        line = phrase(
            "The part is {part}. All work done at that bench still counts.",
            part=started.subject.part,
        )
        prompt = Prompt(
            "identify.move",
            title,
            (line,),
            enter=phrase("Go on here"),
            entry=ANOTHER_SERIAL,
            subject=started.subject,
        )
        return offer(prompt, serial, on_yes=move, on_scan=self._on_scan, choices=more)

    def offer_to_resume(self, started: Entry[Started], more: Choices | None = None) -> Step:
        subject = started.subject
        newest = self._place.parts.newest(subject.part)
        if newest and self._place.parts.is_superseded(newest):
            newest = None  # the job came from a bench with a newer file
        found = self._changes(started, newest)

        def put_off() -> None:
            self._put_off.add(subject.job)

        def close() -> Cancelled:
            self._place.claims.take(subject)
            return Cancelled()

        choices: Choices = {Action.BACK: (phrase("Not now"), put_off), **self._choices()}
        choices |= more or {}
        if found.may_keep_part_file:
            choices[Action.KEEP] = (phrase("Keep the old file"), partial(self._resume, started))
        known_elsewhere, may_close = self._news_from_the_plant(started)
        if may_close:
            choices[Action.CLOSE] = (phrase("Close the job"), close)
        warnings = (*known_elsewhere, *a_few(found.changes))
        begun = phrase(
            "{part}, begun {time} by {operator}.",
            part=subject.part,
            time=figures.local_time(started.time),
            operator=started.event.operator,
        )
        prompt = Prompt(
            "identify.resume",
            phrase("Resume {serial}?", serial=subject.serial),
            (begun, found.consequence),
            enter=phrase("Resume"),
            entry=ANOTHER_SERIAL,
            tone="doubt" if warnings else "neutral",
            warnings=warnings,
            subject=subject,
        )
        resume = partial(self._resume, started, newest)
        return offer(prompt, subject.serial, on_yes=resume, on_scan=self._on_scan, choices=choices)

    def _changes(self, started: Entry[Started], recipe: Recipe | None) -> Resumption:
        job = self._directory.log.job(started.subject.job)
        return resumption(job, recipe or job.recipe, self._place.station)

    def _resume(self, started: Entry[Started], recipe: Recipe | None = None) -> Resumed:
        """With no `recipe`, the job keeps its part file."""
        subject = started.subject
        self._place.claims.take(subject)
        if started not in self._directory.open_starts():
            self._put_off.add(subject.job)
            raise InputError(
                phrase("{serial} has just been finished at another bench.", serial=subject.serial)
            )
        found = self._changes(started, recipe)
        self._place.check_for(found.recipe)
        if differences(self._directory.log.job(subject.job).recipe, found.recipe):
            self._place.parts.check_release(found.recipe)
        return Resumed(
            *self._place.attendance(),
            part_file=found.recipe.text if found.changes else None,
            changes=found.changes,
            drops=found.drops,
            picture_folder=self._place.picture_folder(found.recipe),
            retightens=found.retightens,
        )

    def _news_from_the_plant(self, started: Entry[Started]) -> tuple[list[str], bool]:
        """Give warnings of work that this log has lost or missed, and if the job may be closed."""
        if record := self._lost_verdict(started):
            warning = phrase(
                "The plant already has a verdict from this job: {verdict}.",
                verdict=OUTCOMES[record.findings.verdict],
            )
            job = self._directory.log.job(started.subject.job)
            # That verdict may know nothing of what was found or changed after a restart.
            may_close = record.findings.verdict == "fail" or not job.has_worked_since_a_restart
            return [warning], may_close
        return ([_OVERTAKEN], True) if self._is_overtaken(started) else ([], False)

    def _is_overtaken(self, started: Entry[Started]) -> bool:
        """Say whether another bench, or a branch that a restore has lost, has done later work."""
        bearing = self._directory.bearing(started.subject.part, started.subject.serial)
        own = {entry.hash for entry in self._directory.log.entries(started.subject.job)}
        lines = bearing.lines if bearing else ()
        of_the_job = [line for line in lines if line.subject.job == started.subject.job]
        is_replaced = bearing and any(
            one.touched and one not in bearing.unreplaced for one in of_the_job
        )
        return bool(is_replaced) or not all(line.work <= own for line in of_the_job)

    def _lost_verdict(self, started: Entry[Started]) -> Record | None:
        """Give the job's record on a branch that a restore has lost."""
        logged = self._directory.logged(started.subject.serial)
        return next((one for one in logged if one.subject.job == started.subject.job), None)
