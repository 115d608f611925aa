from django.db import models

from projects.models.history import Permanent
from projects.models.project import Project


class Receipt(Permanent):
    """The stored reply to a request with an idempotency key. A repeat of the request gets the same reply."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="receipts")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    reply = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_receipt")]

    def __str__(self) -> str:
        return self.key
