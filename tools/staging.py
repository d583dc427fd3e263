"""Turn an executed notebook into a page, and collect what it recorded (see `pdca.chapter`)."""

import base64
import re
from dataclasses import dataclass, field
from typing import Any

from nbformat import v4

from pdca.chapter import MIME
from tools.execute import tagged

WIDGET = "application/vnd.jupyter.widget-view+json"


@dataclass
class Page:
    """A chapter ready for Jupyter Book, and what it offers to the rest of the book."""

    name: str
    notebook: Any
    run: dict[str, Any]  # parameters, whether they were the usual ones, seconds; empty if not run
    figures: dict[str, bytes] = field(default_factory=dict)
    claims: list[dict[str, Any]] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return re.findall(r"^# (.*)", self.notebook.cells[0].source, re.MULTILINE)[0]


def stage(name: str, executed: Any) -> Page:
    """The page for `executed`, without widgets, paths or times: two builds give the same page."""
    metadata = {key: executed.metadata[key] for key in ("kernelspec", "language_info")}
    page = Page(name, v4.new_notebook(metadata=metadata), executed.metadata.get("pdca", {}))
    cells = page.notebook.cells
    for cell in executed.cells:
        if tagged(cell, "injected-parameters") or tagged(cell, "remove-cell"):
            continue
        tags = {"tags": cell.metadata.get("tags", [])}
        if cell.cell_type != "code":
            cells.append(v4.new_markdown_cell(cell.source, metadata=tags))
            continue
        source = _in_force(cell.source, page) if tagged(cell, "parameters") else cell.source
        if tagged(cell, "parameters"):
            cells.append(v4.new_markdown_cell("This page was computed with these parameters:"))
        code = v4.new_code_cell(source, metadata=tags)
        cells.append(code)
        for output in cell.outputs:
            data = output.get("data", {})
            if MIME not in data:
                if WIDGET not in data and not _is_progress(output):
                    code.outputs.append(output)
            elif text := _record(page, data):
                place = 1 if data[MIME]["kind"] == "answer" else len(cells)
                cells.insert(place, v4.new_markdown_cell(text))
    if not page.run:
        cells.insert(
            1, v4.new_markdown_cell("```{warning}\nThis build did not run this chapter.\n```")
        )
    for number, cell in enumerate(cells):
        cell.id = str(number)
    return page


def _is_progress(output: Any) -> bool:
    """Progress bars go to standard error. So do warnings, which stay, and fail a strict build."""
    return output.get("name") == "stderr" and "Warning" not in output.text


def _in_force(source: str, page: Page) -> str:
    for name, value in page.run.get("parameters", {}).items() if not page.run.get("usual") else ():
        source = re.sub(rf"(?m)^{name} = .*?(?=  #|$)", f"{name} = {value!r}", source)
    return source


def _record(page: Page, data: dict[str, Any]) -> str:
    """Keep one record in `page`. Returns the MyST that shows it, if any does."""
    record = data[MIME]
    match record["kind"]:
        case "text":
            return record["text"]
        case "answer":
            return f"````{{admonition}} In numbers\n:class: answer\n\n{record['text']}\n````"
        case "facts":
            page.facts |= record["facts"]
        case "live":
            return f"```{{raw}} html\n{record['html']}\n```"
        case "figure":
            name = record["name"]
            page.figures[name] = base64.b64decode(data["image/png"])
            alt = record["alt"].replace("\\", "").replace('"', "'")
            options = f':name: {name}\n:alt: "{alt}"\n:width: {record["width"]}px'
            return f"````{{figure}} /figures/{name}.png\n{options}\n\n{record['caption']}\n````"
        case "claim":
            claim = record["claim"] | {
                "evidence": f"chapters/{page.name}.html#claim-{record['claim']['id']}"
            }
            page.claims.append(claim)
            options = f":class: claim {claim['verdict']}\n:name: claim-{claim['id']}"
            title = claim["verdict"].capitalize()
            return f"````{{admonition}} {title}\n{options}\n\n{record['text']}\n````"
    return ""
