"""What is planned, for the estimate; and an estimate that has been registered."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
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
from methodologies.common.inputs.provenance import Evidence
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import FOSSIL_TYPES, GridFactor, GridId
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import COUNT, ENERGY, MASS, unit


def _fuel_or_type(value: str, info: ValidationInfo) -> str:
    if value not in FOSSIL_TYPES and index_of(info).find(value, "fuels") is None:
        raise ValueError(f"{shown(value)} is neither an id in fuels nor a fuel type, such as diesel.")
    return value


PlannedFuel = Annotated[Id, AfterValidator(_fuel_or_type), Field(description="An id in fuels, or else a fuel type.")]
Count = Annotated[Whole, Field(ge=1, le=10**8)]
Tonnes = Annotated[Quantity, Measured((MASS,), "1250.5 t", gas="CO2")]
Savings = Annotated[Quantity, Measured((ENERGY,), "1.25 GWh")]
Activity = Annotated[
    Quantity, Measured((*SERVICE_DIMENSIONS, *FUEL_DIMENSIONS, COUNT, unit("day").dimension), "61000 km")
]


class Plan(Record):
    """Like things that start on one day. It needs no asset, and nothing is claimed for it."""

    noun = "plan"

    start: ProjectDay = Field(description="Its first day in operation.")
    end: Annotated[Day, not_before("start", "its start")] | None = None

    @property
    def counts(self) -> Span:
        return Span.between(self.start, self.end)


class PlanOnGrid(Plan):
    grid: GridId | None = None
    grid_factor: GridFactor | None = Field(None, description="In place of a grid.")

    @property
    def uses_electricity(self) -> bool:
        return True

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if (self.grid and self.grid_factor) or (self.uses_electricity and not (self.grid or self.grid_factor)):
            refuse({("grid_factor",): "Give either a grid or a grid factor."})
        return self


class EstimatedStretch(Input):
    """Days over which the registered estimate is even."""

    start: ModernDay
    end: Annotated[ModernDay, not_before("start", "the start")]
    baseline: Tonnes
    project: Tonnes
    leakage: Tonnes
    activity: Activity | None = Field(None, description="Distance, service or output; for buildings, their days.")
    savings: Savings | None = Field(None, description="Where the small-scale limit is on the energy saved.")
    evidence: Evidence = []

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


def require_apart(stretches: Sequence[EstimatedStretch]) -> None:
    ordered = sorted(enumerate(stretches), key=lambda each: each[1].start)
    faults: dict[Location, str] = {
        (at, "start"): f"Overlaps the estimate for {before.span}."
        for (_, before), (at, own) in pairwise(ordered)
        if own.start <= before.end
    }
    refuse(faults)
