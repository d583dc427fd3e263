"""Print the book as one PDF: python -m tools.pdf --help."""

import re
import tempfile
from pathlib import Path

import click
from playwright.sync_api import sync_playwright

from pdca.atomic import atomic_path
from tools import book, chromium, site
from tools.execute import BuildError

_READY = """async () => {
    await window.MathJax?.startup?.promise;
    for (const solution of document.querySelectorAll("details:not([class])")) solution.open = true;
    // On one page, Sphinx still writes links as index.html#..., which a PDF would take for files.
    for (const link of document.querySelectorAll("a[href]")) {
        if (link.protocol !== "file:") continue;
        const id = decodeURIComponent(link.hash.split("#").pop());
        if (document.getElementById(id)) link.href = `#${id}`;
        else link.removeAttribute("href");
    }
    await Promise.all([...document.images].map((image) => image.decode()));
    await document.fonts.ready;
}"""

_PAGE_NUMBER = (
    '<div style="width:100%;text-align:center;font-size:9px"><span class="pageNumber"></span></div>'
)


def make_pdf(source: Path, target: Path, browser_path: str) -> None:
    """Build the staged book in `source` as a single page, and print that to `target`."""
    with tempfile.TemporaryDirectory(dir=source.parent) as scratch, sync_playwright() as playwright:
        # Not strict: on one page the theme warns of its own navigation. The site's build is strict.
        single = site.build(source, Path(scratch, "single"), "singlehtml", strict=False)
        page = playwright.chromium.launch(executable_path=browser_path).new_page()
        page.set_default_timeout(600_000)
        page.route(re.compile("^https?:"), lambda route: route.abort())
        page.goto((single / "index.html").as_uri())
        page.evaluate(_READY)
        with atomic_path(target) as path:
            page.pdf(
                path=path,
                format="A4",
                scale=0.85,
                margin=dict.fromkeys(("top", "bottom", "left", "right"), "17mm"),  # type: ignore[arg-type]
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_PAGE_NUMBER,
                outline=True,
                tagged=True,
            )


@click.command()
@click.option(
    "--build-dir", type=click.Path(file_okay=False, path_type=Path), default=book.ROOT / "_build"
)
def main(build_dir: Path) -> None:
    """Print the last build of the book to pdca.pdf. If there is none, build it first."""
    folder = build_dir.resolve()
    try:
        if not (browser_path := chromium.find()):
            raise BuildError("the PDF needs Chromium or Chrome: install one, or set PDCA_CHROMIUM")
        missing = [
            name
            for name, path in book.notebooks(book.ROOT).items()
            if not (folder / "executed" / path.name).exists()
        ]
        if missing or not (folder / "source").exists():
            book.build(book.ROOT, folder, tuple(missing), jobs=book.JOBS)
        make_pdf(folder / "source", folder / "pdca.pdf", browser_path)
    except (BuildError, FileNotFoundError) as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"Printed {folder / 'pdca.pdf'}")


if __name__ == "__main__":
    main()
