"""Every write to a project passes through `revising`."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from django.db import transaction

from methodologies.common.inputs import project as inputs
from methodologies.project_file import write_project
from methodologies.registry import methodology_of
from projects.access import Actor
from projects.definition import entries_in
from projects.models import Change, Edit, Organisation, Project, Record
from projects.models.entries import Resolver
from projects.signals import revised


@contextmanager
def revising(
    *, actor: Actor, project: Project, summary: str, reason: str = "", file_name: str = ""
) -> Iterator[Change]:
    """Check the role, raise the revision and record who did it, in one transaction with the block."""
    actor.require_editor(project.organisation)
    with transaction.atomic():
        row = Project.objects.filter(pk=project.pk)
        revision = row.select_for_update().values_list("revision", flat=True).get() + 1
        row.update(revision=revision)
        change = Change.objects.create(
            project=project,
            revision=revision,
            user=actor.user,
            token_name=actor.token.name if actor.token else "",
            summary=summary,
            reason=reason,
            file_name=file_name,
        )
        yield change
        revised.send(Project, change=change)
    project.revision = revision


@contextmanager
def creating(
    *, actor: Actor, organisation: Organisation, source: inputs.Project, summary: str, file_name: str = ""
) -> Iterator[Change]:
    """A new project with the source's definition. What the block adds is part of its first revision."""
    document = write_project(source.model_copy(update={"readings": []}))
    with transaction.atomic():
        project = Project.objects.create(organisation=organisation)
        with revising(actor=actor, project=project, summary=summary, file_name=file_name) as change:
            resolve = _resolver(project)
            for model, listed in entries_in(document, methodology_of(source)):
                rows = [
                    model.of_json(data, resolve, project_id=project.pk, revision=change.revision) for data in listed
                ]
                model.objects.bulk_create(rows, batch_size=1000)
                edits = [
                    Edit(change=change, section=model.section, entry=pk, after=data)
                    for pk, data in model.load(project).items()
                ]
                Edit.objects.bulk_create(edits, batch_size=1000)
            yield change


def _resolver(project: Project) -> Resolver:
    """Ids are looked up inside the project, and nowhere else."""

    @cache
    def keys_of(model: type[Record]) -> dict[str, int]:
        return dict(model.objects.filter(project=project).values_list("key", "pk"))

    return lambda model, key: keys_of(model)[key]
