"""The simulated technician tightens the screws with a wrench that reports each one."""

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
    """A slip with the wrench is made once, in the last round."""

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
        return order[:1] + order[2:] if self._strikes() else order


class _ScrewHitTwice(WrenchSlip):
    """A screw is tightened again in place of the next one, so the count comes out right."""

    name = "screw-hit-twice"

    def in_the_round(self, order: list[int]) -> list[int]:
        return order[:1] * 2 + order[2:] if self._strikes() else order


class _WrongProgram(WrenchSlip):
    name = "wrong-program"

    def program(self, torque: float) -> float:
        return torque * (1.4 if self._strikes() else 1)


class WrenchHand:
    """The hand knows each screw's true torque. The bench hears only what the wrench sends."""

    def __init__(self, wrench: Wrench, unit: float, seed: int) -> None:
        """`unit` is the size of the wrench's unit, in Nm."""
        self._wrench = wrench
        self._unit = unit
        self._random = random.Random(f"{seed} screws")
        self._tightening: object = None
        self._round = 0
        self._screw = 0
        self._full_torque = 1.0
        self._screws_left: list[int] = []
        self._idle_calls = 0  # in a row, with no new step in the job
        self._last_seq = 0
        self.torques: list[float] = []

    @property
    def are_right(self) -> bool:
        return all(abs(torque / self._full_torque - 1) < 1 - _IS_TIGHT for torque in self.torques)

    @property
    def is_unheard(self) -> bool:
        return self._idle_calls > 3

    def next_screw(self, job: Job, stage: str, screws: Screws, mishap: Mishap) -> None:
        """Use the wrench once, as the screen's count of the screws asks."""
        count = counted(job.under(stage), screws)
        last_seq = job.done[-1].seq
        self._idle_calls = self._idle_calls + 1 if last_seq == self._last_seq else 0
        self._last_seq = last_seq
        if self._wrench.waiting or self._idle_calls in (1, 2):  # the screen has not moved on yet
            return
        is_last_round = count.share == 1
        slip = mishap if isinstance(mishap, WrenchSlip) and is_last_round else WrenchSlip()
        self._follow_the_count(job, count, slip)
        if count.last and count.last.fault in ("high", "program", "rejected"):
            self._loosen_last_screw()
        else:
            self._tighten_next_screw(slip.program(count.share * self._full_torque))

    def _loosen_last_screw(self) -> None:
        self._wrench.loosen(self.torques[self._screw] / self._unit)
        self.torques[self._screw] = 0.0
        self._screws_left.insert(0, self._screw)

    def _tighten_next_screw(self, target: float) -> None:
        if not self._screws_left:  # the screen asks for more, so the technician goes round again
            self._screws_left = list(range(len(self.torques)))
        self._screw = self._screws_left.pop(0)
        before = self.torques[self._screw]
        torque = target * self._random.gauss(1, _SCATTER)
        was_tight = before > _IS_TIGHT * target
        angle = _NUDGE if was_tight else _DEGREES * (torque - before) / self._full_torque
        self.torques[self._screw] = max(before, torque)
        self._wrench.tighten(torque / self._unit, round(angle), target / self._unit)

    def finish_by_hand(self) -> None:
        self._wrench.waiting.clear()
        self.torques = [self._full_torque] * len(self.torques)
        self._idle_calls = 0

    def loosen_all(self) -> None:
        for torque in filter(None, self.torques):
            self._wrench.loosen(torque / self._unit)
        self.torques = [0.0] * len(self.torques)

    def _follow_the_count(self, job: Job, count: ScrewCount, slip: WrenchSlip) -> None:
        """Begin a new tightening, or a new round, if the screen has done so."""
        tightening = (job.subject.job, count.began)
        if tightening != self._tightening:
            self._tightening = tightening
            self._round = 0
            self._full_torque = count.screws.full_torque or 1.0
            self.torques = [0.0] * (count.screws.screws or 1)
        if count.round != self._round:
            self._round = count.round
            self._screws_left = slip.in_the_round(list(range(len(self.torques))))


def draw_wrench_slip(seed: str) -> Mishap | None:
    rng = random.Random(f"{seed} wrench")
    return rng.choice(WrenchSlip.kinds)() if rng.random() < 0.5 else None
