"""Deletion of a project with its history, readings, results and files."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db.models import ForeignKey, Model, QuerySet

from monitoring.integrity import guards
from monitoring.models import Job, Submission
from monitoring.removal.files import discard
from projects.access import Actor
from projects.definition import refusal
from projects.evidence import path_of
from projects.models import Project, Role
from projects.security_log import Kind, log
from projects.services import holding


def may_delete(actor: Actor, project: Project) -> bool:
    return actor.token is None and actor.membership(project.organisation_id).role == Role.OWNER


def require_deleting(actor: Actor, project: Project) -> None:
    if not may_delete(actor, project):
        raise PermissionDenied("Only an organisation's owners can delete a project.")


def why_not_deletable(project: Project) -> str:
    """Return the reason why the project cannot be deleted now, or an empty text if it can."""
    if Submission.objects.filter(review__project=project).exists():
        return (
            "It has been submitted to a verifier, whose record of the review rests on it. You can archive it instead."
        )
    if Project.objects.filter(renews=project).exists():
        return "Its next crediting period rests on it. Delete that project first."
    if project.jobs.filter(state=Job.State.RUNNING).exists():
        return "An import, a calculation or a document is being worked on. Try again when that has ended."
    return ""


def delete_project(*, actor: Actor, project: Project) -> None:
    """Delete a project, leaving only a line in the security log. Raise `RefusedError` if it cannot be deleted."""
    require_deleting(actor, project)
    with holding(project):
        if reason := why_not_deletable(project):
            raise refusal(reason)
        log(project.organisation, Kind.PROJECT_DELETED, by=actor.user, detail=f"“{project}”")
        delete_whole(project)


def delete_whole(project: Project) -> None:
    """Delete all rows and files of a project whose lock the caller holds. It checks nothing."""
    paths = [
        *map(path_of, project.evidence_files.values_list("sha256", flat=True)),
        *(item.folder for item in project.imports.only("pk", "project")),
        *(document.path for document in project.documents.all()),
    ]
    project.copies.update(copied_from=None)
    with guards.lifted():
        for rows in reversed(list(_rows_of(project))):
            rows._raw_delete(rows.db)  # noqa: SLF001
    discard(paths)


def _rows_of(project: Project) -> Iterator[QuerySet[Any]]:
    """Yield a queryset of the project's rows for each model, parents before children.

    Models are found by following non-null foreign keys back from `Project`, so a new model needs nothing here. Django's
    own `delete` would load every reading, and would stop at the `PROTECT` keys of the history.
    """
    reached: dict[type[Model], QuerySet[Any]] = {Project: Project.objects.filter(pk=project.pk)}
    queue: list[type[Model]] = [Project]
    for parent in queue:
        yield reached[parent]
        for model in apps.get_models(include_auto_created=True):
            keys = (field for field in model._meta.fields if isinstance(field, ForeignKey))  # noqa: SLF001
            key = next((key for key in keys if key.related_model is parent and not key.null), None)
            if key and model not in reached:
                reached[model] = model._base_manager.filter(**{f"{key.name}__in": reached[parent]})  # noqa: SLF001
                queue.append(model)
