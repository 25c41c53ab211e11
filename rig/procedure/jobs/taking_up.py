"""Taking a bearing up: as a new job, as rework, or to go on with its open job."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from rig import figures, release
from rig.errors import InputError
from rig.log.bearings import heard_so_far, known_at_the_start
from rig.log.bench.claims import Claims
from rig.log.model.events import Cancelled, Entry, Renumbered, Resumed, Started
from rig.log.model.gauges import GaugeUsed
from rig.log.model.job import Job
from rig.log.model.reasons import MEANINGS
from rig.log.model.records import Record, Subject
from rig.log.model.serials import same_serial
from rig.log.model.status import Bearing
from rig.log.model.wording import OUTCOMES
from rig.log.moving import end_moved_jobs, move_here
from rig.procedure.gauges.check import checkable, refuse_unchecked
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.outdated import found_by_the_serial
from rig.procedure.jobs.batch import Batch, Papers
from rig.procedure.jobs.known import Known
from rig.procedure.jobs.part_files import PartsInUse, Remarks
from rig.procedure.jobs.resumption import Resumption, a_few, resumption
from rig.procedure.jobs.rework import spared, what_was_found
from rig.procedure.jobs.scans import spellings
from rig.procedure.plans import plan_for
from rig.procedure.step import Choices, Outcome, Question, Step, choose
from rig.procedure.view import Action, Field, Prompt, Tone
from rig.setup.fields import SHORTEST_SCAN, clean_text
from rig.setup.recipe import Recipe
from rig.setup.understood import differences
from rig_text import joined, phrase

_ANOTHER = Field(phrase("Other serial number"), "confirm")
_OVERTAKEN = phrase(
    "The plant knows of later work on this bearing. Close this job, and scan it again."
)


@dataclass
class TakingUp:
    known: Known
    station: Station
    parts: PartsInUse
    batch: Batch
    claims: Claims
    operator: Callable[[], str]
    scanned: Callable[[str], Outcome]  # for another serial number, given at one of its questions
    more_choices: Callable[[], Choices]

    def __post_init__(self) -> None:
        self.log = self.known.log
        self.laid_out = ""  # the part whose tools are on the bench
        self._put_off: set[str] = set()

    def broken_off(self) -> Step | None:
        """The offer to go on with a job that a restart has left open."""
        with suppress(InputError):  # it is tried again before the next bearing
            end_moved_jobs(self.log)
        for started in reversed(self.known.open_starts()):
            waits = (
                started.subject.job in self._put_off or self.log.job(started.subject.job).is_parked
            )
            if not waits and self.claims.is_free(started.subject):
                return self._offer_resume(started)
        return None

    def take_up(self, part: str, serial: str) -> Outcome:
        serial = self.known.spelling(part, serial)
        its_part = phrase("It is a {part}", part=part)
        for started in self.known.open_starts():
            if (started.subject.part, started.subject.serial) == (part, serial):
                return self.go_on_with(started)
        for started in self.known.open_starts(serial):  # of another part, and in the list
            if self.log.job(started.subject.job).is_parked:
                own: Choices = {Action.NEW: (its_part, lambda: self._begin(part, serial))}
                return self._offer_resume(started, own)
        for started in self.known.parked_elsewhere(serial):
            new = phrase("Start again") if started.subject.part == part else its_part
            return self._offer_move(started, {Action.NEW: (new, lambda: self._begin(part, serial))})
        for started in self.known.starts_elsewhere(serial):
            if started.subject.part == part and self.log.entries(started.subject.job)[1:]:
                return self._ask_to_park_it(started, lambda: self._begin(part, serial))
        for record in self.known.held_as_other_parts(part, serial):
            if not ((own_bearing := self.known.bearing(part, serial)) and own_bearing.exists):
                return self._ask_which_part(part, serial, record)
        return self._begin(part, serial)

    def _ask_which_part(self, part: str, serial: str, record: Record) -> Step:
        """Else a failed bearing would get a clean record as the part that the bench is set to."""
        other = record.subject.part

        def rework() -> Outcome:
            if other not in self.parts.recipes:
                raise InputError(phrase("There is no part file for {part}.", part=repr(other)))
            return self.take_up(other, serial)

        found = phrase(
            "The log has a {part} with this number. Its verdict is: {verdict}.",
            part=other,
            verdict=OUTCOMES[record.findings.verdict],
        )
        return choose(
            "identify.doubt",
            phrase("Which part is {serial}?", serial=serial),
            [found],
            (phrase("It is a {part}", part=other), rework),
            (
                phrase("It is another bearing, a {part}", part=part),
                lambda: self._begin(part, serial),
            ),
        )

    def _offer_move(self, started: Entry[Started], more: Choices | None = None) -> Step:
        def move() -> Outcome:
            self._check_bench(self.log.job(started.subject.job).recipe)
            return self.go_on_with(move_here(self.log, started, self.station.bench.name))

        serial = started.subject.serial
        there = started.event.bench
        title = (
            phrase("{serial} is parked at {bench}", serial=serial, bench=there)
            if there
            else phrase("{serial} is parked at another bench", serial=serial)
        )
        lines = (
            phrase(
                "The part is {part}. All work done at that bench still counts.",
                part=started.subject.part,
            ),
        )
        prompt = Prompt("identify.move", title, lines, phrase("Go on here"), _ANOTHER)
        return Question(
            replace(prompt, subject=started.subject), self._unless_another(serial, move), more
        )

    def _ask_to_park_it(self, started: Entry[Started], begin: Callable[[], Outcome]) -> Step:
        serial = started.subject.serial
        there = started.event.bench
        lines = (
            phrase("To go on here, park the bearing there. Wait a minute, and scan it again."),
            phrase("If you start again here, the work that was done there no longer counts."),
        )
        title = (
            phrase("{serial} is in work at {bench}", serial=serial, bench=there)
            if there
            else phrase("{serial} is in work at another bench", serial=serial)
        )
        prompt = Prompt(
            "identify.elsewhere", title, lines, phrase("Start again"), _ANOTHER, "doubt"
        )
        return Question(prompt, self._unless_another(serial, begin))

    def go_on_with(self, started: Entry[Started]) -> Outcome:
        """One that was parked and is scanned needs no question, unless something has changed."""
        if not self.log.holds(started):
            return self._offer_move(started)
        offer = self._offer_resume(started)
        as_left = self.log.job(started.subject.job).is_parked and not offer.prompt().warnings
        return offer.enter("") if as_left else offer

    def _begin(self, part: str, serial: str) -> Outcome:
        bearing = self.known.bearing(part, serial)
        last = bearing.last_worked if bearing else None
        if last is None:
            self.batch.check_a_new_bearing(part)

        def begin(remarks: Remarks) -> Outcome:
            self._check_bench(self.parts.recipes[part])
            papers = self.batch.papers_for(part, last.findings if last else None)
            start = partial(self._start, part, serial, bearing, remarks, papers=papers)
            return self._offer_rework(serial, bearing, last, start) if bearing and last else start()

        return self.parts.with_changes_offered(part, begin)

    def _check_bench(self, recipe: Recipe) -> None:
        for stage in plan_for(recipe):
            stage.check(self.station)
        refuse_unchecked(checkable(self.station))

    def _unless_another(self, serial: str, then: Callable[[], Outcome]) -> Callable[[str], Outcome]:
        def respond(text: str) -> Outcome:
            same = not text.strip() or any(
                same_serial(serial, spelling) for spelling in spellings(clean_text(text))
            )
            if not same and (len(text.strip()) < SHORTEST_SCAN or text.strip().lower() == "yes"):
                raise InputError(phrase("Press only Enter for yes, or F2 for no."))
            return then() if same else self.scanned(text)

        return respond

    def _offer_rework(
        self, serial: str, bearing: Bearing, last: Record, start: Callable[..., Started]
    ) -> Step:
        when = figures.local_time(last.time)
        verdict = OUTCOMES[last.findings.verdict]
        lines = [phrase("Verdict: {verdict} (logged {time}).", time=when, verdict=verdict)]
        if bearing.status != last.findings.verdict:
            lines.append(MEANINGS[bearing.status])
        lines += what_was_found((bearing.record or last).findings, last.findings)
        choices = Choices()
        recipe = self.parts.recipes[last.subject.part]
        if bearing.is_as_recorded and (stages := spared(recipe, last.findings)):
            names = joined(dict.fromkeys(stage.name for stage in stages))
            lines.append(
                phrase(
                    "If the bearing stays assembled, these need not be done again: {stages}.",
                    stages=names,
                )
            )
            choices[Action.REPEAT] = (
                phrase("It stays assembled"),
                partial(start, stays_assembled=True),
            )
        if self.log.holds(last):
            title = phrase("{serial} has been here before", serial=serial)
        elif there := last.findings.bench:
            title = phrase("{serial} has been at {bench} before", serial=serial, bench=there)
        else:
            title = phrase("{serial} has been at another bench before", serial=serial)
        enter = phrase("Rework from the start") if choices else phrase("Rework")
        prompt = Prompt("identify.rework", title, tuple(lines), enter, _ANOTHER, "doubt")
        prompt = replace(prompt, ways=tuple(choices))
        own = Papers.of(last.findings)
        now = self.batch.papers_for(last.subject.part, last.findings)
        if own.order and own.order != now.order:
            change = phrase(
                "The bearing belongs to order {old}. The rework is logged under order {new}.",
                old=own.order,
                new=now.order or "",
            )
            keep = partial(self._keep_its_papers, serial, last)
            choices[Action.KEEP] = (phrase("Keep order {order}", order=own.order), keep)
            prompt = replace(prompt, warnings=(change,))
        return Question(prompt, self._unless_another(serial, start), choices)

    def _keep_its_papers(self, serial: str, last: Record) -> Outcome:
        self.batch.just_given.clear()
        return self._begin(last.subject.part, serial)

    def _offer_resume(self, started: Entry[Started], more: Choices | None = None) -> Step:
        newest = self.parts.newest(started.subject.part)
        if newest and self.parts.is_superseded(
            newest
        ):  # the job came from a bench with a newer one
            newest = None

        def changed(*, keep_part_file: bool = False) -> Resumption:
            job = self.log.job(started.subject.job)
            recipe = job.recipe if keep_part_file else newest or job.recipe
            return resumption(job, recipe, self.station)

        def resume(*, keep_part_file: bool = False) -> Resumed:
            self.claims.take(started.subject)
            if started not in self.known.open_starts():
                self._put_off.add(started.subject.job)
                raise InputError(
                    phrase(
                        "{serial} has just been finished at another bench.",
                        serial=started.subject.serial,
                    )
                )
            going_on = changed(keep_part_file=keep_part_file)
            self._check_bench(going_on.recipe)
            if differences(self.log.job(started.subject.job).recipe, going_on.recipe):
                self.parts.check_release(going_on.recipe)
            part_file = going_on.recipe.text if going_on.changes else None
            drops = going_on.drops if going_on.changes else ()
            folder = self._picture_folder(going_on.recipe)
            return Resumed(*self.attendance(), part_file, going_on.changes, drops, folder)

        def close() -> Cancelled:
            self.claims.take(started.subject)
            return Cancelled()

        def put_off() -> Outcome:
            self._put_off.add(started.subject.job)
            return None

        when = figures.local_time(started.time)
        operator = started.event.operator
        now = changed()
        begun = phrase(
            "{part}, begun {time} by {operator}.",
            part=started.subject.part,
            time=when,
            operator=operator,
        )
        lines = (begun, now.consequence)
        choices: Choices = {
            Action.BACK: (phrase("Not now"), put_off),
            **self.more_choices(),
            **(more or {}),
        }
        if now.may_keep_part_file:
            choices[Action.KEEP] = (
                phrase("Keep the old file"),
                lambda: resume(keep_part_file=True),
            )
        warnings = a_few(now.changes)
        if record := self._lost_verdict(started):
            judged = phrase(
                "The plant already has a verdict from this job: {verdict}.",
                verdict=OUTCOMES[record.findings.verdict],
            )
            warnings = (judged, *warnings)
            job = self.log.job(started.subject.job)
            # That verdict may know nothing of what was found or changed after a restart.
            if record.findings.verdict == "fail" or not job.has_worked_since_a_restart:
                choices[Action.CLOSE] = (phrase("Close the job"), close)
        elif self._is_overtaken(started):
            warnings = (_OVERTAKEN, *warnings)
            choices[Action.CLOSE] = (phrase("Close the job"), close)
        tone: Tone = "doubt" if warnings else "neutral"
        title = phrase("Resume {serial}?", serial=started.subject.serial)
        prompt = Prompt(
            "identify.resume", title, lines, phrase("Resume"), _ANOTHER, tone, None, warnings
        )
        prompt = replace(prompt, subject=started.subject)
        return Question(prompt, self._unless_another(started.subject.serial, resume), choices)

    def _is_overtaken(self, started: Entry[Started]) -> bool:
        """Say whether another bench, or a branch that a restore has lost, has done later work."""
        bearing = self.known.bearing(started.subject.part, started.subject.serial)
        own = {entry.hash for entry in self.log.entries(started.subject.job)}
        lines = bearing.lines if bearing else ()
        of_the_job = [line for line in lines if line.subject.job == started.subject.job]
        is_replaced = bearing and any(
            one.touched and one not in bearing.unreplaced for one in of_the_job
        )
        return bool(is_replaced) or not all(line.work <= own for line in of_the_job)

    def _lost_verdict(self, started: Entry[Started]) -> Record | None:
        """The job's record on a branch that a restore has lost."""
        logged = self.known.logged(started.subject.serial)
        return next((one for one in logged if one.subject.job == started.subject.job), None)

    def _start(
        self,
        part: str,
        serial: str,
        bearing: Bearing | None,
        remarks: Remarks,
        *,
        papers: Papers,
        stays_assembled: bool = False,
    ) -> Started:
        subject = Subject(uuid.uuid4().hex, part, serial, self.station.bench.simulated)
        self.claims.take(subject)
        # Only the claim keeps other benches out, so look again now that it is held.
        in_work = any(job.subject.bearing == subject.bearing for job in self.known.open_starts())
        if in_work or _hashes(self.known.bearing(part, serial)) != _hashes(bearing):
            raise InputError(
                phrase(
                    "Another bench has just worked on {serial}. Enter the number again.",
                    serial=serial,
                )
            )
        self.laid_out = part
        last = bearing.last_worked if bearing else None
        if last is None:
            self.batch.just_given.clear()
        return Started(
            *self.attendance(),
            self.parts.recipes[part].text,
            follows=self.log.last_serial(),
            rework_of=last.subject.job if last else None,
            former_setting=last.findings.setting if last else None,
            former_unsure=bool(
                last and last.findings.setting_unsure and last.findings.method == "grinding"
            ),
            order=papers.order,
            lot=papers.lot,
            knew=_hashes(bearing),
            clock_was=self.log.time_ahead(),
            former=last.findings if last else None,
            stays_assembled=stays_assembled,
            customer=papers.customer,
            remarks=remarks,
            picture_folder=self._picture_folder(self.parts.recipes[part]),
            heard=heard_so_far(self.log),
        )

    def _picture_folder(self, recipe: Recipe) -> str | None:
        """The log's copy of a part file is in no folder, so this bench's own file decides."""
        here = self.parts.recipes.get(recipe.id)
        return here.folder if here and recipe.pictures else None

    def renumber(self, job: Job, serial: str) -> Outcome:
        """The readings stay, so the job must not rest on the wrong bearing's history."""
        part = job.subject.part
        start = job.start.event
        subject = job.subject._replace(serial=self.known.spelling(part, serial))
        if subject.bearing == job.subject.bearing:
            raise InputError(
                phrase("The bearing already has that number. Scan the correct number.")
            )
        bearing = self.known.bearing(part, serial)
        last = bearing.last_worked if bearing else None
        if bearing and bearing.in_work:
            raise InputError(
                phrase(
                    "{serial} is open too. Finish or abandon one of the two first.", serial=serial
                )
            )
        ground = [start.former_setting, last and last.findings.setting]
        is_ground = getattr(getattr(job.recipe, "adjustment", None), "method", "") == "grinding"
        if start.stays_assembled or (is_ground and (any(ground) or start.former_unsure)):
            raise InputError(
                phrase(
                    "The work depends on an earlier record, so the number cannot be changed. "
                    "Abandon this job, and scan the right bearing."
                )
            )

        def change() -> Renumbered:
            try:
                self.claims.take(subject)
            except InputError:
                self.claims.take(job.subject)
                raise
            rework_of = last.subject.job if last else None
            knew = known_at_the_start(self.log, job.start, bearing) if bearing else ()
            return Renumbered(job.subject.serial, rework_of, knew, found_by_the_serial(job))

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

    def attendance(self) -> tuple[str, str, tuple[GaugeUsed, ...], str, str | None]:
        gauges = tuple(gauge.identify() for gauge in self.station.gauges.values())
        return (
            self.known.rules().name_of(self.operator(), "assemble"),  # they may have left since
            self.station.bench.name,
            gauges,
            release.program(),
            release.commit(),
        )


def _hashes(bearing: Bearing | None) -> tuple[str, ...]:
    return bearing.known_work if bearing else ()
