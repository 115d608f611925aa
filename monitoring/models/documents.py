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

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.PROTECT, related_name="documents")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+")  # set for a submission's document
    kind = models.CharField(max_length=20, choices=Kind)
    revision = models.PositiveIntegerField()
    period = models.PositiveSmallIntegerField(null=True)  # the period's number
    stamp = models.CharField(max_length=64)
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
