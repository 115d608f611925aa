"""The monthly grid, which shows the sheets of one or several measures row under row, and adds up its cells."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from frontend.shown.grid import MonthlySheet, MonthlySheetCell, MonthlySheetRow
from methodologies.common.inputs.readings import Measure
from methodologies.trace.units import unit
from methodologies.trace.wording import write_number, write_unit


@dataclass(frozen=True)
class TotalRow:
    """The totals by month of all the rows of one measure, in the unit that most of those rows have."""

    name: str
    note: str
    months: list[str]
    year: str


@dataclass(frozen=True)
class Totals:
    of_rows: list[str]  # in the order of the grid's rows
    of_months: list[TotalRow]


class MonthlyGrid:
    """The rows of some `MonthlySheet`s in one table.

    With `subjects`, the ids of the page's assets in order, each asset's rows stand together. With None, the grid is of
    one asset, and each measure's years stand together.
    """

    def __init__(self, sheets: Sequence[MonthlySheet], subjects: Sequence[str] | None) -> None:
        self.is_combined, self.is_of_one_asset = len(sheets) > 1, subjects is None
        self.rows = [row for sheet in sheets for row in sheet.rows]
        if self.is_combined:
            self.rows = list(_worth_showing(self.rows))
            positions = {subject: position for position, subject in enumerate(subjects or ())}
            self.rows.sort(key=lambda row: positions.get(row.series.subject.id, 0))
        self.has_opening = any(row.is_odometer for row in self.rows)

    def cells(self) -> Iterator[MonthlySheetCell]:
        return (cell for row in self.rows for cell in row.cells)

    def by_measure(self) -> dict[str, list[MonthlySheetRow]]:
        """Return the rows by the key of their series, such as "distance" or "fuel.lng"."""
        rows = defaultdict(list)
        for row in self.rows:
            rows[row.series.key].append(row)
        return dict(rows)

    @property
    def gaps(self) -> int:
        return sum(cell.is_gap for cell in self.cells())

    @property
    def has_sums(self) -> bool:
        """Return whether some cell shows a figure that cannot be typed over."""
        return any(cell.span and cell.found and not cell.is_open for cell in self.cells())

    @property
    def has_switch(self) -> bool:
        return any(cell.span and not (cell.found or cell.is_open) for cell in self.cells())

    def totals(
        self, amount_of: Callable[[MonthlySheetCell], float | None], unit_of: Callable[[MonthlySheetRow], str]
    ) -> Totals:
        """Add up each row, and each month over the rows that measure the same thing. Odometers are not added up.

        Litres and kilograms of one fuel get a total each, since adding them would take a density. So do a fleet's or
        group's own readings, which may be of the same fuel as its assets'.
        """
        of_rows, alike = [], defaultdict(list)
        for row in self.rows:
            amounts = [] if row.is_odometer else [amount_of(cell) for cell in row.cells]
            of_rows.append(_written_sum(amounts))
            if amounts and (name := unit_of(row)) and not self.is_of_one_asset:
                kind = (row.series.key, row.product_key, type(row.series.subject), unit(name).dimension)
                alike[kind].append((row, name, amounts))
        return Totals(of_rows, [_total_row(rows) for rows in alike.values() if len(rows) > 1])


def _total_row(rows: Sequence[tuple[MonthlySheetRow, str, list[float | None]]]) -> TotalRow:
    [(shown, _)] = Counter(name for _, name, _ in rows).most_common(1)
    converted = [
        [None if amount is None else amount * float(unit(name).factor_to(unit(shown))) for amount in amounts]
        for _, name, amounts in rows
    ]
    first = rows[0][0]
    note = " · ".join(filter(None, (first.measure_name, first.place.get("product"), write_unit(shown))))
    by_month = [_written_sum(month) for month in zip(*converted, strict=True)]
    return TotalRow(f"Total of {len(rows)}", note, by_month, _written_sum([a for row in converted for a in row]))


def _written_sum(amounts: Sequence[float | None]) -> str:
    """Return the sum as text, or "" if there is nothing to add, since a blank is not 0."""
    known = [amount for amount in amounts if amount is not None]
    if not known:
        return ""
    total = sum(known)
    if not math.isfinite(total):
        return "?"
    return write_number(round(total) if total >= 10_000 else total, 4)


def _worth_showing(rows: Sequence[MonthlySheetRow]) -> Iterator[MonthlySheetRow]:
    """Yield the rows that have readings, and the empty rows that an asset needs.

    Travel is read either by an odometer or as a distance, so only one of the two gets an empty row.
    """
    read = {(row.series.subject.id, row.series.measure) for row in rows if row.stream}
    measures_read = {measure for _, measure in read}
    for row in rows:
        series = row.series
        others = {measure for asset, measure in series.instead if asset == series.subject.id} - {series.measure}
        if Measure.ODOMETER not in (series.measure, *others):
            is_chosen = True
        elif any((series.subject.id, other) in read for other in others):
            is_chosen = False
        elif row.is_odometer:
            is_chosen = Measure.ODOMETER in measures_read and not others & measures_read
        else:
            is_chosen = Measure.ODOMETER not in measures_read or series.measure in measures_read
        if row.stream or (row.is_needed and is_chosen):
            yield row
