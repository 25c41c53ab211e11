"""One meaning for each key, the menu, and lists to choose from."""

import pytest

from rig.procedure.view import ANSWERS, Action
from rig.setup.fields import SHORTEST_SCAN
from rig.setup.languages import Languages
from rig.ui import keys
from rig.ui.keys import KEYS, Command
from rig.ui.widgets import status
from tests.bench import PART
from tests.languages import tour
from tests.ui.screen import on_screen

MANY_PARTS = [
    PART.replace("P-400", f"A part with a long name, number {n:02}") for n in range(1, 41)
]


def test_no_key_has_two_meanings():
    assert len(set(KEYS.values())) == len(KEYS)


def test_what_has_no_key_is_in_the_menu_and_enter_alone_chooses_nothing(open_bench):
    bench = open_bench(serial="1")
    bench.enter_until("pull.typed")

    async def scenario(screen):
        await screen.sees("F1 Menu (Tight spot, ")
        screen.send("f1")
        await screen.sees("1   Tight spot", "Abandon", "History", "Light/dark", "Quit")
        screen.type("")
        await screen.sees("Reading in N", without="Esc or F1")
        screen.send("f1", "1", "enter")
        await screen.sees("Find the cause")

    on_screen(bench.runner, scenario)


def test_a_part_is_chosen_from_a_list_that_is_longer_than_the_screen(open_bench):
    async def scenario(screen):
        await screen.sees("Which part?", "number 01", "more: use ↑ ↓", without="number 40")
        screen.send("up")
        await screen.sees("40 ▶ A part")
        screen.send("enter")
        await screen.sees("Serial number?", "number 40")

    on_screen(open_bench(MANY_PARTS).runner, scenario)


def test_a_part_that_is_called_by_a_number_is_not_taken_for_its_place_in_the_list(open_bench):
    bench = open_bench([PART.replace("P-400", id) for id in ("2", "7")])
    assert [row.value for row in bench.prompt.picture.rows] == ["2", "7"]
    bench.type("2")
    assert bench.runner.part == "2"


@pytest.mark.parametrize("name", [Action.PART, Action.OTHER])
def test_an_action_keeps_the_name_that_older_scripts_use(open_bench, name):
    bench = open_bench(MANY_PARTS[:2])
    bench.type("1")
    bench.runner.act(name)
    assert bench.prompt.asks == "part"


def test_a_scan_counts_in_the_menu_and_replaces_what_the_arrows_have_chosen(open_bench):
    bench = open_bench(serial="WR-1")
    bench.type("", "WR-2", "")

    async def scenario(screen):
        screen.send("f1", *"WR-1", "enter")
        await screen.sees(" WR-1  P-400", "WR-2 is parked")
        screen.send("f6", "down", *"WR-2", "enter")
        await screen.sees(" WR-2  P-400")

    on_screen(bench.runner, scenario)


@pytest.mark.parametrize("code", ["en", "de"])
def test_the_footer_is_one_whole_row_with_the_keys_of_the_step(log, code):
    say = Languages().get(code)
    for view in tour.with_typed_readings(log, "lel4-400"):
        offered = keys.offered(view.prompt, "Deutsch", "7")
        for width in (60, 80, 120):
            spans = status.keys(view.prompt, offered, width, say)
            text = "".join(span if isinstance(span, str) else span[0] for span in spans)
            assert "\n" not in text
            assert len(text) <= width
            own = (one for one in keys.OF_THE_STEP if one in offered.keys() - view.prompt.ways)
            assert width < 80 or all(f"{KEYS[one]} " in text for one in own), text


def test_everything_that_can_be_offered_has_a_number_of_its_own():
    assert set(keys.NUMBERS) == {*Action, *Command} - {*ANSWERS, Command.MENU}
    assert len(set(keys.NUMBERS.values())) == len(keys.NUMBERS)
    assert max(len(str(number)) for number in keys.NUMBERS.values()) < SHORTEST_SCAN


@pytest.mark.parametrize("step", ["assemble", "adjust.fit", "pull.typed"])
def test_an_entry_keeps_its_number_at_every_step(open_bench, step):
    bench = open_bench(serial="1")
    bench.enter_until(step)

    async def scenario(screen):
        screen.send("f1", "9", "enter")
        await screen.sees("4   Change the serial number", "The menu has no entry 9 at this step.")
        screen.type(4)
        await screen.until(lambda: bench.prompt.asks == "serial")
        await screen.sees("Serial number", without="no entry")

    on_screen(bench.runner, scenario)
