"""The data review's table of assets by months, as CSV or as a workbook.

A `Pivot` is one view of the table: activity, energy or intensity. A CSV file has one, and a workbook all of a period's.
"""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from methodologies.common.data_review.pivot import CellState, Pivot, PivotQuantity, period_title, pivots_of
from methodologies.common.data_review.table import NO_DOUBT, MonthlyTable
from methodologies.trace.wording import sentence_case, write_month
from monitoring.reports.workbook.sheets import as_text
from monitoring.values.cell_text import inert

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_WORDS = {CellState.MISSING: "missing", CellState.SHARED: "shared"}
_LEGEND = "Bold on yellow is in doubt, and italics are estimated. A fleet's or a sample's readings cover a shared cell."
_BEFORE_MONTHS = 3  # the columns of the asset, its group and its unit

Value = str | float


def _number(value: float) -> Value:
    return "" if math.isnan(value) else float(f"{value:.12g}")


def _months(pivot: Pivot) -> list[str]:
    return [write_month(pivot.table.columns[column].span.first) for column in pivot.columns]


def _lines(pivot: Pivot) -> Iterator[tuple[int | None, list[Value]]]:
    """Yield (row index in the table, cells) for each line. The header and the closing totals have the index None."""
    table, months = pivot.table, _months(pivot)
    overall = "All months" if pivot.shown is PivotQuantity.INTENSITY else "Total"
    yield None, ["Asset", "Route or group", "Unit", *months, overall, "Estimated in", "In doubt in", "Why"]
    for row in (row for group in pivot.in_order(pivot.rows) for row in group):
        states, doubts = pivot.states[row].tolist(), pivot.doubts[row].tolist()
        cells = [
            _WORDS.get(state) or _number(value) for state, value in zip(states, pivot.values[row].tolist(), strict=True)
        ]
        estimated = [month for month, state in zip(months, states, strict=True) if state == CellState.ESTIMATED]
        doubted = [month for month, doubt in zip(months, doubts, strict=True) if doubt != NO_DOUBT]
        titles = dict.fromkeys(table.doubts[doubt]["title"] for doubt in doubts if doubt != NO_DOUBT)
        asset = table.rows[row]
        remarks = ("; ".join(texts) for texts in (estimated, doubted, titles))
        yield (
            row,
            [
                asset.id or sentence_case(asset.title),
                sentence_case(asset.group),
                pivot.unit_with_product(row),
                *cells,
                _number(pivot.row_totals[row]),
                *remarks,
            ],
        )
    totals = pivot.totals(pivot.rows)
    yield None, ["All", "", totals.unit, *map(_number, totals.by_month.tolist()), _number(totals.overall), "", "", ""]


def as_csv(pivot: Pivot) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([inert(value) for value in line] for _, line in _lines(pivot))
    return text.getvalue().encode("utf-8-sig")  # or Excel takes it for a local code page


def as_workbook(table: MonthlyTable, period: int) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for position, pivot in enumerate(pivots_of(table, period), start=1):
            # A sheet's name is short, and cannot hold every sign that a fuel's id can.
            name = "".join(sign if sign not in "[]:*?/\\'" else " " for sign in sentence_case(pivot.title))
            write_sheet(workbook, f"{position} {name}"[:31].strip(), [pivot])
    return content.getvalue()


def write_sheet(workbook: Any, name: str, pivots: Sequence[Pivot], remark: str = "") -> None:
    """Add a sheet with a table of values for each of `pivots`, one below the other. `remark` leads each legend."""
    sheet, looks = workbook.add_worksheet(name), dict[object, Any]()

    def look(**properties: Any) -> Any:
        if (key := tuple(properties.items())) not in looks:
            looks[key] = workbook.add_format({"font_name": "Arial", "font_size": 10, **properties})
        return looks[key]

    cursor, months = 0, len(pivots[0].columns)
    for pivot in pivots:
        title = f"{period_title(pivot.period)}: {pivot.title} by month, as read"
        sheet.write_string(cursor, 0, title, look(bold=True, font_size=15, font_color="#0C5C4C"))
        sheet.write_string(cursor + 1, 0, f"{remark} {_LEGEND}".strip(), look(font_color="#56625D"))
        first = cursor = cursor + 3
        for row, line in _lines(pivot):
            for column, value in enumerate(line):
                properties = _properties(pivot, row, column - _BEFORE_MONTHS, value, is_header=cursor == first)
                if isinstance(value, str):
                    write = sheet.write_string if value else sheet.write_blank
                    write(cursor, column, as_text(value), look(**properties))
                else:
                    sheet.write_number(cursor, column, value, look(**properties))
            cursor += 1
        if len(pivots) == 1:
            sheet.autofilter(first, 0, max(cursor - 2, first), _BEFORE_MONTHS + months + 3)
        cursor += 2
    sheet.freeze_panes(4 if len(pivots) == 1 else 0, 1)
    sheet.set_column(0, _BEFORE_MONTHS - 1, 16)
    sheet.set_column(_BEFORE_MONTHS, _BEFORE_MONTHS + months, 12)
    sheet.set_column(_BEFORE_MONTHS + months + 1, _BEFORE_MONTHS + months + 3, 24)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _properties(pivot: Pivot, row: int | None, month: int, value: Value, *, is_header: bool) -> dict[str, Any]:
    properties: dict[str, Any] = {"align": "right"} if 0 <= month <= len(pivot.columns) else {}
    if is_header:
        return properties | {"bold": True, "font_color": "#FFFFFF", "bg_color": "#0C5C4C"}
    if isinstance(value, float):
        below_thousand = "#,##0.0" if abs(value) >= 10 else "0.000"
        properties["num_format"] = "#,##0" if abs(value) >= 1000 else below_thousand
    if row is None:
        return properties | {"bold": True, "top": 1}
    if 0 <= month < len(pivot.columns):
        if pivot.states[row, month] == CellState.ESTIMATED:
            properties["italic"] = True
        if pivot.doubts[row, month] != NO_DOUBT:
            properties |= {"bold": True, "bg_color": "#FCF3DD"}
    return properties
