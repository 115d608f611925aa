from typing import Annotated

from methodologies.lng_buses.text import BEST_ROUTES, FACTOR_UNIT, SAME_DISTANCE, TEXT
from methodologies.trace.equations import equation
from methodologies.trace.formulas import (
    Term,
    Terms,
    count,
    lowest,
    mean,
    round_down,
    smallest,
    square_root,
    standard_deviation,
    student_t,
    total,
)

_LIFETIME_TABLE = TEXT.cite_part("para 8 and the table on the remaining lifetime")

EnergyPerKm = Annotated[Term, "SEC_BL,i"]
Distance = Annotated[Term, "TD_i,y"]
Improvement = Annotated[Term, "IF_y"]


@equation("BE_y", "t", TEXT.cite("14", "2"))
def baseline(routes: Annotated[Terms, "BE_i,y"]) -> Term:
    """Baseline emissions."""
    return total(routes)


@equation("BE_i,y", "t", TEXT.cite("14", "2"), [SAME_DISTANCE])
def route_baseline(baseline_factor: Annotated[Term, "EF_KM,BL,i,y"], distance: Distance) -> Term:
    """Baseline emissions of a route."""
    return baseline_factor * distance


@equation("BE_i,y", "t", TEXT.cite("14", "2"))
def no_distance(distance: Distance) -> Term:
    """Baseline emissions of a route without distance."""
    return Term(0)


@equation("EF_KM,BL,i,y", "kg/km", TEXT.cite("9", "1"))
def baseline_factor(
    energy_per_km: EnergyPerKm, co2_factor: Annotated[Term, "EF_CO2,BL,i"], improvement: Improvement
) -> Term:
    """Baseline emissions per kilometre."""
    return energy_per_km * co2_factor * improvement


@equation("IF_y", "", TEXT.cite("12"))
def improvement(rate: Annotated[Term, "IR"], year: Annotated[Term, "y"], data_year: Annotated[Term, "y_data"]) -> Term:
    """Technology improvement since the data."""
    return rate ** (year - data_year)


@equation("SEC_BL,i", "MJ/km", TEXT.cite("11(a)"))
def identified_bus(figures: Annotated[Terms, "SEC"]) -> Term:
    """Energy per kilometre of the identified bus."""
    return smallest(figures)


@equation("TD_top", "km", TEXT.cite("11(c)"))
def top_distance(share: Annotated[Term, "p_top"], distances: Annotated[Terms, "TD_r"]) -> Term:
    """Distance that the best routes make up."""
    return share * total(distances)


@equation("E_top,r", "GJ", TEXT.cite("11(c)"))
def counted_energy(
    energy: Annotated[Term, "E_r"],
    distance: Annotated[Term, "TD_r"],
    top_distance: Annotated[Term, "TD_top"],
    better_routes: Annotated[Terms, "TD_better"],
) -> Term:
    """Energy of a best route, as far as it is needed."""
    return energy * lowest(1, (top_distance - total(better_routes)) / distance)


@equation("SEC_BL,i", "MJ/km", TEXT.cite("11(c)"), [BEST_ROUTES])
def best_routes(energies: Annotated[Terms, "E_top,r"], top_distance: Annotated[Term, "TD_top"]) -> Term:
    """Energy per kilometre of the best routes."""
    return total(energies) / top_distance


@equation("E_BL,i,y", "GJ", TEXT.cite("19"))
def baseline_energy(energy_per_km: EnergyPerKm, improvement: Improvement, distance: Distance) -> Term:
    """Energy that a route's baseline buses would have used."""
    return energy_per_km * improvement * distance


@equation("PE_y", "t", TEXT.cite("17", "3"))
def project(parts: Annotated[Terms, "PE_i,y"]) -> Term:
    """Project emissions."""
    return total(parts)


@equation("PE_i,y", "t", TEXT.cite("17", "3"), [FACTOR_UNIT])
def lng_emissions(energy: Annotated[Term, "E_LNG,y"], co2_factor: Annotated[Term, "EF_CO2,LNG,y"]) -> Term:
    """Emissions from LNG."""
    return energy * co2_factor


@equation("a_mean", "year", _LIFETIME_TABLE)
def sampled_mean_age(ages: Annotated[Terms, "a"], probability: Annotated[Term, "p"]) -> Term:
    """Mean age, at the lower end of the sample's interval."""
    return mean(ages) - student_t(probability, count(ages) - 1) * standard_deviation(ages) / square_root(count(ages))


@equation("LT", "year", _LIFETIME_TABLE)
def lifetime(mean_age: Annotated[Term, "a_mean"]) -> Term:
    """Lifetime of baseline buses."""
    return 2 * mean_age


@equation("d_left", "day", TEXT.cite("8"))
def remaining_days(
    lifetime: Annotated[Term, "LT"], replaced_age: Annotated[Term, "a_k"], days_per_year: Annotated[Term, "d_year"]
) -> Term:
    """Remaining lifetime of the replaced bus."""
    return round_down((lifetime - replaced_age) * days_per_year)
