"""The interface for notebooks and scripts: load a project file, calculate it, and look into the result.

It needs no Django settings, database or server. Tables are Polars data frames.
"""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from methodologies import calculation
from methodologies.common.data_review.pivot import CellState, Pivot, pivots_of
from methodologies.common.data_review.table import NO_DOUBT
from methodologies.project_file import MAX_FILE_BYTES, RefusedError, read_project, validate_project, write_project
from methodologies.results import HEADLINE, Result
from methodologies.summary import outline, write_summary
from methodologies.trace.document import Json, Trace

__all__ = ["Calculation", "RefusedError", "calculate", "load"]

_DAYS = {"start": pl.Date, "end": pl.Date}
_YEARS = {"period": pl.Int64, "status": pl.String, "year": pl.Int64, **_DAYS, **dict.fromkeys(HEADLINE, pl.Float64)}
_YEARS |= {"claimable": pl.Int64, "key": pl.String}
_CHECKS = {"period": pl.Int64, **dict.fromkeys(("severity", "code", "message"), pl.String), **_DAYS}
_CHECKS |= {"tonnes_at_stake": pl.Float64, "too_high": pl.Boolean}
_CELLS = {"period": pl.Int64, "asset": pl.String, "group": pl.String, "month": pl.Date, "quantity": pl.String}
_CELLS |= {"value": pl.Float64, **dict.fromkeys(("unit", "state", "doubt"), pl.String)}


def load(path: str | PathLike[str]) -> Json:
    """Return a project file as a dictionary that you may change. Raise `RefusedError` if the file has faults."""
    with Path(path).open("rb") as file:
        return write_project(read_project(file.read(MAX_FILE_BYTES + 1)))


def calculate(project: Json) -> "Calculation":
    """Calculate a project, given as a project file's dictionary. Raise `RefusedError` if it has faults."""
    return Calculation(calculation.calculate(validate_project(project)))


class Calculation:
    """A calculated project. Printing it gives the same summary as `tonnetrace calculate`."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def __repr__(self) -> str:
        return write_summary(self._result)

    @cached_property
    def _periods(self) -> list[Json]:
        return list(self.as_json()["periods"])

    @cached_property
    def _trace(self) -> Trace:
        return Trace(self._result.trace())

    def as_json(self) -> Json:
        """Return the whole result, as the API and `tonnetrace calculate --json` give it."""
        return self._result.as_json()

    def years(self) -> pl.DataFrame:
        """Return a table of tonnes of CO2e, with one row for each calendar year of each period.

        Pass a row's `key` to `explain` to see how that year's reductions were calculated.
        A blocked period has one row without figures, so that it cannot be overlooked.
        """
        rows = []
        for period in self._periods:
            about = {"period": period["number"], "status": period["status"]}
            rows += [year | about | {"key": year["keys"]["reductions"]} for year in period["years"]]
            if not period["years"]:
                rows.append(about | {"start": period["start"], "end": period["end"]})
        return _frame(rows, _YEARS)

    def checks(self) -> pl.DataFrame:
        """Return each period's errors and warnings, with the tonnes of CO2e that each could change the result by."""
        rows = [check | {"period": period["number"]} for period in self._periods for check in period["checks"]]
        return _frame(rows, _CHECKS)

    def data_review(self) -> pl.DataFrame:
        """Return each asset's monthly activity (such as km), energy, and energy per unit of activity.

        The `doubt` column says why a value looks wrong. Period 0 is the history from before the project.
        """
        if self._result.review is None:
            return _frame([], _CELLS)
        table = self._result.review.table
        periods = sorted({column.period for column in table.columns})
        rows = [cell for period in periods for pivot in pivots_of(table, period) for cell in _cells(pivot)]
        return _frame(rows, _CELLS).fill_nan(None)

    def explain(self, key: str, depth: int = 1) -> str:
        """Return text that shows the value, equation and citation of the figure whose trace key is `key`.

        The figures that it was calculated from are shown too, down to `depth` levels.
        """
        if key not in self._trace:
            similar = get_close_matches(key, list(self._trace.document["figures"])[:2000], n=1)
            hint = f"Did you mean “{similar[0]}”?" if similar else "The keys are in `years()` and in each explanation."
            raise KeyError(f"No figure has the key “{key}”. {hint}")
        return "\n".join(outline(self._trace, [key], depth, in_full=True))


def _cells(pivot: Pivot) -> Iterator[Json]:
    table = pivot.table
    months = [str(table.columns[column].span.first) for column in pivot.columns]
    for row in pivot.rows.tolist():
        asset = table.rows[row]
        about = {"period": pivot.period, "asset": asset.id or asset.title, "group": asset.group or None}
        about |= {"quantity": pivot.title, "unit": pivot.units[row]}
        for month, value, state, doubt in zip(
            months, pivot.values[row], pivot.states[row], pivot.doubts[row], strict=True
        ):
            if state != CellState.ABSENT:
                title = None if doubt == NO_DOUBT else table.doubts[doubt]["title"]
                yield about | {
                    "month": month,
                    "value": float(value),
                    "state": CellState(state).name.lower(),
                    "doubt": title,
                }


def _frame(rows: list[Json], schema: dict[str, Any]) -> pl.DataFrame:
    """Build a data frame with the columns in `schema` from `rows`, parsing ISO date strings."""
    columns = {name: [row.get(name) for row in rows] for name in schema}
    dates = [name for name, kind in schema.items() if kind is pl.Date]
    frame = pl.DataFrame(columns, schema | dict.fromkeys(dates, pl.String))
    return frame.with_columns(pl.col(dates).str.to_date("%Y-%m-%d"))
