"""Copying a stored project to a later version of its methodology, and comparing the copy with its original."""

from django.db import transaction

from methodologies.calculation import calculate_periods
from methodologies.common.methodology import Methodology
from methodologies.common.upgrade import Draft
from methodologies.registry import upgrade_of
from methodologies.trace.document import Json
from methodologies.upgrading import VersionDifference, completed, difference, draft_for
from monitoring.calculations.recalculation import source_of
from monitoring.lifecycle.copying import copy_evidence, copy_readings
from monitoring.models import Reading, among
from monitoring.readings.bulk import frame_of
from monitoring.readings.totals import StoredReadings
from projects.access import Actor
from projects.creation import creating
from projects.definition import refusal
from projects.models import Project
from projects.services import locked


def draft_of(project: Project) -> tuple[Methodology, Draft]:
    """Return the later methodology version and a draft of the project under it, which lists the new inputs to ask for.

    Raise `RefusedError` if there is no later version.
    """
    later = upgrade_of(project.methodology)
    if later is None:
        raise refusal(f"Tonnetrace has no later version of {project.methodology.text.code} to copy this project to.")
    return later, draft_for(source_of(project), later)


def upgrade(*, actor: Actor, project: Project, answers: Json) -> Project:
    """Copy the project to its methodology's later version, or raise `RefusedError`.

    `answers` has the inputs that the later version adds, as `{section: {record id: {key: value}}}`.
    """
    actor.require_adding(project.organisation)
    with locked(actor=actor, project=project), transaction.atomic():
        later, draft = draft_of(project)
        assert later.upgrade
        source = completed(draft, answers)
        summary = f"Copied from version {project.revision} of “{project}”"
        with creating(actor=actor, organisation=project.organisation, source=source, summary=summary) as change:
            Project.objects.filter(pk=change.project.pk).update(copied_from=project)
            copy_evidence(project, change.project)
            streams = {pk: stream for pk, stream in project.streams.parts().items() if later.upgrade.keeps(stream)}
            rows = frame_of(Reading.objects.filter(stream__in=among(streams), superseded_in=None))
            copy_readings(change, streams, rows)
    return change.project


def original_of(actor: Actor, copy: Project) -> Project:
    """Return the project that this one was copied from, or raise `RefusedError` if the actor can see none."""
    original = actor.projects().filter(copies=copy).first()
    if original is None:
        raise refusal(
            "This project is no copy of one under an earlier version, or that one is gone or hidden from you."
        )
    return original


def compare(original: Project, copy: Project) -> VersionDifference:
    """Return how the present reductions of a copy differ from those of its original."""
    assert copy.methodology.upgrade
    earlier, later = (
        calculate_periods(source_of(project), StoredReadings(project, project.revision)) for project in (original, copy)
    )
    return difference(earlier, later, copy.methodology.upgrade)
