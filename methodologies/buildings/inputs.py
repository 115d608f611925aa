"""Buildings, the buildings that new ones are compared with, and their readings."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    Co2Factor,
    Day,
    Electricity,
    Flag,
    FuelQuantity,
    Id,
    Location,
    Mass,
    Measured,
    Name,
    Number,
    ProjectDay,
    Share,
    YearKey,
    index_of,
    not_before,
    refuse,
    shown,
)
from methodologies.common.inputs.plans import Count, PlannedFuel, PlanOnGrid
from methodologies.common.inputs.project import Project, Replaced
from methodologies.common.inputs.provenance import Evidence, Sources
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Density, FuelId, GridId
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import AREA

# What a building can use, apart from fuels.
USABLE = (Measure.ELECTRICITY, Measure.BIOMASS, Measure.REFRIGERANT)
_NEEDED_WHEN_NEW = ("category", "floor_area", "district", "socioeconomic_class", "hdd", "cdd")


def _usable(value: str, info: ValidationInfo) -> str:
    index = index_of(info)
    is_fuel = index.find(value, "fuels") is not None
    if value in USABLE and is_fuel:
        raise ValueError(f"{shown(value)} is also the id of a fuel. Give that fuel another id.")
    if value not in USABLE and not is_fuel:
        raise ValueError(f"{shown(value)} is not {', '.join(USABLE)} or an id in fuels.{index.suggest(value, 'fuels')}")
    return value


def _not_vanishing(value: float) -> float:
    """So that a ratio of two stays inside the range of a float."""
    if value < 1e-9:
        raise ValueError("Is too small to calculate with. Use another unit.")
    return value


FloorArea = Annotated[Quantity, Measured((AREA,), "2400 m2", positive=True)]
DegreeDays = Annotated[Number, Field(ge=0, le=100_000)]
StoveFigure = Annotated[Number, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]


class Biomass(Input):
    fnrb: Share = Field(description="The fraction of the wood that is not renewable.")
    ef_projected: Co2Factor | None = None
    net_to_gross: Share | None = None
    sources: Sources = {}
    evidence: Evidence = []


class StoveYear(Input):
    new: StoveFigure
    in_use: Share


class Stoves(Input):
    """`old` and `new` are efficiencies, as fractions, or specific consumptions in any one unit."""

    method: Literal["efficiency", "consumption"]
    old: StoveFigure
    years: dict[YearKey, StoveYear]

    @model_validator(mode="after")
    def _fractions(self) -> Self:
        if self.method == "efficiency":
            figures: dict[Location, float] = {("old",): self.old}
            figures |= {("years", str(year), "new"): each.new for year, each in self.years.items()}
            message = "An efficiency is a fraction of at most 1: write 25% as 0.25."
            refuse({location: message for location, value in figures.items() if value > 1})
        return self


class Building(Record):
    """A new one also needs category, floor_area, district, socioeconomic_class, hdd and cdd."""

    section = "buildings"
    noun = "building"
    identified_as = "building"

    identifier: Name | None = Field(None, description="Its address or cadastral number.")
    kind: Literal["retrofit", "new"]
    grid: GridId
    completed: ProjectDay = Field(description="The day on which its measures were completed.")
    retired: Annotated[Day, not_before("completed", "its completion")] | None = Field(
        None, description="Its last day in the project."
    )
    service_level: Annotated[Number, Field(ge=0, le=1000)] = Field(description="Project over baseline, such as 1.1.")
    uses: Annotated[list[Annotated[Id, AfterValidator(_usable)]], Field(min_length=1)] = Field(
        description="What it consumes with the project: electricity, biomass, refrigerant and ids of fuels."
    )
    stoves: Stoves | None = None
    units_replaced: Replaced | None = None
    category: Name | None = None
    floor_area: FloorArea | None = None
    district: Name | None = None
    neighbouring_districts: list[Name] = []
    socioeconomic_class: Name | None = None
    hdd: DegreeDays | None = Field(None, description="Heating degree days a year.")
    cdd: DegreeDays | None = Field(None, description="Cooling degree days a year.")
    sources: Sources = {}

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind == "new":
            faults: dict[Location, str] = {
                (key,): "A new building needs this key." for key in _NEEDED_WHEN_NEW if getattr(self, key) is None
            }
            if self.stoves:
                faults[("stoves",)] = "Stoves are compared with a history, so only a retrofit can have them."
            refuse(faults)
        return self

    @property
    def counts(self) -> Span:
        return Span.between(self.completed, self.retired)


class ComparisonBuilding(Record):
    """An existing building, with its use in a year."""

    section = "comparison_buildings"
    noun = "comparison building"

    category: Name
    floor_area: FloorArea
    district: Name
    socioeconomic_class: Name
    hdd: DegreeDays
    cdd: DegreeDays
    built: Day
    first_occupied: Day
    registered: Flag = Field(description="It is part of a registered project.")
    year_round: Flag | None = Field(None, description="It is a year-round residence.")
    hours_per_week: Annotated[Number, Field(ge=0, le=168)] | None = None
    electricity: Electricity
    fuels: dict[FuelId, FuelQuantity] = {}
    biomass: Mass | None = None


class BenchmarkStudy(Input):
    """How the comparison buildings were classed (para 12(e))."""

    socioeconomic_classes: Annotated[list[Name], Field(min_length=1)]
    evidence: Evidence = []


class BuildingPlan(PlanOnGrid):
    """Each use is of one building in a year without the project, and each saving a fraction of that."""

    section = "planned_buildings"

    buildings: Count
    electricity_use: Electricity | None = None
    electricity_saving: Share | None = None
    fuel: PlannedFuel | None = None
    fuel_use: FuelQuantity | None = None
    fuel_saving: Share | None = None
    density: Density | None = Field(None, description="Where the fuel is a type.")
    biomass_use: Mass | None = None
    biomass_saving: Share | None = None
    stoves: Flag | None = Field(None, description="The biomass is saved by better stoves.")

    @property
    def uses_electricity(self) -> bool:
        return self.electricity_use is not None

    @model_validator(mode="after")
    def _whole_uses(self) -> Self:
        faults: dict[Location, str] = {}
        for keys in (
            ("electricity_use", "electricity_saving"),
            ("fuel", "fuel_use", "fuel_saving"),
            ("biomass_use", "biomass_saving"),
        ):
            lacking = [key for key in keys if getattr(self, key) is None]
            faults |= {(key,): "This key is required." for key in lacking if len(lacking) < len(keys)}
        if not (faults or self.electricity_use or self.fuel_use or self.biomass_use):
            faults[("electricity_use",)] = "Give a use of electricity, fuel or biomass."
        refuse(faults)
        return self


class BuildingReading(Reading):
    measures = {**dict.fromkeys((*USABLE, Measure.FUEL), ReadFor(("buildings",))), **Reading.measures}


class BuildingProject(Project):
    biomass: Biomass | None = None
    benchmark_study: BenchmarkStudy | None = None
    buildings: list[Building]
    comparison_buildings: list[ComparisonBuilding] = []
    planned_buildings: list[BuildingPlan] = []
    readings: list[BuildingReading]

    def distributed(self) -> Iterator[tuple[date, int]]:
        for each in self.buildings:
            yield each.completed, int(each.kind == "retrofit") if each.units_replaced is None else each.units_replaced
