"""Keeping each project's result up with its data."""

import logging
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from methodologies.calculation import calculate
from methodologies.results import so_far
from methodologies.version import code_version
from monitoring.models import Calculation
from monitoring.models.calculations import pack
from monitoring.readings import require_fitting_readings
from monitoring.totals import StoredReadings
from projects.definition import Definition
from projects.models import Change, Project

logger = logging.getLogger(__name__)


def on_revision(*, change: Change, **_: Any) -> None:
    if change.revision > 1:  # the first was validated as a whole
        require_fitting_readings(change.project)
    transaction.on_commit(lambda: _try_to_recalculate(change.project))


def recalculate(project: Project) -> Calculation:
    """The calculation of the project as it stands. Safe to repeat, and to run twice at once."""
    definition = Definition.of(project)
    which = {"revision": definition.revision, "code_version": code_version()}
    if done := project.calculations.filter(**which).first():
        return done
    result = calculate(definition.validated(), StoredReadings(project, definition.revision))
    written = result.as_json()
    outcome = {
        "fingerprint": result.fingerprint,
        "claim": so_far(written["periods"], "claimable"),
        "reductions": so_far(written["periods"], "reductions"),
        "result": written,
        "packed_trace": pack(result.trace()),
    }
    return project.calculations.get_or_create(defaults=outcome, **which)[0]


def current_calculation() -> QuerySet[Calculation]:
    """For a subquery in a query of projects."""
    return Calculation.objects.filter(
        project=OuterRef("pk"), revision=OuterRef("revision"), code_version=code_version()
    )


def catch_up() -> None:
    """Calculate what a stopped server left undone, and everything after the code has changed."""
    for project in Project.objects.filter(~Exists(current_calculation())).select_related("details"):
        _try_to_recalculate(project)


def _try_to_recalculate(project: Project) -> None:
    """The data is saved whatever happens here. After a failure, the result shows as not current."""
    try:
        recalculate(project)
    except Exception:
        logger.exception("Project %s could not be calculated", project.pk)
