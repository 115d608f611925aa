"""The page that lists all of a user's projects."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from frontend.pages import actor_of, page
from frontend.shown.states import OUTDATED, StatusBadge, state_of
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from methodologies.common.data_review.answers import also_answered
from methodologies.results import so_far, span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day
from monitoring.calculations.recalculation import current_calculation
from monitoring.models import Stream
from monitoring.review.answers import answers_of_reviews
from projects.models import Organisation, Project

_NOT_STARTED = StatusBadge("No readings yet", "idle")


@dataclass(frozen=True)
class _Row:
    project: Project
    periods: list[Json] | None  # None where the result is not up to date
    has_readings: bool

    def name(self) -> Cell:
        note = f"{self.project.organisation}{' · made-up data' if self.project.details.made_up else ''}"
        return Cell(str(self.project), reverse("project", args=[self.project.pk]), note)

    def methodology(self) -> Cell:
        methodology = self.project.methodology
        return Cell(methodology.name, note=methodology.text.code)

    def monitored(self) -> Cell:
        if not (self.periods and self.has_readings):
            return Cell(ABSENT, value="")
        last = span_of(self.periods[-1]).last
        return Cell(write_day(last), note=write_count(len(self.periods), "period"), value=last.isoformat())

    def state(self) -> Cell:
        if self.periods and not self.has_readings:
            return Cell.of_state(_NOT_STARTED)
        return Cell.of_state(OUTDATED if self.periods is None else state_of(self.periods))

    def claim(self) -> Cell:
        periods = self.periods if self.periods and self.has_readings else []
        return Cell.figure(so_far(periods, "claimable"), decimals=0)


_COLUMNS = [
    Column("name", "Project", _Row.name),
    Column("methodology", "Methodology", _Row.methodology, minor=True),
    Column("monitored", "Monitored to", _Row.monitored, minor=True),
    Column("state", "State", _Row.state),
    Column("claim", "Claim, t", _Row.claim, numeric=True),
]


@require_safe
def portfolio(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if actor.memberships and all(item.organisation.kind == Organisation.Kind.VERIFIER for item in actor.memberships):
        return redirect("queue")
    archived = bool(request.GET.get("archived"))
    projects = actor.projects().annotate(
        periods=Subquery(current_calculation().values("result__periods")[:1]),
        has_readings=Exists(Stream.objects.filter(project=OuterRef("pk"), tally__readings__gt=0)),
    )
    listed = list(projects.filter(archived=archived).order_by("details__name"))
    answers, rows = answers_of_reviews([project.pk for project in listed]), []
    for project in listed:
        periods = project.periods and [
            also_answered(period, answers.get((project.pk, period["start"]), [])) for period in project.periods
        ]
        rows.append(_Row(project, periods, project.has_readings))
    return page(
        request,
        "portfolio.html",
        table=rows and Table(request, "projects", "Projects", _COLUMNS, rows),
        archived=archived,
        in_archive=actor.projects().filter(archived=True).count(),
        may_add=bool(actor.adding_for),
    )
