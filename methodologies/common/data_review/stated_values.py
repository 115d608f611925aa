"""The search for implausible values among a project's entries, such as a consumption of 2.3 L/km.

It needs no readings and no period, so a form can warn of a value as it is saved. It holds values against the same
ranges as the calculation's warnings do, and guesses what was meant.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from methodologies.common.data_review.implausible import (
    ImplausibleValue,
    doubt_quantities,
    doubt_shares,
    fuel_named,
)
from methodologies.common.data_review.profile import ReviewProfile
from methodologies.common.fuels import ranges
from methodologies.common.fuels.ranges import ValueOutOfRange
from methodologies.common.fuels.values import gross_to_net
from methodologies.common.grids.losses import USUAL_LOSSES
from methodologies.common.inputs.plans import Plan, PlanOnGrid
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Fuel, Grid
from methodologies.common.year import GRID_FACTORS
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, Property
from methodologies.trace.figures import Counted, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit

# The keys under which a plan may state a density, with the key of the fuel that it is for.
_PLANNED_DENSITIES = {"baseline_density": "baseline_fuel", "density": "fuel"}


def implausible_values(project: Project, profile: ReviewProfile | None) -> Iterator[ImplausibleValue]:
    """Yield each value of the project's entries that lies outside its usual range."""
    for fuel in project.fuels:
        yield from _of_fuel(fuel)
    for grid in project.grids:
        yield from _of_grid(grid)
    for _, entries in project:
        if isinstance(entries, list) and entries and isinstance(entries[0], Plan):
            for plan in entries:
                yield from _of_plan(project, plan)
    if profile:
        yield from profile.implausible_values(project)


def _of_fuel(fuel: Fuel) -> Iterator[ImplausibleValue]:
    holders = {"": "", **{f"deliveries.{at}.": " of a delivery" for at in range(len(fuel.deliveries))}}
    for path, whose in holders.items():
        for of, what in ((CALORIFIC_VALUE, "calorific value"), (CO2_FACTOR, "CO₂ factor")):
            yield from doubt_quantities(fuel, path + of.name, what + whose, partial(_test_property, fuel, of))
    yield from doubt_quantities(fuel, "density", "density", partial(_test_density, fuel))


def _of_grid(grid: Grid) -> Iterator[ImplausibleValue]:
    for key in ("factor", "factors"):
        yield from doubt_quantities(grid, key, "emission factor", _test_grid_factor)
    for key in ("losses", "losses_by_year"):
        yield from doubt_shares(grid, key, "share of technical losses", USUAL_LOSSES)


def _of_plan(project: Project, plan: Plan) -> Iterator[ImplausibleValue]:
    if isinstance(plan, PlanOnGrid):
        yield from doubt_quantities(plan, "grid_factor", "grid factor", _test_grid_factor)
    for key, fuel_key in _PLANNED_DENSITIES.items():
        if getattr(plan, key, None) and (name := getattr(plan, fuel_key, None)):
            fuel = fuel_named(project, name)
            yield from doubt_quantities(plan, key, f"density of {name}", partial(_test_density, fuel))


def _test_property(fuel: Fuel, of: Property, value: Quantity) -> ValueOutOfRange | None:
    if of is CALORIFIC_VALUE and fuel.is_district_energy:
        return None
    if of is CALORIFIC_VALUE and fuel.energy_basis == "gross":
        value = Quantity(value.amount * Decimal(gross_to_net(fuel).value), value.unit)
    if ranges.density_outside_range(fuel):  # that has a warning of its own, and would mislead here
        fuel = fuel.model_copy(update={"density": None})
    return ranges.outside_range(fuel, of, Place().given(of.name, of.symbol, of.label, value, Counted("")))


def _test_density(fuel: Fuel, density: Quantity) -> ValueOutOfRange | None:
    return ranges.density_outside_range(fuel.model_copy(update={"density": density}))


def _test_grid_factor(factor: Quantity) -> ValueOutOfRange | None:
    return ranges.compared(factor.to(unit(GRID_FACTORS.unit)), GRID_FACTORS, "the usual range", float(factor.amount))
