"""A record: what the log says of one finished job."""

from datetime import datetime
from enum import StrEnum
from itertools import groupby
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from rig.log.model.gauges import GaugeUsed
from rig.log.model.results import OutOfLimits, Result, Verdict, verdict_of
from rig.log.model.serials import serial_key
from rig.log.model.steps import Condition, PictureShown
from rig.log.model.stored import Stored
from rig.log.model.wording import OUTCOMES
from rig.setup.decision_rule import DecisionRule
from rig_text import joined, phrase, phrase_in, sentences

IMPORTED = "import-"  # how the job of an imported row starts


class Status(StrEnum):
    """Of a bearing. `states.py` has the moves between them."""

    PASS = "pass"
    CONCESSION = "concession"
    FAIL = "fail"
    CONFLICT = "conflict"
    IN_WORK = "in-work"
    ABANDONED = "abandoned"
    UNJUDGED = "unjudged"
    VOIDED = "voided"
    UNKNOWN = "unknown"

    @property
    def released(self) -> bool:
        return self in (Status.PASS, Status.CONCESSION)


class BearingKey(NamedTuple):
    """It is the same for all jobs on one bearing, however they spell its serial number."""

    part: str
    serial: str  # see `serial_key`
    simulated: bool


class Subject(NamedTuple):
    """The job and the bearing that an event is about."""

    job: str
    part: str
    serial: str
    simulated: bool

    @property
    def bearing(self) -> BearingKey:
        """An imported row with no serial number is a bearing of its own."""
        return BearingKey(self.part, serial_key(self.serial) or self.job, self.simulated)


class Findings(Stored, frozen=True):
    """What the event that closes a job holds."""

    kind: str
    operator: str
    verdict: Verdict
    results: tuple[Result, ...] = ()
    started: datetime | None = None  # for an imported record, when it was measured
    bench: str = ""
    method: str | None = None
    setting: float | None = None  # mm, as finally made
    stack: tuple[float, ...] | None = None
    assemblies: int | None = None
    # Setting, resistance, uncertainty, and its systematic part.
    tries: tuple[tuple[float, float, float, float], ...] = ()
    notes: tuple[str, ...] = ()
    reason: str | None = None  # of a concession or for abandoning
    conceded_by: str | None = None
    instruments: tuple[GaugeUsed, ...] = ()
    rework_of: str | None = None  # the job before
    imported_from: str | None = None
    remarks: tuple[tuple[str, str], ...] = ()  # heading and text, for the certificate
    tried_at: tuple[tuple[float, int], ...] = ()  # each try's place, and number of assembly
    measured_stacks: tuple[tuple[int, float], ...] = ()  # number of assembly, thickness in mm
    gauging: tuple[float, float] | None = None  # where the play vanished, and its uncertainty
    setting_unsure: bool = False  # a change had been ordered, and may have been made
    entered: tuple[tuple[str, str], ...] = ()  # name and text, from the shop's own steps
    order: str | None = None
    lot: str | None = None
    description: str | None = None
    drawing: str | None = None
    revision: str | None = None
    retests: tuple[OutOfLimits, ...] = ()  # dropped, and measured again
    left_failing: tuple[OutOfLimits, ...] = ()  # with no decision on them when the job was ended
    work: tuple[tuple[str, tuple[str, ...]], ...] = ()  # in order: an operator, and their stages
    granters: tuple[str, ...] = ()  # `conceded_by`, name by name
    skipped: tuple[str, ...] = ()  # the stages that were never finished
    stopped: bool = False  # failed on the operator's word, whatever was measured
    tightenings: int | None = None  # with the loose assembly for measuring the play
    knew: tuple[str, ...] | None = None  # `Bearing.known_work` when the job began
    program: str | None = None  # None before format 3
    commit: str | None = None
    decision_rule: DecisionRule = "usual"
    customer: str | None = None  # of the order
    screw_torques: tuple[float, ...] = ()  # in Nm: those that were measured in the last round
    conditions: tuple[Condition, ...] = ()  # the means over the pulls that the resistance rests on
    dimensions: tuple[str, float] | None = None  # the sum in words, and in mm
    pictures: tuple[PictureShown, ...] = ()
    touched: bool = False  # a step was confirmed, even if it was withdrawn; since format 4
    also_used: tuple[GaugeUsed, ...] = ()  # only for readings that no longer count; the same

    def __post_init__(self) -> None:
        if self.verdict in ("pass", "concession") and verdict_of(self.results) != self.verdict:
            raise ValueError(f"these results do not make a {self.verdict}")

    @property
    def blank(self) -> bool:
        """Given up before anything was set or measured, so it says nothing of the bearing."""
        measured = any(not result.for_information for result in self.results)
        nothing = not (measured or self.instruments or self.tries) and self.setting is None
        doubt = self.imported_from or self.setting_unsure or self.went_wrong or self._was_reopened
        return self.verdict == "abandoned" and nothing and not doubt

    @property
    def _was_reopened(self) -> bool:
        """Any step of a rework may have taken the bearing apart. Older formats do not list them."""
        stages = sum(len(did) for _, did in self.work)  # the verdict is one
        return bool(self.rework_of and self.program) and (self.touched or stages > 1)

    @property
    def went_wrong(self) -> bool:
        failed = any(result.verdict in ("fail", "concession") for result in self.results)
        return failed or bool(self.retests or self.left_failing)

    @property
    def gauges(self) -> list[str]:
        return list(dict.fromkeys(gauge.id for gauge in self.instruments if gauge.id))

    @property
    def conceded_by_operator(self) -> bool:
        if self.granters:
            return not {*map(str.casefold, self.granters)}.isdisjoint(
                map(str.casefold, self.operators)
            )
        listed = f", {self.conceded_by}, ".casefold()  # a name may hold a comma too
        return any(f", {name}, ".casefold() in listed for name in self.operators)

    @property
    def operators(self) -> list[str]:
        """In order. `operator` is the one who gave the verdict."""
        return list(dict.fromkeys(name for name, _ in self.work)) or [self.operator]

    @property
    def who_did_what(self) -> str:
        """Empty if it was one person."""
        shares = (phrase("{name}: {stages}.", name=n, stages=joined(did)) for n, did in self.work)
        return sentences(*shares) if len(self.operators) > 1 else ""

    @property
    def judged(self) -> list[Result]:
        """These are the final results, including those that are only for information."""
        return [result for result in self.results if not result.last_measured]

    @property
    def assembled(self) -> list[tuple[float, list[float]]]:
        """Each assembly's setting, and the resistances that were pulled on it."""
        numbers = [number for _, number in self.tried_at] or range(len(self.tries))
        runs = groupby(zip(numbers, self.tries, strict=True), lambda pair: pair[0])
        groups = ([one for _, one in run] for _, run in runs)
        return [(tries[0][0], [one[1] for one in tries]) for tries in groups]

    @property
    def pass_means(self) -> str:
        if all(result.admits(end) for result in self.results for end in result.extremes or ()):
            return phrase("Every value is within its limits")
        if any(result.no_place_within for result in self.results):
            return phrase("The mean is within its limits, but no single position is")
        return phrase("The mean is within its limits, but not every position is")

    @property
    def entered_texts(self) -> list[tuple[str, str]]:
        """This is what was entered, without the values that are among the results too."""
        labels = {result.label for result in self.results if result.for_information}
        return [(label, text) for label, text in self.entered if label not in labels]

    @property
    def headed_texts(self) -> list[tuple[str, str]]:
        """The remarks, and what was entered. Format 2 holds the latter among its remarks too."""
        return [*self.remarks, *(one for one in self.entered_texts if one not in self.remarks)]

    def with_results(self, results: tuple[Result, ...], verdict: Verdict) -> "Findings":
        """Replace the results. A corrected value also replaces its copy in `entered`."""
        corrected = {
            result.label: result.amount
            for result in results
            if result.for_information and result.source == "corrected"
        }
        entered = tuple((label, corrected.get(label, text)) for label, text in self.entered)
        return replace(self, results=results, verdict=verdict, entered=entered)

    def with_operator(self, name: str) -> "Findings":
        """The last operator's name, corrected."""
        work = tuple((name if who == self.operator else who, did) for who, did in self.work)
        return replace(self, operator=name, work=work)

    def remarking(self, *remarks: tuple[str, str]) -> "Findings":
        return replace(self, remarks=(*self.remarks, *remarks))

    def result(self, name: str) -> Result | None:
        return next((result for result in self.results if result.name == name), None)


AmendmentKind = Literal["corrected", "conceded", "settled", "voided"]


class Amendment(Struct, frozen=True):
    time: datetime
    by: str
    reason: str
    summary: str  # with the values that it replaced
    hash: str
    kind: AmendmentKind = "corrected"
    changes: tuple[str, ...] = ()  # the names of the fields


class Settlement(Struct, frozen=True):
    """A person's word that a record tells the bearing's present state."""

    hash: str  # of the amendment
    over: frozenset[str]  # the work, and the other settlements, that they set aside


class Record(Struct, frozen=True):
    """A closed job, with every later amendment applied."""

    subject: Subject
    time: datetime  # of the verdict
    findings: Findings
    hash: str  # of the closing event
    log: str = ""
    seq: int = 0
    origin: str = ""  # see `Entry`
    amendments: tuple[Amendment, ...] = ()
    voided: bool = False
    settlements: tuple[Settlement, ...] = ()
    former_serials: tuple[str, ...] = ()  # the keys of the numbers that it had, the first first
    rival_serials: tuple[str, ...] = ()  # those of corrections that crossed the one that counts
    # Only `rig.log.bearings` fills these in. Until it has, nothing is released.
    status: Status = Status.UNKNOWN  # of the bearing
    suspect: bool = False  # read from a log that is not intact
    stands: bool = False  # the status rests on this record

    @property
    def bearing(self) -> BearingKey:
        return self.subject.bearing

    @property
    def gauge_names(self) -> list[str]:
        bench = self.findings.bench or self.origin
        gauges = (*self.findings.instruments, *self.findings.also_used)
        return list(dict.fromkeys(gauge.known_as(bench) for gauge in gauges))

    @property
    def corrected(self) -> bool:
        return any(amendment.kind == "corrected" for amendment in self.amendments)

    @property
    def marks(self) -> list[str]:
        """What a list must say of it beside the verdict."""
        changed = self.status not in (self.findings.verdict, Status.VOIDED)
        marks = {
            phrase("SIMULATED"): self.subject.simulated,
            phrase("VOIDED"): self.voided,
            phrase_in("mark", "corrected"): self.corrected,
            phrase_in("mark", "conceded later"): any(
                one.kind == "conceded" for one in self.amendments
            ),
            phrase_in("mark", "imported"): self.findings.imported_from,
            phrase_in("mark", "rework"): self.findings.rework_of,
            phrase_in("mark", "retested"): self.findings.retests,
            phrase_in("mark", "last measured"): len(self.findings.judged)
            < len(self.findings.results),
        }
        now = [phrase("now {status}", status=OUTCOMES[str(self.status)])] if changed else []
        return [*(mark for mark, applies in marks.items() if applies), *now]
