"""Recalculation of a project's result whenever its data changes."""

import logging
from contextlib import suppress
from datetime import datetime
from typing import Any

from django.db import OperationalError, transaction
from django.db.models import Exists, OuterRef, QuerySet, Sum

from methodologies.calculation import calculate
from methodologies.common.inputs import project as inputs
from methodologies.results import so_far
from methodologies.version import code_version
from monitoring.integrity import chain
from monitoring.jobs import runner
from monitoring.models import Calculation, Job
from monitoring.models.calculations import BULKY, pack, seal_of
from monitoring.readings.services import require_fitting_readings
from monitoring.readings.totals import StoredReadings
from monitoring.submissions.estimates import require_estimate_unchanged
from monitoring.submissions.opinions import frees_estimate, with_retractions
from monitoring.submissions.verified import as_verified, require_verified_unchanged
from projects.definition import Definition
from projects.locks import BusyError
from projects.models import Change, Project

MOST_TOTALS_AT_ONCE = 20_000  # about a second's work; more is left to a job

logger = logging.getLogger(__name__)


def on_revision(*, change: Change, **_: Any) -> None:
    project = change.project
    if change.revision > 1:  # the first was validated as a whole
        require_fitting_readings(change)
        require_verified_unchanged(change)
        if not frees_estimate(change):
            require_estimate_unchanged(change)
    chain.seal(project, change)
    if project.streams.aggregate(size=Sum("tally__size", default=0))["size"] > MOST_TOTALS_AT_ONCE:
        _calculate_later(project)
    else:
        transaction.on_commit(lambda: _calculate_now(project))


def _calculate_now(project: Project) -> None:
    """Recalculate after a commit, without raising. On failure, queue a job that retries and records any error."""
    try:
        recalculate(project)
    except BusyError:  # the request must neither wait, nor say that its change is lost
        runner.in_background(lambda: _calculate_later(project), runner.QUICK_LANE)
    except Exception:
        logger.exception("Project %s could not be calculated", project.pk)
        with suppress(BusyError, OperationalError):  # `catch_up` will find it
            _calculate_later(project)


@transaction.atomic
def _calculate_later(project: Project) -> None:
    """Queue a calculation, or lock one that is queued so that it cannot start before this change is committed."""
    if not project.jobs.filter(kind=Job.Kind.CALCULATION, state=Job.State.QUEUED).select_for_update().first():
        runner.start(project, Job.Kind.CALCULATION)


def pending_job(project: Project) -> Job | None:
    """Return the project's oldest running or queued calculation job, if there is one."""
    active = project.jobs.filter(kind=Job.Kind.CALCULATION, state__in=(Job.State.QUEUED, Job.State.RUNNING))
    return active.order_by("created_at").first()


def calculation_job(job: Job, report: runner.Report) -> None:
    recalculate(job.project, report)


def source_of(project: Project, through: int | None = None) -> inputs.Project:
    """Return the project's validated definition, with all of its periods or only the first `through`."""
    source = Definition.of(project).validated()
    return source if through is None else source.model_copy(update={"periods": source.periods[:through]})


def recalculate(
    project: Project, report: runner.Report = lambda share: None, through: int | None = None
) -> Calculation:
    """Return the calculation of `project.revision`, making and storing it if the running `code_version` has none.

    With `through=2`, only the first two periods are calculated. Each revision has its own database row, so a slow
    calculation never overwrites a newer one.
    """
    identity = {"project": project, "revision": project.revision, "code_version": code_version(), "through": through}
    if stored := Calculation.everything.filter(**identity).defer(*BULKY).first():
        return stored
    source = source_of(project, through)
    report(0.2)
    result = calculate(source, StoredReadings(project, project.revision))
    report(0.7)
    written = result.as_json()
    written["periods"] = with_retractions(project, as_verified(project, written["periods"]))
    outcome = {
        "fingerprint": result.fingerprint,
        "claim": so_far(written["periods"], "claimable"),
        "reductions": so_far(written["periods"], "reductions"),
        "result": written,
        "packed_trace": pack(result.trace()),
        "packed_table": result.review and result.review.table.packed(),
    }
    outcome["seal"] = seal_of(Calculation(**identity, **outcome))
    return Calculation.everything.get_or_create(defaults=outcome, **identity)[0]


def past_calculation(project: Project, revision: int) -> Calculation | None:
    """Return a revision's stored calculation. Calculate a past one now if it has none.

    That happens when several saves come before the calculation job starts.
    """
    stored = project.calculations.filter(revision=revision).first()
    if stored or not 1 <= revision < project.revision:
        return stored
    return project.calculations.get(pk=recalculate(project.at(revision)).pk)


def current_calculation() -> QuerySet[Calculation]:
    """Return a subquery for the up-to-date calculation of each project in an outer query."""
    return Calculation.objects.filter(
        project=OuterRef("pk"), revision=OuterRef("revision"), code_version=code_version()
    )


def catch_up(untried_since: datetime | None = None) -> None:
    """Queue a calculation for every project that has no current result.

    The watchdog passes `untried_since` to find only forgotten projects: those that were last saved before that time,
    and for which no calculation job has been active since the save.
    """
    behind = Project.objects.filter(~Exists(current_calculation()))
    if untried_since:
        tried = Job.objects.filter(
            project=OuterRef("project"), kind=Job.Kind.CALCULATION, moved_at__gte=OuterRef("made_at")
        )
        newest = Change.objects.filter(project=OuterRef("pk"), revision=OuterRef("revision"), made_at__lt=untried_since)
        behind = behind.filter(Exists(newest.filter(~Exists(tried))))
    for project in behind:
        _calculate_later(project)
