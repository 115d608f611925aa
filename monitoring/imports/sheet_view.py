"""The part of a preview that shows the sheet itself, with what its cells were taken for."""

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
_OF_EVERY_CELL = ("dates", "decimal_mark", "unit", "fiscal_start")  # questions, by the ends of their keys


def view_of(sheet: Sheet, mapping: Mapping, recognise: Recogniser, read: Fields | None) -> SheetView:
    """Return the view. Until the rows can be `read` without a guess, they have no verdicts."""
    if read and any(each.key.rpartition(".")[2] in _OF_EVERY_CELL for each in read.questions):
        read = None
    across = headings_of(sheet, mapping, recognise)
    names = {at: name for name, at in sheet.columns.items()}
    verdicts = _verdicts(sheet, read)
    beyond = sheet.data["row"].filter(sheet.data["row"] > (sheet.last_row or sheet.data["row"][-1])).head(2).to_list()
    numbers = [*sheet.table["row"].head(_FIRST_ROWS), *sheet.table["row"].tail(_LAST_ROWS), *beyond]
    for kind in ("rejected", "skipped"):
        numbers += verdicts.filter(kind=kind)["row"].head(_ODD_ROWS).to_list()
    kinds = dict.fromkeys(numbers, "row") | dict(verdicts.filter(pl.col("row").is_in(numbers)).rows())
    kinds |= dict.fromkeys(sheet.title_rows[-_TITLE_ROWS:], "title")
    kinds |= dict.fromkeys(range(sheet.header_row, sheet.header_row + sheet.header_rows), "header")
    cells = {row: [cell[:_LONGEST_CELL] for cell in sheet.cells_of(row)] for row in sorted(kinds)}
    used = {at for own in cells.values() for at, cell in enumerate(own) if cell}
    shown = sorted(used | names.keys())
    shown = shown[:_MOST_COLUMNS] + [at for at in shown[_MOST_COLUMNS:] if at in names and names[at] not in across]
    columns = [
        SheetColumn(letter=letters(at), name=way.part, heading=way.key)
        if (way := across.get(names.get(at, "")))
        else SheetColumn(letter=letters(at), name=names.get(at, ""))
        for at in shown
    ]
    parsed = _parsed(sheet, read, [row for row, kind in kinds.items() if kind == "accepted"], columns) if read else {}
    rows = []
    for row, own in cells.items():
        texts = [own[at] if at < len(own) else "" for at in shown]
        different = {at: text for at, text in parsed.get(row, {}).items() if texts[at] not in ("", text)}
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
    """Return each `row` with its `kind`. One that a list reads for several years is accepted if any of them is."""
    if read is None:
        return pl.DataFrame(schema={"row": pl.UInt32, "kind": pl.String})
    own = read.rows.verdicts().filter(sheet=read.rows.sheets.index(sheet))
    if read.rows.parts:
        own = own.group_by("row", maintain_order=True).agg(pl.any("accepted"), pl.all("skipped"))
    kind = pl.when("accepted").then(pl.lit("accepted")).when("skipped").then(pl.lit("skipped"))
    return own.select("row", kind=kind.otherwise(pl.lit("rejected")))


def _parsed(sheet: Sheet, read: Fields, rows: list[int], columns: Sequence[SheetColumn]) -> dict[int, dict[int, str]]:
    """Return by row and position what the cells were taken for. Headings that go across have theirs in the header."""
    position = read.rows.sheets.index(sheet)
    lines = read.rows.places.with_row_index("at").filter(pl.col("row").is_in(rows), read.rows.sound(), sheet=position)
    understood, table = read.understood(lines["at"].to_list()), read.rows.tables[position]
    by_position = {(at, table.position(column)): text for (at, column), text in understood.items()}
    places = [table.position(column.name) if column.name else None for column in columns]
    keys = read.rows.text(HEADING).gather(lines["at"]) if read.rows.parts else [""] * len(lines)
    found: dict[int, dict[int, str]] = {}
    for (at, _, row), key in zip(lines.rows(), keys, strict=True):
        for shown, (column, place) in enumerate(zip(columns, places, strict=True)):
            if place is not None and column.heading in ("", key) and (text := by_position.get((at, place))):
                found.setdefault(row, {}).setdefault(shown, text)
            if column.heading == key and key and (text := understood.get((at, HEADING))):
                found.setdefault(sheet.header_row, {}).setdefault(shown, text)
    return found
