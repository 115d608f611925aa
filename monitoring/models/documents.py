import uuid
from pathlib import Path

from django.conf import settings
from django.db import models

from monitoring.models.jobs import Job
from monitoring.models.reviews import Review
from projects.models import EvidenceFile, Project, User


class Document(models.Model):
    """A workbook, report or package made by a job. It can be made again, so it is no part of the history."""

    class Kind(models.TextChoices):
        WORKBOOK = "workbook"
        MONITORING_REPORT = "monitoring_report", "Monitoring report"
        DESIGN_SUMMARY = "design_summary", "Design summary"
        REVIEW_REPORT = "review_report", "Review report"
        PACKAGE = "package", "Audit package"

    class Format(models.TextChoices):
        PDF = "pdf", "PDF"
        WORD = "docx", "Word file"
        XLSX = "xlsx", "xlsx file"
        ZIP = "zip", "zip file"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.PROTECT, related_name="documents")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+")  # set for a submission's document
    kind = models.CharField(max_length=20, choices=Kind)
    is_word = models.BooleanField(default=False)  # for a report, in place of a PDF
    revision = models.PositiveIntegerField()
    period = models.PositiveSmallIntegerField(null=True)  # the period's number
    stamp = models.CharField(max_length=64)
    missing_characters = models.TextField(default="")  # those that its PDFs had no font for
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        if self.review and self.kind == self.Kind.REVIEW_REPORT:
            return f"{self.review.kind.capitalize()} report"
        return self.get_kind_display()

    @property
    def format(self) -> Format:
        return self.Format.WORD if self.is_word else self.formats_of(self.kind)[0]

    @classmethod
    def formats_of(cls, kind: str) -> list[Format]:
        """Return the formats that a kind of document comes in, with the default first."""
        if kind == cls.Kind.WORKBOOK:
            return [cls.Format.XLSX]
        if kind == cls.Kind.PACKAGE:
            return [cls.Format.ZIP]
        return [cls.Format.PDF, cls.Format.WORD]

    @property
    def path(self) -> Path:
        return settings.DATA_FOLDER / "documents" / str(self.pk)

    @property
    def state(self) -> str:
        """Return the job's state, or "failed" if the finished file is gone: backups leave these files out."""
        return Job.State.FAILED if self.job.state == Job.State.DONE and not self.path.exists() else self.job.state


class ImportedOpinion(models.Model):
    """A verifier's opinion from another installation, as an imported package reports it. It has no force here."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="imported_opinions")
    title = models.CharField(max_length=200)
    verifier = models.CharField(max_length=200)
    positive = models.BooleanField()
    reopened = models.BooleanField()
    given_on = models.DateField()
    report = models.ForeignKey(EvidenceFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.title
