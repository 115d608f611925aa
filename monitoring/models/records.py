"""Models of the audit's record: what the verifier did, and concluded about each requirement."""

from django.db import models

from monitoring.models.reviews import Review, Submission
from projects.models import User
from projects.models.history import Permanent


class Conclusion(Permanent):
    """What a verifier concluded about a requirement, and how. `monitoring.review.conclusions` says which one holds."""

    class Verdict(models.TextChoices):
        MET = "met"
        NOT_MET = "not_met", "Not met"
        NOT_APPLICABLE = "not_applicable", "Not applicable"

    class Means(models.TextChoices):
        DOCUMENTS = "documents", "Document review"
        INTERVIEW = "interview"
        SITE_VISIT = "site_visit", "Site visit"
        RECALCULATION = "recalculation"
        CROSS_CHECK = "cross_check", "Cross-check"

    review = models.ForeignKey(Review, models.PROTECT, related_name="conclusions")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    requirement = models.TextField()  # the requirement's id
    digest = models.CharField(max_length=64)  # the hash of the requirement as it was submitted
    verdict = models.CharField(max_length=20, choices=Verdict, blank=True)  # blank while there is no conclusion
    means = models.JSONField(default=list)  # values of `Means`
    note = models.TextField(blank=True)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"a conclusion on the requirement {self.requirement}"


class RecordVersion(Permanent):
    """The audit's record as it was saved once. `monitoring.review.record_parts` describes its `content`."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="record_versions")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    content = models.JSONField()
    figures = models.CharField(max_length=64)  # the hash of the submission's tonnes
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "number"], name="record_numbered_once")]

    def __str__(self) -> str:
        return f"version {self.number} of the audit's record of the {self.review.title.lower()}"


class OpenedFile(models.Model):
    """A file of evidence that someone of the verifier has opened in a review."""

    review = models.ForeignKey(Review, models.CASCADE, related_name="opened_files")
    sha256 = models.CharField(max_length=64)
    opened_at = models.DateTimeField(auto_now_add=True)  # the first time

    class Meta:
        constraints = [models.UniqueConstraint(fields=["review", "sha256"], name="opened_once")]

    def __str__(self) -> str:
        return self.sha256
