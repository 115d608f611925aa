"""Endpoints for imports of files, and for the jobs that do long work."""

from datetime import datetime
from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, ConfigDict, Field, RootModel
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Flag, Id, Prose
from methodologies.project_file import RefusedError, decode
from methodologies.trace.document import Json
from monitoring.imports import services
from monitoring.imports.forecast import ensure_forecast
from monitoring.imports.kinds import READINGS, kind_named, kinds_of
from monitoring.imports.preview import Preview
from monitoring.imports.reader.files import MAX_BYTES
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.templates import template
from monitoring.imports.workbook.mapping import WorkbookMapping, WorkbookPreview
from monitoring.imports.workbook.starter import XLSX, starter_workbook
from monitoring.jobs import runner
from monitoring.lifecycle.reverting import revert
from monitoring.models import Import, Job
from projects.api.base import Endpoint, parse
from projects.api.shapes import OneOf, Paged, Reasoned, operation, page_of
from projects.definition import Definition, refusal

_CSV = {(200, "text/csv"): OpenApiTypes.BINARY}
_UPLOAD = {
    "type": "object",
    "required": ["files"],
    "properties": {
        "files": {"type": "array", "items": {"type": "string", "format": "binary"}},
        "kind": {
            "type": "string",
            "default": READINGS,
            "description": f"A kind of import, or “{Import.WORKBOOK}” to have each sheet's kind worked out.",
        },
        "mapping": {"type": "string", "description": "A mapping as JSON. If it has no fields, they are proposed."},
        "replaces": {"type": "string", "format": "uuid", "description": "The import that these files correct."},
        "store": {"type": "boolean", "description": "Store at once, unless the preview asks, warns or rejects."},
    },
}


class JobState(BaseModel):
    id: UUID
    url: str
    kind: OneOf[Job.Kind]
    state: OneOf[Job.State]
    progress: float = Field(description="The share of the work that is done, from 0 to 1.")
    error: str
    created_at: datetime


class ImportedFile(BaseModel):
    name: str
    sha256: str
    size: int


class ImportSummary(BaseModel):
    id: UUID
    url: str
    kind: str
    state: OneOf[Import.State]
    files: list[ImportedFile]
    created_at: datetime
    version: int | None = Field(description="The project version that stored the import, if it is stored.")
    job: JobState | None = Field(description="The import's most recent job.")


class WholeImport(ImportSummary):
    mapping: Mapping | WorkbookMapping | None
    preview: Preview | WorkbookPreview | None


class AnyMapping(RootModel[Mapping | WorkbookMapping]):
    """A mapping. An import of the kind "workbook" takes a workbook's, and any other an ordinary one."""


class ImportField(BaseModel):
    key: str
    label: str
    needed: bool
    options: dict[str, str]


class ImportKind(BaseModel):
    kind: str
    template: str
    fields: list[ImportField]


class _Upload(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: Id = READINGS
    mapping: str = ""
    replaces: UUID | None = None
    store: bool = False


class Storing(Input):
    without_rejected: Flag = Field(
        False, description="Store the accepted rows only. It must be true if any row is rejected."
    )


class ImportAnswering(Input):
    answers: dict[Prose, Prose] = Field(description="An option for each question or offer, by its key.")


class JobQuery(Paged):
    state: OneOf[Job.State] | None = None


class JobEndpoint(Endpoint):
    def link(self, name: str, key: object) -> str:
        return self.request.build_absolute_uri(reverse(f"api:{name}", args=[self.project.pk, key]))

    def write_job(self, job: Job) -> Json:
        fields = {key: getattr(job, key) for key in ("id", "kind", "state", "error", "created_at")}
        return fields | {"url": self.link("job", job.pk), "progress": runner.progress_of(job)}


class Jobs(JobEndpoint):
    @operation("list_jobs", "Jobs", {200: page_of(JobState)}, query=JobQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """List the project's jobs (imports, documents and large calculations), the newest first."""
        jobs = self.project.jobs.order_by("-created_at")
        return self.paged(jobs.filter(state=self.query.state) if self.query.state else jobs, self.write_job)


class OneJob(JobEndpoint):
    @operation("read_job", "Jobs", {200: JobState})
    def get(self, request: Request, job_id: UUID, **_: Any) -> Response:
        """Return a job's state and progress. Poll until the state is `done` or `failed`."""
        return Response(self.write_job(get_object_or_404(self.project.jobs, pk=job_id)))


class ImportEndpoint(JobEndpoint):
    @cached_property
    def item(self) -> Import:
        return get_object_or_404(self.project.imports.with_states(), pk=self.kwargs["import_id"])

    def write(self, item: Import) -> Json:
        fields = {key: getattr(item, key) for key in ("id", "kind", "state", "files", "created_at")}
        more = {"version": item.change and item.change.revision, "job": item.job and self.write_job(item.job)}
        return fields | more | {"url": self.link("one-import", item.pk)}

    def reply(self, key: UUID, status: int = 200) -> Response:
        return self.reply_with(get_object_or_404(self.project.imports.with_states(), pk=key), status)

    def reply_with(self, item: Import, status: int = 200) -> Response:
        written = self.write(item) | {"mapping": item.mapping, "preview": item.preview}
        return Response(written, status, headers={"Location": written["url"]} if status == 202 else None)


class Imports(ImportEndpoint):
    @operation("list_imports", "Imports", {200: page_of(ImportSummary)}, query=Paged)
    def get(self, request: Request, **_: Any) -> Response:
        """List the project's imports, the newest first."""
        return self.paged(self.project.imports.with_states().order_by("-created_at"), self.write)

    @operation("start_import", "Imports", {202: WholeImport}, body={"multipart/form-data": _UPLOAD})
    def post(self, request: Request, **_: Any) -> Response:
        """Upload CSV, TSV, xlsx, xls, ods or zip files. Then poll the new import while its state is `working`."""
        self.require_size(MAX_BYTES)
        asked = parse(_Upload, request.POST.dict())
        stated, repeats = decode((asked.mapping or "{}").encode())
        if repeats:
            raise RefusedError(repeats)
        item = services.start_import(
            actor=self.actor,
            project=self.project,
            kind=asked.kind,
            files=[file for _, uploads in request.FILES.lists() for file in uploads],
            mapping=services.parse_mapping(asked.kind, stated),
            replaces=get_object_or_404(self.project.imports, pk=asked.replaces) if asked.replaces else None,
            store=asked.store,
        )
        return self.reply(item.pk, 202)


class OneImport(ImportEndpoint):
    @operation("read_import", "Imports", {200: WholeImport})
    def get(self, request: Request, import_id: UUID, **_: Any) -> Response:
        """Return an import with its mapping, and the preview of what it would store or has stored."""
        ensure_forecast(self.item)
        return self.reply_with(self.item)

    @operation("discard_import", "Imports", {204: None})
    def delete(self, request: Request, **_: Any) -> Response:
        """Discard an import that has not been stored, with its files."""
        services.discard_import(actor=self.actor, item=self.item)
        return Response(status=204)


class ImportMapping(ImportEndpoint):
    @operation("map_import", "Imports", {202: WholeImport}, body=AnyMapping)
    def put(self, request: Request, **_: Any) -> Response:
        """Replace the mapping, which says how the files are read and answers questions. A new preview is made."""
        mapping = services.parse_mapping(self.item.kind, self.json())
        services.amend_import(actor=self.actor, item=self.item, mapping=mapping)
        return self.reply(self.item.pk, 202)


class ImportAnswers(ImportEndpoint):
    @operation("answer_import", "Imports", {202: WholeImport}, body=ImportAnswering)
    def post(self, request: Request, **_: Any) -> Response:
        """Answer the preview's `questions` and `offers` (optional questions). This amends the mapping and preview."""
        services.answer_import(actor=self.actor, item=self.item, answers=parse(ImportAnswering, self.json()).answers)
        return self.reply(self.item.pk, 202)


class StoreImport(ImportEndpoint):
    @operation("store_import", "Imports", {202: WholeImport}, query=Reasoned, body=Storing)
    def post(self, request: Request, **_: Any) -> Response:
        """Store what the import's preview shows, as one version. Either all of it is stored, or nothing."""
        item, asked = self.item, parse(Storing, self.json() if request.stream else {})
        services.store_import(actor=self.actor, item=item, reason=self.query.reason, **asked.model_dump())
        return self.reply(item.pk, 202)


class UndoImport(ImportEndpoint):
    @operation("undo_import", "Imports", {200: WholeImport}, query=Reasoned)
    def post(self, request: Request, **_: Any) -> Response:
        """Undo a stored import, as a new version. Whatever it replaced is restored."""
        if self.item.change is None:
            raise refusal("This import is not stored, so there is nothing to undo.")
        revert(actor=self.actor, change=self.item.change, reason=self.query.reason)
        return self.reply(self.item.pk)


class RejectedRows(ImportEndpoint):
    @operation("download_rejected_rows", "Imports", _CSV)
    def get(self, request: Request, **_: Any) -> FileResponse:
        """Download every row that was rejected or skipped, with its file, row, column and reason."""
        return services.rejected_rows(self.item)


class Kinds(JobEndpoint):
    @operation("list_import_kinds", "Imports", {200: page_of(ImportKind)}, query=Paged)
    def get(self, request: Request, **_: Any) -> Response:
        """List the kinds of data that this project can import, each with the fields that a mapping can fill."""

        def write(kind: Any) -> Json:
            fields = [
                {"key": key, "label": field.label, "needed": field.is_asked_for, "options": field.options}
                for key, field in kind.targets.items()
            ]
            return {"kind": kind.key, "template": self.link("template", kind.key), "fields": fields}

        return self.paged(list(kinds_of(Definition.of(self.project)).values()), write)


class Template(Endpoint):
    @operation("download_template", "Imports", _CSV | {(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request, kind: str, **_: Any) -> HttpResponse:
        """Download a CSV template with a few made-up rows or, for the kind `workbook`, the starter workbook."""
        if kind == Import.WORKBOOK:
            return starter_workbook(self.project)
        return template(kind_named(Definition.of(self.project), kind))
