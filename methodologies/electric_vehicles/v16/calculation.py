"""One year of a fleet of electric and hybrid vehicles under version 16.0."""

from collections.abc import Mapping

from methodologies.common.sums import add_up, combined
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.electric_vehicles.equations import baseline_energy
from methodologies.electric_vehicles.fleet import Fleet, VehicleInYear
from methodologies.electric_vehicles.v16 import equations, text
from methodologies.electric_vehicles.v16.baseline import BaselineConsumption, discounted, require_comparable
from methodologies.electric_vehicles.v16.electricity import grid_factor, grid_losses
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.electric_vehicles.v16.monitored import GroupMonitoring, Monitored
from methodologies.trace.figures import Figure
from methodologies.trace.titles import heading_of
from methodologies.trace.units import unit


def calculate_year(year: Year[VehicleProjectV16]) -> Emissions:
    parts = []
    for group in year.project.vehicle_groups:
        fleet = Fleet(year, group, unit("km"))
        if (monitoring := GroupMonitoring(year, group, fleet)).is_active:
            parts.append(_group(year, group, fleet, monitoring))
    return Emissions(
        baseline=equations.baseline(year.place, [part.baseline for part in parts if part.baseline]),
        project=equations.project(year.place, [part.project for part in parts]),
        leakage=[],  # para 44
        parts=parts,
        activity=[part.operation.activity for part in parts if part.operation and part.operation.activity],
    )


def _group(
    year: Year[VehicleProjectV16], group: VehicleGroupV16, fleet: Fleet, monitoring: GroupMonitoring
) -> PartEmissions:
    require_comparable(year, group)
    place, consumption = group.within(year.place), BaselineConsumption(year, group)
    factor = consumption.emissions_per_km()

    def gains(per_km: Mapping[str, Figure]) -> bool:
        return factor.value > sum(emitted.value for emitted in _emissions_of(year, group, per_km))

    monitored = monitoring.result(gains)
    distance = monitored.distance
    baseline = equations.group_baseline(place, factor, distance)
    if distance.value == 0 and not monitored.per_km:
        project = _idle_emissions(year, group, monitored)
    else:
        project = equations.group_project(place, _emissions_of(year, group, monitored.per_km), distance)
    if share := group.baseline.biofuel_share:
        stated = group.stated("baseline.biofuel_share", "b", "Share of biofuel in the baseline's fuel", share)
        baseline = discounted(place, baseline, project, stated)

    is_sampled = group.samples is not None
    displaced = baseline_energy(place, distance, consumption.energy_per_km)
    operation = Operation(
        [(member.vehicle, member.window) for member in _reviewed(year, group, fleet)],
        distance,
        baseline_fuel=[displaced],
        consumption=displaced,
        shared=group,
        sample={member.vehicle.id for member in fleet.drawn} if is_sampled else None,
        energy_from_sample=is_sampled,
        sample_scale=monitored.sample_scale,
    )
    return PartEmissions(group, baseline, project, operation)


def _reviewed(year: Year[VehicleProjectV16], group: VehicleGroupV16, fleet: Fleet) -> list[VehicleInYear]:
    """Return the vehicles that the data review shows: all, or only the sampled ones if the group has `sales`."""
    if not (group.sales and fleet.drawn and group.samples):
        return fleet.members
    # A row of the data review cannot skip a year, so a vehicle sampled in 2024 and 2026 is also shown in 2025.
    so_far = {name for drawn_in, names in group.samples.items() if drawn_in <= year.number for name in names}
    from_now = {name for drawn_in, names in group.samples.items() if drawn_in >= year.number for name in names}
    shown = so_far & from_now
    return [member for member in fleet.members if member.vehicle.id in shown]


def _emissions_of(
    year: Year[VehicleProjectV16], group: VehicleGroupV16, energies: Mapping[str, Figure], *, per_km: bool = True
) -> list[Figure]:
    """Return a list with one figure of project emissions for each item in `energies` (equation 6).

    The keys of `energies` are fuel ids, or "" for electricity.
    The energies and the emissions are per km, or totals for the year if `per_km` is false.
    """
    emissions = []
    for fuel, energy in energies.items():
        place = group.within(year.place)
        emitted = equations.fuel_emissions if fuel else equations.electricity_emissions
        if not per_km:
            emitted = emitted.named(emitted.name, "PE", emitted.label.removesuffix(" per kilometre")).giving("t")
        if fuel:
            emissions.append(
                emitted(place.at("use_of", fuel, heading_of("fuel", fuel)), energy, year.fuel(fuel).co2_factor)
            )
        else:
            emissions.append(emitted(place, energy, grid_factor(year, group.grid), grid_losses(year, group.grid)))
    return emissions


def _idle_emissions(year: Year[VehicleProjectV16], group: VehicleGroupV16, monitored: Monitored) -> Figure:
    place = group.within(year.place)
    used = {
        fuel: combined(place, "electricity", "EC", "Electricity used", figures, "MWh")  # a fuel has just one figure
        for fuel, figures in monitored.idle_energy.items()
        if figures
    }
    emissions = _emissions_of(year, group, used, per_km=False)
    return add_up(place, "project", "PE_i,y", "Project emissions of a group", emissions, "t").noting(text.IDLE_ENERGY)
