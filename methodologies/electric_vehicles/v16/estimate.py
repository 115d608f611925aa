"""The ex-ante estimate for planned vehicles under version 16.0."""

from dataclasses import replace

from methodologies.common.days import Span
from methodologies.common.estimate.equations import planned_energy
from methodologies.common.estimate.planning import (
    ESTIMATE,
    EstimateMethod,
    PlannedEmissions,
    for_these_days,
    planned_fuel,
    planned_grid_factor,
)
from methodologies.common.fuels.use import FuelUse
from methodologies.common.year import Year
from methodologies.electric_vehicles.equations import baseline_energy
from methodologies.electric_vehicles.profile import ranges_for
from methodologies.electric_vehicles.v16 import equations
from methodologies.electric_vehicles.v16.baseline import discounted, improvement_since
from methodologies.electric_vehicles.v16.constants import DEFAULT_GRID_FACTOR, DEFAULT_LOSSES
from methodologies.electric_vehicles.v16.electricity import grid_losses, takes_default
from methodologies.electric_vehicles.v16.in_operation import default_share
from methodologies.electric_vehicles.v16.inputs import VehiclePlanV16, VehicleProjectV16
from methodologies.trace.figures import Figure


def _estimate(year: Year[VehicleProjectV16], plan: VehiclePlanV16) -> PlannedEmissions:
    place, fixed = plan.within(year.place), plan.within(ESTIMATE)
    yearly = plan.stated("service", "D", "Planned distance of a vehicle in a year", plan.service)
    number = plan.stated("vehicles", "n", "Planned vehicles", plan.vehicles)
    distance = for_these_days(year, place, yearly, number, "distance", "Planned distance")
    if plan.attrition:
        distance = equations.distance_in_use(place, distance, default_share(year, place, plan.start.year))

    fuel = planned_fuel(year, plan, plan.baseline_fuel, "baseline_density")
    stated = plan.stated("baseline_consumption", "SFC_i", "Planned baseline consumption", plan.baseline_consumption)
    per_km = fuel.energy(fixed.at("baseline"), stated, "Baseline energy per kilometre", "SEC_BL,i")
    improvement = improvement_since(year, place, plan.stated("data_year", "y_data", "Year of the data", plan.data_year))
    factor = equations.baseline_factor(place, per_km, fuel.co2_factor, improvement)
    baseline = equations.group_baseline(place, factor, distance)

    uses = [plan.stated("electricity", "SEC_PJ,km", "Electricity per kilometre", plan.electricity)]
    factors, burnt = [equations.electricity_emissions(place, uses[0], *_grid(year, plan))], []
    if plan.consumption:
        uses.append(plan.stated("consumption", "SFC_PJ,km", "Fuel per kilometre", plan.consumption))
        energy = fuel.energy(fixed, uses[1], "Energy from fuel per kilometre", "SEC")
        factors.append(equations.fuel_emissions(place, energy, fuel.co2_factor))
        burnt.append(FuelUse(fuel, place, planned_energy(place, energy, distance)))
    project = equations.group_project(place, factors, distance)
    if plan.biofuel_share:
        share = plan.stated("biofuel_share", "b", "Share of biofuel in the baseline's fuel", plan.biofuel_share)
        baseline = discounted(place, baseline, project, share)
    return PlannedEmissions(
        baseline,
        project,
        distance,
        [FuelUse(fuel, place, baseline_energy(place, distance, per_km))],
        burnt,
        # No break-even with biofuel: its formula assumes a baseline that does not depend on the project's energy use.
        [] if plan.biofuel_share else uses,
        ranges=ranges_for("km", per_km.to("MJ/km"), is_hybrid=bool(plan.consumption)),
        assets=plan.vehicles,
        electricity=((), [planned_energy(place, uses[0], distance)]),
    )


def _grid(year: Year[VehicleProjectV16], plan: VehiclePlanV16) -> tuple[Figure, Figure]:
    """Return a plan's grid emission factor and transmission losses, fixed at the crediting period's first year."""
    if plan.grid is None:
        return planned_grid_factor(year, plan), DEFAULT_LOSSES
    first = replace(year, span=Span.year(year.project.crediting_period.start.year))
    is_default = takes_default(year.project, plan.grid, first.number)
    return DEFAULT_GRID_FACTOR if is_default else planned_grid_factor(year, plan), grid_losses(first, plan.grid)


PLANNING = EstimateMethod("planned_vehicles", _estimate)
