"""The history screen by itself, away from a bench."""

from collections.abc import Callable

from textual.screen import Screen

from rig.log.reader import Reader
from rig.setup.languages import ENGLISH, Language
from rig.ui.app import RigApp
from rig.ui.history_screen import HistoryScreen


class HistoryApp(RigApp):
    def __init__(
        self,
        open_log: Callable[[], Reader],
        part: str,
        *,
        light: bool = False,
        language: Language = ENGLISH,
    ) -> None:
        super().__init__(light=light)
        self._open_log = open_log
        self._part = part
        self.language = language

    def get_default_screen(self) -> Screen[None]:
        return HistoryScreen(self._open_log, self._part, self.language)
