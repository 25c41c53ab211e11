"""The bench screen: shows the runner's view, and passes it the keys."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from rig.procedure.runner import Runner
from rig.procedure.view import Action, Answers, Keys, Meter, Options, Prompt, View
from rig.setup.fields import LONGEST_NOTE, SHORTEST_SCAN
from rig.ui import keys, words
from rig.ui.decimal_comma import as_meant
from rig.ui.key_guard import KeyGuard
from rig.ui.key_text import is_text, text_of
from rig.ui.keys import Command
from rig.ui.language_choice import LanguageChoice
from rig.ui.last_certificate import LastCertificate
from rig.ui.themes import COLOURS
from rig.ui.widgets import status
from rig.ui.widgets.fitting import language_of
from rig.ui.widgets.line import Line, Paragraph
from rig.ui.widgets.picture_frame import PictureFrame, with_the_torque
from rig_text import phrase

Notice = Callable[[], Sequence[str]]  # lines to show, from outside the procedure

_FRAME, _RESTING_FRAME = 1 / 25, 1 / 8  # seconds
_REDRAW_AT_REST = 0.2  # seconds; drawing a digit that flickers costs more than reading it
_STRAY_FOR = 1.0  # seconds until a key that was only brushed is forgotten
_SCAN_FRAME = 0.5  # seconds from a key to an ETX that still belongs to a scan
_SUBMIT = ("enter", "ctrl+j", "tab")


class BenchScreen(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""
    ALLOW_SELECT = False

    def __init__(
        self,
        runner: Runner,
        notices: Sequence[Notice],
        guard: Callable[[], KeyGuard],
        choice: LanguageChoice,
    ) -> None:
        super().__init__()
        runner.set_keys(Keys.PERSON_AT_THE_SCREEN)
        self._runner = runner
        self._notices = notices
        self._choice = choice
        self._guards: defaultdict[str, KeyGuard] = defaultdict(guard)
        self._typed = ""
        self._typed_at = 0.0
        self._step_key = ""
        self._shown_at = 0.0
        self._trouble = ("", "")  # the step, and a notice of the screen's own
        self._certificate = LastCertificate()
        self._in_menu = self._with_details = self._is_chosen = False
        self._lines = {
            name: Line(id=name) for name in ("job", "progress", "entry", "tries", "gauges", "keys")
        }
        self._detail = Paragraph(id="detail")
        self._alerts = Paragraph(id="alerts")
        self._title = Paragraph(id="title")
        self._ways = Paragraph(id="ways")
        self._picture = PictureFrame()

    def compose(self) -> ComposeResult:
        lines = self._lines
        yield from (lines["job"], lines["progress"], self._title, self._detail, self._picture)
        yield from (self._alerts, self._ways, lines["entry"])
        yield from (lines["tries"], lines["gauges"], lines["keys"])

    async def on_mount(self) -> None:
        self._quick_ticks = self.set_interval(_FRAME, self._queue_tick, pause=True)
        self.set_interval(_RESTING_FRAME, self._queue_tick)
        await self._show(self._runner.view())
        self.call_after_refresh(self._picture.allow)

    def _queue_tick(self) -> None:
        # Timers run beside the message queue; ticks must take turns with the keys.
        if self.message_queue_size == 0:
            self.call_later(self._tick)

    async def _tick(self) -> None:
        self._runner.poll()
        view = self._runner.view()
        now = time.perf_counter()
        if view.prompt.key != self._step_key and self._step_key:
            self._guards["enter"].shut(now)
            self._typed = ""
            self._in_menu = False
        elif not self._runner.step.in_motion and now < self._shown_at + _REDRAW_AT_REST:
            return
        await self._show(view)

    async def on_key(self, event: events.Key) -> None:
        runner = self._runner
        prompt = self._as_shown(runner.prompt())
        if prompt.asks in ("confirm", "nothing") and event.time > self._typed_at + _STRAY_FOR:
            self._typed = ""
        self._certificate.dismiss(time.perf_counter())
        if event.key in _SUBMIT:
            if event.key != "tab" or self._typed.strip():  # a Tab alone confirms nothing
                await self._enter(event.time)
        elif event.key in ("ctrl+q", "ctrl+c"):
            ends_a_scan = self._typed and event.time < self._typed_at + _SCAN_FRAME  # as ETX
            if event.key == "ctrl+q" or not ends_a_scan:
                await self.app.action_quit()
        elif event.key in keys.MEANINGS or event.key == "escape":
            event.stop()
            if self._guards[event.key].admits(event.time):
                await self._do(keys.MEANINGS.get(event.key))
        elif event.key in ("up", "down") and isinstance(
            options := prompt.picture, Options | Answers
        ):
            self._move_in(_as_options(options), 1 if event.key == "down" else -1)
        elif event.key in ("backspace", "ctrl+u"):
            self._typed = self._typed[:-1] if event.key == "backspace" else ""
        elif text := text_of(event):
            self._type(text, event.time)
        await self._show(runner.view())

    def on_paste(self, event: events.Paste) -> None:
        text = " ".join(words.clean_scan(event.text).split())
        self._type("".join(filter(is_text, text)), event.time)

    def _type(self, text: str, now: float) -> None:
        if self._is_chosen:  # a scan takes the place of what the arrow keys have chosen
            self._typed = ""
            self._is_chosen = False
        self._typed = (self._typed + text)[: LONGEST_NOTE + 1]
        self._typed_at = now

    async def _enter(self, now: float) -> None:
        guard = self._guards["enter"]
        if self._typed.strip():  # typing between two presses shows that the second is meant
            guard.shut(now)
        elif not guard.admits(now):
            return
        self._runner.poll()
        if self._runner.prompt().key != self._step_key:  # the technician saw another step
            return
        typed = self._typed
        self._typed = ""
        if self._in_menu and len(typed.strip()) < SHORTEST_SCAN:
            await self._choose(typed.strip())
        else:
            self._in_menu = False
            self._trouble = ("", "")
            self._runner.enter(as_meant(typed, self._runner, self._choice.now))

    async def _choose(self, number: str) -> None:
        meant = keys.numbered(self._offered(self._runner.prompt()), number)
        if meant or not number:
            await self._do(meant)
        else:
            missing = phrase("The menu has no entry {number} at this step.", number=number)
            self._trouble = self._step_key, missing

    def _move_in(self, options: Options, by: int) -> None:
        values = [row.value for row in options.rows]
        at = values.index(self._typed) + by if self._typed in values else min(by, 0)
        self._typed = values[at % len(values)]
        self._is_chosen = True

    async def _do(self, meant: Action | Command | None) -> None:
        """None leaves the menu or the question that is open."""
        in_menu = self._in_menu
        self._in_menu = False
        self._trouble = ("", "")
        if in_menu or isinstance(meant, Action) or meant in (None, Command.MENU):
            self._typed = ""
        match meant:
            case None if not in_menu:
                self._runner.cancel()
            case Action():
                self._runner.act(meant)
            case Command.MENU:
                self._in_menu = not in_menu
            case Command.DETAILS:
                self._with_details = not self._with_details
            case Command.PICTURE if photo := self._runner.prompt().photo:
                from rig.ui.viewer import open_in_viewer

                self._trouble = self._step_key, open_in_viewer(photo)
            case Command.CERTIFICATE if record := self._runner.last_record:
                language = self._choice.for_documents
                self._certificate.open(self._runner.log.path, record.subject, language)
            case Command.HISTORY:
                await self.app.run_action("history")
            case Command.THEME:
                await self.app.run_action("switch_theme")
            case Command.LANGUAGE:
                self._choice.switch()
            case Command.QUIT:
                await self.app.action_quit()

    def _offered(self, prompt: Prompt) -> keys.Labels:
        record = self._runner.last_record
        return keys.offered(prompt, self._choice.next_name, record.subject.serial if record else "")

    def _as_shown(self, prompt: Prompt) -> Prompt:
        if self._in_menu:
            menu = keys.menu(self._offered(prompt), self._choice.now)
            title = Command.MENU.value
            lines = (phrase("Esc or F1 closes the menu."),)
            return Prompt(prompt.key, title, lines, status.CHOOSE, status.NUMBER, picture=menu)
        if self._with_details:
            return replace(prompt, lines=(*prompt.lines, *prompt.details))
        if isinstance(meter := prompt.picture, Meter):
            return replace(prompt, picture=replace(meter, uncertainty=None, settings=None))
        return prompt

    async def _show(self, view: View) -> None:
        if (say := self._choice.now) is not language_of(self):
            self.app.language = say  # type: ignore[attr-defined]
            await self._picture.clear()
        prompt = self._as_shown(view.prompt)
        width = self.app.size.width
        lines = self._lines
        self._step_key = prompt.key
        self._shown_at = time.perf_counter()
        if self._runner.step.in_motion:
            self._quick_ticks.resume()
        else:
            self._quick_ticks.pause()
        detail = list(prompt.lines)
        if (
            self._runner.just_logged
            and self._runner.last_record
            and prompt.key == "identify.serial"
            and not self._in_menu
        ):
            detail.append(words.logged_line(self._runner.last_record))
        lines["job"].show(*status.job(view, say))
        lines["progress"].show(*status.progress(view, width, say))
        self._title.show(say(words.marked(prompt.tone, prompt.title)))
        if not self._title.has_class(COLOURS[prompt.tone]):
            self._title.set_classes(COLOURS[prompt.tone])
        self._detail.show("\n".join(map(say, detail)))
        notices = [line for ask in self._notices for line in ask()]
        if self._trouble[0] == prompt.key and self._trouble[1]:
            notices.append(self._trouble[1])
        self._alerts.show(*status.alerts(view, notices, say, self._certificate.notice))
        lines["entry"].show(
            *status.entry(prompt, self._typed, width - 2, say) if not view.unsaved else ()
        )
        self._ways.show(*status.ways(prompt, width, say))
        lines["entry"].display = bool(prompt.entry or not prompt.ways)
        for name, fill in (("tries", status.tries), ("gauges", status.gauges)):
            spans = fill(view, width, say)
            lines[name].show(*spans)
            lines[name].display = bool(spans)
        lines["keys"].show(*status.keys(prompt, self._offered(prompt), width, say))
        picture = prompt.picture
        if isinstance(picture, Options | Answers):
            picture = replace(_as_options(picture), chosen=self._typed)
        await self._picture.show(
            with_the_torque(picture, prompt.torque), prompt.sketch, prompt.photo
        )


def _as_options(picture: Options | Answers) -> Options:
    return Options.numbered(picture.texts) if isinstance(picture, Answers) else picture
