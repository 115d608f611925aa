"""The calculation of one year's emissions for a fleet of electric and hybrid vehicles."""

from collections.abc import Sequence

from methodologies.common.fuels.use import FuelUse
from methodologies.common.sums import by_dimension, combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.electric_vehicles import equations
from methodologies.electric_vehicles.fleet import VehicleInYear
from methodologies.electric_vehicles.inputs import VehicleGroup, VehicleProject
from methodologies.electric_vehicles.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.electric_vehicles.service import SAMPLED_ENERGY, GroupService
from methodologies.electric_vehicles.text import TEXT
from methodologies.trace.figures import Figure, Place


def calculate_year(year: Year[VehicleProject]) -> Emissions:
    groups = [_Group(year, group) for group in year.project.vehicle_groups]
    parts = [group.calculate() for group in groups if group.is_active]
    replaced = [use for group in groups for use in group.replaced]
    burnt = [use for group in groups for use in group.burnt]
    return Emissions(
        baseline=equations.baseline(year.place, [part.baseline for part in parts if part.baseline]),
        project=equations.project(year.place, [part.project for part in parts]),
        leakage=leakage_upstream(year, replaced, burnt),
        parts=parts,
        activity=[service for group in groups for service in group.service],
    )


class _Group:
    """The calculation of one vehicle group's baseline and project emissions in a year."""

    def __init__(self, year: Year[VehicleProject], group: VehicleGroup) -> None:
        self._year = year
        self._group = group
        self._place = group.within(year.place)
        self._service = GroupService(year, group)
        self.service: list[Figure] = []
        self.replaced: list[FuelUse] = []
        self.burnt: list[FuelUse] = []

    @property
    def is_active(self) -> bool:
        return bool(self._service.members) or self._service.fleet.has_group_readings

    def calculate(self) -> PartEmissions:
        year, group, place = self._year, self._group, self._place
        service = self._service.given()
        self.service = [service.amount]
        baseline, baseline_energies = self._baseline(service.amount)

        if group.energy_from_sample and group.samples is None:
            year.checks.ignored(group, "energy_from_sample", "is not sampled, so its energy cannot come from a sample")
        if group.energy_from_sample and service.drawn is not None:
            electricity, fuels = self._energy_from_sample(service.drawn, service.scale)
        else:
            electricity, fuels = self._service.fleet.energy_of(self._service.members, with_group=True)
        self.burnt = year.burn(place, fuels)
        emissions = [use.emissions(equations.fuel_emissions) for use in self.burnt]
        if electricity:
            charged = combined(place, "electricity", "EC", "Electricity used", electricity, "MWh")
            emissions.insert(0, equations.electricity_emissions(place, charged, year.grid_factor(group.grid)))

        operation = Operation(
            [(member.vehicle, member.window) for member in self._service.members],
            service.amount,
            baseline_fuel=baseline_energies[:1],
            baseline_electricity=baseline_energies[1:],
            consumption=baseline_energies[0],
            shared=group,
            sample=None if service.drawn is None else {member.vehicle.id for member in service.drawn},
            energy_from_sample=bool(group.energy_from_sample and service.drawn is not None),
        )
        project = combined(place, "project", "PE_g,y", "Project emissions", emissions, "t")
        return PartEmissions(group, baseline, project, operation)

    def _baseline(self, service: Figure) -> tuple[Figure, list[Figure]]:
        """Return the group's baseline emissions, and a list of the energy that the baseline vehicles would have used.

        The list has the energy from fuel, followed by the electricity if the baseline vehicle uses any.
        """
        year, group, vehicle = self._year, self._group, self._group.baseline
        place, fuel = self._place.at("baseline_vehicle"), year.fuel(vehicle.fuel)
        consumption = group.stated(
            "baseline.consumption", "SFC_BL", "Baseline fuel per unit of service", vehicle.consumption
        )
        per_service = fuel.energy(place, consumption, "Baseline energy per unit of service", "SEC_BL")
        self.replaced = [FuelUse(fuel, place, equations.baseline_energy(place, service, per_service))]
        energies = [self.replaced[0].energy]
        emissions = [self.replaced[0].emissions(equations.baseline_fuel_emissions)]
        if vehicle.electricity:
            label = "Baseline electricity per unit of service"
            per_service = group.stated("baseline.electricity", "SEC_elec,BL", label, vehicle.electricity)
            used = equations.baseline_energy.named("electricity", "EC_BL,g,y", "Baseline electricity").giving("MWh")
            energies.append(used(place, service, per_service))
            emitted = equations.electricity_emissions.named(
                "electricity_emissions", "BE_elec,g,y", "Baseline emissions from electricity"
            ).citing(TEXT.cite("4"))
            emissions.append(emitted(place, energies[-1], year.grid_factor(group.grid)))
        return combined(self._place, "baseline", "BE_g,y", "Baseline emissions", emissions, "t"), energies

    def _energy_from_sample(
        self, drawn: list[VehicleInYear], scale: Figure
    ) -> tuple[list[Figure], dict[str, list[Figure]]]:
        year, group = self._year, self._group
        year.checks.add(
            SAMPLED_ENERGY,
            f"The energy of {group.title} is scaled up from its sample, although para 9 wants all vehicles "
            "monitored. Give the approval of this deviation.",
            group.address("energy_from_sample"),
        )
        electricity, fuels = self._service.fleet.energy_of(drawn, with_group=False)
        return (
            _scaled(self._place.at("electricity"), electricity, scale),
            {fuel: _scaled(self._place.at("fuel", fuel), quantities, scale) for fuel, quantities in fuels.items()},
        )


def _scaled(place: Place, quantities: Sequence[Figure], scale: Figure) -> list[Figure]:
    return [equations.scaled_from_sample(here, parts, scale) for here, parts in by_dimension(place, quantities)]
