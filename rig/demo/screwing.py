"""The simulated technician at a wrench that reports each screw."""

import random
from typing import ClassVar

from rig.demo.mishaps import Mishap
from rig.log.model.job import Job
from rig.procedure.instructions.screw_count import ScrewCount, counted
from rig.setup.parts.common import Screws
from rig_simulators.instruments.wrenches import Wrench

_SCATTER = 0.015  # of the torque
_DEGREES = 120  # from loose to the full torque
_NUDGE = 2  # degrees that a tight screw gives
_IS_TIGHT = 0.9  # of the torque


class WrenchSlip(Mishap):
    """It is made once, in the last round."""

    kinds: ClassVar[list[type[Mishap]]] = []

    def __init_subclass__(cls) -> None:
        WrenchSlip.kinds.append(cls)

    def in_the_round(self, order: list[int]) -> list[int]:
        return order

    def program(self, torque: float) -> float:
        return torque


class _ScrewMissed(WrenchSlip):
    name = "screw-missed"

    def in_the_round(self, order: list[int]) -> list[int]:
        return order[:1] + order[2:] if self._now() else order


class _ScrewHitTwice(WrenchSlip):
    """In place of the next one, so that the count comes out right."""

    name = "screw-hit-twice"

    def in_the_round(self, order: list[int]) -> list[int]:
        return order[:1] * 2 + order[2:] if self._now() else order


class _WrongProgram(WrenchSlip):
    name = "wrong-program"

    def program(self, torque: float) -> float:
        return torque * (1.4 if self._now() else 1)


class Screwer:
    """It knows each screw's true torque. The bench hears only what the wrench sends."""

    def __init__(self, wrench: Wrench, unit: float, seed: int) -> None:
        """`unit` is the size of the wrench's unit, in Nm."""
        self._wrench = wrench
        self._unit = unit
        self._random = random.Random(f"{seed} screws")
        self._tightening: object = None
        self._round = 0
        self._at = 0
        self._full = 1.0
        self._left: list[int] = []
        self._idle = self._seen = 0
        self.torques: list[float] = []

    @property
    def are_right(self) -> bool:
        return all(abs(torque / self._full - 1) < 1 - _IS_TIGHT for torque in self.torques)

    @property
    def is_unheard(self) -> bool:
        return self._idle > 3

    def next_screw(self, job: Job, stage: str, screws: Screws, mishap: Mishap) -> None:
        count = counted(job.under(stage), screws)
        seen = job.done[-1].seq
        self._idle = self._idle + 1 if seen == self._seen else 0
        self._seen = seen
        if self._wrench.waiting or self._idle in (1, 2):  # the screen has not moved on yet
            return
        slip = (
            mishap
            if isinstance(mishap, WrenchSlip) and count.share == 1 and stage != "gauge"
            else WrenchSlip()
        )
        self._begin(job, count, slip)
        if count.last and count.last.fault in ("high", "program", "rejected"):
            self._wrench.loosen(self.torques[self._at] / self._unit)
            self.torques[self._at] = 0.0
            self._left.insert(0, self._at)
            return
        # When the screen asks for more, they go round once again.
        self._left = self._left or list(range(len(self.torques)))
        self._at, target = self._left.pop(0), slip.program(count.share * self._full)
        was = self.torques[self._at]
        torque = target * self._random.gauss(1, _SCATTER)
        angle = _NUDGE if was > _IS_TIGHT * target else _DEGREES * (torque - was) / self._full
        self.torques[self._at] = max(was, torque)
        self._wrench.tighten(torque / self._unit, round(angle), target / self._unit)

    def finish_by_hand(self) -> None:
        self._wrench.waiting.clear()
        self.torques = [self._full] * len(self.torques)
        self._idle = 0

    def open_it(self) -> None:
        for torque in filter(None, self.torques):
            self._wrench.loosen(torque / self._unit)
        self.torques = [0.0] * len(self.torques)

    def _begin(self, job: Job, count: ScrewCount, slip: WrenchSlip) -> None:
        if self._tightening != (tightening := (job.subject.job, count.began)):
            self._tightening = tightening
            self._round = 0
            self._full = count.screws.full_torque or 1.0
            self.torques = [0.0] * (count.screws.screws or 1)
        if self._round != count.round:
            self._round, self._left = count.round, slip.in_the_round(list(range(len(self.torques))))


def draw_wrench_slip(seed: str) -> Mishap | None:
    rng = random.Random(f"{seed} wrench")
    return rng.choice(WrenchSlip.kinds)() if rng.random() < 0.5 else None
