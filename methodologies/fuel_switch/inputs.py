"""Processes and their readings."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from methodologies.common.days import Span
from methodologies.common.inputs.fields import Day, FuelQuantity, Measured, ProjectDay, not_before
from methodologies.common.inputs.plans import Plan, PlannedFuel
from methodologies.common.inputs.project import Project, Replaced
from methodologies.common.inputs.readings import QUANTITIES, Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Density
from methodologies.trace.quantities import Quantity

YearlyOutput = Annotated[Quantity, Measured(QUANTITIES[Measure.OUTPUT].of, "6700 GJ", positive=True)]


class Process(Record):
    """A boiler, kiln or generating unit, with its own output."""

    section = "processes"
    noun = "process"

    switch_date: ProjectDay = Field(description="Its first day on the new fuel.")
    retired: Annotated[Day, not_before("switch_date", "its switch")] | None = Field(
        None, description="Its last day in the project."
    )
    units_replaced: Replaced | None = None

    @property
    def counts(self) -> Span:
        return Span.between(self.switch_date, self.retired)


class SwitchPlan(Plan):
    section = "planned_processes"

    baseline_output: YearlyOutput = Field(description="In a usual year before the switch.")
    baseline_fuel: PlannedFuel
    baseline_use: FuelQuantity = Field(description="In that year.")
    baseline_density: Density | None = Field(None, description="Where the baseline fuel is a type.")
    output: YearlyOutput | None = Field(None, description="In a year after the switch; the same unless stated.")
    fuel: PlannedFuel
    use: FuelQuantity = Field(description="In a year after the switch.")
    density: Density | None = Field(None, description="Where the fuel is a type.")

    @field_validator("output")
    @classmethod
    def _same_kind(cls, output: Quantity, info: ValidationInfo) -> Quantity:
        if (before := info.data.get("baseline_output")) and before.unit.dimension != output.unit.dimension:
            raise ValueError("Must be in the same kind of unit as the output before the switch.")
        return output


class SwitchReading(Reading):
    measures = {
        Measure.OUTPUT: ReadFor(("processes",)),
        Measure.FUEL: ReadFor(("processes",)),
        **Reading.measures,
    }


class SwitchProject(Project):
    processes: list[Process]
    planned_processes: list[SwitchPlan] = []
    readings: list[SwitchReading]

    def distributed(self) -> Iterator[tuple[date, int]]:
        return (
            (each.switch_date, 1 if each.units_replaced is None else each.units_replaced) for each in self.processes
        )
