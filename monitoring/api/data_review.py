"""Endpoints for the data review's table of assets by months, and for estimating missing energy readings."""

import math
from datetime import date
from typing import Annotated, Any, Literal

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.as_json import write_days
from methodologies.common.data_review.filling import GapEstimate
from methodologies.common.data_review.pivot import Pivot, PivotQuantity, energies_in, pivot_of
from methodologies.common.data_review.table import NO_DOUBT
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Flag, Id, Prose
from methodologies.common.inputs.renaming import Renaming
from methodologies.trace.document import Json
from monitoring.api.reviews import ReviewEndpoint
from monitoring.calculations.recalculation import past_calculation
from monitoring.data_review import corrections
from monitoring.data_review.tables import calculation_behind, table_of
from monitoring.models import Calculation
from monitoring.reports.monthly_table import download
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.api.base import Endpoint, parse
from projects.api.shapes import Counting, Paged, Query, operation, page_of
from projects.definition import renaming_at

_TAG = "Data review"
_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


class TableChoice(Query):
    period: Annotated[int, Field(ge=0, lt=2**15)] | None = Field(
        None, description="The period's number, or 0 for the history before the project. By default, the last."
    )
    show: Literal["activity", "energy", "intensity"] = "intensity"
    energy: Id | None = Field(None, description="One of the reply's `energies`, or “all energies”.")


class TableQuery(TableChoice, Paged):
    asset: Id | None = None


class ExportQuery(TableChoice):
    kind: Literal["csv", "xlsx"] = Field("csv", description="The file format. A workbook has every view of the period.")


class VersionTableQuery(TableQuery):
    version: Counting | None = Field(None, description="A past version of the project. By default, the newest.")


class VersionExportQuery(ExportQuery):
    version: Counting | None = Field(None, description="A past version of the project. By default, the newest.")


class TableMonth(BaseModel):
    start: date
    end: date
    total: float | None


class TableCell(BaseModel):
    value: float | None
    state: Literal["read", "missing", "zero", "estimated", "shared", "absent"] = Field(
        description="`shared` means that the readings of a fleet, group or sample stand for the cell, and `absent` "
        "that the asset does not count in that month."
    )
    doubt: str | None = Field(description="The key of one of the reply's `doubts`.")


class TableRow(BaseModel):
    asset: str | None = Field(description="The asset's id. Null for the readings of the whole fleet.")
    group: str
    unit: str
    product: str | None = Field(None, description="The product that the output or intensity is of, if it has a name.")
    total: float | None
    cells: list[TableCell] = Field(description="One cell for each of the reply's `months`.")


class TableDoubt(BaseModel):
    key: str
    code: str
    message: str
    tonnes_at_stake: float | None
    minor: bool = Field(description="True if too few tonnes are at stake for the doubt to need an answer.")


class MonthlyTable(page_of(TableRow)):  # type: ignore[misc]
    """A page of the table of assets by months. Doubtful rows come first, by route or group. Totals cover all pages."""

    revision: int
    period: int
    show: str
    energy: str
    energies: list[str]
    unit: str = Field(description="The unit of the totals. Empty if the rows' units cannot be added up.")
    total: float | None
    months: list[TableMonth]
    doubts: list[TableDoubt]


class Filling(Input):
    """A request to fill gaps in the readings with conservative estimates."""

    checks: list[Id] = Field(min_length=1, max_length=10_000, description="The `key` of each error or warning.")
    reason: Annotated[Prose, Field(pattern=r"\S", max_length=9000)] = Field(description="Why the readings are lost.")
    preview: Flag | None = Field(None, description="If true, return the estimates without storing them.")


class FilledReading(BaseModel):
    reading: dict[str, Any]
    method: str
    tonnes: float = Field(description="The tonnes that the estimate adds to the project's emissions.")


class Filled(BaseModel):
    revision: int
    readings: list[FilledReading]


def _pivot(calculation: Calculation | None, query: TableChoice) -> tuple[Calculation, Pivot]:
    if calculation is None or not calculation.result["periods"]:
        raise Http404
    period = len(calculation.result["periods"]) if query.period is None else query.period
    behind = calculation_behind(calculation, period)
    energy = query.energy and _renaming(calculation, behind).of("fuels", query.energy)
    pivot = pivot_of(table_of(behind), period, PivotQuantity(query.show), energy)
    if energy not in (None, pivot.energy.label):
        raise Http404
    return behind, pivot


def _renaming(asked_for: Calculation, behind: Calculation) -> Renaming:
    """Return the translation of a query's ids into those of the table, which a verified period keeps as they were."""
    return renaming_at(asked_for.project.at(asked_for.revision), behind.revision)


def _table(endpoint: Endpoint, calculation: Calculation | None) -> Response:
    behind, pivot = _pivot(calculation, endpoint.query)
    table, totals, asset = pivot.table, pivot.totals(pivot.rows), endpoint.query.asset
    if asset and calculation:
        asset = _renaming(calculation, behind).assets.get(asset, asset)

    def number(value: float) -> float | None:
        return None if math.isnan(value) else float(f"{value:.12g}")

    def write(row: int) -> Json:
        return {"asset": table.rows[row].id or None, "group": table.rows[row].group, **pivot.row_as_json(row)}

    rows = [row for group in pivot.in_order(pivot.rows) for row in group]
    reply = endpoint.paged([row for row in rows if asset in (None, table.rows[row].id)], write)
    doubts = [table.doubts[position] for position in sorted(set(pivot.doubts.ravel().tolist()) - {NO_DOUBT})]
    months = zip(pivot.columns, totals.by_month.tolist(), strict=True)
    reply.data |= {
        "revision": behind.revision,
        "period": pivot.period,
        "show": pivot.shown.value,
        "energy": pivot.energy.label,
        "energies": [layer.label for layer in energies_in(table, pivot.period)],
        "unit": totals.unit,
        "total": number(totals.overall),
        "months": [write_days(table.columns[column].span) | {"total": number(total)} for column, total in months],
        "doubts": [{name: doubt[name] for name in TableDoubt.model_fields} for doubt in doubts],
    }
    return reply


class _OfProject(Endpoint):
    @property
    def calculation(self) -> Calculation | None:
        version = self.query.version
        return past_calculation(self.project, version) if version else self.project.calculations.first()


class ProjectTable(_OfProject):
    @operation("read_data_review", _TAG, {200: MonthlyTable}, query=VersionTableQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """Return activity (such as km), energy or their ratio by asset and month, for a period or the history."""
        return _table(self, self.calculation)


class ProjectTableFile(_OfProject):
    @operation("export_data_review", _TAG, _FILE, query=VersionExportQuery)
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download the data review's table as CSV or as a workbook."""
        return download(_pivot(self.calculation, self.query)[1], self.query.kind)


class SubmittedTable(ReviewEndpoint):
    @operation("read_submitted_data_review", _TAG, {200: MonthlyTable}, query=TableQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """Return the data review's table for the newest submission."""
        return _table(self, SubmissionSnapshot.of(self.seat.review).calculation)


class SubmittedTableFile(ReviewEndpoint):
    @operation("export_submitted_data_review", _TAG, _FILE, query=ExportQuery)
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download the data review's table for the newest submission, as CSV or as a workbook."""
        return download(_pivot(SubmissionSnapshot.of(self.seat.review).calculation, self.query)[1], self.query.kind)


class Fills(Endpoint):
    @operation("fill_gaps", _TAG, {200: Filled, 201: Filled}, body=Filling)
    def post(self, request: Request, **route: Any) -> Response:
        """Store conservative estimates of missing energy readings, for the errors and warnings named in `checks`.

        Each of these must have `can_fill` set to true in the project's result.
        """
        asked = parse(Filling, self.json())
        if asked.preview:
            return Response(self._written(corrections.fills_for(self.project, asked.checks)))
        fills, _ = corrections.fill_gaps(actor=self.actor, project=self.project, keys=asked.checks, reason=asked.reason)
        return Response(self._written(fills), 201)

    def _written(self, fills: list[GapEstimate]) -> Json:
        readings = [
            {"reading": fill.reading, "method": corrections.method_of(fill), "tonnes": fill.tonnes} for fill in fills
        ]
        return {"revision": self.project.revision, "readings": readings}
