"""A gauge study at the bench keeps its plan and its readings in a file of its own, not in a log."""

import random
from collections.abc import Sequence
from pathlib import Path

import msgspec

from rig.errors import InputError


class Studied(msgspec.Struct, frozen=True):
    """This is a result that the study measures, with the part's limits for it."""

    name: str
    label: str
    unit: str
    lower: float | None
    upper: float

    @property
    def width(self) -> float:
        return self.upper - (self.lower or 0.0)


class Conditions(msgspec.Struct, frozen=True):
    """These must stay the same from the first reading to the last."""

    part: str
    studied: tuple[Studied, ...]
    places: int
    lever: float | None  # the part's own
    gauges: dict[str, dict[str, str]]  # the settings, by role
    simulated: bool


class Turn(msgspec.Struct):
    """In a turn, one operator measures one bearing once."""

    operator: str
    bearing: str
    trial: int
    values: dict[str, float] = {}  # by result; empty until the turn is complete
    remarks: list[str] = []
    restarts: int = 0


class Study(msgspec.Struct):
    conditions: Conditions
    turns: list[Turn]  # in the order of the work

    @property
    def left(self) -> list[Turn]:
        return [turn for turn in self.turns if not turn.values]

    def encoded(self) -> bytes:
        # The hook stores a translatable text as its English.
        return msgspec.json.format(msgspec.json.encode(self, enc_hook=str.__str__))


def random_turns(operators: Sequence[str], bearings: Sequence[str], trials: int) -> list[Turn]:
    """In each round, each operator measures all bearings in a new order.

    No bearing comes twice in a row, since its value would be remembered.
    """
    turns: list[Turn] = []
    for trial in range(1, trials + 1):
        for operator in operators:
            order = random.sample(bearings, len(bearings))
            if turns and order[0] == turns[-1].bearing:
                order.reverse()
            turns += [Turn(operator, bearing, trial) for bearing in order]
    return turns


def load_study(path: Path) -> Study:
    refusal = InputError(
        f"{path}: is not a study that `rig gauge-study --bench` has written, or it was edited. "
        "Name another file, such as study-2.json."
    )
    try:
        study = msgspec.json.decode(path.read_bytes(), type=Study)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its name.") from None
    except (msgspec.DecodeError, UnicodeError):
        raise refusal from None
    if not _is_whole(study):
        raise refusal
    return study


def _is_whole(study: Study) -> bool:
    cells = {(turn.operator, turn.bearing, turn.trial) for turn in study.turns}
    operators, bearings, trials = (len({cell[at] for cell in cells}) for at in range(3))
    names = {one.name for one in study.conditions.studied if one.width > 0}
    return (
        len(study.turns) == len(cells) == operators * bearings * trials
        and min(bearings, trials) > 1
        and 0 < len(names) == len(study.conditions.studied)
        and all(turn.values.keys() == names for turn in study.turns if turn.values)
    )
