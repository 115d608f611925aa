from uuid import UUID

from django.http import HttpResponse
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.calculation import calculate
from methodologies.project_file import json_schema, read_project
from monitoring.project_files import download, import_project
from projects.api.base import Endpoint


class Calculate(Endpoint):
    def post(self, request: Request) -> Response:
        """Calculate a project file. Nothing is stored."""
        result = calculate(read_project(self.posted_file()))
        with_trace = request.query_params.get("trace", "").lower() in ("true", "1")
        return Response(result.as_json() | ({"trace": result.trace()} if with_trace else {}))


class ProjectFileSchema(Endpoint):
    authentication_classes = []
    permission_classes = [AllowAny]

    def get(self, request: Request) -> Response:
        """The JSON Schema of the project file."""
        return Response(json_schema())


class Import(Endpoint):
    def post(self, request: Request) -> Response:
        """Store a project file as a new project of the token's organisation."""
        self.actor.require_editor()
        source = read_project(self.posted_file())
        project = import_project(actor=self.actor, organisation=self.actor.editing_for[0], source=source)
        return Response({"id": project.pk, "name": source.name, "revision": project.revision}, 201)


class Export(Endpoint):
    def get(self, request: Request, project_id: UUID) -> HttpResponse:
        """The project as a project file."""
        return download(self.actor.project(project_id))


class Results(Endpoint):
    def get(self, request: Request, project_id: UUID) -> Response:
        """The newest result. `current` is false while a recalculation is pending."""
        project = self.actor.project(project_id)
        if calculation := project.calculations.first():
            return Response(calculation.result | {"current": calculation.is_current})
        return Response({"methodology": project.details.methodology, "periods": [], "current": False})
