"""Draws a picture with textual-image: by Sixel, by Kitty's protocol, or in half cells."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from rich.console import Console
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from rig.setup.picture_file import decoded
from rig.ui.graphics import Graphics, graphics_of

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_CELLS = 250  # each way; Kitty's protocol can number no more than 297


class CoarsePhoto(Widget):
    """Its lines are made beforehand, since that takes longer than a frame."""

    def __init__(self, lines: list[Strip]) -> None:
        super().__init__()
        self._lines = lines
        self.styles.width = lines[0].cell_length
        self.styles.height = len(lines)

    def render_line(self, y: int) -> Strip:
        return self._lines[y] if y < len(self._lines) else Strip.blank(self.size.width)


def drawing_of(path: Path, room: Size, write: Callable[[str], None] | None) -> Callable[[], Widget]:
    """Does the slow work, in any thread. What it returns is to be called in the app's thread."""
    graphics = graphics_of(write)
    _tell_the_library(graphics)
    across, down = graphics.cell
    most = min(room.width, _MOST_CELLS) * across, min(room.height, _MOST_CELLS) * down
    image = decoded(path, most)
    scale = min(most[0] / image.width, most[1] / image.height)
    cells = Size(
        max(round(scale * image.width / across), 1), max(round(scale * image.height / down), 1)
    )
    if graphics.kind == "coarse":
        return partial(CoarsePhoto, _in_half_cells(image, cells))
    return partial(
        _sharp, graphics, image.resize((cells.width * across, cells.height * down)), cells
    )


@cache
def _tell_the_library(graphics: Graphics) -> None:
    """Else it would ask the terminal as it is imported, and take keys away from the app."""
    from textual_image import _terminal

    def do_not_ask(*_: object, **__: object) -> NoReturn:
        raise _terminal.TerminalError

    vars(_terminal)["capture_terminal_response"] = do_not_ask
    vars(_terminal.get_cell_size)["_result"] = _terminal.CellSize(*graphics.cell)
    if graphics.kind != "coarse":
        import textual_image.widget  # noqa: F401  # here, so that the app's thread need not wait


def _in_half_cells(image: "Image", cells: Size) -> list[Strip]:
    from textual_image.renderable.halfcell import Image as HalfCells

    console = Console(width=cells.width, height=cells.height)
    lines = console.render_lines(HalfCells(image, *cells), pad=False)
    return [Strip(line) for line in lines]


def _sharp(graphics: Graphics, image: "Image", cells: Size) -> Widget:
    from textual_image.widget import SixelImage, TGPImage

    widget = (SixelImage if graphics.kind == "sixel" else TGPImage)(image)
    widget.styles.width, widget.styles.height = cells
    return widget
