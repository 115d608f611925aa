"""Vehicle groups, vehicles and their readings."""

from functools import cached_property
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
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.provenance import Sources
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS, Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import FuelId, GridId
from methodologies.common.inputs.vehicles import InService
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, Unit, base_unit

BaselineConsumption = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "8.4 L/100km", per=SERVICE_DIMENSIONS)]
BaselineElectricity = Annotated[Quantity, Measured((ENERGY,), "0.05 kWh/km", per=SERVICE_DIMENSIONS)]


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
        faults: dict[Location, str] = {}
        for year, drawn in samples.items():
            seen = set()
            for position, vehicle_id in enumerate(drawn):
                vehicle = index_of(info).find(vehicle_id, "vehicles") or {}
                if vehicle_id in seen:
                    faults[str(year), position] = f"{shown(vehicle_id)} is drawn twice."
                elif "id" in info.data and vehicle.get("group") != info.data["id"]:
                    faults[str(year), position] = f"{shown(vehicle_id)} is not a vehicle of this group."
                seen.add(vehicle_id)
        refuse(faults)
        return samples


class Vehicle(InService):
    section = "vehicles"
    noun = "vehicle"
    shares_ids_with = ("vehicle_groups",)

    group: Annotated[Id, id_in("vehicle_groups")]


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
    readings: list[VehicleReading]

    @cached_property
    def members(self) -> dict[str, list[Vehicle]]:
        members: dict[str, list[Vehicle]] = {group.id: [] for group in self.vehicle_groups}
        for vehicle in self.vehicles:
            members[vehicle.group].append(vehicle)
        return members
