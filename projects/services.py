"""Locking a project and recording its revisions. Every new revision is made by `recording`."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

from django.db import transaction

from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at, first_faults
from methodologies.trace.document import Json
from projects.access import Actor
from projects.locks import lock_project
from projects.models import Change, Entry, Project, Record
from projects.models.entries import Resolver
from projects.signals import revised


class ConflictError(Exception):
    """An error raised when someone has changed the data since the user last saw it."""

    def __init__(self, change: Change) -> None:
        super().__init__(f"{change.user} has changed this in the meantime, in version {change.revision}.")
        self.change = change


@contextmanager
def holding(project: Project) -> Iterator[None]:
    """Open a transaction, lock the project against other writers and refresh `project.revision`. Raises `BusyError`."""
    with transaction.atomic():
        project.revision = lock_project(project)
        yield


def locked(*, actor: Actor, project: Project) -> AbstractContextManager[None]:
    """Check that the actor may edit the project, and return a context that holds the project's lock."""
    actor.require_editing(project)
    return holding(project)


def revising(*, actor: Actor, project: Project, **about: Any) -> AbstractContextManager[Change]:
    """Check that the actor may edit the project, and return `recording(...)`, which makes a new revision."""
    actor.require_editing(project)
    return recording(actor=actor, project=project, **about)


@contextmanager
def recording(
    *, actor: Actor, project: Project, summary: str, reason: str = "", reverts: Change | None = None
) -> Iterator[Change]:
    """Increment the revision and yield its `Change`, in one transaction with the block. No role is checked."""
    with holding(project):
        revision = project.revision + 1
        Project.objects.filter(pk=project.pk).update(revision=revision)
        change = Change.objects.create(
            project=project,
            revision=revision,
            user=actor.user,
            token_name=actor.token.name if actor.token else "",
            summary=summary,
            reason=reason,
            reverts=reverts,
        )
        project.revision = revision
        try:
            yield change
            revised.send(Project, change=change)
        except BaseException:
            project.revision = revision - 1
            raise


def set_archived(*, actor: Actor, project: Project, archived: bool) -> None:
    """Archive or unarchive the project. Archiving takes it off the portfolio's first page, and deletes nothing."""
    summary = "Archived the project" if archived else "Took the project out of the archive"
    with locked(actor=actor, project=project):
        if Project.objects.filter(pk=project.pk, archived=not archived).exists():
            with revising(actor=actor, project=project, summary=summary):
                Project.objects.filter(pk=project.pk).update(archived=archived)


def require_own_keys(model: type[Entry], data: Json, keys: Sequence[str] = ()) -> None:
    """Raise `RefusedError` if `data` has a key that is not in `keys`, which defaults to the model's own keys.

    Nested lists, such as a fuel's `deliveries`, are refused too, since their entries are saved separately.
    """
    allowed = keys or list(dict.fromkeys(path[0] for _, path in model.mapped()))
    message = f"This key is not known here. The keys are: {', '.join(allowed)}."
    if faults := first_faults(fault_at((key,), message, data) for key in data if key not in allowed):
        raise RefusedError(faults)


def resolver(project: Project) -> Resolver:
    """Return a function that gives a record's primary key from its model and id, within this project only."""

    @cache
    def keys_of(model: type[Record]) -> dict[str, int]:
        return dict(model.objects.filter(project=project).values_list("key", "pk"))

    return lambda model, key: keys_of(model)[key]
