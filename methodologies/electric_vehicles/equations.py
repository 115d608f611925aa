from typing import Annotated

from methodologies.electric_vehicles.text import ENERGY_FROM_SAMPLE, SILENT_VEHICLES, TEXT
from methodologies.trace.equations import equation
from methodologies.trace.formulas import (
    Term,
    Terms,
    count,
    greatest,
    if_above,
    mean,
    square_root,
    standard_deviation,
    student_t,
    total,
)
from methodologies.trace.sources import Citation

_SAMPLING = Citation("Usual CDM practice for samples (90/10)", confirmed=False)

Service = Annotated[Term, "S_g,y"]
GridFactor = Annotated[Term, "EF_elec,y"]
Rates = Annotated[Terms, "x_k"]
Mean = Annotated[Term, "x_mean"]


@equation("BE_y", "t", TEXT.cite("4"))
def baseline(groups: Annotated[Terms, "BE_g,y"]) -> Term:
    """Baseline emissions."""
    return total(groups)


@equation("E_BL,g,y", "GJ", TEXT.cite("4"))
def baseline_energy(service: Service, energy_per_service: Annotated[Term, "SEC_BL"]) -> Term:
    """Energy that the baseline vehicles would have used."""
    return service * energy_per_service


@equation("BE_fuel,g,y", "t", TEXT.cite("4"))
def baseline_fuel_emissions(energy: Annotated[Term, "E_BL,g,y"], co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Baseline emissions from fuel."""
    return energy * co2_factor


@equation("PE_y", "t", TEXT.cite_part("paras 5 and 6"))
def project(groups: Annotated[Terms, "PE_g,y"]) -> Term:
    """Project emissions."""
    return total(groups)


@equation("PE_elec,g,y", "t", TEXT.cite("5"))
def electricity_emissions(electricity: Annotated[Term, "EC"], grid_factor: GridFactor) -> Term:
    """Emissions from electricity."""
    return electricity * grid_factor


@equation("PE_fuel,g,y", "t", TEXT.cite("6"))
def fuel_emissions(energy: Annotated[Term, "E"], co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Emissions from fuel."""
    return energy * co2_factor


@equation("x_k", "km/day", TEXT.cite("8"))
def daily_service(service: Annotated[Terms, "S_k"], days: Annotated[Term, "d_k"]) -> Term:
    """Service per day of a drawn vehicle."""
    return total(service) / days


@equation("x_mean", None, TEXT.cite("8"), [SILENT_VEHICLES])
def sample_mean(daily_services: Rates) -> Term:
    """Mean service per day in the sample."""
    return mean(daily_services)


@equation("m", None, _SAMPLING)
def sample_margin(daily_services: Rates, vehicles: Annotated[Term, "N"], probability: Annotated[Term, "p"]) -> Term:
    """Margin of error of the sample's mean."""
    drawn = count(daily_services)
    standard_error = standard_deviation(daily_services) / square_root(drawn)
    return student_t(probability, drawn - 1) * standard_error * square_root(1 - drawn / vehicles)


@equation("x_used", None, _SAMPLING)
def credited_daily_service(
    sample_mean: Mean, margin: Annotated[Term, "m"], precision: Annotated[Term, "e_max"]
) -> Term:
    """Service per day that counts: the mean, or its lower bound."""
    return if_above(margin, precision * sample_mean, greatest(sample_mean - margin, 0), sample_mean)


@equation("S_g,y", "km", TEXT.cite_part("paras 4 and 8"))
def service(daily_service: Annotated[Term, "x_used"], vehicle_days: Annotated[Term, "d_g"]) -> Term:
    """Service of a sampled group."""
    return daily_service * vehicle_days


@equation("k_sample", "", TEXT.cite("9"), [ENERGY_FROM_SAMPLE])
def sample_scale(
    sample_mean: Mean, vehicle_days: Annotated[Term, "d_g"], sample_service: Annotated[Terms, "S_k"]
) -> Term:
    """Service of the group over service of the sample."""
    return sample_mean * vehicle_days / total(sample_service)


@equation("k_sample", "", TEXT.cite("9"), [ENERGY_FROM_SAMPLE])
def idle_sample_scale(vehicle_days: Annotated[Term, "d_g"], sample_days: Annotated[Terms, "d_k"]) -> Term:
    """Days of the group over days of a sample that gave no service."""
    return vehicle_days / total(sample_days)


@equation("X_g", None, TEXT.cite("9"))
def scaled_from_sample(sample: Annotated[Terms, "X_k"], scale: Annotated[Term, "k_sample"]) -> Term:
    """Energy of the group, scaled from the sample."""
    return total(sample) * scale
