"""A shop's picture on the real screen, in a real terminal, and in the computer's viewer."""

import subprocess
import sys
from unittest.mock import Mock

import pytest
from PIL import Image

from rig.log.bench.store import BenchLog
from rig.log.model.steps import TextEntered
from rig.procedure.view import Photo
from rig.setup.picture_file import decoded
from rig.ui import graphics, viewer
from tests.bench import PART
from tests.procedure.pictures import LOOK, draw, spoil
from tests.terminal import Terminal
from tests.ui.screen import on_screen

RED, BLUE = (255, 0, 0), (0, 0, 255)
NEXT = LOOK.replace("seat", "cage").replace("a.png", "b.png")


@pytest.fixture(autouse=True)
def in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("RIG_PICTURES", "TMUX", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


def cells_in(screen, colour):
    return sum(
        len(text)
        for strip in screen.app.screen._compositor.render_strips()
        for text, style, _ in strip
        if style and style.bgcolor and style.bgcolor.get_truecolor() == colour
    )


@pytest.mark.parametrize("size", [(80, 24), (140, 45)])
def test_each_step_shows_its_own_picture(open_bench, tmp_path, size):
    draw(tmp_path / "a.png", RED), draw(tmp_path / "b.png", BLUE)

    async def scenario(screen):
        await screen.until(lambda: cells_in(screen, RED) > 300)
        await screen.sees("Look at the seat")
        screen.type("")
        await screen.until(lambda: cells_in(screen, BLUE) > 300 and not cells_in(screen, RED))
        screen.type("")
        await screen.sees("Grease the seats")
        await screen.until(lambda: not cells_in(screen, BLUE))
        screen.send("f2")
        await screen.until(lambda: cells_in(screen, BLUE) > 300)

    on_screen(open_bench(PART + LOOK + NEXT, serial="A1").runner, scenario, size)


@pytest.mark.parametrize(
    ("how", "words"),
    [("missing", "is missing"), ("pixels", "too large"), ("cut", "cannot be read")],
)
def test_a_bad_picture_is_a_notice(open_bench, tmp_path, how, words):
    spoil(tmp_path / "a.png", how)

    async def scenario(screen):
        await screen.sees("The picture a.png", words)
        screen.type("")
        await screen.sees("Grease the seats", without="a.png")

    on_screen(open_bench(PART + LOOK, serial="A1").runner, scenario)


@pytest.mark.skipif(sys.platform != "linux", reason="it would open a real viewer")
def test_a_key_opens_the_viewer_if_there_is_one(open_bench, tmp_path, monkeypatch):
    draw(tmp_path / "a.png")

    async def scenario(screen):
        await screen.sees("Look at the seat")
        screen.send("ctrl+o")
        await screen.sees("no program that can open")
        monkeypatch.setenv("DISPLAY", ":0")
        monkeypatch.setattr(subprocess, "Popen", start := Mock())
        screen.send("ctrl+o")
        await screen.sees("Look at the seat", without="no program")
        assert start.call_args.args == (["xdg-open", str(tmp_path / "a.png")],)

    on_screen(open_bench(PART + LOOK, serial="A1").runner, scenario)


@pytest.mark.parametrize("name", ["notes.png", "picture.txt"])
def test_only_a_picture_is_given_to_the_viewer(tmp_path, monkeypatch, name):
    (tmp_path / "notes.png").write_text("no picture")
    Image.new("RGB", (4, 4)).save(tmp_path / "picture.txt", "PNG")
    monkeypatch.setattr(viewer, "_start", start := Mock())
    assert "cannot be read" in viewer.open_in_viewer(Photo(tmp_path / name))
    assert not start.called


def test_a_photo_is_upright_and_a_drawing_is_on_white(tmp_path):
    (exif := Image.Exif())[0x0112] = 6
    Image.new("RGB", (40, 20)).save(tmp_path / "turned.jpg", exif=exif)
    assert decoded(tmp_path / "turned.jpg", (99, 99)).size == (20, 40)
    for mode, value, shown in (("RGBA", 0, 255), ("I;16", 0x8000, 128)):
        Image.new(mode, (400, 400), value).save(tmp_path / "a.png")
        assert decoded(tmp_path / "a.png", (9, 9)).getpixel((4, 4)) == (shown,) * 3


@pytest.mark.parametrize(
    ("variables", "kind"),
    [
        ({}, "sixel"),
        ({"TMUX": "1"}, "coarse"),
        ({"TMUX": "1", "RIG_PICTURES": "sixel"}, "sixel"),
        ({"RIG_PICTURES": "coarse"}, "coarse"),
        ({"TERM": "xterm-kitty"}, "kitty"),
    ],
)
def test_the_environment_outranks_the_terminals_answer(monkeypatch, variables, kind):
    monkeypatch.setattr(graphics, "_asked", lambda _: Mock(found=graphics.Graphics("sixel")))
    for name, value in ({"TERM": "xterm"} | variables).items():
        monkeypatch.setenv(name, value)
    assert graphics.graphics_of(print).kind == kind


@pytest.mark.parametrize(
    ("chosen", "answer", "drawing"),
    [
        ("", "\x1b[6;20;10t\x1b[?62;4;22c", "\x1bP"),
        ("kitty", "\x1b[?62c", "\x1b_G"),
        ("", "\x1b[?62c", "48;2;255;0;0"),
        ("", "", "48;2;255;0;0"),
    ],
    ids=["sixel", "kitty", "no graphics", "no answer"],
)
def test_a_terminal_gets_what_it_can_show_and_its_answer_is_no_input(
    run_command, log, tmp_path, monkeypatch, chosen, answer, drawing
):
    draw(tmp_path / "a.png", RED)
    monkeypatch.setenv("COLORTERM", "truecolor")
    command = run_command("--serial", "A1")
    (tmp_path / "part.toml").write_text(PART + LOOK + 'scan = "Seat"')
    monkeypatch.setenv("RIG_PICTURES", chosen)
    terminals = []

    def respond(chunk):
        if b"\x1b[16t" in chunk:
            terminals[0].send(answer)

    with Terminal(command, on_output=respond) as terminal:
        terminals.append(terminal)
        terminal.sees(drawing)
        terminal.send("S-1\r")
        terminal.sees("Clean the races")
    with BenchLog(log) as stored:
        [started] = stored.open_jobs("A1")
        assert [one.entered for one in stored.job(started.subject.job).steps(TextEntered)] == [
            "S-1"
        ]
