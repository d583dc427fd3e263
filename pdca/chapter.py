"""What a notebook of the book uses to speak: figures, computed prose, claims and live lattices.

Each method displays something that reads well in JupyterLab. Beside it, under `MIME`, goes a
record from which the book's build makes the page. So a notebook writes no file and runs anywhere.
"""

import base64
import dataclasses
import html
import inspect
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pdca import plot
from pdca.checks import flag
from pdca.extras import require
from pdca.game import OPTIONS, Game
from pdca.lattice import as_cells
from pdca.payoffs import show
from pdca.replication import Claim
from pdca.widgets import explore

MIME = "application/vnd.pdca+json"


def markdown_table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """A Markdown table."""
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in [header, *rows]]
    return "\n".join(
        f"| {' | '.join(row)} |" for row in [cells[0], ["---"] * len(header), *cells[1:]]
    )


def _display(markdown: str, **record: Any) -> None:
    require("IPython.display", "book").display({"text/markdown": markdown, MIME: record}, raw=True)


def _prose(text: str) -> str:
    return inspect.cleandoc(text)


class Chapter:
    """One chapter's voice. Text is Markdown with ``$`` maths, and may be indented."""

    def __init__(self) -> None:
        plt.rcParams.update(plot.STYLE)

    def say(self, text: str) -> None:
        """Prose with computed numbers in it."""
        _display(_prose(text), kind="text", text=_prose(text))

    def answer(self, text: str) -> None:
        """The chapter's main numbers. On the site they move up, under the opening question."""
        _display(f"**In numbers.** {_prose(text)}", kind="answer", text=_prose(text))

    def fact(self, **facts: Any) -> None:
        """Offer values to the book's Markdown pages, which write ``{{ name }}``."""
        _display("", kind="facts", facts={name: str(value) for name, value in facts.items()})

    def table(
        self, header: Sequence[Any], rows: Iterable[Sequence[Any]], caption: str = ""
    ) -> None:
        """A table under its `caption`."""
        self.say(f"{_prose(caption)}\n\n{markdown_table(header, rows)}")

    def exercise(self, question: str, solution: str) -> None:
        """A question, with its solution folded."""
        folded = f"<details><summary>Solution</summary>\n\n{_prose(solution)}\n\n</details>"
        self.say(f"**Exercise.** {_prose(question)}\n\n{folded}")

    def figure(self, drawing: Figure | Axes, name: int | str, caption: str, alt: str) -> None:
        """Show a figure. `name` is its number in the paper, or for a new one a name like "a-b"."""
        figure: Any = drawing.figure
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=160, facecolor="white", bbox_inches="tight")
        plt.close(figure)
        caption, alt = " ".join(caption.split()), " ".join(alt.split())
        if isinstance(name, int):
            name, caption = f"fig{name:02}", f"**Figure {name}.** {caption}"
        width = round(100 * figure.get_figwidth())
        record = {"kind": "figure", "name": name, "caption": caption, "alt": alt, "width": width}
        picture = {"image/png": base64.b64encode(buffer.getvalue()).decode(), MIME: record}
        size = {"image/png": {"width": width}}
        require("IPython.display", "book").display(picture, metadata=size, raw=True)
        _display(caption, kind="omit")

    def claim(
        self,
        id: str,
        where: str,
        claim: str,
        *,
        published: Any,
        measured: Any,
        agrees: Any,
        tolerance: str = "exact",
        kind: str = "exact",
    ) -> None:
        """Judge a claim of the paper. See `pdca.replication.Claim` for the arguments."""
        texts = (" ".join(str(text).split()) for text in (claim, published, measured, tolerance))
        record = Claim(id, where, *texts, flag(agrees, f"the check of {id!r}"), kind)  # type: ignore[call-arg, arg-type]
        source = f"**Paper** ({where}): {record.published}. " if where else ""
        text = (
            f"{record.claim}\\\n{source}**Here:** {record.measured}. **Test:** {record.tolerance}."
        )
        fields = dataclasses.asdict(record) | {"verdict": record.verdict}
        quoted = f"> **{record.verdict.capitalize()}.** " + text.replace("\n", "\n> ")
        _display(quoted, kind="claim", claim=fields, text=text)

    def finding(
        self, id: str, claim: str, *, measured: Any, holds: Any, test: str = "exact"
    ) -> None:
        """Check a statement of our own. The build guards it as it does the paper's."""
        self.claim(
            id,
            "",
            claim,
            published="",
            measured=measured,
            agrees=holds,
            tolerance=test,
            kind="ours",
        )

    def play(
        self,
        game: Game,
        start: Any = "random",
        *,
        label: str,
        controls: str = "",
        size: int = 40,
        f0: float = 0.5,
        seed: int = 1,
        generations: int = 100,
        background: int = 0,
        chart: Mapping[str, Any] | None = None,
    ) -> None:
        """A live lattice: `pdca.widgets.explore` in a notebook, ``<pdca-lattice>`` on the site.

        `label` is its alt text, `controls` names its controls, separated by spaces, and `chart`
        is a clickable map as docs/live-figures.md describes it.
        """
        setup: dict[str, Any] = {"size": size, "f0": f0, "seed": seed, "background": background}
        widget = explore(game, start, generations=generations, controls=controls.split(), **setup)
        attributes = setup | {name.lower(): show(getattr(game.payoffs, name)) for name in "RSTP"}
        attributes |= {name: getattr(game, name) for name in (*OPTIONS, "noise")}
        attributes |= {"size": f"{size}x{size}", "self-play": str(game.self_play).lower()}
        attributes |= {"start": start, "controls": controls, "label": " ".join(label.split())}
        if not isinstance(start, str):
            rows = ("".join(".#"[cell] for cell in row) for row in as_cells(start))
            attributes |= {"start": "pattern", "pattern": "/".join(rows)}
        listed = " ".join(
            f'{name}="{html.escape(str(value))}"' for name, value in attributes.items()
        )
        inside = f"{html.escape(attributes['label'])} This live figure needs JavaScript."
        if chart is not None:
            data = json.dumps(chart, separators=(",", ":")).replace("<", r"\u003c")
            inside += f'<script type="application/json">{data}</script>'
        _display("", kind="live", html=f"<pdca-lattice {listed}>{inside}</pdca-lattice>")
        require("IPython.display", "book").display(widget)
