"""The ring from above, or the rail: what each place gave, and where to pull next."""

from rig.procedure.view import RingView
from rig.ui import words
from rig.ui.themes import COLOURS
from rig.ui.widgets.diagram import Diagram
from rig_text import phrase

_HALF_ARC = 30  # degrees
_MOST_WITH_VALUES = 8


class RingPlan(Diagram):
    _ring: RingView | None = None

    def show(self, ring: RingView) -> None:
        self._ring = ring
        self.redraw_for(ring)

    def draw(self) -> None:
        if (ring := self._ring) is None:
            return
        if ring.straight:
            self._rail(ring)
            return
        self.circle(0.62, "secondary")
        if ring.wanted is not None:
            for angle in range(-_HALF_ARC, _HALF_ARC + 1, 5):
                self.label(self.place(ring.wanted + angle, 0.62), "█", "primary")
            self.label(self.place(0, 0), "↻", "primary")
        if ring.now is not None:
            self.curve([self.place(ring.now, 0.15), self.place(ring.now, 0.45)], "foreground")
        for degrees, text, colour in _labels(ring):
            self.label(self.place(degrees, 1, stretch=2.3), text, colour)

    def _rail(self, ring: RingView) -> None:
        width = self.size.width
        middle = self.size.height // 2
        self.curve([(1, middle + 0.5), (width - 1, middle + 0.5)], "secondary")
        for number, (degrees, text, colour) in enumerate(sorted(_labels(ring))):
            along = 3 + (width - 6) * (degrees + 22.5) / 360
            self.label((along, middle), "█", colour)
            self.label((along, middle + (1 if number % 2 else -1)), text, colour)


def _labels(ring: RingView) -> list[tuple[float, str, str]]:
    """Where to pull comes last, to lie on top."""
    few = len(ring.pulled) <= _MOST_WITH_VALUES
    labels = [
        (
            place.degrees,
            words.SYMBOLS[place.tone] + (place.text if few else ""),
            COLOURS[place.tone],
        )
        for place in ring.pulled
        if place.degrees != ring.wanted
    ]
    return labels + ([] if ring.wanted is None else [(ring.wanted, phrase("PULL"), "primary")])
