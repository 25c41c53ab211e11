"""The individuals chart of one characteristic of one part."""

from collections.abc import Sequence

import numpy as np
from textual.app import ComposeResult
from textual.containers import Vertical
from textual_plot import HiResMode

from rig import figures
from rig.log.model.records import Record
from rig.quality.charts import individuals_chart, runout_chart
from rig.quality.selection import Series, chartable, counts, series_of
from rig.ui.widgets.fitting import in_lines, language_of
from rig.ui.widgets.line import Line
from rig.ui.widgets.meter import bare_plot
from rig.ui.words import SIMULATED
from rig_text import phrase

_FEWEST_FOR_LIMITS = 10


class ControlChart(Vertical):
    _turn = 0
    _records: Sequence[Record] = ()
    _chosen: Record | None = None

    def compose(self) -> ComposeResult:
        self._caption = Line()
        self._plot = bare_plot()
        yield from (self._caption, self._plot)

    def show(self, records: Sequence[Record], chosen: Record | None) -> None:
        """Of `records`, oldest first, those that can be pooled with the chosen one."""
        lot = chosen and (chosen.subject.part, chosen.subject.simulated)
        self._records = [
            r for r in records if counts(r) and (r.subject.part, r.subject.simulated) == lot
        ]
        self._chosen = chosen
        self._redraw()

    def next_characteristic(self) -> None:
        self._turn += 1
        self._redraw()

    def _redraw(self) -> None:
        names = chartable(self._records)
        self._plot.display = bool(names)
        if names:
            self._draw(series_of(self._records, names[self._turn % len(names)]))
        else:
            self._caption.show(
                (f" {language_of(self)(phrase('There is nothing to chart.'))}", "$secondary")
            )

    def _draw(self, series: Series) -> None:
        plot = self._plot
        colours = self.app.theme_variables
        chart = (runout_chart if series.skewed else individuals_chart)(series.values)
        count = len(series.values)
        enough = len(series.values) >= _FEWEST_FOR_LIMITS
        control = [chart.lcl, chart.ucl] if enough else []
        tolerance = [limit for limit in (series.lower, series.upper) if limit is not None]
        shown = [*series.values, *control, *tolerance]
        margin = 0.1 * (max(shown) - min(shown)) or 0.01
        plot.clear()
        plot.set_xlimits(0, count + 1)
        plot.set_xticks(range(1, count + 1, count // 8 + 1))
        plot.set_ylimits(min(shown) - margin, max(shown) + margin)
        for levels, colour, dots in ((tolerance, "error", 400), (control, "warning", 30)):
            for level in levels:
                along = np.linspace(0, count + 1, dots)
                plot.scatter(along, np.full(dots, level), "·", colours[colour], HiResMode.BRAILLE)
        plot.plot(range(1, count + 1), series.values, colours["primary"], HiResMode.BRAILLE)
        beyond = chart.beyond if enough else ()
        plot.scatter(beyond, [series.values[at - 1] for at in beyond], "✗", colours["error"])
        if self._chosen and self._chosen.time in series.times:
            at = series.times.index(self._chosen.time)
            plot.scatter([at + 1], [series.values[at]], "●", colours["foreground"])
        say = language_of(self)
        between = phrase("too few for control limits")
        if enough:
            lower, upper = (figures.digits(limit, series.unit, chart.centre) for limit in control)
            between = "·· " + phrase("control {lower} to {upper}", lower=lower, upper=upper)
        spans = [
            (f" {say(SIMULATED)} " if series.simulated else "", "bold $background on $warning"),
            (f" {say(series.label)}, {series.unit}", "bold"),
            (f"  ── {say(phrase('tolerance'))}" if tolerance else "", "$error"),
            (f"  {say(between)}", "$warning"),
        ]
        self._caption.show(*in_lines(([span] for span in spans), self.app.size.width))
