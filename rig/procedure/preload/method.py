"""A method is a way of setting the preload. It words each instruction, and reads each answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from rig.adjust.tries import Advice, Stack
from rig.log.model.job import Job
from rig.log.model.steps import Fitted
from rig.procedure.view import Field, Prompt
from rig_text import figure, phrase

LOOSER = 0.2  # mm: a step towards play, for gauging


@dataclass(frozen=True)
class PreloadSetting:
    mm: float
    stack: Stack | None = None  # nominal leaves; with grinding, those that make up for a deep cut


class Method(ABC):
    tighter = 1  # the sign of a change of setting that raises the preload
    other: str  # the action for a setting that was not advised
    question: str
    entry: Field
    example: str
    tools: tuple[str, ...]

    def plan(self, mm: float, present: PreloadSetting | None) -> PreloadSetting:
        """Say how to make the advised setting."""
        return PreloadSetting(mm)

    def from_stock(self, wanted: PreloadSetting, present: PreloadSetting | None) -> Stack:
        """Give the shims that must be fetched for that setting."""
        return ()

    def show(self, mm: float) -> str:
        return figure(f"{mm:.3f} mm")

    def present(self, job: Job) -> PreloadSetting | None:
        if fits := job.steps(Fitted):
            return PreloadSetting(fits[-1].setting, fits[-1].stack)
        start = job.start.event
        if start.stays_assembled and start.former and start.former.setting is not None:
            return self.made(start.former.setting, start.former.stack)
        return self.as_left(start.former_setting)

    def made(self, recorded: float, stack: Stack | None) -> PreloadSetting:
        """This is the reverse of `recorded`."""
        return PreloadSetting(recorded, stack)

    def as_left(self, former: float | None) -> PreloadSetting | None:
        """Give what is sure to remain of a reworked bearing's former setting."""
        return None

    def recorded(self, made: PreloadSetting) -> float:
        return made.mm

    def opening(self, key: str) -> Prompt | None:
        """Say how to take the bearing apart again."""
        lines = (
            phrase("Loosen the screws crosswise, a little at a time."),
            phrase("Keep dirt out. Do not lose any balls."),
        )
        return Prompt(key, phrase("Loosen the screws and take the cover off"), lines)

    def rescue(self, advice: Advice, present: PreloadSetting) -> tuple[str, PreloadSetting] | None:
        """If no advised setting will do but another would, give its label and that setting."""
        return None

    @abstractmethod
    def loose(self, present: PreloadSetting | None, *, further: bool = False) -> float:
        """Give a setting that should leave play."""

    def was_it_done(self, wanted: PreloadSetting, present: PreloadSetting | None) -> str | None:
        """Give the question after a break, if the instruction could be carried out twice."""
        return None

    @abstractmethod
    def fit(self, key: str, wanted: PreloadSetting, present: PreloadSetting | None) -> Prompt: ...

    @abstractmethod
    def read_back(self, key: str, chosen: PreloadSetting) -> Prompt:
        """Ask to confirm a setting. It may be made already, so this orders no change."""

    @abstractmethod
    def secure(self, key: str) -> Prompt: ...

    @abstractmethod
    def parse(self, text: str, present: PreloadSetting | None) -> PreloadSetting:
        """Read the setting that the technician has made in place of the advised one."""
