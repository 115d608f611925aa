"""Vehicle groups, vehicles and their readings."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Annotated, Any, Literal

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
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plans import ASSUMED_DENSITY, Count, PlannedFuel, PlanOnGrid, fuel_or_type
from methodologies.common.inputs.project import Project, Replaced, replaced_units
from methodologies.common.inputs.provenance import Sources
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS, Measure, ReadFor, Reading
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.specs import Fieldset, PresenceCheckbox, ShowWhen, Step, optional, required
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.common.inputs.supplies import Density, FuelId, GridId
from methodologies.common.inputs.usual_fuels import DIESEL, GASOLINE, LPG, NATURAL_GAS
from methodologies.common.inputs.vehicles import InService
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, Unit, base_unit

BaselineConsumption = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "8.4 L/100km", per=SERVICE_DIMENSIONS)]
BaselineElectricity = Annotated[Quantity, Measured((ENERGY,), "0.05 kWh/km", per=SERVICE_DIMENSIONS)]
YearlyService = Annotated[Quantity, Measured(SERVICE_DIMENSIONS, "25000 km", positive=True)]


def service_unit(per_service: Quantity) -> Unit:
    service = per_service.unit.as_consumption.denominator
    assert service
    return base_unit(service.dimension)


class BaselineVehicle(Input):
    fuel: FuelId = required("Fuel", missing="the fuel of the baseline vehicles")
    consumption: BaselineConsumption = required("Consumption")
    electricity: BaselineElectricity | None = optional("Electricity", "Only if it would have used any.")

    @field_validator("electricity")
    @classmethod
    def _same_service(cls, electricity: Quantity, info: ValidationInfo) -> Quantity:
        consumption = info.data.get("consumption")
        if consumption and service_unit(consumption) != service_unit(electricity):
            raise ValueError(f"Must be per {service_unit(consumption)}, like the consumption.")
        return electricity


Samples = dict[YearKey, list[Annotated[Id, id_in("vehicles")]]]
IF_SAMPLED = ShowWhen("sampled")


def drawn_vehicles(switch_label: str, switch_hint: str) -> Any:
    """Return the field for a group's `samples`, with its checkbox. Even an empty `{}` marks the group as sampled."""
    return optional(
        "Samples by year",
        "The ids of the drawn vehicles. Once the group is saved, Tonnetrace can draw them with a recorded seed.",
        item="Drawn for {}",
        folded=True,
        when=IF_SAMPLED,
        switch=PresenceCheckbox("sampled", switch_label, switch_hint),
    )


class BaseVehicleGroup(Record):
    """A group of similar project vehicles, with the baseline vehicle that would have been used in their place."""

    section = "vehicle_groups"
    noun = "group"
    shares_ids_with = ("vehicles",)
    step = Step.BASELINE
    essential = True

    kind: Literal["electric", "hybrid"] = required("Kind of vehicle")
    grid: GridId = required("Grid", missing="the grid")
    baseline: Input  # each version has its own
    samples: Samples | None = drawn_vehicles("Service is read for a sample of the vehicles", "Para 8.")
    sample_seeds: dict[YearKey, Annotated[Whole, Field(ge=0, lt=2**53)]] = optional(
        "Seeds",
        "The seed of each year's draw, so that the draw can be repeated.",
        default={},
        item="Seed for {}",
        editable=False,
        when=ShowWhen("sampled", clears=True),
    )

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


class VehicleGroup(BaseVehicleGroup):
    list_display = ("kind", "grid", "baseline.fuel", "baseline.consumption")
    fieldsets = (Fieldset("Monitoring", ("samples", "energy_from_sample")),)

    baseline: BaselineVehicle = required(
        "Baseline vehicle", "What would have given the same service, per km, passenger-km or tonne-km.", paragraph="4"
    )
    energy_from_sample: Flag | None = optional(
        "Energy too is read only for the sample", "This deviates from para 9, and needs approval.", when=IF_SAMPLED
    )
    sources: Sources = {}

    def missing_values(self, project: Project) -> Iterator[MissingValue]:
        return project.fuel[self.baseline.fuel].missing_density(self.baseline.consumption)


class Vehicle(InService):
    """Every vehicle of the project is listed, also those outside a sample."""

    section = "vehicles"
    noun = "vehicle"
    shares_ids_with = ("vehicle_groups",)
    list_display = ("group", "in_service", "retired")
    copied = ("group", "in_service")
    fieldsets = (Fieldset("", ("in_service", "retired", "units_replaced")),)

    group: Annotated[Id, id_in("vehicle_groups")] = required("Group", missing="a vehicle group")
    units_replaced: Replaced | None = replaced_units("Unless stated, 1. Enter 0 for one that was added to the fleet.")


class VehiclePlan(PlanOnGrid):
    section = "planned_vehicles"
    list_display = ("vehicles", "start", "service")
    fieldsets = (
        Fieldset("Without the project", ("baseline_fuel", "baseline_consumption", "baseline_density")),
        Fieldset("With the project", ("electricity", "consumption", "grid", "grid_factor")),
    )

    vehicles: Count = required("Number of vehicles")
    service: YearlyService = required("Service of a vehicle in a year")
    baseline_fuel: PlannedFuel = fuel_or_type("Baseline fuel")
    baseline_consumption: BaselineConsumption = required("Baseline consumption")
    baseline_density: Density | None = ASSUMED_DENSITY
    electricity: BaselineElectricity = required("Electricity")
    consumption: BaselineConsumption | None = optional("Fuel of a hybrid", "It burns the baseline fuel.")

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


class BaseVehicleProject(Project):
    usual_fuels = (GASOLINE.as_ticked(), DIESEL, LPG, NATURAL_GAS)

    vehicle_groups: Sequence[BaseVehicleGroup]  # each version narrows it to a list of its own kind
    vehicles: Sequence[Vehicle]
    readings: list[VehicleReading]

    @cached_property
    def members(self) -> dict[str, list[Vehicle]]:
        """Return the vehicles of each group, by the group's id."""
        members: dict[str, list[Vehicle]] = {group.id: [] for group in self.vehicle_groups}
        for vehicle in self.vehicles:
            members[vehicle.group].append(vehicle)
        return members


class VehicleProject(BaseVehicleProject):
    has_scrapping_register = True

    vehicle_groups: list[VehicleGroup]
    vehicles: list[Vehicle]
    planned_vehicles: list[VehiclePlan] = []

    def distributed(self) -> Iterator[tuple[date, int]]:
        for vehicle in self.vehicles:
            yield vehicle.in_service, 1 if vehicle.units_replaced is None else vehicle.units_replaced
