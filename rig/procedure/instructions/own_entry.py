"""A step of the shop's own at which something is typed or scanned."""

from collections.abc import Sequence

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.results import SHOP_PREFIX, Characteristic, Result
from rig.log.model.steps import DialsRead, Repeated, TextEntered
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.illustration import illustrated, with_pictures
from rig.procedure.instructions.own_value import check_the_gauge, value_step
from rig.procedure.step import AtOnce, Context, Outcome, Stage, Step, ask_text
from rig.procedure.view import Field
from rig.setup.parts.own_steps import OwnStep
from rig_text import phrase


class OwnEntry(Stage):
    def __init__(self, name: str, step: OwnStep) -> None:
        self.name = name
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
        return any(not isinstance(e.event, Repeated | DialsRead) for e in job.under(self.key))

    def undecided(self, job: Job) -> Sequence[Result]:
        last = [entry.event for entry in job.under(self.key)][-1:]
        return [r for read in last if isinstance(read, DialsRead) for r in read.measured.values()]

    def add_to(self, findings: Findings, job: Job) -> Findings:
        entered = [(self._wanted.label, one.entered) for one in job.steps(TextEntered, self.key)]
        findings = with_pictures(findings, (entry.event for entry in job.under(self.key)))
        return replace(findings, entered=(*findings.entered, *entered))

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
