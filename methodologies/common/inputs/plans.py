"""The inputs of the ex-ante estimate: plans, and the rows of an estimate that has been registered."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.fields import (
    FUEL_DIMENSIONS,
    Day,
    Id,
    Location,
    Measured,
    ModernDay,
    ProjectDay,
    Whole,
    index_of,
    not_before,
    refuse,
    shown,
)
from methodologies.common.inputs.provenance import Evidence, files_of_evidence
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS
from methodologies.common.inputs.records import MayReferTo, Record
from methodologies.common.inputs.specs import Step, never, optional, required
from methodologies.common.inputs.supplies import FOSSIL_TYPES, GridFactor, GridId
from methodologies.factors.ipcc import FUEL_TYPES
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import COUNT, ENERGY, MASS, unit


def _fuel_or_type(value: str, info: ValidationInfo) -> str:
    if value not in FOSSIL_TYPES and index_of(info).find(value, "fuels") is None:
        raise ValueError(f"{shown(value)} is neither an id in fuels nor a fuel type, such as diesel.")
    return value


PlannedFuel = Annotated[Id, AfterValidator(_fuel_or_type), MayReferTo("fuels")]
Count = Annotated[Whole, Field(ge=1, le=10**8)]
Tonnes = Annotated[Quantity, Measured((MASS,), "1250.5 t", gas="CO2")]
Savings = Annotated[Quantity, Measured((ENERGY,), "1.25 GWh")]
Activity = Annotated[
    Quantity, Measured((*SERVICE_DIMENSIONS, *FUEL_DIMENSIONS, COUNT, unit("day").dimension), "61000 km")
]


def fuel_or_type(label: str, family: str = "", declare: Any = required) -> Any:
    """Return the field for a plan's fuel, whose choices are the project's fuels and then IPCC's fuel types.

    `family`, such as "gas", restricts both. `declare` is `required` or `optional`.
    """

    def options(project: Any) -> dict[str, str]:
        labels = {fuel.id: fuel.label for fuel in project.fuels if family in ("", fuel.ipcc.family)}
        former_ids = {name for fuel in project.fuels for name in fuel.former_ids}  # each still means its fuel
        types = (FUEL_TYPES[name] for name in FOSSIL_TYPES if name not in former_ids)
        for fuel_type in sorted(types, key=lambda fuel_type: fuel_type.name):
            if family in ("", fuel_type.family):
                labels.setdefault(fuel_type.id, f"{fuel_type.name}, with IPCC's values")
        return labels

    return declare(label, "One of the project's fuels, or a type of fuel.", options=options)


ASSUMED_DENSITY = optional("Its density", "Needed for a volume of a fuel with IPCC's values.")


class Plan(Record):
    """A plan says what you expect to run, and needs no assets. Add one for each kind and each stage of a roll-out."""

    noun = "plan"
    step = Step.ESTIMATE
    usual: ClassVar[dict[str, str]] = {}  # initial values for the form of a new plan

    evidence: Evidence = files_of_evidence("Such as the feasibility study.")
    start: ProjectDay = required("First day in operation")
    end: Annotated[Day, not_before("start", "its start")] | None = optional("Last day")

    @classmethod
    def suggested(cls, project: Any) -> dict[str, Any]:
        taken = {plan.id for plan in getattr(project, cls.section)}
        number = next(number for number in range(1, len(taken) + 2) if str(number) not in taken)
        return {"id": str(number), "start": str(max(project.crediting_period.start, project.start_date)), **cls.usual}

    @property
    def counts(self) -> Span:
        return Span.between(self.start, self.end)


class PlanOnGrid(Plan):
    grid: GridId | None = optional("Grid", applies=lambda project: project.grids)
    grid_factor: GridFactor | None = optional("Grid factor", "In place of one of the project's grids.")

    @property
    def uses_electricity(self) -> bool:
        return True

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if (self.grid and self.grid_factor) or (self.uses_electricity and not (self.grid or self.grid_factor)):
            refuse({("grid_factor",): "Give either a grid or a grid factor."})
        return self


class EstimatedStretch(EntryInput):
    """A positive validation fills in the registered estimate, which then goes before the plans.

    For a project that was registered elsewhere, enter the table of its project design document (PDD).
    """

    step = Step.ESTIMATE
    list_display = ("start", "end", "baseline", "project", "leakage")

    start: ModernDay = required("First day")
    end: Annotated[ModernDay, not_before("start", "the start")] = required(
        "Last day", "The estimate is spread evenly over these days."
    )
    baseline: Tonnes = required("Baseline emissions")
    project: Tonnes = required("Project emissions")
    leakage: Tonnes = required("Leakage")
    activity: Activity | None = optional("Activity", "Distance, service or output; for buildings, their days.")
    savings: Savings | None = optional("Energy savings", applies=never)
    evidence: Evidence = files_of_evidence()

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


def require_apart(stretches: Sequence[EstimatedStretch]) -> None:
    ordered = sorted(enumerate(stretches), key=lambda numbered: numbered[1].start)
    faults: dict[Location, str] = {
        (position, "start"): f"Overlaps the estimate for {earlier.span}."
        for (_, earlier), (position, later) in pairwise(ordered)
        if later.start <= earlier.end
    }
    refuse(faults)
