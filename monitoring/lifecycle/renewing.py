"""A second or third crediting period, as a project of its own with the same assets."""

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
from monitoring.models import Reading, Source, among
from monitoring.readings import storing
from monitoring.readings.bulk import frame_of
from projects.access import Actor
from projects.creation import creating
from projects.definition import refusal
from projects.models import Change, EvidenceFile, Project
from projects.services import locked

LAST_PERIOD = 3
_NOT_CARRIED = ("declarations", "answers", "registered_estimate", "deficit")


def why_not_renewable(project: Project) -> str:
    """Empty if it can be renewed."""
    crediting = source_of(project).crediting_period
    if Project.objects.filter(renews=project).exists():
        return "It has been renewed already."
    if crediting.years > inputs.LONGEST_RENEWABLE_YEARS:
        return f"A crediting period of more than {inputs.LONGEST_RENEWABLE_YEARS} years cannot be renewed."
    return "The third crediting period is the last." if crediting.number == LAST_PERIOD else ""


def renew(*, actor: Actor, project: Project, years: int = inputs.LONGEST_RENEWABLE_YEARS) -> Project:
    """Every declaration must be made again. Raises `RefusedError`."""
    actor.require_adding(project.organisation)
    with locked(actor=actor, project=project), transaction.atomic():
        if why := why_not_renewable(project):
            raise refusal(why)
        source = source_of(project)
        renewed = validate_project(_renewed(source, years) | _deficit(project))
        summary = f"Renewed the crediting period of “{source.name}”, from its version {project.revision}"
        with creating(actor=actor, organisation=project.organisation, source=renewed, summary=summary) as change:
            Project.objects.filter(pk=change.project.pk).update(renews=project)
            _carry_evidence(project, change.project)
            _carry_readings(project, source, change, renewed.crediting_period.start)
    return change.project


def _renewed(source: inputs.Project, years: int) -> Json:
    crediting, number = source.crediting_period, (source.crediting_period.number or 1) + 1
    name = f"{source.name.removesuffix(f', crediting period {number - 1}')[:175]}, crediting period {number}"
    kept = {key: value for key, value in write_project(source).items() if key not in _NOT_CARRIED}
    period = {"start": str(crediting.span.last + ONE_DAY), "years": years, "number": number}
    return kept | {"name": name, "crediting_period": period, "periods": []}


def _deficit(project: Project) -> Json:
    periods = recalculate(project).result["periods"]
    if any(each["status"] != Status.COMPLETE for each in periods):
        raise refusal("A period is blocked, so any deficit that the next crediting period takes over is not known.")
    left = round(periods[-1]["deficit_left"], 6) if periods else 0
    earlier = source_of(project).deficit
    return (
        {"deficit": f"{Decimal(str(left)).normalize():f} t"}
        if left
        else {"deficit": str(earlier)}
        if earlier and not periods
        else {}
    )


def deficit_not_carried(project: Project) -> float:
    """In tonnes. The earlier crediting period may have been monitored on after its renewal."""
    if not project.renews:
        return 0
    earlier, stated = recalculate(project.renews).result["periods"], source_of(project).deficit
    left = [each["deficit_left"] for each in earlier if each["status"] == Status.COMPLETE]
    return max(round(left[-1] - (stated.to(unit("t")) if stated else 0), 3), 0) if left else 0


def _carry_evidence(project: Project, renewed: Project) -> None:
    files = project.evidence_files.order_by("pk").values("sha256", "name", "size", "uploaded_by_id")
    EvidenceFile.objects.bulk_create(EvidenceFile(project=renewed, **each) for each in files)


def _carry_readings(project: Project, source: inputs.Project, change: Change, start: date) -> None:
    """The histories that baselines rest on, and what reaches into the new period: bills, and odometers' last year."""
    streams = project.streams.parts()
    joined = {each.subject.id: each.subject.counts.first for each in project.methodology.plan(source)}
    odometers = [pk for pk, stream in streams.items() if stream.measure == Measure.ODOMETER]
    wanted = Q(start__lt=max(joined.values(), default=date.min)) | Q(end__gte=start)
    wanted |= Q(stream__in=among(odometers), end__gte=start - timedelta(days=366))
    rows = frame_of(Reading.objects.filter(wanted, stream__in=among(streams), superseded_in=None))
    firsts = {pk: joined.get(stream.asset, date.min) for pk, stream in streams.items()}
    stream_id = pl.col("stream_id")
    is_history = pl.col("start") < stream_id.replace_strict(firsts, return_dtype=pl.Date)
    rows = rows.filter(is_history | (pl.col("end") >= start) | stream_id.is_in(odometers))
    used = {pk: streams[pk] for pk in rows["stream_id"].unique().sort()}
    keys = storing.stream_keys(change.project, used.values())
    files = Source.objects.filter(pk__in=rows["source_id"].drop_nulls().unique().to_list()).order_by("pk")
    sources = {
        each.pk: change.sources.create(name=each.name, sheet=each.sheet, sha256=each.sha256).pk for each in files
    }
    rows = rows.drop("number", "superseded_in", "replaces").with_columns(
        stream_id.replace_strict({pk: keys[stream] for pk, stream in used.items()}, return_dtype=pl.Int64),
        # A corrected reading is no longer what its row says.
        pl.when(rows["replaces"].is_null()).then(
            pl.col("source_id").replace_strict(sources, default=None, return_dtype=pl.Int64)
        ),
    )
    storing.write(change, rows)
