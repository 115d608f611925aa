"""The blocks that are Word tables: tables, facts and bars."""

from collections.abc import Iterable, Sequence
from typing import Any

from methodologies.trace.document import Json
from monitoring.reports.contents.fitting import TEXT_WIDTH
from monitoring.reports.word.equations import equation
from monitoring.reports.word.markup import Element, element, flag, paragraph, twips
from monitoring.reports.word.text import fill_in, paragraphs, runs

Cell = list[Element]  # its paragraphs

_LONGEST_WHOLE_FACTS = 600  # characters
_NAME_WIDTH = 125
_BAR_WIDTHS = (150, TEXT_WIDTH - 150 - 75, 75)  # of the label, the bar and the figure


def table(block: Json) -> Element:
    columns, rows = block["columns"], block["rows"]
    density = "Compact" if block["is_compact"] else ""
    styles = [f"{'TableNumber' if column['numeric'] else 'TableText'}{density}" for column in columns]
    last = len(rows) - 1

    def cells(values: Iterable[Any], keep_with_next: bool) -> list[Cell]:
        return [_cell(style, value, keep_with_next) for style, value in zip(styles, values, strict=True)]

    made = [_row(cells((column["title"] for column in columns), True), is_header=True)]
    for at, (row, may_split) in enumerate(zip(rows, block["may_split"], strict=True)):
        # The last row, which may be a total, is not left alone on a page.
        stays_with_next = at < last and (block["is_kept_whole"] or (at == last - 1 and not may_split))
        made.append(_row(cells(row, stays_with_next), may_split=may_split))
    widths = [column["points"] for column in columns]
    return _table(f"ReportTable{density}", widths, made, has_header=True, has_total=block["has_total"])


def facts(pairs: Sequence[Sequence[Any]]) -> Element:
    is_short = len(str(pairs)) <= _LONGEST_WHOLE_FACTS
    rows = []
    for number, (name, value) in enumerate(pairs, start=1):
        stays_with_next = is_short and number < len(pairs)
        cells = [_cell("FactName", name, stays_with_next), _cell("FactValue", value, stays_with_next)]
        rows.append(_row(cells, may_split=not is_short))
    return _table("FactsTable", [_NAME_WIDTH, TEXT_WIDTH - _NAME_WIDTH], rows)


def bars(block: Json) -> Element:
    """Return a bar chart as a table. Each bar is a shaded paragraph, indented to where it starts and ends."""
    ends = [0, *(row[end] for row in block["rows"] for end in ("start", "end"))]
    low, high = min(ends), max(ends)
    scale = (_BAR_WIDTHS[1] - 1) / max(high - low, 1e-9)

    def cells(row: Json) -> list[Cell]:
        start, end = sorted((row["start"], row["end"]))
        indent = element("w:ind", left=twips((start - low) * scale), right=twips((high - end) * scale))
        bar = paragraph(f"Bar{row['tone'].capitalize()}", indent=indent) if end > start else paragraph("TableText")
        weight, keep = "Strong" if row["tone"] == "strong" else "", row is not block["rows"][-1]
        label = paragraph("TableText", *runs(row["label"], weight), keep_with_next=keep)
        return [[label], [bar], [paragraph("TableNumber", *runs(row["figure"], weight))]]

    return _table("ChartTable", _BAR_WIDTHS, [_row(cells(row)) for row in block["rows"]])


def _cell(style: str, value: Any, keep_with_next: bool = False) -> Cell:
    if isinstance(value, list):
        # Alone in its paragraph, an equation would be centred.
        return [paragraph(style, equation(value), *runs(" "), keep_with_next=keep_with_next)]
    if not isinstance(value, dict):
        return paragraphs(style, str(value), keep_with_next=keep_with_next)
    if value.get("kind") == "unwritten":
        return [fill_in(style, value["text"], keep_with_next=keep_with_next)]
    made = paragraphs(style, value["text"], keep_with_next=keep_with_next)
    if value["note"]:
        made[-1].extend(runs(f"\n{value['note']}" if value["text"] else value["note"], "Note"))
    return made


def _row(cells: Iterable[Cell], *, is_header: bool = False, may_split: bool = False) -> Element:
    properties = element("w:trPr", flag("w:cantSplit", not may_split), flag("w:tblHeader", is_header))
    return element("w:tr", properties, *(element("w:tc", *cell) for cell in cells))


def _table(
    style: str, widths: Sequence[float], rows: Sequence[Element], *, has_header: bool = False, has_total: bool = False
) -> Element:
    # Older programs read which rows are special from the bits of `val`.
    bits = 0x0600 | (0x0020 if has_header else 0) | (0x0040 if has_total else 0)
    look = {"firstRow": int(has_header), "lastRow": int(has_total), "noHBand": 1, "noVBand": 1}
    properties = element(
        "w:tblPr",
        element("w:tblStyle", val=style),
        element("w:tblW", w=5000, type="pct"),
        element("w:tblLayout", type="fixed"),
        element("w:tblLook", val=f"{bits:04X}", **look),
    )
    for row in rows:
        for cell, width in zip(row.tc_lst, widths, strict=True):
            cell.insert(0, element("w:tcPr", element("w:tcW", w=twips(width), type="dxa")))
    grid = element("w:tblGrid", *(element("w:gridCol", w=twips(width)) for width in widths))
    return element("w:tbl", properties, grid, *rows)
