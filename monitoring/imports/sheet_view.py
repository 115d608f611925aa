"""The view of the sheet in a preview: a sample of its rows, and how their cells were interpreted."""

from collections.abc import Sequence

import polars as pl

from monitoring.imports.preview import SheetColumn, SheetRow, SheetView
from monitoring.imports.reader.across import Recogniser
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.headers import letters
from monitoring.imports.reader.mapping import HEADING, Mapping
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.tables import headings_of

_FIRST_ROWS, _LAST_ROWS, _ODD_ROWS, _TITLE_ROWS = 8, 2, 2, 8
_MOST_COLUMNS = 200  # beyond these, only columns that can have a role of their own are shown
_LONGEST_CELL = 60
_OF_EVERY_CELL = ("dates", "decimal_mark", "unit", "fiscal_start")  # key endings of questions that affect all rows


def view_of(sheet: Sheet, mapping: Mapping, recognise: Recogniser, read: Fields | None) -> SheetView:
    """Return the sample of a sheet that the preview shows.

    Rows are not marked as accepted, rejected or skipped if `read` is None, or while a question that affects every row
    is open, such as which decimal mark is used.
    """
    if read and any(question.key.rpartition(".")[2] in _OF_EVERY_CELL for question in read.questions):
        read = None
    across = headings_of(sheet, mapping, recognise)
    names = {i: name for name, i in sheet.columns.items()}
    verdicts = _verdicts(sheet, read)
    beyond = sheet.data["row"].filter(sheet.data["row"] > (sheet.last_row or sheet.data["row"][-1])).head(2).to_list()
    numbers = [*sheet.table["row"].head(_FIRST_ROWS), *sheet.table["row"].tail(_LAST_ROWS), *beyond]
    for kind in ("rejected", "skipped"):
        numbers += verdicts.filter(kind=kind)["row"].head(_ODD_ROWS).to_list()
    kinds = dict.fromkeys(numbers, "row") | dict(verdicts.filter(pl.col("row").is_in(numbers)).rows())
    kinds |= dict.fromkeys(sheet.title_rows[-_TITLE_ROWS:], "title")
    kinds |= dict.fromkeys(range(sheet.header_row, sheet.header_row + sheet.header_rows), "header")
    cells = {row: [cell[:_LONGEST_CELL] for cell in sheet.cells_of(row)] for row in sorted(kinds)}
    used = {i for row_cells in cells.values() for i, cell in enumerate(row_cells) if cell}
    shown = sorted(used | names.keys())
    shown = shown[:_MOST_COLUMNS] + [i for i in shown[_MOST_COLUMNS:] if i in names and names[i] not in across]
    columns = [
        SheetColumn(letter=letters(i), name=way.part, heading=way.key)
        if (way := across.get(names.get(i, "")))
        else SheetColumn(letter=letters(i), name=names.get(i, ""))
        for i in shown
    ]
    parsed = _parsed(sheet, read, [row for row, kind in kinds.items() if kind == "accepted"], columns) if read else {}
    rows = []
    for row, row_cells in cells.items():
        texts = [row_cells[i] if i < len(row_cells) else "" for i in shown]
        different = {i: text for i, text in parsed.get(row, {}).items() if texts[i] not in ("", text)}
        rows.append(SheetRow.model_validate({"row": row, "kind": kinds[row], "cells": texts, "parsed": different}))
    return SheetView(
        name=str(sheet),
        key=sheet.key,
        header_row=sheet.header_row,
        header_rows=sheet.header_rows,
        titles=sheet.titles[:50],
        after_last=sheet.cells_of(beyond[0])[:20] if beyond else [],
        columns=columns,
        rows=rows,
    )


def _verdicts(sheet: Sheet, read: Fields | None) -> pl.DataFrame:
    """Return a frame of `row` numbers and their `kind`: "accepted", "rejected" or "skipped".

    A row with a column for each year gives several entries, and is accepted if any of them is.
    """
    if read is None:
        return pl.DataFrame(schema={"row": pl.UInt32, "kind": pl.String})
    verdicts = read.rows.verdicts().filter(sheet=read.rows.sheets.index(sheet))
    if read.rows.parts:
        verdicts = verdicts.group_by("row", maintain_order=True).agg(pl.any("accepted"), pl.all("skipped"))
    kind = pl.when("accepted").then(pl.lit("accepted")).when("skipped").then(pl.lit("skipped"))
    return verdicts.select("row", kind=kind.otherwise(pl.lit("rejected")))


def _parsed(sheet: Sheet, read: Fields, rows: list[int], columns: Sequence[SheetColumn]) -> dict[int, dict[int, str]]:
    """Return each cell's parsed value as text, by row number and then by position in `columns`.

    Parsed headings, as in a sheet with a column for each month, are listed under the header's row number.
    """
    position = read.rows.sheets.index(sheet)
    lines = read.rows.places.with_row_index("at").filter(pl.col("row").is_in(rows), read.rows.sound(), sheet=position)
    understood, table = read.understood(lines["at"].to_list()), read.rows.tables[position]
    by_position = {(line, table.position(column)): text for (line, column), text in understood.items()}
    places = [table.position(column.name) if column.name else None for column in columns]
    keys = read.rows.text(HEADING).gather(lines["at"]) if read.rows.parts else [""] * len(lines)
    parsed: dict[int, dict[int, str]] = {}
    for (line, _, row), key in zip(lines.rows(), keys, strict=True):
        for shown, (column, place) in enumerate(zip(columns, places, strict=True)):
            if place is not None and column.heading in ("", key) and (text := by_position.get((line, place))):
                parsed.setdefault(row, {}).setdefault(shown, text)
            if column.heading == key and key and (text := understood.get((line, HEADING))):
                parsed.setdefault(sheet.header_row, {}).setdefault(shown, text)
    return parsed
