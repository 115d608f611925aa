"""One-click fixes for errors and warnings: estimating missing readings conservatively, and changing a wrong unit."""

from collections.abc import Collection, Sequence

import polars as pl
from django.db.models import QuerySet

from methodologies.calculation import calculate
from methodologies.common.data_review.filling import GapEstimate
from methodologies.common.data_review.months import ODD_MONTH
from methodologies.common.data_review.reporting import write_rate
from methodologies.common.data_review.years import ODD_YEAR
from methodologies.common.days import Span
from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_some, write_unit
from monitoring.calculations.recalculation import source_of
from monitoring.models import Reading
from monitoring.models.readings import among
from monitoring.readings import storing
from monitoring.readings.bulk import frame_of
from monitoring.readings.services import ReadingEdit, SavedReadings, enter_readings
from monitoring.readings.totals import StoredReadings
from projects.access import Actor
from projects.definition import refusal
from projects.models import Change, Project
from projects.services import locked, revising

_GONE = "The data has changed, and that error or warning no longer reads the same. Look at the data review again."


def fills_for(project: Project, keys: Collection[str]) -> list[GapEstimate]:
    """Return estimates of the missing readings that the checks (errors and warnings) named in `keys` report.

    Raise `RefusedError` if one of these checks no longer exists, or if its gap cannot be estimated.
    """
    result = calculate(source_of(project), StoredReadings(project, project.revision))
    checks = {check.key: check for period in result.periods for check in period.checks}
    if not result.review or not checks.keys() >= set(keys):
        raise refusal(_GONE)
    fills = result.review.fills(keys)
    if not (fills and all(checks[key].can_fill for key in keys)):
        raise refusal("Only lost energy can be estimated, and only where the asset or its peers have ordinary months.")
    return fills


def method_of(fill: GapEstimate) -> str:
    """Return in words how an estimate was made."""
    if not fill.intensity:
        return "Taken as 0, since it is in the history."
    unit_name = fill.reading["quantity"].partition(" ")[2]
    return (
        f"Estimated at the highest ordinary intensity, {write_rate(fill.intensity, 1, unit_name, fill.activity_unit)}."
    )


def fill_gaps(
    *, actor: Actor, project: Project, keys: Collection[str], reason: str
) -> tuple[list[GapEstimate], SavedReadings]:
    """Enter the estimates as readings, each marked with why it was not measured and how it was made."""
    with locked(actor=actor, project=project):
        why = reason.strip() if reason.strip().endswith((".", "!", "?")) else f"{reason.strip()}."
        fills = fills_for(project, keys)
        entered = [ReadingEdit(fill.reading | {"estimated": f"{why} {method_of(fill)}"}) for fill in fills]
        return fills, enter_readings(actor=actor, project=project, entered=entered, reason=reason)


def in_wrong_unit(project: Project, warning: Json, days: Span) -> QuerySet[Reading]:
    """Return the readings within `days` whose unit `warning` suspects, such as miles that should be kilometres.

    A warning about distance covers both logged distances and odometer readings. Estimated readings are omitted, since
    their unit did not come from the data.
    """
    measure, _, fuel = warning["about"]["field"].partition(".")
    streams = project.streams.filter(
        unit=warning["wrong_unit"]["read_as"], measure__in=TRAVEL if measure in TRAVEL else [measure], fuel=fuel
    )
    assets = {*warning["assets"], warning["about"]["id"]}
    keys = [pk for pk, asset in streams.values_list("pk", "asset") if asset in assets]
    readings = Reading.objects.in_revision(project.revision).filter(stream__in=among(keys), estimated=None)
    return readings.filter(end__gte=days.first, start__lte=days.last)


def change_unit(*, actor: Actor, project: Project, numbers: Sequence[int], unit: str, reason: str = "") -> Change:
    """Correct the readings with those numbers to another unit, leaving their amounts as they are."""
    with locked(actor=actor, project=project):
        rows = frame_of(Reading.objects.numbered(project, numbers).filter(superseded_in=None))
        if not numbers or len(rows) < len(numbers):
            raise refusal(_GONE)
        known = project.streams.parts()
        old = {pk: known[pk] for pk in rows["stream_id"].unique().sort()}
        units, assets = (sorted({getattr(stream, part) for stream in old.values()}) for part in ("unit", "asset"))
        summary = (
            f"Changed the unit of {write_count(len(rows), 'reading')} from {write_some(list(map(write_unit, units)))} "
            f"to {write_unit(unit)} for {write_some([asset or 'the whole project' for asset in assets])}"
        )
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            keys = storing.stream_keys(project, (stream._replace(unit=unit) for stream in old.values()))
            moved = {pk: keys[stream._replace(unit=unit)] for pk, stream in old.items()}
            corrected = rows.with_columns(
                pl.col("stream_id").replace_strict(moved, return_dtype=pl.Int64), replaces="number"
            )
            storing.write(change, corrected.drop("number", "superseded_in"), superseded=numbers)
    return change


def seems_wrong_throughout(warning: Json) -> bool:
    """Return whether the suspected unit is probably wrong on all dates, not only in the months of `warning`."""
    return warning["code"] not in (ODD_MONTH.code, ODD_YEAR.code) or warning["about"]["field"] == Measure.ODOMETER
