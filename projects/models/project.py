import uuid
from copy import copy

from django.db import models

from methodologies.common.methodology import Methodology
from methodologies.registry import methodology_named
from projects.models.people import Organisation


class Project(models.Model):
    """A project's identity, which lasts through its revisions. All that can change is in its entries and readings."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    revision = models.PositiveIntegerField(default=0)
    archived = models.BooleanField(default=False)
    # The project of the crediting period before, and the one under an earlier version of the methodology.
    renews = models.OneToOneField("self", models.PROTECT, null=True, related_name="renewal")
    copied_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="copies")

    def __str__(self) -> str:
        return str(self.details)

    def at(self, revision: int) -> "Project":
        """Return a copy through which a past revision is read. The copy must never be saved."""
        past = copy(self)
        past.revision = revision
        return past

    @property
    def methodology(self) -> Methodology:
        return methodology_named(self.details.methodology, self.details.methodology_version)
