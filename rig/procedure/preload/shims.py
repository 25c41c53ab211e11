"""The preload is set by the same stack of shims at every screw."""

import re
from collections import Counter
from dataclasses import replace

from rig import adjust, figures
from rig.adjust.tries import Advice, Stack
from rig.errors import InputError
from rig.procedure.instructions.screws import tighten_prompt, wrench_for
from rig.procedure.preload.method import LOOSER, Method, PreloadSetting
from rig.procedure.view import Field, Leaves, Prompt, StackPicture
from rig.setup import catalogue
from rig.setup.parts.common import Screws
from rig.setup.parts.wire_race import THICKEST_STACK, Shims
from rig.setup.units import parse_quantity
from rig_text import figure, joined, phrase, phrase_in, sentences

_MOST_LEAVES = 40
_LEAF_ERROR = 0.009  # mm, at most
_MICROMETER_ERROR = 0.01


def leaves_in_words(stack: Stack, *, inches: bool = False) -> str:
    sizes = Counter(stack).items()
    return figure(
        " + ".join(f"{count} × {figures.thickness(leaf, inches=inches)}" for leaf, count in sizes)
    )


def stack_picture(
    stack: Stack, screws: Screws, *, fitted: Stack | None = None, inches: bool = False
) -> StackPicture:
    def leaves(shims: Stack) -> tuple[Leaves, ...]:
        return tuple(
            Leaves(leaf, count, catalogue.shim_order_number(screws.screw, leaf), inches)
            for leaf, count in Counter(shims).items()
        )

    take_out, add = ((), ()) if fitted is None else adjust.changes(fitted, stack)
    return StackPicture(leaves(stack), screws.screws, inches, leaves(add), leaves(take_out))


class ShimMethod(Method):
    tighter = -1
    other = phrase("Other stack")
    question = phrase("Which shims are at each screw?")

    def __init__(self, shims: Shims, missing: frozenset[float] = frozenset()) -> None:
        self._missing = missing
        self._left = shims.without(missing)
        self._shims = shims
        self._inches = shims.in_inches
        self.tools = (phrase_in("tool", "shims"), wrench_for(shims))
        self.unit = "in" if self._inches else "mm"
        if self._inches:
            label = phrase("Shims in inches")
            self.example = phrase(
                "Type the shims like {example}. Type 0 for none.", example=figure("0.010 + 2x0.003")
            )
        else:
            label = phrase("Shims in mm")
            self.example = phrase(
                "Type the shims like {example}, or {another}. Type 0 for none.",
                example=figure("0.2 + 0.1"),
                another=figure("0.25 + 2x0.025"),
            )
        self.entry = Field(label, "setting", self.unit)

    def show(self, mm: float) -> str:
        return self._thickness(mm) if self._inches else super().show(mm)

    def plan(
        self, mm: float, present: PreloadSetting | None, foil: float | None = None
    ) -> PreloadSetting:
        """A size that has run out is used only if it is in the bearing, or if nothing else does."""
        usual = self._plan(self._shims, mm, present, foil)
        if self._missing.isdisjoint(self.from_stock(usual, present)):
            return usual
        can_do_without = adjust.best_stack(mm - (foil or 0.0), self._left.sizes) is not None
        return self._plan(self._left, mm, present, foil) if can_do_without else usual

    def from_stock(self, wanted: PreloadSetting, present: PreloadSetting | None) -> Stack:
        return adjust.changes((present and present.stack) or (), wanted.stack or ())[1]

    def _plan(
        self, shims: Shims, mm: float, present: PreloadSetting | None, foil: float | None
    ) -> PreloadSetting:
        nominal = {shims.true_size(leaf): leaf for leaf in shims.leaves}
        fitted = tuple(map(shims.true_size, (present and present.stack) or ()))
        stack = adjust.best_stack(mm - (foil or 0.0), shims.sizes, fitted)
        # Only a stack that the technician chose can be one that the stock cannot make.
        leaves = (
            (mm,) if stack is None else (*map(nominal.__getitem__, stack), *filter(None, [foil]))
        )
        return PreloadSetting(mm, tuple(sorted(leaves, reverse=True)))

    def loose(self, present: PreloadSetting | None, *, further: bool = False) -> float:
        """Choose the stack of the fewest shims, a step or two beyond the usual one."""
        least = (present.mm if present and further else self._shims.start) + LOOSER
        thicknesses, leaves = adjust.stackable(self._left.sizes)
        options = [(n, mm) for n, mm in zip(leaves, thicknesses, strict=True) if mm > least - 1e-6]
        near = [option for option in options if option[1] < least + LOOSER] or options[:1]
        return float(min(near)[1] if near else thicknesses[-1])

    def rescue(self, advice: Advice, present: PreloadSetting) -> tuple[str, PreloadSetting] | None:
        if advice.rescue is None or advice.foil is None:
            return None
        made = self.plan(advice.rescue, present, advice.foil)
        return phrase("Fit a {size} shim", size=self._thickness(advice.foil)), made

    def fit(self, key: str, wanted: PreloadSetting, present: PreloadSetting | None) -> Prompt:
        stack = wanted.stack or ()
        inches = self._inches
        lines = [phrase("Fit the same stack at every screw.")] if stack else []
        if present and present.stack is not None:
            take_out, add = adjust.changes(present.stack, stack)
            if take_out:
                lines.append(
                    phrase("Take out {shims}.", shims=leaves_in_words(take_out, inches=inches))
                )
            if add:
                lines.append(phrase("Add {shims}.", shims=leaves_in_words(add, inches=inches)))
            if not (add or take_out):
                lines.append(phrase("Keep the same shims: each assembly differs a little."))
        foreign = [
            self._thickness(leaf) for leaf in dict.fromkeys(stack) if leaf not in self._shims.leaves
        ]
        warnings = []
        if foreign:
            warnings.append(phrase("Not in this part's stock: {sizes}.", sizes=joined(foreign)))
        for size in sorted(self._missing.intersection(self.from_stock(wanted, present))):
            needed = phrase(
                "The {size} shim has run out, and no other stack will do.",
                size=self._thickness(size),
            )
            warnings.append(sentences(needed, phrase("Park the bearing until that shim is back.")))
        title = phrase("Fit {total} of shims", total=self._thickness(sum(stack)))
        return Prompt(
            key,
            title if stack else phrase("Fit no shims"),
            tuple(lines),
            enter=phrase("Fitted"),
            picture=stack_picture(
                stack, self._shims, fitted=present.stack if present else None, inches=inches
            ),
            warnings=tuple(warnings),
        )

    def read_back(self, key: str, chosen: PreloadSetting) -> Prompt:
        line = phrase("Confirm when these shims, and no others, are at every screw.")
        total = self._thickness(sum(chosen.stack or ()))
        title = (
            phrase("Are {total} of shims fitted?", total=total)
            if chosen.stack
            else phrase("Are all shims out?")
        )
        return replace(self.fit(key, chosen, chosen), title=title, lines=(line,))

    def parse_measured(self, text: str, wanted: PreloadSetting) -> float:
        measured = parse_quantity(text, "mm", self.unit)
        if abs(measured - wanted.mm) > _LEAF_ERROR * len(wanted.stack or ()) + _MICROMETER_ERROR:
            raise InputError(
                phrase(
                    "That is far from {thickness}. Count the shims, and measure again.",
                    thickness=self.show(wanted.mm),
                )
            )
        return measured

    def _thickness(self, mm: float) -> str:
        return figures.thickness(mm, inches=self._inches)

    def secure(self, key: str) -> Prompt:
        return tighten_prompt(key, self._shims)

    def parse(self, text: str, present: PreloadSetting | None) -> PreloadSetting:
        leaves: list[float] = []
        for term in text.split("+"):
            match = re.fullmatch(r"\s*([0-9]{1,3})\s*[x×*X](.*)", term)
            count, leaf = (int(match[1]), match[2]) if match else (1, term)
            leaves += [round(parse_quantity(leaf, "mm", self.unit), 4)] * count
        total = round(sum(map(self._shims.true_size, leaves)), 4)
        if min(leaves, default=0) < 0 or total > THICKEST_STACK or len(leaves) > _MOST_LEAVES:
            refusal = phrase(
                "That is not a possible stack ({total}).", total=figure(f"{total:g} mm")
            )
            raise InputError(sentences(refusal, self.example))
        if len(leaves) == 1 and leaves[0] not in self._shims.leaves:  # the total, not a leaf
            return self.plan(total, present)
        return PreloadSetting(total, tuple(sorted(filter(None, leaves), reverse=True)))
