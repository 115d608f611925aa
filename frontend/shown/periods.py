"""A result's periods as a table."""

from collections.abc import Mapping
from dataclasses import replace

from django.http import HttpRequest

from frontend.shown.results import Results, ShownPeriod
from frontend.shown.states import state_of
from frontend.tables import Cell, Column, Table
from methodologies.results import FIGURE_LABELS, HEADLINE


def _figure_column(name: str) -> Column[ShownPeriod]:
    minor = name not in ("reductions", "claimable")
    return Column(name, f"{FIGURE_LABELS[name]},\xa0t", lambda period: period.cell(name), numeric=True, minor=minor)


def period_table(request: HttpRequest, results: Results, reviews: Mapping[int, str] = {}) -> Table[ShownPeriod] | None:
    """Return the table of periods, if any. `reviews` maps a period's number to the state of its newest review."""

    def state(period: ShownPeriod) -> Cell:
        return replace(Cell.of_state(state_of([period.data])), note=reviews.get(period.number, ""))

    columns: list[Column[ShownPeriod]] = [
        Column("period", "Period", lambda period: Cell(f"Period {period.number}", period.url, period.span.brief)),
        Column("state", "State", state),
        *map(_figure_column, HEADLINE),
    ]
    return Table(request, "periods", "Monitoring periods", columns, results.periods) if results.periods else None
