import uuid
from copy import copy
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import models

from methodologies.trace.document import Json
from monitoring.models.fields import OrderedJSONField
from monitoring.models.jobs import Job
from projects.models import Change, Project, User


class ImportQuerySet(models.QuerySet["Import"]):
    def with_states(self) -> Self:
        """Load what `state` needs. An import and its job come in one query, so both are seen at the same moment."""
        return self.select_related("job", "change").prefetch_related("change__reverted_by__reverted_by")


class Import(models.Model):
    """An upload of files, with their mapping and preview.

    The project is unaffected until the import is stored. `change` then points to the `Change` that stored it.
    """

    class State(models.TextChoices):
        WORKING = "working"
        FAILED = "failed"
        NEEDS_ANSWER = "needs_answer"
        READY = "ready"
        STORED = "stored"
        UNDONE = "undone"

    WORKBOOK = "workbook"  # the kind of an import whose sheets may each hold something else

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project = models.ForeignKey(Project, models.PROTECT, related_name="imports")
    kind = models.CharField(max_length=40)  # "readings", a section of the project file, or `WORKBOOK`
    files = models.JSONField()  # the name, sha256 and size of each file
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    layout = models.CharField(max_length=64, blank=True)  # a key that files with the same columns share
    mapping = OrderedJSONField(null=True)  # null until one has been proposed
    preview = OrderedJSONField(null=True)  # ordered, since pages show its columns, months and options as stored
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")  # the newest job
    change = models.OneToOneField(Change, models.PROTECT, null=True, related_name="imported")
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # an import that it corrects

    objects = ImportQuerySet.as_manager()

    def __str__(self) -> str:
        [first, *others] = [file["name"] for file in self.files]
        return f"{first} and {len(others):,} more" if others else str(first)

    @property
    def is_workbook(self) -> bool:
        return self.kind == self.WORKBOOK

    def as_part(self, kind: str, mapping: Json | None, preview: Json | None, layout: str) -> Self:
        """Return a copy that stands for some of this workbook's sheets. It must not be saved."""
        part = copy(self)
        part.kind, part.mapping, part.preview, part.layout = kind, mapping or {}, preview, layout
        return part

    @property
    def size(self) -> int:
        """Return the total size of the files, in bytes."""
        return sum(file["size"] or 0 for file in self.files)

    @property
    def folder(self) -> Path:
        return settings.DATA_FOLDER / "imports" / str(self.pk)

    @property
    def rejected_path(self) -> Path:
        return self.folder / "rejected.csv"

    def upload_path(self, position: int) -> Path:
        """Return where an uploaded file is kept until the import is stored and its files become evidence."""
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
