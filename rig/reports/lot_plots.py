"""A characteristic's control chart and histogram. Their size does not grow with the lot."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from rig import figures
from rig.log.model.records import Record
from rig.log.model.results import within
from rig.measure.series import division
from rig.quality.charts import Chart
from rig.quality.selection import Series
from rig.reports.svg import BLUE, FAINT, GREY, INK, LIMIT, RED, svg
from rig.setup.languages import ENGLISH, Language
from rig_text import phrase, phrase_in

_HEIGHT = 33  # mm
_MARGINS = {"bottom": 0.25, "top": 0.97}
_LEFT, _RIGHT = 0.11, 0.92  # of a control chart
_MOST_POINTS = 300  # more are drawn as this many strokes, each from its lowest to its highest
_MOST_BARS = 24
_MOST_STACKS = 80
_REACHES = (5, 3, 2, 1, 0.5)  # in points: circles round a mark, which take a tap
_LINES = phrase("UCL"), phrase("CL"), phrase("LCL")


def control_plot(
    series: Series,
    chart: Chart,
    link: Callable[[str], str] | None = None,
    language: Language = ENGLISH,
) -> Markup:
    spots: list[tuple[float, float]] = []  # of each point, in per cent across and down

    def draw(figure: Figure) -> None:
        axes = figure.subplots(gridspec_kw=_MARGINS | {"left": _LEFT, "right": _RIGHT})
        values = np.array(chart.points)
        starts = np.arange(0, values.size, math.ceil(values.size / _MOST_POINTS))
        places = np.repeat(starts + 1, 2)
        ends = np.column_stack(
            (np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts))
        ).ravel()
        if values.size <= _MOST_POINTS:
            places, ends = places[::2], values
            size = 2.2 if values.size < 100 else 1.2
            axes.plot(places, ends, color=BLUE, linewidth=0.6, marker="o", markersize=size)
        else:
            axes.plot(places, ends, color=BLUE, linewidth=0.4)
        for limit in (series.lower, series.upper):
            if limit is not None:
                axes.axhline(limit, **LIMIT)
        outside = [not within(value, series.lower, series.upper) for value in ends.tolist()]
        axes.plot(places[outside], ends[outside], "o", color=RED, markersize=5, fillstyle="none")
        if chart.sigma:
            beyond = (ends < chart.lcl) | (ends > chart.ucl)
            axes.plot(places[beyond], ends[beyond], "D", color=RED, markersize=3)
            for name, level in zip(
                map(language, _LINES), (chart.ucl, chart.centre, chart.lcl), strict=True
            ):
                axes.axhline(level, color=GREY, linewidth=0.6)
                axes.text(1.01, level, name, va="center", transform=axes.get_yaxis_transform())
        axes.set(
            xlabel=language(phrase_in("axis", "record, oldest first")),
            ylabel=series.unit,
            xlim=(0, values.size + 1),
        )
        axes.locator_params("x", integer=True)
        axes.locator_params("y", nbins=5)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 1
        axes.autoscale_view()
        on_figure = axes.transData + figure.transFigure.inverted()
        shares = on_figure.transform(np.column_stack((places, ends)))
        spots.extend((100 * across, 100 * (1 - up)) for across, up in shares)

    plot = svg(f"{series.name} chart", 120, _HEIGHT, draw, language)
    if link is None or len(series.values) > _MOST_POINTS:
        return plot
    unclosed = plot[: plot.rindex("</svg>")]  # MarkupSafe 2 would escape what `rpartition` seeks
    links = _links(series, link, language) + _links_on_marks(series, chart, spots, link, language)
    return unclosed + links + Markup("</svg>")


def _links(series: Series, link: Callable[[str], str], language: Language) -> Markup:
    """A strip over each point, since a finger cannot hit the point itself."""
    width = 100 * (_RIGHT - _LEFT) / (len(series.values) + 1)
    strip = Markup(
        '<a href="{}"><title>{}: {}</title>'
        '<rect x="{:.3f}%" width="{:.3f}%" y="3%" height="72%" fill="transparent"/></a>'
    )
    return Markup().join(
        strip.format(
            link(serial),
            serial,
            language(figures.amount(value, series.unit, series.target)),
            100 * _LEFT + (at + 0.5) * width,
            width,
        )
        for at, (serial, value) in enumerate(zip(series.serials, series.values, strict=True))
    )


def _links_on_marks(
    series: Series,
    chart: Chart,
    spots: Sequence[tuple[float, float]],
    link: Callable[[str], str],
    language: Language,
) -> Markup:
    """A mark is wider than its strip, so it gets circles that lie over all strips.

    Smaller circles lie over larger ones, so that the nearest of two marks takes the tap.
    """
    circle = Markup(
        '<a href="{}" tabindex="-1"><title>{}: {}</title>'
        '<circle cx="{:.3f}%" cy="{:.3f}%" r="{}" fill="transparent"/></a>'
    )
    points = list(enumerate(chart.points))
    beyond = [at for at, value in points if chart.sigma and not chart.lcl <= value <= chart.ucl]
    failed = [at for at, value in points if not within(value, series.lower, series.upper)]
    return Markup().join(
        circle.format(
            link(series.serials[at]),
            series.serials[at],
            language(figures.amount(series.values[at], series.unit, series.target)),
            *spots[at],
            reach,
        )
        for marked in (sorted({*beyond} - {*failed}), failed)
        for reach in _REACHES
        for at in marked
    )


def histogram(series: Series, language: Language = ENGLISH) -> Markup:
    def draw(figure: Figure) -> None:
        axes = figure.subplots(gridspec_kw=_MARGINS | {"left": 0.15, "right": 0.96})
        axes.stairs(
            *np.histogram(series.values, bar_edges(series)), fill=True, color=BLUE, alpha=0.7
        )
        for limit in (series.lower, series.upper):
            if limit is not None:
                axes.axvline(limit, **LIMIT)
        if series.target is not None:
            axes.axvline(series.target, color=INK, linewidth=0.6, linestyle=":")
        axes.set_xlabel(series.unit, labelpad=1)
        axes.locator_params("x", nbins=4)
        axes.locator_params("y", nbins=4, integer=True)

    return svg(f"{series.name} histogram", 62, _HEIGHT, draw, language)


def bar_edges(series: Series) -> list[float]:
    """Bars end at the limits, so that good values do not seem to cross them.

    Each spans whole divisions of the gauge, or some would be taller for no reason.
    """
    values = np.array(series.values)
    lowest, highest = float(values.min()), float(values.max())
    bars = min(math.ceil(math.sqrt(values.size)) + 2, _MOST_BARS)
    width = (highest - lowest) / bars or abs(lowest) / 50 or 0.001
    if series.lower is not None and series.upper is not None and series.upper > series.lower:
        tolerance = series.upper - series.lower
        width = tolerance / math.ceil(tolerance / width) if width < tolerance else width
    step = division(values)
    if not 0 < step <= 2 * width:  # too few values to show the division
        step = width / 1000
    width = max(round(width / step), 1) * step
    anchor = (highest if series.upper is None else series.upper) + step / 2
    first, last = math.floor((lowest - anchor) / width), math.floor((highest - anchor) / width)
    return [anchor + bar * width for bar in range(first, last + 2)]


def tries_plot(
    records: Sequence[Record], window: Series, stacks: Sequence[float], language: Language = ENGLISH
) -> Markup:
    def draw(figure: Figure) -> None:
        axes = figure.subplots(gridspec_kw=_MARGINS | {"left": 0.07, "right": 0.99})
        for record in records:
            settings, pulls = zip(*record.findings.assembled, strict=True)
            means = [float(np.mean(values)) for values in pulls]
            axes.plot(settings, means, color=GREY, linewidth=0.5, marker="o", markersize=1.5)
            if record.findings.verdict == "pass":
                axes.plot(settings[-1], means[-1], "o", color=BLUE, ms=3)
            else:  # over every pass, and with an edge that sets it off from them
                axes.plot(
                    settings[-1], means[-1], "X", color=RED, ms=5.5, mec="white", mew=0.5, zorder=3
                )
        first, last = axes.get_xlim()
        if len(shown := [mm for mm in stacks if first <= mm <= last]) <= _MOST_STACKS:
            axes.vlines(
                shown, 0, 1, FAINT, linewidth=0.6, transform=axes.get_xaxis_transform(), zorder=0
            )
        for limit in (window.lower, window.upper):
            if limit is not None:
                axes.axhline(limit, **LIMIT)
        axes.set(
            xlabel=language(phrase_in("axis", "setting, mm")),
            ylabel=window.unit,
            xlim=(first, last),
        )
        axes.locator_params("y", nbins=5)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 1

    return svg("tries", 182, _HEIGHT + 8, draw, language)


def condition_plot(
    label: str, points: Sequence[tuple[float, float]], language: Language = ENGLISH
) -> Markup:
    def draw(figure: Figure) -> None:
        axes = figure.subplots(gridspec_kw=_MARGINS | {"left": 0.14, "right": 0.97})
        axes.plot(*zip(*points, strict=True), "o", color=BLUE, markersize=2)
        axes.set(xlabel=language(label), ylabel=language(phrase_in("axis", "% of target")))
        axes.locator_params(nbins=5)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 1

    return svg(label, 90, _HEIGHT + 4, draw, language)
