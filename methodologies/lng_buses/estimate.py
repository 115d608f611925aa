"""The ex-ante estimate for planned buses."""

from datetime import timedelta

from methodologies.common.days import Span
from methodologies.common.estimate.equations import planned_energy
from methodologies.common.estimate.planning import (
    ESTIMATE,
    EstimateMethod,
    PlannedEmissions,
    for_these_days,
    planned_fuel,
)
from methodologies.common.fuels.use import FuelUse
from methodologies.common.year import Year
from methodologies.lng_buses import equations
from methodologies.lng_buses.consumption import NO_IMPROVEMENT, improvement_since
from methodologies.lng_buses.inputs import OPTION_NAMES, BusPlan, BusProject
from methodologies.lng_buses.lifetime import DAYS_PER_YEAR, bus_lifetime, in_years, require_lifetime
from methodologies.lng_buses.profile import BUS
from methodologies.trace.figures import Choice, Figure, Option


def _remaining(project: BusProject, plan: BusPlan) -> Figure | None:
    place, lifetime = plan.within(ESTIMATE), bus_lifetime(project)
    if plan.mean_age:
        lifetime = equations.lifetime(
            place, plan.stated("mean_age", "a_mean", "Mean age of baseline buses", in_years(plan.mean_age))
        )
    if plan.replaced_bus_age is None or lifetime is None:
        return None
    age = plan.stated("replaced_bus_age", "a_k", "Age of the replaced buses", in_years(plan.replaced_bus_age))
    return equations.remaining_days(place, lifetime, age, DAYS_PER_YEAR)


def _window(project: BusProject, plan: BusPlan) -> Span:
    if (remaining := _remaining(project, plan)) is None:
        return plan.counts
    return plan.counts & Span(plan.start, plan.start + timedelta(days=max(remaining.value, 0) - 1))


def _improvement(year: Year[BusProject], plan: BusPlan) -> Figure:
    """Return the improvement factor that monitoring will have under the plan's option (para 12)."""
    if plan.option == "control_group":
        return NO_IMPROVEMENT
    assert plan.data_year
    data_year = plan.stated("data_year", "y_data", "Year of the planned baseline's data", plan.data_year)
    return improvement_since(year, plan.within(year.place), data_year)


def _estimate(year: Year[BusProject], plan: BusPlan) -> PlannedEmissions:
    place, fixed = plan.within(year.place), plan.within(ESTIMATE)
    yearly = plan.stated("distance", "TD", "Planned distance of a bus in a year", plan.distance)
    distance = for_these_days(
        year, place, yearly, plan.stated("buses", "n", "Planned buses", plan.buses), "distance", "Planned distance"
    )
    if remaining := _remaining(year.project, plan):
        counts = Option(
            f"The buses of {plan.title}", "Until the replaced ones would have left service.", True, remaining
        )
        distance = distance.noting(Choice("How long do they count?", [counts]))
    elif plan.replaced_bus_age is not None:
        require_lifetime(year)

    diesel = planned_fuel(year, plan, plan.baseline_fuel, "baseline_density")
    stated = plan.stated(
        "baseline_consumption", "SFC_BL", "Planned baseline fuel per kilometre", plan.baseline_consumption
    )
    per_km = diesel.energy(fixed.at("baseline"), stated, "Baseline energy per kilometre", "SEC_BL")
    improvement = _improvement(year, plan)
    factor = equations.baseline_factor(place, per_km, diesel.co2_factor, improvement)
    if plan.option:
        named = Option(OPTION_NAMES[plan.option], f"As {plan.title} names it.", True, improvement)
        factor = factor.noting(Choice("Which option gives the fuel per km?", [named]))
    replaced = FuelUse(diesel, place, equations.baseline_energy(place, per_km, improvement, distance))

    lng = planned_fuel(year, plan, plan.fuel, "density")
    use = plan.stated("consumption", "SFC_LNG", "LNG per kilometre", plan.consumption)
    burnt = FuelUse(
        lng, place, planned_energy(place, lng.energy(fixed, use, "LNG energy per kilometre", "SEC"), distance)
    )
    baseline = equations.route_baseline.named("baseline", "BE_i,y", "Baseline emissions")(place, factor, distance)
    return PlannedEmissions(
        baseline,
        burnt.emissions(equations.lng_emissions),
        distance,
        [replaced],
        [burnt],
        [use],
        ranges=BUS,
        assets=plan.buses,
    )


PLANNING = EstimateMethod("planned_buses", _estimate, _window, all_lng=True)
