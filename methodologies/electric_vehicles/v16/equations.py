"""The equations of AMS-III.C version 16.0."""

from typing import Annotated

from methodologies.electric_vehicles.text import SILENT_VEHICLES
from methodologies.electric_vehicles.v16 import text
from methodologies.electric_vehicles.v16.text import TEXT
from methodologies.trace.equations import equation
from methodologies.trace.formulas import (
    Term,
    Terms,
    count,
    greatest,
    lowest,
    mean,
    square_root,
    standard_deviation,
    student_t,
    total,
)

_IN_OPERATION = TEXT.cite_part("table 8")
_BLEND = TEXT.cite_part("footnote to para 5")

Distance = Annotated[Term, "D_i,y"]
Sample = Annotated[Terms, "X_k"]
Margin = Annotated[Term, "m_95"]
GridFactor = Annotated[Term, "EF_elec,y"]
Losses = Annotated[Term, "TDL_y"]
Co2Factor = Annotated[Term, "EF_CO2"]
CalendarYear = Annotated[Term, "y"]


@equation("BE_y", "t", TEXT.cite("28", "1"))
def baseline(groups: Annotated[Terms, "BE_i,y"]) -> Term:
    """Baseline emissions."""
    return total(groups)


@equation("BE_i,y", "t", TEXT.cite("28", "1"))
def group_baseline(baseline_factor: Annotated[Term, "EF_BL,km,i"], distance: Distance) -> Term:
    """Baseline emissions of a group."""
    return baseline_factor * distance


@equation("EF_BL,km,i", "kg/km", TEXT.cite("31", "3"))
def baseline_factor(
    energy_per_km: Annotated[Term, "SEC_BL,i"], co2_factor: Co2Factor, improvement: Annotated[Term, "IF"]
) -> Term:
    """Baseline emissions per kilometre."""
    return energy_per_km * co2_factor * improvement


@equation("IF", "", TEXT.cite("31", "3"))
def improvement(rate: Annotated[Term, "IR"], year: CalendarYear, data_year: Annotated[Term, "y_data"]) -> Term:
    """Technology improvement since the data."""
    return rate ** (year - data_year)


@equation("N_top", "", TEXT.cite("34"))
def thriftiest_vehicles(share: Annotated[Term, "p_top"], vehicles: Annotated[Terms, "N_m"]) -> Term:
    """Vehicles in the top 20%."""
    return share * total(vehicles)


@equation("X_top,m", None, TEXT.cite("34"))
def weighted_consumption(
    consumption: Annotated[Term, "X_m"],
    vehicles: Annotated[Term, "N_m"],
    thriftiest: Annotated[Term, "N_top"],
    thriftier_models: Annotated[Terms, "N_better"],
) -> Term:
    """A model's consumption, weighted by its part of the top 20%."""
    return consumption * lowest(vehicles, thriftiest - total(thriftier_models)) / thriftiest


@equation("SFC_i", None, TEXT.cite("34"), [text.THRIFTIEST])
def top_consumption(weighted: Annotated[Terms, "X_top,m"]) -> Term:
    """Consumption of the top 20%."""
    return total(weighted)


@equation("BE_blend,i,y", "t", _BLEND, [text.BIOFUEL])
def biofuel_discount(
    baseline: Annotated[Term, "BE_i,y"], project: Annotated[Term, "PE_i,y"], biofuel_share: Annotated[Term, "b"]
) -> Term:
    """Discount for biofuel."""
    return greatest(baseline - project, 0) * biofuel_share


@equation("BE_net,i,y", "t", _BLEND)
def discounted_baseline(baseline: Annotated[Term, "BE_i,y"], discount: Annotated[Term, "BE_blend,i,y"]) -> Term:
    """Baseline emissions after the discount for biofuel."""
    return baseline - discount


@equation("m_95", None, TEXT.cite_part("paras 33 and 36(a), and tables 1, 3 and 4"), [text.BOUNDS])
def margin(sample: Sample, probability: Annotated[Term, "p"]) -> Term:
    """Half-width of the 95% confidence interval."""
    return student_t(probability, count(sample) - 1) * standard_deviation(sample) / square_root(count(sample))


@equation("X_low", None, TEXT.cite_part("paras 33 and 36(a), and table 1"))
def lower_bound(sample: Sample, margin: Margin) -> Term:
    """Lower 95% bound of the mean."""
    return greatest(mean(sample) - margin, 0)


@equation("X_high", None, TEXT.cite_part("tables 3 and 4"))
def upper_bound(sample: Sample, margin: Margin) -> Term:
    """Upper 95% bound of the mean."""
    return mean(sample) + margin


@equation("DD_k", "km/day", TEXT.cite_part("table 1"), [SILENT_VEHICLES])
def daily_distance(distance: Annotated[Term, "D_k"], days: Annotated[Term, "d_k"]) -> Term:
    """Distance per day of a drawn vehicle."""
    return distance / days


@equation("d_s", "day", _IN_OPERATION)
def days_of_sale(vehicles: Annotated[Term, "n_s"], days: Annotated[Term, "d"]) -> Term:
    """Vehicle-days of a sale."""
    return vehicles * days


@equation("u", "", _IN_OPERATION)
def default_share_in_use(rate: Annotated[Term, "r"], year: CalendarYear, first_year: Annotated[Term, "y_0"]) -> Term:
    """Default share still in use."""
    return rate ** (year - first_year)


@equation("d_op", "day", _IN_OPERATION)
def days_in_operation(vehicle_days: Annotated[Terms, "d_s"], share_in_use: Annotated[Term, "u"]) -> Term:
    """Vehicle-days in operation."""
    return total(vehicle_days) * share_in_use


@equation("D_i,y", "km", TEXT.cite("28", "1"))
def sampled_distance(daily_distance: Annotated[Term, "DD_low"], vehicle_days: Annotated[Term, "d_op"]) -> Term:
    """Distance of a sampled group."""
    return daily_distance * vehicle_days


@equation("D_i,y", "km", TEXT.cite("30", "2"), [text.STATION_METERS])
def charged_distance(charged: Annotated[Term, "EC_PJ,i,y"], electricity_per_km: Annotated[Term, "SEC_PJ,km"]) -> Term:
    """Distance from the stations' electricity."""
    return charged / electricity_per_km


@equation("X_km", "kWh/km", TEXT.cite_part("tables 3 and 4"))
def measured_per_km(energy: Annotated[Terms, "X"], distance: Annotated[Term, "D"]) -> Term:
    """Measured energy per kilometre."""
    return total(energy) / distance


@equation("X_PJ,km", None, TEXT.cite_part("tables 3 and 4"), [text.HIGHER_CONSUMPTION])
def counted_per_km(measured: Annotated[Term, "X_measured"], makers: Annotated[Term, "X_maker"]) -> Term:
    """Energy per kilometre that counts: the measured or the maker's."""
    return greatest(measured, makers)


@equation("EF_PJ,elec,km", "kg/km", TEXT.cite("43", "6"), [text.LOSSES])
def electricity_emissions(electricity: Annotated[Term, "X_elec"], grid_factor: GridFactor, losses: Losses) -> Term:
    """Emissions from electricity per kilometre."""
    return electricity * grid_factor / (1 - losses)


@equation("EF_PJ,fuel,km", "kg/km", TEXT.cite("43", "6"))
def fuel_emissions(energy: Annotated[Term, "X_fuel"], co2_factor: Co2Factor) -> Term:
    """Emissions from fuel per kilometre."""
    return energy * co2_factor


@equation("PE_i,y", "t", TEXT.cite_part("paras 41 and 42, equations 4 and 5"), [text.EACH_CATEGORY])
def group_project(project_factors: Annotated[Terms, "EF_PJ,km"], distance: Distance) -> Term:
    """Project emissions of a group."""
    return total(project_factors) * distance


@equation("PE_y", "t", TEXT.cite_part("paras 41 and 42, equations 4 and 5"))
def project(groups: Annotated[Terms, "PE_i,y"]) -> Term:
    """Project emissions."""
    return total(groups)


@equation("D_op", "km", _IN_OPERATION)
def distance_in_use(distance: Annotated[Term, "D_plan"], share_in_use: Annotated[Term, "u"]) -> Term:
    """Planned distance of the vehicles still in use."""
    return distance * share_in_use
