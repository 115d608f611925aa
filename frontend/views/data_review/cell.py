"""The page of one cell of the heat map: an asset's readings in a month, with where each came from."""

from django.db.models import QuerySet
from django.http import Http404, HttpResponse

from frontend.addresses import address
from frontend.shown.checks import ShownCheck
from frontend.shown.heat_map import write_value
from frontend.shown.readings import reading_table
from frontend.views.data_review.base import Scope, by_size
from methodologies.common.data_review.pivot import CellState, pivots_of
from methodologies.common.data_review.table import HISTORY, NO_DOUBT
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.trace.wording import sentence_case, write_month
from monitoring.models import Reading
from monitoring.review.reading_sets import MISSING, PRESENT
from monitoring.values.spelling import whole_in
from projects.models import Project

_WORDS = {CellState.MISSING: "No reading", CellState.SHARED: "Shared"}


def _readings(project: Project, revision: int, assets: list[str], days: Span) -> QuerySet[Reading]:
    """Return the assets' readings that overlap `days`, and the odometer readings either side, for the distance."""
    streams = project.streams.filter(asset__in=assets).exclude(measure=Measure.LEAKAGE)
    readings = Reading.objects.in_revision(revision).filter(stream__in=streams.listed())
    odometer = readings.filter(stream__measure=Measure.ODOMETER, excluded=None).values_list("number", flat=True)
    before = odometer.filter(start__lt=days.first).order_by("-start")[:1]
    after = odometer.filter(start__gte=days.last).order_by("start")[:1]
    return readings.filter(start__lte=days.last, end__gte=days.first) | readings.filter(number__in=[*before, *after])


def cell(scope: Scope) -> HttpResponse:
    asked, results = scope.request.GET, scope.results
    number = whole_in(asked.get("period")) or HISTORY
    table, revision = scope.table(number)
    row = table.row_of.get(asked.get("asset", ""))
    months = [f"{table.columns[column].span.first:%Y-%m}" for column in table.columns_of(number)]
    if row is None or asked.get("month") not in months:
        raise Http404
    i = months.index(asked["month"])
    column, asset = int(table.columns_of(number)[i]), table.rows[row]
    days = table.span_of(row, column) or table.columns[column].span

    figures = []
    for pivot in pivots_of(table, number):
        if (state := CellState(pivot.states[row, i])) is not CellState.ABSENT:
            value = _WORDS.get(state) or write_value(float(pivot.values[row, i]))
            title = ", ".join(filter(None, (pivot.title, pivot.product_of(row))))
            figures.append((sentence_case(title), value, "" if state in _WORDS else pivot.units[row]))
    doubt = None if table.doubt[row, column] == NO_DOUBT else table.doubts[table.doubt[row, column]]
    period = doubt and results.period(doubt["period"])
    checks = [check for check in period.data["checks"] if check.get("key") == doubt["key"]] if period and doubt else []
    owners = [asset.id, *([asset.pool] if asset.pool is not None and table.is_shared[row, column] else [])]
    readings = _readings(results.project, revision, owners, days)
    onward = scope.request.get_full_path() if scope.may_edit else ""

    def month_url(step: int) -> str:
        is_there = 0 <= i + step < len(months) and table.days[row, column + step]
        return scope.url("data-cell", period=str(number), asset=asset.id, month=months[i + step]) if is_there else ""

    lacking = next((layer for layer in table.energies if layer.units[row] and not layer.is_read[row, column]), None)
    about = {"asset": owners[-1], "start": days.first, "end": days.last}
    return scope.render(
        "data_review/cell.html",
        title=f"{sentence_case(asset.title)}, {write_month(days.first)}",
        days=days,
        figures=figures,
        is_shared=len(owners) > 1,
        checks=[ShownCheck(period, check, scope.may_edit, scope.files) for check in checks if period],
        **by_size([doubt] if doubt and not checks else []),
        table=readings.exists()
        and reading_table(scope.request, results, "readings", "Readings", readings, onward=onward),
        urls={
            "review": scope.url("data", period=str(number)) + "#table",
            "asset": asset.id and scope.url("asset", id=asset.id),
            "previous": month_url(-1),
            "next": month_url(1),
            "finding": readings.exists() and results.finding_url(number, about=PRESENT, **about),
            "missing": results.finding_url(
                number, about=MISSING, measure=lacking and lacking.measure, fuel=lacking and lacking.fuel, **about
            ),
            "add": onward
            and address(
                results.project,
                "new-reading",
                asset=asset.id,
                measure=lacking and lacking.measure,
                fuel=lacking and lacking.fuel,
                next=onward,
            ),
        },
    )
