"""The laboratory's address always describes its run, and a released address keeps its run."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.browser.live import address, go, press

RELEASED = Path(__file__).parents[1] / "data" / "release" / "addresses.json"
PAGE = """<pdca-laboratory></pdca-laboratory>
    <a href="#end">heading</a> <a href="#">top</a> <a href="#nowhere">lost</a>
    <a href="#t=5&p=1&size=9x9&v=1">another run</a>
    <div style="height: 3000px"></div> <h2 id="end">The end</h2>"""
AT_REST = "() => !document.querySelector('pdca-laboratory').running"


@pytest.fixture
def chapter(visit, small_site):
    return lambda fragment="": visit(small_site(PAGE) + fragment)


def follow(page, name):
    page.get_by_role("link", name=name).click()


def shows(page, t, generation):
    page.wait_for_function(
        """([t, generation]) => document.querySelector("[name=t]").value === t
            && document.querySelector("pdca-laboratory").generation === generation""",
        arg=[t, generation],
    )


def test_released_addresses_open_the_same_runs(laboratory, drawn):
    page = laboratory()
    runs = json.loads(RELEASED.read_text(encoding="utf-8"))
    assert runs
    for run in runs:
        go(page, run["address"])
        page.wait_for_function(AT_REST)
        assert not page.get_by_role("alert").is_visible(), run["address"]
        cells = drawn(page)
        found = [list(cells.shape), np.packbits(cells).tobytes().hex()]
        assert found == [run["size"], run["cells"]], run["address"]


@pytest.mark.parametrize("link", ["heading", "top", "lost"])
def test_a_link_within_the_page_keeps_the_run_in_the_address(chapter, link):
    page = chapter("#t=3.9&size=9x9&v=1")
    press(page, "Step")
    page.wait_for_url(re.compile("t=3.9&.*generation=1&v=1$"))
    before, entries = address(page), page.evaluate("history.length")
    follow(page, link)
    page.wait_for_function(
        "([url, entries]) => history.length > entries && location.href === url",
        arg=[before, entries],
    )
    if link == "heading":
        assert page.get_by_role("heading").bounding_box()["y"] < page.viewport_size["height"]
    page.reload()
    shows(page, "3.9", 1)


def test_a_typed_heading_keeps_a_run_playing(chapter):
    page = chapter("#t=3.9&size=9x9&v=1")
    press(page, "Play")
    go(page, "end")
    assert "t=3.9&" in address(page)
    assert page.get_by_role("button", name="Pause").is_visible()


@pytest.mark.parametrize("first", ["", "#end"])
def test_back_and_forward_restore_each_run(chapter, first):
    page = chapter(first)
    go(page, "t=4&size=9x9&v=1")
    press(page, "Step")
    follow(page, "another run")
    shows(page, "5", 0)
    press(page, "Step")
    press(page, "Step")
    for move, t, generation in [
        (page.go_back, "4", 1),
        (page.go_back, "3.5", 0),
        (page.go_forward, "4", 1),
        (page.go_forward, "5", 2),
    ]:
        move()
        shows(page, t, generation)


def test_a_link_to_a_run_works_again_after_the_run_has_moved_on(chapter):
    page = chapter()
    for _ in range(2):
        follow(page, "another run")
        shows(page, "5", 0)
        press(page, "Step")
        shows(page, "5", 1)


@pytest.mark.parametrize(
    "mend",
    [
        lambda page: press(page, "Step"),
        lambda page: press(page, "Play"),
        lambda page: page.get_by_label("Mark changes").check(),
        lambda page: follow(page, "heading"),
        lambda page: go(page, "t=3.9&v=1"),
        lambda page: go(page, ""),
    ],
)
def test_damaged_goes_once_the_address_is_whole(chapter, mend):
    page = chapter("#t=3.9&p=0.")
    assert "damaged" in page.get_by_role("alert").inner_text()
    assert address(page).endswith("#t=3.9&p=0.")
    mend(page)
    page.get_by_role("alert").wait_for(state="hidden")
    # A link's own fragment stands in the address until the page has handled the navigation.
    page.wait_for_function("() => location.hash.endsWith('&v=1')")


def test_an_address_whose_signs_were_escaped_is_not_taken_for_a_heading(chapter):
    assert "damaged" in chapter("#t%3D3.9%26v%3D1").get_by_role("alert").inner_text()


def test_marks_and_speed_are_kept(laboratory, visit, drawn):
    page = laboratory("size=12x12&generation=1")
    page.get_by_label("Mark changes").check()
    page.get_by_label("Speed").select_option("Slow")
    other = visit(address(page))
    shows(other, "3.5", 1)
    np.testing.assert_array_equal(drawn(other), drawn(page))
    assert drawn(other).max() > 1
    assert other.get_by_label("Speed").input_value() == "2"
    go(other, "v=1")
    assert not other.get_by_label("Mark changes").is_checked()


def test_copied_stays_during_play_and_goes_with_the_run(laboratory):
    page = laboratory("size=9x9&speed=60", permissions=["clipboard-write"])
    press(page, "Play")
    press(page, "Copy link")
    page.get_by_text("Copied.").wait_for()
    page.wait_for_function("(url) => location.href !== url", arg=address(page))
    assert page.get_by_text("Copied.").is_visible()
    press(page, "Reset")
    assert not page.get_by_text("Copied.").is_visible()


def test_a_flood_of_changes_stays_within_what_browsers_allow(laboratory):
    page = laboratory("size=5x5")
    writes = page.get_by_role("button", name="Step").evaluate(
        """(step) => {
            let writes = 0;
            const write = history.replaceState.bind(history);
            history.replaceState = (...given) => write(...given, writes++);
            for (let i = 0; i < 300; i++) step.click();
            return writes;
        }"""
    )
    assert 0 < writes < 100
    page.wait_for_url(re.compile("generation=300&v=1$"))
