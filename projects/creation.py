"""Creating a project, from a file or from its details."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import get_origin

from django.db import transaction

from methodologies.common.inputs import project as inputs
from methodologies.project_file import validate_project, write_project
from methodologies.registry import find_methodology, methodology_of
from methodologies.trace.document import Json
from projects.access import Actor
from projects.definition import entries_in
from projects.models import Change, Details, Edit, Organisation, Project
from projects.services import (
    require_own_keys,
    resolver,
    revising,
)


@contextmanager
def creating(*, actor: Actor, organisation: Organisation, source: inputs.Project, summary: str) -> Iterator[Change]:
    """Create a project with the entries of `source`, but not its readings, and yield the first revision's `Change`.

    Whatever the `with` block stores belongs to the same revision and transaction.
    """
    actor.require_adding(organisation)
    document = write_project(source.model_copy(update={"readings": []}))
    with transaction.atomic():
        project = Project.objects.create(organisation=organisation)
        with revising(actor=actor, project=project, summary=summary) as change:
            resolve = resolver(project)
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


def start_project(*, actor: Actor, organisation: Organisation, details: Json, lists: Json | None = None) -> Project:
    """Create a project from its details and any `lists` of entries, such as its fuels, or raise `RefusedError`."""
    require_own_keys(Details, details)
    methodology = find_methodology(details.get("methodology"), details.get("methodology_version"))
    fields = (methodology.inputs if methodology else inputs.Project).model_fields
    empty: Json = {key: [] for key, field in fields.items() if field.is_required() and get_origin(field.annotation)}
    source = validate_project({"format": inputs.FILE_FORMAT, **empty, **(lists or {}), **details})
    with creating(actor=actor, organisation=organisation, source=source, summary="Started the project") as change:
        return change.project
