from typing import Annotated

from methodologies.buildings.text import OWN_GENERATION, SAME_SEASON, SURVEY_BY_DAYS, TEXT, TOP_FIFTH
from methodologies.common.claim.limits import Left
from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, Terms, greatest, if_above, lowest, total
from methodologies.trace.sources import Citation

_STOVES = Citation("Options 2 and 3 of AMS-II.G, to which AMS-II.E para 20 refers", confirmed=False)
_BIOMASS_LEAKAGE = Citation("Usual practice under AMS-I.E, to which AMS-II.E para 16 refers", confirmed=False)

OldBiomass = Annotated[Term, "B_old"]
InUse = Annotated[Term, "u_y"]
BiomassValue = Annotated[Term, "NCV_biomass"]
NetToGross = Annotated[Term, "k_NTG"]
FloorArea = Annotated[Term, "A"]
Baselines = Annotated[Terms, "BE_i"]
Projects = Annotated[Terms, "PE_i"]


@equation("BE_y", "t", TEXT.cite("14"))
def baseline(buildings: Annotated[Terms, "BE_i,y"]) -> Term:
    """Baseline emissions."""
    return total(buildings)


@equation("PE_y", "t", TEXT.cite_part("paras 18 to 23"))
def project(buildings: Annotated[Terms, "PE_i,y"]) -> Term:
    """Project emissions."""
    return total(buildings)


@equation("EC_all", "MWh", TEXT.cite("18"), [OWN_GENERATION])
def electricity_with_generation(supplied: Annotated[Terms, "EC"], generated: Annotated[Term, "EG"]) -> Term:
    """Electricity used, with what is generated on the site."""
    return total(supplied) + generated


@equation("CO2_elec", "t", TEXT.cite("18", "2"))
def electricity_emissions(
    electricity: Annotated[Term, "EC"], grid_factor: Annotated[Term, "EF_elec,y"], losses: Annotated[Term, "TD"]
) -> Term:
    """Emissions from electricity."""
    return electricity * grid_factor / (1 - losses)


@equation("CO2_NRB", "t", TEXT.cite("19", "3"))
def biomass_emissions(
    biomass: Annotated[Term, "B"],
    non_renewable_fraction: Annotated[Term, "f_NRB"],
    calorific_value: BiomassValue,
    projected_factor: Annotated[Term, "EF_projected"],
) -> Term:
    """Emissions from non-renewable biomass."""
    return biomass * non_renewable_fraction * calorific_value * projected_factor


@equation("CO2_th", "t", TEXT.cite_part("para 21, equation 5, and para 22"))
def fuel_emissions(energy: Annotated[Term, "E"], co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Emissions from fuel."""
    return energy * co2_factor


@equation("PE_ref", "t", TEXT.cite("23"))
def refrigerant_emissions(charged: Annotated[Term, "R"], warming_potential: Annotated[Term, "GWP"]) -> Term:
    """Emissions from refrigerant."""
    return charged * warming_potential


@equation("ER", "t", TEXT.cite("17", "1"))
def term(baselines: Baselines, projects: Projects) -> Term:
    """Reductions from one form of energy."""
    return total(baselines) - total(projects)


@equation("X_BL", None, TEXT.cite("11"), [SAME_SEASON])
def baseline_use(history: Annotated[Terms, "X_hist"], years: Annotated[Term, "n_hist"]) -> Term:
    """Baseline use of a retrofit."""
    return total(history) / years


@equation("B_old", "t", TEXT.cite("20"), [SURVEY_BY_DAYS])
def surveyed_biomass(
    in_a_year: Annotated[Term, "B_survey"], window_days: Annotated[Term, "d_i"], year_days: Annotated[Term, "d_y"]
) -> Term:
    """Baseline biomass, from a survey."""
    return in_a_year * window_days / year_days


@equation("ES_NRB", "t", _STOVES)
def saving_by_efficiency(
    biomass: OldBiomass, in_use: InUse, old: Annotated[Term, "η_old"], new: Annotated[Term, "η_new"]
) -> Term:
    """Biomass saved by more efficient stoves."""
    return biomass * in_use * (1 - old / new)


@equation("ES_NRB", "t", _STOVES)
def saving_by_consumption(
    biomass: OldBiomass, in_use: InUse, old: Annotated[Term, "SC_old"], new: Annotated[Term, "SC_new"]
) -> Term:
    """Biomass saved by stoves that consume less."""
    return biomass * in_use * (1 - new / old)


@equation("B_new", "t", TEXT.cite("20", "4"))
def biomass_with_stoves(biomass: OldBiomass, saving: Annotated[Term, "ES_NRB"]) -> Term:
    """Biomass used with the new stoves."""
    return biomass - saving


@equation("LE_NRB", "t", _BIOMASS_LEAKAGE)
def biomass_leakage(baseline_emissions: Annotated[Term, "BE_NRB"], net_to_gross: NetToGross) -> Term:
    """Biomass leakage."""
    return baseline_emissions * (1 - net_to_gross)


@equation("LE_NRB", "t", _BIOMASS_LEAKAGE)
def stove_leakage(
    baseline_emissions: Annotated[Term, "BE_NRB"],
    project_emissions: Annotated[Term, "PE_NRB"],
    net_to_gross: NetToGross,
) -> Term:
    """Biomass leakage with stoves."""
    return greatest(baseline_emissions - project_emissions, 0) * (1 - net_to_gross)


@equation("x_c", "kg/m2", TEXT.cite("12"))
def per_floor_area(in_a_year: Annotated[Terms, "X_c"], floor_area: FloorArea) -> Term:
    """A comparison building's emissions or energy per m² and year."""
    return total(in_a_year) / floor_area


@equation("x_top", None, TEXT.cite("12"), [TOP_FIFTH])
def benchmark(best_buildings: Annotated[Terms, "x_c"], their_number: Annotated[Term, "n_top"]) -> Term:
    """Benchmark: the mean of the best 20%."""
    return total(best_buildings) / their_number


@equation("BE_i,y", "t", TEXT.cite("12"))
def benchmark_baseline(
    benchmark: Annotated[Term, "x_top"],
    floor_area: FloorArea,
    window_days: Annotated[Term, "d_i"],
    year_days: Annotated[Term, "d_y"],
) -> Term:
    """Baseline emissions of a new building."""
    return benchmark * floor_area * window_days / year_days


@equation("E_biomass", "GJ", TEXT.cite("19"))
def biomass_energy(biomass: Annotated[Term, "B"], calorific_value: BiomassValue) -> Term:
    """Energy in biomass."""
    return biomass * calorific_value


@equation("ES", "GWh", TEXT.cite("8"))
def saved(baselines: Annotated[Terms, "E_BL"], projects: Annotated[Terms, "E_PJ"]) -> Term:
    """Energy saved, in one form."""
    return total(baselines) - total(projects)


@equation("ES_y", "GWh", Citation("Usual CDM practice for the Type II limit", confirmed=False))
def savings(
    electricity: Annotated[Term, "ES_elec"],
    thermal: Annotated[Term, "ES_th"],
    thermal_per_electric: Annotated[Term, "k_th"],
) -> Term:
    """Energy savings."""
    return electricity + thermal / thermal_per_electric


@equation("ER_limited,y", "t", TEXT.cite("8"))
def within_limit(reductions: Annotated[Term, "ER_y"], savings: Annotated[Term, "ES_y"], left: Left) -> Term:
    """Reductions within the small-scale limit."""
    return if_above(savings, left, lowest(reductions, reductions * left / savings), reductions)
