"""The models of a project's history: who changed what, when and why."""

import math
from typing import Any, NoReturn

from django.db import models

from projects.models.people import User
from projects.models.project import Project


class Permanent(models.Model):
    """A base for models whose rows are written once, and never changed or deleted."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A {self._meta.verbose_name} is never changed.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self._meta.verbose_name} is never deleted.")


class Change(Permanent):
    """Who made one revision of a project, when and why. The pages call a revision a version."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="changes")
    revision = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    token_name = models.CharField(max_length=200, blank=True)  # set if the change was made with an API token
    made_at = models.DateTimeField(auto_now_add=True)
    summary = models.TextField()
    reason = models.TextField(blank=True)
    reverts = models.ForeignKey("self", models.PROTECT, null=True, related_name="reverted_by")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "revision"], name="one_change_per_revision")]

    def __str__(self) -> str:
        return f"Version {self.revision}: {self.summary}"

    @property
    def is_undone(self) -> bool:
        return self.is_undone_in(math.inf)

    def is_undone_in(self, revision: float) -> bool:
        """Return whether this change had been reverted by `revision`, not counting reverts that were reverted too."""
        return any(undo.revision <= revision and not undo.is_undone_in(revision) for undo in self.reverted_by.all())


class Edit(Permanent):
    """One entry's JSON before and after a change. `before` is null for an addition, and `after` for a removal."""

    change = models.ForeignKey(Change, models.PROTECT, related_name="edits")
    section = models.CharField(max_length=40)
    entry = models.BigIntegerField()  # the entry's primary key, which no other entry of the section ever gets
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.section} {self.entry}"
