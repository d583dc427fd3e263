"""The ledger of claims: guard the verdicts, and write the tables that the pages include."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pdca.chapter import markdown_table
from tools.execute import BuildError
from tools.staging import Page

Record = dict[str, Any]


def _verdicts(page: Page) -> dict[str, str]:
    return {claim["id"]: claim["verdict"] for claim in page.claims}


def write_json(path: Path, value: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def accept(page: Page, folder: Path) -> None:
    """Record the page's verdicts as the ones that later builds must reach."""
    if not page.run["usual"]:
        raise BuildError("--accept records verdicts at the default parameters only; drop -p")
    write_json(folder / f"{page.name}.json", _verdicts(page))


def guard(pages: list[Page], folder: Path) -> None:
    """Fail if a name is used twice, or a verdict at the default parameters is not as recorded."""
    names: Counter[str] = Counter()
    faults = []
    for page in pages:
        names.update([*(f"claim {c['id']}" for c in page.claims), *page.figures, *page.facts])
        if page.run.get("usual"):
            path, found = folder / f"{page.name}.json", _verdicts(page)
            expected = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
            faults += [
                f"{page.name}.ipynb: {id} "
                f"was {expected.get(id, 'absent')}, is {found.get(id, 'absent')}"
                for id in expected | found
                if expected.get(id) != found.get(id)
            ]
    if twice := [name for name, count in names.items() if count > 1]:
        raise BuildError(f"used more than once in the book: {', '.join(twice)}")
    if faults:
        advice = "Find out why. If the new verdicts are right, record them with --accept."
        raise BuildError("\n".join(["verdicts have changed:", *faults, advice]))


def claims(pages: Iterable[Page], *, ours: bool = False) -> list[Record]:
    """The claims of the paper, or with `ours` the findings of this book."""
    return [claim for page in pages for claim in page.claims if (claim["kind"] == "ours") == ours]


def _link(claim: Record) -> str:
    verdict = claim["verdict"]
    return f"[[{verdict}](#claim-{claim['id']})]{{.verdict .{verdict}}}"


def _table(records: list[Record], columns: dict[str, str]) -> str:
    rows = [[_link(claim), *(claim[key] for key in columns.values())] for claim in records]
    return f"````{{div}} ledger\n{markdown_table(['Verdict', *columns], rows)}\n````"


def _by_chapter(pages: list[Page], columns: dict[str, str], *, ours: bool) -> str:
    sections = []
    for page in pages:
        if records := claims([page], ours=ours):
            note = (
                ""
                if page.run["usual"]
                else f"Run with `{page.run['parameters']}`, not the defaults."
            )
            sections.append(f"### {page.title}\n\n{note}\n\n{_table(records, columns)}")
    return "\n\n".join(sections)


def facts(pages: list[Page]) -> dict[str, str]:
    """The tables and counts for the ledger, the errata and the front page."""
    paper = claims(pages)
    counts = Counter(claim["verdict"] for claim in paper)
    ours = {"Here": "measured", "Test": "tolerance"}
    columns = {"Where": "where", "Claim": "claim", "Paper": "published"} | ours
    misprints = {
        "Where": "where",
        "Subject": "claim",
        "Printed": "published",
        "Should be": "measured",
    }
    return {
        "claims": str(len(paper)),
        **{name: str(counts[name]) for name in ("matches", "qualitative", "differs", "erratum")},
        "ledger": _by_chapter(pages, columns, ours=False),
        "findings": _by_chapter(pages, {"Finding": "claim"} | ours, ours=True),
        "errata": _table([claim for claim in paper if claim["verdict"] == "erratum"], misprints),
    }
