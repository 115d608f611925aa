"""Services for documents: requesting one, the job that makes it, and its download."""

from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.utils import timezone
from django.utils.text import slugify

from methodologies.project_file import Fault, RefusedError
from methodologies.version import code_version
from monitoring.integrity import chain
from monitoring.jobs import runner
from monitoring.models import Document, EvidenceCheck, Job, Mark, Review
from monitoring.reports.contents.design_summary import write_design_summary
from monitoring.reports.contents.monitoring_report import write_monitoring_report
from monitoring.reports.contents.review_report import write_review_report
from monitoring.reports.dossier import complete_period
from monitoring.reports.package.packing import write_package
from monitoring.reports.pdf.fonts import choose_fonts, font_warnings
from monitoring.reports.typesetting import noting_missing_characters
from monitoring.reports.versions import ReportedVersion
from monitoring.reports.workbook import write_workbook
from monitoring.values.digests import digest_of
from projects.access import Actor
from projects.models import Project

KEPT_FOR = timedelta(days=30)
Kind = Document.Kind
OF_A_PERIOD = (Kind.WORKBOOK, Kind.MONITORING_REPORT)
# Python knows this type only from the system's list, which a small container lacks.
_WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def kinds_for(review: Review | None) -> list[Kind]:
    if review is None:
        return [*OF_A_PERIOD, Kind.DESIGN_SUMMARY, Kind.PACKAGE]
    return [*(OF_A_PERIOD if review.period else [Kind.DESIGN_SUMMARY]), Kind.REVIEW_REPORT, Kind.PACKAGE]


def documents_of(project: Project, review: Review | None = None) -> QuerySet[Document]:
    return project.documents.filter(review=review).select_related("job").order_by("-created_at")


def stamp_of(project: Project) -> str:
    """Return a hash that changes whenever anything that the project's documents could say changes."""
    marks = Mark.objects.filter(review__project=project).order_by("pk").values_list("pk", "made_at")
    counts = [EvidenceCheck.objects.filter(review__project=project).count(), project.evidence_files.count()]
    return digest_of([str(chain.head_of(project)), list(marks), *counts, code_version()])


def request_document(
    *,
    actor: Actor,
    project: Project,
    kind: str,
    period: int | None = None,
    revision: int | None = None,
    review: Review | None = None,
    format: str | None = None,
) -> Document:
    """Return an up-to-date `Document`, starting a job to make one if there is none. Read access is enough to ask.

    A report is a PDF unless `format` is "docx".
    It also deletes the project's documents that are older than `KEPT_FOR`.
    """
    if kind not in kinds_for(review):
        raise RefusedError([Fault("kind", f"Must be one of: {', '.join(kinds_for(review))}.")])
    if format not in (None, *Document.formats_of(kind)):
        raise RefusedError([Fault("format", f"Must be one of: {', '.join(Document.formats_of(kind))}.")])
    version = ReportedVersion.of_review(review) if review else ReportedVersion.of(project, revision or project.revision)
    number = complete_period(version.calculation.result["periods"], period)["number"] if kind in OF_A_PERIOD else None
    identity = {
        "kind": kind,
        "is_word": format == Document.Format.WORD,
        "period": number,
        "revision": version.calculation.revision,
        "stamp": stamp_of(project),
    }
    _clear_out(project.documents.filter(created_at__lt=timezone.now() - KEPT_FOR))
    newest = documents_of(project, review).filter(**identity).first()
    if newest and newest.state != Job.State.FAILED and not _has_gained_fonts(newest):
        return newest
    with transaction.atomic():
        job = runner.create(project, Job.Kind.DOCUMENT)
        document = project.documents.create(review=review, user=actor.user, job=job, **identity)
        runner.send(job)
    return documents_of(project, review).get(pk=document.pk)


def _has_gained_fonts(document: Document) -> bool:
    """Return whether a font has since been installed for a character that the document could not print."""
    missing = document.missing_characters
    return bool(missing) and choose_fonts(missing).missing != set(missing)


def warnings_about(document: Document) -> list[str]:
    return font_warnings(document.missing_characters)


def _clear_out(documents: Iterable[Document]) -> None:
    for document in documents:
        document.path.unlink(missing_ok=True)
        document.delete()


def document_job(job: Job, report: runner.Report) -> None:
    """Make the job's document. The file is written under a temporary name, and renamed once it is whole."""
    document = job.project.documents.get(job=job)
    review, draft = document.review, document.path.with_suffix(f".part.{document.format}")
    version = ReportedVersion.of_review(review) if review else ReportedVersion.of(job.project, document.revision)
    if version.calculation.revision != document.revision:
        raise RefusedError([Fault("", "It has been submitted again meanwhile. Ask for the document again.")])
    draft.parent.mkdir(exist_ok=True)
    report(0.05)
    try:
        with noting_missing_characters() as missing:
            _write(document, version, draft, report)
        if missing:
            Document.objects.filter(pk=document.pk).update(missing_characters="".join(sorted(missing)))
        draft.replace(document.path)
    finally:
        draft.unlink(missing_ok=True)


def _write(document: Document, version: ReportedVersion, path: Path, report: runner.Report) -> None:
    match document.kind:
        case Kind.WORKBOOK:
            write_workbook(version.dossier(document.period), path)
        case Kind.MONITORING_REPORT:
            write_monitoring_report(version.dossier(document.period), path)
        case Kind.DESIGN_SUMMARY:
            write_design_summary(version.design(), path)
        case Kind.REVIEW_REPORT if document.review:
            write_review_report(document.review, version.dossier(), path)
        case Kind.PACKAGE:
            write_package(version, path, report)


def download(document: Document) -> FileResponse:
    if document.state != Job.State.DONE:
        raise Http404
    name = document.review.engagement.title if document.review else str(document.project)
    parts = (name[:60], document.title, document.period and f"period {document.period}", f"version {document.revision}")
    file_name = f"{slugify(' '.join(str(part) for part in parts if part))}.{document.format}"
    content_type = _WORD_TYPE if document.is_word else None
    return FileResponse(document.path.open("rb"), as_attachment=True, filename=file_name, content_type=content_type)
