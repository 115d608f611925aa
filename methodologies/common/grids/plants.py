"""The generation and emissions of a grid's power plants and units, as traced figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from methodologies.common.checks import Checks
from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.fuels.values import FuelValues
from methodologies.common.grids import equations
from methodologies.common.inputs.plants import Generator
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Grid
from methodologies.common.sums import add_up, combined
from methodologies.factors.ipcc import Estimate
from methodologies.trace.figures import Figure, Place
from methodologies.trace.titles import heading_of

_NO_DAYS = Span(date.max, date.min)  # the project's own deliveries say nothing about a power plant's fuel


@dataclass(frozen=True)
class PlantOutput:
    generation: Figure
    emissions: Figure


class PlantFigures:
    """A cache of the generation and emissions of a grid's plants and units, singly and as yearly totals."""

    def __init__(self, project: Project, grid: Grid) -> None:
        self.grid, self.checks, self._project = grid, Checks(), project
        self.place = grid.within(Place())
        self._totals: dict[tuple[int, bool], PlantOutput] = {}
        self._outputs: dict[str, PlantOutput] = {}
        self._fuels: dict[str, FuelValues] = {}
        self.years = sorted({plant.year for plant in grid.power_plants})

    def total(self, year: int, *, must_run: bool) -> PlantOutput:
        if (year, must_run) not in self._totals:
            numbered = enumerate(self.grid.power_plants)
            rows = [
                self.output(f"power_plants.{index}", plant)
                for index, plant in numbered
                if (plant.year, plant.must_run) == (year, must_run)
            ]
            place = self.place.at("plants", year, str(year)).at("must_run" if must_run else "others")
            mark, which = ("LCMR", "low-cost and must-run plants") if must_run else ("OM", "the other plants")
            self._totals[year, must_run] = PlantOutput(
                add_up(
                    place,
                    "generation",
                    f"EG_{mark}",
                    f"Generation of {which}",
                    [row.generation for row in rows],
                    "GWh",
                ),
                add_up(
                    place, "emissions", f"CO2_{mark}", f"Emissions of {which}", [row.emissions for row in rows], "t"
                ),
            )
        return self._totals[year, must_run]

    def totals(self, years: Sequence[int], *kinds: bool) -> list[PlantOutput]:
        return [self.total(year, must_run=kind) for year in years for kind in kinds]

    def output(self, field: str, plant: Generator) -> PlantOutput:
        if field not in self._outputs:
            self._outputs[field] = self._output(field, plant)
        return self._outputs[field]

    def _output(self, field: str, plant: Generator) -> PlantOutput:
        grid, of = self.grid, f"of {plant.title} in {plant.year}"
        generation = grid.stated(f"{field}.generation", "EG_m", f"Net generation {of}", plant.generation)
        if plant.co2:
            return PlantOutput(generation, grid.stated(f"{field}.co2", "CO2_m", f"Emissions {of}", plant.co2))
        place = self.place.at("plant", field, f"{plant.title}, {plant.year}")
        if plant.efficiency and plant.main_fuel and not plant.fuels:
            efficiency = grid.stated(f"{field}.efficiency", "η_m", f"Efficiency {of}", plant.efficiency)
            factor = self._fuel(plant.main_fuel).co2_factor
            return PlantOutput(generation, equations.emissions_by_efficiency(place, generation, factor, efficiency))
        burnt = (
            FuelUse.of(
                self._fuel(fuel), place, [grid.stated(f"{field}.fuels.{fuel}", "FC_m", f"Fuel “{fuel}” {of}", quantity)]
            )
            for fuel, quantity in sorted(plant.fuels.items())
        )
        return PlantOutput(
            generation, combined(place, "emissions", "CO2_m", "Emissions", [use.emissions() for use in burnt])
        )

    def _fuel(self, fuel_id: str) -> FuelValues:
        if fuel_id not in self._fuels:
            place = self.place.at("values_of", fuel_id, heading_of("fuel", fuel_id))
            fuel = self._project.fuel[fuel_id]
            self._fuels[fuel_id] = FuelValues(fuel, _NO_DAYS, "the power plants", place, self.checks, Estimate.LOWER)
        return self._fuels[fuel_id]
