"""A building's energy use and emissions, worked out alike for the baseline, the project and comparison buildings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

from methodologies.buildings import equations
from methodologies.buildings.inputs import Building, BuildingProject
from methodologies.buildings.text import BOUGHT_HEAT
from methodologies.common.checks import MISSING, warning
from methodologies.common.fuels.use import FuelUse
from methodologies.common.fuels.values import GROSS_TO_NET_OTHER
from methodologies.common.grids.losses import USUAL_LOSSES, losses_of
from methodologies.common.inputs.records import Record, stated
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.wording import write_percent

GRID_LOSSES = constant("grid_losses")
HIGHEST_USUAL_LOSSES = USUAL_LOSSES.high  # a released name, which other programs may import
OFF_GRID_LOSSES = constant("off_grid_losses")
BIOMASS_CALORIFIC_VALUE = constant("biomass_calorific_value")
PROJECTED_FACTOR = constant("biomass_projected_factor")

GROSS_HEAT = warning(
    "fuel.gross_heat",
    "Bought heat stated to be gross",
    "District heat or cooling has the energy basis “gross”, which only a fuel that is burnt can have.",
)


class EnergyTerm(Enum):
    """A total kept for each building: emissions from electricity, biomass or fuel (equation 1), or energy used."""

    ELECTRICITY_EMISSIONS = "emissions from electricity"
    BIOMASS_EMISSIONS = "emissions from non-renewable biomass"
    FUEL_EMISSIONS = "emissions from fuel"
    ELECTRICITY = "electricity"
    THERMAL_ENERGY = "energy from fuel and biomass"


EMISSIONS = (EnergyTerm.ELECTRICITY_EMISSIONS, EnergyTerm.BIOMASS_EMISSIONS, EnergyTerm.FUEL_EMISSIONS)
ENERGIES = (EnergyTerm.ELECTRICITY, EnergyTerm.THERMAL_ENERGY)


@dataclass(frozen=True)
class EnergyUse:
    electricity: Figure | None = None
    biomass: Figure | None = None
    fuels: Sequence[FuelUse] = ()
    generation: Figure | None = None  # electricity made on the site without fuel, and used there


@dataclass(frozen=True)
class ScenarioEmissions:
    """One building's emissions and energy in one scenario, baseline or project, by `EnergyTerm`."""

    accounts: Mapping[EnergyTerm, Sequence[Figure]] = field(default_factory=dict)

    def of(self, *accounts: EnergyTerm) -> list[Figure]:
        return [figure for account in accounts for figure in self.accounts.get(account, ())]


def biomass_parameter(name: str, symbol: str, label: str, value: Quantity | float) -> Figure:
    return stated(Place().at("biomass"), Address("biomass", field=name), symbol, label, value)


def assess(
    year: Year[BuildingProject], building: Building, place: Place, use: EnergyUse, side: str, symbol: str
) -> ScenarioEmissions:
    """Calculate the emissions and energy of `use`, with the emission factor and losses of the building's grid.

    `side` (such as "Baseline") begins the figures' labels, and `symbol` (such as "BE") begins their symbols.
    """
    return assess_on(year, building, building.grid, lambda: year.grid_factor(building.grid), place, use, side, symbol)


def assess_on(
    year: Year[BuildingProject],
    building: Record,
    grid_id: str | None,
    grid_factor: Callable[[], Figure],
    place: Place,
    use: EnergyUse,
    side: str,
    symbol: str,
) -> ScenarioEmissions:
    def named(account: EnergyTerm, subscript: str) -> tuple[str, str, str]:
        return account.name.lower(), f"{symbol}_{subscript}", f"{side} {account.value}"

    burn = equations.fuel_emissions.named(*named(EnergyTerm.FUEL_EMISSIONS, "th"))
    accounts = {
        EnergyTerm.FUEL_EMISSIONS: [_fuel_emissions(year, fuel, burn) for fuel in use.fuels],
        EnergyTerm.THERMAL_ENERGY: [fuel.energy for fuel in use.fuels],
    }
    if electricity := _all_electricity(place, use):
        emit = equations.electricity_emissions.named(*named(EnergyTerm.ELECTRICITY_EMISSIONS, "elec"))
        accounts[EnergyTerm.ELECTRICITY] = [electricity]
        accounts[EnergyTerm.ELECTRICITY_EMISSIONS] = [emit(place, electricity, grid_factor(), _losses(year, grid_id))]
    if use.biomass:
        emit = equations.biomass_emissions.named(*named(EnergyTerm.BIOMASS_EMISSIONS, "NRB"))
        fraction, factor = _biomass_factors(year, building)
        accounts[EnergyTerm.THERMAL_ENERGY].append(
            equations.biomass_energy(place, use.biomass, BIOMASS_CALORIFIC_VALUE)
        )
        accounts[EnergyTerm.BIOMASS_EMISSIONS] = [emit(place, use.biomass, fraction, BIOMASS_CALORIFIC_VALUE, factor)]
    return ScenarioEmissions(accounts)


def _all_electricity(place: Place, use: EnergyUse) -> Figure | None:
    if use.generation is None:
        return use.electricity
    supplied = [use.electricity] if use.electricity else []
    return equations.electricity_with_generation(place, supplied, use.generation)


def _fuel_emissions(year: Year[BuildingProject], use: FuelUse, burn: Equation) -> Figure:
    """Return a fuel's emissions. For bought heat or cooling, also warn of entries that only suit a fuel."""
    fuel = use.values.fuel
    if not fuel.is_district_energy:
        return use.emissions(burn)
    what = fuel.ipcc.name.lower()
    for key, label in (("ncv", "calorific value"), ("density", "density")):
        if getattr(fuel, key):
            year.checks.ignored(fuel, key, f"is {what}, which is read as energy, so its {label} is not used")
    if fuel.energy_basis == "gross":
        year.checks.add(
            GROSS_HEAT,
            f"{fuel.title} is stated to be read in gross energy, so only {write_percent(GROSS_TO_NET_OTHER.value)} of "
            f"it counts. A meter of {what} reads the energy that is delivered, which is net. Remove the basis.",
            fuel.address("energy_basis"),
        )
    return use.emissions(burn).noting(BOUGHT_HEAT)


def _losses(year: Year[BuildingProject], grid_id: str | None) -> Figure:
    if grid_id is None:
        return GRID_LOSSES
    grid = year.project.grid[grid_id]
    return losses_of(grid, year.number, year.checks, default=GRID_LOSSES, off_grid=OFF_GRID_LOSSES, cited="para 18")


def _biomass_factors(year: Year[BuildingProject], building: Record) -> tuple[Figure, Figure]:
    biomass = year.project.biomass
    if biomass is None:
        message = (
            f"The calculation of {building.title} {year.span.during} involves biomass. "
            "Enter the fraction of it that is not renewable (fnrb)."
        )
        return year.checks.block(MISSING, message, Address("biomass", field="fnrb"), year.span), PROJECTED_FACTOR
    fraction = biomass_parameter("fnrb", "f_NRB", "Non-renewable fraction of the biomass", biomass.fnrb)
    if biomass.ef_projected is None:
        return fraction, PROJECTED_FACTOR
    return fraction, biomass_parameter(
        "ef_projected", PROJECTED_FACTOR.symbol, PROJECTED_FACTOR.label, biomass.ef_projected
    )
