"""The ex-ante estimate for planned buildings."""

from methodologies.buildings import retrofit
from methodologies.buildings.calculation import energy_savings
from methodologies.buildings.energy import EMISSIONS, EnergyTerm, EnergyUse, ScenarioEmissions, assess_on
from methodologies.buildings.inputs import BuildingPlan, BuildingProject
from methodologies.buildings.profile import BUILDING
from methodologies.common.estimate.equations import after_saving
from methodologies.common.estimate.planning import (
    EstimateMethod,
    PlannedEmissions,
    for_these_days,
    planned_fuel,
    planned_grid_factor,
)
from methodologies.common.fuels.use import FuelUse
from methodologies.common.sums import combined
from methodologies.common.year import Year
from methodologies.trace.figures import Figure, Place

_SYMBOLS = {"electricity": "EC", "fuel": "FC", "biomass": "B"}


def _estimate(year: Year[BuildingProject], plan: BuildingPlan) -> PlannedEmissions:
    place, number = plan.within(year.place), plan.stated("buildings", "n", "Planned buildings", plan.buildings)
    before: dict[str, Figure] = {}
    after: dict[str, Figure] = {}
    for name, symbol in _SYMBOLS.items():
        if quantity := getattr(plan, f"{name}_use"):
            yearly = plan.stated(f"{name}_use", symbol, f"Baseline {name} of a building in a year", quantity)
            saving = plan.stated(f"{name}_saving", "s", f"Expected saving of {name}", getattr(plan, f"{name}_saving"))
            before[name] = for_these_days(year, place.at("baseline"), yearly, number, name, f"Baseline {name}")
            after[name] = after_saving.named(name, f"{symbol}_PJ", f"Planned {name}")(place, before[name], saving)

    def side(
        here: Place, amounts: dict[str, Figure], title: str, symbol: str
    ) -> tuple[EnergyUse, ScenarioEmissions, Figure]:
        fuels = (
            [FuelUse.of(planned_fuel(year, plan, plan.fuel, "density"), here, [amounts["fuel"]])] if plan.fuel else []
        )
        use = EnergyUse(amounts.get("electricity"), amounts.get("biomass"), fuels)
        terms = assess_on(year, plan, plan.grid, lambda: planned_grid_factor(year, plan), here, use, title, symbol)
        return use, terms, combined(here, "emissions", f"{symbol}_i,y", f"{title} emissions", terms.of(*EMISSIONS), "t")

    old, baseline, baseline_emissions = side(place.at("baseline"), before, "Baseline", "BE")
    new, project, project_emissions = side(place, after, "Project", "PE")
    days = place.count(
        "building_days",
        "A",
        "Days of all buildings",
        plan.buildings * year.span.days,
        f"{plan.buildings:,} buildings, {year.span.during}.",
        "day",
    )
    leakage = retrofit.biomass_leakage(year, place, baseline, project, has_stoves=bool(plan.stoves))
    savings = energy_savings(place, [baseline], [project])
    return PlannedEmissions(
        baseline_emissions,
        project_emissions,
        days,
        old.fuels,
        new.fuels,
        leakage=leakage,
        savings=savings,
        ranges=None if plan.biomass_use else BUILDING,
        assets=plan.buildings,
        electricity=(baseline.of(EnergyTerm.ELECTRICITY), project.of(EnergyTerm.ELECTRICITY)),
    )


PLANNING = EstimateMethod("planned_buildings", _estimate)
