"""Processes and their readings."""

from pydantic import Field

from methodologies.common.days import Span
from methodologies.common.inputs.fields import ProjectDay
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record


class Process(Record):
    """A boiler, kiln or generating unit, with its own output."""

    section = "processes"
    noun = "process"

    switch_date: ProjectDay = Field(description="Its first day on the new fuel.")

    @property
    def counts(self) -> Span:
        return Span.between(self.switch_date, None)


class SwitchReading(Reading):
    measures = {
        Measure.OUTPUT: ReadFor(("processes",)),
        Measure.FUEL: ReadFor(("processes",)),
        **Reading.measures,
    }


class SwitchProject(Project):
    processes: list[Process]
    readings: list[SwitchReading]
