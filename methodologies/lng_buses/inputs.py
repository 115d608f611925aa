"""Routes, buses and their readings."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    FUEL_DIMENSIONS,
    Age,
    CalendarYear,
    Day,
    Flag,
    FuelQuantity,
    Id,
    Measured,
    Name,
    Whole,
    YearKey,
    id_in,
    index_of,
    look_up,
    refuse,
    shown,
)
from methodologies.common.inputs.plans import Count, Plan, PlannedFuel
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import Evidence, Sources
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Density, type_of
from methodologies.common.inputs.vehicles import InService
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import DISTANCE, POWER


def _require_family(fuel_id: str, info: ValidationInfo, family: str, rule: str) -> str:
    fuel_type = type_of(look_up(fuel_id, info, "fuels"))
    if fuel_type and fuel_type.family != family:
        raise ValueError(f"The fuel {shown(fuel_id)} is {fuel_type.name}, but {rule}.")
    return fuel_id


def _oil_product(fuel_id: str, info: ValidationInfo) -> str:
    return _require_family(fuel_id, info, "oil", "a baseline fuel must be an oil product")


def _not_after_crediting_starts(year: int, info: ValidationInfo) -> int:
    start = index_of(info).day("crediting_period", "start")
    if start and year > start.year:
        raise ValueError(f"Baseline data cannot be from after {start.year}, the crediting period's first year.")
    return year


Consumption = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "39.7 L/100km", per=(DISTANCE,))]
Distance = Annotated[Quantity, Measured((DISTANCE,), "707000 km", positive=True)]
Power = Annotated[Quantity, Measured((POWER,), "180 kW", positive=True)]
Capacity = Annotated[Whole, Field(gt=0, le=1000, description="Passengers.")]
DataYear = Annotated[CalendarYear, AfterValidator(_not_after_crediting_starts)]
Months = Annotated[Whole, Field(ge=1, le=1200, description="How many months the operating records cover.")]


class IdentifiedBus(Input):
    """Option (a): the bus that ran the route. The lower of its two figures counts."""

    operational: Consumption | None = None
    manufacturer: Consumption | None = None
    data_year: DataYear
    months: Months | None = None


class EarlierRoute(Input):
    distance: Distance
    fuel: FuelQuantity


class TopRoutes(Input):
    """Option (c): all the routes that were run before the project."""

    data_year: DataYear
    routes: list[EarlierRoute]
    months: Months | None = None


class ConsumptionOptions(Input):
    """What is known of the baseline buses' fuel per km (para 11)."""

    identified: IdentifiedBus | None = None
    control_group: dict[YearKey, Consumption] = Field({}, description="Option (b), by year.")
    top_routes: TopRoutes | None = None


class BaselineBus(Input):
    capacity: Capacity
    power: Power
    air_conditioned: Flag


class Route(Record):
    section = "routes"
    noun = "route"

    kind: Literal["existing", "new"]
    baseline_fuel: Annotated[Id, AfterValidator(_oil_product)]
    baseline_bus: BaselineBus
    sfc: ConsumptionOptions
    planned: Day | None = Field(None, description="Of a new route: the date of the official plan for it.")
    sources: Sources = {}


class Bus(InService):
    section = "buses"
    noun = "bus"

    route: Annotated[Id, id_in("routes")]
    capacity: Capacity
    power: Power
    air_conditioned: Flag
    replaced_bus_age: Age | None = Field(None, description="In years; needed on existing routes.")


class BusLifetime(Input):
    """The mean age of baseline buses, or the ages of a sample of them, in years."""

    mean_age: Annotated[Age, Field(gt=0)] | None = None
    sample_ages: Annotated[list[Age], Field(min_length=2)] | None = None
    sources: Sources = {}
    evidence: Evidence = []

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.mean_age is None) == (self.sample_ages is None):
            raise ValueError("Give either mean_age or sample_ages.")
        return self


class MarketShare(Input):
    """Counted before the project (para 15, option 2)."""

    region: Name
    all_buses: Annotated[Whole, Field(gt=0, le=10**8, description="Not only those of public transport.")]
    lng_buses: Annotated[Whole, Field(ge=0, le=10**8, description="Those of the project's kind, among them.")]
    evidence: Evidence = []

    @model_validator(mode="after")
    def _a_part(self) -> Self:
        refuse({("lng_buses",): "Cannot be more than all buses."} if self.lng_buses > self.all_buses else {})
        return self


class BusPlan(Plan):
    section = "planned_buses"

    buses: Count
    distance: Distance = Field(description="Of one bus in a year.")
    baseline_fuel: PlannedFuel
    baseline_consumption: Consumption
    baseline_density: Density | None = Field(None, description="Where the baseline fuel is a type.")
    data_year: DataYear = Field(description="Of the baseline consumption.")
    fuel: PlannedFuel
    consumption: Consumption
    density: Density | None = Field(None, description="Where the fuel is a type.")
    replaced_bus_age: Age | None = Field(None, description="In years, on existing routes.")
    mean_age: Annotated[Age, Field(gt=0)] | None = Field(None, description="In place of `bus_lifetime`.")

    @field_validator("baseline_fuel", "fuel")
    @classmethod
    def _of_its_family(cls, name: str, info: ValidationInfo) -> str:
        fuel_type = type_of(index_of(info).find(name, "fuels") or {"type": name})
        family, wanted = ("gas", "natural gas") if info.field_name == "fuel" else ("oil", "an oil product")
        if fuel_type and fuel_type.family != family:
            raise ValueError(f"Must be {wanted}.")
        return name


class BusReading(Reading):
    measures = {
        Measure.DISTANCE: ReadFor(("buses",)),
        Measure.ODOMETER: ReadFor(("buses",)),
        Measure.FUEL: ReadFor(("buses",), whole=True),
        **Reading.measures,
    }

    @field_validator("fuel")
    @classmethod
    def _natural_gas(cls, fuel_id: str | None, info: ValidationInfo) -> str | None:
        return fuel_id and _require_family(fuel_id, info, "gas", "the buses must run on natural gas")


class BusProject(Project):
    bus_lifetime: BusLifetime | None = None
    market_share: MarketShare | None = None
    routes: list[Route]
    buses: list[Bus]
    planned_buses: list[BusPlan] = []
    readings: list[BusReading]

    @cached_property
    def route(self) -> dict[str, Route]:
        return {route.id: route for route in self.routes}
