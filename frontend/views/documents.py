"""The pages for requesting and downloading the documents of a project's revision or of a review's submission."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from frontend.addresses import address, mend_address
from frontend.editing import ProjectView
from frontend.pages import actor_of
from frontend.shown.results import Results, ShownPeriod
from frontend.views.reviews.base import ReviewView, review_address
from methodologies.project_file import RefusedError
from methodologies.results import Status
from monitoring.jobs.runner import progress_of
from monitoring.models import Document, Job, Period, Review
from monitoring.reports import services
from monitoring.review.obstacles import period_keys
from monitoring.values.spelling import whole_in
from projects.models import Project

Kind = Document.Kind
_ABOUT = {
    Kind.WORKBOOK: "An xlsx file with live formulas, from the readings up to the claim.",
    Kind.MONITORING_REPORT: "Follows the CDM's monitoring report form, with worked equations.",
    Kind.DESIGN_SUMMARY: "The calculated parts of the project design document (PDD). Validation fixes its contents.",
    Kind.REVIEW_REPORT: "What was checked and found. It is a draft until the opinion is given.",
    Kind.PACKAGE: "A zip file with the inputs, results, documents, evidence and history, for checking offline.",
}


@dataclass(frozen=True)
class _File:
    """One format of an offered document, with the document and its download URL once they exist."""

    format: Document.Format
    document: Document | None
    url: str

    @property
    def job(self) -> Job | None:
        return self.document.job if self.document and self.document.job.is_active else None

    @property
    def progress(self) -> float:
        return progress_of(self.job) if self.job else 0

    @property
    def warnings(self) -> list[str]:
        return services.warnings_about(self.document) if self.document else []


@dataclass(frozen=True)
class _Offer:
    """A kind of document that can be requested, in each of its formats."""

    kind: str
    title: str
    period: int | None
    files: list[_File]

    @property
    def about(self) -> str:
        return _ABOUT[Kind(self.kind)]


class _Shelf:
    """The reports and other documents that can be requested or downloaded for one revision, or for a review of it."""

    def __init__(self, project: Project, revision: int, review: Review | None = None) -> None:
        self._project, self._revision, self._review = project, revision, review
        current = services.documents_of(project, review).filter(revision=revision, stamp=services.stamp_of(project))
        self._made = {(made.kind, made.period, made.format): made for made in reversed(current)}

    @property
    def job(self) -> Job | None:
        return next((document.job for document in self._made.values() if document.job.is_active), None)

    def offers(self, period: int | None) -> list[_Offer]:
        kinds = (kind for kind in services.kinds_for(self._review) if (kind in services.OF_A_PERIOD) == bool(period))
        return [self._offer(kind, period) for kind in kinds]

    def _offer(self, kind: Kind, period: int | None) -> _Offer:
        files = [self._file(kind, period, format) for format in Document.formats_of(kind)]
        return _Offer(kind, Document(kind=kind, review=self._review).title, period, files)

    def _file(self, kind: Kind, period: int | None, format: Document.Format) -> _File:
        document, review, url = self._made.get((kind, period, format)), self._review, ""
        if document and document.state == Job.State.DONE:
            url = (
                review_address(review, "review-document", document.pk)
                if review
                else address(self._project, "document", document.pk)
            )
        return _File(format, document, url)

    def request(self, request: HttpRequest) -> HttpResponse:
        kind, _, period = request.POST.get("document", "").partition(":")
        try:
            document = services.request_document(
                actor=actor_of(request),
                project=self._project,
                review=self._review,
                revision=self._revision,
                kind=kind,
                period=whole_in(period),
                format=request.POST.get("format"),
            )
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
        else:
            if document.missing_characters and document in self._made.values():
                messages.warning(request, "There is still no font for its characters, so it was not made again.")
        return redirect(request.path)


class Documents(ProjectView):
    writes = False

    def get(self, request: HttpRequest) -> HttpResponse:
        project = self.project
        results = Results.of(project, self.kwargs.get("version"))
        shelf, keys = self._shelf(), period_keys(self.setting().definition)

        def shown(period: ShownPeriod) -> dict[str, Any]:
            is_open = self.may_edit and results.current and "verified" not in period.data
            return {
                "period": period,
                "offers": period.data["status"] == Status.COMPLETE and shelf.offers(period.number),
                "narrative_url": is_open
                and address(project, "entry", Period.section, keys[period.number - 1], next=request.path),
            }

        return self.page(
            "documents.html",
            tab="documents",
            results=results,
            periods=list(map(shown, results.periods)),
            offers=shelf.offers(None),
            job=shelf.job,
            details_url=self.may_edit and mend_address(project, {"section": "narrative"}),
        )

    def post(self, request: HttpRequest) -> HttpResponse:
        return self._shelf().request(request)

    def _shelf(self) -> _Shelf:
        revision = self.kwargs.get("version", self.project.revision)
        return _Shelf(self.project, get_object_or_404(self.project.changes, revision=revision).revision)


class Download(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return services.download(get_object_or_404(services.documents_of(self.project), pk=self.kwargs["document_id"]))


class ReviewDocuments(ReviewView):
    writes = False

    def get(self, request: HttpRequest) -> HttpResponse:
        shelf, number = self._shelf(), len(self.frozen.periods)
        offers = [*(shelf.offers(number) if number else ()), *shelf.offers(None)]
        return self.page("reviews/documents.html", "documents", offers=offers, job=shelf.job)

    def post(self, request: HttpRequest) -> HttpResponse:
        return self._shelf().request(request)

    def _shelf(self) -> _Shelf:
        return _Shelf(self.review.project, self.frozen.revision, self.review)


class ReviewDownload(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        documents = services.documents_of(self.review.project, self.review)
        return services.download(get_object_or_404(documents, pk=self.kwargs["document_id"]))
