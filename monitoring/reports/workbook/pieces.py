"""The search for the rows that hold a stream's readings in a span of days.

Formulas name these rows outright. A search in the spreadsheet, such as SUMIFS, would read every reading again for each
cell, and a large fleet would take minutes to open.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import polars as pl

from methodologies.common.days import Span
from monitoring.reports.workbook.expressions import Expression, number

_EPOCH = date(1970, 1, 1).toordinal()  # from which Polars counts days


class Piece(NamedTuple):
    """Rows `first` to `last` in one column of a sheet of readings, whose sum is `amount`.

    A reading that lies only partly within the span is a piece by itself. `cut` has its days inside, and all of them.
    """

    sheet: str  # as a formula names it
    column: str
    first: int
    last: int
    amount: float
    cut: tuple[int, int] | None = None

    @property
    def expression(self) -> Expression:
        cell = f"{self.sheet}!${self.column}${self.first}"
        if self.cut:
            return Expression(cell, self.amount) * number(self.cut[0]) / number(self.cut[1])
        return Expression(cell if self.first == self.last else f"SUM({cell}:${self.column}${self.last})", self.amount)


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    """Return the pieces in the order of their rows, with whole ones that adjoin made into one."""
    result: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece[:3]):
        above = result[-1] if result else None
        if above and not (above.cut or piece.cut) and (above.sheet, above.column, above.last + 1) == piece[:3]:
            result[-1] = above._replace(last=piece.last, amount=above.amount + piece.amount)
        else:
            result.append(piece)
    return result


class RowIndex:
    """An index of a sheet's rows, in runs of one stream in which both the first and the last days rise."""

    def __init__(self, sheet: str, rows: pl.DataFrame) -> None:
        rows = rows.filter(pl.col("counts").is_not_null())
        self._sheet = sheet
        self._starts, self._ends = ((rows[name].cast(pl.Int32) + _EPOCH).to_list() for name in ("start", "end"))
        self._amounts = rows["counts"].to_list()
        row, stream, start, end = map(pl.col, ("row", "stream", "start", "end"))
        goes_on = (
            (stream == stream.shift()) & (row == row.shift() + 1) & (start >= start.shift()) & (end >= end.shift())
        )
        heads = rows.with_row_index("position").filter(~goes_on.fill_null(False))
        stops = heads["position"].shift(-1, fill_value=len(rows))
        self._runs: defaultdict[int, list[tuple[str, int, int, int]]] = defaultdict(list)
        for (key, is_odometer, position, first_row), stop in zip(
            heads.select("stream", "is_odometer", "position", "row").iter_rows(), stops, strict=True
        ):
            self._runs[key].append(("F" if is_odometer else "D", position, stop, first_row - position))

    def pieces(self, stream: int, span: Span) -> list[Piece]:
        starts, ends, first, last = self._starts, self._ends, span.first.toordinal(), span.last.toordinal()
        pieces = []
        for column, head, stop, offset in self._runs.get(stream, ()) if span else ():
            low, high = bisect_left(ends, first, head, stop), bisect_right(starts, last, head, stop)
            if low >= high:
                continue
            inside_from = bisect_left(starts, first, low, high)
            inside_until = bisect_right(ends, last, inside_from, high)
            if inside_from < inside_until:
                amount = math.fsum(self._amounts[inside_from:inside_until])
                pieces.append(Piece(self._sheet, column, inside_from + offset, inside_until - 1 + offset, amount))
            for at in (*range(low, inside_from), *range(inside_until, high)):
                cut = (min(ends[at], last) - max(starts[at], first) + 1, ends[at] - starts[at] + 1)
                pieces.append(Piece(self._sheet, column, at + offset, at + offset, self._amounts[at], cut))
        return pieces
