"""The data review of a period: its warnings, and the heat map of assets by months."""

from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.core.paginator import Paginator
from django.http import HttpResponseBase

from frontend.addresses import address
from frontend.shown.checks import ShownCheck, estimated_table
from frontend.shown.errors import merged
from frontend.shown.heat_map import HeatMap
from frontend.tables import PAGE_SIZE
from frontend.views.data_review.base import Scope, by_size
from methodologies.common.data_review.answers import open_warnings
from methodologies.common.data_review.pivot import (
    ALL_ENERGIES,
    Pivot,
    PivotQuantity,
    energies_in,
    period_title,
    pivot_of,
)
from methodologies.common.data_review.robust import Positions
from methodologies.common.data_review.table import HISTORY, NO_DOUBT
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.reports.monthly_table import download
from monitoring.values.spelling import whole_in
from projects.models import Answer

Link = tuple[str, str, bool]  # its text, its address, and whether it is the present page


def _first_period(scope: Scope) -> int:
    """Return the number of the period to show by default: the first blocked one, or the one with most tonnes in doubt.

    Verified periods are skipped unless all are verified, and a tie goes to the later period. A submission always shows
    its last period.
    """
    periods = [period for period in scope.results.periods if "verified" not in period.data] or scope.results.periods
    if scope.results.is_submission:
        return scope.results.periods[-1].number
    blocked = next((period for period in periods if period.is_blocking), None)
    return (blocked or max(reversed(periods), key=lambda period: period.data.get("tonnes_in_doubt") or 0)).number


def data_review(scope: Scope) -> HttpResponseBase:
    results, asked = scope.results, scope.request.GET
    if not results.periods:
        return scope.render("data_review/empty.html")
    number = HISTORY if asked.get("period") == "0" else whole_in(asked.get("period")) or _first_period(scope)
    table, _ = scope.table(number)
    shown = PivotQuantity(asked["show"]) if asked.get("show") in list(PivotQuantity) else PivotQuantity.INTENSITY
    pivot = pivot_of(table, number, shown, asked.get("energy"))
    if asked.get("export") in ("csv", "xlsx"):
        return download(pivot, asked["export"])

    # Doubts about the history appear in every period, since each period's baseline rests on the history.
    period = results.period(number or _first_period(scope))
    checks, further = period.data["checks"], scope.further_doubts(table, period.number)
    if number == HISTORY:
        keys = table.keys_in(HISTORY)
        checks, further = ([doubt for doubt in doubts if doubt.get("key") in keys] for doubts in (checks, further))
    chosen = next((check for check in period.data["checks"] if check.get("key") == asked.get("warning", "")), None)
    return scope.render(
        "data_review/overview.html",
        period=period,
        is_history=number == HISTORY,
        checks=[ShownCheck(period, check, scope.may_edit, scope.files) for check in merged(checks)],
        open_count=len(open_warnings(period.data)),
        can_fill=scope.may_edit and sum(bool(check.get("can_fill")) for check in checks) > 1,
        **by_size(further),
        chosen=chosen,
        estimated=estimated_table(scope.request, period),
        answers=_answers(scope),
        may_act=scope.may_edit and "verified" not in period.data,
        **_heat_map(scope, pivot, chosen),
    )


def _selected(scope: Scope, pivot: Pivot, chosen: Json | None) -> Positions:
    asked, rows = scope.request.GET, pivot.rows
    if asked.get("doubtful"):
        rows = rows[(pivot.doubts[rows] != NO_DOUBT).any(axis=1)]
    wanted, assets = asked.get("find", "").strip().casefold(), set(chosen["assets"]) if chosen else None
    candidates = ((row, pivot.table.rows[row]) for row in rows.tolist())
    kept = [
        index
        for index, row in candidates
        if wanted in f"{row.id}\n{row.name}\n{row.group}".casefold() and (not assets or row.id in assets)
    ]
    return np.array(kept, dtype=int)


def _heat_map(scope: Scope, pivot: Pivot, chosen: Json | None) -> dict[str, Any]:
    asked, table = scope.request.GET, pivot.table
    rows = _selected(scope, pivot, chosen)
    page = Paginator([row for group in pivot.in_order(rows) for row in group], PAGE_SIZE).get_page(asked.get("page"))
    view = {"period": str(pivot.period), "show": pivot.shown.value, "energy": pivot.energy.label}
    filters = {name: asked.get(name) for name in ("find", "doubtful", "warning")}

    def url(**changes: object) -> str:
        return scope.url("data", **(view | filters | changes))

    def links(name: str, options: dict[str, str]) -> list[Link]:
        choices = [(text, url(**{name: value}) + "#table", value == view[name]) for value, text in options.items()]
        return choices if len(choices) > 1 else []

    periods = [HISTORY] if len(table.columns_of(HISTORY)) else []
    periods += [period.number for period in scope.results.periods]
    energies = [layer.label for layer in energies_in(table, pivot.period)]
    if len(energies) > 1:
        energies.append(ALL_ENERGIES)
    views = {"activity": sentence_case(table.activity.label), "energy": "Energy", "intensity": "Intensity"}
    asset_url, cell_url = scope.url("asset"), scope.url("data-cell", period=view["period"])
    return {
        "pivot": pivot,
        "map": HeatMap(
            pivot,
            list(page),
            rows,
            lambda asset: f"{asset_url}?{urlencode({'id': asset})}",
            lambda asset: f"{cell_url}&{urlencode({'asset': asset})}",
        ),
        "page": page,
        "period_links": [
            (period_title(number), scope.url("data", period=str(number), show=view["show"]), number == pivot.period)
            for number in (periods if len(periods) > 1 else ())
        ],
        "view_links": links("show", views),
        "energy_links": links("energy", {name: sentence_case(name) for name in energies})
        if pivot.shown is not PivotQuantity.ACTIVITY
        else [],
        "view": view,
        "filters": filters,
        "urls": {
            "all": scope.url("data", **view) + "#table",
            "previous": page.has_previous() and url(page=page.number - 1) + "#table",
            "next": page.has_next() and url(page=page.number + 1) + "#table",
            "csv": scope.url("data", **view, export="csv"),
            "xlsx": scope.url("data", **view, export="xlsx"),
        },
    }


def _answers(scope: Scope) -> list[Json]:
    """Return the project's answers to warnings, or [] if the user may not edit.

    Two keys are added to each answer. `url` is the page for editing it. `holds` is true as long as some check still
    doubts values that the answer explained.
    """
    if not scope.may_edit:
        return []
    periods = scope.results.periods
    present = {figures for period in periods for check in period.data["checks"] for figures in check.get("covers", ())}
    return [
        data
        | {
            "url": address(scope.results.project, "entry", Answer.section, pk),
            "holds": not present.isdisjoint(data["covers"]),
        }
        for pk, data in scope.setting.definition.listed(Answer.section)
    ]
