"""All of a user's projects, and project files in and out."""

from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from frontend.forms.uploads import ProjectFileForm
from frontend.pages import actor_of, page
from frontend.results import span_of
from frontend.states import OUTDATED, state_of
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from methodologies.results import claim_so_far
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day
from methodologies.version import code_version
from monitoring.models import Calculation
from monitoring.project_files import download, import_project
from projects.models import Project


@dataclass(frozen=True)
class _Row:
    project: Project
    periods: list[Json] | None  # None where the result is not up to date

    def name(self) -> Cell:
        note = f"{self.project.organisation}{' · made-up data' if self.project.details.made_up else ''}"
        return Cell(str(self.project), reverse("project", args=[self.project.pk]), note)

    def methodology(self) -> Cell:
        methodology = self.project.methodology
        return Cell(methodology.name, note=methodology.text.code)

    def monitored(self) -> Cell:
        if not self.periods:
            return Cell(ABSENT, value="")
        last = span_of(self.periods[-1]).last
        return Cell(write_day(last), note=write_count(len(self.periods), "period"), value=last.isoformat())

    def state(self) -> Cell:
        return Cell.of_state(OUTDATED if self.periods is None else state_of(self.periods))

    def claim(self) -> Cell:
        return Cell.figure(claim_so_far(self.periods or []), decimals=0)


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
    current = Calculation.objects.filter(
        project=OuterRef("pk"), revision=OuterRef("revision"), code_version=code_version()
    )
    projects = actor.projects().annotate(result=Subquery(current.values("result")[:1])).order_by("details__name")
    rows = [_Row(project, project.result and project.result["periods"]) for project in projects]
    table = Table(request, "projects", "Projects", _COLUMNS, rows)
    return page(request, "portfolio.html", table=table, any_projects=bool(rows), may_add=bool(actor.editing_for))


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    actor.require_editor()
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = ProjectFileForm(*sent, organisations=actor.editing_for)
    if not form.is_valid():
        return page(request, "upload.html", form=form)
    project = import_project(
        actor=actor, organisation=form.organisation, source=form.source, file_name=form.cleaned_data["file"].name
    )
    messages.success(request, f"The project is stored, with {write_count(len(form.source.readings), 'reading')}.")
    return redirect("project", project.pk)


@require_safe
def project_file(request: HttpRequest, project_id: UUID) -> HttpResponse:
    return download(actor_of(request).project(project_id))
