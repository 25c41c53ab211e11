"""Keys count as terminals send them, and numbers as people write them."""

import io
import string
from contextlib import nullcontext

import pytest
from textual._keyboard_protocol import FUNCTIONAL_KEYS
from textual._xterm_parser import XTermParser
from textual.events import Key

from rig.log.bench.store import BenchLog
from rig.procedure.view import Action, Keys
from rig.setup.languages import Languages
from rig.ui.decimal_comma import as_meant
from rig.ui.key_text import text_of
from rig.ui.language_choice import LanguageChoice
from rig.ui.plain import run_plain
from tests.bench import wait_for
from tests.terminal import Terminal
from tests.ui.screen import on_screen

GERMAN = Languages().get("de")


def kitty(*codes):
    return "".join(f"\x1b[{code}u" for code in codes)


def test_keys_without_text_type_their_signs_and_caps_lock_types_nothing(run_command, log):
    with Terminal(run_command()) as terminal:
        terminal.sees("Serial number?")
        terminal.send(kitty(49, 46, 50, 53))
        terminal.send(kitty("57358;65;65", "57441;2;65", "57360;129;65"))  # locks, and Shift
        terminal.send(kitty(45, "97;2", 47, 44, "46;129", 95, 43, 57, 13))
        terminal.sees("Clean the races")
        with BenchLog(log) as store:
            [job] = wait_for(store.open_jobs)
    assert job.subject.serial == "1.25-A/,._+9"


def test_every_sign_is_typed_without_its_text():
    signs = string.punctuation + " äß§"
    events = XTermParser().feed(kitty(*map(ord, signs)))
    assert "".join(map(text_of, events)) == signs


def test_of_the_keys_with_a_function_only_the_keypad_types():
    typed = {text_of(Key(name, None)) for name in FUNCTIONAL_KEYS.values()}
    assert typed == {"", *"0123456789.,+-*/="}


def test_a_sign_that_depends_on_the_keyboard_is_not_left_out_unseen():
    assert text_of(Key("shift+7", None)) == "\ufffd"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("12,345", "12.345"),
        ("-1,250 mm", "-1.250 mm"),
        ("1,000 + 2x0,025 + 1,500", "1.000 + 2x0,025 + 1.500"),
        ("1.234,567", "1.234,567"),
        ("1,234,567", "1,234,567"),
        ("WR-12,345", "WR-12,345"),
    ],
)
def test_a_german_comma_marks_decimals(open_bench, typed, meant):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")
    assert as_meant(typed, bench.runner, GERMAN) == meant
    assert as_meant(typed, bench.runner, Languages().get("en")) == typed


def test_the_screen_takes_a_german_number_and_leaves_a_serial_number_alone(open_bench):
    bench = open_bench()

    async def scenario(screen):
        screen.type("12,345", *[""] * 5)
        await screen.sees(" 12,345  P-400", "Beilagen einlegen")
        screen.send("f4")
        screen.type("1,000")
        await screen.until(lambda: bench.runner.view().setting == 1)

    on_screen(bench.runner, scenario, choice=LanguageChoice(bench.runner, GERMAN))


def in_plain_text(bench, monkeypatch, *lines):
    monkeypatch.setattr("rig.ui.plain._lines_of_input", lambda: [(0, line) for line in lines])
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO()))
    run_plain(bench.runner, choice=LanguageChoice(bench.runner, GERMAN))


@pytest.mark.parametrize("lines", [(b"/other 1,000",), (b"/other", b"1,000")])
def test_plain_text_takes_a_german_number(open_bench, monkeypatch, lines):
    bench = open_bench(serial="1")
    bench.enter_until("adjust.fit")
    in_plain_text(bench, monkeypatch, *lines)
    assert (bench.refusal, bench.runner.view().setting) == ("", 1)


def test_a_note_stays_as_it_was_typed(open_bench):
    bench = open_bench(serial="1")
    bench.runner.act(Action.NOTE)
    assert as_meant("12,345", bench.runner, GERMAN) == "12,345"


def test_the_runner_is_told_who_is_at_the_keys(open_bench, monkeypatch):
    bench = open_bench()
    station = bench.runner.station
    in_plain_text(bench, monkeypatch)
    assert station.keys is Keys.PROGRAM

    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("rig.ui.plain._etx_as_text", nullcontext)
    run_plain(bench.runner)
    assert station.keys is Keys.PERSON

    on_screen(bench.runner, lambda screen: screen.sees("Serial number?"))
    assert station.keys is Keys.PERSON_AT_THE_SCREEN
