"""The workbook's Workings sheet, which has the rates and long sums behind the tables that can be sorted."""

import math
from collections.abc import Sequence

from methodologies.trace.wording import write_unit
from monitoring.reports.workbook.expressions import Expression, added, reference
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Column, Sheet, calculated

LONGEST_SUM = 500  # characters. Excel allows a formula 8,192, and a reader far fewer.
_COLUMNS = (Column("Working", 90), Column("Value", 18, numeric=True), Column("Unit", 14))


class WorkingsSheet:
    """Lines are added while the other sheets are prepared, so this one is written after them."""

    def __init__(self) -> None:
        self._lines: list[tuple[str, Expression, str]] = []
        self._cells: dict[tuple[str, str], Expression] = {}

    def line(self, label: str, expression: Expression, unit_name: str) -> Expression:
        """Put the expression on a line, unless it has one with that label, and return a reference to it."""
        if (key := (label, expression.text)) not in self._cells:
            self._cells[key] = reference(f"Workings!B{FIRST_ROW + len(self._lines)}", expression.value)
            self._lines.append((label, expression, unit_name))
        return self._cells[key]

    def total(self, label: str, terms: Sequence[Expression], unit_name: str) -> Expression:
        """Return the sum of the terms. If it is too long for one cell, it is added up in parts on this sheet."""
        whole = added(terms)
        if len(whole.text) <= LONGEST_SUM or len(terms) == 1:
            return whole
        if (key := (label, whole.text)) not in self._cells:
            size = max(LONGEST_SUM // max(len(term.text) + 1 for term in terms), 1)
            first, parts = FIRST_ROW + len(self._lines), math.ceil(len(terms) / size)
            for part in range(parts):
                of_part = added(terms[part * size : (part + 1) * size])
                self._lines.append((f"{label}, part {part + 1} of {parts}", of_part, unit_name))
            self._cells[key] = Expression(f"SUM(Workings!$B${first}:$B${first + parts - 1})", whole.value)
        return self._cells[key]

    def write(self, book: Book) -> None:
        if not self._lines:
            return
        remark = "Rates and long sums that the tables by month and by asset use. The claim does not rest on them."
        sheet = Sheet(book, "Workings", remark, _COLUMNS)
        for label, expression, unit_name in self._lines:
            sheet.row(label, calculated(expression.value, expression.text), write_unit(unit_name))
