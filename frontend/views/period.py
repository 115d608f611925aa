"""The page of a monitoring period's result."""

from dataclasses import replace
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from frontend.forms.entries.base import ProjectContext
from frontend.pages import actor_of, page
from frontend.shown.charts import claim_waterfall
from frontend.shown.checks import ShownCheck, estimated_table
from frontend.shown.design import estimate_waterfall
from frontend.shown.errors import merged
from frontend.shown.readings import reading_table
from frontend.shown.results import Results, ShownPeriod
from frontend.shown.states import state_of
from frontend.tables import Cell, Column, Table
from methodologies.results import HEADLINE, Status, span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_unit
from monitoring.models import Reading
from monitoring.submissions.verified import drift_of


@require_safe
def latest(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = actor_of(request).project(project_id)
    results = Results.of(project)
    if results.periods:
        blocked = (period for period in results.periods if period.data["status"] == Status.BLOCKED)
        return redirect(next(blocked, results.periods[-1]).url)
    return page(request, "no_results.html", tab="results", project=project, results=results)


@require_safe
def period(request: HttpRequest, project_id: UUID, number: int, version: int | None = None) -> HttpResponse:
    actor = actor_of(request)
    project = actor.project(project_id)
    results = Results.of(project, version)
    may_edit, setting = actor.may_edit(project) and not results.past, ProjectContext(project)
    shown = results.period(number)
    has_figures = shown.data["status"] != Status.BLOCKED
    return page(
        request,
        "period.html",
        tab="results",
        project=project,
        results=results,
        period=shown,
        state=state_of([shown.data]),
        checks=[ShownCheck(shown, check, may_edit, setting.links) for check in merged(shown.data["checks"])],
        data_url=results.address("data", period=number),
        estimated=estimated_table(request, shown),
        waits_for=next((earlier for earlier in results.periods[: number - 1] if earlier.is_blocking), None),
        drift=shown.data.get("verified") and drift_of(shown.data),
        left_out=_left_out(request, shown),
        waterfall=has_figures and claim_waterfall(shown),
        against=estimate_waterfall(shown),
        years=len(shown.data["years"]) > 1 and _years(request, shown),
        terms=has_figures and _terms(request, shown),
        breakdown=shown.data["breakdown"] and _breakdown(request, shown),
    )


def _left_out(request: HttpRequest, period: ShownPeriod) -> Table[Reading] | None:
    """Return a table of the period's excluded readings. Period 1 also lists those of the baseline's history."""
    project, span = period.results.project, period.span
    readings = Reading.objects.left_out(project, period.calculation.revision)
    rows = readings.filter(start__lte=span.last, **({"end__gte": span.first} if period.number > 1 else {}))
    return reading_table(request, period.results, "left-out", "Excluded readings", rows) if rows.exists() else None


def _year_column() -> Column[Json]:
    return Column("year", "Year", lambda year: Cell(str(year["year"]), note=span_of(year).brief))


def _years(request: HttpRequest, period: ShownPeriod) -> Table[Json]:
    years = period.data["years"]
    total = [Cell("Period"), *map(period.cell, HEADLINE)]
    return Table(request, "years", "By calendar year", [_year_column(), *period.columns(*HEADLINE)], years, total)


def _terms(request: HttpRequest, period: ShownPeriod) -> Table[Json] | None:
    """Return the table of the methodology's extra yearly figures, such as energy savings, or None if it has none."""

    def terms(year: Json) -> list[Json]:
        return [*year["terms"], *filter(None, [year["savings"]])]

    def column(position: int, like: Json) -> Column[Json]:
        def cell(year: Json) -> Cell:
            term = terms(year)[position]
            url = period.figure_url(term["key"])
            return Cell.tonnes(term["value"], url) if term["unit"] == "t" else Cell.figure(term["value"], url, 3)

        return Column(f"term{position}", f"{like['label']}, {write_unit(like['unit'])}", cell, numeric=True)

    years = period.data["years"]
    columns = [column(position, term) for position, term in enumerate(terms(years[0]))]
    year = Column[Json]("year", "Year", lambda year: Cell(str(year["year"])))
    return Table(request, "terms", "By form of energy", [year, *columns], years) if columns else None


def _breakdown(request: HttpRequest, period: ShownPeriod) -> Table[Json]:
    parts, noun = period.data["breakdown"], period.results.project.methodology.part_noun
    largest = max(part["difference"] or 0 for part in parts)

    def difference(part: Json) -> Cell:
        share = max(part["difference"] or 0, 0) / largest if largest > 0 and len(parts) > 1 else None
        return replace(period.cell("difference", part), share=share)

    columns: list[Column[Json]] = [
        Column("part", noun.capitalize(), lambda part: Cell(part["title"], note=part["name"] or "")),
        *period.columns("baseline", "project"),
        Column("difference", "Difference,\xa0t", difference, numeric=True),
    ]
    data = period.data
    total = [
        Cell("All"),
        period.cell("baseline"),
        period.cell("project"),
        Cell.tonnes(data["baseline"] - data["project"]),
    ]
    return Table(request, "breakdown", f"By {noun}", columns, parts, total if len(parts) > 1 else [])
