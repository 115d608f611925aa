import uuid
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import models

from monitoring.models.fields import OrderedJSONField
from monitoring.models.jobs import Job
from projects.models import Change, Project, User


class ImportQuerySet(models.QuerySet["Import"]):
    def with_states(self) -> Self:
        """In one query, so that an import and its job are seen at the same moment."""
        return self.select_related("job", "change").prefetch_related("change__reverted_by__reverted_by")


class Import(models.Model):
    """Uploaded files on their way into a project. Until it has its change, it is no part of any version."""

    class State(models.TextChoices):
        WORKING = "working"
        FAILED = "failed"
        NEEDS_ANSWER = "needs_answer"
        READY = "ready"
        STORED = "stored"
        UNDONE = "undone"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.PROTECT, related_name="imports")
    kind = models.CharField(max_length=40)  # "readings", or a section of the project file
    files = models.JSONField()  # each with its name, sha256 and size
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    layout = models.CharField(max_length=64, blank=True)  # the same for files with the same columns
    mapping = OrderedJSONField(null=True)  # null until one has been proposed
    preview = OrderedJSONField(null=True)  # its columns, months and options are shown in their order
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")  # the newest
    change = models.OneToOneField(Change, models.PROTECT, null=True, related_name="imported")
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # if its user said so

    objects = ImportQuerySet.as_manager()

    def __str__(self) -> str:
        [first, *others] = [file["name"] for file in self.files]
        return f"{first} and {len(others):,} more" if others else str(first)

    @property
    def size(self) -> int:
        """The bytes of all its files."""
        return sum(file["size"] or 0 for file in self.files)

    @property
    def folder(self) -> Path:
        return settings.DATA_FOLDER / "imports" / str(self.pk)

    @property
    def rejected_path(self) -> Path:
        return self.folder / "rejected.csv"

    def upload_path(self, position: int) -> Path:
        """Until it is stored, when its files become evidence."""
        return self.folder / str(position)

    @property
    def state(self) -> "Import.State":
        if self.change:
            return self.State.UNDONE if self.change.is_undone else self.State.STORED
        if self.job and self.job.is_active:
            return self.State.WORKING
        if self.preview is None:
            return self.State.FAILED
        return self.State.NEEDS_ANSWER if self.preview["questions"] or self.preview["refusal"] else self.State.READY
