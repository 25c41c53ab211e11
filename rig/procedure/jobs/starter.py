"""A serial number leads to a new job, to rework, or to the bearing's open job."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from rig import figures
from rig.errors import InputError
from rig.log.bearings import heard_so_far
from rig.log.model.events import Entry, Started
from rig.log.model.reasons import MEANINGS
from rig.log.model.records import Record, Subject
from rig.log.model.status import Bearing
from rig.log.model.wording import OUTCOMES
from rig.procedure.flow.rework import rest_on_an_abandoned_job, spared, what_was_found
from rig.procedure.jobs.orders import OrderAndLot
from rig.procedure.jobs.part_files import Remarks
from rig.procedure.jobs.resuming import JobResumer
from rig.procedure.jobs.scans import doubt
from rig.procedure.jobs.workplace import ANOTHER_SERIAL, Workplace, offer
from rig.procedure.step import Choices, Outcome, Step
from rig.procedure.view import Action, Prompt
from rig_text import joined, phrase


class JobStarter:
    def __init__(
        self, place: Workplace, resumer: JobResumer, on_scan: Callable[[str], Outcome]
    ) -> None:
        """`on_scan` takes another serial number that is given at one of the questions."""
        self._place = place
        self._directory = place.directory
        self._resumer = resumer
        self._on_scan = on_scan
        self.last_part = ""  # whose tools are on the bench

    def take_up(self, part: str, serial: str) -> Outcome:
        serial = self._directory.spelling(part, serial)
        its_part = phrase("It is a {part}", part=part)
        for started in self._directory.open_starts():
            if (started.subject.part, started.subject.serial) == (part, serial):
                return self._resumer.go_on_with(started)
        for started in self._directory.open_starts(serial):  # of another part, and in the list
            if self._directory.log.job(started.subject.job).is_parked:
                own: Choices = {Action.NEW: (its_part, lambda: self._begin(part, serial))}
                return self._resumer.offer_to_resume(started, own)
        for started in self._directory.parked_elsewhere(serial):
            new = phrase("Start again") if started.subject.part == part else its_part
            return self._resumer.offer_to_move(
                started, {Action.NEW: (new, lambda: self._begin(part, serial))}
            )
        for started in self._directory.starts_elsewhere(serial):
            if (
                started.subject.part == part
                and self._directory.log.entries(started.subject.job)[1:]
            ):
                return self._ask_to_park_it(started, lambda: self._begin(part, serial))
        for record in self._directory.held_as_other_parts(part, serial):
            if not ((own_bearing := self._directory.bearing(part, serial)) and own_bearing.exists):
                return self._ask_which_part(part, serial, record)
        return self._begin(part, serial)

    def _ask_which_part(self, part: str, serial: str, record: Record) -> Step:
        """Without this question, a failed bearing could get a clean record as another part."""
        other = record.subject.part

        def rework() -> Outcome:
            if other not in self._place.parts.recipes:
                raise InputError(phrase("There is no part file for {part}.", part=repr(other)))
            return self.take_up(other, serial)

        found = phrase(
            "The log has a {part} with this number. Its verdict is: {verdict}.",
            part=other,
            verdict=OUTCOMES[record.findings.verdict],
        )
        return doubt(
            phrase("Which part is {serial}?", serial=serial),
            found,
            (phrase("It is a {part}", part=other), rework),
            (
                phrase("It is another bearing, a {part}", part=part),
                lambda: self._begin(part, serial),
            ),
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
            "identify.elsewhere", title, lines, phrase("Start again"), ANOTHER_SERIAL, "doubt"
        )
        return offer(prompt, serial, on_yes=begin, on_scan=self._on_scan)

    def _begin(self, part: str, serial: str) -> Outcome:
        bearing = self._directory.bearing(part, serial)
        last = bearing.last_worked if bearing else None
        if last is None:
            self._place.batch.check_a_new_bearing(part)

        def begin(remarks: Remarks) -> Outcome:
            self._place.check_for(self._place.parts.recipes[part])
            order_and_lot = self._place.batch.order_and_lot(part, last.findings if last else None)
            start = partial(
                self._start, part, serial, bearing, remarks, order_and_lot=order_and_lot
            )
            return self._offer_rework(serial, bearing, last, start) if bearing and last else start()

        return self._place.parts.with_changes_offered(part, begin)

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
        recipe = self._place.parts.recipes[last.subject.part]
        stages = spared(recipe, last.findings) if bearing.is_as_recorded else []
        if rest_on_an_abandoned_job(stages, last.findings):
            lines.append(
                phrase("The abandoned job's values may be of another bearing, so start again.")
            )
        elif stages:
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
        if self._directory.log.holds(last):
            title = phrase("{serial} has been here before", serial=serial)
        elif there := last.findings.bench:
            title = phrase("{serial} has been at {bench} before", serial=serial, bench=there)
        else:
            title = phrase("{serial} has been at another bench before", serial=serial)
        enter = phrase("Rework from the start") if choices else phrase("Rework")
        prompt = Prompt("identify.rework", title, tuple(lines), enter, ANOTHER_SERIAL, "doubt")
        prompt = replace(prompt, ways=tuple(choices))
        own = OrderAndLot.of(last.findings)
        now = self._place.batch.order_and_lot(last.subject.part, last.findings)
        if own.order and own.order != now.order:
            change = phrase(
                "The bearing belongs to order {old}. The rework is logged under order {new}.",
                old=own.order,
                new=now.order or "",
            )
            keep = partial(self._keep_its_order, serial, last)
            choices[Action.KEEP] = (phrase("Keep order {order}", order=own.order), keep)
            prompt = replace(prompt, warnings=(change,))
        return offer(prompt, serial, on_yes=start, on_scan=self._on_scan, choices=choices)

    def _keep_its_order(self, serial: str, last: Record) -> Outcome:
        self._place.batch.just_given.clear()
        return self._begin(last.subject.part, serial)

    def _start(
        self,
        part: str,
        serial: str,
        bearing: Bearing | None,
        remarks: Remarks,
        *,
        order_and_lot: OrderAndLot,
        stays_assembled: bool = False,
    ) -> Started:
        subject = Subject(uuid.uuid4().hex, part, serial, self._place.station.bench.simulated)
        self._place.claims.take(subject)
        # Only the claim keeps other benches out, so look again now that it is held.
        in_work = any(
            job.subject.bearing == subject.bearing for job in self._directory.open_starts()
        )
        if in_work or _hashes(self._directory.bearing(part, serial)) != _hashes(bearing):
            raise InputError(
                phrase(
                    "Another bench has just worked on {serial}. Give the number again.",
                    serial=serial,
                )
            )
        self.last_part = part
        last = bearing.last_worked if bearing else None
        if last is None:
            self._place.batch.just_given.clear()
        return Started(
            *self._place.attendance(),
            self._place.parts.recipes[part].text,
            follows=self._directory.log.last_serial(),
            rework_of=last.subject.job if last else None,
            former_setting=last.findings.setting if last else None,
            former_unsure=bool(
                last and last.findings.setting_unsure and last.findings.method == "grinding"
            ),
            order=order_and_lot.order,
            lot=order_and_lot.lot,
            knew=_hashes(bearing),
            clock_was=self._directory.log.time_ahead(),
            former=last.findings if last else None,
            stays_assembled=stays_assembled,
            customer=order_and_lot.customer,
            remarks=remarks,
            picture_folder=self._place.picture_folder(self._place.parts.recipes[part]),
            heard=heard_so_far(self._directory.log),
        )


def _hashes(bearing: Bearing | None) -> tuple[str, ...]:
    return bearing.known_work if bearing else ()
