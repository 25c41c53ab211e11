"""Drives the Textual app by its keys, and reads what is on the screen."""

import asyncio
import time
from types import SimpleNamespace

from textual import events

from rig.ui.app import BenchApp
from rig.ui.key_guard import KeyGuard
from rig.ui.language_choice import LanguageChoice
from rig.ui.widgets.picture_frame import PictureFrame
from tests.bench import TYPED_BENCH, bench_of
from tests.systems import PATIENCE


class Screen:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    def send(self, *keys):
        """At a scanner's speed, with no wait for the screen."""
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))

    def type(self, *texts):
        for text in texts:
            self.send(*str(text), "enter")

    async def sees(self, *texts, without=None):
        def shown():
            return all(t in self.text for t in texts) and not (without and without in self.text)

        await self.until(shown, f"{texts} never showed")

    async def until(self, condition, complaint="it never came true"):
        deadline = time.perf_counter() + PATIENCE
        while not condition():
            assert time.perf_counter() < deadline, f"{complaint}:\n{self.text}"
            await asyncio.sleep(0.02)


def on_screen(runner, scenario, size=(80, 24), guard=lambda: KeyGuard(-1, -1), **options):
    async def run():
        async with BenchApp(runner, guard=guard, **options).run_test(size=size) as pilot:
            await scenario(Screen(pilot))

    asyncio.run(run())


class Replay:
    """Stands in for a runner, and shows the screen one view after another."""

    just_logged, last_record, unsaved = False, None, None
    step = SimpleNamespace(in_motion=True)
    workplace = SimpleNamespace(operator="")
    station = SimpleNamespace(bench=bench_of(TYPED_BENCH))

    def __init__(self, view):
        self.shown, self.polls = view, 0

    def set_keys(self, keys):
        pass

    def poll(self):
        self.polls += 1

    def view(self):
        return self.shown

    def prompt(self):
        return self.shown.prompt


def screens_of(views, say):
    runner, screens = Replay(views[0]), []

    async def next_frame(screen):
        polls = runner.polls
        await screen.until(lambda: runner.polls > polls)
        await screen.pilot.pause()
        return screen.text

    async def scenario(screen):
        frame = screen.app.screen.query_one(PictureFrame)
        await screen.until(lambda: frame._makers, "the pictures were never loaded")
        for view in views:
            runner.shown = view
            # A new panel learns its size in one frame, and fills it in the next.
            before, text = None, await next_frame(screen)
            while text != before:
                before, text = text, await next_frame(screen)
            screens.append(text)

    on_screen(runner, scenario, choice=LanguageChoice(runner, say))
    return screens
