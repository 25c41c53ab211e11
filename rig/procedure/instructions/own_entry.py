"""A step of the shop's own, at which something is typed or scanned.

A value without limits is stored as text. It is a result all the same, and it is judged if the part
file gains limits before the verdict.
"""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.model.events import Entry
from rig.log.model.job import Job, only
from rig.log.model.records import Findings
from rig.log.model.results import SHOP_PREFIX, Characteristic, Result
from rig.log.model.steps import DialsRead, Measurement, Repeated, StepEvent, TextEntered
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.illustration import illustrated, with_pictures
from rig.procedure.instructions.own_value import check_the_gauge, unjudged_result, value_step
from rig.procedure.step import AtOnce, Basis, Context, Outcome, Stage, Step, ask_text
from rig.procedure.view import Field
from rig.setup.parts.own_steps import OwnStep
from rig_text import phrase


class OwnEntry(Stage):
    def __init__(self, name: str, step: OwnStep) -> None:
        self.name = name
        self._is_a_value = bool(step.value)
        self.key = f"own.{step.name}"
        self._step = step
        self.criteria = dict(step) | {"picture": None}  # a new picture undoes no measurement
        label = step.scan or step.value or ""
        self._wanted = Characteristic(
            SHOP_PREFIX + step.name, label, "own", step.unit or "", step.lower, step.upper
        )
        self.characteristics = [self._wanted] if step.value else []
        self.texts = [] if step.has_limits else [label]

    def next_step(self, context: Context) -> Step | None:
        if self.is_finished(context.job):
            return None
        if self._step.scan:
            step = self._scan(context.job.subject.serial)
        else:
            step = value_step(self.key, self._step, self._wanted, context)
        picture = None if isinstance(step, AtOnce) else self._step.picture  # nobody would see it
        return illustrated(step, context.job, self.key, picture)

    def check(self, station: Station) -> None:
        check_the_gauge(station, self._step)

    def is_finished(self, job: Job) -> bool:
        last = self._last(job)
        is_unjudged = isinstance(last, TextEntered) and self._step.has_limits
        return not (last is None or isinstance(last, Repeated | DialsRead) or is_unjudged)

    def _last(self, job: Job) -> StepEvent | None:
        return next((entry.event for entry in reversed(job.under(self.key))), None)

    def rests_on(self, entry: Entry[StepEvent], job: Job) -> Collection[Basis]:
        """A value such as the overall height changes when the screws are tightened anew."""
        bases = set(super().rests_on(entry, job))
        if not self._is_a_value:
            bases.remove(Basis.SCREWS)
        if isinstance(entry.event, TextEntered):
            bases.remove(Basis.CRITERIA)
        if self._was_found_by_the_serial(entry, job):
            bases.add(Basis.SERIAL)
        return bases

    def _was_found_by_the_serial(self, entry: Entry[StepEvent], job: Job) -> bool:
        """What was typed after the file's value was discarded is the bearing's own."""
        entries = job.under(self.key)
        read = (e.event for e in entries if isinstance(e.event, Measurement | TextEntered))
        is_from_a_file = any(gauge.driver == "table" for one in read for gauge in one.instruments)
        discards = only(Repeated, entries)
        is_typed = bool(discards) and entry.seq > discards[0].seq
        return is_from_a_file and not (self._step.of or is_typed)

    def undecided(self, job: Job) -> Sequence[Result]:
        last = self._last(job)
        return list(last.measured.values()) if isinstance(last, DialsRead) else []

    def add_to(self, findings: Findings, job: Job) -> Findings:
        findings = with_pictures(findings, (entry.event for entry in job.under(self.key)))
        last = self._last(job)
        if not isinstance(last, TextEntered):
            return findings
        results = [unjudged_result(self._wanted, last)] if self._is_a_value else []
        return replace(
            findings,
            results=(*findings.results, *results),
            entered=(*findings.entered, (self._wanted.label, last.entered)),
        )

    def _scan(self, serial: str) -> Step:
        def take(text: str) -> Outcome:
            if text == serial:
                raise InputError(
                    phrase(
                        "That is the bearing's own number. Scan: {label}.", label=self._wanted.label
                    )
                )
            return TextEntered(self.key, text)

        return ask_text(self.key, self._step.text, Field(self._wanted.label), take)
