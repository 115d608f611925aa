"""What a report is made of. `report.typ` has a setter for each kind."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from methodologies.trace.document import Json, Trace
from methodologies.trace.mathml import EQUALS, symbol_markup, worked_pieces
from methodologies.trace.wording import write_fixed
from monitoring.reports.provenance import citation_of

Blocks = Iterator[Json]


def heading(text: str, level: int = 1) -> Json:
    return {"kind": "heading", "level": level, "text": text}


def paragraph(text: str) -> Json:
    return {"kind": "paragraph", "text": text}


def aside(text: str, *, leads: bool = False) -> Json:
    """One that `leads` stays on the page of what follows it."""
    return {"kind": "aside", "text": text, "leads": leads}


def prose(text: str | None) -> Blocks:
    """What someone wrote, or that nobody did."""
    parts = [part.strip() for part in (text or "").replace("\r\n", "\n").split("\n\n") if part.strip()]
    yield from map(paragraph, parts) if parts else [aside("The developer has not written this part.")]


def quote(text: str, by: str = "") -> Json:
    return {"kind": "quote", "text": text, "by": by}


def facts(rows: Iterable[tuple[str, str]]) -> Json:
    return {"kind": "facts", "rows": [row for row in rows if row[1]]}


def noted(text: str, note: str | None) -> Json:
    """A cell with a smaller line under it."""
    return {"text": text, "note": note or ""}


def table(
    columns: dict[str, float], rows: Iterable[Sequence[Any]], *, has_total: bool = False, empty: str = "None."
) -> Json:
    """Each column has its share of the width, or 0 for what it needs. A title that ends in > is of numbers."""
    own = [
        {"title": name.removesuffix(">"), "width": width, "numeric": name.endswith(">")}
        for name, width in columns.items()
    ]
    listed = list(rows)
    return {"kind": "table", "columns": own, "rows": listed, "has_total": has_total} if listed else aside(empty)


def bar(label: str, start: float, end: float, figure: str, tone: str = "plain") -> Json:
    return {"label": label, "start": start, "end": end, "figure": figure, "tone": tone}


def bars(rows: Iterable[Json]) -> Json:
    return {"kind": "bars", "rows": list(rows)}


def tonnes(value: float | None, name: str = "") -> str:
    return "–" if value is None else write_fixed(value, 0 if name == "claimable" else 1)


def _tree(element: ElementTree.Element) -> list[Any]:
    return [element.tag, *([element.text] if element.text else map(_tree, element))]


def _mathematics(markup: str) -> list[Any]:
    return _tree(ElementTree.fromstring(f"<mrow>{markup}</mrow>"))


def symbol(text: str) -> list[Any]:
    return _mathematics(symbol_markup(text))


def step(trace: Trace, figure: Json) -> Json:
    """An equation in symbols, with its numbers put in, and its result."""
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
