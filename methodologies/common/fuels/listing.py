"""The columns of the list of fuels, which show the values that `FuelValues` would take."""

from functools import partial

from methodologies.common.inputs.listing import MISSING_VALUE, ListColumn, ListedValue
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, Estimate, Property
from methodologies.trace.wording import write_count, write_quantity


def fuel_columns(estimate: Estimate, *, sampled_coal_needs_tests: bool) -> list[ListColumn]:
    """Return the columns for a methodology that takes the column `estimate` of IPCC's tables."""

    def value(of: Property, project: Project, fuel: Fuel) -> ListedValue:
        needs_tests = sampled_coal_needs_tests and of is CO2_FACTOR and bool(fuel.sampled)
        listed = _without_deliveries(of, project, fuel, estimate, needs_tests and fuel.ipcc.family == "coal")
        stating = sum(bool(getattr(delivery, of.name) and delivery.quantity.amount) for delivery in fuel.deliveries)
        if not stating:
            return listed
        deliveries = write_count(stating, "delivery", "deliveries")
        if listed.text == MISSING_VALUE:
            return ListedValue(f"From {deliveries}")
        return ListedValue(listed.text, f"{listed.note or 'Stated'}. Values from {deliveries} go first")

    return [
        ListColumn("ncv", "Calorific value", partial(value, CALORIFIC_VALUE)),
        ListColumn("ef", "CO₂ factor", partial(value, CO2_FACTOR)),
        ListColumn("density", "Density", _density),
    ]


def _without_deliveries(
    of: Property, project: Project, fuel: Fuel, estimate: Estimate, needs_tests: bool
) -> ListedValue:
    if stated := getattr(fuel, of.name):
        return ListedValue.of(stated, "Gross" if of is CALORIFIC_VALUE and fuel.energy_basis == "gross" else "")
    if fuel.is_district_energy:
        if of is CALORIFIC_VALUE:
            return ListedValue("Not needed", "It is read as energy")
        return ListedValue(MISSING_VALUE, "Enter the supplier's factor")
    if needs_tests:
        return ListedValue(MISSING_VALUE, "A sampled coal needs its test results")
    if estimate is not Estimate.DEFAULT and not fuel.ipcc.bounds_checked:
        return ListedValue(MISSING_VALUE, f"IPCC's {estimate} is unconfirmed")
    values = fuel.ipcc.values[of]
    note = "IPCC default"
    if estimate is not Estimate.DEFAULT:
        note += f", {estimate}"
    elif _feeds_a_power_plant(project, fuel):
        note += ". Power plants take its lower bound"
    return ListedValue(write_quantity(values[estimate], of.unit), note)


def _feeds_a_power_plant(project: Project, fuel: Fuel) -> bool:
    plants = (plant for grid in project.grids for plant in (*grid.power_plants, *grid.power_units))
    return any(fuel.id in (*plant.fuels, plant.main_fuel) for plant in plants)


def _density(project: Project, fuel: Fuel) -> ListedValue:
    if fuel.density:
        return ListedValue.of(fuel.density)
    return ListedValue("Not needed" if fuel.is_district_energy else "Not stated")
