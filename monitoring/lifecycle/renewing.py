"""Renewing a project: its second or third crediting period starts as a project of its own with the same assets."""

from datetime import date, timedelta
from decimal import Decimal

import polars as pl
from django.db import transaction
from django.db.models import Q

from methodologies.common.days import ONE_DAY
from methodologies.common.inputs import project as inputs
from methodologies.common.inputs.readings import Measure
from methodologies.project_file import validate_project, write_project
from methodologies.results import Status
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from monitoring.calculations.recalculation import recalculate, source_of
from monitoring.lifecycle.copying import copy_evidence, copy_readings
from monitoring.models import Reading, among
from monitoring.readings.bulk import frame_of
from projects.access import Actor
from projects.creation import creating
from projects.definition import refusal
from projects.models import Change, Project
from projects.services import locked

LAST_PERIOD = 3
_NOT_CARRIED = ("declarations", "answers", "registered_estimate", "deficit")


def why_not_renewable(project: Project) -> str:
    """Return the reason why the project cannot be renewed, or an empty text if it can."""
    crediting = source_of(project).crediting_period
    if Project.objects.filter(renews=project).exists():
        return "It has been renewed already."
    if crediting.years > inputs.LONGEST_RENEWABLE_YEARS:
        return f"A crediting period of more than {inputs.LONGEST_RENEWABLE_YEARS} years cannot be renewed."
    return "The third crediting period is the last." if crediting.number == LAST_PERIOD else ""


def renew(*, actor: Actor, project: Project, years: int = inputs.LONGEST_RENEWABLE_YEARS) -> Project:
    """Create the project of the next crediting period, without declarations, or raise `RefusedError`."""
    actor.require_adding(project.organisation)
    with locked(actor=actor, project=project), transaction.atomic():
        if why := why_not_renewable(project):
            raise refusal(why)
        source = source_of(project)
        renewed = validate_project(_renewed(source, years) | _deficit(project))
        summary = f"Renewed the crediting period of “{source.name}”, from its version {project.revision}"
        with creating(actor=actor, organisation=project.organisation, source=renewed, summary=summary) as change:
            Project.objects.filter(pk=change.project.pk).update(renews=project)
            copy_evidence(project, change.project)
            _carry_readings(project, renewed, change)
    return change.project


def _renewed(source: inputs.Project, years: int) -> Json:
    crediting, number = source.crediting_period, (source.crediting_period.number or 1) + 1
    name = f"{source.name.removesuffix(f', crediting period {number - 1}')[:175]}, crediting period {number}"
    kept = {key: value for key, value in write_project(source).items() if key not in _NOT_CARRIED}
    period = {"start": str(crediting.span.last + ONE_DAY), "years": years, "number": number}
    return kept | {"name": name, "crediting_period": period, "periods": []}


def _deficit(project: Project) -> Json:
    periods = recalculate(project).result["periods"]
    if any(period["status"] != Status.COMPLETE for period in periods):
        raise refusal("A period is blocked, so any deficit that the next crediting period takes over is not known.")
    left = round(periods[-1]["deficit_left"], 6) if periods else 0
    earlier = source_of(project).deficit
    if left:
        return {"deficit": f"{Decimal(str(left)).normalize():f} t"}
    return {"deficit": str(earlier)} if earlier and not periods else {}


def deficit_not_carried(project: Project) -> float:
    """Return the tonnes of deficit that a renewed project should have taken over but has not, or 0.

    If a correction after the renewal raises the old project's final deficit to 50 t, and `project` states 30 t, the
    result is 20.
    """
    if not project.renews:
        return 0
    earlier, stated = recalculate(project.renews).result["periods"], source_of(project).deficit
    left = [period["deficit_left"] for period in earlier if period["status"] == Status.COMPLETE]
    return max(round(left[-1] - (stated.to(unit("t")) if stated else 0), 3), 0) if left else 0


def _days_after_history(project: Project, renewed: inputs.Project) -> dict[str, date]:
    """Return, by asset, the day after its history. That is its first day in the project, unless the history runs on.

    The renewed project has no period yet, so the only days on which its readings are due are those of histories.
    """
    days: dict[str, date] = {}
    for series in project.methodology.plan(renewed):
        asset, after_due = series.subject, [due.last + ONE_DAY for due in series.due if due]
        days[asset.id] = max([days.get(asset.id, asset.counts.first), *after_due])
    return days


def _carry_readings(project: Project, renewed: inputs.Project, change: Change) -> None:
    """Copy the readings that the renewed project still needs.

    These are each asset's history, the readings that reach into its crediting period, and the last year of odometer
    readings.
    """
    streams, start = project.streams.parts(), renewed.crediting_period.start
    joined = _days_after_history(project, renewed)
    odometers = [pk for pk, stream in streams.items() if stream.measure == Measure.ODOMETER]
    wanted = Q(start__lt=max(joined.values(), default=date.min)) | Q(end__gte=start)
    wanted |= Q(stream__in=among(odometers), end__gte=start - timedelta(days=366))
    rows = frame_of(Reading.objects.filter(wanted, stream__in=among(streams), superseded_in=None))
    firsts = {pk: joined.get(stream.asset, date.min) for pk, stream in streams.items()}
    stream_id = pl.col("stream_id")
    is_history = pl.col("start") < stream_id.replace_strict(firsts, return_dtype=pl.Date)
    rows = rows.filter(is_history | (pl.col("end") >= start) | stream_id.is_in(odometers))
    copy_readings(change, streams, rows)
