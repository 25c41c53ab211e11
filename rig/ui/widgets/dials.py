"""The dial gauges side by side, each with its spread and, where angles are known, a polar plot."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from rig import figures
from rig.procedure.view import Dial, Dials
from rig.ui import words
from rig.ui.themes import COLOURS
from rig.ui.widgets.big_text import BigText
from rig.ui.widgets.diagram import PolarPlot
from rig.ui.widgets.fitting import language_of, width_of, wrapped
from rig.ui.widgets.line import Line
from rig_text import figure, joined, phrase

_NO_NUMBER = "-.---"
_STATES = {"good": phrase("GOOD"), "bad": phrase("OUT OF LIMITS")}
_NARROWEST = 24  # columns, until it is laid out


class _DialColumn(Vertical):
    def compose(self) -> ComposeResult:
        self._heading = Line()
        self._digits = BigText()
        self._polar = PolarPlot()
        yield from (self._heading, self._digits, self._polar)

    def show(self, dial: Dial, division: float) -> None:
        say = language_of(self)
        width = self.size.width or _NARROWEST
        label = "\n".join(wrapped(say(dial.label), width))
        limits = say(figures.limits(dial.lower, dial.limit, "mm")) if dial.limit else ""
        gap = "  " if width_of([label, limits]) + 2 <= width else "\n"
        self._heading.show((label, "bold"), (limits and gap + limits, "$secondary"))
        if dial.live and dial.reading is None:
            self._digits.show(_NO_NUMBER, words.NO_SIGNAL, "error")
        elif dial.spread is not None:
            caption = "mm   " + words.marked(dial.tone, _STATES.get(dial.tone, phrase("so far")))
            self._digits.show(
                figures.dial_digits(dial.spread, division),
                caption,
                COLOURS[dial.tone],
                figure("0.0000"),
            )
        elif dial.reading is not None:
            self._digits.show(
                figures.dial_digits(dial.reading, division),
                phrase("mm on the dial"),
                "secondary",
                figure("-0.000"),
            )
        else:
            self._digits.show(*_what_is_wanted(dial), "secondary", figure("0.0000"))
        self._polar.display = bool(dial.angles)
        self.set_class(bool(dial.angles), "polar")
        self._polar.show(dial)


def _what_is_wanted(dial: Dial) -> tuple[str, str]:
    """Give the digits and the caption that stand in for a reading until there is one."""
    if dial.limit is None:
        return "?", "mm"
    upper = figure(f"{dial.limit:.5g}")
    if dial.lower:
        both = joined([figure(f"{dial.lower:.5g}"), upper], "\n")
        return both, phrase("LIMITS in {unit}", unit="mm")
    return upper, phrase("LIMIT in {unit}", unit="mm")


class DialsPanel(Horizontal):
    def compose(self) -> ComposeResult:
        self._columns = [_DialColumn() for _ in range(3)]
        yield from self._columns

    def show(self, picture: Dials) -> None:
        for index, column in enumerate(self._columns):
            column.display = index < len(picture.dials)
        for column, dial in zip(self._columns, picture.dials, strict=False):
            column.show(dial, picture.division)
