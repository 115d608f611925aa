"""NumPy code that sums readings into the monthly table's cells, splitting a bill between months by its days."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from methodologies.common.data_review.robust import Mask, Positions, Values
from methodologies.common.data_review.table import Layer
from methodologies.common.days import Span
from methodologies.common.readings.accounts import StreamTotals, as_array
from methodologies.factors.ranges import threshold
from methodologies.trace.units import Dimension, unit

MONTHLY_DAYS = threshold("monthly_days")


class CellCalendar(NamedTuple):
    """The first and last day of each column and of each cell of the monthly table, as `date.toordinal()` numbers.

    A cell has only those days of its column on which the row's asset counts.
    """

    column_first: Positions
    column_last: Positions
    # The indices of the history's columns, and of the periods'. Each is in date order, and the two may share days.
    runs: Sequence[Positions]
    first_day: Positions
    last_day: Positions

    def days_of(self, row: int, span: Span) -> Positions:
        """Return how many days of a span fall in each cell of a row."""
        first = np.maximum(self.first_day[row], span.first.toordinal())
        last = np.minimum(self.last_day[row], span.last.toordinal())
        return np.asarray(np.maximum(last - first + 1, 0))


@dataclass(frozen=True, eq=False)
class LayerDetails(Layer):
    """A `Layer` with the details that the tests need about the readings behind each cell."""

    accounts: Sequence[Sequence[StreamTotals]]  # by row
    per_unit: Values  # the GJ per unit, for the row's unit in `units`
    estimated_gigajoules: Values  # the part of `gigajoules` that was not measured
    events: Values  # the number of dated readings
    event_amount: Values
    first_event: Values  # as ordinals; NaN in a cell that has none
    last_event: Values
    longest: Values  # the length in days of the longest non-zero interval that touches the cell
    is_straddled: Mask  # a bill begins or ends inside the cell, and extends beyond it
    joins: Mask  # one long interval covers both this cell and the one on its left


class _Pieces(NamedTuple):
    """Readings split into pieces, one for each cell that they overlap. A quarter's bill gives three pieces.

    Each field is an array with one item per piece. What is split is a `Total`: one reading, or a sum of several.
    """

    stream: Positions
    column: Positions
    total: Positions  # the index of the total from which the piece comes
    share: Values  # of that total
    days: Values


def read_out(
    measure: str,
    fuel: str,
    accounts: Sequence[Sequence[StreamTotals]],
    grid: CellCalendar,
    gigajoules_in: Callable[[str], Values] | None = None,
) -> LayerDetails:
    """Sum the readings of one measure or fuel into the table's cells. `accounts` holds each row's streams.

    `gigajoules_in("kg")`, for example, must return the GJ in 1 kg, as an array by column.
    """
    shape = grid.first_day.shape
    streams = [account for of_row in accounts for account in of_row]
    row_of = np.repeat(np.arange(len(accounts)), [len(of_row) for of_row in accounts])
    units = _shown_units(accounts)
    totals, stream_of = _totals(streams, row_of, grid)
    pieces = _pieces(totals, stream_of, row_of, grid)
    first, last, interval_flag, amount, readings = totals[pieces.total].T
    row, is_event = row_of[pieces.stream], interval_flag == 0
    cell = row * shape[1] + pieces.column

    def summed(values: Values) -> Values:
        return np.bincount(cell, weights=values, minlength=shape[0] * shape[1]).astype(float).reshape(shape)

    def extreme(pick: np.ufunc, values: Values, where: Mask) -> Values:
        picked = np.full(shape[0] * shape[1], np.nan)
        pick.at(picked, cell[where], values[where])
        return picked.reshape(shape)

    names = sorted({"", *units, *(account.stream.unit for account in streams)})
    energy_of = np.array([gigajoules_in(name) if name and gigajoules_in else np.zeros(shape[1]) for name in names])
    own_unit = np.array([names.index(account.stream.unit) for account in streams], dtype=int)
    per_unit = energy_of[[names.index(name) for name in units]]
    amount = amount * pieces.share
    gigajoules = np.where(amount == 0, 0, amount * energy_of[own_unit[pieces.stream], pieces.column])
    # A reading of another dimension than its row's is converted through its energy.
    factors = np.array(
        [_factor(account.stream.unit, units[index]) for account, index in zip(streams, row_of.tolist(), strict=True)]
    )
    shown = amount * factors[pieces.stream]
    shown = np.nan_to_num(np.where(np.isnan(shown), gigajoules / per_unit[row, pieces.column], shown))

    length = last - first + 1
    is_long = ~is_event & (amount > 0) & (length > MONTHLY_DAYS)
    is_partial = (pieces.share < 1) & (pieces.days < (grid.last_day - grid.first_day + 1)[row, pieces.column])
    return LayerDetails(
        measure,
        fuel,
        units,
        amount=summed(shown),
        gigajoules=summed(gigajoules),
        is_read=summed(readings) > 0,
        is_estimated=np.zeros(shape, dtype=bool),
        accounts=accounts,
        per_unit=per_unit,
        estimated_gigajoules=np.zeros(shape),
        events=summed(readings * is_event),
        event_amount=summed(shown * is_event),
        first_event=extreme(np.fmin, first, is_event),
        last_event=extreme(np.fmax, last, is_event),
        longest=np.nan_to_num(extreme(np.fmax, length, ~is_event & (amount > 0))),
        is_straddled=summed(is_partial.astype(float)) > 0,
        joins=summed(_continues(pieces, is_long, row, grid)) > 0,
    )


def _shown_units(accounts: Sequence[Sequence[StreamTotals]]) -> list[str]:
    """Return the unit in which to show each row: the commonest unit of the same dimension as the row's first stream.

    For example, a row that is read in t is shown in kg if most streams of mass are in kg. An empty row gets "".
    """
    commonest: dict[Dimension, str] = {}
    counted = Counter(account.stream.unit for of_row in accounts for account in of_row)
    for name, _ in counted.most_common():
        commonest.setdefault(unit(name).dimension, name)
    shown = {name: commonest[unit(name).dimension] for name in counted}
    return [shown[of_row[0].stream.unit] if of_row else "" for of_row in accounts]


@cache
def _factor(given: str, wanted: str) -> float:
    if unit(given).dimension != unit(wanted).dimension:
        return np.nan
    return float(unit(given).factor_to(unit(wanted)))


def _totals(streams: Sequence[StreamTotals], row_of: Positions, grid: CellCalendar) -> tuple[Values, Positions]:
    """Return the totals of all streams as one array (see `as_array`), and the index of each total's stream.

    Where a cell holds only part of a month, that month's sum of events is replaced by the events in the cell.
    """
    arrays = [account.array for account in streams]
    totals = np.concatenate([as_array(()), *arrays])
    stream_of = np.repeat(np.arange(len(streams)), [len(array) for array in arrays])
    pieces = _pieces(totals, stream_of, row_of, grid)
    is_cut = (totals[pieces.total, 2] == 0) & (pieces.share < 1)
    if not is_cut.any():
        return totals, stream_of
    split, owners = [], []
    for stream, column in sorted(set(zip(pieces.stream[is_cut].tolist(), pieces.column[is_cut].tolist(), strict=True))):
        days = (grid.first_day[row_of[stream], column], grid.last_day[row_of[stream], column])
        inside = streams[stream].within(Span(*map(date.fromordinal, days))).totals
        split.append(as_array(total for total in inside if not total.is_interval))
        owners += [stream] * len(split[-1])
    is_whole = ~np.isin(np.arange(len(totals)), pieces.total[is_cut])
    return np.concatenate([totals[is_whole], *split]), np.concatenate([stream_of[is_whole], owners]).astype(int)


def _pieces(totals: Values, stream_of: Positions, row_of: Positions, grid: CellCalendar) -> _Pieces:
    first, last = totals[:, 0], totals[:, 1]
    of_totals, in_columns = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
    for run in grid.runs:
        start = np.searchsorted(grid.column_last[run], first)
        number = np.maximum(np.searchsorted(grid.column_first[run], last, side="right") - start, 0)
        of_totals.append(total := np.repeat(np.arange(len(totals)), number))
        in_columns.append(run[start[total] + np.arange(len(total)) - (np.cumsum(number) - number)[total]])
    total, column = np.concatenate(of_totals), np.concatenate(in_columns)
    cell = (row_of[stream_of[total]], column)
    days = np.minimum(last[total], grid.last_day[cell]) - np.maximum(first[total], grid.first_day[cell]) + 1
    total, column, days = total[days > 0], column[days > 0], days[days > 0]
    return _Pieces(stream_of[total], column, total, days / (last - first + 1)[total], days)


def _continues(pieces: _Pieces, is_long: Mask, row: Positions, grid: CellCalendar) -> Values:
    """Return 1 for each piece that continues a bill of several months from the previous column, and 0 for others.

    The bill must cover at least half of both cells. The result becomes `LayerDetails.joins`.
    """
    cell = (row, pieces.column)
    has_most = is_long & (2 * pieces.days >= grid.last_day[cell] - grid.first_day[cell] + 1)
    follows = (np.diff(pieces.total, prepend=-1) == 0) & np.roll(has_most, 1)
    return np.asarray(has_most & follows, dtype=float)
