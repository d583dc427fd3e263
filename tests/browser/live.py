"""What a reader does in the laboratory."""

from pdca import hexagons


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def address(page):
    """The address as the page has it now. Playwright's `page.url` hears of a change later."""
    return page.evaluate("location.href")


def go(page, fragment):
    """Edit the address of the open page, as a reader who pastes a link does."""
    page.evaluate(
        """(fragment) => new Promise((resolve) => {
            addEventListener("hashchange", () => resolve(), { once: true });
            location.hash = fragment;
        })""",
        fragment,
    )


def at_cell(page, row, column):
    canvas = page.locator("canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    side = box["width"] / int(canvas.get_attribute("width"))
    return box["x"] + (column + 0.5) * side, box["y"] + (row + 0.5) * side


def hexagon_scale(shape, pixels):
    """The pixels across a hexagon, in a picture whose height and width are `pixels`."""
    scale = int(pixels[1] / (shape[1] + (shape[0] - 1) / 2))
    assert hexagons.size(shape, scale) == tuple(pixels)
    return scale


def at_hexagon(page, shape, row, column):
    canvas = page.locator("canvas")
    canvas.scroll_into_view_if_needed()
    box, pixels = canvas.bounding_box(), canvas.evaluate("c => [c.height, c.width]")
    y, x = (place[row, column] for place in hexagons.centres(shape, hexagon_scale(shape, pixels)))
    return box["x"] + box["width"] * x / pixels[1], box["y"] + box["height"] * y / pixels[0]


def at_game(page, t, p):
    """Where (T, P) lies on the screen, going by the corners of the coloured plane."""
    return page.evaluate(
        """([t, p]) => {
            const all = [...document.querySelectorAll(".pdca-map path[fill]")];
            const boxes = all.map((region) => region.getBoundingClientRect());
            const [a, e] = [boxes[0], boxes[4]];
            const [width, height] = [e.right - a.left, a.bottom - e.top];
            return [a.left + (width * p) / 3, a.bottom - (height * (t - 3)) / 3];
        }""",
        [t, p],
    )


def run_shown_python(page):
    names = {}
    exec(page.inner_text("pre"), names)
    return names["run"].final


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=5)
    page.mouse.up()
