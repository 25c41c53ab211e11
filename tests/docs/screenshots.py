"""Makes every picture of the manual, and the technician's PDFs: python -m tests.docs.screenshots

The pictures show the real program, while its simulated technician works the demo's bearings.
"""

import io
import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Page
from rich.cells import cell_len
from textual.strip import Strip

from rig.demo.auto import respond
from rig.demo.examples import load_part_or_example
from rig.demo.session import DemoRunner, open_demo
from rig.procedure.view import Prompt, ScrewPicture, Summary
from rig.setup.languages import Languages
from rig.ui.language_choice import LanguageChoice
from tests.bench import rig
from tests.browser import browser_tab
from tests.docs.printing import DOCS, SHEETS, printed
from tests.ui.screen import Screen, on_screen
from tests.web.serving import serving

LANGUAGES = ("en", "de")
WIDTH, HEIGHT = 10, 20  # of a character, in pixels
MOMENTS: dict[str, Callable[[Prompt], bool]] = {
    "result": lambda prompt: ".review" in prompt.key and prompt.tone in ("low", "high"),
    "shims": lambda prompt: prompt.key == "adjust.fit",
    "tighten": lambda prompt: isinstance(prompt.picture, ScrewPicture),
    "verdict": lambda prompt: isinstance(prompt.picture, Summary),
}
# A font's block characters leave gaps, so these are drawn: left, top, right, bottom in eighths.
_QUARTERS = [(0, 0, 4, 4), (4, 0, 8, 4), (0, 4, 4, 8), (4, 4, 8, 8)]
BLOCKS = {
    **{sign: [(0, 7 - n, 8, 8)] for n, sign in enumerate("▁▂▃▄▅▆▇█")},
    **{sign: [(0, 0, n + 1, 8)] for n, sign in enumerate("▏▎▍▌▋▊▉")},
    **{
        sign: [box for bit, box in enumerate(_QUARTERS) if n >> bit & 1]
        for n, sign in enumerate(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")
    },
}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
Colour = tuple[int, int, int]


@cache
def font(bold: bool) -> ImageFont.FreeTypeFont:
    name = f"fonts/ttf/DejaVuSansMono{'-Bold' * bold}.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), name), 16)


def draw_sign(pen: ImageDraw.ImageDraw, x: int, y: int, sign: str, ink: Colour, bold: bool) -> None:
    if sign in BLOCKS:
        for left, top, right, bottom in BLOCKS[sign]:
            start = (x + left * WIDTH // 8, y + top * HEIGHT // 8)
            pen.rectangle([start, (x + right * WIDTH // 8 - 1, y + bottom * HEIGHT // 8 - 1)], ink)
    elif 0 <= (dots := ord(sign) - 0x2800) < 256:
        for bit, (column, row) in enumerate(BRAILLE_DOTS):
            if dots >> bit & 1:
                left, top = x + 1 + 5 * column, y + 1 + 5 * row
                pen.rectangle([left, top, left + 2, top + 2], ink)
    else:
        pen.text((x, y), sign, ink, font(bold))


def drawn(lines: list[Strip]) -> Image.Image:
    image = Image.new("RGB", (WIDTH * lines[0].cell_length, HEIGHT * len(lines)))
    pen = ImageDraw.Draw(image)
    for row, line in enumerate(lines):
        x, y = 0, row * HEIGHT
        for text, style, _ in line:
            paper = style.bgcolor.get_truecolor()
            ink = style.color.get_truecolor() if style.color else paper
            if style.reverse:
                ink, paper = paper, ink
            pen.rectangle([x, y, x + WIDTH * cell_len(text), y + HEIGHT], paper)
            for sign in text:
                draw_sign(pen, x, y, sign, ink, bool(style.bold))
                x += WIDTH * cell_len(sign)
    return image


def save(image: Image.Image, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    image.convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(DOCS.parent))


def moments(runner: DemoRunner) -> Iterator[str]:
    """Stops the simulated technician at each moment in turn."""
    for name, has_come in MOMENTS.items():
        while not has_come(prompt := runner.prompt()):
            assert runner.last_record is None, f"the bearing had no moment {name!r}"
            if not respond(runner, prompt):
                runner.pause()
            runner.poll()
        yield name


def photograph(
    runner: DemoRunner, path: Path, size: tuple[int, int], language: str, *, light: bool
) -> None:
    async def scenario(screen: Screen) -> None:
        await screen.pilot.pause(1.5)  # plots are drawn after the first frame
        save(drawn(screen.app.screen._compositor.render_strips()), path)

    on_screen(
        runner,
        scenario,
        size,
        light=light,
        choice=LanguageChoice(runner, Languages().get(language)),
    )


def bench_screens(folder: Path, language: str) -> None:
    part = load_part_or_example("lel4-400")
    with open_demo(folder / f"{language}.db", part, seed=1, fast=True) as runner:
        for name in moments(runner):
            photograph(
                runner, DOCS / "screens" / f"{name}.{language}.png", (80, 24), language, light=True
            )
            if name == "result":
                file = "screenshot.png" if language == "en" else f"screenshot.{language}.png"
                photograph(runner, DOCS / file, (110, 28), language, light=False)


def office_pages(folder: Path, tab: Page) -> None:
    def show(address: str, name: str, width: int) -> None:
        tab.set_viewport_size({"width": width, "height": round(width * 2**0.5)})  # as A4
        tab.goto(address)
        save(Image.open(io.BytesIO(tab.screenshot())), DOCS / name)

    log, certificate = folder / "demo.db", folder / "certificate.html"
    rig("demo", "--auto", "--count", 12, "--order", "WO-7", "--log", log, check=True)
    rig("report", "DEMO-0001", "--output", certificate, "--log", log, check=True)
    with serving(log.name, cwd=folder) as address:
        show(address, "browser.png", 1100)
    show(certificate.as_uri(), "certificate.png", 827)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("RIG_SETTINGS", None)
        os.environ.update(RIG_LANGUAGE="en", XDG_CONFIG_HOME=name)  # without the user's issuer
        for language in LANGUAGES:
            bench_screens(folder, language)
        with browser_tab() as tab:
            office_pages(folder, tab)
            for sheet in SHEETS:
                sheet.with_suffix(".pdf").write_bytes(printed(sheet, tab))
                print(sheet.with_suffix(".pdf").relative_to(DOCS.parent))


if __name__ == "__main__":
    main()
