"""The Textual app."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.screen import Screen

from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.procedure.runner import Runner
from rig.setup.languages import ENGLISH
from rig.ui.bench_screen import BenchScreen, Notice
from rig.ui.key_guard import KeyGuard
from rig.ui.language_choice import LanguageChoice
from rig.ui.themes import THEMES
from rig_text import phrase


class RigApp(App[None]):
    """The look and the keys that every screen shares."""

    CSS_PATH = "bench.tcss"
    TITLE = "bearing-rig"
    ENABLE_COMMAND_PALETTE = False
    VERTICAL_BREAKPOINTS = [(0, "tight"), (34, "roomy")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+q,ctrl+c", "quit", priority=True),
        Binding("f9", "switch_theme"),
    ]

    language = ENGLISH
    failure: InputError | None = None  # why it had to end

    def __init__(self, *, light: bool = False) -> None:
        super().__init__()
        for theme in THEMES:
            self.register_theme(theme)
        # Not by assignment, which would have every style sheet parsed a second time.
        self.set_reactive(App.theme, "light" if light else "dark")
        self.stylesheet.set_variables(self.get_css_variables())

    def _handle_exception(self, error: Exception) -> None:
        # Textual has no public hook, and would show a traceback for a log that turns out damaged.
        if isinstance(error, InputError):
            self.failure = error
            self.exit()
        else:
            super()._handle_exception(error)

    def action_switch_theme(self) -> None:
        self.theme = "light" if self.theme == "dark" else "dark"


class BenchApp(RigApp):
    def __init__(
        self,
        runner: Runner,
        notices: Sequence[Notice] = (),
        *,
        light: bool = False,
        guard: Callable[[], KeyGuard] = KeyGuard,
        choice: LanguageChoice | None = None,
    ) -> None:
        super().__init__(light=light)
        self.runner = runner
        self._notices = notices
        self._guard = guard
        self._choice = choice or LanguageChoice(runner)
        self._warned_of_loss = False

    def get_default_screen(self) -> Screen[None]:
        notices = [self._quit_warning, self._choice.notices, *self._notices]
        return BenchScreen(self.runner, notices, self._guard, self._choice)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """The bench screen takes these keys in their turn, after a scan that came before them."""
        return action != "quit" or not isinstance(self.screen, BenchScreen)

    def action_history(self) -> None:
        from rig.ui.history_screen import HistoryScreen

        if isinstance(self.screen, BenchScreen):
            path = self.runner.log.path
            part = self.runner.part
            say = self.language
            self.push_screen(HistoryScreen(lambda: BenchLog(path, check=False), part, say))

    async def action_quit(self) -> None:
        if self.runner.unsaved and not self._warned_of_loss:
            self._warned_of_loss = True
        else:
            self.exit()

    def _quit_warning(self) -> list[str]:
        self._warned_of_loss &= self.runner.unsaved is not None
        warning = phrase("Quit again to leave without that step.")
        return [warning] if self._warned_of_loss else []
