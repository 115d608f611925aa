from django.db import models

from projects.models.history import Permanent
from projects.models.project import Project


class Receipt(Permanent):
    """The reply to a request, which a repeat of it gets again."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="receipts")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    reply = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_receipt")]

    def __str__(self) -> str:
        return self.key
