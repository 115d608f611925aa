import uuid
from copy import copy

from django.db import models

from methodologies.common.methodology import Methodology
from methodologies.registry import methodology_named
from projects.models.people import Organisation


class Project(models.Model):
    """A project's id, organisation and current revision. Its name and other data are in its entries and readings."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    revision = models.PositiveIntegerField(default=0)
    archived = models.BooleanField(default=False)
    # `renews` is the previous crediting period's project. `copied_from` is the original of a methodology upgrade.
    renews = models.OneToOneField("self", models.PROTECT, null=True, related_name="renewal")
    copied_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="copies")
    # For a duplicate that has the same assets: the id of the first project that had them, which may be deleted since.
    assets_from = models.UUIDField(null=True)

    def __str__(self) -> str:
        return str(self.details)

    def at(self, revision: int) -> "Project":
        """Return an in-memory copy with `revision` set, for reading the project as it was then. Never save the copy."""
        past = copy(self)
        past.revision = revision
        return past

    @property
    def methodology(self) -> Methodology:
        return methodology_named(self.details.methodology, self.details.methodology_version)
