"""The page of one bus, vehicle, group, process or building."""

import math
from collections.abc import Iterator
from typing import Any

from django.http import Http404, HttpResponse

from frontend.addresses import address
from frontend.forms.entries import forms_of
from frontend.shown.checks import ShownCheck
from frontend.shown.errors import merged
from frontend.shown.intensity_chart import charts_of
from frontend.shown.readings import reading_table
from frontend.shown.results import ShownPeriod
from frontend.shown.states import StatusBadge
from frontend.tables import Cell, Column, Table
from frontend.views.data_review.base import Scope, by_size
from methodologies.common.data_review.table import MonthlyTable
from methodologies.common.days import write_spans
from methodologies.common.inputs.supplies import Meter
from methodologies.common.readings.expected import monitored
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_day, write_percent
from monitoring.models import Reading
from projects.definition import renaming_at
from projects.evidence import attachments_in
from projects.renaming import can_be_renamed

_READINGS_ON_A_PAGE = 25


def asset(scope: Scope) -> HttpResponse:
    results, definition, asset_id = scope.results, scope.setting.definition, scope.request.GET.get("id", "")
    sections = definition.methodology.inputs.asset_sections()
    candidates = ((section, definition.find(section, asset_id)) for section in sections)
    section, pk = next(((section, pk) for section, pk in candidates if pk), ("", None))
    if pk is None:
        raise Http404
    project, data = results.project, definition.entries[section][pk]
    streams = project.streams.filter(asset=asset_id)
    readings = Reading.objects.in_revision(scope.setting.project.revision).filter(stream__in=streams.listed())
    meters = [definition.validated().meter.get(meter) for meter in sorted(set(streams.values_list("meter", flat=True)))]
    onward = scope.request.get_full_path() if scope.may_edit else ""
    return scope.render(
        "data_review/asset.html",
        title=sentence_case(definition.model(section).title_of(data)),
        name=data.get("name"),
        facts=forms_of(definition.methodology)[section](scope.setting, data).described(
            {key: data[key] for key in data if key not in ("name", "evidence")}
        ),
        files=scope.files(attachment for _, attachment in attachments_in(data)),
        meters=[_meter(scope, meter) for meter in meters if meter],
        readings=readings.exists()
        and reading_table(
            scope.request, results, "readings", "Readings", readings, onward=onward, size=_READINGS_ON_A_PAGE
        ),
        actions=list(_actions(scope, section, pk, asset_id)),
        **_of_the_review(scope, asset_id),
    )


def _actions(scope: Scope, section: str, pk: int, asset_id: str) -> Iterator[tuple[str, str]]:
    results = scope.results
    if results.periods:
        yield "Show in the data review", scope.url("data", find=asset_id) + "#table"
    if results.is_submission:
        yield "Check its details", results.address("entry", section, pk)
    elif not results.past:
        yield "Readings by month", address(results.project, "grid", asset=asset_id)
        if scope.may_edit and can_be_renamed(scope.setting.definition.model(section)):
            yield "Change its id", address(results.project, "rename-entry", section, pk)
        if scope.may_edit:
            yield "Duplicate", address(results.project, "duplicate-entry", section, pk)
        yield "Edit details" if scope.may_edit else "View details", address(results.project, "entry", section, pk)


def _meter(scope: Scope, meter: Meter) -> dict[str, Any]:
    lapsed = meter.uncalibrated(meter.in_place & monitored(scope.setting.definition.validated()))
    state = (
        StatusBadge(f"Not calibrated {write_spans(lapsed, 2)}", "warning")
        if lapsed
        else StatusBadge("Calibrated throughout", "good")
    )
    facts = [meter.name] if meter.name else []
    if meter.installed:
        facts.append(f"installed on {write_day(meter.installed)}")
    if meter.removed:
        facts.append(f"removed on {write_day(meter.removed)}")
    if meter.max_error is not None:
        facts.append(f"permissible error {write_percent(meter.max_error)}")
    calibrations = [
        str(test.span) + ("" if test.error_found is None else f", found {write_percent(abs(test.error_found))} off")
        for test in sorted(meter.calibrations, key=lambda test: test.date)
    ]
    pk = scope.setting.definition.find(Meter.section, meter.id)
    url = (
        scope.results.link("entry", Meter.section, pk) if scope.results.is_submission or not scope.results.past else ""
    )
    return {
        "title": sentence_case(meter.title),
        "url": url,
        "about": sentence_case(", ".join(facts)),
        "state": state,
        "calibrations": calibrations,
    }


def _table_with_id(scope: Scope, period: int, asset_id: str) -> tuple[MonthlyTable, str]:
    """Return a period's table and the asset's id in it. A verified period keeps the ids that were submitted."""
    table, revision = scope.table(period)
    return table, renaming_at(scope.setting.project, revision).assets.get(asset_id, asset_id)


def _of_the_review(scope: Scope, asset_id: str) -> dict[str, Any]:
    periods = scope.results.periods
    if not periods:
        return {}
    table, id_in_table = _table_with_id(scope, periods[-1].number, asset_id)
    renamed = scope.setting.definition.renaming.assets
    ids = {asset_id, *(former for former, present in renamed.items() if present == asset_id)}

    def is_about(check: Json) -> bool:
        return not ids.isdisjoint([*check.get("assets", ()), check.get("about", {}).get("id")])

    checks = {
        check["message"]: (period, check) for period in periods for check in period.data["checks"] if is_about(check)
    }
    further = {
        doubt["message"]: doubt
        for period in periods
        for doubt in scope.further_doubts(table, period.number)
        if is_about(doubt)
    }
    return {
        "checks": [
            ShownCheck(period, check, scope.may_edit, scope.files)
            for period in periods
            for check in merged(check for shown_in, check in checks.values() if shown_in is period)
        ],
        **by_size(further.values()),
        "charts": charts_of(table, table.row_of[id_in_table]) if id_in_table in table.row_of else [],
        "tonnes": _tonnes(scope, asset_id),
        "shares_in": "" if _is_part(scope, asset_id) else scope.setting.definition.methodology.part_noun,
    }


def _is_part(scope: Scope, asset_id: str) -> bool:
    """Return whether the asset is a part in the result's breakdown. A bus is not, though its id may be a route's."""
    definition = scope.setting.definition
    return any(
        definition.find(section, asset_id) and definition.model(section).noun() == definition.methodology.part_noun
        for section in definition.methodology.inputs.asset_sections()
    )


def _tonnes(scope: Scope, asset_id: str) -> Table[Any] | None:
    """Return a table of the asset's baseline and project emissions by period.

    An asset that is a part in the result's breakdown, such as a building, uses those figures. For any other, such as a
    bus, its months in the data review's table are added up.
    """

    def cells(period: ShownPeriod) -> list[Cell] | None:
        table, id_then = _table_with_id(scope, period.number, asset_id)
        if part := next((part for part in period.data["breakdown"] if part["id"] == id_then and is_part), None):
            return [period.cell(name, part) for name in ("baseline", "project", "difference")]
        row, columns = table.row_of.get(id_then), table.columns_of(period.number)
        if row is None or not (period.data["years"] and table.days[row, columns].any()):
            return None
        baseline, emissions = (float(values[row, columns].sum()) for values in (table.baseline, table.emissions))
        if not table.emissions[row, columns].any() and table.is_shared[row, columns].any():
            return [Cell.figure(baseline), Cell("Shared"), Cell.figure(None)]
        tonnes = {"baseline": baseline, "project": emissions, "difference": baseline - emissions}
        return [Cell.tonnes(value if math.isfinite(value) else None, name=name) for name, value in tonnes.items()]

    is_part = _is_part(scope, asset_id)
    rows = [(period, figures) for period in scope.results.periods if (figures := cells(period))]

    def figure(position: int, label: str) -> Column[Any]:
        return Column(label.lower(), f"{label},\xa0t", lambda row: row[1][position], numeric=True)

    columns: list[Column[Any]] = [
        Column("period", "Period", lambda row: Cell(row[0].title, row[0].url, row[0].span.brief)),
        *(figure(position, label) for position, label in enumerate(("Baseline", "Project", "Difference"))),
    ]
    return Table(scope.request, "tonnes", "Emissions by period", columns, rows) if rows else None
