"""Everything at the bench that outlasts a job."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from rig import adjust, release
from rig.errors import InputError
from rig.log.bench.claims import Claims
from rig.log.model.gauges import GaugeUsed
from rig.log.model.serials import same_serial
from rig.log.model.tries import for_the_adviser
from rig.procedure.directory import BenchDirectory
from rig.procedure.gauge_check import refuse_unchecked
from rig.procedure.gauges.station import Station
from rig.procedure.jobs.orders import Batch
from rig.procedure.jobs.part_files import PartsInUse
from rig.procedure.jobs.scans import Classifier, Scan, spellings
from rig.procedure.plans import plan_for
from rig.procedure.step import Choices, Outcome, Question, Step
from rig.procedure.view import Field, Prompt
from rig.setup.fields import SHORTEST_SCAN, clean_text
from rig.setup.parts.wire_race import WireRace
from rig.setup.recipe import Recipe
from rig_text import phrase

ANOTHER_SERIAL = Field(phrase("Other serial number"), "confirm")


class Attendance(NamedTuple):
    """These are the first fields of the events that begin or resume a job."""

    operator: str
    bench: str
    instruments: tuple[GaugeUsed, ...]
    program: str
    commit: str | None


@dataclass(kw_only=True)
class Workplace:
    directory: BenchDirectory
    station: Station
    parts: PartsInUse
    batch: Batch
    claims: Claims
    operator: str = ""
    last_operator: str = ""  # since the program started

    def classify(self, text: str) -> Scan:
        classifier = Classifier(self.directory, self.parts, self.batch.orders, self.operator)
        return classifier.classify(text)

    def set_operator(self, name_or_badge: str) -> None:
        operator = name_or_badge and self.directory.rules().name_of(name_or_badge, "assemble")
        self.last_operator = operator or self.operator
        self.operator = operator

    def operators_language(self) -> str | None:
        try:
            person = self.directory.rules().person(self.operator) if self.operator else None
        except InputError:  # the next step reports what is wrong with the log
            return None
        return person.language if person else None

    def outlook(self, part: str, lot: str | None) -> list[str]:
        """Give what earlier bearings say of the part's stock and of measuring its play."""
        if not isinstance(recipe := self.parts.recipes.get(part), WireRace):
            return []
        earlier = self.directory.earlier(part, adjust.REMEMBERED)
        return adjust.outlook(recipe, *for_the_adviser(earlier, recipe, lot))

    def attendance(self) -> Attendance:
        return Attendance(
            # They may have been removed from the list of people since they began.
            operator=self.directory.rules().name_of(self.operator, "assemble"),
            bench=self.station.bench.name,
            instruments=tuple(gauge.identify() for gauge in self.station.gauges.values()),
            program=release.program(),
            commit=release.commit(),
        )

    def check_for(self, recipe: Recipe) -> None:
        """Raise `InputError` unless this bench can work that part now."""
        for stage in plan_for(recipe):
            stage.check(self.station)
        refuse_unchecked(list(self.station.gauges.values()))

    def check_serial(self, recipe: Recipe, serial: str) -> None:
        if not (recipe.takes(serial) or self.directory.is_a_bearing(serial)):
            raise InputError(
                phrase(
                    "{serial} is not a serial number of {part}. Scan the bearing's own label. "
                    "The serial numbers have the pattern {pattern}.",
                    serial=serial,
                    part=recipe.id,
                    pattern=recipe.serial_pattern or "",
                )
            )

    def picture_folder(self, recipe: Recipe) -> str | None:
        """The log's copy of a part file is in no folder, so this bench's own file decides."""
        here = self.parts.recipes.get(recipe.id)
        return here.folder if here and recipe.pictures else None


def offer(
    prompt: Prompt,
    serial: str,
    *,
    on_yes: Callable[[], Outcome],
    on_scan: Callable[[str], Outcome],
    choices: Choices | None = None,
) -> Step:
    """Offer to work on a bearing. Its own number means yes, and another number means that one."""

    def respond(text: str) -> Outcome:
        if not text or any(same_serial(serial, one) for one in spellings(clean_text(text))):
            return on_yes()
        if len(text) < SHORTEST_SCAN or text.lower() == "yes":
            raise InputError(phrase("For yes, go on without typing. For no, go back."))
        return on_scan(text)

    return Question(prompt, respond, choices)
