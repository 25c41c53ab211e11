"""The technician can say that a size of shim has run out, or that it is back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from rig import figures
from rig.log.model.events import Stocked
from rig.procedure.step import Choices, Context, Outcome, choose
from rig.procedure.view import ANSWERS, Action
from rig.setup.parts.wire_race import Shims, WireRace
from rig.setup.recipe import Recipe
from rig_text import joined, phrase


@dataclass(frozen=True)
class Stock:
    """This is the stock as one part needs it."""

    recipe: Recipe
    missing: frozenset[float]
    operator: str

    @classmethod
    def of(cls, context: Context) -> Self:
        return cls(context.job.recipe, context.missing_shims, context.job.operator)

    @property
    def _shims(self) -> Shims | None:
        shims = self.recipe.adjustment if isinstance(self.recipe, WireRace) else None
        return shims if isinstance(shims, Shims) else None

    @property
    def notice(self) -> tuple[str, ...]:
        if not (sizes := joined(map(self.name, sorted(self.missing)))):
            return ()
        return (phrase("These shims have run out, and are not advised: {sizes}.", sizes=sizes),)

    def choices(self, needed: Sequence[float] = ()) -> Choices:
        """`needed` are the shims that are to be taken from the stock now."""
        choices: Choices = {}
        if self._shims and (sizes := [s for s in dict.fromkeys(needed) if s not in self.missing]):
            ask = partial(self._which, phrase("Which shim has run out?"), sizes, in_stock=False)
            choices[Action.RAN_OUT] = (phrase("Shim ran out"), ask)
        if self.missing:
            ask = partial(
                self._which,
                phrase("Which shim is back in stock?"),
                sorted(self.missing),
                in_stock=True,
            )
            choices[Action.RESTOCKED] = (phrase("Shim is back"), ask)
        return choices

    def _which(self, title: str, sizes: Sequence[float], *, in_stock: bool) -> Outcome:
        assert self._shims is not None
        change = partial(
            Stocked, screw=self._shims.screw, in_stock=in_stock, operator=self.operator
        )
        if len(sizes) == 1:
            return change(sizes[0])
        answers = [(self.name(size), partial(change, size)) for size in sizes[: len(ANSWERS)]]
        return choose("stock.which", title, [], *answers)

    def name(self, size: float) -> str:
        return figures.thickness(size, inches=bool(self._shims and self._shims.in_inches))
