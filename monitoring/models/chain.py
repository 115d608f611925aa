from django.db import models

from projects.models import Project
from projects.models.history import Permanent


class Link(Permanent):
    """One link in a project's hash chain. Its `hash` covers one history row and the previous link's hash."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="links")
    position = models.PositiveIntegerField()
    kind = models.CharField(max_length=20)
    subject = models.BigIntegerField()  # the sealed row's primary key or, for readings, their revision
    digest = models.CharField(max_length=64)  # the hash of the subject's content
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "position"], name="one_link_per_position")]

    def __str__(self) -> str:
        return self.hash
