"""Round things on a canvas: the screw circle, the bearing, and a run-out's polar plot."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rich.cells import cell_len
from textual.events import Resize
from textual_hires_canvas import Canvas, HiResMode

from rig.procedure.view import Dial, ScrewPicture
from rig.ui.themes import COLOURS
from rig.ui.widgets.fitting import language_of, wrapped
from rig_text import phrase

_MOST_POINTS = 240


class Diagram(Canvas):
    """Angles run clockwise from the top; a radius of 1 reaches the edge."""

    _drawn: object = None

    def draw(self) -> None:
        raise NotImplementedError

    def redraw_for(self, state: object) -> None:
        """Unless that is what it shows already."""
        if self._drawn != (drawn := (state, self.app.theme)):
            self._drawn = drawn
            self.redraw()

    def on_resize(self, event: Resize) -> None:
        self.call_next(self.redraw)

    def redraw(self) -> None:
        if self.size.area:
            with self.batch_refresh():
                self.reset(self.size)
                self.draw()

    def place(self, degrees: float, radius: float, stretch: float = 2.0) -> tuple[float, float]:
        """A cell is twice as high as it is wide."""
        width, height = self.size.width, self.size.height
        reach = radius * min((height - 1) / 2, (width - 4) / (2 * stretch))
        angle = math.radians(degrees)
        return width / 2 + stretch * reach * math.sin(angle), height / 2 - reach * math.cos(angle)

    def curve(self, points: Sequence[tuple[float, float]], colour: str) -> None:
        # Dots, not the canvas's lines, which are clipped short of its last row.
        dots = []
        for (x, y), (next_x, next_y) in pairwise(points):
            count = math.ceil(max(2 * abs(next_x - x), 4 * abs(next_y - y), 1))
            dots += [
                (x + (next_x - x) * n / count, y + (next_y - y) * n / count) for n in range(count)
            ]
        self.set_hires_pixels(dots, HiResMode.BRAILLE, self.app.theme_variables[colour])

    def circle(self, radius: float, colour: str, stretch: float = 2.0) -> None:
        self.curve([self.place(angle, radius, stretch) for angle in range(0, 361, 6)], colour)

    def label(self, at: tuple[float, float], text: str, colour: str) -> None:
        text = language_of(self)(text)
        # Moved in from the edge, since a number that is cut short reads as another.
        left = int(at[0]) - (cell_len(text) - 1) // 2
        left = max(min(left, self.size.width - cell_len(text)), 0)
        self.write(left, int(at[1]), text, f"bold {self.app.theme_variables[colour]}")

    def write(self, x: int, y: int, text: str, style: str) -> None:
        """Not as markup. A wide character fills two cells."""
        for character in text:
            for cell in (character, "")[: cell_len(character)]:
                self.set_pixel(x, y, cell, style)
                x += 1


class IdleBearing(Diagram):
    """Fills the place of the picture between two bearings."""

    def show(self, _: None) -> None:
        self.redraw_for(None)

    def draw(self) -> None:
        self.circle(0.9, "secondary")
        self.circle(0.42, "secondary")
        middle_x, middle_y = self.place(0, 0)
        ball = [self.place(angle, 0.13) for angle in range(0, 361, 20)]
        for x, y in (self.place(angle, 0.66) for angle in range(0, 360, 45)):
            self.curve([(x + dx - middle_x, y + dy - middle_y) for dx, dy in ball], "primary")


class ScrewCircle(Diagram):
    _order: Sequence[int] = ()
    _done: int | None = None

    def show(self, picture: ScrewPicture) -> None:
        self._order = picture.order
        self._done = picture.done
        self.redraw_for(picture)

    def draw(self) -> None:
        if not (order := self._order):
            return
        for stretch in (2.0, 3.0, 5.0):  # many screws need an oval to fit their numbers
            places = [self.place(360 * (screw - 1) / len(order), 1, stretch) for screw in order]
            cells = [(int(x) + beside, int(y)) for x, y in places for beside in (-1, 0, 1)]
            if len(set(cells)) == len(cells):
                self.circle(0.7, "secondary", stretch)
                for turn, place in enumerate(places, 1):
                    self.label(place, *self._mark(turn))
                return
        self._list(order[self._done or 0 :])

    def _mark(self, turn: int) -> tuple[str, str]:
        """Its text and colour."""
        if self._done is None:
            return str(turn), "primary" if turn <= 2 else "foreground"
        if turn <= self._done:
            return "✓", "success"
        return (f"▶{turn}◀", "primary") if turn == self._done + 1 else (str(turn), "foreground")

    def _list(self, order: Sequence[int]) -> None:
        middle = self.size.width / 2
        per_line = max(1, self.size.width // 4)
        heading = phrase("Count the screws clockwise, and tighten in this order:")
        lines = wrapped(language_of(self)(heading), self.size.width)
        for row, line in enumerate(lines):
            self.label((middle, row), line, "primary")
        for row, start in enumerate(range(0, len(order), per_line), len(lines)):
            line = "".join(f"{screw:4}" for screw in order[start : start + per_line])
            self.label((middle, row), line, "foreground")


class PolarPlot(Diagram):
    """The two circles are the limit apart, with the readings centred between them."""

    _dial: Dial | None = None

    def show(self, dial: Dial) -> None:
        self._dial = dial
        progress = round(dial.angles[-1] / 10) if dial.angles else None
        self.redraw_for((progress, dial.tone, dial.spread))

    def draw(self) -> None:
        if (dial := self._dial) is None or not dial.angles or dial.limit is None:
            return
        low, high = min(dial.values), max(dial.values)
        per_mm = 0.55 / max(dial.limit, high - low)
        for side in (-1, 1):
            self.circle(0.7 + side * per_mm * dial.limit / 2, "secondary")
        step = len(dial.angles) // _MOST_POINTS + 1
        points = zip(dial.angles[::step], dial.values[::step], strict=False)
        middle = (low + high) / 2
        curve = [self.place(angle, 0.7 + per_mm * (value - middle)) for angle, value in points]
        self.curve(curve, COLOURS[dial.tone])
