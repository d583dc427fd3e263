"""The README repeats headline figures, which must be those of the built book."""

import re

from tests.browser.test_site import SITE, built
from tools.book import ROOT


@built
def test_the_findings_are_those_of_the_front_page(visit):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    figures = r"\d+%|\d+ different rules"
    quoted = re.findall(figures, readme.split("## Findings")[1].split("##")[0])
    front = visit((SITE / "index.html").as_uri()).locator("article.bd-article").inner_text()
    assert quoted
    assert quoted == re.findall(figures, front)
