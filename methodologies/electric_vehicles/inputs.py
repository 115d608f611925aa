"""Vehicle groups, vehicles and their readings."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    FUEL_DIMENSIONS,
    Flag,
    Id,
    Location,
    Measured,
    Whole,
    YearKey,
    id_in,
    index_of,
    refuse,
    shown,
)
from methodologies.common.inputs.plans import Count, PlannedFuel, PlanOnGrid
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import Sources
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS, Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.common.inputs.supplies import Density, FuelId, GridId
from methodologies.common.inputs.vehicles import InService
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, Unit, base_unit

BaselineConsumption = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "8.4 L/100km", per=SERVICE_DIMENSIONS)]
BaselineElectricity = Annotated[Quantity, Measured((ENERGY,), "0.05 kWh/km", per=SERVICE_DIMENSIONS)]
YearlyService = Annotated[Quantity, Measured(SERVICE_DIMENSIONS, "25000 km", positive=True)]


def service_unit(per_service: Quantity) -> Unit:
    assert per_service.unit.denominator
    return base_unit(per_service.unit.denominator.dimension)


class BaselineVehicle(Input):
    """The vehicle that would otherwise have been used, per unit of service."""

    fuel: FuelId
    consumption: BaselineConsumption
    electricity: BaselineElectricity | None = None

    @field_validator("electricity")
    @classmethod
    def _same_service(cls, electricity: Quantity, info: ValidationInfo) -> Quantity:
        consumption = info.data.get("consumption")
        if consumption and service_unit(consumption) != service_unit(electricity):
            raise ValueError(f"Must be per {service_unit(consumption)}, like the consumption.")
        return electricity


class VehicleGroup(Record):
    """Like vehicles, with one baseline and one grid."""

    section = "vehicle_groups"
    noun = "group"
    shares_ids_with = ("vehicles",)

    kind: Literal["electric", "hybrid"]
    grid: GridId
    baseline: BaselineVehicle
    samples: dict[YearKey, list[Annotated[Id, id_in("vehicles")]]] | None = Field(
        None, description="The vehicles drawn for each year. With this key, the group is a sampled one."
    )
    sample_seeds: dict[YearKey, Annotated[Whole, Field(ge=0, lt=2**53)]] = Field(
        {}, description="The seed of each year's draw, so that the draw can be repeated."
    )
    energy_from_sample: Flag | None = Field(None, description="In a sampled group, only drawn vehicles are metered.")
    sources: Sources = {}

    @field_validator("samples")
    @classmethod
    def _own_vehicles_once(cls, samples: dict[int, list[str]], info: ValidationInfo) -> dict[int, list[str]]:
        refuse(dict(islice(cls._misdrawn(samples, info), MOST_FAULTS)))
        return samples

    @staticmethod
    def _misdrawn(samples: dict[int, list[str]], info: ValidationInfo) -> Iterator[tuple[Location, str]]:
        for year, drawn in samples.items():
            seen = set()
            for position, vehicle_id in enumerate(drawn):
                vehicle = index_of(info).find(vehicle_id, "vehicles") or {}
                if vehicle_id in seen:
                    yield (str(year), position), f"{shown(vehicle_id)} is drawn twice."
                elif "id" in info.data and vehicle.get("group") != info.data["id"]:
                    yield (str(year), position), f"{shown(vehicle_id)} is not a vehicle of this group."
                seen.add(vehicle_id)


class Vehicle(InService):
    section = "vehicles"
    noun = "vehicle"
    shares_ids_with = ("vehicle_groups",)

    group: Annotated[Id, id_in("vehicle_groups")]


class VehiclePlan(PlanOnGrid):
    section = "planned_vehicles"

    vehicles: Count
    service: YearlyService = Field(description="Of one vehicle in a year.")
    baseline_fuel: PlannedFuel
    baseline_consumption: BaselineConsumption
    baseline_density: Density | None = Field(None, description="Where the baseline fuel is a type.")
    electricity: BaselineElectricity
    consumption: BaselineConsumption | None = Field(None, description="Of a hybrid, which burns the baseline fuel.")

    @field_validator("baseline_consumption", "electricity", "consumption")
    @classmethod
    def _same_service(cls, use: Quantity, info: ValidationInfo) -> Quantity:
        if (service := info.data.get("service")) and service_unit(use).dimension != service.unit.dimension:
            raise ValueError(f"Must be per {base_unit(service.unit.dimension)}, like the service.")
        return use


class VehicleReading(Reading):
    measures = {
        Measure.SERVICE: ReadFor(("vehicles",)),
        Measure.ODOMETER: ReadFor(("vehicles",)),
        Measure.ELECTRICITY: ReadFor(("vehicles", "vehicle_groups")),
        Measure.FUEL: ReadFor(("vehicles", "vehicle_groups")),
        **Reading.measures,
    }


class VehicleProject(Project):
    vehicle_groups: list[VehicleGroup]
    vehicles: list[Vehicle]
    planned_vehicles: list[VehiclePlan] = []
    readings: list[VehicleReading]

    def distributed(self) -> Iterator[tuple[date, int]]:
        return ((vehicle.in_service, 1) for vehicle in self.vehicles)

    @cached_property
    def members(self) -> dict[str, list[Vehicle]]:
        members: dict[str, list[Vehicle]] = {group.id: [] for group in self.vehicle_groups}
        for vehicle in self.vehicles:
            members[vehicle.group].append(vehicle)
        return members
