"""The screws are tightened crosswise: in rounds, by hand or with a wrench that reports each."""

from dataclasses import replace
from statistics import median

from msgspec import structs

from rig.calc.fixing_screws import crosswise
from rig.errors import InputError
from rig.log.model.job import Job
from rig.log.model.steps import (
    LeftToHand,
    RoundConfirmed,
    ScrewFault,
    ScrewTightened,
    ScrewVouchedFor,
    StepEvent,
)
from rig.procedure.gauges.fitness import usable_gauge
from rig.procedure.gauges.station import BenchGauge, Station
from rig.procedure.instructions.screw_count import ScrewCount, counted
from rig.procedure.step import AtOnce, Choices, Context, Outcome, Question, Step, confirm
from rig.procedure.view import Action, Prompt, ScrewPicture
from rig.setup.parts.common import Screws
from rig.setup.roles import WRENCH
from rig_drivers.readings import Report, Tightening
from rig_text import figure, phrase, phrase_in, plural

# These are our assumptions.
USUAL_TOLERANCE = 0.1  # of the torque
_SAME_PROGRAM = 0.03  # of the torque
_LEAST_USUAL_ANGLE = 6.0  # degrees; with less, the angle tells nothing
_HARDLY_TURNED = 0.25  # of the usual angle
# The angle can mislead, and not every wrench reports a loosening.
_VOUCHING = {"twice": phrase("It was another screw"), "tight": phrase("I had loosened it")}
MISSED_AND_NOT_COUNTED = phrase(
    "The wrench was used while it was not connected. Not all of those screws can be counted."
)


def torque_wrench(torque: str | None) -> str:
    """Name the tool with its setting, unless that depends on the screw's grade or the drawing."""
    if torque is None:
        return phrase_in("tool", "torque wrench")
    return phrase("torque wrench for {torque}", torque=torque)


def wrench_for(screws: Screws) -> str:
    return torque_wrench(screws.tightening if screws.full_torque else None)


def _what_to_tighten(screws: Screws, torque: str) -> str:
    if screws.screws and screws.screw:
        return plural(
            "Tighten the {size} screw to {torque}.",
            "Tighten the {count} {size} screws to {torque}.",
            screws.screws,
            size=screws.screw,
            torque=torque,
        )
    if screws.screws:
        return plural(
            "Tighten the screw to {torque}.",
            "Tighten the {count} screws to {torque}.",
            screws.screws,
            torque=torque,
        )
    if screws.screw:
        return phrase("Tighten the {size} screws to {torque}.", size=screws.screw, torque=torque)
    return phrase("Tighten the screws to {torque}.", torque=torque)


def tighten_prompt(key: str, screws: Screws, *warnings: str, share: float = 1.0) -> Prompt:
    lines = [_what_to_tighten(screws, screws.in_words(share))]
    if screws.screw and not screws.full_torque:
        lines.append(phrase("The grade is stamped on the screw's head."))
    picture = ScrewPicture(crosswise(screws.screws)) if screws.screws else None
    if picture:
        lines.append(phrase("Go in the order of the numbers."))
    return Prompt(
        key,
        phrase("Tighten crosswise"),
        tuple(lines),
        picture=picture,
        warnings=warnings,
        torque=screws.full_torque and share * screws.full_torque,
    )


def check_the_wrench(station: Station, screws: Screws) -> None:
    if WRENCH not in station.gauges or usable_gauge(station, WRENCH).typed:
        return
    if not (screws.screws and screws.full_torque):
        raise InputError(
            phrase(
                "This bench's wrench counts the screws and checks their torque. In the part file, "
                "give screws, and torque or else screw and grade."
            )
        )


def tightening_step(
    context: Context, screws: Screws, prompt: Prompt, done: StepEvent, choices: Choices
) -> Step:
    """`prompt` is that of a single round by hand, and `done` the event once all are tight."""
    job = context.job
    wrench = context.station.gauges.get(WRENCH)
    if wrench is None and not screws.stages[1:]:
        return confirm(prompt, done, choices)
    count = counted(job.under(done.stage), screws)
    if count.is_complete:
        if job.last_withdrawn and job.last_withdrawn.seq > job.done[-1].seq:
            tight = Prompt(prompt.key, phrase("All screws are tight"), (), phrase("Go on"))
            return confirm(tight, done, choices)
        if wrench:
            wrench.was_lost = False
        return AtOnce(prompt, done)
    shown = tighten_prompt(prompt.key, screws, *prompt.warnings, share=count.share)
    if wrench and not (wrench.typed or count.by_hand):
        return _NextScrew(job, done.stage, wrench, count, shown, choices)
    so_far = plural(
        "The first screw is tight already.",
        "The first {count} screws are tight already.",
        len(count.torques),
    )
    rest = [so_far] if count.torques else []
    title = shown.title
    if (rounds := len(count.shares)) > 1:
        title = phrase(
            "Tighten crosswise, round {round} of {rounds}", round=count.round, rounds=rounds
        )
    used = (wrench.identify(),) if wrench and wrench.typed else ()
    confirmed = RoundConfirmed(done.stage, used, count.round)
    unmended = [_advice(count.bad, screws.in_words(count.share))] if count.bad else []
    lines = (*shown.lines, *rest)
    warnings = (*shown.warnings, *unmended)
    return confirm(replace(shown, title=title, lines=lines, warnings=warnings), confirmed, choices)


class _NextScrew(Question):
    def __init__(
        self,
        job: Job,
        stage: str,
        wrench: BenchGauge,
        count: ScrewCount,
        by_hand: Prompt,
        more: Choices,
    ) -> None:
        self._job = job
        self._stage = stage
        self._wrench = wrench
        self._count = count
        screws = count.screws
        last = count.last
        self._torque = count.share * (screws.full_torque or 0.0)
        self._tolerance = screws.torque_tolerance or USUAL_TOLERANCE
        choices = more | {
            Action.TYPED: (phrase("Finish by hand"), lambda: LeftToHand(stage, (), count.round))
        }
        if last and last.fault in _VOUCHING:
            vouched = ScrewVouchedFor(stage, (), count.round)
            choices[Action.NEW] = (_VOUCHING[last.fault], lambda: vouched)
        done = len(count.torques)
        wanted = screws.in_words(count.share)
        lines = [phrase("Go in the order of the numbers. Only the count of screws is checked.")]
        if (rounds := len(count.shares)) > 1:
            lines.insert(0, phrase("Round {round} of {rounds}.", round=count.round, rounds=rounds))
        if count.must_be_loosened and not count.has_begun:
            lines.insert(0, phrase("First loosen every screw that is still tight."))
        if last and not last.fault:
            torque = figure(f"{last.torque:.3g} Nm")
            lines.append(phrase("The last screw had {torque}.", torque=torque))
        prompt = Prompt(
            f"{by_hand.key}.screw",
            phrase(
                "Screw {number} of {screws}: tighten to {torque}",
                number=done + 1,
                screws=screws.screws or 0,
                torque=wanted,
            ),
            tuple(lines),
            None,
            tone="bad" if last and last.fault not in (None, "loosened") else "neutral",
            picture=ScrewPicture(crosswise(screws.screws or 1), done),
            torque=by_hand.torque,
            warnings=(*by_hand.warnings, *([_advice(last, wanted)] if last and last.fault else [])),
        )
        super().__init__(prompt, lambda _: None, choices)

    @property
    def reads(self) -> tuple[str]:
        return (WRENCH,)

    def prompt(self) -> Prompt:
        """Finishing by hand is offered only if the wrench may miss or misjudge a screw."""
        prompt = super().prompt()
        may_have_missed = (
            self._wrench.was_lost or self._wrench.fault or self._job.resumed_at > self._count.began
        )
        if may_have_missed or (self._count.bad and self._count.bad.fault == "program"):
            return prompt
        return replace(
            prompt, actions={a: t for a, t in prompt.actions.items() if a != Action.TYPED}
        )

    def hear(self, role: str, report: Report) -> Outcome:
        count = self._count
        if role != WRENCH or not isinstance(report, Tightening):
            return None
        if report.id in self._job.wrench_results or (report.loosens and not count.has_begun):
            return None
        # The technician saw no advice meanwhile. So the result after a bad screw need not be its
        # repair, and only the angle can show that a screw was tried again.
        if report.missed and not report.loosens and (count.bad or report.angle is None):
            raise InputError(MISSED_AND_NOT_COUNTED)
        result = ScrewTightened(
            self._stage,
            (self._wrench.identify(),),
            count.round,
            round(report.torque, 6),
            report.angle,
            report.id,
            target=report.target and round(report.target, 6),
        )
        if report.loosens:
            return structs.replace(result, fault="loosened")
        # A wrench that is set to the full torque can be stopped by eye in the first rounds.
        is_set = _is_near(report.target, self._torque, _SAME_PROGRAM)
        if not (is_set or _is_near(report.target, count.screws.full_torque or 0, _SAME_PROGRAM)):
            return structs.replace(result, fault="program")
        if not _is_near(report.torque, self._torque, self._tolerance):
            return structs.replace(result, fault="low" if report.torque < self._torque else "high")
        if fault := self._hardly_turned(report.angle):
            return structs.replace(result, fault=fault)
        return (
            structs.replace(result, fault="rejected") if is_set and report.ok is False else result
        )

    def _hardly_turned(self, angle: float | None) -> ScrewFault | None:
        """A screw with too little torque turns only the rest of the way."""
        bad = self._count.bad
        others = self._count.angles or ([bad.angle] if bad and bad.angle else [])
        usual = median(others or [0.0])
        missing = 1 - bad.torque / self._torque if bad else 1.0
        is_loose = missing > self._tolerance
        usual *= missing if is_loose else 1.0
        if angle is None or usual < _LEAST_USUAL_ANGLE or angle >= _HARDLY_TURNED * usual:
            return None
        return "twice" if is_loose else "tight"


def _is_near(value: float | None, wanted: float, share: float) -> bool:
    return value is None or abs(value - wanted) <= share * wanted + 1e-9


def _advice(screw: ScrewTightened, wanted: str) -> str:
    torque = figure(f"{screw.torque:.3g} Nm")
    target = figure(f"{screw.target or 0:.3g} Nm")
    return {
        "low": phrase("{torque} is too little. Tighten the same screw again.", torque=torque),
        "high": phrase(
            "{torque} is too much. Loosen that screw, and tighten it again.", torque=torque
        ),
        "rejected": phrase("The wrench has rejected that screw. Loosen it, and tighten it again."),
        "program": phrase(
            "The wrench is set to {target}. Choose the program for {wanted}. "
            "Then loosen that screw, and tighten it again.",
            target=target,
            wanted=wanted,
        ),
        "twice": phrase("That screw hardly turned, so it was tight already. Find the loose screw."),
        "tight": phrase("The bad screw hardly turned. Loosen it first, and tighten it again."),
        "loosened": phrase("A screw was loosened. Tighten that screw again."),
    }[screw.fault or ""]
