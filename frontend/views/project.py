"""A project's home, its file, and its archiving."""

from collections.abc import Mapping
from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.charts import YearChart
from frontend.editing import ProjectView
from frontend.results import Results, ShownPeriod
from frontend.states import state_of
from frontend.tables import Cell, Column, Table
from frontend.tasks import Tasks
from methodologies.common.days import Span
from methodologies.results import FIGURE_LABELS, HEADLINE, Status, so_far
from monitoring.project_files import download
from monitoring.renewing import why_not_renewable
from monitoring.review.obstacles import period_keys
from projects.services import set_archived


def _figure_column(name: str) -> Column[ShownPeriod]:
    minor = name not in ("reductions", "claimable")
    return Column(name, f"{FIGURE_LABELS[name]},\xa0t", lambda period: period.cell(name), numeric=True, minor=minor)


def period_table(request: HttpRequest, results: Results, reviews: Mapping[int, str] = {}) -> Table[ShownPeriod] | None:
    """`reviews` has the state of each period's newest, by the period's number."""

    def state(period: ShownPeriod) -> Cell:
        return replace(Cell.of_state(state_of([period.data])), note=reviews.get(period.number, ""))

    columns: list[Column[ShownPeriod]] = [
        Column("period", "Period", lambda period: Cell(f"Period {period.number}", period.url, period.span.brief)),
        Column("state", "State", state),
        *map(_figure_column, HEADLINE),
    ]
    return Table(request, "periods", "Monitoring periods", columns, results.periods) if results.periods else None


class Home(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        results, setting = Results.of(self.project), self.setting()
        periods, tasks = results.periods, Tasks(setting, results)
        states = {each.period: each.get_state_display() for each in self.project.reviews.order_by("created_at")}
        numbered = enumerate(period_keys(setting.definition), start=1)
        claimed = [period for period in periods if period.data["claimable"] is not None]
        return self.page(
            "project.html",
            tab="overview",
            results=results,
            claim=so_far([period.data for period in periods], "claimable"),
            claimed=claimed and Span(claimed[0].span.first, claimed[-1].span.last),
            estimate=results.calculation and results.calculation.result.get("estimate"),
            is_renewable=not why_not_renewable(self.project),
            crediting=setting.crediting,
            blocked=next((period for period in periods if period.data["status"] == Status.BLOCKED), None),
            chart=YearChart(periods) if any(period.data["years"] for period in periods) else None,
            table=period_table(request, results, {number: states[pk] for number, pk in numbered if pk in states}),
            tasks=tasks.all,
            next_task=tasks.next,
            drafts=self.project.drafts.filter(user=self.actor.user).order_by("-saved_at"),
        )


class ProjectFile(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return download(self.project, self.kwargs.get("version"))


class Archive(ProjectView):
    def post(self, request: HttpRequest) -> HttpResponse:
        set_archived(actor=self.actor, project=self.project, archived=request.POST.get("archived") == "yes")
        return redirect("project", self.project.pk)


class DiscardDraft(ProjectView):
    def post(self, request: HttpRequest) -> HttpResponse:
        self.project.drafts.filter(user=self.actor.user, pk=self.kwargs["number"]).delete()
        return redirect("project", self.project.pk)
