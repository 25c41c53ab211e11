"""The preload is set by grinding the cover. Shims save a cover that was ground too far."""

import math

from rig import adjust
from rig.adjust.tries import Advice, Stack
from rig.errors import InputError
from rig.procedure.instructions.screws import tighten_prompt, wrench_for
from rig.procedure.preload.method import Method, PreloadSetting
from rig.procedure.preload.shims import leaves_in_words, stack_picture
from rig.procedure.view import Field, Prompt
from rig.setup import catalogue
from rig.setup.parts.wire_race import THICKEST_STACK, Grinding
from rig.setup.units import parse_quantity
from rig_text import figure, phrase


class GrindingMethod(Method):
    other = phrase("Other amount")
    question = phrase("How much has been ground off in total?")
    entry = Field(phrase("Total in mm"), "setting", "mm")
    example = phrase(
        "Type the total since the cover was new, like {example}.", example=figure("0.085")
    )

    def __init__(self, grinding: Grinding) -> None:
        self._grinding = grinding
        self.tools = (phrase("surface grinder"), wrench_for(grinding))

    def plan(self, mm: float, present: PreloadSetting | None) -> PreloadSetting:
        return PreloadSetting(
            max(mm, present.mm if present else 0.0), present.stack if present else None
        )

    def as_left(self, former: float | None) -> PreloadSetting | None:
        return PreloadSetting(former) if former else None

    def made(self, recorded: float, stack: Stack | None) -> PreloadSetting:
        return PreloadSetting(round(recorded - sum(stack or ()), 6), stack)

    def recorded(self, made: PreloadSetting | None) -> float:
        """Give the total ground off. The adviser's setting is that, less any shims."""
        return round(made.mm + sum(made.stack or ()), 6) if made else 0.0

    def loose(self, present: PreloadSetting | None, *, further: bool = False) -> float:
        return present.mm if present else 0.0

    def rescue(self, advice: Advice, present: PreloadSetting) -> tuple[str, PreloadSetting] | None:
        """Take the thinnest stack that is enough. Any excess can be ground off again."""
        if advice.rescue is None:
            return None
        ground = self.recorded(present)
        sizes = catalogue.shim_thicknesses()
        thicknesses, _ = adjust.stackable(sizes)
        enough = thicknesses[thicknesses > ground - advice.rescue - self._grinding.step / 2]
        shims = float(next((mm for mm in enough if mm > sum(present.stack or ())), enough[-1]))
        # A step short, since the cut to come can go too far as well.
        steps = max(0, math.floor((advice.rescue + shims - ground) / self._grinding.step - 0.5))
        if (net := round(ground + steps * self._grinding.step - shims, 6)) < 0:
            return None
        return phrase("Correct it with shims"), PreloadSetting(net, adjust.best_stack(shims, sizes))

    def was_it_done(self, wanted: PreloadSetting, present: PreloadSetting | None) -> str | None:
        more = round(self.recorded(wanted) - self.recorded(present), 4)
        if more <= 0:
            return None
        return phrase("Was the cover already ground by {amount}?", amount=_mm(more))

    def fit(self, key: str, wanted: PreloadSetting, present: PreloadSetting | None) -> Prompt:
        total = self.recorded(wanted)
        shims = None
        picture = None
        if wanted.stack:
            shims = phrase(
                "Fit the cover with {shims} of shims at every screw.",
                shims=leaves_in_words(wanted.stack),
            )
            picture = stack_picture(wanted.stack, self._grinding)
        if (more := round(total - self.recorded(present), 4)) <= 0:
            line = shims or phrase("Fit the cover as it is.")
            return Prompt(
                key, phrase("Do not grind the cover"), (line,), phrase("Fitted"), picture=picture
            )
        lines = (
            phrase("That makes {total} in total. Grinding cannot be undone.", total=_mm(total)),
            phrase("Keep the ground face parallel to the base. Clean the cover, then fit it."),
            *([shims] if shims else []),
        )
        title = phrase("Grind {amount} off the cover", amount=_mm(more))
        return Prompt(key, title, lines, phrase("Done"), picture=picture)

    def read_back(self, key: str, chosen: PreloadSetting) -> Prompt:
        total = self.recorded(chosen)
        oversize = self._grinding.oversize
        lines = [
            phrase("Confirm when that is the total since the cover was new. Do not grind twice.")
        ]
        if chosen.stack:
            lines.append(phrase("Keep these shims: {shims}.", shims=leaves_in_words(chosen.stack)))
        far = phrase(
            "That is far beyond the oversize of {oversize}. Check the decimal point.",
            oversize=_mm(oversize),
        )
        title = phrase("Is {total} ground off in total?", total=_mm(total))
        return Prompt(
            key, title, tuple(lines), phrase("Yes"), warnings=(far,) if total > 2 * oversize else ()
        )

    def secure(self, key: str) -> Prompt:
        return tighten_prompt(key, self._grinding)

    def parse(self, text: str, present: PreloadSetting | None) -> PreloadSetting:
        mm = parse_quantity(text, "mm", "mm")
        already = self.recorded(present)
        if not already <= mm <= THICKEST_STACK:
            raise InputError(
                phrase(
                    "{already} is ground off already. Type the total, up to {most}.",
                    already=_mm(already),
                    most=_mm(THICKEST_STACK),
                )
            )
        stack = present.stack if present else None
        return PreloadSetting(round(mm - sum(stack or ()), 6), stack)


def _mm(length: float) -> str:
    return figure(f"{length:g} mm")
