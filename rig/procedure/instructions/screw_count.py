"""A tightening's events say how far it has got, and what the record is to say of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile

from msgspec.structs import replace

from rig.log.model.events import Entry
from rig.log.model.job import Job, ScrewState
from rig.log.model.records import Findings
from rig.log.model.steps import (
    LeftToHand,
    RoundConfirmed,
    Screwing,
    ScrewsLoosened,
    ScrewTightened,
    ScrewVouchedFor,
    StepEvent,
)
from rig.setup.parts.common import Screws
from rig_text import figure, phrase, plural, sentences


@dataclass
class ScrewCount:
    screws: Screws
    began: int  # the number of the event before it
    round: int = 1
    # Of this round, or of the last once it is over.
    torques: list[float] = field(default_factory=list)
    angles: list[float] = field(default_factory=list)
    taken_back: list[float] = field(default_factory=list)  # one of them may still be on its screw
    last: ScrewTightened | None = None
    bad: ScrewTightened | None = None  # the screw that is still to be done again
    must_be_loosened: bool = False  # all of them, as they may still be tight from before
    has_begun: bool = False
    by_hand: bool = False
    redone: int = 0
    vouched: int = 0

    @property
    def shares(self) -> tuple[float, ...]:
        return self.screws.stages or (1.0,)

    @property
    def share(self) -> float:
        return self.shares[self.round - 1]

    @property
    def is_complete(self) -> bool:
        return self.round > len(self.shares)

    def take(self, step: Screwing) -> None:
        match step:
            case ScrewTightened(fault=None):
                self._count(step)
            case ScrewTightened(fault="loosened"):
                # Unless it is the bad one, the wrench cannot say which it was.
                if self.torques and not self.bad:
                    self.taken_back.append(self.torques.pop())
                self.bad = None
            case ScrewTightened(fault="twice" | "tight"):
                pass
            case ScrewTightened():
                self.bad = step
                self.redone += 1
            case ScrewVouchedFor() if self.last:
                self.vouched += 1
                self._count(replace(self.last, angle=None))
            case LeftToHand():
                self.by_hand = True
            case RoundConfirmed():
                self._next_round()
        self.last = step if isinstance(step, ScrewTightened) else None
        self.has_begun = True

    def _count(self, screw: ScrewTightened) -> None:
        self.bad = None
        self.torques.append(screw.torque)
        self.angles += [] if screw.angle is None else [screw.angle]
        if len(self.torques) == self.screws.screws:
            self._next_round()

    def _next_round(self) -> None:
        self.round = self.round + 1
        self.bad = None
        if not self.is_complete:
            self.torques = []
            self.angles = []
            self.taken_back = []

    @property
    def in_words(self) -> str:
        torque = self.screws.tightening
        rounds = len(self.shares)
        measured = len(self.torques)
        said = [
            plural(
                "Tightened to {torque}.",
                "Tightened to {torque} in {count} rounds.",
                rounds,
                torque=torque,
            )
        ]
        if measured:
            said.append(self._what_was_measured)
            said.append(
                phrase(
                    "The wrench does not say which screw it is on, so only their count is checked."
                )
            )
        if self.by_hand:
            said.append(
                phrase("The others were finished by hand, and not measured.")
                if measured
                else phrase("They were finished by hand, and not measured.")
            )
        if self.redone:
            said.append(
                phrase(
                    "Results that were out of limits, and were done again: {number}.",
                    number=self.redone,
                )
            )
        if self.vouched:
            said.append(
                phrase(
                    "Screws that hardly turned, and that the operator confirmed: {number}.",
                    number=self.vouched,
                )
            )
        return sentences(*said)

    @property
    def _what_was_measured(self) -> str:
        least, most = (figure(f"{end(self.torques + self.taken_back):.4g}") for end in (min, max))
        screws = self.screws.screws or 0
        if self.by_hand:
            return plural(
                "The first of {screws} was measured: {least} to {most} Nm.",
                "The first {count} of {screws} were measured: {least} to {most} Nm.",
                len(self.torques),
                screws=screws,
                least=least,
                most=most,
            )
        return phrase(
            "All {screws} were measured: {least} to {most} Nm.",
            screws=screws,
            least=least,
            most=most,
        )


def counted(entries: Sequence[Entry[StepEvent]], screws: Screws) -> ScrewCount:
    """Count the screws of the tightening at the end of a stage's steps."""
    own = list(takewhile(lambda entry: isinstance(entry.event, Screwing), reversed(entries)))
    before = entries[: len(entries) - len(own)]
    count = ScrewCount(screws, before[-1].seq if before else 0)
    # An adjustment first confirms its setting.
    count.must_be_loosened = any(isinstance(e.event, ScrewsLoosened) for e in before[-2:])
    for entry in reversed(own):
        assert isinstance(entry.event, Screwing)
        count.take(entry.event)
    return count


def with_the_screws(findings: Findings, job: Job, stage: str, screws: Screws) -> Findings:
    """Add the last tightening to the record, if the bearing has stayed closed since."""
    closing = dropwhile(lambda e: not e.event.closes, reversed(job.under(stage)))
    count = counted(list(closing)[:0:-1], screws)
    if not (job.screws is ScrewState.TIGHT and count.is_complete):
        return findings
    return replace(
        findings.remarking((phrase("Screws"), count.in_words)), screw_torques=tuple(count.torques)
    )
