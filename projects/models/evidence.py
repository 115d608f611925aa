from django.db import models

from projects.models.history import Permanent
from projects.models.people import User
from projects.models.project import Project


class EvidenceFile(Permanent):
    """A file uploaded to a project. Downloads look up this row, so a hash cannot fetch another project's file."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="evidence_files")
    sha256 = models.CharField(max_length=64)
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "sha256"], name="evidence_once")]

    def __str__(self) -> str:
        return self.name

    def as_attachment(self) -> dict[str, str]:
        return {"name": self.name, "sha256": self.sha256}


class DiscardedFile(models.Model):
    """A file or folder of a deleted project, queued for removal from disk.

    This row is deleted only after the file is gone, so that a removal can resume after a crash.
    """

    path = models.CharField(max_length=200)  # inside the data folder; it may be a folder

    def __str__(self) -> str:
        return self.path
