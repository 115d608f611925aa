"""A project's home."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from frontend.charts import YearChart
from frontend.pages import actor_of, page
from frontend.results import FIGURE_LABELS, Results, ShownPeriod
from frontend.states import checks_of, state_of
from frontend.tables import Cell, Column, Table
from methodologies.common.days import Span
from methodologies.results import HEADLINE, claim_so_far


def _figure_column(name: str) -> Column[ShownPeriod]:
    minor = name not in ("reductions", "claimable")
    return Column(name, f"{FIGURE_LABELS[name]},\xa0t", lambda period: period.cell(name), numeric=True, minor=minor)


_COLUMNS: list[Column[ShownPeriod]] = [
    Column("period", "Period", lambda period: Cell(f"Period {period.number}", period.url, period.span.brief)),
    Column("state", "State", lambda period: Cell.of_state(state_of([period.data]))),
    *map(_figure_column, HEADLINE),
]


@require_safe
def home(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = actor_of(request).project(project_id)
    results = Results.of(project)
    periods = results.periods
    claimed = [period for period in periods if period.data["claimable"] is not None]
    return page(
        request,
        "project.html",
        project=project,
        results=results,
        claim=claim_so_far([period.data for period in periods]),
        claimed=claimed and Span(claimed[0].span.first, claimed[-1].span.last),
        crediting=Span.years_from(project.details.crediting_start, project.details.crediting_years),
        blocked=next((period for period in periods if checks_of([period.data], "error")), None),
        warned=next((period for period in periods if checks_of([period.data], "warning")), None),
        chart=YearChart(periods) if any(period.data["years"] for period in periods) else None,
        table=Table(request, "periods", "Monitoring periods", _COLUMNS, periods) if periods else None,
    )
