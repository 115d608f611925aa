from typing import Annotated

from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, Terms, total
from methodologies.trace.sources import Citation

_GROSS = Citation("Usual practice for converting gross to net energy", confirmed=False)

Amount = Annotated[Term, "FC"]
Energy = Annotated[Term, "E"]
CalorificValue = Annotated[Term, "NCV"]
Density = Annotated[Term, "ρ"]


@equation("FC_mass", "t")
def mass_of_fuel(volume: Annotated[Term, "FC_volume"], density: Density) -> Term:
    """Fuel by mass."""
    return volume * density


@equation("FC_volume", "m3")
def volume_of_fuel(mass: Annotated[Term, "FC_mass"], density: Density) -> Term:
    """Fuel by volume."""
    return mass / density


@equation("E", "GJ")
def net_energy(fuel: Amount, calorific_value: CalorificValue) -> Term:
    """Net energy."""
    return fuel * calorific_value


@equation("X_net", None, _GROSS)
def net_of_gross(gross: Annotated[Term, "X_gross"], net_share: Annotated[Term, "k_net"]) -> Term:
    """Net energy, from gross."""
    return gross * net_share


@equation("FC", "t")
def fuel_of_energy(energy: Energy, calorific_value: CalorificValue) -> Term:
    """Fuel that holds this energy."""
    return energy / calorific_value


@equation("CO2", "t")
def fuel_emissions(energy: Energy, co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Emissions from burning a fuel."""
    return energy * co2_factor


@equation("X", None)
def none_used(fuel: Amount) -> Term:
    """No fuel was used, so no factor is needed."""
    return Term(0)


@equation("NCV", "GJ/t")
def mean_calorific_value(energies: Annotated[Terms, "E_d"], quantities: Annotated[Terms, "FC_d"]) -> Term:
    """Net calorific value, mean of the deliveries."""
    return total(energies) / total(quantities)


@equation("EF_CO2", "t/TJ")
def mean_co2_factor(emissions: Annotated[Terms, "CO2_d"], energies: Annotated[Terms, "E_d"]) -> Term:
    """CO₂ factor, mean of the deliveries."""
    return total(emissions) / total(energies)


@equation("X", None)
def first_available(value: Annotated[Term, "X_source"]) -> Term:
    """A fuel's value, from the first source that has one."""
    return value
