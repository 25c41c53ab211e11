"""The place of the step's picture."""

from dataclasses import dataclass
from typing import Any

from textual.widget import Widget

from rig.procedure.view import Photo, Picture, ScrewPicture, Sketch


@dataclass(frozen=True)
class Tightening:
    torque: float | None  # in Nm
    screws: ScrewPicture | None


def with_the_torque(picture: Picture | None, torque: float | None) -> Picture | Tightening | None:
    """Join the torque to the picture of the screws. Either may be missing."""
    if isinstance(picture, ScrewPicture) or (picture is None and torque):
        return Tightening(torque, picture)
    return picture


class PictureFrame(Widget):
    """Builds each panel when it is first needed, and shows one, with any sketch beside it.

    The shop's photo takes the place of the sketch.
    """

    def __init__(self) -> None:
        super().__init__()
        self._makers: dict[type, Any] = {}
        self._panels: dict[type, Any] = {}

    def allow(self) -> None:
        """The panels need numpy, which the first instruction should not wait for."""
        from rig.ui.widgets.photo import PhotoView
        from rig.ui.widgets.pictures import PANELS

        self._makers = {**PANELS, Photo: PhotoView}

    async def clear(self) -> None:
        """Then each panel is built anew, in the language of the moment."""
        self._panels.clear()
        await self.remove_children()

    async def show(
        self,
        picture: Picture | Tightening | None,
        sketch: Sketch | None,
        photo: Photo | None = None,
    ) -> None:
        shown_now = (
            (photo,) if photo and not picture else (picture, *filter(None, [photo or sketch]))
        )
        wanted = {type(shown): shown for shown in shown_now}
        self.set_class(len(wanted) > 1, "shared")
        for kind, panel in self._panels.items():
            panel.display = kind in wanted
            if kind is Photo and not photo:
                panel.show(None)  # a terminal's graphics must be taken away
        for kind, shown in wanted.items():
            if kind not in self._panels:
                if not (self._makers and self.is_attached):  # the app may be closing
                    return
                self._panels[kind] = self._makers[kind]()
                await self.mount(self._panels[kind])
            if self.is_attached and self._panels[kind].is_mounted:
                self._panels[kind].show(shown)
