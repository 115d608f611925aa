"""Endpoints for whole projects: their list, their files and their results."""

from typing import Any
from uuid import UUID

from django.db.models import Exists, F, QuerySet, Subquery
from django.http import Http404, HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.calculation import calculate
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Flag, Name
from methodologies.project_file import MAX_FILE_BYTES, json_schema, read_project
from methodologies.trace.document import Json
from monitoring.api.shapes import Result, StoredResult
from monitoring.calculations.recalculation import current_calculation, past_calculation
from monitoring.lifecycle.project_files import download
from monitoring.reports.package.archive import MAX_PACKAGE_BYTES, is_package
from monitoring.reports.package.restoring import import_upload
from monitoring.review.answers import with_answers_of_reviews
from projects.api.base import Endpoint, parse
from projects.api.entry_shapes import entry_shapes
from projects.api.shapes import Counting, Paged, Query, operation, orderings, page_of
from projects.creation import start_project
from projects.models import Details
from projects.services import set_archived

_PROJECT_FILE = {"type": "object", "description": "A project file: see /api/v1/project-file.schema.json."}
_ORDER = {"name": "details__name", "methodology": "details__methodology", "claim": "claim"}


class Project(BaseModel):
    id: UUID
    url: str
    name: str
    methodology: str
    methodology_version: str = ""  # always sent; optional for programs that build this class without it
    revision: int
    archived: bool
    current: bool
    claim: int | None = Field(
        description="The tonnes claimed in complete periods. Null if there are none, or `current` is false."
    )


class ProjectQuery(Paged):
    name: Name | None = Field(None, description="Only projects whose name contains this text, in any letter case.")
    methodology: Name | None = None
    archived: bool = False
    ordering: orderings(*_ORDER) = "name"  # type: ignore[valid-type]


class Archiving(Input):
    archived: Flag


class Versioned(Query):
    version: Counting | None = Field(None, description="A past version of the project. By default, the newest.")


class Traced(Query):
    trace: bool = Field(False, description="Include the trace: every figure, with where it came from.")


class ProjectEndpoint(Endpoint):
    def projects(self) -> QuerySet[Any]:
        current = current_calculation()
        return self.actor.projects().annotate(current=Exists(current), claim=Subquery(current.values("claim")[:1]))

    def write(self, project: Any) -> Json:
        return {
            "id": project.pk,
            "url": self.request.build_absolute_uri(reverse("api:project", args=[project.pk])),
            "name": project.details.name,
            "methodology": project.details.methodology,
            "methodology_version": project.methodology.text.version,
            "revision": project.revision,
            "archived": project.archived,
            "current": project.current,
            "claim": None if project.claim is None else int(project.claim),
        }

    def reply(self, project_id: UUID, status: int = 200) -> Response:
        written = self.write(self.projects().get(pk=project_id))
        return Response(written, status, headers={"Location": written["url"]} if status == 201 else None)


class Projects(ProjectEndpoint):
    @operation("list_projects", "Projects", {200: page_of(Project)}, query=ProjectQuery)
    def get(self, request: Request) -> Response:
        """List the organisation's projects that the token may see."""
        query = self.query
        wanted = {"details__name__icontains": query.name, "details__methodology": query.methodology}
        projects = self.projects().filter(
            archived=query.archived, **{key: value for key, value in wanted.items() if value}
        )
        key = F(_ORDER[query.ordering.lstrip("-")])
        order = key.desc(nulls_last=True) if query.ordering.startswith("-") else key.asc(nulls_first=True)
        return self.paged(projects.order_by(order, "pk"), self.write)

    @operation("start_project", "Projects", {201: Project}, body=entry_shapes()[Details.section].sent)
    def post(self, request: Request) -> Response:
        """Start a project that has nothing but its details."""
        self.actor.require_adding()
        project = start_project(actor=self.actor, organisation=self.actor.adding_for[0], details=self.json_object())
        return self.reply(project.pk, 201)


class OneProject(ProjectEndpoint):
    @operation("read_project", "Projects", {200: Project})
    def get(self, request: Request, project_id: UUID) -> Response:
        """Read a project's summary. Its name and dates are changed under `details/`."""
        return self.reply(project_id)

    @operation("archive_project", "Projects", {200: Project}, body=Archiving)
    def patch(self, request: Request, project_id: UUID) -> Response:
        """Archive a project, or take it out of the archive."""
        set_archived(actor=self.actor, project=self.project, archived=parse(Archiving, self.json()).archived)
        return self.reply(project_id)


class Import(ProjectEndpoint):
    @operation("import_project", "Project files", {201: Project}, body=_PROJECT_FILE)
    def post(self, request: Request) -> Response:
        """Store a project file or an audit package as a new project. Either may be the body, or a form's one file."""
        self.actor.require_adding()
        with self.spooled(MAX_PACKAGE_BYTES) as file:
            if not is_package(file.read(2)):
                self.require_size(MAX_FILE_BYTES)
            file.seek(0)
            organisation = self.actor.adding_for[0]
            project = import_upload(actor=self.actor, organisation=organisation, file=file, file_name="the posted file")
        return self.reply(project.pk, 201)


class Export(Endpoint):
    @operation("export_project", "Project files", {200: _PROJECT_FILE}, query=Versioned)
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download the project as a project file."""
        return download(self.project, self.query.version)


class Calculate(Endpoint):
    writes = False

    @operation("calculate", "Project files", {200: Result}, query=Traced, body=_PROJECT_FILE)
    def post(self, request: Request) -> Response:
        """Calculate a project file. Nothing is stored."""
        result = calculate(read_project(self.content()))
        return Response(result.as_json() | ({"trace": result.trace()} if self.query.trace else {}))


class ProjectFileSchema(Endpoint):
    authentication_classes = []
    permission_classes = [AllowAny]

    @operation("read_project_file_schema", "Project files", {200: OpenApiTypes.OBJECT})
    def get(self, request: Request) -> Response:
        """Return the JSON Schema of the project file."""
        return Response(json_schema())


class Results(Endpoint):
    @operation("read_results", "Results", {200: StoredResult}, query=Versioned)
    def get(self, request: Request, **_: Any) -> Response:
        """Return the project's newest result, or that of a past version."""
        project, version = self.project, self.query.version
        if calculation := past_calculation(project, version) if version else project.calculations.first():
            periods = with_answers_of_reviews(project.at(calculation.revision), calculation.result["periods"])
            return Response(calculation.result | {"periods": periods, "current": calculation.is_current})
        if version:
            raise Http404
        return Response({"methodology": self.project.details.methodology, "periods": [], "current": False})
