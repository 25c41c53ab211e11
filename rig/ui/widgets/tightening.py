"""The torque and the screw's number are shown in big type, beside the circle of screws."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from rig.ui.widgets.big_text import BigText
from rig.ui.widgets.diagram import ScrewCircle
from rig.ui.widgets.picture_frame import Tightening
from rig_text import figure, phrase


class TighteningPanel(Horizontal):
    def compose(self) -> ComposeResult:
        self._screw = BigText()
        self._torque = BigText()
        self._figures = Vertical(self._screw, self._torque)
        self._circle = ScrewCircle()
        yield from (self._figures, self._circle)

    def show(self, tightening: Tightening) -> None:
        screws = tightening.screws
        is_counted = screws is not None and screws.done is not None
        self._screw.display = is_counted
        self._torque.display = bool(tightening.torque)
        self._figures.display = is_counted or bool(tightening.torque)
        self._circle.display = screws is not None
        if tightening.torque:
            rounded = float(f"{tightening.torque:.3g}")
            self._torque.show(figure(f"{rounded:g}"), "Nm", "primary")
        if screws is None:
            return
        self._circle.show(screws)
        if screws.done is not None:
            number = screws.done + 1
            count = len(screws.order)
            caption = phrase("Screw {number} of {screws}", number=number, screws=count)
            self._screw.show(str(number), caption, "foreground", str(count))
