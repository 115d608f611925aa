import uuid

from django.db import models

from projects.models import Project


class Job(models.Model):
    """Work that is done outside a request. This row holds its state; a broker's message only wakes a worker."""

    class Kind(models.TextChoices):
        CALCULATION = "calculation", "Calculating"
        PREVIEW = "preview", "Reading the files"
        IMPORT = "import", "Storing the rows"
        DOCUMENT = "document", "Making it"
        FORECAST = "forecast", "Calculating the claim with an import"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=20, choices=Kind)
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    is_quick = models.BooleanField(default=False)  # it should take seconds, so it may overtake long jobs
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    moved_at = models.DateTimeField(auto_now=True)  # when it was last sent, started or ended

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)
