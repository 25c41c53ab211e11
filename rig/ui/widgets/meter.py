"""Resistance: the value in large digits, the plot of the pull, and the window."""

import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from rig import figures
from rig.procedure.view import Meter
from rig.ui import words
from rig.ui.themes import COLOURS
from rig.ui.widgets.big_text import BigText
from rig.ui.widgets.fitting import language_of
from rig.ui.widgets.ring_plan import RingPlan
from rig.ui.widgets.settings_plot import SettingsPlot
from rig.ui.widgets.window_bar import WindowBar
from rig_text import figure, joined, phrase

_REDRAW_AFTER = 0.2  # seconds; the plot costs far more than the digits
_COLUMNS_FOR_EACH = 37
_NARROWEST_FOR_TWO = 56
_MOST_POINTS = 240
_SHORTEST_AXIS = 8.0  # seconds


class _Ticks(NumericAxisFormatter):
    def __init__(self, plot: PlotWidget) -> None:
        self._plot = plot

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        say = language_of(self._plot)
        return [say(figure(label)) for label in super().get_labels_for_ticks(ticks)]


def bare_plot() -> PlotWidget:
    plot = PlotWidget(allow_pan_and_zoom=False)
    plot.set_x_formatter(_Ticks(plot))
    plot.set_y_formatter(_Ticks(plot))
    plot.can_focus = False
    plot.set_reactive(PlotWidget.margin_top, 0)
    plot.set_reactive(PlotWidget.margin_bottom, 1)
    plot.set_reactive(PlotWidget.margin_left, 7)
    return plot


def _thinned(seconds: NDArray[np.float64], values: NDArray[np.float64]) -> NDArray[np.intp]:
    """The indices of each stretch's lowest and highest value, so that no peak is lost."""
    stretch = -(-2 * len(seconds) // _MOST_POINTS)
    if stretch <= 2:
        return np.arange(len(seconds))
    rows = values[: len(values) // stretch * stretch].reshape(-1, stretch)
    starts = np.arange(len(rows)) * stretch
    return np.sort(np.concatenate([starts + rows.argmin(axis=1), starts + rows.argmax(axis=1)]))


class MeterPanel(Vertical):
    _drawn: object = None
    _drawn_at = 0.0

    def compose(self) -> ComposeResult:
        self._digits = BigText()
        self._plot = bare_plot()
        self._bar = WindowBar()
        self._ring = RingPlan()
        self._settings = SettingsPlot()
        yield Horizontal(self._digits, self._plot, self._ring, self._settings)
        yield self._bar

    def show(self, meter: Meter) -> None:
        self._show_digits(meter)
        meter = meter.on_the_gauge()
        window = meter.window
        self._bar.show(window, meter.value, COLOURS[meter.tone])
        # As many as there is room for, the most telling first.
        missed = meter.tone in ("low", "high", "doubt")
        offered = [
            (self._plot, meter.live and bool(meter.seconds)),
            (self._settings, meter.settings and missed),
            (self._ring, meter.ring),
            (self._settings, meter.settings and len(meter.settings.tries) > 1),
            (self._plot, meter.live or bool(meter.seconds)),
        ]
        room = max(self.size.width >= _NARROWEST_FOR_TWO, self.size.width // _COLUMNS_FOR_EACH - 1)
        shown = list(dict.fromkeys(widget for widget, wanted in offered if wanted))[:room]
        for widget in (self._plot, self._ring, self._settings):
            widget.display = widget in shown
        if meter.ring:
            self._ring.show(meter.ring)
        if meter.settings:
            self._settings.show(meter.settings, window)
        self._redraw(meter)

    def _show_digits(self, meter: Meter) -> None:
        def digits(value: float) -> str:
            if meter.unit:
                return meter.unit.digits(value, meter.window)
            return figures.digits(value, meter.window.unit, meter.window.target)

        shown = meter.on_the_gauge()
        unit = shown.window.unit
        room_for = digits(meter.window.upper)
        if meter.value is not None:
            caption = unit
            if shown.uncertainty:
                caption = "± " + figures.amount(2 * shown.uncertainty, unit, shown.window.target)
            state = words.marked(meter.tone, language_of(self)(words.PRELOAD[meter.tone]).upper())
            caption = joined([caption, state], "   ")
            self._digits.show(digits(meter.value), caption, COLOURS[meter.tone], room_for)
        elif meter.live:
            self._digits.show("--.-", words.NO_SIGNAL, "error", room_for)
        else:
            caption = phrase("TARGET in {unit}", unit=unit)
            # Without its last zeros, the target does not look like a reading.
            target = figure(f"{float(digits(meter.window.target)):g}")
            self._digits.show(target, caption, "secondary", room_for)

    def _redraw(self, meter: Meter) -> None:
        drawn = (meter.window, meter.used, self.app.theme, len(meter.seconds))
        too_soon = meter.live and time.perf_counter() < self._drawn_at + _REDRAW_AFTER
        if drawn == self._drawn or too_soon:
            return
        self._drawn = drawn
        self._drawn_at = time.perf_counter()
        plot = self._plot
        window = meter.window
        colours = self.app.theme_variables
        seconds = np.array(meter.seconds)
        values = np.abs(meter.values)
        kept = _thinned(seconds, values)
        seconds = seconds[kept] - seconds[:1]
        values = values[kept]
        end = max(_SHORTEST_AXIS, seconds.max(initial=0))
        plot.clear()
        plot.set_xlimits(0, end)
        # Close round the window, so that its two lines stand apart, and round the pull's level.
        loaded = values[values > values.max(initial=0) / 3]
        level = np.median(loaded) if loaded.size else window.target
        width = window.upper - window.lower
        lowest = max(0.0, min(window.lower - width, level - width / 2))
        highest = max(window.upper + width, level + width)
        values = values.clip(lowest, highest)
        plot.set_ylimits(lowest, highest)
        plot.set_yticks([window.lower, window.upper])
        for limit in (window.lower, window.upper):
            dashes = np.linspace(0, end, 40)
            plot.scatter(dashes, np.full(40, limit), "·", colours["secondary"], HiResMode.BRAILLE)
        whole = colours["secondary" if meter.used else "primary"]
        plot.plot(seconds, values, whole, HiResMode.BRAILLE)
        for start, stop in meter.used:
            used = (seconds >= start) & (seconds <= stop)
            plot.plot(seconds[used], values[used], colours[COLOURS[meter.tone]], HiResMode.QUADRANT)
