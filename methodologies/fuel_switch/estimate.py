"""The ex-ante estimate for a planned fuel switch."""

from methodologies.common.estimate.planning import (
    ESTIMATE,
    EstimateMethod,
    PlannedEmissions,
    for_these_days,
    planned_fuel,
)
from methodologies.common.fuels.use import FuelUse
from methodologies.common.year import Year
from methodologies.fuel_switch import equations
from methodologies.fuel_switch.inputs import SwitchPlan, SwitchProject
from methodologies.fuel_switch.profile import AFTER_COAL, PROCESS


def _estimate(year: Year[SwitchProject], plan: SwitchPlan) -> PlannedEmissions:
    place, fixed = plan.within(year.place), plan.within(ESTIMATE)
    one = fixed.count("processes", "n", "Processes", 1, "A plan's figures are for all of its processes together.")
    old_output = plan.stated("baseline_output", "Q_hist", "Output in a year before the switch", plan.baseline_output)
    old_use = plan.stated("baseline_use", "FC_hist", "Fuel in a year before the switch", plan.baseline_use)
    old = FuelUse.of(planned_fuel(year, plan, plan.baseline_fuel, "baseline_density"), fixed, [old_use])
    factor = equations.baseline_factor.giving(f"t/{old_output.unit}")(
        fixed, [old.emissions(equations.history_emissions)], old_output
    )

    yearly = plan.stated("output", "Q", "Planned output in a year", plan.output) if plan.output else old_output
    output = for_these_days(year, place, yearly, one, "output", "Planned output")
    replaced = FuelUse(old.values, place, equations.baseline_energy(place, old.energy, output, old_output))
    use = plan.stated("use", "FC", "New fuel in a year", plan.use)
    fuel = planned_fuel(year, plan, plan.fuel, "density")
    burnt = FuelUse.of(fuel, place, [for_these_days(year, place, use, one, "fuel", "Planned fuel")])
    baseline = equations.process_baseline(place, output, factor)
    ranges = AFTER_COAL if old.values.fuel.ipcc.family == "coal" else PROCESS
    return PlannedEmissions(
        baseline, burnt.emissions(equations.fuel_emissions), output, [replaced], [burnt], [use], ranges=ranges
    )


PLANNING = EstimateMethod("planned_processes", _estimate)
