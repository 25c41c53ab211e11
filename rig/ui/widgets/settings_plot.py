"""Resistance against setting: the window, this bearing's tries, and the stacks that can be made."""

from rig.log.model.steps import Window
from rig.procedure.view import SettingsView
from rig.ui import words
from rig.ui.themes import COLOURS
from rig.ui.widgets.diagram import Diagram
from rig_text import figure

_LEFT = 6  # columns for the limits


class SettingsPlot(Diagram):
    _shown: tuple[SettingsView, Window] | None = None

    def show(self, settings: SettingsView, window: Window) -> None:
        self._shown = settings, window
        self.redraw_for(self._shown)

    def draw(self) -> None:
        if self._shown is None or self.size.height < 5:
            return
        (settings, window) = self._shown
        width = self.size.width
        axis = self.size.height - 2
        first, last = settings.span

        def column(setting: float) -> float:
            return _LEFT + 1 + (width - _LEFT - 4) * (setting - first) / (last - first)

        # The limits get rows of their own, and what is far off goes to the edge.
        lower, upper = (2 * axis - 1) // 3, (axis - 1) // 3

        def row(resistance: float) -> int:
            share = (resistance - window.lower) / (window.upper - window.lower)
            at = round(lower + share * (upper - lower))
            at = max(at, lower + 1) if share < 0 else min(at, upper - 1) if share > 1 else at
            return min(max(at, 0), axis - 1)

        for limit, at in ((window.lower, lower), (window.upper, upper)):
            self.label((_LEFT / 2, at), figure(f"{limit:.3g}"), "secondary")
            self._across(at, "╌", "success")
        self._across(axis, "─", "secondary")
        for setting in settings.possible:
            self.label((column(setting), axis), "┴", "secondary")
        for number, (setting, resistance, tone) in enumerate(settings.tries, 1):
            self.label(
                (column(setting), row(resistance)), f"{words.SYMBOLS[tone]}{number}", COLOURS[tone]
            )
        if settings.next:
            self.label((column(settings.next[0]), row(settings.next[1])), "?", "primary")
        free_from = 0.0
        for setting, text in sorted(settings.labels):
            middle = min(column(setting), width - len(text) / 2 - 1)
            if middle - len(text) / 2 > free_from:
                self.label((middle, axis + 1), text, "secondary")
                free_from = middle + len(text) / 2

    def _across(self, row: int, stroke: str, colour: str) -> None:
        self.label(
            ((self.size.width + _LEFT) / 2, row), stroke * (self.size.width - _LEFT - 1), colour
        )
