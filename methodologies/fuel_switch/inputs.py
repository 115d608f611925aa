"""Processes and their readings."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

from pydantic import ValidationInfo, field_validator

from methodologies.common.days import Span
from methodologies.common.inputs.fields import (
    Day,
    Flag,
    FuelQuantity,
    Measured,
    ProjectDay,
    not_before,
)
from methodologies.common.inputs.plans import (
    ASSUMED_DENSITY,
    Plan,
    PlannedFuel,
    fuel_or_type,
)
from methodologies.common.inputs.project import Project, Replaced, replaced_units
from methodologies.common.inputs.readings import QUANTITIES, Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.specs import Fieldset, Step, optional, required
from methodologies.common.inputs.supplies import FOR_COAL, Density, Fuel
from methodologies.trace.quantities import Quantity

YearlyOutput = Annotated[Quantity, Measured(QUANTITIES[Measure.OUTPUT].of, "6700 GJ", positive=True)]


class SwitchFuel(Fuel):
    sampled: Flag | None = optional("Samples are normally tested when it is bought", paragraph="9", when=FOR_COAL)


class Process(Record):
    """A process is a boiler, kiln or generating unit that has an output of its own, of one product or several."""

    section = "processes"
    noun = "process"
    step = Step.ASSETS
    essential = True
    list_display = ("switch_date", "retired")

    switch_date: ProjectDay = required(
        "First day on the new fuel", "Its history is the three years before this day.", paragraph="8(a)"
    )
    retired: Annotated[Day, not_before("switch_date", "its switch")] | None = optional(
        "Last day in the project", "Enter it to retire the process.", headings="sold, withdrawn, out of service"
    )
    units_replaced: Replaced | None = replaced_units("Unless stated, 1.")

    @property
    def counts(self) -> Span:
        return Span.between(self.switch_date, self.retired)


class SwitchPlan(Plan):
    section = "planned_processes"
    list_display = ("start", "baseline_use", "use")
    fieldsets = (
        Fieldset("A year before the switch", ("baseline_output", "baseline_fuel", "baseline_use", "baseline_density")),
        Fieldset("A year after it", ("output", "fuel", "use", "density")),
    )

    baseline_output: YearlyOutput = required("Output", "Of several products, take the one that is to grow least.")
    baseline_fuel: PlannedFuel = fuel_or_type("Old fuel")
    baseline_use: FuelQuantity = required("Use of the old fuel")
    baseline_density: Density | None = ASSUMED_DENSITY
    output: YearlyOutput | None = optional("Planned output", "The same, unless stated.")
    fuel: PlannedFuel = fuel_or_type("New fuel")
    use: FuelQuantity = required("Use of the new fuel")
    density: Density | None = ASSUMED_DENSITY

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
    has_scrapping_register = True

    fuels: list[SwitchFuel] = []  # type: ignore[assignment]
    processes: list[Process]
    planned_processes: list[SwitchPlan] = []
    readings: list[SwitchReading]

    def distributed(self) -> Iterator[tuple[date, int]]:
        for process in self.processes:
            yield process.switch_date, 1 if process.units_replaced is None else process.units_replaced
