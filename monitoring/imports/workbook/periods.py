"""Proposing monitoring periods for new readings that lie after the project's last period."""

from datetime import date

import polars as pl

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from monitoring.imports.staging import StagedImport
from monitoring.imports.workbook.mapping import NewPeriod

_FEWEST_DAYS = 28  # a bill that runs a little past a period's end does not call for another period
_SLACK_DAYS = 3  # months differ in length
_QUARTER = 90  # days. After a shorter period, nothing tells a whole period from a monthly upload.


def proposed_periods(project: Project, staged: StagedImport) -> list[NewPeriod]:
    """Return periods of up to twelve months each, from the end of the last one to where the new readings end."""
    crediting = project.crediting_period.span
    start = project.periods[-1].end + ONE_DAY if project.periods else crediting.first
    last = min(_last_day(staged, start) or start, crediting.last)
    periods = []
    while (last - start).days + 1 >= _FEWEST_DAYS:
        end = min(Span.years_from(start, 1).last, last)
        periods.append(NewPeriod.model_validate({"start": str(start), "end": str(end)}))
        start = end + ONE_DAY
    return periods


def count_whole(project: Project, periods: list[NewPeriod]) -> int:
    """Return how many of the proposed periods look whole, and so are added unless the user says otherwise.

    Only the last can be part of a period whose other readings are still to come, as with a monthly upload. It is whole
    if it ends a calendar year or the crediting period, or is about as long as a year or as the period before it.
    """
    if not (periods and project.periods):
        return len(periods)
    last, before = periods[-1], project.periods[-1]
    usual_length = min(max((before.end - before.start).days, _QUARTER), 365)
    is_as_long = (last.end - last.start).days >= usual_length - _SLACK_DAYS
    is_at_an_end = last.end in (Span.year(last.end.year).last, project.crediting_period.span.last)
    return len(periods) if is_as_long or is_at_an_end else len(periods) - 1


def _last_day(staged: StagedImport, start: date) -> date | None:
    """Return the day that most series of readings reach, of those that reach `start`. Events fill their month."""
    if staged.readings.is_empty():
        return None
    ends = staged.readings.group_by("stream").agg(pl.max("end"), pl.any("is_interval"))
    days = []
    for position, end, is_interval in ends.rows():
        is_odometer = staged.outline.streams[position].measure == Measure.ODOMETER
        days.append(end if is_interval else Span.month_of(end - ONE_DAY if is_odometer else end).last)
    days = sorted(day for day in days if day >= start)
    return days[len(days) // 2] if days else None
