"""The ex-ante estimate for a plan of electric or hybrid vehicles."""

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
from methodologies.common.sums import combined
from methodologies.common.year import Year
from methodologies.electric_vehicles import equations
from methodologies.electric_vehicles.inputs import VehiclePlan, VehicleProject, service_unit
from methodologies.electric_vehicles.profile import ranges_for


def _estimate(year: Year[VehicleProject], plan: VehiclePlan) -> PlannedEmissions:
    place, fixed = plan.within(year.place), plan.within(ESTIMATE)
    yearly = plan.stated("service", "S", "Planned service of a vehicle in a year", plan.service)
    number = plan.stated("vehicles", "n", "Planned vehicles", plan.vehicles)
    service = for_these_days(year, place, yearly, number, "service", "Planned service")

    fuel = planned_fuel(year, plan, plan.baseline_fuel, "baseline_density")
    stated = plan.stated(
        "baseline_consumption", "SFC_BL", "Planned baseline fuel per unit of service", plan.baseline_consumption
    )
    per_service = fuel.energy(fixed.at("baseline"), stated, "Baseline energy per unit of service", "SEC_BL")
    per = service_unit(plan.baseline_consumption).name
    ranges = ranges_for(per, per_service.to(f"MJ/{per}"), is_hybrid=bool(plan.consumption))
    replaced = FuelUse(fuel, place, equations.baseline_energy(place, service, per_service))

    uses = [plan.stated("electricity", "SEC_elec", "Electricity per unit of service", plan.electricity)]
    charged = planned_energy.named("electricity", "EC", "Planned electricity").giving("MWh")(place, uses[0], service)
    emissions, burnt = [equations.electricity_emissions(place, charged, planned_grid_factor(year, plan))], []
    if plan.consumption:
        uses.append(plan.stated("consumption", "SFC", "Fuel per unit of service", plan.consumption))
        per_service = fuel.energy(fixed, uses[1], "Energy from fuel per unit of service", "SEC")
        burnt.append(FuelUse(fuel, place, planned_energy(place, per_service, service)))
        emissions.append(burnt[0].emissions(equations.fuel_emissions))
    project = combined(place, "project", "PE_g,y", "Project emissions", emissions)
    return PlannedEmissions(
        replaced.emissions(equations.baseline_fuel_emissions),
        project,
        service,
        [replaced],
        burnt,
        uses,
        ranges=ranges,
        assets=plan.vehicles,
        electricity=((), [charged]),
    )


PLANNING = EstimateMethod("planned_vehicles", _estimate)
