"""The line chart of an asset's monthly energy intensity, such as kWh/km, against similar assets or its own history.

Coordinates are fractions of the chart's width and height.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from frontend.shown.charts import Scale
from frontend.shown.heat_map import write_value
from methodologies.common.data_review.pivot import CellState, Pivot, PivotQuantity, all_energies
from methodologies.common.data_review.robust import Mask, Values, median, only
from methodologies.common.data_review.table import HISTORY, NO_DOUBT, Column, Layer, MonthlyTable
from methodologies.trace.wording import sentence_case, write_month, write_number

_MOST_LABELS = 6
_HIGHEST_SHOWN = 3  # times the median: a slipped decimal point would flatten all other months


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    kind: str  # "read", "doubted", "estimated" or "missing"
    title: str


@dataclass(frozen=True)
class IntensityChart:
    table: MonthlyTable
    row: int
    energy: Layer

    @cached_property
    def _pivots(self) -> list[Pivot]:
        periods = dict.fromkeys(
            column.period for index, column in enumerate(self.table.columns) if self.table.days[self.row, index]
        )
        return [Pivot(self.table, period, PivotQuantity.INTENSITY, self.energy) for period in periods]

    def _of_row(self, name: str, row: int | list[int]) -> Values:
        """Return the monthly numbers of a table row across the charted periods, or one such series per row of a list.

        `name` is the `Pivot` attribute to read, such as "values". Months outside the asset's window are dropped.
        """
        return np.concatenate([getattr(pivot, name)[row] for pivot in self._pivots], axis=-1)[..., self._counts]

    @cached_property
    def _counts(self) -> Mask:
        return np.concatenate([self.table.days[self.row, pivot.columns] > 0 for pivot in self._pivots])

    @cached_property
    def _columns(self) -> list[Column]:
        columns = np.concatenate([pivot.columns for pivot in self._pivots])[self._counts]
        return [self.table.columns[column] for column in columns]

    @cached_property
    def values(self) -> Values:
        return self._of_row("values", self.row)

    @property
    def title(self) -> str:
        return f"{sentence_case(self.energy.label)}, {self._pivots[0].unit_with_product(self.row)}"

    @cached_property
    def reference(self) -> tuple[str, Values]:
        """Return the label and monthly values of the reference line: the median of the asset's peers or of its history.

        With neither, return "" and NaNs.
        """
        this, rows = self.table.rows[self.row], self.table.rows
        peers = [
            index
            for index, row in enumerate(rows)
            if this.group and row.group == this.group and index != self.row and row.is_asset
        ]
        if peers and this.is_asset:
            return f"Median of the other assets of {this.group}", median(self._of_row("values", peers).T)
        is_history = np.array([column.period == HISTORY for column in self._columns])
        history = only(self.values, is_history)
        if not np.isfinite(history).any():
            return "", history
        if self.table.activity.measure != "days":
            return "Median of its history", np.full(len(history), median(history))
        months = np.array([column.span.first.month for column in self._columns])
        return "The same month of its history", np.array([median(history[months == month]) for month in months])

    @cached_property
    def _ticks(self) -> list[float]:
        known = np.concatenate([self.values, self.reference[1]])
        usual = float(np.nan_to_num(median(only(known, known > 0))))
        return Scale.around(
            [min(value, _HIGHEST_SHOWN * usual) for value in known[np.isfinite(known)].tolist()]
        ).ticks()

    def _y(self, value: float) -> float:
        return max(Scale(self._ticks[-1], self._ticks[0]).at(value), 0)

    def _x(self, position: float) -> float:
        return (position + 0.5) / len(self._columns)

    def grid(self) -> list[tuple[float, str]]:
        return [(self._y(tick), write_number(tick)) for tick in self._ticks]

    def labels(self) -> list[tuple[float, str]]:
        step = next(step for step in (1, 2, 3, 6, 12, 24, 1000) if len(self._columns) <= step * _MOST_LABELS)
        return [(self._x(i), write_month(self._columns[i].span.first)) for i in range(0, len(self._columns), step)]

    @property
    def project_begins(self) -> float | None:
        """Return the x at which the history ends and the project begins, or None unless the chart has both."""
        months = sum(column.period == HISTORY for column in self._columns)
        return self._x(months - 0.5) if 0 < months < len(self._columns) else None

    def _segments(self, values: Values) -> Iterator[tuple[float, float, float, float]]:
        for (index, value), (next_index, next_value) in pairwise(enumerate(values.tolist())):
            if np.isfinite(value + next_value):
                yield self._x(index), self._y(value), self._x(next_index), self._y(next_value)

    def lines(self) -> list[tuple[str, Iterator[tuple[float, float, float, float]]]]:
        return [("reference", self._segments(self.reference[1])), ("own", self._segments(self.values))]

    def points(self) -> Iterator[Point]:
        unit = self._pivots[0].units[self.row]
        cells = zip(
            self._columns,
            self.values.tolist(),
            self._of_row("states", self.row),
            self._of_row("doubts", self.row),
            strict=True,
        )
        for index, (column, value, state, doubt) in enumerate(cells):
            month = write_month(column.span.first)
            if np.isfinite(value):
                origin = "estimated" if state == CellState.ESTIMATED else "read"
                kind = origin if doubt == NO_DOUBT else "doubted"
                yield Point(self._x(index), self._y(value), kind, f"{month}: {write_value(value)} {unit}")
            elif doubt != NO_DOUBT:
                yield Point(self._x(index), self._y(0), "doubted", f"{month}: no reading")


def charts_of(table: MonthlyTable, row: int) -> list[IntensityChart]:
    """Return the charts of the asset in `row`: one per energy source for a building, or else one for all combined."""
    used = [layer for layer in table.energies if layer.amount[row].any()]
    if len(used) > 1 and table.activity.measure != "days":
        used = [all_energies(table)]
    charts = [IntensityChart(table, row, layer) for layer in used]
    return [chart for chart in charts if np.isfinite(chart.values).any()]
