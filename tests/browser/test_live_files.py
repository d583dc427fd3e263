"""Loading a pattern into the laboratory."""

import io

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

import pdca
from pdca.patterns import png
from tests.browser.live import address, go, press, run_shown_python

PLUS = "x = 3, y = 3\nbo$3o$bo!\n"


def load(page, data, name="start.rle"):
    """Choose a file, and return the message if it is refused."""
    with page.expect_file_chooser() as chooser:
        press(page, "Load pattern")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
    page.locator("[role=alert], [role=status]", has_text=name).wait_for()
    return page.locator(".pdca-message").text_content()


def picture(pixels, scale=None):
    file, notes = io.BytesIO(), PngImagePlugin.PngInfo()
    if scale is not None:
        notes.add_text("pdca-scale", scale)
    Image.fromarray(np.array(pixels, np.uint8)).save(file, "PNG", pnginfo=notes)
    return file.getvalue()


@pytest.mark.parametrize("name", ["Save picture", "Save pattern"])
def test_what_the_laboratory_saves_loads_and_plays_on(laboratory, drawn, name):
    page = laboratory("size=17x23&f0=0.8")
    saved = drawn(page)
    with page.expect_download() as download:
        press(page, name)
    go(page, "t=3.9&start=block&v=1")
    assert not load(page, download.value.path().read_bytes(), download.value.suggested_filename)
    np.testing.assert_array_equal(drawn(page), saved)
    press(page, "Step")
    expected = pdca.simulate(pdca.Game(pdca.Payoffs(3, 0, 3.9, 0.5)), saved, 1).final
    np.testing.assert_array_equal(run_shown_python(page), expected)
    page.reload()
    page.get_by_text("G = 1").wait_for()
    np.testing.assert_array_equal(drawn(page), expected)


def test_what_python_writes_loads(laboratory, drawn, tmp_path):
    page = laboratory()
    cases = [((3, 3), 0), ((4, 3), 1), ((30, 11), 0.03), ((5, 512), 0.5), ((12, 12), 0.97)]
    for k, (shape, share) in enumerate(cases):
        cells = pdca.random_lattice(shape, share, rng=k)
        for path in (tmp_path / f"{k}.rle", tmp_path / f"{k}.png"):
            pdca.write_pattern(path, cells)
            press(page, "All cooperate" if share < 0.5 else "All defect")
            assert not load(page, path.read_bytes(), path.name)
            np.testing.assert_array_equal(drawn(page), cells, path.name)
    png.write(file := io.BytesIO(), cells := pdca.random_lattice((4, 6), 0.5, rng=1), scale=7)
    assert not load(page, file.getvalue(), "large.png")
    np.testing.assert_array_equal(drawn(page), cells)


def test_a_pattern_saved_again_by_an_editor_loads(laboratory, drawn):
    page = laboratory()
    plus = pdca.text_lattice(".#.\n###\n.#.")
    golly = "#N Café!\n\nX=3,Y=3, rule = B3/S23\n.A$3\nA $\n#C note\n.A! The end"
    for k, data in enumerate(
        [PLUS.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")]
        + [PLUS.replace("\n", end).encode() for end in ("\r\n", "\r")]
        + [golly.encode("cp1252"), picture(255 * plus)]
    ):
        press(page, "All defect")
        assert not load(page, data, f"{k}.txt")
        np.testing.assert_array_equal(drawn(page), plus, str(data))


def test_a_small_pattern_gets_defectors_round_it(laboratory, drawn):
    page = laboratory()
    assert not load(page, b"x = 2, y = 1\n2o!")
    page.fill("[name=size]", "8x9")
    page.keyboard.press("Enter")
    np.testing.assert_array_equal(drawn(page), pdca.place(pdca.text_lattice("##"), (8, 9)))


def test_a_bad_file_gives_its_cause_and_loses_nothing(laboratory, drawn):
    page = laboratory("size=9x9&f0=0.9")
    press(page, "Step")
    before, link = drawn(page), address(page)
    good = picture(255 * np.eye(4))
    for k, (data, words) in enumerate(
        [
            (b"", "It is empty"),
            (b"0,1\n1,0\n", "neither a PNG picture nor RLE"),
            (PLUS.encode()[:-3], "cut short"),
            (2 * PLUS.encode(), "two patterns"),
            (b"x = 3, y = 3\n4o!", "Row 0 is outside x = 3, y = 3"),
            (b"x = 3, y = 3\no3$o!", "Row 3 is outside"),
            (b"x = 3, y = 3\no$2z!", "Row 1 has “2z”"),
            (b"x = 3, y = 3\no2!", "has “2!”"),
            (b"x = 0, y = 3\n!", "no cells"),
            (b"x = 99999999, y = 3\no!", "holds 512 on a side"),
            (good[:-20], "damaged or cut short"),
            (good[:41] + bytes(8) + good[49:], "damaged or cut short"),
            (picture(np.zeros((3, 513))), "3x513 cells"),
            (picture([[0, 200, 255]]), "one light and one dark colour"),
            (picture([[0, 128]]), "one light and one dark colour"),
            (picture(np.zeros((3, 3, 4))), "opaque"),
            (picture(255 * np.eye(4), "3"), "whole cells"),
            (picture(255 * np.eye(4), "2"), "part light and part dark"),
        ]
    ):
        assert words in load(page, data, f"bad-{k}.rle")
        np.testing.assert_array_equal(drawn(page), before)
        assert address(page) == link
    assert not load(page, PLUS.encode())
    press(page, "Undo")
    page.get_by_text("G = 1").wait_for()
    np.testing.assert_array_equal(drawn(page), before)
