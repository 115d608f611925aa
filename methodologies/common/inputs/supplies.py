"""Fuels, grids and meters."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictStr, ValidationInfo, field_validator, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    FUEL_AMOUNTS,
    Co2Factor,
    Day,
    Flag,
    FuelQuantity,
    Id,
    Loss,
    Measured,
    Name,
    Number,
    YearKey,
    id_in,
    not_before,
    refuse,
    shown,
)
from methodologies.common.inputs.plants import GridCalculation, PowerPlant, PowerUnit
from methodologies.common.inputs.provenance import Evidence, Sources
from methodologies.common.inputs.records import Record
from methodologies.factors.ipcc import FUEL_TYPES, FuelType
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, GAS_VOLUME, MASS, VOLUME

CalorificValue = Annotated[Quantity, Measured((ENERGY,), "42.7 GJ/t", per=FUEL_AMOUNTS, positive=True)]
Density = Annotated[Quantity, Measured((MASS,), "0.84 kg/L", per=(VOLUME, GAS_VOLUME), positive=True)]
GridFactor = Annotated[Quantity, Measured((MASS,), "0.82 t/MWh", per=(ENERGY,), gas="CO2")]
MethaneFactor = Annotated[Quantity, Measured((MASS,), "296 t/PJ", per=(ENERGY,), gas="CH4")]
FuelId = Annotated[Id, id_in("fuels")]
GridId = Annotated[Id, id_in("grids")]

FOSSIL_TYPES = [name for name, fuel_type in FUEL_TYPES.items() if fuel_type.family != "biomass"]


def type_of(fuel: Mapping[str, Any]) -> FuelType | None:
    """The type of a fuel that has not been validated; None where that is a fault of its own."""
    return FUEL_TYPES.get(str(fuel.get("type")))


class Delivery(Input):
    """One delivery of a fuel, with the values that its invoice or a laboratory gives."""

    date: Day
    quantity: FuelQuantity
    ncv: CalorificValue | None = None
    ef: Co2Factor | None = None
    evidence: Evidence = []


class Fuel(Record):
    """A fossil fuel. Values that neither its deliveries nor its own keys state come from IPCC."""

    section = "fuels"
    noun = "fuel"

    type: StrictStr = Field(json_schema_extra={"enum": list(FOSSIL_TYPES)})
    ncv: CalorificValue | None = Field(None, description="Calorific value.")
    ef: Co2Factor | None = Field(None, description="CO2 per net energy.")
    density: Density | None = None
    energy_basis: Literal["net", "gross"] | None = Field(
        None, description="Of its quantities in energy units and its calorific values; net unless stated."
    )
    lng: Flag | None = Field(None, description="Natural gas that comes as LNG.")
    mining: Literal["underground", "surface"] | None = Field(None, description="Of a coal.")
    sampled: Flag | None = Field(None, description="A coal that is normally sample-tested when bought.")
    upstream_ch4: MethaneFactor | None = None
    upstream_lng_co2: Co2Factor | None = None
    deliveries: list[Delivery] = []
    sources: Sources = {}

    @field_validator("type")
    @classmethod
    def _fossil(cls, value: str) -> str:
        if value not in FUEL_TYPES:
            raise ValueError(f"{shown(value)} is not a fuel type. Use one of: {', '.join(FOSSIL_TYPES)}.")
        if value not in FOSSIL_TYPES:
            raise ValueError(
                f"{shown(value)} is biomass, and only fossil fuels can be entered here. "
                "Under AMS-II.E, wood is read with the measure “biomass”."
            )
        return value

    @field_validator("lng")
    @classmethod
    def _only_gas(cls, value: bool, info: ValidationInfo) -> bool:
        if value and info.data.get("type") not in (None, "natural_gas"):
            raise ValueError("Only natural gas can be LNG.")
        return value

    @property
    def ipcc(self) -> FuelType:
        return FUEL_TYPES[self.type]


class Grid(Record):
    """A source of electricity."""

    section = "grids"
    noun = "grid"

    factor: GridFactor | None = None
    factors: dict[YearKey, GridFactor] = Field({}, description="By year; a year's factor goes before `factor`.")
    losses: Loss | None = Field(None, description="Technical losses, as a fraction. Only AMS-II.E uses them.")
    off_grid: Flag | None = None
    calculation: GridCalculation | None = Field(None, description="In place of `factor`, from its plants and units.")
    power_plants: list[PowerPlant] = []
    power_units: list[PowerUnit] = []
    sources: Sources = {}

    @model_validator(mode="after")
    def _stated_or_calculated(self) -> Self:
        refuse({("factor",): "Leave it out, or do not calculate it."} if self.factor and self.calculation else {})
        return self


class Calibration(Input):
    date: Day
    valid_until: Annotated[Day, not_before("date", "the calibration")]
    error_found: Annotated[Number, Field(gt=-1, lt=1)] | None = Field(
        None, description="As a fraction. Its size counts, not its sign."
    )
    evidence: Evidence = []

    @property
    def span(self) -> Span:
        return Span(self.date, self.valid_until)


class Meter(Record):
    section = "meters"
    noun = "meter"
    identified_as = "meter"

    identifier: Name | None = Field(None, description="Its maker and serial number.")
    installed: Day | None = None
    removed: Annotated[Day, not_before("installed", "it was installed")] | None = Field(
        None, description="Its last day."
    )
    max_error: Loss | None = Field(None, description="Maximum permissible error, as a fraction.")
    calibrations: list[Calibration] = []
    sources: Sources = {}

    @property
    def in_place(self) -> Span:
        return Span.between(self.installed, self.removed)

    def uncalibrated(self, days: Span) -> list[Span]:
        return days.without(each.span for each in self.calibrations)

    @property
    def counts(self) -> Span:
        return self.in_place
