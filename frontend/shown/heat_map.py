"""The heat map of assets by months. Its HTML is built without a template, since a page has hundreds of cells."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.html import escape
from django.utils.safestring import SafeString

from methodologies.common.data_review.pivot import CellState, Pivot, PivotQuantity
from methodologies.common.data_review.robust import Positions, median, only
from methodologies.common.data_review.table import NO_DOUBT
from methodologies.trace.wording import sentence_case, write_count, write_fixed, write_month

_SHADES = (0.7, 0.9, 1.1, 1.3)  # the ratios to the median at which each darker shade begins
_TEXTS = {CellState.MISSING: "none", CellState.SHARED: "shared"}


def decimals_for(value: float) -> int:
    """Return how many decimals show a value of this size to three significant digits."""
    if not 0 < value < math.inf:
        return 0
    return min(max(2 - math.floor(math.log10(value)), 0), 6)


def write_value(value: float, decimals: int | None = None) -> str:
    if math.isnan(value):
        return ""
    return write_fixed(value, decimals_for(abs(value)) if decimals is None else decimals) if value else "0"


@dataclass(frozen=True)
class HeatMap:
    pivot: Pivot
    shown_rows: Sequence[int]  # the rows on this page, in order
    all_rows: Positions  # the rows on all pages, which the totals cover
    asset_url: Callable[[str], str]
    cell_url: Callable[[str], str]  # gives the URL of an asset's cells, to which a month is appended

    @property
    def months(self) -> list[tuple[str, str]]:
        """Return each month's short name and its year, which is empty except in the first column and in January."""
        days = [self.pivot.table.columns[column].span.first for column in self.pivot.columns]
        return [(write_month(day)[:3], str(day.year) if day is days[0] or day.month == 1 else "") for day in days]

    @cached_property
    def unit(self) -> str:
        """Return the unit that all rows share, or "" if they differ and each row names its own."""
        units = {self.pivot.units[row] for row in self.all_rows.tolist()}
        return units.pop() if len(units) == 1 else ""

    @property
    def overall(self) -> str:
        return "All months" if self.pivot.shown is PivotQuantity.INTENSITY else "Total"

    @cached_property
    def _groups(self) -> dict[str, Positions]:
        groups: dict[str, list[int]] = {}
        for row in self.all_rows.tolist():
            groups.setdefault(self.pivot.table.rows[row].group, []).append(row)
        return {group: np.array(rows) for group, rows in groups.items()}

    def _median(self, rows: Positions | list[int]) -> float:
        values = self.pivot.values[rows]
        return float(median(only(values, values > 0).ravel()))

    def bodies(self) -> Iterator[SafeString]:
        """Yield one block of HTML table rows for each group on this page, such as a route or a vehicle group.

        A named group of assets starts with a row of totals, which includes the group's assets on other pages.
        """
        by_group: dict[str, list[int]] = {}
        for row in self.shown_rows:
            by_group.setdefault(self.pivot.table.rows[row].group, []).append(row)
        for group, rows in by_group.items():
            members = self._groups[group]
            has_peers = bool(group) and self.pivot.table.rows[rows[0]].is_asset
            usual = self._median([row for row in members if self.pivot.table.rows[row].is_asset]) if has_peers else None
            lines = [self._totals(sentence_case(group), members, "rowgroup")] if has_peers else []
            yield SafeString("".join([*lines, *(self._row(row, usual) for row in rows)]))

    def total(self) -> SafeString:
        return SafeString(self._totals("All", self.all_rows, "row") if len(self.all_rows) > 1 else "")

    def _totals(self, title: str, rows: Positions, scope: str) -> str:
        totals = self.pivot.totals(rows)
        decimals = decimals_for(float(median(only(totals.by_month, totals.by_month > 0))))
        assets = write_count(sum(self.pivot.table.rows[row].is_asset for row in rows.tolist()), "asset")
        note = assets if totals.unit in (self.unit, "") else f"{assets} · {totals.unit}"
        cells = "".join(
            f"<td>{write_value(value, decimals)}</td>" for value in (*totals.by_month.tolist(), totals.overall)
        )
        return f'<tr class="sums"><th scope="{scope}">{escape(title)}<small>{escape(note)}</small></th>{cells}</tr>'

    def _row(self, row: int, of_peers: float | None) -> str:
        pivot, subject = self.pivot, self.pivot.table.rows[row]
        usual = of_peers if of_peers and subject.is_asset else self._median([row])
        decimals, url = decimals_for(usual), escape(self.cell_url(subject.id))
        name: str = escape(subject.id if subject.is_asset else sentence_case(subject.title.removeprefix("the ")))
        name = f'<a href="{escape(self.asset_url(subject.id))}">{name}</a>' if subject.id else name
        note = " · ".join(filter(None, (subject.name, pivot.product_of(row), "" if self.unit else pivot.units[row])))
        cells = zip(
            pivot.columns.tolist(),
            pivot.values[row].tolist(),
            pivot.states[row].tolist(),
            pivot.doubts[row].tolist(),
            strict=True,
        )
        written = "".join(self._cell(url, *cell, usual, decimals) for cell in cells)
        total = write_value(float(pivot.row_totals[row]), decimals)
        return f'<tr><th scope="row">{name}<small>{escape(note)}</small></th>{written}<td class="sum">{total}</td></tr>'

    def _cell(self, url: str, column: int, value: float, state: int, doubt: int, usual: float, decimals: int) -> str:
        table = self.pivot.table
        if state == CellState.ABSENT and doubt == NO_DOUBT:
            return "<td></td>"
        classes, text, title = (
            [CellState(state).name.lower()],
            _TEXTS.get(CellState(state)) or write_value(value, decimals),
            "",
        )
        if state == CellState.READ and usual > 0:
            classes.append(f"shade{sum(value / usual >= step for step in _SHADES)}")
        if state == CellState.ESTIMATED:
            text = f'<span aria-hidden="true">≈</span>{text}<span class="unseen"> estimated</span>'
        if doubt != NO_DOUBT:
            is_minor = table.doubts[doubt]["minor"]
            classes.append("slight" if is_minor else "doubted")
            text = f'<b aria-hidden="true">{"?" if is_minor else "!"}</b>{text}<span class="unseen"> in doubt</span>'
            title = f' title="{escape(table.doubts[doubt]["title"])}"'
        month = table.columns[column].span.first
        return f'<td class="{" ".join(classes)}"><a href="{url}&amp;month={month:%Y-%m}"{title}>{text}</a></td>'
