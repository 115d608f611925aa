"""What a project has to read. It lays out data entry and shows gaps early; the calculation's checks decide."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from methodologies.common.days import Span
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address


@dataclass(frozen=True)
class ExpectedSeries:
    subject: Subject
    measure: Measure
    fuel: str = ""
    due: Sequence[Span] = ()  # the days on which having no reading is a gap
    instead: Sequence[tuple[str, Measure]] = ()  # assets and measures whose readings, of any fuel, fill that gap
    # What is entered for a month is for its days within these. Spread over the others, part of it would be lost.
    days: Span = field(default_factory=lambda: Span.between(None, None))
    changes_on: date | None = None  # a day across which no reading should be spread
    unit: str = ""  # the likeliest

    @property
    def key(self) -> str:
        """What it is a series of, as the address of a check says it."""
        return readings_address(self.subject, self.measure, self.fuel).field


def monitored(project: Project) -> Span:
    """All the monitoring periods together; no day, where there are none."""
    return Span(project.periods[0].start, project.periods[-1].end) if project.periods else Span(date.max, date.min)
