"""The series of readings that a project is expected to have.

They lay out the monthly sheet and show gaps early. Only the calculation's checks decide what is an error.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from methodologies.common.days import Span
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address


@dataclass(frozen=True)
class ExpectedSeries:
    """A series of readings that an asset or group should have, and the days on which readings are due."""

    subject: Subject
    measure: Measure
    fuel: str = ""
    due: Sequence[Span] = ()  # the days on which having no reading is a gap
    instead: Sequence[tuple[str, Measure]] = ()  # assets and measures whose readings, of any fuel, fill that gap
    # A month's amount is recorded only for its days in this span. Any share spread over other days would be lost.
    days: Span = field(default_factory=lambda: Span.between(None, None))
    changes_on: date | None = None  # a day, such as that of a fuel switch, that no interval should straddle
    unit: str = ""  # the unit that the readings are most likely to have

    @property
    def key(self) -> str:
        """Return a key such as "electricity" or "fuel.diesel", by which checks are matched to this series.

        A check about these readings has the same key in `check.about.field`.
        """
        return readings_address(self.subject, self.measure, self.fuel).field


def monitored(project: Project) -> Span:
    """Return the span of all monitoring periods together, or an empty span if there are none."""
    return Span(project.periods[0].start, project.periods[-1].end) if project.periods else Span(date.max, date.min)
