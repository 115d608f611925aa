"""Processes and their readings."""

from typing import Annotated

from pydantic import Field

from methodologies.common.days import Span
from methodologies.common.inputs.fields import Day, ProjectDay, not_before
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record


class Process(Record):
    """A boiler, kiln or generating unit, with its own output."""

    section = "processes"
    noun = "process"

    switch_date: ProjectDay = Field(description="Its first day on the new fuel.")
    retired: Annotated[Day, not_before("switch_date", "its switch")] | None = Field(
        None, description="Its last day in the project."
    )

    @property
    def counts(self) -> Span:
        return Span.between(self.switch_date, self.retired)


class SwitchReading(Reading):
    measures = {
        Measure.OUTPUT: ReadFor(("processes",)),
        Measure.FUEL: ReadFor(("processes",)),
        **Reading.measures,
    }


class SwitchProject(Project):
    processes: list[Process]
    readings: list[SwitchReading]
