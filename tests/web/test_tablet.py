"""The pages under a finger, in a real browser at a tablet's size."""

import pytest

from tests.browser import browser_tab
from tests.quality.lots import record, write_log
from tests.web.serving import serving

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("browser")]

TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}
RED = "#b3261e"
FAILED = {60: 11.3, 170: 11.3, 173: 11.3}


def test_a_tap_inside_a_ring_opens_its_bearing_and_no_pass_covers_a_fail(log):
    values = {n: FAILED.get(n, 10 + n * 7 % 11 / 20) for n in range(1, 201)}
    # All end at one spot of the plot of resistance against setting.
    records = [record(n, value, tries=((0.3, 10.2, 0.1, 0.1),)) for n, value in values.items()]
    with serving(write_log(log, records)) as address, browser_tab(**TABLET) as tab:
        tab.goto(f"{address}charts?part=P-400")
        marks = tab.locator("svg", has_text="setting, mm").locator(f"use[style*='{RED}']")
        marks.first.scroll_into_view_if_needed()
        box = marks.first.bounding_box()
        middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        on_top = "([x, y]) => document.elementFromPoint(x, y).getAttribute('style')"
        assert RED in tab.evaluate(on_top, middle)
        for index, number in enumerate(FAILED):
            for across in (0.25, 0.75):
                tab.goto(f"{address}charts?part=P-400")
                ring = tab.locator(".plots svg use[style*='fill-opacity: 0']").nth(index)
                ring.scroll_into_view_if_needed()
                box = ring.bounding_box()
                tab.touchscreen.tap(box["x"] + across * box["width"], box["y"] + box["height"] / 2)
                tab.wait_for_url("**/bearing?*")
                assert tab.inner_text("h1") == f"S-{number}"


def test_the_front_page_is_renewed_round_a_half_typed_search(log):
    with browser_tab(**TABLET) as tab:
        with serving(write_log(log, [record(1)])) as address:
            tab.clock.install()
            tab.goto(address)
            tab.tap("[name=q]")
            tab.keyboard.type("S-")
            write_log(log, [record(2, 20)])
            tab.clock.fast_forward(30_000)
            tab.wait_for_selector("li:has-text('S-2')")
            tab.keyboard.type("1")
            assert tab.input_value("[name=q]") == "S-1"
            assert not tab.is_visible("text=out of date")
        tab.clock.fast_forward(30_000)
        tab.wait_for_selector("text=out of date")
