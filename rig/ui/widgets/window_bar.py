"""The bar shows the tolerance, its inner 5 % band, and a pointer at the value."""

from rich.cells import cell_len, set_cell_size
from textual.content import Content
from textual.widget import Widget

from rig.log.model.steps import Window
from rig.ui import words
from rig.ui.widgets.fitting import language_of
from rig.ui.widgets.line import Span
from rig_text import figure

_INNER_BAND = 0.05  # of the target
_SPAN = 3  # the bar is this many windows wide
_SOLID = "bold $background on $success"
_PALE = "bold $foreground on $success 40%"


def _percent(share: float) -> str:
    return figure(f"±{100 * share:.3g} %")


def _band(label: str, width: int, style: str) -> Span:
    return (label if len(label) <= width else "").center(width), style


class WindowBar(Widget):
    _shown: tuple[Window, float | None, str] | None = None

    def show(self, window: Window, value: float | None, colour: str) -> None:
        if self._shown != (shown := (window, value, colour)):
            self._shown = shown
            self.refresh()

    def render(self) -> Content:
        if self._shown is None:
            return Content()
        (window, value, colour) = self._shown
        width = self.size.width
        per_cell = _SPAN * (window.upper - window.lower) / width

        def cell(of: float) -> int:
            return int((of - window.target) // per_cell) + width // 2 if per_cell else 0

        lower, upper = cell(window.lower), cell(window.upper)
        inner_lower = cell(window.target * (1 - _INNER_BAND))
        inner_upper = cell(window.target * (1 + _INNER_BAND))
        say = language_of(self)
        tolerance = say(_percent(window.upper / window.target - 1))
        bands = [_band(tolerance, upper - lower + 1, _SOLID)]
        # The inner band is drawn only where the tolerance keeps its own label beside it.
        if min(inner_lower - lower, upper - inner_upper) >= len(tolerance):
            bands = [
                _band(tolerance, inner_lower - lower, _PALE),
                _band(say(_percent(_INNER_BAND)), inner_upper - inner_lower + 1, _SOLID),
                _band(tolerance, upper - inner_upper, _PALE),
            ]
        loose = f" ▼ {say(words.PRELOAD['low'])}"
        tight = f"{say(words.PRELOAD['high'])} ▲ "
        above = width - upper - 1
        pointer = ""
        if value is not None:
            at = cell(value)
            pointer = "◀◀" if at < 0 else "▶▶".rjust(width) if at >= width else " " * at + "█"
        scale = [" "] * width
        for label in (window.lower, window.target, window.upper):
            text = say(figure(f"{label:.4g}"))
            start = cell(label) - len(text) // 2
            scale[start : start + len(text)] = text
        return Content.assemble(
            (f"{pointer}\n", f"bold ${colour}"),
            (set_cell_size(loose, lower), "$foreground on $panel"),
            *bands,
            (
                set_cell_size(" " * (above - cell_len(tight)) + tight, above),
                "$foreground on $panel",
            ),
            ("\n" + "".join(scale)[:width], "$secondary"),
        )
