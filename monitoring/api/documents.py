"""Endpoints for the workbooks, reports and packages of a project's revision or of a review's submission."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.trace.document import Json
from monitoring.api.reviews import Key
from monitoring.jobs.runner import progress_of
from monitoring.models import Document, Job, Review
from monitoring.reports import services
from monitoring.review.access import ReviewParticipant
from projects.api.base import Endpoint, parse
from projects.api.shapes import OneOf, Paged, operation, page_of


class SubmissionDocumentRequest(Input):
    kind: OneOf[Document.Kind]
    format: OneOf[Document.Format] | None = Field(
        None, description="A report is a PDF, unless this is “docx” for a Word file. The other kinds have one format."
    )


class DocumentRequest(SubmissionDocumentRequest):
    period: Key | None = Field(None, description="The period's number, counting from 1. By default, the last.")
    version: Key | None = Field(None, description="The version of the project. By default, the newest.")


class StoredDocument(BaseModel):
    id: UUID
    url: str
    kind: OneOf[Document.Kind]
    format: OneOf[Document.Format]
    revision: int
    period: int | None
    created_at: datetime
    state: OneOf[Job.State]
    progress: float = Field(description="The share of the work that is done, from 0 to 1.")
    error: str
    warnings: list[str] = Field(description="What is amiss in the finished file, such as characters without a font.")
    file: str | None = Field(description="The URL of the document's file, once the state is “done”.")


class DocumentEndpoint(Endpoint):
    writes = False  # a document changes nothing, so whoever may read may ask for one
    review: Review | None = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "review_id" in kwargs:
            self.review = ReviewParticipant.at(self.actor, kwargs["review_id"]).review
            self.project = self.review.project

    def documents(self) -> QuerySet[Document]:
        return services.documents_of(self.project, self.review)

    def write(self, document: Document) -> Json:
        name, holder = ("api:review-document", self.review) if self.review else ("api:document", self.project)
        url, job = self.request.build_absolute_uri(reverse(name, args=[holder.pk, document.pk])), document.job
        keys = ("id", "kind", "format", "revision", "period", "created_at", "state")
        fields = {key: getattr(document, key) for key in keys} | {"warnings": services.warnings_about(document)}
        file = f"{url}file/" if fields["state"] == Job.State.DONE else None
        return fields | {"url": url, "progress": progress_of(job), "error": job.error, "file": file}


def document_routes(of: str) -> Iterator[URLPattern]:
    """Yield the URL patterns for the documents of a project or of a review. `of` is "project" or "review"."""
    shape, prefix = (SubmissionDocumentRequest, "review-") if of == "review" else (DocumentRequest, "")

    class Documents(DocumentEndpoint):
        @operation(f"list_{of}_documents", "Documents", {200: page_of(StoredDocument)}, query=Paged)
        def get(self, request: Request, **_: Any) -> Response:
            """List the requested documents, the newest first. Each new request deletes those over 30 days old."""
            return self.paged(self.documents(), self.write)

        @operation(f"request_{of}_document", "Documents", {202: StoredDocument}, body=shape)
        def post(self, request: Request, **_: Any) -> Response:
            """Start a job that makes a document. If an up-to-date one exists already, return that instead."""
            asked = parse(shape, self.json()).model_dump()
            document = services.request_document(
                actor=self.actor, project=self.project, review=self.review, revision=asked.pop("version", None), **asked
            )
            return Response(written := self.write(document), 202, headers={"Location": written["url"]})

    class OneDocument(DocumentEndpoint):
        @operation(f"read_{of}_document", "Documents", {200: StoredDocument})
        def get(self, request: Request, document_id: UUID, **_: Any) -> Response:
            """Return a document's state and progress."""
            return Response(self.write(get_object_or_404(self.documents(), pk=document_id)))

    class File(DocumentEndpoint):
        @operation(f"download_{of}_document", "Documents", {(200, "*/*"): OpenApiTypes.BINARY})
        def get(self, request: Request, document_id: UUID, **_: Any) -> FileResponse:
            """Download the document's xlsx, PDF, Word or zip file."""
            return services.download(get_object_or_404(self.documents(), pk=document_id))

    yield path("documents/", Documents.as_view(), name=f"{prefix}documents")
    yield path("documents/<uuid:document_id>/", OneDocument.as_view(), name=f"{prefix}document")
    yield path("documents/<uuid:document_id>/file/", File.as_view(), name=f"{prefix}document-file")
