"""The views for resolving a check: explaining a warning, filling a data gap with estimates, and correcting a unit."""

from datetime import date
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from frontend.addresses import address, referring_page, returning_to
from frontend.banner import announce
from frontend.editing import EditView, ProjectView
from frontend.forms.data_review import ExplanationForm, FillForm, UnitForm
from frontend.forms.entries.base import ProjectContext
from frontend.pages import posted
from frontend.shown.readings import reading_table
from frontend.shown.results import Results
from frontend.tables import Cell, Column, Table
from methodologies.common.data_review.answers import open_warnings
from methodologies.common.data_review.filling import GapEstimate
from methodologies.common.data_review.table import HISTORY
from methodologies.common.days import Span
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_fixed, write_stated, write_unit
from monitoring.data_review import corrections
from monitoring.data_review.tables import table_of
from monitoring.values.spelling import whole_in
from projects.entries import save_entry
from projects.models import Answer, Change

_CHANGED = "That error or warning has been resolved or has changed. These are the current ones."


def _open_checks(results: Results) -> dict[str, Json]:
    """Return the errors and unanswered warnings of the periods that are not verified, by their keys."""
    checks: dict[str, Json] = {}
    for period in results.periods:
        errors = [check for check in period.data["checks"] if check["severity"] == "error"]
        for check in [*errors, *open_warnings(period.data)] if "verified" not in period.data else ():
            if "key" in check:
                checks.setdefault(check["key"], check)
    return checks


class _OfWarnings(ProjectView):
    """The base of the views that answer a warning and then return to the page that showed it."""

    def dispatch(self, request: HttpRequest, project_id: UUID, **kwargs: Any) -> Any:
        """Keep the page that linked here in the address, so that the form can return to it."""
        came_from, here = referring_page(request), request.get_full_path()
        is_of_project = came_from.startswith(reverse("project", args=[project_id]))
        if request.method == "GET" and "next" not in request.GET and is_of_project:
            with_way_back = returning_to(came_from, here)
            if with_way_back != here:
                return redirect(with_way_back)
        return super().dispatch(request, project_id, **kwargs)

    @property
    def back(self) -> str:
        return self.onward(address(self.project, "data", period=self.request.GET.get("period")))

    def gone(self) -> HttpResponse:
        messages.info(self.request, _CHANGED)
        return redirect(self.back)


class Explain(_OfWarnings, EditView):
    template = "data_review/explain.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        return super().get(request) if self._warnings(self.setting()) else self.gone()

    def _warnings(self, setting: ProjectContext) -> dict[str, Json]:
        """Return the open warnings by their keys, beginning with those that the URL names."""
        checks = _open_checks(Results.of(self.project, setting.project.revision))
        asked = self.request.GET.getlist("warning")
        warnings = {key: check for key, check in checks.items() if check["severity"] == "warning"}
        return {key: warnings[key] for key in asked if key in warnings} | warnings

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> ExplanationForm:
        return ExplanationForm(setting, self._warnings(setting), self.request.GET.getlist("warning"), typed)

    def title(self, form: ExplanationForm) -> str:
        return "Explain a warning"

    def context(self, form: ExplanationForm, setting: ProjectContext) -> dict[str, Any]:
        return {"tab": "data", "back": self.back}

    def save(self, form: ExplanationForm, setting: ProjectContext) -> tuple[Change | None, str]:
        seen = setting.project.revision
        saved = save_entry(
            actor=self.actor, project=self.project, section=Answer.section, entry=None, data=form.answer(), seen=seen
        )
        return saved.change, self.back


class FillGaps(_OfWarnings):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        results = Results.of(self.project)
        checks, keys = _open_checks(results), request.GET.getlist("warning")
        if not keys:  # fill all of the period's gaps, as they were when the page was opened
            keys = request.POST.getlist("key") or self._fillable_keys(results, checks)
        if not keys or not checks.keys() >= set(keys):
            return self.gone()
        form = FillForm(posted(request))
        try:
            if form.is_valid():
                _, stored = corrections.fill_gaps(actor=self.actor, project=self.project, keys=keys, reason=form.why)
                announce(request, stored.change)
                return redirect(self.back)
        except RefusedError as refused:
            form.refuse(refused.faults)
        try:
            fills = corrections.fills_for(self.project, keys)
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
            return redirect(self.back)
        return self.page(
            "data_review/fill.html",
            tab="data",
            form=form,
            keys=keys,
            checks=[checks[key] for key in keys],
            count=write_count(len(fills), "estimated reading"),
            tonnes=write_fixed(sum(fill.tonnes for fill in fills), 1),
            table=self._table(fills),
            back=self.back,
        )

    post = get

    def _fillable_keys(self, results: Results, checks: dict[str, Json]) -> list[str]:
        """Return the keys of the gaps that can be filled, limited to one period's if the URL names a period."""
        keys = [key for key, check in checks.items() if check["can_fill"]]
        if not (results.calculation and checks) or "period" not in self.request.GET:
            return keys
        if period := whole_in(self.request.GET.get("period")):
            shown = {check.get("key", "") for check in results.period(period).data["checks"]}
        else:
            shown = table_of(results.calculation).keys_in(HISTORY)
        return [key for key in keys if key in shown]

    def _table(self, fills: list[GapEstimate]) -> Table[GapEstimate]:
        def asset(fill: GapEstimate) -> Cell:
            name = fill.reading.get("asset")
            return Cell(name, address(self.project, "asset", id=name)) if name else Cell("Whole fleet")

        def quantity(fill: GapEstimate) -> Cell:
            return Cell(
                write_stated(fill.reading["quantity"]), note=fill.reading.get("fuel") or fill.reading["measure"]
            )

        columns: list[Column[GapEstimate]] = [
            Column("asset", "Asset", asset),
            Column("days", "Days", lambda fill: Cell(fill.days.brief, value=str(fill.days.first))),
            Column("method", "Method", lambda fill: Cell(corrections.method_of(fill)), minor=True),
            Column("quantity", "To be added", quantity, numeric=True),
            Column("tonnes", "Emissions,\xa0t", lambda fill: Cell.figure(fill.tonnes), numeric=True),
        ]
        return Table(self.request, "estimates", "The estimates", columns, fills)


class ChangeUnit(_OfWarnings):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        check = _open_checks(Results.of(self.project)).get(request.GET.get("warning", ""), {})
        if not check.get("wrong_unit"):
            return self.gone()
        read_as, meant = check["wrong_unit"]["read_as"], check["wrong_unit"]["meant"]
        months = Span(date.fromisoformat(check["start"]), date.fromisoformat(check["end"]))
        choices = {"all": Span.between(None, None), "months": months}
        readings = {name: corrections.in_wrong_unit(self.project, check, days) for name, days in choices.items()}
        counts = {name: queryset.count() for name, queryset in readings.items()}
        form = UnitForm(counts, months, write_unit(read_as), corrections.seems_wrong_throughout(check), posted(request))
        if form.is_valid():
            numbers = list(readings[form.which].values_list("number", flat=True))
            try:
                change = corrections.change_unit(
                    actor=self.actor, project=self.project, numbers=numbers, unit=meant, reason=form.reason
                )
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                announce(request, change)
                return redirect(self.back)
        return self.page(
            "data_review/unit.html",
            tab="data",
            form=form,
            check=check,
            read_as=write_unit(read_as),
            meant=write_unit(meant),
            table=reading_table(request, Results(self.project, None), "readings", "Readings", readings["all"], size=25),
            back=self.back,
        )

    post = get
