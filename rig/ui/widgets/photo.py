"""The shop's own photo or drawing for a step."""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from textual.geometry import Size
from textual.widget import Widget
from textual.widgets import Static

from rig.errors import InputError
from rig.procedure.view import Photo
from rig.ui.widgets.fitting import language_of
from rig_text import phrase

_log = logging.getLogger(__name__)


class PhotoView(Widget):
    """Give it a size, and call `show(prompt.photo)` at every frame. With no photo it is hidden.

    Nothing has to be done before the app starts. The first photo imports the graphics and asks
    the terminal, and each is decoded and scaled, all in a thread.
    """

    DEFAULT_CSS = """
    PhotoView { width: 1fr; height: 1fr; align: center middle; }
    PhotoView > Static { text-align: center; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.display = False
        self._photo: Photo | None = None
        self._wanted: tuple[Photo, Size] | None = None
        self._one_at_a_time = threading.Lock()

    def show(self, photo: Photo | None) -> None:
        if photo != self._photo:
            self._photo = photo
            self._wanted = None
            self.display = photo is not None
            self._clear()
            self.call_after_refresh(self.on_resize)

    def on_resize(self) -> None:
        if self._photo and self.size.area and (self._photo, self.size) != self._wanted:
            self._wanted = self._photo, self.size
            # Not a worker of Textual's: the program would wait at its end for a slow disk.
            arguments = self._wanted, asyncio.get_running_loop(), self._terminal_writer()
            threading.Thread(target=self._prepare, args=arguments, daemon=True).start()

    def _terminal_writer(self) -> Callable[[str], None] | None:
        driver = self.app._driver
        return None if driver is None or driver.is_headless else driver.write

    def _prepare(
        self,
        wanted: tuple[Photo, Size],
        loop: asyncio.AbstractEventLoop,
        write: Callable[[str], None] | None,
    ) -> None:
        with self._one_at_a_time:
            if wanted is not self._wanted:
                return
            photo, size = wanted
            try:
                from rig.ui.widgets.photo_drawing import drawing_of

                make = drawing_of(photo.path, size, write)
            except InputError as error:
                make = partial(self._notice, str(error))
            except Exception:  # no picture may stop the bench
                _log.exception("A picture cannot be drawn")
                notice = phrase("The picture {name} cannot be read.", name=photo.path.name)
                make = partial(self._notice, notice)
        with suppress(RuntimeError):  # the app has ended
            loop.call_soon_threadsafe(self.call_later, self._put_up, wanted, make)

    def _notice(self, text: str) -> Widget:
        return Static(language_of(self)(text), markup=False)

    def _put_up(self, wanted: tuple[Photo, Size], make: Callable[[], Widget]) -> None:
        if wanted is self._wanted and self.is_attached:
            self._clear()
            self.mount(make())

    def _clear(self) -> None:
        for child in self.children:
            child.display = False
            child.remove()
