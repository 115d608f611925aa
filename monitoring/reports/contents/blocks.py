"""The blocks that a report is made of. `pdf/report.typ` and `word/body.py` each have a function for every kind."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from methodologies.trace.document import Json, Trace
from methodologies.trace.mathml import EQUALS, symbol_markup, worked_pieces
from methodologies.trace.wording import write_tonnes
from monitoring.reports.provenance import citation_of

Blocks = Iterator[Json]


@dataclass(frozen=True)
class Cover:
    title: str
    project: str
    subtitle: str
    headline: str
    caveat: str
    facts: Sequence[tuple[str, str]]
    status: str
    is_draft: bool
    fingerprint: str


def heading(text: str, level: int = 1) -> Json:
    return {"kind": "heading", "level": level, "text": text}


def paragraph(text: str) -> Json:
    return {"kind": "paragraph", "text": text}


def aside(text: str, *, leads: bool = False) -> Json:
    """Return a block for a side remark. With `leads`, it is kept on the same page as the block that follows."""
    return {"kind": "aside", "text": text, "leads": leads}


def unwritten(text: str) -> Json:
    """Return a remark that stands for something not yet written, as a block or as a cell of a table or of facts.

    In a Word file it is a highlighted field to type into.
    """
    return {"kind": "unwritten", "text": text, "note": ""}


def prose(text: str | None) -> Blocks:
    """Yield the developer's text as paragraphs or, if it is empty, a remark that it has not been written."""
    parts = [part.strip() for part in (text or "").replace("\r\n", "\n").split("\n\n") if part.strip()]
    yield from map(paragraph, parts) if parts else [unwritten("The developer has not written this part.")]


def quote(text: str, by: str = "") -> Json:
    return {"kind": "quote", "text": text, "by": by}


def facts(rows: Iterable[tuple[str, str | Json]]) -> Json:
    return {"kind": "facts", "rows": [row for row in rows if row[1]]}


def noted(text: str, note: str | None) -> Json:
    """Return a table cell with a note in smaller type under its text."""
    return {"text": text, "note": note or ""}


def table(
    columns: dict[str, float], rows: Iterable[Sequence[Any]], *, has_total: bool = False, empty: str | Json = "None."
) -> Json:
    """Return a table block or, if there are no rows, the remark or the block `empty`.

    `columns` maps each title to its share of the width, or to 0 to fit its content. A title that ends in ">" marks a
    column of numbers.
    """
    headers = [
        {"title": name.removesuffix(">"), "width": width, "numeric": name.endswith(">")}
        for name, width in columns.items()
    ]
    body = list(rows)
    if not body:
        return aside(empty) if isinstance(empty, str) else empty
    return {"kind": "table", "columns": headers, "rows": body, "has_total": has_total}


def bar(label: str, start: float, end: float, figure: str, tone: str = "plain") -> Json:
    return {"label": label, "start": start, "end": end, "figure": figure, "tone": tone}


def bars(rows: Iterable[Json]) -> Json:
    return {"kind": "bars", "rows": list(rows)}


def tonnes(value: float | None, name: str = "reductions") -> str:
    return "–" if value is None else write_tonnes(value, name)


def _tree(element: ElementTree.Element) -> list[Any]:
    return [element.tag, *([element.text] if element.text else map(_tree, element))]


def _mathematics(markup: str) -> list[Any]:
    return _tree(ElementTree.fromstring(f"<mrow>{markup}</mrow>"))


def symbol(text: str) -> list[Any]:
    return _mathematics(symbol_markup(text))


def step(trace: Trace, figure: Json) -> Json:
    """Return a block that shows a figure's equation in symbols, then with its numbers, and then its result."""
    *lines, result = worked_pieces(trace, figure)
    sides = [[EQUALS + first, *rest] for first, *rest in lines]
    sides[-1].append(EQUALS + result[0])
    return {
        "kind": "step",
        "label": figure["label"],
        "subject": figure["subject"],
        "citation": citation_of(figure),
        "symbol": symbol(figure["symbol"]),
        "lines": [list(map(_mathematics, side)) for side in sides],
        "notes": figure.get("notes", []),
    }
